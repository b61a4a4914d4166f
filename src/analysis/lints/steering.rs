//! Tells the dead ends that matter from those that Min simply avoids.
//!
//! A configuration is *hopeless* if no play from it reaches a target, even if Max helps with the moves that he owes.
//! Every dead end is. One matters if the start is hopeless, or if a play to it loses its hope by a move of Max's.

use std::collections::BTreeMap;

use super::survey::{DeadEnd, DeadEndKey, TRACES, forced};
use crate::analysis::reach::{Next, Reached, explore};
use crate::budget::{Budget, Interrupted};
use crate::game::{Configuration, DelayInterval, EdgeId, FinalWeight, Game, LocationId, Move, Play, Player};
use crate::geometry::{Federation, Value, Zone};

/// How long a hopeless play is followed in search of its end. It may have none.
const MOST_MOVES: usize = 200;

/// The dead ends that matter: some of `found`, and others of the same locations with a play that shows why.
pub fn steered(
    game: &Game,
    found: &BTreeMap<DeadEndKey, DeadEnd>,
    budget: &Budget,
) -> Result<BTreeMap<DeadEndKey, DeadEnd>, Interrupted> {
    let reached = explore(game, budget, |_| Next::Continue)?;
    if game.edges.iter().all(|edge| edge.owner == Player::Min) {
        let has_hope = game.location_ids().any(|id| is_goal(game, id) && reached.zones(id).next().is_some());
        return Ok(if has_hope { BTreeMap::new() } else { found.clone() });
    }
    let hope = Hope::of(game, &reached, budget)?;
    if !hope.holds_at(&game.start) {
        return Ok(found.clone());
    }
    let mut steered = found.clone();
    steered.retain(|_, dead_end| dead_end.trace.as_ref().is_some_and(|play| hope.is_ended_by_max(play)));
    for id in (0..game.edges.len() as u32).map(EdgeId).filter(|&id| game.edge(id).owner == Player::Max) {
        if steered.len() >= found.len().min(TRACES) {
            break;
        }
        let Some((play, end)) = hope.lost_on(id, &reached, budget)?.and_then(|play| played_out(game, play)) else {
            continue;
        };
        steered.entry(DeadEnd::key(game, end)).or_insert(DeadEnd { location: end, trace: Some(play) });
    }
    Ok(steered)
}

fn is_goal(game: &Game, id: LocationId) -> bool {
    game.location(id).final_weight().is_some_and(|weight| *weight != FinalWeight::Constant(Value::PositiveInfinity))
}

struct Hope<'a> {
    game: &'a Game,
    /// By location: exact on the valuations that plays reach.
    zones: Vec<Federation>,
}

impl<'a> Hope<'a> {
    fn of(game: &'a Game, reached: &Reached, budget: &Budget) -> Result<Hope<'a>, Interrupted> {
        let hull = |id| reached.zones(id).map(|(zone, _)| zone.clone()).reduce(|hull, zone| hull.hull(&zone));
        let hulls: Vec<Option<Zone>> = game.location_ids().map(hull).collect();
        let mut incoming = vec![Vec::new(); hulls.len()];
        (0..).zip(&game.edges).for_each(|(id, edge)| incoming[edge.target.index()].push(EdgeId(id)));
        let mut zones = vec![Federation::default(); hulls.len()];
        let goals = game.location_ids().filter(|&id| is_goal(game, id));
        let mut waiting: Vec<_> = goals.filter_map(|id| Some((id, hulls[id.index()].clone()?))).collect();
        while let Some((location, zone)) = waiting.pop() {
            budget.spend(1 + zones[location.index()].zones().len() as u64)?;
            if !zones[location.index()].add(zone.clone()) {
                continue;
            }
            for &id in &incoming[location.index()] {
                budget.spend(2 * zone.stored_bounds() as u64)?;
                let edge = game.edge(id);
                let Some(firing) = zone.clone().before_resets(&edge.resets).and_then(|zone| game.firing_zone(id, zone))
                else {
                    continue;
                };
                let earlier =
                    forced(game, id).parts_of(&firing).into_iter().map(|part| before_delay(game, edge.source, part));
                waiting.extend(
                    earlier.filter_map(|zone| {
                        Some((edge.source, zone.intersection(hulls[edge.source.index()].as_ref()?)?))
                    }),
                );
            }
        }
        Ok(Hope { game, zones })
    }

    fn holds_at(&self, at: &Configuration) -> bool {
        self.zones[at.location.index()].contains(&at.clocks)
    }

    fn is_ended_by_max(&self, play: &Play) -> bool {
        let (mut at, mut last_with_hope) = (play.start.clone(), None);
        for step in &play.moves {
            last_with_hope = self.holds_at(&at).then_some(step.edge).or(last_with_hope);
            let Ok((next, _)) = self.game.step(&at, step) else { return false };
            at = next;
        }
        last_with_hope.is_some_and(|edge| self.game.edge(edge).owner == Player::Max)
    }

    /// A play that has hope until its last move, which takes this edge.
    fn lost_on(&self, id: EdgeId, reached: &Reached, budget: &Budget) -> Result<Option<Play>, Interrupted> {
        let (game, edge) = (self.game, self.game.edge(id));
        let hopeful =
            self.zones[edge.target.index()].zones().iter().filter_map(|zone| zone.clone().before_resets(&edge.resets));
        let hopeful: Federation = hopeful.collect();
        for (zone, path) in reached.zones(edge.source).filter(|_| !game.location(edge.target).is_target()) {
            budget.spend((zone.stored_bounds() * (1 + hopeful.zones().len())) as u64)?;
            for fatal in game.firing_zone(id, zone.clone()).map(|firing| hopeful.outside(&firing)).unwrap_or_default() {
                let (ahead, path) = (before_delay(game, edge.source, fatal.clone()), path());
                let entries = self.zones[edge.source.index()].zones();
                budget.spend((zone.stored_bounds() * (1 + path.len()) * entries.len()) as u64)?;
                let play = entries.iter().find_map(|entry| {
                    let mut play = game.play_into(&game.start, &path, entry.intersection(&ahead)?)?;
                    let (clocks, waits) = (game.replay(&play).ok()?.0.clocks, game.lets_time_pass(edge.source));
                    play.moves.push(Move {
                        delay: DelayInterval::satisfying(&clocks, fatal.constraints(), waits)?.pick(),
                        edge: id,
                    });
                    Some(play)
                });
                if play.is_some() {
                    return Ok(play);
                }
            }
        }
        Ok(None)
    }
}

fn before_delay(game: &Game, location: LocationId, zone: Zone) -> Zone {
    if game.lets_time_pass(location) { zone.past() } else { zone }
}

/// The play carried on to a dead end, if it soon meets one.
fn played_out(game: &Game, mut play: Play) -> Option<(Play, LocationId)> {
    let mut at = game.replay(&play).ok()?.0;
    for count in 0..MOST_MOVES {
        let may_pass = game.may_pass(&at);
        let edges = game.outgoing(at.location).filter(|&edge| may_pass || game.edge(edge).owner == Player::Min);
        let mut moves: Vec<Move> =
            edges.filter_map(|edge| Some(Move { delay: game.delays(&at, edge)?.pick(), edge })).collect();
        if moves.is_empty() {
            return (!game.location(at.location).is_target()).then_some((play, at.location));
        }
        // Taking the edges in turn leaves most loops.
        let step = moves.swap_remove(count % moves.len());
        at = game.step(&at, &step).ok()?.0;
        play.moves.push(step);
    }
    None
}

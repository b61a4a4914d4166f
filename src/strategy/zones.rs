//! Tables from federations: the tactics of the locations that the player's own plays can visit, as rows.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::table::{Action, Affine, Approach, Row, Table, Tables};
use crate::budget::Budget;
use crate::explore::{Arrival, NodeId, System, ZoneGraph};
use crate::game::{EdgeId, Game, LocationId, LocationKind, Player};
use crate::geometry::{Bound, ClockConstraint, LinearConstraint, Rational, Value, Zone};
use crate::solve::federations::{Failure, Federations, Hulls, Moment, Plan, Tactic, Units, weightless};

/// A location whose zone still grows after this many visits counts as entered anywhere.
const MOST_VISITS: u32 = 16;

/// The game's value must be `aim`, or better for the player. `None` if it is `+inf` only by ever longer waits.
pub fn tables(game: &Game, player: Player, aim: &Value, budget: &Budget) -> Result<Option<Tables>, Failure> {
    // A play weighs `+inf` only if Min does not arrive.
    let weightless = aim.finite().is_none().then(|| weightless(game));
    let game = weightless.as_ref().unwrap_or(game);
    let hulls = Hulls::of(game, budget)?;
    let units = Units::of(game, &hulls).ok_or(Failure::Unsuited)?;
    let mut federations = Federations::new((game, &hulls, &units), |_| Value::PositiveInfinity, player == Player::Min)?;
    federations.solve(|upper| player == Player::Min && upper <= aim, budget)?;
    if player == Player::Max && federations.start_value()? < *aim {
        return Ok(None);
    }
    let (mut graph, start) = (ZoneGraph::default(), game.start.location);
    let mut follower = Follower { federations: &federations, player, aim, visits: BTreeMap::new(), budget };
    graph.add_root(&mut follower, start.0, Zone::point(&game.start.clocks).freed(hulls.unread(start)));
    graph.run(&mut follower)?;
    let (rate, mut tables) = (units.rate(), Tables::new());
    for (location, tactics) in follower.visits {
        let needed = tactics.iter().filter(|(_, is_needed)| *is_needed);
        let rows = needed.map(|(tactic, _)| row(game, &rate, tactic)).collect();
        tables.insert(game.location(location).state.clone(), Table { rows, bounds: Vec::new() });
    }
    Ok(Some(tables))
}

/// Follows all the plays of the strategy at once, with one zone for each location.
struct Follower<'a> {
    federations: &'a Federations<'a>,
    player: Player,
    aim: &'a Value,
    /// Each tactic, and whether a play may need it.
    visits: BTreeMap<LocationId, Vec<(Tactic, bool)>>,
    budget: &'a Budget,
}

impl System for Follower<'_> {
    type Error = Failure;

    fn successors(&mut self, graph: &ZoneGraph, node: NodeId, found: &mut Vec<Arrival>) -> Result<(), Failure> {
        let Follower { federations, player, aim, budget, .. } = *self;
        let location = LocationId(graph.state(node));
        let (game, hulls, zone) = (federations.game, federations.hulls, graph.zone(node));
        let edges = |owner: Player| hulls.live_edges(game, location).filter(move |&id| game.edge(id).owner == owner);
        let ahead = |zone: Zone| game.after_delay_without(location, zone, hulls.unread(location));
        let mut take = |id: EdgeId, moments: &Zone| {
            let Some(firing) = game.firing_zone(id, moments.clone()) else { return };
            let (target, resets) = (game.edge(id).target, &game.edge(id).resets);
            let zone = firing.after_resets(resets).freed(hulls.unread(target));
            found.push(Arrival { edge: id.0, state: target.0, zone });
        };
        if ![LocationKind::Shared, LocationKind::Owned(player)].contains(&game.location(location).kind) {
            self.visits.entry(location).or_default();
            ahead(zone.clone()).iter().for_each(|later| edges(player.opponent()).for_each(|id| take(id, later)));
            return Ok(());
        }
        if let Entry::Vacant(entry) = self.visits.entry(location) {
            let tactics = match player {
                Player::Min => federations.tactics_of_min(location, budget)?,
                Player::Max => federations.tactics_of_max(location, aim, budget)?,
            };
            entry.insert(tactics.into_iter().map(|tactic| (tactic, false)).collect());
        }
        for (Tactic { condition, plan }, is_needed) in self.visits.entry(location).or_default() {
            budget.spend(4 + zone.stored_bounds() as u64)?;
            let Some(part) = zone.clone().constrained_by(&*condition) else { continue };
            let Some(mut until) = ahead(part.clone()) else { continue };
            *is_needed = true;
            if let Plan::Move(edge, Moment { clock, value }, detour) = plan {
                let is_over = detour.as_ref().is_some_and(|detour| detour.is_later);
                match *clock {
                    Some(clock) if !is_over => {
                        let latest = ClockConstraint::upper(clock, Bound::at_most(value.clone()));
                        until = until.constrained(&latest).expect("no delay is negative");
                    }
                    None if value.is_zero() && !is_over => until = part,
                    _ => {}
                }
                let is_exact = |_: &_| detour.as_ref().is_none_or(|detour| detour.is_later);
                let earliest = clock.filter(is_exact).map(|it| ClockConstraint::upper(it, Bound::below(value.clone())));
                let moments = until.clone().within(earliest.map(|before| before.negated()));
                let cases = edges(player).filter(|&id| game.edge(id).party == game.edge(*edge).party);
                cases.for_each(|id| moments.iter().for_each(|moments| take(id, moments)));
            }
            edges(player.opponent()).for_each(|id| take(id, &until));
        }
        Ok(())
    }

    fn enlarge(&mut self, graph: &ZoneGraph, state: u32, zone: Zone) -> Zone {
        match graph.kept(state).first() {
            Some(&old) if graph.expansions(old) >= MOST_VISITS => {
                self.federations.hulls.entry(LocationId(state)).map_or(zone.clone(), |entry| entry.hull(&zone))
            }
            Some(&old) => graph.zone(old).hull(&zone),
            None => zone,
        }
    }
}

fn row(game: &Game, rate: &Rational, Tactic { condition, plan }: &Tactic) -> Row {
    let clocks = game.clocks.len();
    let delay = |Moment { clock, value }: &Moment| {
        let mut delay = Affine { constant: value.clone(), ..Affine::zero(clocks) };
        clock.iter().for_each(|clock| delay.coefficients[clock.index()] = -Rational::ONE);
        delay
    };
    let action = match plan {
        Plan::Leave => None,
        Plan::Move(edge, moment, detour) => {
            let approach = detour.as_ref().map(|detour| {
                let far = detour.limits.is_empty().then(|| Moment { value: &moment.value + Rational::ONE, ..*moment });
                let limits = detour.limits.iter().chain(&far).map(delay).collect();
                Approach {
                    is_later: detour.is_later,
                    limits,
                    loss: if detour.loses { rate.clone() } else { Rational::ZERO },
                }
            });
            Some(Action { party: game.edge(*edge).party.clone(), delay: delay(moment), approach })
        }
    };
    let mut condition: Vec<_> = condition.iter().map(|it| LinearConstraint::of(it, clocks)).collect();
    condition.sort();
    Row::new(condition, action)
}

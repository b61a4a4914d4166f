//! Decides both classes of a game whose clocks are all bounded.
//!
//! Cheap tests on locations and zones come first. They clear most edges, and bound the class from above. A part of the
//! region game bounds it from below, since a flaw of a part is a flaw of the whole. The whole is only built where
//! those two bounds do not meet.

mod cycle;
mod evidence;
mod group;
mod per_cycle;
mod refinement;
mod short_cycles;
mod survey;
mod suspects;
#[cfg(test)]
mod tests;
mod timing;

pub use evidence::{Evidence, Flaw, Turn};
pub use survey::Classification;
pub use suspects::least_cycle_weight;

use self::refinement::Refinement;
use self::survey::Survey;
use self::suspects::Suspects;
use super::Class;
use super::reach::{self, Next, Reached};
use super::regions::{RegionError, RegionGame, Scope, Stride, Units};
use crate::budget::{Budget, Interrupted};
use crate::game::{Clock, Edge, EdgeId, Game, LocationKind};
use crate::geometry::Rational;

/// The sizes of the parts of the region game that are tried before the whole.
const SMALL_PART: usize = 5_000;
const LARGE_PART: usize = 300_000;

/// Zones are refined where the clocks' ranges, in units, multiply to this much. Below it the whole is soon built.
const WORTH_REFINING: i64 = 10_000;
/// Where refinement ends. More decides more games, and holds up those that only the whole decides.
const MOST_ROUNDS: usize = 24;
const MOST_PASSAGES: usize = 20_000;
/// A part of the region game is tried after every so many rounds.
const ROUNDS_PER_PART: usize = 3;

/// How many moves the search of zones may follow, beyond a few for each edge.
const ZONE_MOVES: usize = 3_000;

impl Classification {
    /// The classes of the cycles whose edges are all `included`. The units are those of the model.
    pub fn of(game: &Game, units: &Units, included: impl Fn(&Edge) -> bool, budget: &Budget) -> Classification {
        let mut found = Classification::default();
        if let Err(reason) = found.decide(game, units, included, budget) {
            found.stopped = Some(reason);
        }
        found
    }

    /// Keeps what is known if it has to stop.
    fn decide(
        &mut self,
        game: &Game,
        units: &Units,
        included: impl Fn(&Edge) -> bool,
        budget: &Budget,
    ) -> Result<(), RegionError> {
        budget.spend(game.edges.len() as u64 / 4)?;
        let is_reached = game.digraph().reachable([game.start.location.index()]);
        let reached = game.location_ids().filter(|location| is_reached[location.index()]);
        let edges = reached.flat_map(|location| game.outgoing(location)).filter(|&edge| included(game.edge(edge)));
        let suspects = Suspects::among(game, units, edges.collect(), budget)?;
        let part = |stride, size| Scope { stride, size, ..Scope::whole(game) };
        let small_parts = [part(Stride::SkipIdle, SMALL_PART), part(Stride::NearConstants, SMALL_PART)];
        if self.decide_on_parts(game, units, &suspects, &small_parts, budget)? {
            return Ok(());
        }
        let (mut suspects, reached) = without_dead_edges(game, units, suspects, budget)?;
        let is_decided =
            self.decide_on_parts(game, units, &suspects, &[part(Stride::NearConstants, LARGE_PART)], budget)?
                || self.decide_by_refining(game, units, &mut suspects, reached.as_ref(), budget)?
                || self.decide_on_parts(
                    game,
                    units,
                    &suspects,
                    &[part(Stride::SkipIdle, Scope::whole(game).size)],
                    budget,
                )?;
        if is_decided { Ok(()) } else { Err(RegionError::TooMany) }
    }

    /// Narrows the suspects round by round, and looks for a witness near the borders that this finds.
    fn decide_by_refining(
        &mut self,
        game: &Game,
        units: &Units,
        suspects: &mut Suspects,
        reached: Option<&Reached>,
        budget: &Budget,
    ) -> Result<bool, RegionError> {
        let range =
            |all: Rational, clock: &Clock| Some(all * (&clock.bound.as_ref()?.limit * &units.time).max(Rational::ONE));
        if game.clocks.iter().try_fold(Rational::ONE, range).is_some_and(|size| size < WORTH_REFINING.into()) {
            return Ok(false);
        }
        let mut refinement = Refinement::new(game, suspects, reached);
        for round in 1..=MOST_ROUNDS {
            let is_last = !refinement.split(budget)? || refinement.passage_count() > MOST_PASSAGES;
            refinement.clear(units, suspects, budget)?;
            let landmarks = refinement.landmarks();
            let part = Scope { edges: None, landmarks: &landmarks, stride: Stride::NearConstants, size: LARGE_PART };
            let parts = Vec::from_iter((is_last || round % ROUNDS_PER_PART == 0).then_some(part));
            if self.decide_on_parts(game, units, suspects, &parts, budget)? {
                return Ok(true);
            }
            if is_last {
                break;
            }
        }
        Ok(false)
    }

    /// Tries each way to explore the region game in turn, and returns whether one decided both classes.
    fn decide_on_parts(
        &mut self,
        game: &Game,
        units: &Units,
        suspects: &Suspects,
        parts: &[Scope],
        budget: &Budget,
    ) -> Result<bool, RegionError> {
        if suspects.long_run_at_worst == Class::Divergent {
            self.class = Some(Class::Divergent);
        }
        if suspects.at_worst == Class::Divergent {
            self.per_cycle_class = Some(Class::Divergent);
            return Ok(true);
        }
        let followed = edges_towards(game, &suspects.edges);
        for &part in parts.iter().filter(|_| game.has_bounds()) {
            let regions = RegionGame::explore(game, units.clone(), Scope { edges: Some(&followed), ..part }, budget)?;
            // A survey of a part as large as the limit would take much time and memory, and rarely decide anything.
            if !regions.is_complete() && part.size > LARGE_PART {
                break;
            }
            let survey = Survey::of(&regions, suspects, budget)?;
            if survey.decides_class() {
                *self = survey.finish();
                self.stopped.map_or(Ok(()), Err)?;
                if self.per_cycle_class.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether no play reaches a shared location. The classes do not depend on that, but what they promise does.
pub fn is_turn_based(game: &Game, budget: &Budget) -> Result<bool, Interrupted> {
    let is_shared = |location| game.location(location).kind == LocationKind::Shared;
    let mut is_met = false;
    if game.location_ids().any(is_shared) {
        reach::explore(game, budget, |arrival| {
            is_met |= is_shared(arrival.location);
            if is_met { Next::Stop } else { Next::Continue }
        })?;
    }
    Ok(!is_met)
}

/// Tests the suspects again without the edges that no play takes, if a short search of zones finds them. Also
/// returns its zones then.
fn without_dead_edges(
    game: &Game,
    units: &Units,
    suspects: Suspects,
    budget: &Budget,
) -> Result<(Suspects, Option<Reached>), Interrupted> {
    let (mut is_taken, mut moves_left) = (vec![false; game.edges.len()], ZONE_MOVES + 4 * game.edges.len());
    let reached = reach::explore(game, budget, |arrival| {
        arrival.edge().into_iter().for_each(|edge| is_taken[edge.index()] = true);
        moves_left -= 1;
        if moves_left == 0 { Next::Stop } else { Next::Continue }
    })?;
    let edges = (0..game.edges.len() as u32).map(EdgeId).filter(|edge| suspects.edges[edge.index()]);
    let (live, dead): (Vec<_>, Vec<_>) = edges.partition(|edge| is_taken[edge.index()]);
    let suspects =
        if moves_left == 0 || dead.is_empty() { suspects } else { Suspects::among(game, units, live, budget)? };
    Ok((suspects, (moves_left > 0).then_some(reached)))
}

/// The edges from which a path leads to a marked one, those included.
fn edges_towards(game: &Game, is_marked: &[bool]) -> Vec<bool> {
    let marked = game.edges.iter().zip(is_marked).filter(|(_, is_marked)| **is_marked);
    let leads_there = game.digraph().reversed(|_, _| true).0.reachable(marked.map(|(edge, _)| edge.source.index()));
    game.edges.iter().map(|edge| leads_there[edge.target.index()]).collect()
}

//! Cheap tests that clear edges of suspicion, on locations and zones alone.
//!
//! Give each edge a weight such that every play along a region cycle weighs at least the sum over its edges. If no
//! cycle of locations is then negative, every region cycle is non-negative, and positive unless it keeps to the edges
//! on cycles of sum 0. Only those edges can affect either class. The same holds with all signs turned.
//!
//! Bounds that only hold for corner cycles are sharper. They clear no edge, but may still limit the long-run class.

use super::group::Group;
use super::timing::{Measure, Timing};
use crate::analysis::Class;
use crate::analysis::regions::{Sign, Units};
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game};
use crate::geometry::Rational;

/// Each round may clear as little as one edge, so their number is limited to keep the tests linear.
const ROUNDS: usize = 8;

pub struct Suspects {
    /// By edge. Both classes are those of the region cycles on these edges.
    pub edges: Vec<bool>,
    /// Neither class is worse than this.
    pub at_worst: Class,
    /// Nor is the long-run class worse than this.
    pub long_run_at_worst: Class,
}

enum Verdict {
    Fewer(Vec<EdgeId>),
    AtWorst(Class),
}

impl Suspects {
    pub fn among(game: &Game, units: &Units, edges: Vec<EdgeId>, budget: &Budget) -> Result<Suspects, Interrupted> {
        let (left, at_worst) = narrow(game, units, edges, Measure::OneTurn, budget)?;
        let mut suspects = Suspects { edges: vec![false; game.edges.len()], at_worst, long_run_at_worst: at_worst };
        left.iter().for_each(|edge| suspects.edges[edge.index()] = true);
        if at_worst == Class::NotAlmostDivergent && !game.clocks.is_empty() {
            suspects.long_run_at_worst = narrow(game, units, left, Measure::LongRun, budget)?.1;
        }
        Ok(suspects)
    }
}

/// The edges that no test clears, and the worst class that they leave possible.
fn narrow(
    game: &Game,
    units: &Units,
    edges: Vec<EdgeId>,
    measure: Measure,
    budget: &Budget,
) -> Result<(Vec<EdgeId>, Class), Interrupted> {
    let (mut left, mut at_worst) = (Vec::new(), Class::Divergent);
    let (mut open, mut node_of) = (vec![(edges, 0)], vec![0; game.locations.len()]);
    while let Some((edges, round)) = open.pop() {
        budget.spend(1 + edges.len() as u64 / 4)?;
        for edges in Group::new(game, edges, &mut node_of).cyclic_parts(|_, _| true) {
            let group = Group::new(game, edges, &mut node_of);
            let give_up = Verdict::AtWorst(Class::NotAlmostDivergent);
            match if round < ROUNDS { group.examine(game, units, measure, budget)? } else { give_up } {
                Verdict::Fewer(edges) => open.push((edges, round + 1)),
                Verdict::AtWorst(class) => {
                    left.extend(group.edges);
                    at_worst = at_worst.max(class);
                }
            }
        }
    }
    Ok((left, at_worst))
}

impl Group {
    /// For a strongly connected group.
    fn examine(&self, game: &Game, units: &Units, measure: Measure, budget: &Budget) -> Result<Verdict, Interrupted> {
        let waits = || self.locations.iter().filter(|&&location| game.lets_time_pass(location));
        let rates = || waits().map(|&location| &game.location(location).rate);
        let mut is_signed = false;
        let mut try_bounds = |least: Vec<Rational>| -> Result<Option<Verdict>, Interrupted> {
            let left = self.zero_cycles(&least, budget)?;
            is_signed |= left.is_some();
            Ok(left.filter(|left| left.len() < self.edges.len()).map(Verdict::Fewer))
        };

        // The edges' own weights will do where waiting only adds to them, or where no corner cycle has time to wait.
        let is_instant = measure == Measure::LongRun && self.keeps_a_clock(game);
        let only_adds = |sign: &Sign| rates().all(|rate| !sign.times(rate).is_negative());
        for sign in Sign::BOTH.into_iter().filter(|sign| is_instant || only_adds(sign)) {
            let least = self.edges.iter().map(|&edge| sign.times(&game.edge(edge).weight));
            if let Some(verdict) = try_bounds(least.collect())? {
                return Ok(verdict);
            }
        }
        let mut has_fixed_weights = rates().all(Rational::is_zero);
        if !game.clocks.is_empty() && game.has_bounds() {
            let timing = match Timing::of(game, units, self, budget)? {
                Ok(timing) => timing,
                Err(possible) => return Ok(Verdict::Fewer(possible)),
            };
            has_fixed_weights = timing.has_fixed_weights(measure);
            for sign in Sign::BOTH {
                let base_rate = rates().map(|rate| sign.times(rate)).min().filter(|rate| !rate.is_zero());
                let by_clock =
                    base_rate.iter().flat_map(|rate| timing.least_weights_by_each_clock(sign, rate, measure));
                for least in std::iter::once(timing.least_weights(sign)).chain(by_clock) {
                    if let Some(verdict) = try_bounds(least)? {
                        return Ok(verdict);
                    }
                }
            }
        }
        for sign in Sign::BOTH.into_iter().filter(|_| self.keeps_a_clock(game)) {
            // All the waits of a turn then take less than a unit, and each turn takes an arc back in a postorder.
            let worst = rates().map(|rate| sign.times(rate)).fold(Rational::ZERO, Rational::min) / &units.time;
            let places = self.graph.postorder([0]);
            let least = self.edges.iter().enumerate().map(|(arc, &edge)| {
                let leads_back = places[self.graph.head(arc)] >= places[self.graph.tail(arc)];
                sign.times(&game.edge(edge).weight) + if leads_back { &worst } else { &Rational::ZERO }
            });
            if let Some(verdict) = try_bounds(least.collect())? {
                return Ok(verdict);
            }
        }
        // Cycles of one sign whose weights do not depend on the delays are never near 0.
        let is_level = is_signed && has_fixed_weights;
        Ok(Verdict::AtWorst(if is_level { Class::AlmostDivergent } else { Class::NotAlmostDivergent }))
    }
}

/// A lower bound, times the sign, on a turn of a cycle of edges, whatever its delays.
pub fn least_cycle_weight(
    game: &Game,
    units: &Units,
    cycle: &[EdgeId],
    sign: Sign,
    budget: &Budget,
) -> Option<Rational> {
    let mut edges = game.has_bounds().then(|| cycle.to_vec())?;
    edges.sort_unstable();
    edges.dedup();
    let group = Group::new(game, edges, &mut vec![0; game.locations.len()]);
    let least = Timing::of(game, units, &group, budget).ok()?.ok()?.least_weights(sign);
    cycle.iter().map(|edge| Some(least[group.edges.binary_search(edge).ok()?].clone())).sum()
}

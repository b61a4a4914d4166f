//! Bounds on the delays and weights of the moves of any region cycle that keeps to a group of edges.
//!
//! On a cycle, each location is entered by an edge of the group. So start from the invariants, and narrow each
//! location's zone to the hull of what those edges can deliver. Every pass is sound, so a few are enough.

use super::group::Group;
use crate::analysis::regions::{Sign, Units};
use crate::budget::{Budget, Interrupted};
use crate::game::{Edge, EdgeId, Game};
use crate::geometry::{ClockId, ClockSet, Rational, Zone};

const PASSES: usize = 4;

/// What a bound must hold for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Every play along a region cycle.
    OneTurn,
    /// The corner cycles, which end exactly where they began.
    LongRun,
}

pub struct Timing<'g> {
    /// By arc of the group.
    moves: Vec<MoveTiming<'g>>,
    clocks: usize,
    keeps_a_clock: bool,
    /// Those that some edge sets to more than 0.
    set_high: ClockSet,
    /// The side of a region. A cycle ends less than this away from where it began, in each clock.
    unit: Rational,
}

struct MoveTiming<'g> {
    edge: &'g Edge,
    rate: &'g Rational,
    firing: Zone,
    shortest: Rational,
    longest: Rational,
}

impl<'g> Timing<'g> {
    /// If some edges are on no region cycle, the inner error holds the others.
    pub fn of(
        game: &'g Game,
        units: &Units,
        group: &Group,
        budget: &Budget,
    ) -> Result<Result<Timing<'g>, Vec<EdgeId>>, Interrupted> {
        let (clocks, keeps_a_clock) = (game.clocks.len(), group.keeps_a_clock(game));
        let set_high =
            group.edges.iter().flat_map(|&edge| game.edge(edge).resets.positive()).map(|set| set.0).collect();
        let mut timing =
            Timing { moves: Vec::new(), clocks, keeps_a_clock, set_high, unit: Rational::ONE / &units.time };
        let mut entries: Vec<Option<Zone>> = group.locations.iter().map(|&place| game.invariant_zone(place)).collect();
        for _ in 0..PASSES {
            let (mut delivered, mut possible) = (vec![None::<Zone>; entries.len()], Vec::new());
            timing.moves.clear();
            for (tail, entry) in entries.iter().enumerate() {
                for arc in group.graph.arcs(tail) {
                    budget.spend(4 * (game.clocks.len() as u64 + 1).pow(2))?;
                    let edge = group.edges[arc];
                    let Some(found) = entry.as_ref().and_then(|entry| timing.of_move(game, edge, entry)) else {
                        continue;
                    };
                    let landing = found.firing.clone().after_resets(&found.edge.resets);
                    let hull = &mut delivered[group.graph.head(arc)];
                    *hull = Some(hull.as_ref().map_or_else(|| landing.clone(), |hull| hull.hull(&landing)));
                    timing.moves.push(found);
                    possible.push(edge);
                }
            }
            if possible.len() < group.edges.len() {
                return Ok(Err(possible));
            }
            if std::mem::replace(&mut entries, delivered) == entries {
                break;
            }
        }
        Ok(Ok(timing))
    }

    fn of_move(&self, game: &'g Game, id: EdgeId, entry: &Zone) -> Option<MoveTiming<'g>> {
        let (edge, clocks) = (game.edge(id), ClockId::all(game.clocks.len()));
        let firing = game.firing_zone(id, game.after_delay(edge.source, entry.clone())?)?;
        let waits = clocks.filter(|_| game.lets_time_pass(edge.source));
        let shortest =
            waits.clone().map(|x| lowest(&firing, x) - highest(entry, x)).fold(Rational::ZERO, Rational::max);
        let mut longest = waits.map(|x| highest(&firing, x) - lowest(entry, x)).min().unwrap_or_default();

        // A clock that is never reset stays in its region, so the whole cycle takes less than a unit. A clock that is
        // only reset to 0 then ends below one unit, began there too, and stays below two.
        if self.keeps_a_clock {
            let two_units = &self.unit + &self.unit;
            let zeroed = edge.resets.clocks().without(self.set_high);
            if shortest >= self.unit || zeroed.iter().any(|clock| lowest(&firing, clock) >= two_units) {
                return None;
            }
            longest = longest.min(self.unit.clone());
        }
        Some(MoveTiming { edge, rate: &game.location(edge.source).rate, firing, shortest, longest })
    }

    /// Whether the weight of a cycle depends on its edges alone.
    ///
    /// In the long run that also holds if all free delays have one rate, and some clock is always reset at fixed
    /// values: the rate times that clock is then a potential.
    pub fn has_fixed_weights(&self, measure: Measure) -> bool {
        let mut rates = self.moves.iter().filter(|timing| timing.shortest < timing.longest).map(|timing| timing.rate);
        let Some(rate) = rates.next() else { return true };
        let is_punctual = |clock| {
            let mut resets = self.moves.iter().filter(|timing| timing.edge.resets.clocks().contains(clock));
            resets.all(|timing| lowest(&timing.firing, clock) == highest(&timing.firing, clock))
        };
        rates.all(|other| other == rate)
            && (rate.is_zero() || (measure == Measure::LongRun && ClockId::all(self.clocks).any(is_punctual)))
    }

    /// The least that each move can weigh, times the sign.
    pub fn least_weights(&self, sign: Sign) -> Vec<Rational> {
        self.moves.iter().map(|timing| timing.least_weight(sign, &Rational::ZERO)).collect()
    }

    /// Bounds for cycles whose guards fix the time of a whole turn, but not how it is shared among the locations.
    ///
    /// A turn takes the sum of what a clock loses at its resets, plus the change in that clock, which is less than a
    /// unit. So charge `base_rate` at the resets and only the rest of each rate where it accrues, and allow for the unit.
    pub fn least_weights_by_each_clock(
        &self,
        sign: Sign,
        base_rate: &Rational,
        measure: Measure,
    ) -> impl Iterator<Item = Vec<Rational>> {
        let allowance = if measure == Measure::OneTurn { base_rate.abs() * &self.unit } else { Rational::ZERO };
        ClockId::all(self.clocks).map(move |clock| {
            let least = |timing: &MoveTiming| {
                let own = timing.least_weight(sign, base_rate);
                match (timing.edge.resets.value(clock), base_rate.is_positive()) {
                    (Some(new), true) => own + base_rate * (lowest(&timing.firing, clock) - new) - &allowance,
                    (Some(new), false) => own + base_rate * (highest(&timing.firing, clock) - new) - &allowance,
                    // Without a reset the clock can only grow, which lowers the weight only at a negative rate.
                    (None, true) => own,
                    (None, false) => own - &allowance,
                }
            };
            self.moves.iter().map(least).collect()
        })
    }
}

impl MoveTiming<'_> {
    fn least_weight(&self, sign: Sign, base_rate: &Rational) -> Rational {
        let rate = sign.times(self.rate) - base_rate;
        sign.times(&self.edge.weight) + &rate * if rate.is_negative() { &self.longest } else { &self.shortest }
    }
}

fn lowest(zone: &Zone, clock: ClockId) -> Rational {
    zone.bound(None, Some(clock)).map_or(Rational::ZERO, |bound| -&bound.limit)
}

fn highest(zone: &Zone, clock: ClockId) -> Rational {
    zone.bound(Some(clock), None).expect("every clock has a bound").limit
}

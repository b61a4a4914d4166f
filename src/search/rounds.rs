//! Runs the best-first search and the beams side by side, and reports what they prove.
//!
//! They meet only after fixed counts of work, so what they find does not depend on the number of threads.

use std::sync::Arc;

use super::halt::Searched;
use super::order::{Beams, BestFirst, Order};
use super::schedule::Way;
use super::space::Space;
use super::units::{Cost, NEVER};
use super::walker::{Path, Walker};
use crate::budget::Budget;
use crate::game::{Finding, Game, Play};
use crate::geometry::{Rational, Value, join};
use crate::model::Network;
use crate::solve::{Interval, Progress, Proof, Statistics, Tracker};

pub const SEARCHING: &str = "searching";

/// The work of each search in the first round, which doubles up to that of the longest. Longer rounds let a thread wait
/// less, and let a better play prune the other search later. Short ones stay on one thread.
const FIRST_ROUND: u64 = 2_000;
const ROUND_WORTH_A_THREAD: u64 = 60_000;
const LONGEST_ROUND: u64 = 250_000;

/// About what the process holds before a search starts, most of it left by the check of a large model.
const BYTES_IN_USE: u64 = 64 << 20;
/// The shares of the memory that is left, in eighths. The rest is for the allocator's waste and growing lists.
const EIGHTHS_FOR_BEST_FIRST: u64 = 3;
const EIGHTHS_FOR_BEAMS: u64 = 2;

pub struct Rounds<'a> {
    /// As it was given, and as it is [searched](super::meter).
    pub model: &'a Arc<Network>,
    pub network: &'a Arc<Network>,
    pub tracker: &'a Tracker<'a>,
    pub budget: &'a Budget,
    pub on_play: &'a mut dyn FnMut(&Game, &Play),
    /// The infimum along the best play so far.
    pub upper: Value,
    pub plays: usize,
    pub statistics: Statistics,
}

struct Runner<'a, O> {
    order: O,
    walker: Walker<'a>,
    has_ended: bool,
}

impl<'a, O: Order> Runner<'a, O> {
    fn new(mut walker: Walker<'a>, order: impl FnOnce(&mut Walker) -> Searched<O>) -> Searched<Runner<'a, O>> {
        Ok(Runner { order: order(&mut walker)?, walker, has_ended: false })
    }

    fn run(&mut self, work: u64, cutoff: Cost) -> Searched<()> {
        let until = self.walker.work + work;
        self.walker.cutoff = self.walker.cutoff.min(cutoff);
        while !self.has_ended && self.walker.work < until {
            self.walker.work += 1;
            self.has_ended = !self.order.advance(&mut self.walker)?;
        }
        Ok(())
    }
}

impl Rounds<'_> {
    /// Until the question is answered, or a play gets to a fault.
    pub fn run(&mut self, space: &Space) -> Searched<Option<(Game, Finding)>> {
        let memory = self.budget.memory().map(|bytes| bytes.saturating_sub(BYTES_IN_USE).max(bytes / 4));
        let share = |eighths| memory.and_then(|it| usize::try_from(it / 8 * eighths).ok()).unwrap_or(usize::MAX);
        let (for_best_first, for_beams) = (share(EIGHTHS_FOR_BEST_FIRST), share(EIGHTHS_FOR_BEAMS));
        let mut best = Runner::new(Walker::new(space, self.budget), |walker| BestFirst::new(walker, for_best_first))?;
        let mut beams = Runner::new(Walker::new(space, self.budget), |walker| Beams::new(walker, for_beams))?;
        let mut work = FIRST_ROUND;
        loop {
            let cutoff = self.cutoff(space);
            let (first, second) = match work < ROUND_WORTH_A_THREAD {
                true => (best.run(work, cutoff), beams.run(work, cutoff)),
                false => join(|| best.run(work, cutoff), || beams.run(work, cutoff)),
            };
            self.statistics = statistics(&best, &beams);
            // What was found before an interruption is still handed over.
            let replays = Budget::unlimited();
            for path in best.walker.suspects.drain(..).chain(beams.walker.suspects.drain(..)) {
                let way = Way::along(self.model, &path, &replays)?;
                if let Some(finding) = way.fault() {
                    return Ok(Some((way.game().clone(), finding)));
                }
            }
            if let Some((cost, path)) =
                best.walker.best.take().into_iter().chain(beams.walker.best.take()).min_by_key(|it| it.0)
            {
                self.hand_over(space, cost, &path, &replays)?;
            }
            first.and(second)?;
            let lower = best.order.lower_bound(&best.walker).max(beams.order.lower_bound(&beams.walker));
            if self.report(space.units.value(lower)) {
                return Ok(None);
            }
            assert!(!best.has_ended, "a search that has ended answers the question");
            work = (2 * work).min(LONGEST_ROUND);
        }
    }

    /// The least cost that the question has no use for.
    fn cutoff(&self, space: &Space) -> Cost {
        let (question, coins) = (self.tracker.question, |weight: &Rational| space.units.in_coins(weight));
        let slack = question.precision.clone().filter(|_| question.threshold.is_none()).unwrap_or_default();
        let better = self.upper.finite().map(|upper| coins(&(upper - slack)).ceil());
        let within = question.threshold.as_ref().map(|threshold| coins(threshold).floor() + Rational::ONE);
        better
            .into_iter()
            .chain(within)
            .min()
            .map_or(NEVER, |cutoff| cutoff.max(Rational::ZERO).to_i64().unwrap_or(NEVER))
    }

    fn hand_over(&mut self, space: &Space, cost: Cost, path: &Path, budget: &Budget) -> Searched<()> {
        let way = Way::along(self.network, path, budget)?;
        let schedule = way.schedule(&space.units, &self.tracker.question.tolerance(), budget)?;
        assert!(schedule.infimum <= space.units.value(cost), "a path costs what the search has found");
        if schedule.infimum < self.upper {
            (self.upper, self.plays) = (schedule.infimum, self.plays + 1);
            // Both games grow alike, so their edges have the same numbers.
            let way = if Arc::ptr_eq(self.model, self.network) { way } else { Way::along(self.model, path, budget)? };
            (self.on_play)(way.game(), &schedule.play);
            self.report(Rational::ZERO.into());
        }
        Ok(())
    }

    /// Tells whether the question is answered.
    pub fn report(&self, lower: Value) -> bool {
        let interval = Interval { lower, upper: self.upper.clone() };
        self.tracker.report(Progress { phase: SEARCHING, interval, proof: Proof::Search })
    }
}

fn statistics(best: &Runner<BestFirst>, beams: &Runner<Beams>) -> Statistics {
    let space = best.walker.space;
    let sizes: Vec<String> = space.symmetry.sizes().map(|size| size.to_string()).collect();
    let optional = [
        ("components", space.task.filter(|_| space.estimates.is_some()).map_or(0, |task| task.components.len())),
        ("resources", space.estimates.as_ref().map_or(0, |estimates| estimates.resource_count())),
        ("horizons", usize::from(space.horizon.is_some())),
        ("harmless deadlines", space.harmless_deadlines),
        ("moves put off", (best.walker.put_off + beams.walker.put_off) as usize),
    ];
    let mut statistics: Statistics =
        optional.into_iter().filter(|it| it.1 > 0).map(|(name, count)| (name, count.to_string())).collect();
    statistics.extend((!sizes.is_empty()).then(|| ("interchangeable", sizes.join(", "))));
    let order =
        if best.order.has_run_out_of_memory() { "nodes best first, then depth first" } else { "nodes best first" };
    statistics.push((order, best.walker.expanded.to_string()));
    statistics.push(("nodes in beams", beams.walker.expanded.to_string()));
    statistics.push(("widest beam", beams.order.width.to_string()));
    statistics
}

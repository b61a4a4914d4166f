//! The one driver behind `solve`, `values` and `strategy`: it picks the method, and reports to the tracker.
//!
//! The unfolding, the lemmas and the lists for one clock bound only the start. Who needs functions gets iteration.

use std::ops::Range;

use super::horizon::{Rounds, Wanted};
use super::iterate::{Functions, Solver, UpperObserver, without_idle_clocks};
use super::question::{Answer, Interval, Method, Progress, Proof, Statistics};
use super::tracker::Tracker;
use super::unfold::Fallback;
use super::{finite, one_clock, pointwise, unfold};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Rational, Value, Zone};

const ITERATING: &str = "iterating";
const SOLVING_THE_FINITE_GAME: &str = "solving the finite game";

pub struct Driver<'g, 'a> {
    pub game: &'g Game,
    pub tracker: &'a Tracker<'a>,
    pub budget: &'a Budget,
}

/// The functions that a caller wants.
pub struct Demand<'a> {
    /// Each satisfies its location's invariant, and the first holds the start.
    pub zones: &'a [(LocationId, Zone)],
    /// The gap between the bounds that rounding aims at.
    pub gap: Rational,
    /// Whether to record each update of the upper bounds, as Min's strategy needs.
    pub keeps_log: bool,
}

impl<'g> Driver<'g, '_> {
    /// Bounds the value of the start, until the tracker's question is answered or the budget ends.
    pub fn answer(&self) -> Answer {
        let Driver { game, tracker, budget } = *self;
        let (mut statistics, mut obstacle) = (Statistics::new(), None);
        // An interruption leaves the tracker with all that was proved.
        let _ = match tracker.question.horizon {
            Some(horizon) => {
                let start = [(game.start.location, Zone::point(&game.start.clocks))];
                Rounds::new(game, &start, (horizon, Wanted::Answer), tracker, budget)
                    .map(|it| statistics = it.statistics())
            }
            None if tracker.question.method == Method::Unfold => {
                unfold::solve(game, tracker, &mut statistics, budget).map(|found| obstacle = found)
            }
            None if game.clocks.is_empty() => self
                .solve_finite([game.start.location])
                .map(|(_, rounds)| statistics.push(("rounds", rounds.to_string()))),
            None => self.iterate_for_start().map(|figures| statistics = figures),
        };
        Answer { obstacle, ..tracker.answer(statistics) }
    }

    /// The value of each location of a game without clocks.
    pub fn finite_values(&self) -> Result<Vec<Value>, Interrupted> {
        Ok(self.solve_finite(self.game.location_ids())?.0)
    }

    /// Refines bounds on all that the demanded zones lead to, pass by pass, until `is_enough` says so.
    pub fn functions(
        &self,
        demand: &Demand,
        is_enough: impl FnMut(&Solver) -> Result<bool, Interrupted>,
    ) -> Result<Solver<'g>, Interrupted> {
        let mut solver = Solver::new(self.game, demand.zones, &demand.gap, demand.keeps_log, self.budget)?;
        self.refine(&mut solver, &|_, _| false, is_enough)?;
        Ok(solver)
    }

    fn solve_finite(&self, roots: impl IntoIterator<Item = LocationId>) -> Result<(Vec<Value>, u64), Interrupted> {
        self.tracker.enter(SOLVING_THE_FINITE_GAME);
        let (values, rounds) = finite::solve(self.game, roots, self.budget)?;
        let interval = Interval::exactly(values[self.game.start.location.index()].clone());
        self.tracker.report(Progress { phase: SOLVING_THE_FINITE_GAME, interval, proof: Proof::FiniteGame });
        Ok((values, rounds))
    }

    fn iterate_for_start(&self) -> Result<Statistics, Interrupted> {
        let Driver { game, tracker, budget } = *self;
        tracker.enter(ITERATING);
        if let Some(statistics) = one_clock::solve(game, tracker, budget, |_, _| {})? {
            return Ok(statistics);
        }
        tracker.enter("finding the reachable zones");
        let start = [(game.start.location, Zone::point(&game.start.clocks))];
        let reduced = without_idle_clocks(game, budget)?;
        let mut solver =
            Solver::new(reduced.as_ref().unwrap_or(game), &start, &tracker.question.tolerance(), false, budget)?;
        let root = solver.arena.roots[0];
        let point = solver.arena.nodes[root].entry.frame.point(&game.start.clocks);
        tracker.enter(ITERATING);
        let mut lemmas = Statistics::new();
        if tracker.question.method == Method::Auto
            && pointwise::beside_iteration(&mut solver, tracker, &mut lemmas, budget) != Ok(false)
        {
            return Ok([solver.statistics(), lemmas].concat());
        }
        let on_upper = |nodes: &Range<usize>, upper: &Functions| {
            let interval = || Interval { lower: Value::NegativeInfinity, upper: upper[root - nodes.start].at(&point) };
            nodes.contains(&root)
                && tracker.report(Progress { phase: ITERATING, interval: interval(), proof: Proof::Bounds })
        };
        let (mut fallback, mut unfolding) = (Fallback::new(game, tracker), None);
        // The figures of an interrupted run are wanted too.
        let _ = self.refine(&mut solver, &on_upper, |solver| {
            if !tracker.is_answered() {
                unfolding = fallback.after_pass(solver.effort(), budget);
            }
            Ok(tracker.is_answered())
        });
        Ok([solver.statistics(), lemmas, unfolding.unwrap_or_default()].concat())
    }

    fn refine(
        &self,
        solver: &mut Solver,
        on_upper: UpperObserver,
        mut is_enough: impl FnMut(&Solver) -> Result<bool, Interrupted>,
    ) -> Result<(), Interrupted> {
        loop {
            let pass = solver.refine(on_upper, self.budget);
            let interval = solver.start_interval();
            // Gaining cycles only lower the upper bound, so they have no part in a value of `+inf`.
            let proof = match solver.proof() {
                Proof::GainingCycles if interval.upper == Value::PositiveInfinity => Proof::Bounds,
                proof => proof,
            };
            self.tracker.report(Progress { phase: ITERATING, interval, proof });
            pass?;
            if is_enough(solver)? {
                return Ok(());
            }
        }
    }
}

//! Computes values. Every bound that leaves this module is proved, in exact arithmetic.

mod final_weight;
pub mod finite;
mod horizon;
pub mod iterate;
mod model_values;
mod one_clock;
pub mod operator;
mod question;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tracker;
mod unfold;
mod values;

use std::ops::Range;

use iterate::{Functions, Solver};
pub use model_values::{LocationValues, ModelValues, model_values};
pub use question::{Answer, Interval, Method, Observer, Obstacle, Progress, Proof, Question, Statistics};
use tracker::Tracker;
use unfold::Fallback;
pub use values::{Values, values};

use crate::budget::{Budget, Interrupted};
use crate::game::Game;
use crate::geometry::{Value, Zone};

/// Bounds the value of the start of a game whose clocks all have bounds. It goes on until the question is answered or
/// the budget ends.
pub fn solve(game: &Game, question: &Question, budget: &Budget, observer: Observer) -> Answer {
    let tracker = Tracker::new(question, observer);
    let statistics = match question.horizon {
        Some(horizon) => horizon::solve(game, horizon, &tracker, budget),
        None if question.method == Method::Unfold => return by_unfolding(game, &tracker, budget),
        None if game.clocks.is_empty() => without_clocks(game, &tracker, budget),
        None => by_iteration(game, &tracker, budget),
    };
    tracker.answer(statistics.unwrap_or_default())
}

fn without_clocks(game: &Game, tracker: &Tracker, budget: &Budget) -> Result<Statistics, Interrupted> {
    let phase = "solving the finite game";
    tracker.enter(phase);
    let (value, rounds) = finite::start_value(game, budget)?;
    tracker.report(Progress { phase, interval: Interval::exactly(value), proof: Proof::FiniteGame });
    Ok(vec![("rounds", rounds.to_string())])
}

fn by_unfolding(game: &Game, tracker: &Tracker, budget: &Budget) -> Answer {
    let mut statistics = Statistics::new();
    let obstacle = unfold::solve(game, tracker, &mut statistics, budget).unwrap_or_default();
    Answer { obstacle, ..tracker.answer(statistics) }
}

fn by_iteration(game: &Game, tracker: &Tracker, budget: &Budget) -> Result<Statistics, Interrupted> {
    tracker.enter("iterating");
    if let Some(statistics) = one_clock::solve(game, tracker, budget)? {
        return Ok(statistics);
    }
    tracker.enter("finding the reachable zones");
    let start = [(game.start.location, Zone::point(&game.start.clocks))];
    let mut solver = Solver::new(game, &start, &tracker.question.tolerance(), false, budget)?;
    let root = solver.arena.roots[0];
    let point = solver.arena.nodes[root].entry.frame.point(&game.start.clocks);
    let phase = "iterating";
    tracker.enter(phase);
    let on_upper = |nodes: &Range<usize>, upper: &Functions| {
        let interval = || Interval { lower: Value::NegativeInfinity, upper: upper[root - nodes.start].at(&point) };
        nodes.contains(&root) && tracker.report(Progress { phase, interval: interval(), proof: Proof::Bounds })
    };
    let mut fallback = Fallback::new(game, tracker);
    loop {
        let pass = solver.refine(&on_upper, budget);
        let interval = solver.interval(root, &game.start.clocks);
        // Gaining cycles only lower the upper bound, so they have no part in a value of `+inf`.
        let proof = match solver.proof() {
            Proof::GainingCycles if interval.upper == Value::PositiveInfinity => Proof::Bounds,
            proof => proof,
        };
        if tracker.report(Progress { phase, interval, proof }) || pass.is_err() {
            return Ok(solver.statistics());
        }
        if let Some(unfolding) = fallback.after_pass(solver.effort(), budget) {
            return Ok([solver.statistics(), unfolding].concat());
        }
    }
}

//! Solves a network while exploring it, where Max has no move and nothing weighs less than 0.
//!
//! It is a best-first search on priced zones, beside beams that find plays early. Moves come from the model alone. The
//! estimates and the rules that prune are derived from its [task](task), and docs/theory.md has the argument for each.

mod clock_bounds;
mod deadlines;
mod estimate;
mod flow;
pub mod games;
mod halt;
mod lower_bounds;
mod meter;
mod order;
mod priced;
mod releases;
mod rounds;
mod schedule;
mod space;
mod suitability;
mod symmetry;
mod task;
#[cfg(test)]
mod tests;
mod units;
mod walker;

use std::borrow::Cow;
use std::sync::Arc;

use halt::{Halt, Searched};
pub use lower_bounds::LowerBounds;
use rounds::Rounds;
use space::{Aids, Space};
pub use suitability::{Decline, suits};
use task::Task;
use units::Units;

use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::game::{Finding, Game, Play};
use crate::geometry::{Rational, Value};
use crate::model::{Fault, Network};
use crate::solve::{Statistics, Tracker};

/// How a search has ended. Its bounds are with the tracker.
pub struct Ending {
    pub statistics: Statistics,
    /// `None` if the question is answered.
    pub stop: Option<Stop>,
}

pub enum Stop {
    /// Another method may go on with the same tracker.
    Declined(Decline),
    /// A play gets to a fault. The game has been grown along it.
    Faulty(Box<(Game, Finding)>),
    /// An expression or a move of the model is too large.
    Limit(Diagnostic),
    /// No fault of the model, but more states than can be numbered or held.
    TooManyStates(Diagnostic),
    Interrupted,
}

/// Bounds the value of the start, until the tracker's question is answered or the budget ends.
///
/// `on_play` gets each better play before the tracker gets its bound, with a game that has been grown along it. If the
/// bound is an infimum that no play along the same edges attains, the play is within the question's tolerance of it.
pub fn solve(
    network: &Arc<Network>,
    tracker: &Tracker,
    budget: &Budget,
    on_play: &mut dyn FnMut(&Game, &Play),
) -> Ending {
    solve_with(network, tracker, budget, on_play, Aids::ALL)
}

fn solve_with(
    network: &Arc<Network>,
    tracker: &Tracker,
    budget: &Budget,
    on_play: &mut dyn FnMut(&Game, &Play),
    aids: Aids,
) -> Ending {
    if let Err(reason) = suits(network) {
        return Ending { statistics: Statistics::new(), stop: Some(Stop::Declined(reason)) };
    }
    let (upper, statistics) = (Value::PositiveInfinity, Statistics::new());
    let metered = match meter::metered(network) {
        Cow::Borrowed(_) => network.clone(),
        Cow::Owned(metered) => Arc::new(metered),
    };
    let mut rounds =
        Rounds { model: network, network: &metered, tracker, budget, on_play, upper, plays: 0, statistics };
    let stop = match search(&mut rounds, aids) {
        Ok(fault) => fault.map(|fault| Stop::Faulty(Box::new(fault))),
        Err(Halt::Model(Fault::Interrupted(_))) => Some(Stop::Interrupted),
        Err(Halt::Model(Fault::Limit(error) | Fault::Error(error))) => Some(Stop::Limit(*error)),
        Err(Halt::Model(Fault::TooManyStates(error))) => Some(Stop::TooManyStates(*error)),
        Err(Halt::Model(Fault::Unknown) | Halt::Unforeseen) => unreachable!("a state is known in full"),
        Err(Halt::TooLarge | Halt::FinerTicks(_) | Halt::FinerCoins(_)) => Some(Stop::Declined(Decline::LargeNumbers)),
    };
    rounds.statistics.push(("better plays", rounds.plays.to_string()));
    Ending { statistics: rounds.statistics, stop }
}

/// Starts anew whenever the model turns out to need finer units.
fn search(rounds: &mut Rounds, mut aids: Aids) -> Searched<Option<(Game, Finding)>> {
    let (network, budget) = (rounds.network, rounds.budget);
    rounds.report(Rational::ZERO.into());
    let (task, mut units) = (Task::of(network, budget)?, Units::new(suitability::uniform_rate(network, budget)?));
    loop {
        match Space::new(network, task.as_ref(), units.clone(), aids, budget).and_then(|space| rounds.run(&space)) {
            Err(Halt::Unforeseen) if aids.task => aids.task = false,
            Err(halt) => units = units.refined(halt)?,
            ended => return ended,
        }
    }
}

//! Games for two players without negative weights, solved while they are explored.
//!
//! Each round explores more, and bounds the value from both sides on what it has. It ends when the question is
//! answered, or with one exact solution when no frontier is left. docs/theory.md has the arguments.

mod coarse;
mod engine;
mod explored;
mod futile;
mod growth;
mod late;
mod ordered;
mod reporter;
mod rounds;
mod schedule;
mod setting;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use reporter::Reporter;
pub use reporter::{Audience, Evidence};
use rounds::{Pace, Rounds};

use super::suitability::weighs_nothing_negative;
use super::{Decline, Ending, Stop};
use crate::budget::{Budget, Interrupted};
use crate::model::{Fault, Network};
use crate::solve::Tracker;

/// Why a step gave no result.
enum Halt {
    Stop(Stop),
    /// A step has used up its share of work.
    OutOfWork,
    /// One state stands for several, and what comes next cannot do with that.
    NeedsEveryState,
}

impl From<Interrupted> for Halt {
    fn from(why: Interrupted) -> Halt {
        if why == Interrupted::OutOfWork { Halt::OutOfWork } else { Halt::Stop(Stop::Interrupted) }
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Halt {
        let stop = if matches!(fault, Fault::TooManyStates(_)) { Stop::TooManyStates } else { Stop::Limit };
        match fault.diagnostic() {
            Ok(diagnostic) => Halt::Stop(stop(diagnostic.expect("a graph fails only at a limit"))),
            Err(why) => why.into(),
        }
    }
}

impl Halt {
    /// `None` if the share of work ran out.
    fn within_share<T>(outcome: Result<T, Halt>) -> Result<Option<T>, Halt> {
        if matches!(outcome, Err(Halt::OutOfWork)) { Ok(None) } else { outcome.map(Some) }
    }
}

pub fn suits(network: &Network) -> Result<(), Decline> {
    if weighs_nothing_negative(network) { Ok(()) } else { Err(Decline::NegativeWeight) }
}

/// Bounds the value of the start, until the tracker's question is answered or the budget ends.
pub fn solve(network: &Arc<Network>, tracker: &Tracker, budget: &Budget, audience: Audience) -> Ending {
    solve_at(Pace::USUAL, network, tracker, budget, audience)
}

fn solve_at(pace: Pace, network: &Arc<Network>, tracker: &Tracker, budget: &Budget, audience: Audience) -> Ending {
    let mut statistics = Vec::new();
    if let Err(reason) = suits(network) {
        return Ending { statistics, stop: Some(Stop::Declined(reason)) };
    }
    let stop = match Rounds::run(pace, network, &Reporter::new(tracker, audience), budget, &mut statistics) {
        Ok(()) => None,
        Err(Halt::Stop(stop)) => Some(stop),
        Err(Halt::OutOfWork) => Some(Stop::Interrupted),
        Err(Halt::NeedsEveryState) => unreachable!("the rounds begin again without symmetry"),
    };
    Ending { statistics, stop }
}

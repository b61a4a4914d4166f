//! The exit codes.

use crate::budget::Interrupted;
use crate::pipeline::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Answered = 0,
    /// The model has errors, or a file cannot be read or written.
    Failed = 1,
    Usage = 2,
    NoAnswer = 3,
    DoesNotHold = 4,
    /// A fault of `wtgc` itself.
    Bug = 101,
    HungUp = 129,
    CtrlC = 130,
    Terminated = 143,
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Exit {
        match stop {
            Stop::Errors => Exit::Failed,
            Stop::Interrupted | Stop::NoAnswer => Exit::NoAnswer,
        }
    }
}

impl From<Interrupted> for Exit {
    fn from(_: Interrupted) -> Exit {
        Exit::NoAnswer
    }
}

//! Why a search stops short of an answer.

use crate::budget::Interrupted;
use crate::geometry::Rational;
use crate::model::Fault;

pub type Searched<T> = Result<T, Halt>;

#[derive(Debug)]
pub enum Halt {
    /// A number is no whole count of its unit. The search starts anew with the unit divided by this.
    FinerTicks(Rational),
    FinerCoins(Rational),
    /// A number does not fit a machine word.
    TooLarge,
    /// A move reads a clock that the task took for unread, as a redundant case of a guard can. The search starts anew
    /// without the task.
    Unforeseen,
    /// A limit of the model's, or an interruption.
    Model(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Halt {
        Halt::Model(fault)
    }
}

impl From<Interrupted> for Halt {
    fn from(reason: Interrupted) -> Halt {
        Halt::Model(reason.into())
    }
}

//! Computes values. Every bound that leaves this module is proved, in exact arithmetic.

mod driver;
pub mod federations;
mod final_weight;
pub mod finite;
mod horizon;
pub mod iterate;
mod model_values;
pub mod one_clock;
pub mod operator;
mod pointwise;
mod question;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tracker;
mod unfold;
mod values;

pub use driver::{Demand, Driver};
pub use horizon::{Rounds, Wanted};
pub use model_values::{LocationValues, ModelValues, model_values};
pub use question::{Answer, Interval, Method, Observer, Obstacle, Progress, Proof, Question, Statistics};
pub use tracker::Tracker;
pub use values::{Values, values};

use crate::budget::Budget;
use crate::game::Game;

/// Bounds the value of the start. It goes on until the question is answered or the budget ends.
pub fn solve(game: &Game, question: &Question, budget: &Budget, observer: Observer) -> Answer {
    Driver { game, tracker: &Tracker::new(question, observer), budget }.answer()
}

//! The orders in which nodes are expanded. Each can be run a little at a time, and knows a lower bound throughout.

mod beam;
mod best_first;
mod depth_first;
mod store;

pub use beam::Beams;
pub use best_first::BestFirst;

use super::halt::Searched;
use super::units::Cost;
use super::walker::Walker;

pub trait Order {
    /// Does a little, and tells whether anything is left to do.
    fn advance(&mut self, walker: &mut Walker) -> Searched<bool>;

    /// No play costs less.
    fn lower_bound(&self, walker: &Walker) -> Cost;
}

//! What can be said about a game without solving it. Nothing here knows the model's text.

mod bounded;
mod class;
pub mod classes;
mod lints;
pub mod reach;
pub mod regions;
pub mod witness;

pub use bounded::{Bounded, Coverage, bounded, infinite_by_waiting};
pub use class::Class;
pub use classes::Classification;
pub use lints::lints;

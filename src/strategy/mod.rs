//! Strategies, read off the proof of the bounds. docs/theory.md has the argument.
//!
//! Max takes the best move into the lower bound `L <= F(L)`. Min keeps an *allowance*, the weight that the rest of the
//! play may still have, and takes the move of the earliest update of the upper bound that fits in it. Each move then
//! leads to an earlier update, so she arrives. The paper's §10 counts the moves left instead; an allowance
//! needs no more rows for a long lap than for a short one, and can be dropped wherever all plays end without it.

mod choices;
mod contest;
mod controller;
mod evidence;
mod execute;
mod explore;
mod explored;
mod export;
mod finite;
mod harvest;
mod haste;
mod improvement;
mod infinite;
mod lines;
mod ray;
mod rules;
mod schedule;
mod synthesis;
mod table;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod zones;

pub use contest::{Contest, Contestant, Fault};
pub use controller::{Check, Feature, Rule, Test, rules};
pub use harvest::Harvest;
pub use infinite::{Cause, Demonstration, Fate, demonstrate_infinity};
pub use synthesis::{Refusal, Synthesis};
pub use table::{Action, Affine, Approach, Lap, Need, Row, Strategy, Table, Tables, WeightBound};

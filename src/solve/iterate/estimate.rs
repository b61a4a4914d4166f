//! What is known of one component, and how its upper bounds came about.

use std::ops::Range;

use super::laps::Laps;
use super::sweep::{Functions, Update};

/// A step in the proof of the upper bounds. Min's strategy follows these backwards.
#[derive(Clone)]
pub enum Stage {
    Descent(Vec<Update>),
    /// Afterwards the upper bounds of `nodes` are `result`.
    Laps {
        nodes: Range<usize>,
        laps: Laps,
        result: Functions,
    },
}

/// The bounds on a component.
pub struct Estimate {
    pub lower: Functions,
    /// At least its own image under the operator.
    pub upper: Functions,
    pub is_exact: bool,
    /// How often rounding has settled without giving an answer.
    pub refinements: u32,
    /// Descents are listed only if logs are kept.
    pub stages: Vec<Stage>,
}

//! How large the text of a model may be. Each limit keeps a slip from using up time or memory.

pub use crate::model::limits::{MAX_DEPTH, MAX_EDGES, MAX_LOCATIONS, too_large};

pub const MAX_ARRAY_LENGTH: i64 = 100_000;
pub const MAX_ARRAY_DEPTH: u8 = 32;
/// Of all variables together.
pub const MAX_ELEMENTS: usize = 1_000_000;
/// With each copy counted.
pub const MAX_AUTOMATA: usize = 1000;
/// With each element of an array counted.
pub const MAX_CHANNELS: usize = 100_000;
/// Those that `set for` and `reset for` make, on all edges together.
pub const MAX_REPEATED_ASSIGNMENTS: u64 = 2_000_000;
/// Of all `for` loops together.
pub const MAX_ITERATIONS: u64 = 10_000_000;
/// The operands that an expression gains when each `let` is written out.
pub const MAX_EXPANSION: u64 = 1_000_000;

/// A quantifier is written out, which is faster to evaluate and shows its structure to the solvers, if that gives at
/// most this many operands, and the model has no more expressions than the second figure. Both trade memory for that.
pub const MOST_OPERANDS_WRITTEN_OUT: u64 = 50_000;
pub const MOST_EXPRESSIONS_TO_WRITE_OUT: usize = 2_000_000;

//! How large an expression or a move may be. Each limit keeps a slip from using up time or memory.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// For one clause or constant. A step is one operand, or one iteration of a quantifier.
pub const MAX_STEPS: u64 = 20_000_000;
/// Of one loop in a function.
pub const MAX_ROUNDS: u64 = 1_000_000;
/// Of an expression, with each named expression written out.
pub const MAX_DEPTH: u32 = 600;
/// Of a numerator or a denominator that is computed.
pub const MAX_DIGITS: u64 = 2000;
/// Of a guard in disjunctive form.
pub const MAX_DISJUNCTS: usize = 4096;
pub const MAX_FINAL_WEIGHT_PARTS: usize = 100_000;
/// The ways in which the receivers of one broadcast can take part, in one state.
pub const MAX_BROADCAST_COMBINATIONS: usize = 10_000;
/// Of a network, after its loops have run, and of its product.
pub const MAX_LOCATIONS: usize = 2_000_000;
pub const MAX_EDGES: usize = 8_000_000;

pub fn too_large(message: String, span: Span, help: &str) -> Diagnostic {
    Diagnostic::error(Code::ModelTooLarge, message).with_label(span, "the limit is passed here").with_help(help)
}

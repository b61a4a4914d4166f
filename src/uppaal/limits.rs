//! How large a model may be, and how we refuse one. Each limit is far above real use.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// Of brackets, and of types.
pub const MAX_NESTING: i32 = 100;
/// Of an expression or a statement, with the functions that it calls.
pub const MAX_DEPTH: u16 = 500;
/// Of one type, and of all variables and channels together.
pub const MAX_ELEMENTS: u64 = 1_000_000;
/// The combinations of one `select`, and the values of one quantifier.
pub const MAX_CHOICES: u64 = 100_000;
pub const MAX_PROCESSES: u64 = 10_000;
/// The operands and edges of all processes, with each `select` and quantifier written out.
pub const MAX_SIZE: usize = 4_000_000;
/// After this many, the rest of the model is not looked at.
pub const MAX_ERRORS: usize = 100;

pub fn too_large(message: String, span: Span) -> Diagnostic {
    Diagnostic::error(Code::ModelTooLarge, message).with_label(span, "the limit is passed here")
}

/// `feature` is a plural.
pub fn unsupported(feature: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::UnsupportedFeature, format!("wtgc does not support {feature}"))
        .with_label(span, "used here")
}

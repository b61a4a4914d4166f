//! Tokens, the tree, and recovery from syntax errors. What names mean is not known here.

mod builder;
mod expression;
mod format;
mod generated;
mod handles;
#[cfg(test)]
mod highlighting;
mod items;
mod lexer;
mod mend;
mod names;
mod parser;
mod token;
mod tree;
mod unexpected;

pub use expression::{Expression, ExpressionKind, Level, Operand, Operator, Quantifier, UnaryOperator};
pub use format::format;
pub use handles::{ExpressionId, List, Name};
pub use items::*;
pub use lexer::{lex, plain};
pub use names::{Names, Symbol, normalized};
pub use parser::{Parsed, parse, parse_fragment, parse_within};
pub use token::{CONTEXTUAL, KEYWORDS, RESERVED, Token};
pub use tree::Tree;
pub use unexpected::abridged;

//! Runs the parser that is generated from the grammar.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::Token;
use super::builder::Builder;
use super::unexpected::Stop;
use crate::source::Span;

lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/wtg.rs"
);

/// The tokens are a trait object so that the parser, which is large, is compiled once.
pub(super) fn run(builder: &mut Builder, tokens: &mut dyn Iterator<Item = (Token, Span)>) -> Result<(), Stop> {
    match grammar::ModelParser::new().parse(builder, tokens.map(|(token, span)| (span.start, token, span.end))) {
        Ok(()) => {}
        Err(ParseError::User { error }) => return Err(error),
        Err(error) => builder.mistake(error)?,
    }
    Ok(())
}

//! From text to a tree, by way of the mended tokens if it has errors.

use super::builder::Builder;
use super::generated::run;
use super::mend::mend;
use super::unexpected::Stop;
use super::{ItemKind, Token, Tree, abridged, lex};
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::Diagnostic;
use crate::source::{DecodeError, MAX_BYTES, Span};

/// A tree, whatever the text was, and its syntax errors in the order of the text.
#[derive(Debug, Default)]
pub struct Parsed {
    pub tree: Tree,
    pub errors: Vec<Diagnostic>,
    /// An error leaves in doubt which items the text holds, as a missing `}` does. Errors of meaning would only mislead.
    pub is_garbled: bool,
}

pub fn parse(text: &str) -> Parsed {
    parse_within(text, &Budget::unlimited()).unwrap_or_default()
}

pub fn parse_within(text: &str, budget: &Budget) -> Result<Parsed, Interrupted> {
    if text.len() > MAX_BYTES {
        return Ok(Parsed { tree: Tree::default(), errors: vec![DecodeError::TooLarge.into()], is_garbled: true });
    }
    let is_comment = |token| matches!(token, Token::LineComment | Token::BlockComment);
    let mut comments = Vec::new();
    let mut tokens = lex(text).filter_map(|(token, span)| {
        comments.extend(is_comment(token).then_some(span));
        (!is_comment(token)).then_some((if token.is_comment() { Token::Unknown } else { token }, span))
    });
    let (mut builder, mut is_garbled) = (Builder::new(text, false, budget), false);
    builder.make_room();
    let mut result = run(&mut builder, &mut tokens);
    if let Err(Stop::Mistake(at)) = result {
        tokens.for_each(drop);
        builder = Builder::new(text, true, budget);
        let mended = mend(text, at, budget)?;
        (builder.errors, is_garbled) = (mended.errors, mended.is_garbled);
        result = run(&mut builder, &mut mended.tokens.into_iter());
        let mut items = std::mem::take(&mut builder.tree.items);
        builder.name_broken(&mut items);
        builder.tree.items = items;
    }
    if let Err(Stop::Interrupted(reason)) = result {
        return Err(reason);
    }
    builder.tree.comments = comments;
    builder.errors.sort_by_key(|error| error.labels[0].span.start);
    Ok(Parsed { tree: builder.tree, errors: builder.errors, is_garbled: is_garbled || builder.has_too_many_loops })
}

/// Parses one item, given without its `;`, into the tables of a tree. Its spans are moved up by `origin`.
/// An error is a few words on what is wrong.
pub fn parse_fragment(
    tree: &mut Tree,
    text: &str,
    origin: u32,
    tokens: Vec<(Token, Span)>,
) -> Result<ItemKind, String> {
    let (budget, items) = (Budget::unlimited(), std::mem::take(&mut tree.items));
    let mut builder = Builder::new(text, false, &budget).extending(std::mem::take(tree), origin);
    let inner = tokens.into_iter().map(|(token, span)| {
        (if token == Token::Semicolon || token.is_comment() { Token::Unknown } else { token }, span)
    });
    let mut tokens = inner
        .chain([(Token::Semicolon, Span::new(text.len(), text.len()))])
        .map(|(token, span)| (token, Span { start: span.start + origin, end: span.end + origin }));
    let result = run(&mut builder, &mut tokens);
    *tree = builder.tree;
    match (result, std::mem::replace(&mut tree.items, items).pop(), builder.errors.pop()) {
        (Ok(()), Some(item), None) => Ok(item.kind),
        (Ok(()), _, Some(error)) => Err(error.message),
        (Err(Stop::Mistake(at)), ..) if ((at - origin) as usize) < text.len() => {
            Err(format!("`{}` cannot be read", abridged(&text[(at - origin) as usize..])))
        }
        _ => Err("something is missing at the end".to_owned()),
    }
}

//! The keywords, literals and comments of a text, as the lexer tells them.

use super::lexer::{self, Dialect};
use super::text::Text;
use super::token::Token;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Keyword,
    Literal,
    Comment,
}

/// What an editor may colour in an `.xta` file, up to its first flaw.
pub fn colours(file: &str) -> Vec<(Span, Colour)> {
    let text = Text::verbatim(file, 0);
    let (words, _) = lexer::words(&text);
    let mut end = 0;
    // The lexer skips nothing else that is visible.
    let gaps = words.iter().map(|(_, range)| std::mem::replace(&mut end, range.end)..range.start);
    let comments = gaps.filter(|gap| file[gap.clone()].contains('/')).map(|gap| (gap, Colour::Comment));
    let tokens = lexer::classify(&text, &words, Dialect::Current, &mut Vec::new()).unwrap_or_default();
    let tokens = tokens.into_iter().filter_map(|(token, range)| match token {
        Token::Keyword(_) | Token::Word(_) | Token::Quantifier(_) => Some((range, Colour::Keyword)),
        Token::Integer(_) | Token::Decimal(_) | Token::Boolean(_) => Some((range, Colour::Literal)),
        _ => None,
    });
    comments.chain(tokens).map(|(range, colour)| (Span::new(range.start, range.end), colour)).collect()
}

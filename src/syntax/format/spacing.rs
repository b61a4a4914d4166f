//! Which neighbours on one line have a space between them.

use crate::source::Span;
use crate::syntax::{Token, lex};

/// A token or a comment.
#[derive(Clone, Copy)]
pub struct Word {
    pub token: Token,
    pub span: Span,
    pub space_before: bool,
    /// The line ends between it and the word before, in the text as it was, up to two.
    pub lines_before: u8,
}

pub fn words(text: &str) -> Vec<Word> {
    let mut end = 0;
    let word = |(token, span): (Token, Span)| {
        let gap = &text[std::mem::replace(&mut end, span.end as usize)..span.start as usize];
        let lines = gap.matches(['\r', '\n']).count() - gap.matches("\r\n").count();
        Word { token, span, space_before: true, lines_before: lines.min(2) as u8 }
    };
    let mut words: Vec<Word> = lex(text).map(word).collect();
    let tokens: Vec<Token> = words.iter().map(|word| word.token).filter(|token| !token.is_comment()).collect();
    let (mut index, mut after_comment) = (0, false);
    for word in &mut words {
        if !word.token.is_comment() {
            word.space_before = if after_comment { !is_closing(word.token) } else { !is_tight(&tokens, index) };
            index += 1;
        }
        after_comment = word.token.is_comment();
    }
    words
}

/// Tokens that hold on to the one before them.
pub fn is_closing(token: Token) -> bool {
    use Token::*;
    matches!(token, Semicolon | Comma | Colon | CloseParenthesis | CloseBracket)
}

fn is_tight(tokens: &[Token], index: usize) -> bool {
    use Token::*;
    let Some(before) = index.checked_sub(1) else { return true };
    match (tokens[before], tokens[index]) {
        (_, token) if is_closing(token) => true,
        // The `!` of `sync go!`.
        (token, Not) if token.ends_operand() => true,
        (Not, _) => before == 0 || !tokens[before - 1].ends_operand(),
        (OpenParenthesis | OpenBracket | Dot | Dots, _) | (_, Dot | Dots | Question) | (OpenBrace, CloseBrace) => true,
        (Name | Min | Max, OpenParenthesis) => true,
        (Plus | Minus, _) => before == 0 || !tokens[before - 1].ends_operand(),
        (token, OpenBracket) => token.ends_operand(),
        (Number, Divide) => is_fraction_bar(tokens, index),
        (Divide, Number) => is_fraction_bar(tokens, before),
        _ => false,
    }
}

/// `1/2` is written as one number, but not in `x / 1 / 2`, where it is not one.
fn is_fraction_bar(tokens: &[Token], index: usize) -> bool {
    use Token::*;
    let [earlier @ .., Number] = &tokens[..index] else { return false };
    let operator = earlier.iter().rfind(|token| !matches!(token, Plus | Minus));
    tokens.get(index + 1) == Some(&Number) && !matches!(operator, Some(Divide | Remainder))
}

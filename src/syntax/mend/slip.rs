//! Where an item fails to parse, and a guess at what was meant.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Token, lex};

pub type Lexeme = (Token, Span);

/// The most tokens that a slip is looked for in.
pub const REACH: usize = 200;

pub struct Failure<'a> {
    pub text: &'a str,
    /// From the start of the item to the end of the text.
    pub tokens: &'a VecDeque<Lexeme>,
    /// The index of the token that the parser cannot take. It may be the end.
    pub at: usize,
    pub mentions: &'a FxHashMap<&'a str, u32>,
    pub clocks: &'a FxHashSet<&'a str>,
}

pub struct Slip {
    pub replaces: Range<usize>,
    pub tokens: Vec<Lexeme>,
    pub error: Diagnostic,
    /// How many tokens further the parser must get for the guess to be believed, if the item still fails.
    pub least_progress: usize,
}

impl Slip {
    pub fn needing(self, least_progress: usize) -> Slip {
        Slip { least_progress, ..self }
    }

    /// A guess that is believed only if it mends the whole item.
    pub fn tentative(self) -> Slip {
        self.needing(usize::MAX)
    }
}

impl<'a> Failure<'a> {
    pub fn token(&self, index: usize) -> Option<Token> {
        self.tokens.get(index).map(|lexeme| lexeme.0)
    }

    pub fn is(&self, index: usize, token: Token) -> bool {
        self.token(index) == Some(token)
    }

    /// The index `count` tokens before the failure. Before the item's start it is one that holds no token.
    pub fn back(&self, count: usize) -> usize {
        self.at.checked_sub(count).unwrap_or(self.tokens.len() + 1)
    }

    /// Empty past the end.
    pub fn written(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |lexeme| &self.text[lexeme.1.range()])
    }

    /// An empty range stands just after the token before it.
    pub fn span(&self, range: Range<usize>) -> Span {
        let end = range.end.checked_sub(1).map_or(self.tokens[0].1.start, |last| self.tokens[last].1.end);
        Span { start: if range.is_empty() { end } else { self.tokens[range.start].1.start.min(end) }, end }
    }

    pub fn slice(&self, range: Range<usize>) -> &'a str {
        &self.text[self.span(range).range()]
    }

    /// Whether an arrow stands before the failure.
    pub fn is_edge(&self) -> bool {
        (0..self.at.min(REACH)).any(|index| self.is(index, Token::Arrow))
    }

    /// Whether a token follows the one before it with no space between.
    pub fn touches(&self, index: usize) -> bool {
        (1..self.tokens.len()).contains(&index) && self.tokens[index - 1].1.end == self.tokens[index].1.start
    }

    pub fn starts_line(&self, index: usize) -> bool {
        let gap = || {
            &self.text[self.tokens[index - 1].1.end as usize
                ..self.tokens[index].1.start.max(self.tokens[index - 1].1.end) as usize]
        };
        (1..self.tokens.len()).contains(&index) && gap().contains(['\n', '\r'])
    }

    /// The index after the bracket that closes the one at `open`.
    pub fn after_brackets(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |&index: &usize| {
            depth += self.token(index).map_or(0, nesting);
            depth == 0
        };
        (open..self.tokens.len().min(open + REACH)).find(closes).map(|close| close + 1)
    }

    /// The index after the name at `start` and its indices.
    pub fn after_place(&self, start: usize) -> Option<usize> {
        let mut end = self.is(start, Token::Name).then_some(start + 1)?;
        while self.is(end, Token::OpenBracket) && end < start + REACH {
            end = self.after_brackets(end)?;
        }
        Some(end)
    }

    /// Replaces tokens with keywords and symbols. Names and numbers need their own spans: see [`Failure::keeping`].
    pub fn replace(&self, range: Range<usize>, with: &str, code: Code, message: String) -> Slip {
        let (span, shown) = (self.span(range.clone()), with.trim());
        let tokens = symbols(with, span).collect();
        let action = match () {
            () if shown.is_empty() => format!("remove `{}`", self.slice(range.clone())),
            () if range.is_empty() => format!("add `{shown}`"),
            () => format!("write `{shown}`"),
        };
        // An empty span is hard to see, so the label goes on the token before it.
        let label = if range.is_empty() && range.start > 0 {
            (self.span(range.start - 1..range.start), format!("{action} after this"))
        } else {
            (span, if shown.is_empty() { "not needed".to_owned() } else { format!("{action} here") })
        };
        let error = Diagnostic::error(code, message)
            .with_label(label.0, label.1)
            .with_help(action.clone())
            .with_fix(action, span, with);
        Slip { replaces: range, tokens, error, least_progress: 1 }
    }

    /// Replaces tokens with some of themselves, between two runs of keywords and symbols.
    pub fn keeping(
        &self,
        range: Range<usize>,
        (before, kept, after): (&str, Range<usize>, &str),
        message: String,
    ) -> Slip {
        let (span, inner) = (self.span(range.clone()), self.span(kept.clone()));
        let tokens = symbols(before, Span { end: inner.start, ..span })
            .chain(self.tokens.range(kept.clone()).copied())
            .chain(symbols(after, Span { start: inner.end, ..span }));
        let with = format!("{before}{}{after}", self.slice(kept));
        Slip { tokens: tokens.collect(), ..self.replace(range, &with, Code::ForeignSpelling, message) }
    }
}

/// The tokens of a text of keywords and symbols, all at one span.
pub fn symbols(text: &str, span: Span) -> impl Iterator<Item = Lexeme> {
    lex(text).map(move |(token, word)| (Token::contextual(&text[word.range()]).unwrap_or(token), span))
}

/// 1 for an opening bracket of any kind, and -1 for a closing one.
pub fn nesting(token: Token) -> isize {
    match token {
        Token::OpenParenthesis | Token::OpenBracket | Token::OpenBrace => 1,
        Token::CloseParenthesis | Token::CloseBracket | Token::CloseBrace => -1,
        _ => 0,
    }
}

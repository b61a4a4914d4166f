//! Mends the tokens of a text that has syntax errors, so that one slip gets one error, with its fix, and no other.
//!
//! Each item is tried on the parser by itself. Where it fails, each slip that could explain the failure is undone in
//! turn, and the one that lets the parser get furthest is reported. An item that none explains is passed on as it is,
//! to the grammar's own recovery. A text without errors never comes here.

mod assignments;
mod foreign;
mod networks;
mod punctuation;
mod slip;
mod spellings;
mod words;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::unexpected::Stop;
use super::{Token, generated, lex};
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use slip::{Failure, Lexeme, Slip};

/// After this many errors the rest of the text is not read.
const MAX_ERRORS: usize = 10_000;
/// The most tokens that are parsed again for one item, once it has had a few slips.
const MAX_RETRIED: usize = 500_000;

#[derive(Default)]
pub struct Mended {
    /// Each item ends with `;` or opens a block, and the braces of blocks match.
    pub tokens: Vec<Lexeme>,
    pub errors: Vec<Diagnostic>,
    /// See [`Parsed`](super::Parsed).
    pub is_garbled: bool,
}

struct Mender<'a> {
    text: &'a str,
    budget: &'a Budget,
    /// The item at hand is at the front.
    rest: VecDeque<Lexeme>,
    mended: Mended,
    /// How often each name is written, and the names that seem to be clocks.
    mentions: FxHashMap<&'a str, u32>,
    clocks: FxHashSet<&'a str>,
    /// The error of each keyword that is used as a name, so that later uses join it.
    misused: FxHashMap<&'a str, usize>,
    /// How many items have been left to the grammar's recovery.
    abandoned: usize,
}

/// The parser has accepted the tokens before the offset `first_mistake`.
pub fn mend(text: &str, first_mistake: u32, budget: &Budget) -> Result<Mended, Interrupted> {
    if let Some(error) = foreign::recognise(text) {
        return Ok(Mended { tokens: Vec::new(), errors: vec![error], is_garbled: true });
    }
    let (rest, mended, mentions, clocks, misused) = Default::default();
    let mut mender = Mender { text, budget, rest, mended, mentions, clocks, misused, abandoned: 0 };
    mender.read()?;
    mender.items(first_mistake)?;
    Ok(mender.mended)
}

impl Mender<'_> {
    fn read(&mut self) -> Result<(), Interrupted> {
        let (mut declares_clocks, mut previous) = (false, Token::Semicolon);
        for (token, span) in lex(self.text) {
            self.budget.spend(1)?;
            let written = &self.text[span.range()];
            match token {
                Token::HashComment if self.mended.errors.len() < MAX_ERRORS / 2 => {
                    self.mended.errors.push(spellings::hash_comment(span))
                }
                Token::UnclosedComment => {
                    self.garble(unclosed("comment", Span { end: span.start + 2, ..span }, "*/"));
                    // The item that it cuts short has no error of its own.
                    while self
                        .rest
                        .pop_back_if(|last| !matches!(last.0, Token::Semicolon | Token::OpenBrace | Token::CloseBrace))
                        .is_some()
                    {}
                }
                Token::Name => {
                    *self.mentions.entry(written).or_default() += 1;
                    self.clocks.extend(
                        (declares_clocks && matches!(previous, Token::Clock | Token::Comma)).then_some(written),
                    );
                }
                Token::Clock | Token::Semicolon => declares_clocks = token == Token::Clock,
                _ => {}
            }
            if !token.is_comment() {
                self.rest.push_back((token, span));
                previous = token;
            }
        }
        Ok(())
    }

    /// Reports an error that leaves in doubt what the rest of the text means, unless one has already.
    fn garble(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.mended.is_garbled, true) {
            self.mended.errors.push(error);
        }
    }

    fn items(&mut self, first_mistake: u32) -> Result<(), Interrupted> {
        let mut open: Vec<(Span, &str)> = Vec::new();
        while let Some(&(token, span)) = self.rest.front() {
            if self.mended.errors.len() + self.abandoned >= MAX_ERRORS {
                self.mended.is_garbled = true;
                let error =
                    Diagnostic::error(Code::TextTooLarge, format!("after {MAX_ERRORS} errors, the rest is not read"));
                self.mended
                    .errors
                    .push(error.with_label(span, "from here on").with_help("check that this file is a model"));
                break;
            }
            match token {
                Token::CloseBrace if open.pop().is_some() => self.pass(1),
                Token::CloseBrace | Token::Semicolon => {
                    self.rest.pop_front();
                    let error = punctuation::stray(&self.text[span.range()], span);
                    if token == Token::Semicolon { self.mended.errors.push(error) } else { self.garble(error) }
                }
                _ if self.pass_if_before(first_mistake) => {}
                _ => {
                    let first = self.mended.tokens.len();
                    let is_whole = self.item()?;
                    let last = self.mended.tokens.last().filter(|last| last.0 == Token::OpenBrace).map(|last| last.1);
                    // A block without its `{` leaves a `}` over, and its names unknown.
                    self.mended.is_garbled |=
                        matches!(token, Token::For | Token::Automaton) && !is_whole && last.is_none();
                    let is_automaton = self.mended.tokens.get(first).is_some_and(|head| head.0 == Token::Automaton);
                    open.extend(last.map(|brace| (brace, if is_automaton { "automaton" } else { "loop" })));
                }
            }
        }
        let end = Span::new(self.text.len(), self.text.len());
        self.mended.tokens.extend(open.iter().map(|_| (Token::CloseBrace, end)));
        open.last().inspect(|&&(brace, what)| self.garble(unclosed(what, brace, "}")));
        Ok(())
    }

    fn pass(&mut self, count: usize) {
        self.mended.tokens.extend(self.rest.drain(..count));
    }

    /// Moves one item to the output untried, if its `;` stands before the offset.
    fn pass_if_before(&mut self, offset: u32) -> bool {
        let last = one_item(self.rest.iter().copied()).enumerate().last();
        let last = last.filter(|&(_, (token, span))| token == Token::Semicolon && span.end <= offset);
        last.map(|(index, _)| self.pass(index + 1)).is_some()
    }

    /// Moves one item to the output, and tells whether it now parses.
    fn item(&mut self) -> Result<bool, Interrupted> {
        let (mut slips, mut retried) = (0, 0);
        let at = loop {
            let at = match self.trial(self.rest.iter().copied())? {
                Ok(length) => {
                    self.pass(length);
                    return Ok(true);
                }
                Err(at) => at,
            };
            (slips, retried) = (slips + 1, retried + at);
            let Some(slip) = (slips < 4 || retried < MAX_RETRIED).then(|| self.likeliest(at)).transpose()?.flatten()
            else {
                break at;
            };
            let kept: Vec<_> =
                self.rest.drain(..slip.replaces.end).take(slip.replaces.start).chain(slip.tokens).collect();
            kept.into_iter().rev().for_each(|lexeme| self.rest.push_front(lexeme));
            self.report(slip.error);
        };
        let mut item: Vec<_> = one_item(self.rest.iter().copied()).collect();
        self.rest.drain(..item.len());
        let (last, mut ends) =
            item.last().map_or((0, false), |last| (last.1.end, matches!(last.0, Token::Semicolon | Token::OpenBrace)));
        // The recovery takes braces after the error for a block, and would read the members of an enum as items.
        let brace = item.iter().position(|lexeme| lexeme.0 == Token::OpenBrace);
        if let Some(brace) = brace.filter(|&brace| item[0].0 == Token::Enum && brace >= at) {
            item.splice(brace + 1.., [(Token::CloseBrace, Span { start: last, end: last })]);
            ends = true;
        }
        self.mended
            .tokens
            .extend(item.into_iter().chain((!ends).then_some((Token::Semicolon, Span { start: last, end: last }))));
        self.abandoned += 1;
        Ok(false)
    }

    fn report(&mut self, mut error: Diagnostic) {
        if error.code == Code::KeywordAsName {
            let errors = &mut self.mended.errors;
            let first = *self.misused.entry(&self.text[error.labels[0].span.range()]).or_insert(errors.len());
            if let Some(first) = errors.get_mut(first) {
                return first.fixes[0].edits.append(&mut error.fixes[0].edits);
            }
        }
        self.mended.errors.push(error);
    }

    /// Parses the first item of `tokens`. Gives its length, or else the index of the token at which it fails.
    fn trial(&self, tokens: impl Iterator<Item = Lexeme>) -> Result<Result<usize, usize>, Interrupted> {
        let (mut item, mut length, mut last) = (one_item(tokens), 0, Token::Unknown);
        // A `}` closes the head of a loop, and makes anything else fail that has not ended.
        let mut is_closed = false;
        let mut tokens = std::iter::from_fn(|| {
            let next = item.next().inspect(|lexeme| (length, last) = (length + 1, lexeme.0));
            next.or_else(|| {
                (!matches!(last, Token::Semicolon | Token::CloseBrace) && !std::mem::replace(&mut is_closed, true))
                    .then_some((Token::CloseBrace, Span::default()))
            })
        });
        let result = generated::run(&mut Builder::new(self.text, false, self.budget), &mut tokens);
        self.budget.spend(length as u64)?;
        match result {
            Ok(()) => Ok(Ok(length)),
            Err(Stop::Mistake(_)) => Ok(Err(length + usize::from(is_closed) - 1)),
            Err(Stop::Interrupted(reason)) => Err(reason),
        }
    }

    fn likeliest(&self, at: usize) -> Result<Option<Slip>, Interrupted> {
        let failure =
            Failure { text: self.text, tokens: &self.rest, at, mentions: &self.mentions, clocks: &self.clocks };
        let mut best = None;
        for slip in [spellings::slips, networks::slips, assignments::slips, words::slips, punctuation::slips]
            .iter()
            .flat_map(|slips| slips(&failure))
        {
            let (before, after) = (self.rest.range(..slip.replaces.start), self.rest.range(slip.replaces.end..));
            let Err(next) = self.trial(before.chain(&slip.tokens).chain(after).copied())? else {
                return Ok(Some(slip));
            };
            let progress = (next + slip.replaces.len()).saturating_sub(at + slip.tokens.len());
            if progress >= slip.least_progress && best.as_ref().is_none_or(|(most, _)| progress > *most) {
                best = Some((progress, slip));
            }
        }
        Ok(best.map(|(_, slip)| slip))
    }
}

/// The tokens up to a `;`, a block's `{` or an enum's `}`, or up to but without a block's `}`. The braces of `= {1, 2}`
/// are unknown.
fn one_item(tokens: impl Iterator<Item = Lexeme>) -> impl Iterator<Item = Lexeme> {
    let mut tokens = tokens.peekable();
    let is_enum = tokens.peek().is_some_and(|first| first.0 == Token::Enum);
    let (mut previous, mut depth, mut in_members, mut has_ended) = (Token::Unknown, 0_usize, false, false);
    std::iter::from_fn(move || {
        let (mut token, span) = tokens.next_if(|_| !has_ended)?;
        match token {
            Token::OpenBrace if depth > 0 || in_members || previous == Token::Assign => {
                (token, depth) = (Token::Unknown, depth + 1)
            }
            Token::CloseBrace if depth > 0 => (token, depth) = (Token::Unknown, depth - 1),
            Token::OpenBrace if is_enum => in_members = true,
            Token::Semicolon | Token::OpenBrace | Token::CloseBrace => has_ended = true,
            _ => {}
        }
        previous = token;
        (token != Token::CloseBrace || in_members).then_some((token, span))
    })
}

fn unclosed(what: &str, opening: Span, closing: &str) -> Diagnostic {
    Diagnostic::error(Code::UnclosedDelimiter, format!("this {what} is never closed"))
        .with_label(opening, "opened here")
        .with_help(format!("end it with `{closing}`"))
}

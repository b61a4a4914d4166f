//! Queries: which kind each is, and the formulas of those that we answer.

use std::ops::Range;

use super::lexer::{Dialect, Lexeme, closing, words};
use super::parser::Parser;
use super::text::Text;
use super::token::{Start, Token};
use super::tree::{Expression, Fragment, Operator};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `control:`
    Control,
    /// `control_t*`
    Fastest,
    /// `E<>`
    Possibly,
    /// `A[]`
    Always,
    /// `A<>`
    Eventually,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub kind: Kind,
    /// The `p` of `A<> p`, `A[ s U p ]`, `E<> p` or `A[] p`.
    pub condition: Expression,
    /// The `s`.
    pub meanwhile: Option<Expression>,
    /// The `u` of `control_t*(u, g)`.
    pub time_limit: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Query {
    /// On one line, without comments.
    pub text: String,
    pub span: Span,
    pub formula: Result<Formula, Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// The queries of a `.q` file: one for each line that holds more than comments. A `\` continues a line.
pub fn lines(file: &str, origin: usize) -> Vec<Query> {
    let (mut queries, mut start, mut at) = (Vec::new(), 0, 0);
    while start < file.len() {
        let rest = &file[at..];
        at += if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map_or(rest.len(), |length| length + 4)
        } else if rest.starts_with("//") {
            rest.find(['\r', '\n']).unwrap_or(rest.len())
        } else if let Some(after) = rest.strip_prefix('\\') {
            let after = after.trim_start_matches([' ', '\t']);
            rest.len() - after.strip_prefix("\r\n").or(after.strip_prefix(['\r', '\n'])).unwrap_or(after).len()
        } else if rest.is_empty() || rest.starts_with(['\r', '\n']) {
            queries.extend(parse(&Text::verbatim(&file[start..at], origin + start)));
            start = at + 1;
            1
        } else {
            rest.ceil_char_boundary(1)
        };
    }
    queries
}

/// `None` for a text of nothing but comments.
pub fn parse(text: &Text) -> Option<Query> {
    let (words, flaw) = words(text);
    let range = match (words.first().zip(words.last()), &flaw) {
        (Some((first, last)), None) => first.1.start..last.1.end,
        (None, None) => return None,
        (ends, Some(_)) => ends.map_or(0, |(first, _)| first.1.start)..text.content.trim_end().len(),
    };
    let mut shown = String::new();
    for (index, (_, word)) in words.iter().enumerate() {
        shown.extend((index > 0 && words[index - 1].1.end < word.start).then_some(' '));
        shown.push_str(&text.content[word.clone()]);
    }
    if flaw.is_some() {
        shown = text.content[range.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
    }
    let mut reader =
        Reader { text, span: text.span(range.clone()), end: range.end, parser: Parser::new(Dialect::Query) };
    let formula = match (reader.formula(&words), flaw) {
        (Err(error), _) if error.code == Code::UnansweredQuery => Err(error),
        (_, Some(flaw)) => Err(flaw),
        (formula, None) => formula,
    };
    Some(Query { text: shown, span: reader.span, formula, warnings: reader.parser.warnings })
}

pub fn not_ours(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::UnansweredQuery, format!("wtgc does not answer {what}"))
        .with_label(span, "asked here")
        .with_help("it answers `control: A<> p`, `control: A[ s U p ]`, `control_t*`, `E<> p`, `A[] p` and `A<> p`")
}

struct Reader<'a> {
    text: &'a Text<'a>,
    span: Span,
    end: usize,
    parser: Parser,
}

impl Reader<'_> {
    /// The words after `start`, which is written with a space between tokens.
    fn after<'w>(&self, words: &'w [Lexeme], start: &str) -> Option<&'w [Lexeme]> {
        let spelling = |range: &Range<usize>| &self.text.content[range.clone()];
        start.split(' ').try_fold(words, |rest, expected| {
            rest.split_first().filter(|(first, _)| spelling(&first.1) == expected).map(|(_, rest)| rest)
        })
    }

    fn malformed(&self, message: &str) -> Diagnostic {
        Diagnostic::error(Code::UnexpectedToken, message).with_label(self.span, "in this query")
    }

    fn expression(&mut self, words: &[Lexeme]) -> Result<Expression, Diagnostic> {
        match self.parser.parse_words(Start::Expressions, self.text, words, self.end)? {
            Fragment::Expressions(mut parts) if parts.len() == 1 => Ok(parts.remove(0)),
            _ => Err(self.malformed("expected one formula")),
        }
    }

    /// What kind of query this is, if its words alone show that it is not ours.
    fn foreign_kind(&self, words: &[Lexeme]) -> Option<&'static str> {
        let starts = |starts: &[&str]| starts.iter().any(|start| self.after(words, start).is_some());
        let has = |part: &str| (0..words.len()).any(|at| self.after(&words[at..], part).is_some());
        let has_word = |word: &str, is_infix: bool| {
            words
                .windows(2)
                .any(|it| it[1].0.is_name(word) && it[0].0 != Token::Mark('.') && (!is_infix || it[0].0.ends_operand()))
        };
        Some(match () {
            _ if starts(&["Pr", "Pmax", "simulate"]) || (starts(&["E ["]) && !starts(&["E [ ]"])) => {
                "statistical queries"
            }
            _ if starts(&["minE", "maxE", "minPr", "maxPr"]) => "learning queries",
            _ if starts(&["saveStrategy", "loadStrategy"]) => "queries that save or load a strategy",
            _ if starts(&["sup :", "sup {", "inf :", "inf {", "bounds :", "bounds {"]) => {
                "`sup`, `inf` and `bounds` queries"
            }
            _ if starts(&["{"]) => "queries with partial observation",
            _ if starts(&["sat :"]) => "scenario queries",
            _ if starts(&["E < > control :"]) => "cooperative games (`E<> control:`)",
            _ if has_word("under", true) => "queries under a strategy",
            _ if has_word("deadlock", false) => "queries about `deadlock`",
            _ if starts(&["E [ ]"])
                || words.windows(2).any(|it| {
                    (&it[0].0, &it[1].0) == (&Token::Step(Operator::Subtract), &Token::Operator(Operator::Greater))
                        && it[0].1.end == it[1].1.start
                }) =>
            {
                "liveness queries (`E[]` and `-->`)"
            }
            _ if has(": A [ ]") || (has("A [") && has_word("W", true)) => "safety games (`control: A[]` and `W`)",
            _ => return None,
        })
    }

    fn formula(&mut self, mut words: &[Lexeme]) -> Result<Formula, Diagnostic> {
        if let Some([(Token::Name(_), _), (Token::Mark('='), _), rest @ ..]) = self.after(words, "strategy") {
            words = rest;
        }
        if let Some(what) = self.foreign_kind(words) {
            return Err(not_ours(what, self.span));
        }
        let mut time_limit = None;
        let (kind, path) = if let Some(path) = self.after(words, "control :") {
            (Kind::Control, path)
        } else if let Some(mut rest) = self.after(words, "control_t *") {
            if let (Some(_), Some(end)) = (self.after(rest, "("), rest.first().and_then(|_| closing(rest, 0))) {
                let comma = outermost(&rest[1..end], |at| rest[1 + at].0 == Token::Mark(','));
                time_limit = Some(self.expression(&rest[1..comma.map_or(end, |at| 1 + at)])?);
                rest = &rest[end + 1..];
            }
            (Kind::Fastest, self.after(rest, ":").ok_or_else(|| self.malformed("write `control_t*(u, g): A<> p`"))?)
        } else if let Some(rest) = self.after(words, "E < >") {
            return Ok(Formula {
                kind: Kind::Possibly,
                condition: self.expression(rest)?,
                meanwhile: None,
                time_limit,
            });
        } else if let Some(rest) = self.after(words, "A [ ]") {
            return Ok(Formula { kind: Kind::Always, condition: self.expression(rest)?, meanwhile: None, time_limit });
        } else {
            (Kind::Eventually, words)
        };
        if let Some(rest) = self.after(path, "A < >") {
            return Ok(Formula { kind, condition: self.expression(rest)?, meanwhile: None, time_limit });
        }
        if let Some([inner @ .., (Token::Mark(']'), _)]) = self.after(path, "A [")
            && let Some(at) =
                outermost(inner, |at| at > 0 && inner[at].0.is_name("U") && inner[at - 1].0.ends_operand())
        {
            let meanwhile = Some(self.expression(&inner[..at])?);
            return Ok(Formula { kind, condition: self.expression(&inner[at + 1..])?, meanwhile, time_limit });
        }
        Err(self.malformed(match kind {
            Kind::Eventually => "a query starts with `control:`, `control_t*`, `E<>`, `A[]` or `A<>`",
            _ => "the aim of a game is `A<> p` or `A[ s U p ]`",
        }))
    }
}

/// The first index outside all brackets that passes the test.
fn outermost(words: &[Lexeme], test: impl Fn(usize) -> bool) -> Option<usize> {
    let mut depth = 0;
    (0..words.len()).find(|&at| {
        depth += words[at].0.nesting();
        depth == 0 && test(at)
    })
}

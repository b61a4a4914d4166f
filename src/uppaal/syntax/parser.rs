//! Runs the generated parser on one piece of text, and words its errors.

use std::ops::Range;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::builder::Failure;
use super::lexer::{Dialect, Lexeme, classify, words};
use super::text::Text;
use super::token::{Start, Token};
use super::tree::Fragment;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/uppaal.rs"
);

/// What parsing leaves behind beside the tree.
#[derive(Debug)]
pub struct Parser {
    pub dialect: Dialect,
    pub warnings: Vec<Diagnostic>,
    /// The contents of the `query` blocks of the last text.
    pub queries: Vec<Range<usize>>,
}

impl Parser {
    pub fn new(dialect: Dialect) -> Parser {
        Parser { dialect, warnings: Vec::new(), queries: Vec::new() }
    }

    pub fn parse(&mut self, start: Start, text: &Text) -> Result<Fragment, Diagnostic> {
        let (words, flaw) = words(text);
        let end = text.content.trim_end().len();
        match (self.parse_words(start, text, &words, end), flaw) {
            (Err(error), Some(flaw))
                if error.labels[0].span.end < flaw.labels[0].span.start
                    && error.code == Code::UnexpectedToken
                    && !error.labels[0].span.range().is_empty() =>
            {
                Err(error)
            }
            (_, Some(flaw)) => Err(flaw),
            (result, None) => result,
        }
    }

    /// `end` is where the words stop, should there be none.
    pub fn parse_words(
        &mut self,
        start: Start,
        text: &Text,
        words: &[Lexeme],
        end: usize,
    ) -> Result<Fragment, Diagnostic> {
        self.queries.clear();
        let lexemes = classify(text, words, self.dialect, &mut self.queries)?;
        let origin = text.span(end..end).start;
        let tokens = lexemes.iter().map(|(token, range)| {
            let span = text.span(range.clone());
            (span.start, token.clone(), span.end)
        });
        let first = lexemes.first().map_or(origin, |(_, range)| text.span(range.clone()).start);
        let tokens = std::iter::once((first, Token::Start(start), first)).chain(tokens);
        let fragment = grammar::FragmentParser::new().parse(self.dialect, &mut self.warnings, tokens);
        fragment.map_err(|failure| explain(failure, text, &lexemes))
    }
}

fn explain(failure: Failure, text: &Text, lexemes: &[Lexeme]) -> Diagnostic {
    let (start, expected) = match failure {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token, expected } => (Some(token.0), expected),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::ExtraToken { token } => (Some(token.0), Vec::new()),
        ParseError::InvalidToken { location } => (Some(location), Vec::new()),
    };
    let span_of = |(_, range): &Lexeme| text.span(range.clone());
    let index = start.map_or(lexemes.len(), |start| lexemes.partition_point(|it| span_of(it).start < start));
    let (before, found) = (&lexemes[..index], lexemes.get(index));
    let after_last = before.last().map_or(text.span(0..0).end, |last| span_of(last).end);
    let gap = Span { start: after_last, end: after_last };
    let expects = |what: &str| expected.iter().any(|it| it.trim_matches('"') == what);

    if let (None, Some(open)) = (found, unclosed(before)) {
        let message = format!("this `{}` is never closed", &text.content[open.1.clone()]);
        return Diagnostic::error(Code::UnclosedDelimiter, message)
            .with_label(span_of(open), "opened here")
            .with_label(gap, "the text ends here");
    }
    let starts_line =
        |found: &Lexeme| before.last().is_some_and(|last| text.content[last.1.end..found.1.start].contains('\n'));
    if expects(";") && found.is_none_or(|found| starts_line(found) || found.0 == Token::Mark('}')) {
        return Diagnostic::error(Code::MissingSemicolon, "a `;` is missing")
            .with_label(gap, "add it here")
            .with_fix("add `;`", gap, ";");
    }
    let mut wanted: Vec<String> = Vec::new();
    if expects("integer") {
        wanted.push("an expression".to_owned());
    } else if expects("int") {
        wanted.push(if expects("typedef") { "a declaration" } else { "a type" }.to_owned());
    } else if expects("name") {
        wanted.push("a name".to_owned());
    }
    wanted.extend(expects("operator").then(|| "an operator".to_owned()));
    let marks = [";", ",", ")", "]", "}", ":", "state", "init", "trans", "while", "arrow"];
    let openers = ["(", "[", "{", "=", "!", "?"].into_iter().filter(|_| expected.len() <= 6);
    let shown = marks.into_iter().filter(|&mark| mark != "while" || expected.len() == 1).chain(openers);
    wanted.extend(shown.filter(|mark| expects(mark)).map(|mark| format!("`{}`", mark.replace("arrow", "->"))));
    let label = match wanted.split_last() {
        None => "not expected here".to_owned(),
        Some((only, [])) => format!("expected {only}"),
        Some((last, others)) => format!("expected {} or {last}", others.join(", ")),
    };
    let Some(found) = found else {
        return Diagnostic::error(Code::UnexpectedToken, "the text ends too soon").with_label(gap, label);
    };
    let written: String = text.content[found.1.clone()].chars().take(40).collect();
    let error =
        Diagnostic::error(Code::UnexpectedToken, format!("unexpected `{written}`")).with_label(span_of(found), label);
    match found.0 {
        Token::Keyword(_) | Token::Word(_) if expects("name") => error.with_note(format!("`{written}` is a keyword")),
        Token::Mark(';') if expects(",") => {
            error.with_help("the parts of a label are separated by `,`, and nothing ends it")
        }
        _ => error,
    }
}

/// The innermost bracket that is still open.
fn unclosed(lexemes: &[Lexeme]) -> Option<&Lexeme> {
    let mut depth = 0;
    lexemes.iter().rev().find(|(token, _)| {
        depth += token.nesting();
        depth > 0
    })
}

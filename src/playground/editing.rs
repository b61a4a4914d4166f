//! What the editor needs: a file's text, its colours, its layout, and its problems.

use serde_json::{Value as Json, json};

use super::input::Input;
use super::run::Run;
use super::{Host, Reply, problems};
use crate::analysis::Class;
use crate::budget::Budget;
use crate::compile::SymbolKind;
use crate::diagnostic::{Diagnostic, Severity, guessed_encoding};
use crate::pipeline::{Effort, Options, Pipeline, Stop};
use crate::report::explanation;
use crate::source::{Source, Span};
use crate::syntax::{self, Token};
use crate::uppaal::{self, Colour};

/// For what names stand for. More colours them in larger models, and holds up the keywords' colours meanwhile.
const NAMES_WORK: u64 = 1_000_000;
/// A few seconds, which each pause in typing may cost.
const CHECK_WORK: u64 = 20_000_000;

pub fn decode(name: &str, bytes: Vec<u8>) -> Reply {
    let source = Source::decode(bytes).map_err(|error| {
        problems::alone(Diagnostic { message: format!("cannot read `{name}`: {error}"), ..error.into() })
    })?;
    Ok(json!({ "text": source.text(), "note": guessed_encoding(source.encoding()).map(|note| note.message) }))
}

/// Each mark is a start, an end and a class, in the order of the text. XML is left to the editor.
pub fn highlight(text: &str) -> Json {
    let (language, mut marks) = match uppaal::is_uppaal(text) {
        true if uppaal::is_xml(text) => ("xml", Vec::new()),
        true => ("xta", uppaal::colours(text).into_iter().map(|(span, colour)| (span, uppaal_class(colour))).collect()),
        false => ("wtg", marks(text)),
    };
    marks.sort_by_key(|(span, _)| span.start);
    // JavaScript counts in UTF-16.
    let (mut bytes, mut units) = (0, 0);
    let mut offset = |to: u32| {
        let to = text.floor_char_boundary(to as usize).max(bytes);
        units += text[std::mem::replace(&mut bytes, to)..to].encode_utf16().count();
        units
    };
    let marks: Vec<_> = marks.into_iter().map(|(span, class)| (offset(span.start), offset(span.end), class)).collect();
    json!({ "language": language, "marks": marks })
}

fn uppaal_class(colour: Colour) -> &'static str {
    match colour {
        Colour::Keyword => "keyword",
        Colour::Literal => "literal",
        Colour::Comment => "comment",
    }
}

fn marks(text: &str) -> Vec<(Span, &'static str)> {
    let pipeline = Pipeline::new(Budget::unlimited().with_work(NAMES_WORK));
    let symbols = pipeline.check_names(text, &Options::default()).map(|(symbols, _)| symbols).unwrap_or_default();
    let class = |token: Token, span: Span| match token {
        Token::Name => match symbols.definitions[symbols.at(span.start)?.definition].kind {
            SymbolKind::MinLocation => Some("min"),
            SymbolKind::MaxLocation => Some("max"),
            SymbolKind::Target => Some("target"),
            SymbolKind::Clock => Some("clock"),
            SymbolKind::Constant | SymbolKind::EnumMember => Some("literal"),
            SymbolKind::Automaton | SymbolKind::Enum | SymbolKind::Label | SymbolKind::Channel => Some("title"),
            _ => None,
        },
        Token::Number | Token::True | Token::False | Token::Inf => Some("literal"),
        _ if token.is_comment() => Some("comment"),
        _ => (token.is_keyword() || syntax::CONTEXTUAL.iter().any(|&(_, it)| it == token)).then_some("keyword"),
    };
    syntax::lex(text).filter_map(|(token, span)| Some((span, class(token, span)?))).collect()
}

pub fn format(model: &Input) -> Reply {
    if uppaal::is_uppaal(&model.text) {
        return Err(problems::usage("only `.wtg` models can be formatted"));
    }
    let parsed = syntax::parse(&model.text);
    if !parsed.errors.is_empty() {
        return Err(problems::usage("the model cannot be formatted until its syntax is mended"));
    }
    Ok(syntax::format(&model.text, &parsed).into())
}

pub fn explain(code: &str) -> Reply {
    explanation::find(code).map(|entry| entry.text().into()).ok_or_else(|| problems::usage("there is no such code"))
}

/// As `wtgc check`, within a count of work. The warnings go ahead of the class, which may take much longer.
pub fn check(model: &Input, host: Host) -> Reply {
    let (run, queries) = (model.brief_run(CHECK_WORK)?, model.queries());
    let report = |run: &Run, is_complete: bool| {
        let (problems, outcome) = (problems::list(run, |_| true), run.pipeline.outcome());
        json!({
            "problems": problems,
            "class": outcome.class.map(Class::as_str),
            "queries": queries,
            "asked": outcome.asked.as_ref().map(|asked| &asked.text),
            "complete": is_complete,
        })
    };
    let bounded = match run.pipeline.prepare(run.text(), &run.options) {
        Ok(bounded) => bounded,
        Err(stop) => return Ok(report(&run, stop == Stop::Errors)),
    };
    host.tell("progress", report(&run, false));
    run.pipeline.classify(&bounded, Effort::Full, None);
    // That a game is too large to classify is no fault of the model.
    run.pipeline.outcome().findings.retain(|finding| finding.diagnostic.severity != Severity::Error);
    Ok(report(&run, true))
}

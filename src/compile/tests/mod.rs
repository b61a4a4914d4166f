//! Tests of the whole front end, from text to game.

mod arguments;
mod errors;
mod faults;
mod limits;
mod meaning;
mod mutation;
mod network_errors;
mod networks;
mod reachability;
mod slips;
mod switches;
mod symbols;

use super::testing::compilation;
use crate::diagnostic::{Code, Diagnostic, Severity};

/// What most tests add a line to.
const BASE: &str = "clock x <= 4, y <= 4; min a; target t; initial a;\n";

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    compilation(text, &[], None).findings.into_iter().map(|finding| finding.diagnostic).collect()
}

fn errors(text: &str) -> Vec<Diagnostic> {
    diagnostics(text).into_iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
}

#[track_caller]
fn only_error(text: &str) -> Diagnostic {
    let mut errors = errors(text);
    assert_eq!(errors.len(), 1, "{text:.300}\n{errors:#?}");
    assert!(errors[0].help.is_some(), "{errors:#?}");
    errors.remove(0)
}

/// The text with the first fix of a diagnostic.
#[track_caller]
fn fixed(text: &str, diagnostic: &Diagnostic) -> String {
    let mut edits = diagnostic.fixes.first().unwrap_or_else(|| panic!("{text}\n{diagnostic:#?}")).edits.clone();
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
    let mut text = text.to_owned();
    edits.iter().for_each(|edit| text.replace_range(edit.span.range(), &edit.replacement));
    text
}

/// The text with the first fix of its only error.
#[track_caller]
fn mended(text: &str) -> String {
    fixed(text, &only_error(text))
}

/// Each line, after [`BASE`], must have one error: with this code, and with its first label on this text.
#[track_caller]
fn assert_errors(cases: &[(&str, Code, &str)]) {
    assert_errors_in(|line| format!("{BASE}{line}"), cases);
}

#[track_caller]
fn assert_errors_in(model: impl Fn(&str) -> String, cases: &[(&str, Code, &str)]) {
    for &(line, code, labelled) in cases {
        let text = model(line);
        let error = only_error(&text);
        assert_eq!((error.code, &text[error.labels[0].span.range()]), (code, labelled), "{line}\n{error:#?}");
    }
}

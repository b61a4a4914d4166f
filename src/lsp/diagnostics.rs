//! Diagnostics, in the protocol's terms.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::capabilities::Client;
use super::document::Document;
use crate::diagnostic::{Code, Diagnostic, Label, Severity};
use crate::report::plain;
use crate::source::Span;

pub fn all(document: &Document, client: &Client) -> Vec<lsp_types::Diagnostic> {
    let mut all = Vec::new();
    for diagnostic in document.diagnostics() {
        all.push(translated(diagnostic, document, client));
        if is_about_cycles(diagnostic.code) {
            all.extend(diagnostic.labels.iter().skip(1).map(|label| underline(label, diagnostic, document, client)));
        }
    }
    all
}

fn is_about_cycles(code: Code) -> bool {
    matches!(code, Code::NearZeroCycle | Code::MixedSigns | Code::ZeroCycle | Code::NearZeroTurn)
}

/// Editors underline only a diagnostic's own range, so each further edge of a cycle needs one, which is fainter.
fn underline(label: &Label, whole: &Diagnostic, document: &Document, client: &Client) -> lsp_types::Diagnostic {
    let is_warning = whole.severity == Severity::Warning;
    lsp_types::Diagnostic {
        range: document.text.range(label.span),
        severity: Some(if is_warning { DiagnosticSeverity::INFORMATION } else { DiagnosticSeverity::HINT }),
        source: Some("wtgc".into()),
        message: plain(&format!("part of the witness for {}: {}", whole.code.as_str(), label.message)),
        related_information: client
            .shows_related_locations
            .then(|| vec![related(primary_span(whole), &whole.message, document)]),
        ..Default::default()
    }
}

fn primary_span(diagnostic: &Diagnostic) -> Span {
    diagnostic.labels.first().map(|label| label.span).unwrap_or_default()
}

fn related(span: Span, message: &str, document: &Document) -> DiagnosticRelatedInformation {
    DiagnosticRelatedInformation { location: document.location(span), message: plain(message) }
}

/// All but the places.
pub fn unplaced(diagnostic: &Diagnostic, labels: impl IntoIterator<Item = String>) -> lsp_types::Diagnostic {
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let parts = [diagnostic.message.clone()].into_iter().chain(labels).chain(notes).chain(help);
    let indented = |part: String| part.lines().map(plain).collect::<Vec<_>>().join("\n    ");
    lsp_types::Diagnostic {
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.as_str().into())),
        source: Some("wtgc".into()),
        message: parts.filter(|part| !part.is_empty()).map(indented).collect::<Vec<_>>().join("\n"),
        ..Default::default()
    }
}

pub fn translated(diagnostic: &Diagnostic, document: &Document, client: &Client) -> lsp_types::Diagnostic {
    let (own, others) = diagnostic.labels.split_at(diagnostic.labels.len().min(1));
    let on_its_line =
        |label: &Label| format!("line {}: {}", document.text.range(label.span).start.line + 1, label.message);
    let unseen = others.iter().filter(|_| !client.shows_related_locations).map(on_its_line);
    let labels = if is_about_cycles(diagnostic.code) { &diagnostic.labels[..] } else { others };
    lsp_types::Diagnostic {
        range: document.text.range(primary_span(diagnostic)),
        related_information: client
            .shows_related_locations
            .then(|| labels.iter().map(|label| related(label.span, &label.message, document)).collect()),
        ..unplaced(diagnostic, own.iter().map(|label| label.message.clone()).chain(unseen))
    }
}

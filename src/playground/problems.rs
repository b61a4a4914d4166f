//! Findings for the page: the JSON of the command, with their plays in words and as edges of the drawing.

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use super::Failure;
use super::keys::edge_key;
use super::run::Run;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::{Finding, Game};
use crate::report::{Document, Selection, appendix, json, names};

/// The gravest of a run's findings that are `wanted`.
pub fn list(run: &Run, wanted: impl Fn(&Diagnostic) -> bool) -> Vec<Json> {
    let (outcome, mut selection) = (run.pipeline.outcome(), Selection::default());
    let mut findings: Vec<&Finding> = outcome.findings.iter().filter(|it| wanted(&it.diagnostic)).collect();
    findings.sort_by_key(|finding| finding.diagnostic.severity);
    findings.retain(|finding| selection.admits(&finding.diagnostic));
    let mut list: Vec<Json> = findings.into_iter().map(|it| problem(run, it, outcome.game.as_deref())).collect();
    if let Some(notes) = list.last_mut().and_then(|last| last["notes"].as_array_mut()) {
        notes.extend(selection.describe_omitted().lines().map(Json::from));
    }
    list
}

impl Run {
    /// Puts the errors that were recorded in place of a stage's reason for stopping.
    pub(super) fn or_fail<T, E>(&self, result: Result<T, E>) -> Result<T, Failure> {
        result.map_err(|_| errors(self))
    }
}

/// Why a run has stopped.
pub fn errors(run: &Run) -> Failure {
    let errors = list(run, |diagnostic| diagnostic.severity == Severity::Error);
    if errors.is_empty() {
        return alone(Diagnostic::error(Code::NoAnswer, "the bounds that could be proved do not answer the question"));
    }
    Failure(errors.into())
}

/// An error that points at no part of the model.
pub fn alone(error: Diagnostic) -> Failure {
    Failure(json!([json::finding(&Document::new("", ""), &error.into(), None)]))
}

pub fn usage(message: impl Into<String>) -> Failure {
    alone(Diagnostic::error(Code::WrongUsage, message))
}

fn problem(run: &Run, finding: &Finding, game: Option<&Game>) -> Json {
    let moved = appendix::relocated(finding, &run.appendices).map(|(home, mut finding)| {
        // The editor holds only the model, so what a label marks in a query is quoted.
        if let Some(home) = home {
            let diagnostic = &mut finding.diagnostic;
            let quotes = diagnostic.labels.drain(..).map(|label| {
                let marked = home.source.text().get(label.span.range()).filter(|marked| !marked.is_empty());
                let place = marked.map_or("its end".to_owned(), |marked| format!("`{marked}`"));
                format!("in the {}, at {place}: {}", home.name, label.message)
            });
            diagnostic.notes.splice(..0, quotes);
            diagnostic.fixes.clear();
        }
        finding
    });
    let (finding, document) = (moved.as_ref().unwrap_or(finding), &run.document);
    let mut object = json::finding(document, finding, None);
    let Some(game) = game else { return object };
    if let Some(trace) = finding.trace.as_ref().filter(|trace| !trace.moves.is_empty()) {
        object["play"] = names::play(game, trace, |offset| document.position(offset).line).into();
    }
    if let Some(witness) = &finding.witness {
        let edges = witness.plays.iter().flat_map(|play| &play.moves).flat_map(|step| &game.edge(step.edge).party);
        let keys: IndexSet<String> = edges.map(|&edge| edge_key(&game.network, edge)).collect();
        object["witness"] = keys.into_iter().collect();
    }
    object
}

//! The JSON forms of diagnostics and plays. Rationals are strings, so that they stay exact.

use serde_json::{Map, Value as Json, json};

use super::Document;
use super::human::severity_name;
use super::plain::visible;
use crate::diagnostic::Diagnostic;
use crate::game::{Configuration, Finding, Game, LocationId, Play, WitnessKind};
use crate::model::{Domain, LocalEdgeId, Network, Rules};
use crate::solve::Interval;
use crate::source::Span;

/// Raised only when a field changes its meaning or goes away.
pub const SCHEMA: u32 = 1;

/// One line. JSON lets some control characters stand raw in a string, so those are escaped here.
pub fn to_text(value: &Json) -> String {
    let text = value.to_string();
    let mut escaped = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        if visible(character) == character {
            escaped.push(character);
        } else {
            escaped += &format!("\\u{:04x}", character as u32);
        }
    }
    escaped + "\n"
}

pub fn interval(bounds: &Interval) -> Json {
    json!({ "exact": bounds.is_exact(), "lower": bounds.lower.to_string(), "upper": bounds.upper.to_string() })
}

pub fn finding(document: &Document, finding: &Finding, game: Option<&Game>) -> Json {
    let mut object = diagnostic(document, &finding.diagnostic);
    let Some(game) = game else { return object };
    if let Some(witness) = &finding.witness {
        let kind = match witness.kind {
            WitnessKind::Zero => "zero",
            WitnessKind::NearZero => "near-zero",
            WitnessKind::MixedSigns => "mixed-signs",
        };
        let plays: Vec<Json> = witness.plays.iter().map(|cycle| play(document, game, cycle)).collect();
        object["witness"] = json!({ "kind": kind, "plays": plays });
    }
    if let Some(trace) = &finding.trace {
        object["trace"] = play(document, game, trace);
    }
    object
}

fn diagnostic(document: &Document, diagnostic: &Diagnostic) -> Json {
    let spanned = |span: Span, key: &str, text: &str| {
        let (start, end) = (document.position(span.start), document.position(span.end));
        json!({ "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column, key: text })
    };
    let labels = diagnostic.labels.iter().map(|label| spanned(label.span, "message", &label.message));
    let fixes = diagnostic.fixes.iter().map(|fix| {
        let edits = fix.edits.iter().map(|edit| spanned(edit.span, "replacement", &edit.replacement));
        json!({ "title": fix.title, "edits": edits.collect::<Json>() })
    });
    json!({
        "severity": severity_name(diagnostic.severity),
        "code": diagnostic.code.as_str(),
        "message": diagnostic.message,
        "help": super::help(diagnostic),
        "labels": labels.collect::<Json>(),
        "notes": diagnostic.notes,
        "fixes": fixes.collect::<Json>(),
    })
}

/// `{ "n": 1, "done": [true, false] }`.
pub fn variables(game: &Game, location: LocationId) -> Json {
    let entries = game.variables_at(location).map(|(variable, elements)| {
        let element = |&element: &i64| match variable.domain {
            Domain::Bool => json!(element != 0),
            Domain::Range(..) => json!(element),
            Domain::Enumeration(_) => json!(variable.domain.show(element)),
        };
        let value = variable.nest(elements, &element, &Json::Array);
        (variable.name.clone(), value)
    });
    Json::Object(entries.collect())
}

fn clocks(game: &Game, at: &Configuration) -> Map<String, Json> {
    game.clocks.iter().zip(&at.clocks).map(|(clock, value)| (clock.name.clone(), value.to_string().into())).collect()
}

pub fn configuration(game: &Game, at: &Configuration) -> Json {
    let name: &str = &game.location(at.location).name;
    json!({ "location": name, "clocks": clocks(game, at), "variables": variables(game, at.location) })
}

/// One automaton's part in a move.
fn local_edge(document: &Document, network: &Network, id: LocalEdgeId) -> Json {
    let (edge, position) = (network.edge(id), document.position(network.edge_declaration(id).arrow.start));
    let indices = network.loop_indices(id).map(|(name, index)| (name.to_owned(), index.into()));
    json!({
        "automaton": network.automata[network.automaton_of(id).index()].name,
        "from": &*network.location(edge.source).name,
        "to": &*network.location(edge.target).name,
        "line": position.line,
        "column": position.column,
        "indices": indices.collect::<Map<String, Json>>(),
    })
}

/// The play must be legal in `game`: what follows an illegal move is left out, and the weight is then null.
pub fn play(document: &Document, game: &Game, play: &Play) -> Json {
    let mut at = play.start.clone();
    let steps = play.moves.iter().map_while(|step| {
        at = game.step(&at, step).ok()?.0;
        let edge = game.edge(step.edge);
        let declaration = &game.declarations.edges[edge.declaration as usize];
        let position = document.position(declaration.arrow.start);
        let indices = game.loop_indices(step.edge).map(|(name, index)| (name.to_owned(), index.into()));
        let mut object = json!({
            "delay": step.delay.to_string(),
            "line": position.line,
            "column": position.column,
            "indices": indices.collect::<Map<String, Json>>(),
            "to": &*game.location(edge.target).name,
            "clocks": clocks(game, &at),
            "variables": variables(game, edge.target),
        });
        if game.network.rules != Rules::Core {
            object["by"] = edge.owner.name().to_lowercase().into();
            object["edges"] = edge.party.iter().map(|&part| local_edge(document, &game.network, part)).collect();
        }
        Some(object)
    });
    let steps: Json = steps.collect();
    let weight = game.replay(play).ok().map(|(_, weight)| weight.to_string());
    json!({ "start": configuration(game, &play.start), "steps": steps, "weight": weight })
}

//! The two errors about unbounded clocks, each with the edit that mends it.

use super::search::Encounter;
use crate::analysis::reach::reads::clocks_of;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::game::{Finding, Game};
use crate::geometry::{ClockConstraint, ClockId, Rational};
use crate::model::LocationDeclaration;
use crate::source::Span;

fn insertion(at: u32, text: String) -> Edit {
    Edit { span: Span { start: at, end: at }, replacement: text }
}

/// A round number above all that the model compares its clocks with, and above their start.
fn generous_limit(model: &Game, constants: &[Rational]) -> Rational {
    let greatest = constants.iter().chain(&model.start.clocks).max().cloned().unwrap_or_default();
    let mut limit = Rational::from(10);
    while limit <= greatest {
        limit = limit * Rational::from(10);
    }
    limit
}

fn add_to_invariant(declaration: &LocationDeclaration, limit: &str) -> Vec<Edit> {
    match declaration.invariant {
        Some(span) => vec![insertion(span.start, "(".into()), insertion(span.end, format!(") && {limit}"))],
        None => vec![insertion(declaration.span.end.saturating_sub(1), format!(" invariant {limit}"))],
    }
}

pub fn paid_wait(model: &Game, constants: &[Rational], wait: Encounter) -> Finding {
    let (location, edge) = (model.location(wait.location), wait.edge.map(|edge| model.edge(edge)));
    let declaration = &model.declarations.locations[location.declaration as usize];
    let (name, gain) = (&location.name, location.rate.abs());
    let player = if location.rate.is_positive() { "Max" } else { "Min" };
    let clock = edge.and_then(|edge| clocks_of(&edge.guard).iter().next()).unwrap_or(ClockId(0));
    let clock = &model.clocks[clock.index()].name;
    let limit = format!("{clock} <= {}", generous_limit(model, constants));
    let at_edge = edge.map_or(declaration.name, |edge| model.declarations.edges[edge.declaration as usize].arrow);
    let mut diagnostic = Diagnostic::error(
        Code::PaidWait,
        format!("{player} gains by waiting in `{name}`, and nothing limits the wait"),
    )
    .with_label(at_edge, "this edge can be taken after any delay, however long")
    .with_label(declaration.rate.unwrap_or(declaration.name), format!("each unit of time here gains {player} {gain}"))
    .with_help(format!(
        "say how long the wait may last: give `{name}` an invariant such as `{limit}`, \
                 add that to the edge's guard, or declare it as the clock's bound"
    ));
    let title = format!("add `{limit}` to the invariant of `{name}`");
    diagnostic.fixes.push(Fix { title, edits: add_to_invariant(declaration, &limit) });
    Finding { diagnostic, trace: wait.trace, witness: None }
}

/// `passed` is the highest ceiling that the clock was seen to pass.
pub fn no_limit(model: &Game, constants: &[Rational], id: ClockId, passed: &Rational, read: Encounter) -> Finding {
    let locations = &model.declarations.locations;
    let (span, reader) = match read.edge.map(|edge| model.edge(edge)) {
        None => {
            let target = &locations[model.location(read.location).declaration as usize];
            (target.final_weight.unwrap_or(target.name), "final weight")
        }
        Some(edge) => {
            let declaration = &model.declarations.edges[edge.declaration as usize];
            let reads = |limit: &ClockConstraint| limit.clocks().count() == 2 && limit.clocks().any(|at| at == id);
            let invariant = locations[model.location(edge.target).declaration as usize].invariant;
            let span = if edge.guard.iter().any(reads) { declaration.guard } else { invariant };
            (span.unwrap_or(declaration.arrow), "difference of clocks")
        }
    };
    let (clock, limit) = (&model.clocks[id.index()], generous_limit(model, constants));
    let name = &clock.name;
    let declared = if name.contains('[') { "on its array".into() } else { format!("as in `clock {name} <= {limit};`") };
    let message = format!("no limit can be found on the clock `{name}` where a {reader} reads it");
    let diagnostic = Diagnostic::error(Code::ClockWithoutLimit, message)
        .with_label(span, format!("`{name}` can be above {passed} here"))
        .with_label(clock.span, "declared without a bound")
        .with_note(format!("a {reader} needs the clock's exact value, so plays must keep that below some limit"))
        .with_help(format!("declare a bound, {declared}, or limit `{name}` by a guard or an invariant on the way here"))
        .with_fix(
            format!("declare the bound `<= {limit}`"),
            Span { start: clock.span.end, end: clock.span.end },
            format!(" <= {limit}"),
        );
    Finding { diagnostic, trace: read.trace, witness: None }
}

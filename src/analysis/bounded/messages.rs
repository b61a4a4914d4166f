//! The two errors about unbounded clocks, each with the edit that mends it, and the note on a wait without limit.

use crate::analysis::reach::reads::clocks_of;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
use crate::game::{EdgeId, Finding, Game, LocationId, Play, Player};
use crate::geometry::{ClockConstraint, ClockId, Rational};
use crate::model::LocationDeclaration;
use crate::source::Span;

/// An edge or a target of the model, with a play that leads there.
pub struct Encounter {
    /// Where the trace ends.
    pub location: LocationId,
    /// The edge that leaves there, or `None` if the location is the target.
    pub edge: Option<EdgeId>,
    pub trace: Option<Play>,
}

impl Encounter {
    pub fn at_end(model: &Game, path: &[EdgeId]) -> Encounter {
        let location = path.last().map_or(model.start.location, |&edge| model.edge(edge).target);
        Encounter { location, edge: None, trace: model.play_along(&model.start, path) }
    }

    pub fn on_last_edge(model: &Game, path: &[EdgeId]) -> Encounter {
        let (edge, mut trace) = (path.last().copied(), model.play_along(&model.start, path));
        trace.iter_mut().for_each(|trace| drop(trace.moves.pop()));
        Encounter { location: edge.map_or(model.start.location, |edge| model.edge(edge).source), edge, trace }
    }
}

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

/// The note on a value that is infinite only by the waits that pay `player`. It shows the first of them.
pub fn infinite_by_waiting(waits: &[(Player, Finding)], player: Player) -> Option<Finding> {
    let mut own = waits.iter().filter(|(owner, _)| *owner == player).map(|(_, error)| error);
    let mut note = own.next()?.clone();
    let (code, value) = match player {
        Player::Max => (Code::PositiveInfinity, "+inf"),
        Player::Min => (Code::NegativeInfinity, "-inf"),
    };
    let diagnostic = &mut note.diagnostic;
    (diagnostic.severity, diagnostic.code) = (Severity::Note, code);
    let message = std::mem::take(&mut diagnostic.message);
    diagnostic.message = match own.clone().next() {
        None => format!("the value is {value}: {message}"),
        Some(_) => format!("the value is {value}: {} gains by waiting, and nothing limits these waits", player.name()),
    };
    diagnostic.labels.extend(own.filter_map(|other| other.diagnostic.labels.first().cloned()));
    Some(note)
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
        .with_note(format!(
            "a {reader} needs the clock's exact value, and regions tell values apart only up to some limit"
        ))
        .with_help(format!("declare a bound, {declared}, or limit `{name}` by a guard or an invariant on the way here"))
        .with_fix(
            format!("declare the bound `<= {limit}`"),
            Span { start: clock.span.end, end: clock.span.end },
            format!(" <= {limit}"),
        );
    Finding { diagnostic, trace: read.trace, witness: None }
}

//! A reachable configuration from which Min can make no move happen.

use super::deadlines::{expiring, time_stops, waiting_edge};
use super::steering::steered;
use super::survey::{DeadEnd, Survey};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::{Configuration, DelayInterval, EdgeId, Finding, Game, IllegalMove, Move, Player};
use crate::geometry::ClockId;
use crate::model::LocalLocationId;

/// The most edges that get a label of their own.
const LABELLED_EDGES: usize = 4;

/// The most locations that the note on avoidable dead ends points at.
const LABELLED_LOCATIONS: usize = 8;

pub fn findings(game: &Game, survey: &Survey, budget: &Budget) -> Vec<Finding> {
    if survey.dead_ends.is_empty() {
        return Vec::new();
    }
    let ends_with_his_move = |dead_end: &DeadEnd| {
        let last = dead_end.trace.as_ref().and_then(|play| play.moves.last());
        last.is_some_and(|step| game.edge(step.edge).owner == Player::Max)
    };
    let judged = steered(game, &survey.dead_ends, budget);
    let (mut warnings, mut avoidable) = (Vec::<Finding>::new(), Vec::new());
    for (key, found) in &survey.dead_ends {
        let steered = judged.as_ref().map_or(Some(found).filter(|found| ends_with_his_move(found)), |all| all.get(key));
        let (finding, holds_max_up) = finding(game, steered.unwrap_or(found), &Budget::unlimited());
        let span = finding.diagnostic.labels[0].span;
        if steered.is_none() && !holds_max_up {
            avoidable.push(span);
        } else if game.network.automata.len() == 1
            || warnings.iter().all(|known| known.diagnostic.labels[0].span != span)
        {
            warnings.push(finding);
        }
    }
    avoidable.sort();
    avoidable.dedup();
    if !avoidable.is_empty() && judged.is_ok() {
        let note = Diagnostic::new(
            Severity::Note,
            Code::AvoidableDeadEnd,
            "a play can get stuck, but only by a choice of Min's",
        );
        let labelled = avoidable
            .into_iter()
            .take(LABELLED_LOCATIONS)
            .fold(note, |note, span| note.with_label(span, "no move may exist here"));
        warnings
            .push(labelled.with_help("this is usual with deadlines; otherwise add an edge for the late case").into());
    }
    warnings
}

/// Also tells whether an edge of Max's waits in vain for a partner, which is a mistake whoever is to blame.
fn finding(game: &Game, dead_end: &DeadEnd, budget: &Budget) -> (Finding, bool) {
    let (network, trace) = (&game.network, dead_end.trace.clone());
    let end = trace.as_ref().and_then(|trace| game.replay(trace).ok()).map(|(end, _)| end);
    let expiring = end.as_ref().filter(|_| network.automata.len() > 1).and_then(|end| expiring(game, end, budget));
    let waiting =
        end.as_ref().zip(expiring.as_ref()).and_then(|(end, (local, _))| waiting_edge(game, end, *local, budget));
    if let Some((edge, (_, deadline))) = waiting.zip(expiring.as_ref()) {
        let finding = Finding { diagnostic: time_stops(game, edge, deadline), trace, witness: None };
        return (finding, network.edge(edge).owner == Player::Max);
    }
    // An automaton that has come to its last location is the least likely to be at fault.
    let locals = &game.location(dead_end.location).state.locations;
    let is_unfinished = |&local: &LocalLocationId| network.outgoing(local).next().is_some();
    let blamed = expiring.map(|(local, _)| local).or(locals.iter().copied().find(is_unfinished)).unwrap_or(locals[0]);
    (stuck(game, dead_end, blamed, end), false)
}

fn stuck(
    game: &Game,
    DeadEnd { location, trace }: &DeadEnd,
    blamed: LocalLocationId,
    end: Option<Configuration>,
) -> Finding {
    let (declaration, own_name) = (game.network.location_declaration(blamed), game.network.location_name(blamed));
    let (name, variables) = (&game.location(*location).name, game.variables_text(*location));
    let mut edges: Vec<EdgeId> = game.outgoing(*location).collect();
    edges.dedup_by_key(|edge| game.edge(*edge).declaration);

    let clocks = end.iter().filter(|_| !edges.is_empty()).flat_map(|end| {
        ClockId::all(end.clocks.len())
            .map(|id| format!("{} = {}", game.clocks[id.index()].name, end.clocks[id.index()]))
    });
    let state: Vec<String> = clocks.chain((!variables.is_empty()).then_some(variables)).collect();
    let label = match state.is_empty() {
        true => "no move exists here".to_string(),
        false => format!("no move exists here with {}", state.join(", ")),
    };
    let help = match edges.is_empty() {
        true if game.network.automata.len() > 1 => {
            format!("add an edge out of `{own_name}` for this case, or a `target` if plays may end there")
        }
        true => {
            format!("add an edge out of `{own_name}` for this case, or declare it a `target` if plays may end there")
        }
        false => format!(
            "add an edge for this case, or keep plays out of it by an invariant on `{own_name}` or on the way there"
        ),
    };
    let mut diagnostic = Diagnostic::warning(Code::DeadEnd, format!("a play can get stuck in `{name}`"))
        .with_label(declaration.name, label)
        .with_note("a play that stops short of a target weighs +inf, whoever owns the location")
        .with_help(help);
    if let Some(end) = end.filter(|_| edges.len() <= LABELLED_EDGES) {
        for edge in edges {
            let declared = &game.declarations.edges[game.edge(edge).declaration as usize];
            diagnostic = diagnostic.with_label(declared.guard.unwrap_or(declared.arrow), why_not(game, &end, edge));
        }
    }
    Finding { diagnostic, trace: trace.clone(), witness: None }
}

fn why_not(game: &Game, at: &Configuration, id: EdgeId) -> String {
    if game.delays(at, id).is_some() {
        return "Max may make this move, but does not owe it".to_string();
    }
    let (guard, time_passes) = (game.edge(id).guard.iter().cloned(), game.lets_time_pass(at.location));
    let Some(delays) = DelayInterval::satisfying(&at.clocks, guard.clone(), time_passes) else {
        let reason = if time_passes { "no delay makes this true" } else { "this is false, and no time passes" };
        return reason.to_string();
    };
    if DelayInterval::satisfying(&at.clocks, guard.chain(game.invariant(at.location)), time_passes).is_some() {
        return format!("the invariant of `{}` would not hold", game.location(game.edge(id).target).name);
    }
    match game.step(at, &Move { delay: delays.pick(), edge: id }) {
        Err(IllegalMove::Invariant(limit)) => {
            format!("waiting for this would break `{}`", game.constraint_text(&limit))
        }
        _ => "no wait is long enough for this".to_string(),
    }
}

//! An edge that can never be taken, though plays reach its source.

use std::collections::{BTreeMap, BTreeSet};

use super::survey::{Survey, TRACES};
use crate::analysis::reach::Reached;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{EdgeId, Finding, Game};
use crate::geometry::{ClockConstraint, Zone};
use crate::model::{EdgeDeclaration, Network, Obstacle};

/// What stops the instance of a declared edge that gets furthest, and that instance if the game has it.
type Cause = (Obstacle, Option<EdgeId>);

pub fn findings(game: &Game, survey: &Survey, is_partial: bool) -> Vec<Finding> {
    let declarations = &game.declarations.edges;
    let is_suspect = |index: usize| !survey.taken[index] && !game.omissions.is_edge_off[index];
    let leaves_visited = |index: usize| survey.visited[declarations[index].source as usize];
    let left_out = (0..declarations.len()).filter(|&index| is_suspect(index) && leaves_visited(index));
    let mut causes: BTreeMap<usize, Cause> =
        left_out.filter_map(|index| Some((index, (game.omissions.obstacles[index]?, None)))).collect();
    let (mut instances, mut undecided) = (BTreeMap::<usize, usize>::new(), Vec::new());
    let parts =
        (0..game.edges.len() as u32).map(EdgeId).flat_map(|id| game.declared_edges(id).map(move |index| (id, index)));
    for (id, index) in parts.filter(|&(_, index)| is_suspect(index)) {
        let edge = game.edge(id);
        if Zone::universe(game.clocks.len()).constrained_by(&edge.guard).is_none() {
            causes.entry(index).or_insert((Obstacle::Unsatisfiable, Some(id)));
        } else if !survey.is_complete {
            undecided.push(index);
        } else if let Some(obstacle) = survey.zones.as_ref().and_then(|zones| obstacle(game, zones, id)) {
            *instances.entry(index).or_default() += 1;
            let cause = causes.entry(index).or_insert((obstacle, None));
            if (obstacle, true) > (cause.0, cause.1.is_some()) {
                *cause = (obstacle, Some(id));
            }
        }
    }
    undecided.iter().for_each(|index| _ = causes.remove(index));
    causes.retain(|_, cause| !is_partial || cause.0 == Obstacle::Unsatisfiable);
    // A channel with nobody at its other end has a warning of its own.
    causes.retain(|&index, cause| cause.0 != Obstacle::NoPartner || has_counterpart(&game.network, index));
    let finding = |(rank, (index, cause)): (usize, (usize, Cause))| {
        let zones = cause.1.zip(survey.zones.as_ref());
        let diagnostic = diagnostic(game, &declarations[index], cause, zones, instances.get(&index) > Some(&1));
        let trace = zones
            .filter(|_| rank < TRACES && cause.0 >= Obstacle::Timing)
            .and_then(|(id, zones)| game.play_along(&game.start, &zones.zones(game.edge(id).source).next()?.1()));
        Finding { diagnostic, trace: trace.filter(|trace| !trace.moves.is_empty()), witness: None }
    };
    causes.into_iter().enumerate().map(finding).collect()
}

/// Whether some edge may be at the other end of a declared edge's channel.
fn has_counterpart(network: &Network, declaration: usize) -> bool {
    let ends = |is_own: bool| {
        let edges = network.edges.iter().filter(move |edge| (edge.declaration as usize == declaration) == is_own);
        let channel = |id| network.code.constant(id).map(ToString::to_string);
        edges
            .filter_map(move |edge| edge.synchronisation.map(|sync| (channel(sync.channel), sync.sends)))
            .collect::<BTreeSet<_>>()
    };
    let (own, others) = (ends(true), ends(false));
    own.iter().any(|own| {
        others.iter().any(|other| own.1 != other.1 && (own.0.is_none() || other.0.is_none() || own.0 == other.0))
    })
}

/// `None` if no play reaches the source.
fn obstacle(game: &Game, reached: &Reached, id: EdgeId) -> Option<Obstacle> {
    let edge = game.edge(id);
    let in_zone = |zone: &Zone| match game.after_delay(edge.source, zone.clone())?.constrained_by(&edge.guard) {
        Some(_) => Some(Obstacle::NextInvariant),
        None => Some(Obstacle::Timing),
    };
    reached.zones(edge.source).filter_map(|(zone, _)| in_zone(zone)).max()
}

/// A fact about all plays in the edge's source that contradicts a part of its guard.
fn contradiction(game: &Game, reached: &Reached, id: EdgeId) -> Option<String> {
    let edge = game.edge(id);
    let hull = reached.zones(edge.source).map(|(zone, _)| zone.clone()).reduce(|hull, zone| hull.hull(&zone))?;
    let ClockConstraint { plus, minus, .. } = *edge.guard.iter().find(|constraint| !hull.admits(constraint))?;
    let fact = ClockConstraint { plus: minus, minus: plus, bound: hull.bound(minus, plus)? };
    Some(format!("in {}, always `{}`", game.describe_location(edge.source), game.constraint_text(&fact)))
}

fn diagnostic(
    game: &Game,
    declaration: &EdgeDeclaration,
    (obstacle, instance): Cause,
    zones: Option<(EdgeId, &Reached)>,
    has_other_instances: bool,
) -> Diagnostic {
    let (reason, help) = match obstacle {
        Obstacle::Variables => {
            ("its guard is unsatisfiable where plays get", "check the guard and the assignments before it")
        }
        Obstacle::Unsatisfiable => ("its guard is unsatisfiable", "mend the guard, or remove the edge"),
        Obstacle::NoPartner => {
            ("it finds no partner on its channel", "check the guards of the edges on the other end of the channel")
        }
        Obstacle::Committed => (
            "another automaton is in a committed location whenever it could move",
            "check that the committed locations are left",
        ),
        Obstacle::Timing => ("timing rules it out", "check the guard against the invariants and resets before it"),
        Obstacle::NextInvariant => {
            ("the next location's invariant rules it out", "reset the clock on this edge, or loosen the invariant")
        }
    };
    let is_one = declaration.loop_variables.is_empty();
    let subject = instance
        .filter(|_| is_one && game.network.automata.len() == 1)
        .map_or("this edge".to_string(), |id| game.describe_edge(id));
    let diagnostic = Diagnostic::warning(Code::DeadEdge, format!("{subject} can never be taken: {reason}"))
        .with_label(declaration.arrow, if is_one { "never taken" } else { "never taken, in any iteration" })
        .with_help(help);
    let entered = instance
        .filter(|_| game.network.automata.len() == 1)
        .map(|id| game.network.edge(game.edge(id).party[0]).target);
    let next = entered.map_or(declaration.target, |local| game.network.location(local).declaration);
    let (span, detail) = match obstacle {
        Obstacle::Variables => (declaration.guard, "false for all values that the variables have there".to_string()),
        Obstacle::Unsatisfiable => (declaration.guard, "never true".to_string()),
        Obstacle::NoPartner | Obstacle::Committed => (None, String::new()),
        Obstacle::Timing => {
            let fact = zones.filter(|_| !has_other_instances).and_then(|(id, zones)| contradiction(game, zones, id));
            (declaration.guard, fact.unwrap_or("no play is there at a time when this holds".to_string()))
        }
        Obstacle::NextInvariant => {
            (game.declarations.locations[next as usize].invariant, "false whenever the edge would be taken".to_string())
        }
    };
    match span {
        Some(span) => diagnostic.with_label(span, detail),
        None => diagnostic,
    }
}

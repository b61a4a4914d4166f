//! Mistakes with the deadlines of a network: one that expires while its automaton waits, and one that is missing.

use std::collections::BTreeMap;

use crate::analysis::reach::{Next, explore};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Clock, Configuration, DelayInterval, Finding, Game, LocationId, Player};
use crate::geometry::ClockConstraint;
use crate::model::{Evaluator, LocalEdgeId, LocalLocationId, Rules, Semantics, Urgency};

/// The upper bounds that the invariant of one automaton's location puts on the clocks.
fn deadlines(game: &Game, at: LocationId, local: LocalLocationId, budget: &Budget) -> Vec<ClockConstraint> {
    let mut invariant =
        Semantics::new(&game.network, budget).invariant_of(local, &game.location(at).state).unwrap_or_default();
    invariant.retain(|limit| limit.plus.is_some() && limit.minus.is_none());
    invariant
}

/// The location whose invariant stops time first, with the bound that does.
pub fn expiring(game: &Game, at: &Configuration, budget: &Budget) -> Option<(LocalLocationId, ClockConstraint)> {
    let locals = game.location(at.location).state.locations.iter().filter(|_| game.lets_time_pass(at.location));
    let all = locals
        .flat_map(|&local| deadlines(game, at.location, local, budget).into_iter().map(move |limit| (local, limit)));
    all.min_by_key(|(_, limit)| &limit.bound.limit - limit.difference(&at.clocks))
}

/// An edge of the location that synchronises, and that its own guard would let go in time.
pub fn waiting_edge(game: &Game, at: &Configuration, local: LocalLocationId, budget: &Budget) -> Option<LocalEdgeId> {
    let (network, mut evaluator) = (&*game.network, Evaluator::new(&game.network, budget));
    evaluator.enter(&game.location(at.location).state);
    let is_in_time = |case: &Vec<ClockConstraint>| {
        DelayInterval::satisfying(&at.clocks, case.iter().cloned().chain(game.invariant(at.location)), true).is_some()
    };
    network.outgoing(local).filter(|&id| network.edge(id).synchronisation.is_some()).find(|&id| {
        network.edge(id).guard.is_none_or(|guard| {
            let cases =
                evaluator.condition(guard).and_then(|formula| evaluator.disjuncts(&formula, evaluator.span(guard)));
            cases.is_ok_and(|cases| cases.iter().any(is_in_time))
        })
    })
}

pub fn time_stops(game: &Game, edge: LocalEdgeId, deadline: &ClockConstraint) -> Diagnostic {
    let (network, source) = (&game.network, game.network.edge(edge).source);
    let (declared, name) = (network.location_declaration(source), network.location_name(source));
    let channel = network.edge(edge).synchronisation.map(|sync| network.code.span(sync.channel));
    Diagnostic::warning(Code::TimeStops, format!("time can stop while `{name}` waits for a partner"))
        .with_label(
            declared.invariant.unwrap_or(declared.name),
            format!("`{}` expires, and no move exists", game.constraint_text(deadline)),
        )
        .with_label(
            channel.unwrap_or(network.edge_declaration(edge).arrow),
            "no other automaton is ready for this in time",
        )
        .with_note("a play that stops short of a target weighs +inf")
        .with_help("give the partner an edge for this case, or make the channel a broadcast, whose sender never waits")
}

/// The `max` locations without a deadline, in which a play can be while other automata have moves.
pub fn missing(game: &Game, budget: &Budget) -> Vec<Finding> {
    let network = &*game.network;
    if network.rules != Rules::Network || network.automata.len() == 1 || game.clocks.is_empty() {
        return Vec::new();
    }
    let is_suspect = |at: LocationId, local: LocalLocationId| {
        let location = network.location(local);
        let takes_part = |edge| game.edge(edge).party.iter().any(|&part| network.edge(part).source == local);
        let is_bounded =
            |clock: &Clock| clock.bound.is_some() && clock.automaton.is_none_or(|it| it == location.automaton);
        (location.owner, location.urgency) == (Some(Player::Max), Urgency::None)
            && game.outgoing(at).any(|edge| takes_part(edge) && game.edge(edge).owner == Player::Max)
            && !game.outgoing(at).all(takes_part)
            && !game.clocks.iter().any(is_bounded)
            && deadlines(game, at, local, budget).is_empty()
    };
    let suspects =
        |at: LocationId| game.location(at).state.locations.iter().copied().filter(move |&local| is_suspect(at, local));
    let declared = |local| network.location(local).declaration;
    let mut found: BTreeMap<u32, Option<Finding>> =
        game.location_ids().flat_map(suspects).map(|local| (declared(local), None)).collect();
    // What the search has not met when its work runs out goes unsaid.
    let _ = explore(game, budget, |arrival| {
        for local in suspects(arrival.location) {
            found.entry(declared(local)).or_default().get_or_insert_with(|| {
                let trace = game.play_along(&game.start, &arrival.path());
                Finding { diagnostic: no_deadline(game, local), trace, witness: None }
            });
        }
        if found.values().all(Option::is_some) { Next::Stop } else { Next::Continue }
    });
    found.into_values().flatten().collect()
}

fn no_deadline(game: &Game, local: LocalLocationId) -> Diagnostic {
    let (declared, name) = (game.network.location_declaration(local), game.network.location_name(local));
    Diagnostic::warning(Code::NoDeadline, format!("Max can put off his move in `{name}` while other automata go on"))
        .with_label(declared.name, "no invariant limits the time here")
        .with_note("only an invariant is a deadline: he may let a guard expire, and Min cannot hurry him with one of her own")
        .with_help("add an invariant such as `invariant x <= 5`; if he need never move, write `min` here and `by max` on his edges")
}

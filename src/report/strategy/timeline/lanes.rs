//! What a play does in each automaton: its stays in locations, and what tells them apart.

use crate::game::{Referee, Round};
use crate::model::{AutomatonId, LocalEdgeId, Network, Player, State};
use crate::report::strategy::words::assignments;

/// The time that an automaton spends in a location, between two of its moves.
pub struct Stay {
    /// The numbers of moves that had been made when it began and when it ended.
    pub moves: [usize; 2],
    pub label: String,
    /// Stays with one key share a colour. One in which nothing presses or costs has none.
    pub key: Option<String>,
    /// Whose move began it.
    pub mover: Option<Player>,
}

pub fn stays(referee: &Referee, automaton: AutomatonId) -> Vec<Stay> {
    let (network, count) = (referee.network, referee.rounds().len());
    let first = network.location(network.start.locations[automaton.index()]);
    let is_busy = first.invariant.is_some() || first.rate.is_some();
    let key = is_busy.then(|| stem(&first.name));
    let mut stays = vec![Stay { moves: [0, count], label: first.name.to_string(), key, mover: None }];
    for (index, round) in referee.rounds().iter().enumerate() {
        let Some(&id) = round.transition.party.iter().find(|&&edge| network.automaton_of(edge) == automaton) else {
            continue;
        };
        let (edge, place) = (network.edge(id), network.location(network.edge(id).target));
        let own_label = edge.label.as_deref().filter(|_| edge.source == edge.target);
        let label = own_label.unwrap_or(&place.name).to_owned();
        let is_busy = place.invariant.is_some() || place.rate.is_some() || edge.source == edge.target;
        let key = is_busy.then(|| cause(network, id, &referee.after(index).at.state, round).unwrap_or(stem(&label)));
        stays.iter_mut().rev().take(1).for_each(|last| last.moves[1] = index + 1);
        stays.push(Stay { moves: [index + 1, count], label, key, mover: Some(round.transition.owner) });
    }
    stays
}

/// In a network, what a move shares with other automata is most often a resource: a partner, or a variable that it sets.
fn cause(network: &Network, own: LocalEdgeId, before: &State, round: &Round) -> Option<String> {
    match round.transition.party[..] {
        _ if network.automata.len() == 1 => None,
        [first, second] => {
            let partner = network.automaton_of(if first == own { second } else { first });
            Some(format!("with {}", network.automata[partner.index()].name))
        }
        [_] => assignments(network, before, &round.transition.target).next(),
        _ => None,
    }
}

/// A name without its indices.
fn stem(name: &str) -> String {
    name.split('[').next().unwrap_or(name).to_owned()
}

//! Games without clocks, solved exactly on plain graphs. docs/theory.md has the arguments.
//!
//! The locations outside Min's attractor to the targets are worth `+inf`. The components of the others are solved from
//! the targets backwards, by [`component`]. Numbers are machine integers until they outgrow them.

mod component;
mod graph;
mod rounds;
#[cfg(test)]
mod tests;

use component::Component;
use graph::Graph;

use crate::budget::{Budget, Interrupted};
use crate::digraph::Digraph;
use crate::game::{Configuration, EdgeId, Game, Location, LocationId, LocationKind, Player};
use crate::geometry::{Rational, Value};

/// The values of all locations that the roots lead to, and the most rounds that a component took.
pub fn solve(
    game: &Game,
    roots: impl IntoIterator<Item = LocationId>,
    budget: &Budget,
) -> Result<(Vec<Value>, u64), Interrupted> {
    debug_assert!(game.clocks.is_empty());
    budget.spend(game.edges.len() as u64)?;
    let graph = graph_of(game);
    let at_end = |location: &Location| location.final_weight().map(|weight| weight.at(&[]));
    let mut values: Vec<Value> =
        game.locations.iter().map(|location| at_end(location).unwrap_or(Value::PositiveInfinity)).collect();
    values.resize(graph.node_count(), Value::PositiveInfinity);
    let targets: Vec<_> = (0..values.len()).filter(|&node| values[node] != Value::PositiveInfinity).collect();
    let can_end = graph.attractor(&targets, |_| false);

    let mut is_open = graph.arcs.reachable(roots.into_iter().map(LocationId::index));
    for (node, is_open) in is_open.iter_mut().enumerate() {
        *is_open &= can_end.contains(node) && values[node] == Value::PositiveInfinity;
    }
    let partition = graph.arcs.components(|tail, arc| is_open[tail] && is_open[graph.arcs.head(arc)]);
    let mut component = Component::new(&graph, values);
    let mut most_rounds = 0;
    for members in (0..partition.count()).map(|index| partition.members(index)) {
        if is_open[members[0] as usize] {
            most_rounds = most_rounds.max(component.solve(members, budget)?);
        }
    }
    component.values.truncate(game.locations.len());
    Ok((component.values, most_rounds))
}

/// The first nodes are the locations. Where Min may pass she does, as a proposal would only give Max one more option.
/// Elsewhere Max chooses between his moves and a further node, at which Min chooses among hers.
fn graph_of(game: &Game) -> Graph {
    let legal = |location| {
        let holds = |&id: &EdgeId| game.firing_condition(id).all(|limit| limit.holds(&[]));
        game.outgoing(location).filter(holds).map(|id| game.edge(id))
    };
    let (mut arcs, mut weights, mut is_min) = (Digraph::default(), Vec::with_capacity(game.edges.len()), Vec::new());
    let mut add_node = |location, player, proposal: Option<usize>| {
        let moves = legal(location).filter(|edge| edge.owner == player);
        let moves = moves.map(|edge| (edge.target.index(), edge.weight.clone()));
        for (head, weight) in moves.chain(proposal.map(|node| (node, Rational::ZERO))) {
            arcs.push_arc(head);
            weights.push(weight);
        }
        arcs.end_node();
        is_min.push(player == Player::Min);
    };
    let mut proposing = Vec::new();
    for location in game.location_ids() {
        match game.location(location).kind {
            LocationKind::Owned(owner) => add_node(location, owner, None),
            LocationKind::Shared if !game.may_pass(&Configuration { location, clocks: Vec::new() }) => {
                add_node(location, Player::Max, Some(game.locations.len() + proposing.len()));
                proposing.push(location);
            }
            _ => add_node(location, Player::Max, None),
        }
    }
    proposing.into_iter().for_each(|location| add_node(location, Player::Min, None));
    Graph::new(arcs, weights, is_min)
}

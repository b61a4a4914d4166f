//! Min's decisions in a game without clocks, by attractors.

use crate::digraph::Attractor;
use crate::game::{Configuration, Edge, EdgeId, Game, LocationId, Player};
use crate::geometry::Value;

/// What an attractor makes of an edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Min may not take it.
    Barred,
    /// It counts once its target is attracted.
    Onwards,
    /// It counts wherever it leads.
    Enough,
}

/// The attracted locations, the nearest first, each with the move of Min's. She passes wherever she may.
pub type Plan = Vec<(LocationId, Option<EdgeId>)>;

pub fn moves(game: &Game, location: LocationId, player: Player) -> impl Iterator<Item = EdgeId> + Clone {
    let is_legal = |id| game.firing_condition(id).all(|limit| limit.holds(&[]));
    game.outgoing(location).filter(move |&id| game.edge(id).owner == player && is_legal(id))
}

pub fn may_pass(game: &Game, location: LocationId) -> bool {
    game.may_pass(&Configuration { location, clocks: Vec::new() })
}

/// Min's attractor to the goals. Its nodes are the locations, Min's proposal in each, and one that is won at once.
pub fn attract(game: &Game, is_goal: impl Fn(LocationId) -> bool, use_of: impl Fn(&Edge) -> Use) -> Plan {
    let count = game.locations.len();
    let (mut attractor, won) = (Attractor::new(2 * count + 1), 2 * count);
    let head = |id: EdgeId| match use_of(game.edge(id)) {
        Use::Barred => None,
        Use::Onwards => Some(game.edge(id).target.index()),
        Use::Enough => Some(won),
    };
    for id in game.location_ids() {
        if is_goal(id) {
            attractor.add_arc(id.index(), won);
            continue;
        }
        let proposal = (!may_pass(game, id)).then_some(count + id.index());
        let hers = moves(game, id, Player::Min).filter(|_| proposal.is_some());
        hers.filter_map(head).for_each(|head| attractor.add_arc(count + id.index(), head));
        let options: Vec<_> = moves(game, id, Player::Max).map(head).chain(proposal.map(Some)).collect();
        attractor.require(id.index(), options.len());
        options.into_iter().flatten().for_each(|head| attractor.add_arc(id.index(), head));
    }
    let (mut ranks, mut order) = (vec![usize::MAX; won + 1], Vec::new());
    attractor.win(won, |node| {
        ranks[node] = order.len();
        order.push(node);
    });
    let decision = |id: LocationId| {
        let hers = moves(game, id, Player::Min).filter(|_| ranks[count + id.index()] != usize::MAX);
        (id, hers.filter_map(|edge| Some((ranks[head(edge)?], edge))).min().map(|(_, edge)| edge))
    };
    order.into_iter().filter(|&node| node < count).map(|node| decision(LocationId(node as u32))).collect()
}

/// Decisions that keep to the values, and under which every cycle is negative. They exist wherever the value is finite:
/// elsewhere Max could stay on cycles of weight 0 for ever, and Min could leave only at a loss.
pub fn gaining(game: &Game, values: &[Value]) -> Plan {
    let use_of = |edge: &Edge| match values[edge.target.index()].plus(&edge.weight).cmp(&values[edge.source.index()]) {
        _ if values[edge.source.index()].finite().is_none() => Use::Barred,
        std::cmp::Ordering::Less => Use::Enough,
        std::cmp::Ordering::Equal => Use::Onwards,
        std::cmp::Ordering::Greater => Use::Barred,
    };
    attract(game, |id| game.location(id).is_target(), use_of)
}

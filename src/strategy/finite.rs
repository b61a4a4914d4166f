//! Strategies without memory for games without clocks, read off their exact values in linear time.
//!
//! A move is *tight* if its weight plus the value after it is the value before it. Any tight move does for Max. Min
//! takes the one by which she first attracts a location to the targets, using tight moves alone.

use std::collections::{BTreeMap, VecDeque};

use super::moves::declared_edge;
use super::table::{Action, Affine, Row, Table, WeightBound};
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game, LocationId, Player};
use crate::geometry::Value;

/// `None` if tight moves alone do not bring Min to a target, so that she needs memory.
pub fn tables(
    bounded: &Bounded,
    values: &[Value],
    player: Player,
    budget: &Budget,
) -> Result<Option<BTreeMap<LocationId, Table>>, Interrupted> {
    let game = &*bounded.game;
    budget.spend(3 * game.edges.len() as u64)?;
    let is_tight = |id: &EdgeId| {
        let edge = game.edge(*id);
        values[edge.target.index()].plus(&edge.weight) == values[edge.source.index()]
    };
    let choices = match player {
        Player::Max => game.location_ids().map(|id| moves(game, id).find(is_tight)).collect(),
        Player::Min => match attracting_moves(game, is_tight) {
            Some(choices) => choices,
            None => return Ok(None),
        },
    };
    let (mut tables, mut open) = (BTreeMap::new(), vec![game.start.location]);
    while let Some(id) = open.pop() {
        let Some(owner) = game.location(id).owner().filter(|_| !tables.contains_key(&id)) else { continue };
        let choice = choices[id.index()].filter(|_| owner == player);
        open.extend(
            moves(game, id).filter(|&edge| owner != player || Some(edge) == choice).map(|edge| game.edge(edge).target),
        );
        let action =
            choice.map(|edge| Action { edge: declared_edge(bounded, edge), delay: Affine::zero(0), approach: None });
        let rows = action.into_iter().map(|action| Row { condition: Vec::new(), needs: None, action }).collect();
        let bound =
            WeightBound { condition: Vec::new(), coefficients: Vec::new(), constant: values[id.index()].clone() };
        tables.insert(id, Table { rows, bounds: vec![bound] });
    }
    Ok(Some(tables))
}

fn moves(game: &Game, location: LocationId) -> impl Iterator<Item = EdgeId> {
    game.outgoing(location).filter(|&id| game.firing_condition(id).all(|limit| limit.holds(&[])))
}

/// For each attracted location, the move that attracted it, if the start is one of them.
fn attracting_moves(game: &Game, is_tight: impl Fn(&EdgeId) -> bool) -> Option<Vec<Option<EdgeId>>> {
    let (mut incoming, mut missing) = (vec![Vec::new(); game.locations.len()], vec![0_usize; game.locations.len()]);
    for id in game.location_ids() {
        let is_min = game.location(id).owner() == Some(Player::Min);
        for edge in moves(game, id).filter(|edge| !is_min || is_tight(edge)) {
            incoming[game.edge(edge).target.index()].push(edge);
            missing[id.index()] = if is_min { 1 } else { missing[id.index()] + 1 };
        }
    }
    let is_target = |id: &LocationId| game.location(*id).is_target();
    let (mut queue, mut choices) =
        (game.location_ids().filter(is_target).collect::<VecDeque<_>>(), vec![None; missing.len()]);
    while let Some(id) = queue.pop_front() {
        for &edge in &incoming[id.index()] {
            let source = game.edge(edge).source;
            if missing[source.index()] == 1 {
                choices[source.index()] = Some(edge);
                queue.push_back(source);
            }
            missing[source.index()] = missing[source.index()].saturating_sub(1);
        }
    }
    (is_target(&game.start.location) || choices[game.start.location.index()].is_some()).then_some(choices)
}

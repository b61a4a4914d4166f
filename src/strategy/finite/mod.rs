//! Strategies for games without clocks, read off their exact values. docs/theory.md has the argument.
//!
//! Max takes a move that keeps to the value, or else lets Min's happen. Min takes the move by which she first attracts
//! a location to the targets, using only moves that keep to the value. Where there is none, she goes round negative
//! cycles until her allowance covers any way to a target.

mod bottomless;
mod plan;

use std::collections::BTreeMap;

use super::table::{Action, Affine, Need, Row, Table, Tables, WeightBound};
use crate::budget::{Budget, Interrupted};
use crate::game::{Edge, EdgeId, Game, LocationId, LocationKind, Player};
use crate::geometry::{Rational, Value};
use plan::{Use, attract, may_pass, moves};

/// A move, or none to leave it to the opponent, with the allowance that it needs if it needs one.
type Decision = (Option<EdgeId>, Option<Rational>);

pub fn tables(game: &Game, values: &[Value], player: Player, budget: &Budget) -> Result<Tables, Interrupted> {
    budget.spend(3 * game.edges.len() as u64)?;
    let decisions = if player == Player::Min { of_min(game, values, budget)? } else { of_max(game, values) };
    let (mut tables, mut open) = (BTreeMap::<LocationId, Table>::new(), vec![game.start.location]);
    while let Some(id) = open.pop() {
        if tables.contains_key(&id) {
            continue;
        }
        let has_a_say = [LocationKind::Shared, LocationKind::Owned(player)].contains(&game.location(id).kind);
        let own = if has_a_say { &decisions[id.index()][..] } else { &[] };
        // Max's move is never too late, so Min's happens only if he has none.
        let is_heard = player == Player::Min || own.iter().all(|(edge, _)| edge.is_none());
        let theirs = moves(game, id, player.opponent()).filter(|_| is_heard);
        open.extend(theirs.chain(own.iter().filter_map(|(edge, _)| *edge)).map(|edge| game.edge(edge).target));
        let row = |(edge, needs): &Decision| {
            let action =
                edge.map(|it| Action { party: game.edge(it).party.clone(), delay: Affine::zero(0), approach: None });
            let need = |constant| Need { allowance: Affine { coefficients: Vec::new(), constant }, lap: None };
            Row { needs: needs.clone().map(need), ..Row::new(Vec::new(), action) }
        };
        tables.insert(id, Table { rows: own.iter().map(row).collect(), bounds: Vec::new() });
    }
    if tables.values().flat_map(|table| &table.rows).all(|row| row.needs.is_none()) {
        for (id, table) in tables.iter_mut().filter(|(id, _)| !game.location(**id).is_target()) {
            let constant = values[id.index()].clone();
            table.bounds.push(WeightBound { condition: Vec::new(), coefficients: Vec::new(), constant });
        }
    }
    Ok(tables.into_iter().map(|(id, table)| (game.location(id).state.clone(), table)).collect())
}

fn total(values: &[Value], edge: &Edge) -> Value {
    values[edge.target.index()].plus(&edge.weight)
}

fn of_max(game: &Game, values: &[Value]) -> Vec<Vec<Decision>> {
    let decide = |id: LocationId| {
        let best = moves(game, id, Player::Max).find(|&edge| total(values, game.edge(edge)) >= values[id.index()]);
        let may_leave = game.location(id).kind == LocationKind::Shared;
        Vec::from_iter((best.is_some() || may_leave).then_some((best, None)))
    };
    game.location_ids().map(decide).collect()
}

fn of_min(game: &Game, values: &[Value], budget: &Budget) -> Result<Vec<Vec<Decision>>, Interrupted> {
    let can_end = |edge: &Edge| values[edge.source.index()] != Value::PositiveInfinity;
    let is_end = |id: LocationId| game.location(id).is_target() && values[id.index()] != Value::PositiveInfinity;
    let onwards_if = |holds: bool| if holds { Use::Onwards } else { Use::Barred };
    let keeps = |edge: &Edge| onwards_if(can_end(edge) && total(values, edge) <= values[edge.source.index()]);
    let (mut decisions, mut is_won) = (vec![Vec::new(); values.len()], vec![false; values.len()]);
    for (id, edge) in attract(game, is_end, keeps) {
        (decisions[id.index()], is_won[id.index()]) = (vec![(edge, None)], true);
    }
    if is_won[game.start.location.index()] {
        return Ok(decisions);
    }
    let is_bottom: Vec<bool> =
        is_won.iter().zip(values).map(|(&won, it)| won && *it == Value::NegativeInfinity).collect();
    let gaining = [plan::gaining(game, values), bottomless::gaining(game, values, &is_bottom, budget)?].concat();
    gaining
        .into_iter()
        .filter(|(id, _)| !is_won[id.index()])
        .for_each(|(id, it)| decisions[id.index()].push((it, None)));
    // The most that the rest of a play weighs once Min heads for the targets.
    let mut worst = values.to_vec();
    for (id, edge) in attract(game, |id| is_won[id.index()], |edge| onwards_if(can_end(edge))) {
        if !is_won[id.index()] {
            let hers = edge.filter(|_| !may_pass(game, id));
            let totals = moves(game, id, Player::Max).chain(hers).map(|edge| total(&worst, game.edge(edge)));
            worst[id.index()] = totals.max().unwrap_or(Value::PositiveInfinity);
            if decisions[id.index()] != [(hers, None)] {
                decisions[id.index()].insert(0, (hers, worst[id.index()].finite().cloned()));
            }
        }
    }
    Ok(decisions)
}

//! Where the value is `-inf`, decisions of Min's under which every cycle is negative.
//!
//! They are read off a second game on those locations, in which Max may end the play for 0 before each move, and Min's
//! ways out cost more than all else. She can gain without limit, so its values are finite and she never takes one.

use super::plan::{self, Plan};
use crate::budget::{Budget, Interrupted};
use crate::game::{Edge, EdgeId, FinalWeight, Game, Location, LocationId, LocationKind, Owed, Player};
use crate::geometry::{Rational, Value};
use crate::solve::finite;

/// `is_won` tells where Min forces a target worth `-inf`, so that she needs no cycle.
pub fn gaining(game: &Game, values: &[Value], is_won: &[bool], budget: &Budget) -> Result<Plan, Interrupted> {
    let is_inside = |id: &LocationId| values[id.index()] == Value::NegativeInfinity && !is_won[id.index()];
    let members: Vec<LocationId> = game.location_ids().filter(is_inside).collect();
    let Some(&first) = members.first() else { return Ok(Plan::new()) };
    let (count, place) = (members.len() as u32, |id: LocationId| members.binary_search(&id).ok().map(|it| it as u32));
    let (stop, way_out) = (LocationId(2 * count), LocationId(2 * count + 1));
    let (mut edges, mut origins) = (Vec::new(), Vec::new());
    for id in members.iter().flat_map(|&member| game.outgoing(member)) {
        let edge = game.edge(id);
        let outside = if is_won[edge.target.index()] { stop } else { way_out };
        let target = place(edge.target).map_or(outside, |place| LocationId(count + place));
        let is_legal = game.firing_condition(id).all(|limit| limit.holds(&[]));
        if let Some(source) =
            place(edge.source).filter(|_| is_legal && values[edge.target.index()] != Value::PositiveInfinity)
        {
            edges.push(Edge { source: LocationId(source), target, guard: Vec::new(), ..edge.clone() });
            origins.push(id);
        }
    }
    let free = Edge { weight: Rational::ZERO, owner: Player::Max, owed: Owed::Always, ..edges[0].clone() };
    for (place, source) in (0..count).map(|place| (LocationId(place), LocationId(count + place))) {
        edges.extend([place, stop].map(|target| Edge { source, target, ..free.clone() }));
    }
    // A simple path weighs at most this either way.
    let span: Rational = edges.iter().map(|edge| edge.weight.abs()).sum();
    let ends = [Rational::ZERO, span * Rational::from(3) + Rational::ONE];
    let kinds = members.iter().map(|&member| game.location(member).kind.clone());
    let kinds = kinds.chain(members.iter().map(|_| LocationKind::Owned(Player::Max)));
    let kinds = kinds.chain(ends.map(|weight| LocationKind::Target(FinalWeight::Constant(weight.into()))));
    let blank = Location { state: Default::default(), invariant: Vec::new(), ..game.location(first).clone() };
    let locations = kinds.map(|kind| Location { kind, ..blank.clone() }).collect();
    let second = Game::new(Vec::new(), locations, edges, game.start.clone(), game.network.clone());
    let (values, _) = finite::solve(&second, second.location_ids(), budget)?;
    let original = |(id, edge): (LocationId, Option<EdgeId>)| {
        Some((*members.get(id.index())?, edge.map(|edge| origins[edge.index()])))
    };
    Ok(plan::gaining(&second, &values).into_iter().filter_map(original).collect())
}

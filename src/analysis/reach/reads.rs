//! What a game reads of its clocks: where, against which constants, and in which differences.

use crate::game::{FinalWeight, Game, LocationId};
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational};

/// For each clock, the greatest constant that it is compared with, or 0. A difference counts for both of its clocks,
/// since a reset of one turns it into a comparison of the other, with the new value added.
pub fn greatest_constants(game: &Game) -> Vec<Rational> {
    let mut greatest = vec![Rational::ZERO; game.clocks.len()];
    let values = game.edges.iter().flat_map(|edge| edge.resets.positive()).map(|(_, value)| value);
    let highest_reset = values.max().cloned().unwrap_or_default();
    game.each_constraint(|constraint| {
        let shift = if constraint.clocks().count() == 2 { &highest_reset } else { &Rational::ZERO };
        let constant = constraint.bound.limit.abs() + shift;
        for clock in constraint.clocks() {
            if constant > greatest[clock.index()] {
                greatest[clock.index()] = constant.clone();
            }
        }
    });
    greatest
}

/// The clocks that have no declared bound.
pub fn unbounded_clocks(game: &Game) -> ClockSet {
    ClockId::all(game.clocks.len()).filter(|clock| game.clocks[clock.index()].bound.is_none()).collect()
}

/// For each location, the clocks without a declared bound that no path from it reads before their next reset.
pub fn unread_clocks(game: &Game) -> Vec<ClockSet> {
    let unbounded = unbounded_clocks(game);
    if unbounded.is_empty() {
        return vec![ClockSet::EMPTY; game.locations.len()];
    }
    live_clocks(game, |_| ClockSet::EMPTY).into_iter().map(|read| unbounded.without(read)).collect()
}

/// For each location, the clocks that some path from it reads before their next reset. Declared bounds do not count,
/// and each location counts as reading `more` too.
pub fn live_clocks(game: &Game, more: impl Fn(LocationId) -> ClockSet) -> Vec<ClockSet> {
    let of_location = |id: LocationId| {
        let in_final = game.location(id).final_weight().map_or(ClockSet::EMPTY, FinalWeight::clocks);
        clocks_of(&game.location(id).invariant).union(in_final).union(more(id))
    };
    let mut read: Vec<ClockSet> = game.location_ids().map(of_location).collect();
    let mut incoming = vec![Vec::new(); read.len()];
    for edge in &game.edges {
        let conditions = edge.owed.cases().iter().fold(clocks_of(&edge.guard), |all, case| all.union(clocks_of(case)));
        read[edge.source.index()] = read[edge.source.index()].union(conditions);
        incoming[edge.target.index()].push(edge);
    }
    let mut changed: Vec<usize> = (0..read.len()).collect();
    while let Some(location) = changed.pop() {
        for edge in &incoming[location] {
            let source = edge.source.index();
            let more = read[source].union(read[location].without(edge.resets.clocks()));
            if std::mem::replace(&mut read[source], more) != more {
                changed.push(source);
            }
        }
    }
    read
}

pub fn clocks_of(constraints: &[ClockConstraint]) -> ClockSet {
    constraints.iter().flat_map(ClockConstraint::clocks).collect()
}

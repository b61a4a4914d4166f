//! Which clocks are at least which others, in every reachable configuration of a location.
//!
//! Clocks in a known order pass their ceilings in few ways, where unrelated ones can do so in exponentially many.

use std::collections::VecDeque;

use crate::game::{Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational};

pub struct Order {
    /// For each location that the graph leads to, and each clock, the clocks that are never greater.
    not_greater: Vec<Option<Box<[ClockSet]>>>,
}

impl Order {
    /// Delays keep the order, and a reset to 0 puts its clocks at the bottom. Guards are not looked at.
    pub fn of(game: &Game) -> Order {
        let (clocks, start) = (ClockId::all(game.clocks.len()), &game.start);
        let up_to =
            |top: ClockId| clocks.clone().filter(move |id| start.clocks[id.index()] <= start.clocks[top.index()]);
        let mut not_greater: Vec<Option<Box<[ClockSet]>>> = vec![None; game.locations.len()];
        not_greater[start.location.index()] = Some(clocks.clone().map(|top| up_to(top).collect()).collect());
        let mut changed = VecDeque::from([start.location]);
        while let Some(location) = changed.pop_front() {
            let before = not_greater[location.index()].clone().unwrap_or_default();
            for edge in game.outgoing(location).map(|edge| game.edge(edge)) {
                let set_to_at_most = |top: Rational| {
                    edge.resets.iter().filter(|(_, value)| *value <= top).map(|(clock, _)| clock).collect::<ClockSet>()
                };
                let zeroed = set_to_at_most(Rational::ZERO);
                let after = clocks.clone().zip(&before).map(|(clock, below)| match edge.resets.value(clock) {
                    Some(value) => set_to_at_most(value),
                    None => below.without(edge.resets.clocks()).union(zeroed),
                });
                let known = &mut not_greater[edge.target.index()];
                let common = match known {
                    Some(known) => after.zip(known.iter()).map(|(after, &known)| after.intersection(known)).collect(),
                    None => after.collect(),
                };
                if known.as_ref() != Some(&common) {
                    *known = Some(common);
                    changed.push_back(edge.target);
                }
            }
        }
        Order { not_greater }
    }

    /// What is known in the location about the clocks outside `ignored`.
    pub fn constraints(&self, location: LocationId, ignored: ClockSet) -> impl Iterator<Item = ClockConstraint> {
        let sets = self.not_greater[location.index()].as_deref().unwrap_or_default();
        let tops = ClockId::all(sets.len()).zip(sets).filter(move |&(top, _)| !ignored.contains(top));
        tops.flat_map(move |(top, below)| {
            let at_most_top = move |low| ClockConstraint { plus: Some(low), minus: Some(top), bound: Bound::ZERO };
            below.without(ignored).iter().map(at_most_top)
        })
    }
}

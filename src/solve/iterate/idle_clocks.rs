//! Takes out of play the clocks that only their declared bounds would keep in it.
//!
//! Such a bound is *needed* in a location unless every legal delay from a reachable configuration keeps it anyway, by
//! the invariant or by another needed bound. A clock that is neither read nor needed before its next reset is *idle*.
//! Resetting it on entry only lowers it, so its bound still holds: the same plays exist, with the same weights, and the
//! functions have a variable less.

use std::cmp::Reverse;

use super::zones::entry_hulls;
use crate::analysis::reach::reads::live_clocks;
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

/// With fewer clocks, a variable less does not pay for another pass over the zones.
const LEAST_CLOCKS: usize = 3;

/// A game with the same value at the start, if one with more resets is found.
pub fn without_idle_clocks(game: &Game, budget: &Budget) -> Result<Option<Game>, Interrupted> {
    if game.clocks.len() < LEAST_CLOCKS {
        return Ok(None);
    }
    let all: ClockSet = ClockId::all(game.clocks.len()).collect();
    let idle = |live: &[ClockSet], edge: usize| {
        all.without(live[game.edges[edge].target.index()]).without(game.edges[edge].resets.clocks())
    };
    let has_idle = |live: &[ClockSet]| {
        (0..game.edges.len())
            .any(|edge| !game.location(game.edges[edge].target).is_target() && !idle(live, edge).is_empty())
    };
    let read = live_clocks(game, |_| ClockSet::EMPTY);
    if !has_idle(&read) {
        return Ok(None);
    }
    let hulls = entry_hulls(game, budget)?;
    let needed = |location: LocationId| {
        let entry = hulls[location.index()].first().filter(|_| !game.location(location).is_target());
        entry.map_or(ClockSet::EMPTY, |entry| needed_bounds(game, location, entry, read[location.index()]))
    };
    let live = live_clocks(game, needed);
    Ok(has_idle(&live).then(|| {
        let mut reduced = game.clone();
        for (index, edge) in reduced.edges.iter_mut().enumerate() {
            idle(&live, index).iter().for_each(|clock| edge.resets.set(clock, Rational::ZERO));
        }
        reduced
    }))
}

/// The clocks that are `read` anyway are taken first, and then those whose bound expires before that of most others.
fn needed_bounds(game: &Game, location: LocationId, entry: &Zone, read: ClockSet) -> ClockSet {
    let later = if game.lets_time_pass(location) { entry.clone().future() } else { entry.clone() };
    let (mut zone, mut needed) = (later.constrained_by(&game.location(location).invariant), ClockSet::EMPTY);
    let bounds: Vec<ClockConstraint> =
        ClockId::all(game.clocks.len()).filter_map(|it| game.declared_bound(it)).collect();
    let outlasts = |other: &ClockConstraint, bound: &ClockConstraint| {
        let gap = Bound::at_most(&other.bound.limit - &bound.bound.limit);
        entry.implies(&ClockConstraint { plus: other.plus, minus: bound.plus, bound: gap })
    };
    let is_read = |bound: &ClockConstraint| bound.clocks().all(|clock| read.contains(clock));
    zone = zone.and_then(|zone| zone.constrained_by(bounds.iter().filter(|bound| is_read(bound))));
    while let Some(so_far) = zone {
        let open = bounds.iter().filter(|bound| !so_far.implies(bound));
        let first = open.min_by_key(|bound| Reverse(bounds.iter().filter(|other| outlasts(other, bound)).count()));
        let Some(first) = first else { break };
        needed = needed.union(first.clocks().collect());
        zone = so_far.constrained(first);
    }
    needed
}

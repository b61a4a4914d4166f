//! Zones that hold all the configurations reachable from some roots, and that no move leaves.
//!
//! They need not be exact, so zones of one location that span the same affine space are joined into their hull.
//! Zones of lower dimension stay apart: a function on them is far cheaper.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Frame, Zone};

/// A zone that has grown after this many visits is widened, so that the work does not grow with the constants.
const VISITS_BEFORE_WIDENING: u32 = 6;
/// More zones than this in parallel affine spaces are joined.
const MOST_PARALLEL_ZONES: usize = 12;

pub struct EntryZone {
    pub zone: Zone,
    frame: Frame,
    visits: u32,
    is_new: bool,
}

/// The zones in which plays may enter each location.
pub fn entry_zones(
    game: &Game,
    roots: &[(LocationId, Zone)],
    budget: &Budget,
) -> Result<Vec<Vec<EntryZone>>, Interrupted> {
    let rank = game.digraph().postorder(roots.iter().map(|(root, _)| root.index()));
    let mut zones: Vec<Vec<EntryZone>> = game.locations.iter().map(|_| Vec::new()).collect();
    let mut queue = BinaryHeap::new();
    for (location, zone) in roots {
        add(game, *location, zone.clone(), &mut zones[location.index()]);
        queue.push((Reverse(0), rank[location.index()], *location));
    }
    // Locations are swept with sources first; a move backwards waits for the next sweep.
    while let Some((Reverse(sweep), own_rank, location)) = queue.pop() {
        let mut fresh = Vec::new();
        for entry in zones[location.index()].iter_mut().filter(|entry| entry.is_new) {
            (entry.is_new, entry.visits) = (false, entry.visits + 1);
            fresh.extend(game.after_delay(location, entry.zone.clone()));
        }
        for (later, id) in fresh.iter().flat_map(|later| game.outgoing(location).map(move |id| (later, id))) {
            budget.spend(10)?;
            let (edge, Some(firing)) = (game.edge(id), game.firing_zone(id, later.clone())) else { continue };
            if add(game, edge.target, edge.resets.image(firing), &mut zones[edge.target.index()]) {
                let rank = rank[edge.target.index()];
                queue.push((Reverse(sweep + u32::from(rank >= own_rank)), rank, edge.target));
            }
        }
    }
    Ok(zones)
}

/// Makes one of `known` include `zone`. Returns whether anything changed.
fn add(game: &Game, location: LocationId, mut zone: Zone, known: &mut Vec<EntryZone>) -> bool {
    if known.iter().any(|entry| entry.zone.includes(&zone)) {
        return false;
    }
    let (mut frame, mut visits) = (Frame::of(&zone), 0);
    loop {
        let is_parallel = |entry: &EntryZone| entry.frame.has_shape_of(&frame);
        let is_crowded = known.iter().filter(|entry| is_parallel(entry)).count() >= MOST_PARALLEL_ZONES;
        let partner = known.iter().position(|entry| entry.frame == frame || is_crowded && is_parallel(entry));
        let Some(old) = partner.map(|index| known.remove(index)) else { break };
        zone = old.zone.hull(&zone);
        if old.visits >= VISITS_BEFORE_WIDENING {
            zone = widened(game, location, &old, &zone).unwrap_or(zone);
        }
        (frame, visits) = (Frame::of(&zone), visits.max(old.visits));
    }
    for entry in known.extract_if(.., |entry| zone.includes(&entry.zone)) {
        visits = visits.max(entry.visits);
    }
    known.push(EntryZone { zone, frame, visits, is_new: true });
    true
}

/// The invariant, with those bounds of `old` that `grown` still keeps; later the invariant alone, which must end it.
fn widened(game: &Game, location: LocationId, old: &EntryZone, grown: &Zone) -> Option<Zone> {
    let is_patient = old.visits < 8 * VISITS_BEFORE_WIDENING;
    let mut stable = old.zone.constraints().filter(|constraint| is_patient && grown.implies(constraint));
    stable.try_fold(game.invariant_zone(location)?, |zone, constraint| zone.constrained(&constraint))
}

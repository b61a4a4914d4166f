//! Exact iteration from above for games of one clock, on plain lists and over all values of the clock.
//!
//! It answers only at a fixpoint. A game that does not settle soon, or is not turn-based, goes to the general solver.

use std::collections::BTreeSet;

use super::final_weight::final_function;
use super::{Interval, Progress, Proof, Statistics, Tracker};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId, LocationKind, Player};
use crate::geometry::{Bound, ClockId, ClockPiece, Domain, LineFunction, Stretch};

/// A component may compute this many pieces for each of its locations.
const PIECES_PER_LOCATION: usize = 400;

/// `on_update` is told of each location's new function, in the order in which they are found.
pub fn solve(
    game: &Game,
    tracker: &Tracker,
    budget: &Budget,
    mut on_update: impl FnMut(usize, &LineFunction),
) -> Result<Option<Statistics>, Interrupted> {
    let [clock] = &game.clocks[..] else { return Ok(None) };
    let Some(bound) = &clock.bound else { return Ok(None) };
    if game.locations.iter().any(|location| location.kind == LocationKind::Shared) {
        return Ok(None);
    }
    let graph = game.digraph();
    let order = graph.postorder([game.start.location.index()]);
    let partition = graph.components(|tail, _| order[tail].is_some());
    let (predecessors, _) = graph.reversed(|tail, arc| partition.of(tail) == partition.of(graph.head(arc)));
    let mut functions = vec![LineFunction::default(); game.locations.len()];
    // The locations with a successor that has changed, by their sweep and their place in it.
    let (mut stale, mut applications) = (BTreeSet::new(), 0_u64);
    for members in (0..partition.count()).map(|component| partition.members(component)) {
        let reached = members.iter().map(|&member| member as usize).filter(|&member| order[member].is_some());
        stale.extend(reached.map(|member| (0_usize, order[member], member)));
        let mut pieces = 0;
        while let Some((sweep, place, member)) = stale.pop_first() {
            if pieces > PIECES_PER_LOCATION * members.len() {
                return Ok(None);
            }
            let image = apply(game, LocationId(member as u32), bound, &functions, budget)?;
            (applications, pieces) = (applications + 1, pieces + 1 + image.piece_count());
            if functions[member].exceeds(&image) {
                on_update(member, &image);
                functions[member] = image;
                let sources = predecessors.successors(member);
                stale
                    .extend(sources.map(|source| (sweep + usize::from(order[source] <= place), order[source], source)));
            }
        }
    }
    let interval = Interval::exactly(functions[game.start.location.index()].at(&game.start.clocks[0]));
    tracker.report(Progress { phase: "iterating", interval, proof: Proof::Fixpoint });
    let pieces = functions.iter().map(LineFunction::piece_count);
    Ok(Some(vec![
        ("applications", applications.to_string()),
        ("pieces", pieces.clone().sum::<usize>().to_string()),
        ("most pieces", pieces.max().unwrap_or(0).to_string()),
    ]))
}

/// The operator. Where there is no move the result is undefined, which reads as `+inf`.
fn apply(
    game: &Game,
    id: LocationId,
    bound: &Bound,
    after: &[LineFunction],
    budget: &Budget,
) -> Result<LineFunction, Interrupted> {
    let location = game.location(id);
    if let Some(weight) = location.final_weight() {
        let Some(domain) = game.invariant_zone(id).map(Domain::new) else { return Ok(LineFunction::default()) };
        let function = final_function(weight, &domain, budget)?;
        let pieces = function.pieces().iter().map(|piece| ClockPiece::new(piece, &domain.frame));
        return Ok(LineFunction::from_pieces(pieces));
    }
    let is_max = location.owner() == Some(Player::Max);
    let as_min = |function: LineFunction| if is_max { function.negated() } else { function };
    let mut best: Option<LineFunction> = None;
    for id in game.outgoing(id) {
        let (edge, Some(firing)) = (game.edge(id), Stretch::new(bound, game.firing_condition(id))) else { continue };
        let next = &after[edge.target.index()];
        budget.spend(1 + (next.piece_count() + best.as_ref().map_or(0, LineFunction::piece_count)) as u64)?;
        let taken = as_min(match edge.resets.value(ClockId(0)) {
            None => next.weighed_on(&firing, &edge.weight),
            Some(value) => LineFunction::constant(&firing, &next.at(&value).plus(&edge.weight)),
        });
        best = Some(best.into_iter().fold(taken, |taken, best| best.min(&taken)));
    }
    let best = best.unwrap_or_default();
    let rate = if is_max { -&location.rate } else { location.rate.clone() };
    Ok(as_min(if location.urgent { best } else { best.best_delay(&rate) }))
}

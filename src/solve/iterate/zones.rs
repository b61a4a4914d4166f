//! Zones that hold all the configurations reachable from some roots, and that no move leaves.
//!
//! They need not be exact, so zones of one location that span the same affine space are joined into their hull.
//! Zones of lower dimension stay apart: a function on them is far cheaper.

use crate::budget::{Budget, Interrupted};
use crate::explore::{Arrival, NodeId, System, ZoneGraph};
use crate::game::{Game, LocationId};
use crate::geometry::{Frame, Zone};

/// A zone that has grown after this many visits is widened, so that the work does not grow with the constants.
const VISITS_BEFORE_WIDENING: u32 = 6;
/// After this many it becomes the whole invariant, which must end its growth.
const VISITS_BEFORE_GIVING_UP: u32 = 48;
/// More zones than this in parallel affine spaces are joined. Fewer give fewer functions, each of more variables.
const MOST_PARALLEL_ZONES: usize = 12;

struct Entries<'a> {
    game: &'a Game,
    budget: &'a Budget,
    /// By location: its place in a postorder.
    postorder: Vec<Option<u32>>,
    joins_all: bool,
    /// By node, once it has been asked for.
    frames: Vec<Option<Box<Frame>>>,
}

/// The zones in which plays may enter each location.
pub fn entry_zones(game: &Game, roots: &[(LocationId, Zone)], budget: &Budget) -> Result<Vec<Vec<Zone>>, Interrupted> {
    explore(game, roots, false, budget)
}

/// One zone at most for each location, with all the valuations in which plays from the start enter it.
pub fn entry_hulls(game: &Game, budget: &Budget) -> Result<Vec<Vec<Zone>>, Interrupted> {
    explore(game, &[(game.start.location, Zone::point(&game.start.clocks))], true, budget)
}

fn explore(
    game: &Game,
    roots: &[(LocationId, Zone)],
    joins_all: bool,
    budget: &Budget,
) -> Result<Vec<Vec<Zone>>, Interrupted> {
    let postorder = game.digraph().postorder(roots.iter().map(|(root, _)| root.index()));
    let (mut entries, mut graph) =
        (Entries { game, budget, postorder, joins_all, frames: Vec::new() }, ZoneGraph::default());
    roots.iter().for_each(|(location, zone)| graph.add_root(&mut entries, location.0, zone.clone()));
    graph.run(&mut entries)?;
    Ok(graph.into_zones(game.locations.len()))
}

impl System for Entries<'_> {
    type Error = Interrupted;

    fn successors(&mut self, graph: &ZoneGraph, node: NodeId, found: &mut Vec<Arrival>) -> Result<(), Interrupted> {
        let (game, location) = (self.game, LocationId(graph.state(node)));
        let Some(later) = game.after_delay(location, graph.zone(node).clone()) else { return Ok(()) };
        for id in game.outgoing(location) {
            self.budget.spend(10)?;
            let (edge, Some(firing)) = (game.edge(id), game.firing_zone(id, later.clone())) else { continue };
            found.push(Arrival { edge: id.0, state: edge.target.0, zone: firing.after_resets(&edge.resets) });
        }
        Ok(())
    }

    fn enlarge(&mut self, graph: &ZoneGraph, state: u32, mut zone: Zone) -> Zone {
        let mut others = graph.kept(state).to_vec();
        for &node in &others {
            self.frames.resize_with(self.frames.len().max(node.index() + 1), || None);
            self.frames[node.index()].get_or_insert_with(|| Box::new(Frame::of(graph.zone(node))));
        }
        while !others.is_empty() {
            let (frame, frame_of) = (Frame::of(&zone), |node: &NodeId| self.frames[node.index()].as_deref());
            let is_parallel = |node: &NodeId| frame_of(node).is_some_and(|other| other.has_shape_of(&frame));
            let is_crowded = others.iter().filter(|node| is_parallel(node)).count() >= MOST_PARALLEL_ZONES;
            let partner = others
                .iter()
                .position(|node| self.joins_all || frame_of(node) == Some(&frame) || is_crowded && is_parallel(node));
            let Some(old) = partner.map(|index| others.remove(index)) else { break };
            let (visits, old) = (graph.expansions(old), graph.zone(old));
            zone = old.hull(&zone);
            if visits >= VISITS_BEFORE_WIDENING {
                let stable = old.constraints().filter(|limit| visits < VISITS_BEFORE_GIVING_UP && zone.implies(limit));
                zone = self.game.invariant_zone(LocationId(state)).and_then(|all| all.within(stable)).unwrap_or(zone);
            }
        }
        zone
    }

    /// Locations are swept with sources first; a move backwards waits for the next sweep.
    fn rank(&self, rank_of_parent: Option<u64>, state: u32) -> u64 {
        let place = u64::from(!self.postorder[state as usize].unwrap_or(0));
        let sweep = rank_of_parent.map_or(0, |rank| (rank >> 32) + u64::from(place <= rank & u64::from(u32::MAX)));
        sweep << 32 | place
    }
}

//! Finds the locations, edges and hazards that plays really reach, by a search over zones.
//!
//! Zones are never widened, so whatever is found is reached by a real play. The search ends because a zone is set
//! aside when another one of its location simulates it. Which constraints lie ahead is learnt as the graph grows: each
//! time the search runs dry they are passed backwards, and the zones that are no longer simulated are taken up again.

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::graph::Graph;
use super::simulation::Observed;
use crate::game::{EdgeId, LocationId};
use crate::geometry::Zone;
use crate::model::{Evaluated, Obstacle};

/// The bounds of all the zones that the search keeps.
const MAX_ZONE_BOUNDS: usize = 30_000_000;
/// The comparisons of zones, and how many more each location that is reached may add.
const MAX_ZONE_COMPARISONS: usize = 20_000_000;
const COMPARISONS_FOR_EACH_LOCATION: usize = 200;

struct Node {
    location: LocationId,
    /// After the delay.
    zone: Zone,
    /// The node before, and the edge from it.
    parent: Option<(u32, u32)>,
    is_active: bool,
    is_explored: bool,
}

#[derive(Default)]
struct Visit {
    observed: Observed,
    /// Each node that is set aside is simulated by an active one.
    active: SmallVec<[u32; 2]>,
    set_aside: Vec<u32>,
    /// The edges into the location that have been taken.
    incoming: SmallVec<[u32; 2]>,
}

/// A hazard that a play gets to.
pub struct Hit {
    pub location: LocationId,
    pub hazard: usize,
    node: u32,
}

#[derive(Default)]
pub struct Search {
    nodes: Vec<Node>,
    waiting: VecDeque<u32>,
    /// By location.
    visits: Vec<Option<Box<Visit>>>,
    /// The locations whose constraints have not been passed backwards yet.
    changed: BinaryHeap<LocationId>,
    /// In the order in which they were found.
    pub reached: Vec<LocationId>,
    /// By edge: what has stopped it so far, or `None` once it has been taken.
    pub obstacles: Vec<Option<Obstacle>>,
    pub hits: Vec<Hit>,
    was_hit: FxHashSet<(LocationId, usize)>,
    /// How many edges and hazards of the reached locations no play has got to. At 0 nothing is left to find.
    open: usize,
    work: usize,
}

impl Search {
    pub fn from(graph: &mut Graph) -> Evaluated<Search> {
        let (mut search, start) = (Search::default(), graph.game.start.clone());
        search.arrive(graph, start.location, Zone::point(&start.clocks), None)?;
        Ok(search)
    }

    /// Tells whether the search has ended. It stops short at the limits, or when its work passes `patience` for each
    /// location, and can then be taken up again.
    pub fn run(&mut self, graph: &mut Graph, patience: Option<usize>) -> Evaluated<bool> {
        let most_nodes = MAX_ZONE_BOUNDS / (graph.game.clocks.len() + 1).pow(2).max(4);
        while self.open > 0 {
            let limit = MAX_ZONE_COMPARISONS + COMPARISONS_FOR_EACH_LOCATION * self.reached.len();
            let most_work = patience.map_or(limit, |patience| limit.min(patience * (self.reached.len() + 100)));
            if self.nodes.len() > most_nodes || self.work > most_work {
                return Ok(false);
            }
            let before = self.work;
            match self.waiting.pop_front() {
                Some(node) => self.explore(graph, node)?,
                None if self.changed.is_empty() => break,
                None => self.learn(graph)?,
            }
            graph.budget.spend((self.work - before) as u64 + 1)?;
        }
        Ok(true)
    }

    /// The edges from the start to a hit.
    pub fn path_to(&self, hit: &Hit) -> Vec<u32> {
        let parent = |node: u32| self.nodes[node as usize].parent;
        let mut path: Vec<_> =
            std::iter::successors(parent(hit.node), |&(node, _)| parent(node)).map(|(_, edge)| edge).collect();
        path.reverse();
        path
    }

    fn visit(&mut self, location: LocationId) -> &mut Visit {
        self.visits[location.index()].get_or_insert_default()
    }

    fn explore(&mut self, graph: &mut Graph, id: u32) -> Evaluated<()> {
        let node = &mut self.nodes[id as usize];
        if !node.is_active || std::mem::replace(&mut node.is_explored, true) {
            return Ok(());
        }
        let (location, zone) = (node.location, node.zone.clone());
        for (index, hazard) in graph.hazards_at(location).iter().enumerate() {
            if zone.clone().constrained_by(&hazard.condition).is_some() && self.was_hit.insert((location, index)) {
                self.hits.push(Hit { location, hazard: index, node: id });
                self.open -= 1;
            }
        }
        for index in graph.expand(location)? {
            self.work += 4;
            let (edge, obstacle) = (&graph.game.edges[index as usize], &mut self.obstacles[index as usize]);
            let Some(enabled) = zone.clone().constrained_by(&edge.guard) else { continue };
            let Some(firing) =
                graph.game.entry_condition(EdgeId(index)).try_fold(enabled, |zone, limit| zone.constrained(&limit))
            else {
                *obstacle = obstacle.map(|_| Obstacle::NextInvariant);
                continue;
            };
            let target = edge.target;
            self.arrive(graph, target, firing.after_resets(&edge.resets), Some((id, index)))?;
            if self.obstacles[index as usize].take().is_some() {
                self.open -= 1;
                self.visit(target).incoming.push(index);
                self.changed.push(target);
            }
        }
        Ok(())
    }

    fn arrive(
        &mut self,
        graph: &mut Graph,
        location: LocationId,
        entry: Zone,
        parent: Option<(u32, u32)>,
    ) -> Evaluated<()> {
        if self.visits.get(location.index()).is_none_or(Option::is_none) {
            self.discover(graph, location)?;
        }
        let later = if graph.game.location(location).is_target() {
            entry.intersection(&match graph.game.invariant_zone(location) {
                Some(zone) => zone,
                None => return Ok(()),
            })
        } else {
            graph.game.after_delay(location, entry)
        };
        let Some(zone) = later else { return Ok(()) };
        let Search { visits, nodes, work, .. } = self;
        let active = visits[location.index()].iter().flat_map(|visit| &visit.active);
        // Inclusion holds whatever is learnt later, so such a zone need not be kept.
        if !active.inspect(|_| *work += 1).any(|&other| nodes[other as usize].zone.includes(&zone)) {
            nodes.push(Node { location, zone, parent, is_active: false, is_explored: false });
            self.offer(self.nodes.len() as u32 - 1);
        }
        Ok(())
    }

    fn discover(&mut self, graph: &mut Graph, location: LocationId) -> Evaluated<()> {
        let edges = graph.expand(location)?;
        self.visits.resize_with(graph.game.locations.len(), || None);
        self.obstacles.resize(graph.game.edges.len(), Some(Obstacle::Timing));
        self.reached.push(location);
        let (game, hazards) = (&graph.game, graph.hazards_at(location));
        self.open += edges.len() + hazards.len();
        let guards =
            edges.map(EdgeId).flat_map(|id| game.edge(id).guard.iter().cloned().chain(game.entry_condition(id)));
        let conditions = hazards.iter().flat_map(|hazard| hazard.condition.iter().cloned());
        let observed = &mut self.visit(location).observed;
        game.invariant(location).chain(guards).chain(conditions).for_each(|constraint| _ = observed.add(constraint));
        Ok(())
    }

    /// Sets a node aside if an active one simulates it, and otherwise makes it active in place of those it simulates.
    fn offer(&mut self, id: u32) {
        let Search { visits, nodes, work, waiting, .. } = self;
        let Visit { observed, active, set_aside, .. } =
            &mut **visits[nodes[id as usize].location.index()].get_or_insert_default();
        let mut simulates = |nodes: &[Node], by: u32, other: u32| {
            observed.simulates(&nodes[by as usize].zone, &nodes[other as usize].zone, work)
        };
        if active.iter().any(|&other| simulates(nodes, other, id)) {
            return set_aside.push(id);
        }
        active.retain(|&mut other| {
            let stays = !simulates(nodes, id, other);
            nodes[other as usize].is_active = stays;
            set_aside.extend((!stays).then_some(other));
            stays
        });
        active.push(id);
        nodes[id as usize].is_active = true;
        waiting.push_back(id);
    }

    /// Passes the constraints backwards, latest location first, and looks again at the nodes that this concerns.
    fn learn(&mut self, graph: &Graph) -> Evaluated<()> {
        let mut wiser = Vec::new();
        while let Some(location) = self.changed.pop() {
            if self.changed.peek() == Some(&location) {
                continue;
            }
            let visit = self.visit(location);
            let (after, incoming) = (visit.observed.clone(), visit.incoming.clone());
            self.work += incoming.len();
            graph.budget.spend(incoming.len() as u64)?;
            for edge in incoming.into_iter().map(|index| &graph.game.edges[index as usize]) {
                if self.visit(edge.source).observed.inherit(&after, &edge.resets) {
                    self.changed.push(edge.source);
                    wiser.push(edge.source);
                }
            }
        }
        wiser.sort_unstable();
        wiser.dedup();
        for location in wiser {
            for node in std::mem::take(&mut self.visit(location).set_aside) {
                graph.budget.spend(1)?;
                self.offer(node);
            }
        }
        Ok(())
    }
}

//! Finds the locations, edges and hazards that plays really reach.
//!
//! Zones are never widened, so whatever is found is reached by a real play. The search ends because a zone is set
//! aside when another one of its location simulates it. Which constraints lie ahead is learnt as the graph grows: each
//! time the search runs dry they are passed backwards, and the zones that are no longer simulated are taken up again.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::graph::Graph;
use crate::explore::{Arrival, ClockBounds, Cover, NodeId, Observed, System, ZoneGraph};
use crate::game::{EdgeId, LocationId};
use crate::geometry::{ClockSet, Zone};
use crate::model::{Evaluated, Fault, Obstacle};

/// The bounds of all the zones that the search keeps, and how many of them a node weighs besides its zone.
const MAX_ZONE_BOUNDS: usize = 120_000_000;
const BOUNDS_OF_A_NODE: usize = 16;
/// The comparisons of zones, and how many more each location that is reached may add.
const MAX_ZONE_COMPARISONS: usize = 20_000_000;
const COMPARISONS_FOR_EACH_LOCATION: usize = 200;

#[derive(Default)]
struct Visit {
    observed: Observed,
    unread: ClockSet,
    /// The edges into the location that have been taken.
    incoming: SmallVec<[u32; 2]>,
}

/// A hazard that a play gets to.
pub struct Hit {
    pub location: LocationId,
    pub hazard: usize,
    node: NodeId,
}

#[derive(Default)]
pub struct Search {
    /// Its zones are those after the delay.
    zones: ZoneGraph,
    /// A single automaton is seldom worth the analysis: it has few clocks, and can have millions of locations.
    clock_bounds: Option<ClockBounds>,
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
    /// A limit on all its work, besides the usual one, and what each location that is reached adds to it.
    pub most_work: Option<(usize, usize)>,
}

/// The model, expanded as the search asks for it.
struct OnDemand<'a, 'g> {
    search: &'a mut Search,
    graph: &'a mut Graph<'g>,
}

impl Search {
    pub fn from(graph: &mut Graph) -> Evaluated<Search> {
        let (network, start) = (&graph.game.network, graph.game.start.clone());
        let clock_bounds = (network.automata.len() > 1).then(|| ClockBounds::of(network, graph.budget)).transpose()?;
        let (mut search, mut zones) = (Search { clock_bounds, ..Search::default() }, ZoneGraph::default());
        let mut system = OnDemand { search: &mut search, graph };
        if let Some(zone) = system.arrive(start.location, Zone::point(&start.clocks))? {
            zones.add_root(&mut system, start.location.0, zone);
        }
        Ok(Search { zones, ..search })
    }

    /// Tells whether the search has ended. It stops short at the limits, or when its work passes `patience` for each
    /// location, and can then be taken up again.
    pub fn run(&mut self, graph: &mut Graph, patience: Option<usize>) -> Evaluated<bool> {
        let mut zones = std::mem::take(&mut self.zones);
        let has_ended = OnDemand { search: self, graph }.run(&mut zones, patience);
        self.zones = zones;
        has_ended
    }

    /// The edges from the start to a hit.
    pub fn path_to(&self, hit: &Hit) -> Vec<u32> {
        self.zones.path(hit.node)
    }

    fn visit(&mut self, location: LocationId) -> &mut Visit {
        self.visits[location.index()].get_or_insert_default()
    }
}

impl OnDemand<'_, '_> {
    fn run(&mut self, zones: &mut ZoneGraph, patience: Option<usize>) -> Evaluated<bool> {
        while self.search.open > 0 {
            let (reached, before) = (self.search.reached.len(), self.search.work);
            let limit = MAX_ZONE_COMPARISONS + COMPARISONS_FOR_EACH_LOCATION * reached;
            let limit = self.search.most_work.map_or(limit, |(most, each)| limit.min(most + each * reached));
            let most_work = patience.map_or(limit, |patience| limit.min(patience * (reached + 100)));
            if zones.stored_bounds() + BOUNDS_OF_A_NODE * zones.node_count() > MAX_ZONE_BOUNDS || before > most_work {
                return Ok(false);
            }
            if !zones.step(self)? {
                if self.search.changed.is_empty() {
                    break;
                }
                for location in self.learn()? {
                    self.graph.budget.spend(1)?;
                    zones.reconsider(self, location.0);
                }
            }
            self.graph.budget.spend((self.search.work - before) as u64 + 1)?;
        }
        Ok(true)
    }

    /// The zone after the delay.
    fn arrive(&mut self, location: LocationId, entry: Zone) -> Evaluated<Option<Zone>> {
        if self.search.visits.get(location.index()).is_none_or(Option::is_none) {
            self.discover(location)?;
        }
        let (game, unread) = (&self.graph.game, self.search.visit(location).unread);
        Ok(match game.location(location).is_target() {
            true => entry.within(game.invariant(location)),
            false => game.after_delay_without(location, entry, unread),
        })
    }

    fn discover(&mut self, location: LocationId) -> Evaluated<()> {
        let (edges, search) = (self.graph.expand(location)?, &mut *self.search);
        let (game, hazards) = (&self.graph.game, self.graph.hazards_at(location));
        search.visits.resize_with(game.locations.len(), || None);
        search.obstacles.resize(game.edges.len(), Some(Obstacle::Timing));
        search.reached.push(location);
        search.open += edges.len() + hazards.len();
        let guards =
            edges.map(EdgeId).flat_map(|id| game.edge(id).guard.iter().cloned().chain(game.entry_condition(id)));
        let conditions = hazards.iter().flat_map(|hazard| hazard.condition.iter().cloned());
        let state = &game.location(location).state;
        let unread = search.clock_bounds.as_ref().map(|bounds| bounds.unread(state, game.clocks.len()));
        let visit = search.visit(location);
        visit.unread = unread.unwrap_or_default();
        game.invariant(location).chain(guards).chain(conditions).for_each(|limit| _ = visit.observed.add(limit));
        Ok(())
    }

    /// Passes the constraints backwards, latest location first. Returns the locations that have learnt something.
    fn learn(&mut self) -> Evaluated<Vec<LocationId>> {
        let (search, mut wiser) = (&mut *self.search, Vec::new());
        while let Some(location) = search.changed.pop() {
            if search.changed.peek() == Some(&location) {
                continue;
            }
            let visit = search.visit(location);
            let (after, incoming) = (visit.observed.clone(), visit.incoming.clone());
            search.work += incoming.len();
            self.graph.budget.spend(incoming.len() as u64)?;
            for edge in incoming.into_iter().map(|index| &self.graph.game.edges[index as usize]) {
                if search.visit(edge.source).observed.inherit(&after, &edge.resets) {
                    search.changed.push(edge.source);
                    wiser.push(edge.source);
                }
            }
        }
        wiser.sort_unstable();
        wiser.dedup();
        Ok(wiser)
    }
}

impl System for OnDemand<'_, '_> {
    type Error = Fault;

    fn successors(&mut self, zones: &ZoneGraph, node: NodeId, found: &mut Vec<Arrival>) -> Evaluated<()> {
        let (location, zone) = (LocationId(zones.state(node)), zones.zone(node));
        for (index, hazard) in self.graph.hazards_at(location).iter().enumerate() {
            if zone.clone().constrained_by(&hazard.condition).is_some() && self.search.was_hit.insert((location, index))
            {
                self.search.hits.push(Hit { location, hazard: index, node });
                self.search.open -= 1;
            }
        }
        for index in self.graph.expand(location)? {
            self.search.work += 4;
            let (game, obstacle) = (&self.graph.game, &mut self.search.obstacles[index as usize]);
            let edge = game.edge(EdgeId(index));
            let Some(enabled) = zone.clone().constrained_by(&edge.guard) else { continue };
            let Some(firing) = enabled.within(game.entry_condition(EdgeId(index))) else {
                *obstacle = obstacle.map(|_| Obstacle::NextInvariant);
                continue;
            };
            let target = edge.target;
            let later = self.arrive(target, firing.after_resets(&edge.resets))?;
            found.extend(later.map(|zone| Arrival { edge: index, state: target.0, zone }));
            if self.search.obstacles[index as usize].take().is_some() {
                self.search.open -= 1;
                self.search.visit(target).incoming.push(index);
                self.search.changed.push(target);
            }
        }
        Ok(())
    }

    fn covers(&mut self, state: u32, by: &Zone, zone: &Zone) -> Cover {
        let Search { visits, work, .. } = &mut *self.search;
        let observed = &visits[state as usize].get_or_insert_default().observed;
        // Inclusion holds whatever is learnt later.
        if by.includes(zone) {
            *work += 1;
            Cover::ForGood
        } else if observed.simulates(by, zone, work) {
            Cover::ForNow
        } else {
            Cover::No
        }
    }
}

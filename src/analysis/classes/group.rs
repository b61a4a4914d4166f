//! A set of edges as a graph, for the cheap tests.

use crate::budget::{Budget, Interrupted};
use crate::digraph::{Digraph, Distances};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{ClockId, Rational};

/// Edges, with the graph that they form on their own locations.
pub struct Group {
    /// By arc.
    pub edges: Vec<EdgeId>,
    /// By node.
    pub locations: Vec<LocationId>,
    pub graph: Digraph,
}

impl Group {
    /// Leaves out the edges to a location that none of them leaves. `node_of` has room for every location.
    pub fn new(game: &Game, mut edges: Vec<EdgeId>, node_of: &mut [u32]) -> Group {
        edges.sort_unstable();
        let mut locations: Vec<LocationId> = edges.iter().map(|&edge| game.edge(edge).source).collect();
        locations.dedup();
        locations.iter().enumerate().for_each(|(node, location)| node_of[location.index()] = node as u32);
        let node = |location: LocationId| node_of[location.index()] as usize;
        edges.retain(|&edge| locations.get(node(game.edge(edge).target)) == Some(&game.edge(edge).target));
        let arcs = edges.iter().map(|&edge| (node(game.edge(edge).source), node(game.edge(edge).target)));
        Group { graph: Digraph::from_arcs(locations.len(), arcs), edges, locations }
    }

    /// The edges inside each component of the arcs that are kept.
    pub fn cyclic_parts(&self, keep: impl Fn(usize, usize) -> bool) -> Vec<Vec<EdgeId>> {
        let partition = self.graph.components(&keep);
        let part = |component| {
            let tails = partition.members(component).iter().map(|&tail| tail as usize);
            let arcs = tails.flat_map(|tail| self.graph.arcs(tail).map(move |arc| (tail, arc)));
            let inside = arcs.filter(|&(tail, arc)| partition.of(self.graph.head(arc)) == component && keep(tail, arc));
            inside.map(|(_, arc)| self.edges[arc]).collect::<Vec<_>>()
        };
        (0..partition.count()).map(part).filter(|edges| !edges.is_empty()).collect()
    }

    /// The edges on cycles of sum 0, unless there is a negative cycle.
    pub fn zero_cycles(&self, least: &[Rational], budget: &Budget) -> Result<Option<Vec<EdgeId>>, Interrupted> {
        if least.iter().all(Rational::is_positive) {
            return Ok(Some(Vec::new()));
        }
        let Distances::Found(distances) = self.graph.distances(|arc| least[arc].clone(), budget)? else {
            return Ok(None);
        };
        let is_tight = |tail: usize, arc: usize| &distances[tail] + &least[arc] == distances[self.graph.head(arc)];
        Ok(Some(self.cyclic_parts(is_tight).concat()))
    }

    /// Whether some clock with a bound is reset by none of the edges.
    pub fn keeps_a_clock(&self, game: &Game) -> bool {
        let is_reset = |clock| self.edges.iter().any(|&edge| game.edge(edge).resets.clocks().contains(clock));
        ClockId::all(game.clocks.len()).any(|clock| game.clocks[clock.index()].bound.is_some() && !is_reset(clock))
    }
}

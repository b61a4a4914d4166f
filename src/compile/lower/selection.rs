//! Which of the locations and edges that were built go into the game.

use std::mem::take;

use super::graph::Graph;
use super::search::Search;
use crate::compile::evaluate::{Evaluated, Fault};
use crate::game::{Edge, EdgeId, Location, LocationId, Obstacle};

/// The most locations that ignoring time may add.
const MAX_UNTIMED: usize = 200_000;

pub struct Selection {
    /// The locations in their new order, and by edge why it is left out. `None` keeps everything as it is.
    part: Option<(Vec<LocationId>, Vec<Option<Obstacle>>)>,
    pub listed: usize,
    pub every_valuation: bool,
}

/// The new id of each location and edge. Both lists are empty when no id changes.
#[derive(Default)]
pub struct Renumbering {
    locations: Vec<u32>,
    edges: Vec<u32>,
}

impl Renumbering {
    pub fn location(&self, old: LocationId) -> LocationId {
        self.locations.get(old.index()).copied().map_or(old, LocationId)
    }

    pub fn edge(&self, old: u32) -> EdgeId {
        EdgeId(self.edges.get(old as usize).copied().unwrap_or(old))
    }
}

impl Selection {
    pub fn everything(graph: &Graph, every_valuation: bool) -> Selection {
        Selection { part: None, listed: graph.locations.len(), every_valuation }
    }

    pub fn reached(graph: &Graph, search: &Search) -> Selection {
        let part = Some((search.reached.clone(), search.obstacles.clone()));
        Selection { part, listed: search.reached.len(), every_valuation: graph.clock_count() == 0 }
    }

    /// The roots, and all that some valuation leads to from them, unless that holds a fault or is too much.
    pub fn closure(graph: &mut Graph, roots: &[LocationId]) -> Evaluated<Option<Selection>> {
        let (mut order, mut obstacles, mut is_found) = (roots.to_vec(), Vec::new(), vec![false; graph.locations.len()]);
        roots.iter().for_each(|root| is_found[root.index()] = true);
        let (mut next, most) = (0, graph.locations.len() + MAX_UNTIMED);
        while let Some(&location) = order.get(next) {
            next += 1;
            let edges = match graph.expand(location) {
                Err(Fault::Limit(_)) => return Ok(None),
                edges => edges?,
            };
            if graph.has_live_hazard(location) || order.len() > most {
                return Ok(None);
            }
            is_found.resize(graph.locations.len(), false);
            obstacles.resize(graph.edges.len(), None);
            for index in edges.map(|index| index as usize) {
                graph.budget.spend(4)?;
                let edge = &graph.edges[index];
                if !graph.admits(location, edge.guard.iter().cloned().chain(graph.entry_condition(edge))) {
                    let is_enabled = graph.admits(location, edge.guard.iter().cloned());
                    obstacles[index] = Some(if is_enabled { Obstacle::NextInvariant } else { Obstacle::Timing });
                } else if !std::mem::replace(&mut is_found[edge.target.index()], true) {
                    order.push(edge.target);
                }
            }
        }
        Ok(Some(Selection { part: Some((order, obstacles)), listed: roots.len(), every_valuation: true }))
    }

    pub fn count(&self) -> usize {
        self.part.as_ref().map_or(self.listed, |(order, _)| order.len())
    }

    /// Moves the chosen locations and edges out of the graph. The edges are sorted by source.
    pub fn extract(self, graph: &mut Graph) -> (Vec<Location>, Vec<Edge>, Renumbering) {
        let (locations, mut all) = (take(&mut graph.locations), take(&mut graph.edges));
        let Some((order, obstacles)) = self.part else { return (locations, all, Renumbering::default()) };
        let mut new = Renumbering { locations: vec![u32::MAX; locations.len()], edges: vec![u32::MAX; all.len()] };
        (0..).zip(&order).for_each(|(index, old)| new.locations[old.index()] = index);
        let mut edges = Vec::new();
        for old in &order {
            for index in graph.outgoing[old.index()].clone().unwrap_or_default().map(|index| index as usize) {
                let edge = &mut all[index];
                if let Some(obstacle) = obstacles[index] {
                    graph.blame(edge.declaration, obstacle);
                    continue;
                }
                new.edges[index] = edges.len() as u32;
                let (guard, weight, indices) = (take(&mut edge.guard), take(&mut edge.weight), take(&mut edge.indices));
                edges.push(Edge {
                    source: new.location(edge.source),
                    target: new.location(edge.target),
                    guard,
                    weight,
                    indices,
                    ..edge.clone()
                });
            }
        }
        let mut locations: Vec<_> = locations.into_iter().map(Some).collect();
        (order.iter().filter_map(|old| locations[old.index()].take()).collect(), edges, new)
    }
}

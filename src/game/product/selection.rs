//! Which of the locations and edges that were built go into the game.

use std::mem::take;

use super::graph::Graph;
use super::search::Search;
use crate::game::{Configuration, Edge, EdgeId, Game, LocationId, LocationKind};
use crate::model::{Evaluated, Fault, Obstacle};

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
        Selection { part: None, listed: graph.game.locations.len(), every_valuation }
    }

    pub fn reached(graph: &Graph, search: &Search) -> Selection {
        let part = Some((search.reached.clone(), search.obstacles.clone()));
        Selection { part, listed: search.reached.len(), every_valuation: graph.game.clocks.is_empty() }
    }

    /// The closure of the start, all of it listed.
    pub fn untimed(graph: &mut Graph) -> Evaluated<Option<Selection>> {
        let closure = Selection::closure(graph, &[graph.game.start.location])?;
        Ok(closure.map(|closure| match &closure.part {
            Some((order, _)) if !graph.is_flat() => Selection { listed: order.len(), ..closure },
            _ => Selection::everything(graph, false),
        }))
    }

    /// The roots, and all that some valuation leads to from them, unless that holds a fault or is too much.
    pub fn closure(graph: &mut Graph, roots: &[LocationId]) -> Evaluated<Option<Selection>> {
        let (mut order, mut obstacles) = (roots.to_vec(), Vec::new());
        let mut is_found = vec![false; graph.game.locations.len()];
        roots.iter().for_each(|root| is_found[root.index()] = true);
        let (mut next, most) = (0, is_found.len() + MAX_UNTIMED);
        while let Some(&location) = order.get(next) {
            next += 1;
            let edges = match graph.expand(location) {
                Err(Fault::Limit(_) | Fault::TooManyStates(_)) => return Ok(None),
                edges => edges?,
            };
            if graph.has_live_hazard(location) || order.len() > most {
                return Ok(None);
            }
            is_found.resize(graph.game.locations.len(), false);
            obstacles.resize(graph.game.edges.len(), None);
            for id in edges.map(EdgeId) {
                graph.budget.spend(4)?;
                let target = graph.game.edge(id).target;
                obstacles[id.index()] = graph.untimed_obstacle(id);
                if obstacles[id.index()].is_none() && !std::mem::replace(&mut is_found[target.index()], true) {
                    order.push(target);
                }
            }
        }
        Ok(Some(Selection { part: Some((order, obstacles)), listed: roots.len(), every_valuation: true }))
    }

    /// The game of the chosen locations and edges, and by declared edge what stopped the instances that are left out.
    pub fn extract(self, mut graph: Graph) -> (Game, Vec<Option<Obstacle>>, Renumbering) {
        let Some((order, obstacles)) = self.part else { return (graph.game, graph.obstacles, Renumbering::default()) };
        let mut all: Vec<_> = take(&mut graph.game.locations).into_iter().map(Some).collect();
        let mut old_edges: Vec<_> = take(&mut graph.game.edges).into_iter().map(Some).collect();
        let mut new = Renumbering { locations: vec![u32::MAX; all.len()], edges: vec![u32::MAX; old_edges.len()] };
        (0..).zip(&order).for_each(|(index, old)| new.locations[old.index()] = index);
        let (mut locations, mut edges) = (Vec::with_capacity(order.len()), Vec::new());
        for (old, mut location) in order.iter().filter_map(|&old| Some((old, all[old.index()].take()?))) {
            let first = edges.len();
            for (id, edge) in graph.game.outgoing(old).filter_map(|id| Some((id, old_edges[id.index()].take()?))) {
                if let Some(obstacle) = obstacles[id.index()] {
                    graph.blame(&edge.party, obstacle);
                    continue;
                }
                new.edges[id.index()] = edges.len() as u32;
                edges.push(Edge { source: new.location(edge.source), target: new.location(edge.target), ..edge });
            }
            if !location.is_target() {
                location.kind = LocationKind::of(&graph.game.network, &location.state, &edges[first..]);
            }
            locations.push(location);
        }
        let Game { clocks, start, network, .. } = graph.game;
        let start = Configuration { location: new.location(start.location), ..start };
        (Game::new(clocks, locations, edges, start, network), graph.obstacles, new)
    }
}

//! The search over zones. A [`System`] says where moves lead and when one zone stands in for another.
//!
//! States and edges are the system's own numbers. The graph keeps, for each state, the zones that no other covers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::Zone;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// Nodes are numbered in the order in which they were found.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The end of a move.
pub struct Arrival {
    pub edge: u32,
    pub state: u32,
    pub zone: Zone,
}

/// Whether a zone makes another one of its state needless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    No,
    /// Until the system calls [`ZoneGraph::reconsider`].
    ForNow,
    ForGood,
}

pub trait System {
    type Error;

    /// Adds where each move from a node leads. Whether zones are taken before or after their delays is up to the system.
    fn successors(&mut self, graph: &ZoneGraph, node: NodeId, found: &mut Vec<Arrival>) -> Result<(), Self::Error>;

    fn covers(&mut self, _state: u32, by: &Zone, zone: &Zone) -> Cover {
        if by.includes(zone) { Cover::ForGood } else { Cover::No }
    }

    /// What to keep for a zone that is not covered: any zone that includes it, such as a hull with known ones.
    fn enlarge(&mut self, _graph: &ZoneGraph, _state: u32, zone: Zone) -> Zone {
        zone
    }

    /// Nodes of the least rank are expanded first, and those of one rank in the order in which they were found.
    fn rank(&self, _rank_of_parent: Option<u64>, _state: u32) -> u64 {
        0
    }
}

struct Node {
    state: u32,
    /// `None` once it is covered for good.
    zone: Option<Zone>,
    /// The node before, and the edge from it.
    parent: Option<(NodeId, u32)>,
    rank: u64,
    /// The length of the longest chain of expanded nodes that ends here, each of which has replaced the last.
    expansions: u32,
    is_kept: bool,
    is_expanded: bool,
}

#[derive(Default)]
pub struct ZoneGraph {
    nodes: Vec<Node>,
    /// By state.
    kept: Vec<SmallVec<[NodeId; 2]>>,
    /// By state: the nodes that are covered for now.
    set_aside: FxHashMap<u32, Vec<NodeId>>,
    waiting: BinaryHeap<Reverse<(u64, NodeId)>>,
    stored_bounds: usize,
}

impl ZoneGraph {
    pub fn add_root(&mut self, system: &mut impl System, state: u32, zone: Zone) {
        self.arrive(system, state, zone, None);
    }

    /// Expands nodes until none waits.
    pub fn run<S: System>(&mut self, system: &mut S) -> Result<(), S::Error> {
        while self.step(system)? {}
        Ok(())
    }

    /// Expands one node, and tells whether there was one.
    pub fn step<S: System>(&mut self, system: &mut S) -> Result<bool, S::Error> {
        while let Some(Reverse((_, id))) = self.waiting.pop() {
            let node = &mut self.nodes[id.index()];
            if node.is_kept && !std::mem::replace(&mut node.is_expanded, true) {
                node.expansions += 1;
                let mut found = Vec::new();
                system.successors(self, id, &mut found)?;
                found.into_iter().for_each(|next| self.arrive(system, next.state, next.zone, Some((id, next.edge))));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes up again the nodes of a state that were covered for now and no longer are.
    pub fn reconsider(&mut self, system: &mut impl System, state: u32) {
        for id in self.set_aside.remove(&state).unwrap_or_default() {
            match self.cover(system, state, self.zone(id)) {
                Cover::No => self.keep(system, id),
                cover => self.retire(id, cover),
            }
        }
    }

    /// The nodes of a state that no other covers.
    pub fn kept(&self, state: u32) -> &[NodeId] {
        self.kept.get(state as usize).map_or(&[], |kept| kept)
    }

    pub fn state(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].state
    }

    /// The node must not be covered for good.
    pub fn zone(&self, node: NodeId) -> &Zone {
        self.nodes[node.index()].zone.as_ref().expect("the node is not covered for good")
    }

    /// How often this node, or one that it has grown out of, has been expanded.
    pub fn expansions(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].expansions
    }

    /// The edges from a root to the node.
    pub fn path(&self, node: NodeId) -> Vec<u32> {
        let parent = |node: NodeId| self.nodes[node.index()].parent;
        let mut path: Vec<u32> =
            std::iter::successors(parent(node), |link| parent(link.0)).map(|link| link.1).collect();
        path.reverse();
        path
    }

    /// The zones that are kept, for each of the first `states`.
    pub fn into_zones(mut self, states: usize) -> Vec<Vec<Zone>> {
        self.kept.resize_with(states, SmallVec::new);
        let zones =
            |kept: &SmallVec<_>| kept.iter().filter_map(|node: &NodeId| self.nodes[node.index()].zone.take()).collect();
        self.kept.iter().map(zones).collect()
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Of all the zones that were ever stored.
    pub fn stored_bounds(&self) -> usize {
        self.stored_bounds
    }

    fn cover(&self, system: &mut impl System, state: u32, zone: &Zone) -> Cover {
        let mut covers = self.kept(state).iter().rev().map(|&other| system.covers(state, self.zone(other), zone));
        covers.find(|&cover| cover != Cover::No).unwrap_or(Cover::No)
    }

    fn arrive(&mut self, system: &mut impl System, state: u32, zone: Zone, parent: Option<(NodeId, u32)>) {
        let cover = self.cover(system, state, &zone);
        let zone = match cover {
            Cover::ForGood => return,
            Cover::ForNow => zone,
            Cover::No => system.enlarge(self, state, zone),
        };
        let id = NodeId(self.nodes.len() as u32);
        let rank = system.rank(parent.map(|(parent, _)| self.nodes[parent.index()].rank), state);
        self.stored_bounds += zone.stored_bounds();
        let zone = Some(zone);
        self.nodes.push(Node { state, zone, parent, rank, expansions: 0, is_kept: false, is_expanded: false });
        if cover == Cover::No { self.keep(system, id) } else { self.retire(id, cover) }
    }

    /// Puts a node in the place of those that it covers.
    fn keep(&mut self, system: &mut impl System, id: NodeId) {
        let state = self.state(id);
        if self.kept.len() <= state as usize {
            self.kept.resize_with(state as usize + 1, SmallVec::new);
        }
        let mut kept = std::mem::take(&mut self.kept[state as usize]);
        kept.retain(|&mut other| {
            let cover = system.covers(state, self.zone(id), self.zone(other));
            if cover != Cover::No {
                self.nodes[id.index()].expansions = self.expansions(id).max(self.expansions(other));
                self.retire(other, cover);
            }
            cover == Cover::No
        });
        kept.push(id);
        self.kept[state as usize] = kept;
        self.nodes[id.index()].is_kept = true;
        self.waiting.push(Reverse((self.nodes[id.index()].rank, id)));
    }

    fn retire(&mut self, id: NodeId, cover: Cover) {
        let node = &mut self.nodes[id.index()];
        node.is_kept = false;
        match cover {
            Cover::ForNow => self.set_aside.entry(node.state).or_default().push(id),
            _ => node.zone = None,
        }
    }
}

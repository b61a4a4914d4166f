//! The nodes that a search has met, without those that others dominate, and the ways to them.

use std::sync::Arc;

use crate::explore::States;
use crate::model::Network;
use crate::search::priced::PricedZone;
use crate::search::units::Cost;
use crate::search::walker::{Node, Path, Walker};

const NONE: u32 = u32::MAX;

struct Entry {
    /// `None` once it is dominated.
    zone: Option<Arc<PricedZone>>,
    least: Cost,
    /// The next entry of its state.
    next: u32,
}

pub struct Store {
    pub states: States,
    /// By state.
    first: Vec<u32>,
    entries: Vec<Entry>,
    bytes_of_zones: usize,
}

impl Store {
    pub fn new(network: &Network) -> Store {
        Store { states: States::new(network), first: Vec::new(), entries: Vec::new(), bytes_of_zones: 0 }
    }

    pub fn clear(&mut self) {
        self.states.clear();
        (self.first, self.entries, self.bytes_of_zones) = Default::default();
    }

    pub fn bytes(&self) -> usize {
        let lists = self.first.capacity() * size_of::<u32>() + self.entries.capacity() * size_of::<Entry>();
        self.states.bytes() + lists + self.bytes_of_zones
    }

    /// Adds a node in place of those that it dominates, and gives its entry, unless one dominates it.
    pub fn admit(&mut self, node: &Node, walker: &mut Walker) -> Option<u32> {
        let space = walker.space;
        let ordered = space.symmetry.ordered(&node.state, &node.zone, &node.probes, space.network.clocks.len());
        let (state, zone, probes) = match &ordered {
            Some((state, zone, probes)) => (state, zone, probes),
            None => (&node.state, &*node.zone, &node.probes),
        };
        let state = self.states.intern(state) as usize;
        self.first.resize(self.states.count(), NONE);
        walker.work += 4;
        let mut at = self.first[state];
        while let Some(Entry { zone: Some(known), least, next }) = self.entries.get(at as usize) {
            walker.work += 1;
            if *least <= node.least && known.dominates(zone, probes, &mut walker.program) {
                return None;
            }
            at = *next;
        }
        let (id, mut at) = (self.entries.len(), self.first[state]);
        self.entries.push(Entry { zone: None, least: node.least, next: NONE });
        let mut last = id;
        while let Some(entry) = self.entries.get_mut(at as usize) {
            let is_dearer = entry.least >= node.least;
            let (this, dominated) =
                (at, entry.zone.take_if(|it| is_dearer && zone.dominates(it, probes, &mut walker.program)));
            at = std::mem::replace(&mut entry.next, NONE);
            match dominated {
                Some(zone) => self.bytes_of_zones -= zone.bytes(),
                None => (self.entries[last].next, last) = (this, this as usize),
            }
        }
        self.bytes_of_zones += zone.bytes();
        self.entries[id].zone = Some(ordered.map_or_else(|| node.zone.clone(), |(_, zone, _)| Arc::new(zone)));
        self.first[state] = id as u32;
        Some(id as u32)
    }

    pub fn is_dominated(&self, entry: u32) -> bool {
        self.entries[entry as usize].zone.is_none()
    }
}

/// The end of a path: the link before it, and a step. `None` is the empty path.
pub type Link = Option<(u32, u32)>;

/// Paths that share their beginnings.
#[derive(Default)]
pub struct Trail(Vec<Link>);

impl Trail {
    /// The number by which longer paths name this one.
    pub fn add(&mut self, link: Link) -> u32 {
        self.0.push(link);
        self.0.len() as u32 - 1
    }

    pub fn path(&self, last: Link) -> Path {
        let mut path: Path = std::iter::successors(last, |link| self.0[link.0 as usize]).map(|link| link.1).collect();
        path.reverse();
        path
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<Link>()
    }
}

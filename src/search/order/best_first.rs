//! Best first: the node with the least bound, which is then a bound on the value.
//!
//! Equal bounds are taken breadth first, so that large zones come before the small ones that they dominate. A node waits
//! with its parent's bound, and is rated only if nothing has dominated it when its turn comes.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Order;
use super::depth_first::DepthFirst;
use super::store::{Link, Store, Trail};
use crate::search::halt::Searched;
use crate::search::priced::PricedZone;
use crate::search::units::{Cost, NEVER};
use crate::search::walker::{Node, Walker};

struct Open {
    bound: Cost,
    least: Cost,
    /// The cutoff under which it was rated, if it was.
    rated_under: Option<Cost>,
    entry: u32,
    state: u32,
    zone: Arc<PricedZone>,
    link: Link,
}

impl Ord for Open {
    fn cmp(&self, other: &Open) -> Ordering {
        (self.bound, self.entry).cmp(&(other.bound, other.entry))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Open) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Open) -> bool {
        self.entry == other.entry
    }
}

impl Eq for Open {}

pub struct BestFirst {
    store: Store,
    trail: Trail,
    open: BinaryHeap<Reverse<Open>>,
    /// The most bytes. At that point all is dropped, and the search starts again in depth.
    memory: usize,
    /// With the bound that had been proved by then.
    in_depth: Option<(DepthFirst, Cost)>,
    found: Vec<Node>,
}

impl BestFirst {
    pub fn new(walker: &mut Walker, memory: usize) -> Searched<BestFirst> {
        let (store, (trail, open, in_depth)) = (Store::new(walker.space.network), Default::default());
        let mut search = BestFirst { store, trail, open, memory, in_depth, found: walker.roots()? };
        search.admit(None, walker);
        Ok(search)
    }

    pub fn has_run_out_of_memory(&self) -> bool {
        self.in_depth.is_some()
    }

    fn admit(&mut self, parent: Option<u32>, walker: &mut Walker) {
        for node in self.found.drain(..) {
            let Some(entry) = self.store.admit(&node, walker) else { continue };
            let (state, link) = (self.store.states.intern(&node.state), parent.map(|parent| (parent, node.step)));
            let (bound, least, zone) = (node.estimate.bound, node.least, node.zone);
            self.open.push(Reverse(Open { bound, least, rated_under: None, entry, state, zone, link }));
        }
    }
}

impl Order for BestFirst {
    fn advance(&mut self, walker: &mut Walker) -> Searched<bool> {
        if let Some((search, _)) = &mut self.in_depth {
            return search.advance(walker);
        }
        let Some(Reverse(next)) = self.open.pop() else { return Ok(false) };
        if self.store.is_dominated(next.entry) {
            return Ok(true);
        }
        if walker.drops(next.bound) {
            self.open.clear();
            return Ok(false);
        }
        let (state, path) = (self.store.states.get(next.state), || self.trail.path(next.link));
        if next.rated_under != Some(walker.cutoff) {
            let Some(estimate) = walker.rate(&state, &next.zone, (next.least, next.bound))? else { return Ok(true) };
            if estimate.bound > next.bound {
                self.open.push(Reverse(Open { bound: estimate.bound, rated_under: Some(walker.cutoff), ..next }));
                return Ok(true);
            }
        }
        walker.expand(&state, &next.zone, next.bound, &path, &mut self.found)?;
        let parent = self.trail.add(next.link);
        self.admit(Some(parent), walker);
        // An open node may hold a zone that the store has dropped or reordered.
        let open = self.open.capacity() * size_of::<Open>() + self.open.len() * next.zone.bytes() / 2;
        if self.store.bytes() + self.trail.bytes() + open > self.memory {
            let proved = self.lower_bound(walker);
            self.store.clear();
            (self.trail, self.open) = Default::default();
            self.in_depth = Some((DepthFirst::new(walker, self.memory)?, proved));
        }
        Ok(true)
    }

    fn lower_bound(&self, walker: &Walker) -> Cost {
        match &self.in_depth {
            Some((search, proved)) => search.lower_bound(walker).max(*proved),
            None => self.open.peek().map_or(NEVER, |next| next.0.bound).min(walker.least_dropped),
        }
    }
}

//! Beams of growing width: breadth first, keeping only the most promising nodes of each depth. The first is a dive.
//!
//! They are there to find plays. What a beam discards stays in its lower bound, so one that discards nothing is a proof.

use fastrand::Rng;

use super::Order;
use super::store::{Link, Store, Trail};
use crate::search::halt::Searched;
use crate::search::units::{Cost, NEVER};
use crate::search::walker::{Node, Walker};

/// How much wider each beam is than the last. More repeats less work, and leaves longer gaps between better plays.
const GROWTH: usize = 2;
/// From this width on, every other beam ranks by strain before the bound. That does better where no one resource
/// decides the value, and worse where one does, which narrow beams tend to settle.
const FIRST_TO_EVEN_OUT: usize = 32;

pub struct Beams {
    pub width: usize,
    /// The nodes of this depth that are still to be expanded, the best last.
    layer: Vec<(Node, Link)>,
    /// Those of the next depth: first each with its entry in `rivals`, and then rated if none has dominated it.
    candidates: Vec<(Node, Link, u32)>,
    rated: Vec<(Node, Link)>,
    rivals: Store,
    /// The nodes that this beam has expanded. It stays empty if no state can come twice.
    past: Store,
    trail: Trail,
    /// The most bytes, and the most that this beam has used.
    memory: usize,
    peak: usize,
    /// The cutoff when this beam began.
    first_cutoff: Cost,
    proved: Cost,
    /// It breaks ties, so that a beam with nothing to guide it is a random walk and not a circle.
    random: Rng,
}

impl Beams {
    pub fn new(walker: &mut Walker, memory: usize) -> Searched<Beams> {
        let (network, (layer, candidates, rated, trail, peak, proved)) = (walker.space.network, Default::default());
        let (rivals, past, first_cutoff) = (Store::new(network), Store::new(network), NEVER);
        let mut beams = Beams {
            width: 1,
            layer,
            candidates,
            rated,
            rivals,
            past,
            trail,
            memory,
            peak,
            first_cutoff,
            proved,
            random: Rng::with_seed(0),
        };
        beams.begin(walker)?;
        Ok(beams)
    }

    fn begin(&mut self, walker: &mut Walker) -> Searched<()> {
        self.past.clear();
        (self.trail, self.peak, self.first_cutoff, walker.least_dropped) = (Trail::default(), 0, walker.cutoff, NEVER);
        self.layer = walker.roots()?.into_iter().map(|root| (root, None)).collect();
        Ok(())
    }

    /// Makes the best candidates the next layer.
    fn select(&mut self, walker: &mut Walker) {
        self.rivals.clear();
        let has_resources = walker.space.estimates.as_ref().is_some_and(|it| it.resource_count() > 0);
        let evens_out = has_resources && self.width >= FIRST_TO_EVEN_OUT && !self.width.ilog2().is_multiple_of(2);
        self.rated.sort_by_cached_key(|(Node { estimate, .. }, _)| {
            (evens_out.then_some(estimate.strain), *estimate, self.random.u32(..))
        });
        for (node, link) in self.rated.drain(..) {
            if self.layer.len() == self.width || self.peak > self.memory {
                walker.least_dropped = walker.least_dropped.min(node.estimate.bound);
            } else if walker.space.is_acyclic || self.past.admit(&node, walker).is_some() {
                self.layer.push((node, link));
            }
        }
        self.layer.reverse();
    }

    /// Chooses the width of the next beam, and tells whether one is of use.
    fn widen(&mut self, walker: &Walker) -> bool {
        self.proved = self.proved.max(walker.least_dropped);
        let has_room = self.peak.saturating_mul(GROWTH) <= self.memory;
        self.width *= if has_room && self.proved < walker.cutoff { GROWTH } else { 1 };
        // At the greatest width, only a lower cutoff is likely to make another beam go another way.
        self.proved < walker.cutoff && (has_room || walker.cutoff < self.first_cutoff)
    }
}

impl Order for Beams {
    fn advance(&mut self, walker: &mut Walker) -> Searched<bool> {
        if let Some((node, link)) = self.layer.pop() {
            let mut found = Vec::new();
            if self.peak > self.memory {
                walker.least_dropped = walker.least_dropped.min(node.estimate.bound);
            } else if !walker.drops(node.estimate.bound) {
                walker.expand(&node.state, &node.zone, node.estimate.bound, &|| self.trail.path(link), &mut found)?;
            }
            let parent = self.trail.add(link);
            for node in found {
                let (entry, link) = (self.rivals.admit(&node, walker), Some((parent, node.step)));
                self.candidates.extend(entry.map(|entry| (node, link, entry)));
            }
            let each = size_of::<(Node, Link, u32)>()
                + node.zone.bytes()
                + 8 * (node.state.locations.len() + node.state.variables.len());
            let nodes = (self.layer.capacity() + self.candidates.capacity()) * each
                + self.rated.capacity() * size_of::<(Node, Link)>();
            self.peak = self.peak.max(nodes + self.rivals.bytes() + self.past.bytes() + self.trail.bytes());
            return Ok(true);
        }
        if let Some((mut node, link, entry)) = self.candidates.pop() {
            if !self.rivals.is_dominated(entry) && walker.keeps(&mut node)? {
                self.rated.push((node, link));
            }
            return Ok(true);
        }
        self.select(walker);
        if self.layer.is_empty() {
            if !self.widen(walker) {
                return Ok(false);
            }
            self.begin(walker)?;
        }
        Ok(true)
    }

    fn lower_bound(&self, _: &Walker) -> Cost {
        self.proved
    }
}

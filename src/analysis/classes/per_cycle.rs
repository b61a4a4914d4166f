//! The paper's own classes, which weigh one turn of a region cycle from any corner to any other.
//!
//! Take a component whose corner cycles are all `>= 0`. Some power of each region cycle carries a corner cycle, so each
//! has a turn that weighs `>= 0`. The component therefore fails the paper's definition just if it has a *near-zero*
//! cycle: one with a turn that weighs `<= 0`, and turns of different weights. If it has none, its two classes agree.
//!
//! A turn from corner `a` to corner `b` weighs its reduced weight plus `distance[b] - distance[a]`. Reduced weights are
//! never negative, so Dijkstra's search from `a` can stop at a radius that only depends on the state's own corners.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cycle::Cycle;
use crate::analysis::regions::{Component, CornerGraph, CornerMove, RegionGame, SignedCycles, StateId, Transition};
use crate::budget::{Budget, Interrupted};
use crate::digraph::Distances;
use crate::geometry::Rational;

/// A near-zero cycle of a component whose corner cycles do not have both signs.
pub fn near_zero_cycle(
    regions: &RegionGame,
    component: &Component,
    budget: &Budget,
) -> Result<Option<Cycle>, Interrupted> {
    let (corners, Some(cycles)) = (&component.corners, component.signed()) else { return Ok(None) };
    if regions.game.clocks.is_empty() {
        return Ok(None);
    }
    let mut states = corners.entered_states();
    let mut kernel_is_level = true;
    if let Some(kernel) = &cycles.kernel {
        // Corners that the kernel's moves join are joined by a zigzag of its turns. So all those turns weigh 0 just if
        // the potential is the same at all such corners.
        let is_uneven = |&state: &StateId| {
            let potentials: SmallVec<[_; 4]> = corners.nodes(state).map(|node| kernel.potential(node)).collect();
            potentials.iter().any(|a| potentials.iter().any(|b| a.0 == b.0 && a.1 != b.1))
        };
        if let Some(state) = kernel.misfit().or_else(|| states.iter().copied().find(is_uneven)) {
            states.insert(0, state);
            kernel_is_level = false;
        } else if let Distances::Found(_) =
            corners.graph.distances(|arc| -cycles.sign.times(&corners.weights[arc]), budget)?
        {
            return Ok(None);
        }
    }
    let mut search =
        Search { regions, corners, cycles, kernel_is_level, labels: Vec::new(), settled: FxHashMap::default(), budget };
    for start in states.into_iter().flat_map(|state| corners.nodes(state)) {
        if let Some(arcs) = search.turn_from(start)? {
            return Ok(Some(Cycle::new(regions, corners.transitions(&arcs))));
        }
    }
    Ok(None)
}

/// For each corner, by how much the lightest and the heaviest play into it, along the same region path, outweigh the
/// search's own path. Without a kernel no cycle has the fixed weight 0, and this is left empty.
type Spread = SmallVec<[(Rational, Rational); 3]>;

struct Label {
    /// The label before, and the arc from there.
    origin: Option<(usize, usize)>,
    node: usize,
    spread: Spread,
}

struct Search<'a> {
    regions: &'a RegionGame<'a>,
    corners: &'a CornerGraph,
    cycles: &'a SignedCycles,
    /// Whether every turn within the kernel weighs 0.
    kernel_is_level: bool,
    labels: Vec<Label>,
    /// The labels of each node.
    settled: FxHashMap<usize, SmallVec<[usize; 2]>>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// A path's reduced weight, and then how far down the order of tight arcs it is. This never falls along a path.
    fn progress(&self, reduced: Rational, node: usize) -> (Rational, Reverse<usize>) {
        (reduced, Reverse(self.cycles.tight.of(node)))
    }

    /// Whether a turn between two corners is sure to be positive or within a level kernel.
    fn is_harmless(&self, start: usize, end: usize) -> bool {
        let SignedCycles { tight, kernel, .. } = self.cycles;
        let on_one_zero_cycle = tight.of(start) == tight.of(end)
            && kernel.as_ref().is_some_and(|kernel| kernel.is_entered(start) && kernel.is_entered(end));
        self.kernel_is_level && (start == end || on_one_zero_cycle)
    }

    /// The arcs of a turn of a near-zero cycle that weighs `<= 0`.
    ///
    /// Of two paths to one node with different spreads, at most one goes on to a cycle of fixed weight, whatever the
    /// rest. So each node needs only its first two spreads.
    fn turn_from(&mut self, start: usize) -> Result<Option<Vec<usize>>, Interrupted> {
        let (corners, cycles) = (self.corners, self.cycles);
        let radius = |end: usize| &cycles.distances[start] - &cycles.distances[end];
        let ends = corners.siblings(start);
        let limits =
            ends.clone().filter(|&end| !self.is_harmless(start, end)).map(|end| self.progress(radius(end), end));
        let Some(limit) = limits.max().filter(|limit| *limit >= self.progress(Rational::ZERO, start)) else {
            return Ok(None);
        };

        // Clearing the table would cost as much as the largest search so far.
        for label in self.labels.drain(..) {
            self.settled.remove(&label.node);
        }
        let mut queue = BinaryHeap::from([Reverse((Rational::ZERO, 0, start, None))]);
        while let Some(Reverse((reduced, moves, node, origin))) = queue.pop() {
            self.budget.spend(3)?;
            let label = Label { origin, node, spread: self.spread(node, origin) };
            let ends_turn = ends.contains(&node) && origin.is_some_and(|(_, arc)| corners.edge(arc).is_some());
            let varies = cycles.kernel.is_none() || label.spread.iter().any(|(a, b)| !a.is_zero() || !b.is_zero());
            if ends_turn && varies && reduced <= radius(node) {
                let origins = std::iter::successors(origin, |&(label, _)| self.labels[label].origin);
                let mut arcs: Vec<usize> = origins.map(|(_, arc)| arc).collect();
                arcs.reverse();
                return Ok(Some(arcs));
            }
            let (earlier, index) = (self.settled.entry(node).or_default(), self.labels.len());
            if earlier.len() == 2 || earlier.iter().any(|&other| self.labels[other].spread == label.spread) {
                continue;
            }
            earlier.push(index);
            self.labels.push(label);
            for arc in corners.graph.arcs(node) {
                let head = corners.graph.head(arc);
                let progress = self.progress(&reduced + cycles.reduced_weight(corners, node, arc), head);
                if progress <= limit {
                    let moves = moves + usize::from(corners.edge(arc).is_some());
                    queue.push(Reverse((progress.0, moves, head, Some((index, arc)))));
                }
            }
        }
        Ok(None)
    }

    fn spread(&self, node: usize, origin: Option<(usize, usize)>) -> Spread {
        if self.cycles.kernel.is_none() {
            return Spread::new();
        }
        let mut after: SmallVec<[Option<(Rational, Rational)>; 4]> =
            self.corners.siblings(node).map(|_| None).collect();
        if let Some((label, arc)) = origin {
            let before = &self.labels[label];
            let (source, target) = (self.corners.state(before.node), self.corners.state(node));
            let extend = |step: CornerMove| {
                let (extra, (least, most)) = (step.weight - &self.corners.weights[arc], &before.spread[step.from]);
                let new = (least + &extra, most + &extra);
                let old = after[step.to].take().unwrap_or_else(|| new.clone());
                after[step.to] = Some((old.0.min(new.0), old.1.max(new.1)));
            };
            match self.corners.edge(arc) {
                Some(edge) => {
                    self.regions.corner_moves(Transition { source, firing: source, edge, target }).for_each(extend)
                }
                None => self.regions.corner_waits(source, target).for_each(extend),
            }
        }
        after.into_iter().map(Option::unwrap_or_default).collect()
    }
}

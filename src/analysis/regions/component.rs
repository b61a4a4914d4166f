//! The long-run class and the sign of one component of the region game.
//!
//! One run of Bellman-Ford for each sign finds a corner cycle of the other sign, or else distances under which no arc
//! is negative. The cycles of weight 0 are then those of tight arcs.

use super::kernel::Kernel;
use super::{CornerGraph, RegionGame, StateId, Transition};
use crate::analysis::Class;
use crate::budget::{Budget, Interrupted};
use crate::digraph::{Distances, Partition};
use crate::game::EdgeId;
use crate::geometry::Rational;

/// The sign of a component's corner cycles, those of weight 0 aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Also where every cycle weighs 0.
    Positive,
    Negative,
}

impl Sign {
    pub const BOTH: [Sign; 2] = [Sign::Positive, Sign::Negative];

    pub fn times(self, weight: &Rational) -> Rational {
        match self {
            Sign::Positive => weight.clone(),
            Sign::Negative => -weight,
        }
    }
}

/// A component with a cycle.
#[derive(Clone, Debug)]
pub struct Component {
    pub corners: CornerGraph,
    pub long_run: LongRun,
}

#[derive(Clone, Debug)]
pub enum LongRun {
    Signed(Box<SignedCycles>),
    /// The arcs of a corner cycle of each sign.
    Mixed {
        negative: Vec<usize>,
        positive: Vec<usize>,
    },
}

#[derive(Clone, Debug)]
pub struct SignedCycles {
    pub sign: Sign,
    /// The least weight, times the sign, of a corner path into each node.
    pub distances: Vec<Rational>,
    /// The components of the tight arcs.
    pub tight: Partition,
    /// `None` where no corner cycle weighs 0.
    pub kernel: Option<Kernel>,
}

impl SignedCycles {
    /// Never negative. Around a cycle these sum to its weight, times the sign.
    pub fn reduced_weight(&self, corners: &CornerGraph, tail: usize, arc: usize) -> Rational {
        &self.distances[tail] + self.sign.times(&corners.weights[arc]) - &self.distances[corners.graph.head(arc)]
    }
}

impl Component {
    /// One part of `regions.components(keep)`, or `None` if it has no cycle.
    pub fn of(
        regions: &RegionGame,
        partition: &Partition,
        component: usize,
        keep: impl Fn(EdgeId) -> bool,
        budget: &Budget,
    ) -> Result<Option<Component>, Interrupted> {
        if let [only] = *partition.members(component)
            && !regions.moves(StateId(only)).any(|(edge, target)| target.0 == only && keep(edge))
        {
            return Ok(None);
        }
        let corners = CornerGraph::of(regions, partition, component, keep, budget)?;
        let search = |sign: Sign| corners.graph.distances(|arc| sign.times(&corners.weights[arc]), budget);
        let long_run = match search(Sign::Positive)? {
            Distances::Found(distances) => signed(regions, &corners, Sign::Positive, distances, budget)?,
            Distances::NegativeCycle(negative) => match search(Sign::Negative)? {
                Distances::Found(distances) => signed(regions, &corners, Sign::Negative, distances, budget)?,
                Distances::NegativeCycle(positive) => LongRun::Mixed { negative, positive },
            },
        };
        Ok(Some(Component { corners, long_run }))
    }

    pub fn class(&self) -> Class {
        match (self.sign(), self.kernel()) {
            (Some(_), None) => Class::Divergent,
            (Some(_), Some(kernel)) if kernel.misfit().is_none() => Class::AlmostDivergent,
            _ => Class::NotAlmostDivergent,
        }
    }

    /// `None` where there are corner cycles of both signs.
    pub fn sign(&self) -> Option<Sign> {
        self.signed().map(|cycles| cycles.sign)
    }

    pub fn signed(&self) -> Option<&SignedCycles> {
        match &self.long_run {
            LongRun::Signed(cycles) => Some(cycles),
            LongRun::Mixed { .. } => None,
        }
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        self.signed()?.kernel.as_ref()
    }

    /// Whether the transition lies on a corner cycle of weight 0 in this component.
    pub fn is_in_kernel(&self, transition: Transition) -> bool {
        self.kernel().is_some_and(|kernel| kernel.contains(&self.corners, transition))
    }

    /// The kernel's potential at each corner of a state of the kernel, in the units of the region game.
    ///
    /// In an almost-divergent component, every corner move of a kernel transition weighs the potential before it minus
    /// the one after it. So does every real move, if the potential is extended affinely to each region.
    pub fn potentials(&self, state: StateId) -> Vec<Rational> {
        let at = |node| self.kernel().map_or(Rational::ZERO, |kernel| kernel.potential(node).1);
        self.corners.nodes(state).map(at).collect()
    }
}

fn signed(
    regions: &RegionGame,
    corners: &CornerGraph,
    sign: Sign,
    distances: Vec<Rational>,
    budget: &Budget,
) -> Result<LongRun, Interrupted> {
    let graph = &corners.graph;
    budget.spend((graph.node_count() + graph.arc_count()) as u64 / 4)?;
    let arcs = || (0..graph.node_count()).flat_map(|tail| graph.arcs(tail).map(move |arc| (tail, arc)));
    let is_tight = |(tail, arc)| &distances[tail] + sign.times(&corners.weights[arc]) == distances[graph.head(arc)];
    let mut is_on_zero_cycle: Vec<bool> = arcs().map(is_tight).collect();
    let tight = graph.components(|_, arc| is_on_zero_cycle[arc]);
    arcs().for_each(|(tail, arc)| is_on_zero_cycle[arc] &= tight.of(tail) == tight.of(graph.head(arc)));
    let has_kernel = is_on_zero_cycle.contains(&true);
    let kernel = has_kernel.then(|| Kernel::new(regions, corners, is_on_zero_cycle, budget)).transpose()?;
    Ok(LongRun::Signed(Box::new(SignedCycles { sign, distances, tight, kernel })))
}

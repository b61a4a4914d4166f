//! All components of a region game at once, and the shape of its semi-unfolding.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Component, RegionGame, StateId, Transition};
use crate::analysis::Class;
use crate::budget::{Budget, Interrupted};
use crate::digraph::Partition;

pub struct Decomposition {
    /// Of the states, sinks first.
    pub partition: Partition,
    /// The parts with a cycle, by their number.
    components: FxHashMap<usize, Component>,
}

/// The semi-unfolding, with its equal nodes of equal depth merged.
///
/// A node is a state with a *depth*: how many transitions outside the kernel the play has taken in the state's
/// component. So kernels are copied whole, and all other cycles are unrolled.
pub struct Unfolding {
    /// The start comes first.
    pub nodes: IndexSet<(StateId, u64), FxBuildHasher>,
    /// With the indices of their ends. None leaves a *stopped leaf*, a node of the greatest depth.
    pub transitions: Vec<(usize, Transition, usize)>,
}

impl Decomposition {
    pub fn of(regions: &RegionGame, budget: &Budget) -> Result<Decomposition, Interrupted> {
        let (partition, mut components) = (regions.components(|_| true), FxHashMap::default());
        for index in 0..partition.count() {
            components.extend(Component::of(regions, &partition, index, |_| true, budget)?.map(|part| (index, part)));
        }
        Ok(Decomposition { partition, components })
    }

    /// `None` for a state on no cycle of steps.
    pub fn component_of(&self, state: StateId) -> Option<&Component> {
        self.components.get(&self.partition.of(state.index()))
    }

    pub fn class(&self) -> Class {
        self.components.values().map(Component::class).max().unwrap_or(Class::Divergent)
    }

    pub fn is_in_kernel(&self, transition: Transition) -> bool {
        self.component_of(transition.source).is_some_and(|component| component.is_in_kernel(transition))
    }

    pub fn kernel_transitions(&self, regions: &RegionGame, budget: &Budget) -> Result<Vec<Transition>, Interrupted> {
        let mut found = Vec::new();
        for component in self.components.values().filter(|component| component.kernel().is_some()) {
            for transition in
                component.corners.entered_states().into_iter().flat_map(|state| regions.transitions(state))
            {
                budget.spend(1)?;
                found.extend(component.is_in_kernel(transition).then_some(transition));
            }
        }
        Ok(found)
    }

    pub fn unfolding(&self, regions: &RegionGame, stop_depth: u64, budget: &Budget) -> Result<Unfolding, Interrupted> {
        let mut unfolding = Unfolding { nodes: IndexSet::from_iter([(StateId::START, 0)]), transitions: Vec::new() };
        let mut tail = 0;
        while let Some(&(state, depth)) = unfolding.nodes.get_index(tail) {
            for transition in regions.transitions(state).take_while(|_| depth < stop_depth) {
                budget.spend(1)?;
                let stays = self.partition.of(state.index()) == self.partition.of(transition.target.index());
                let next_depth = if stays { depth + u64::from(!self.is_in_kernel(transition)) } else { 0 };
                let (head, _) = unfolding.nodes.insert_full((transition.target, next_depth));
                unfolding.transitions.push((tail, transition, head));
            }
            tail += 1;
        }
        Ok(unfolding)
    }
}

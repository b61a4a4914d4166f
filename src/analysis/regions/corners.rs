//! The corner-point abstraction (Bouyer, Brinksma and Larsen, 2008) of one component of the region game.
//!
//! The weights of the plays along a path of the region game form an interval, whose ends are weights of corner plays.

use std::ops::Range;

use super::{RegionGame, StateId, Step, Transition, group_steps};
use crate::budget::{Budget, Interrupted};
use crate::digraph::{Digraph, Partition};
use crate::game::EdgeId;
use crate::geometry::Rational;

/// A node for each corner of each state. A node's wait, if it has one, is its first arc; then come its state's moves.
#[derive(Clone, Debug)]
pub struct CornerGraph {
    pub graph: Digraph,
    pub weights: Vec<Rational>,
    steps: Vec<Step>,
    /// Sorted. A state's corners are neighbours, in their own order.
    state_of: Vec<StateId>,
}

impl CornerGraph {
    /// The corner steps within one component, on the edges that are kept.
    pub fn of(
        regions: &RegionGame,
        partition: &Partition,
        component: usize,
        keep: impl Fn(EdgeId) -> bool,
        budget: &Budget,
    ) -> Result<CornerGraph, Interrupted> {
        let members = || partition.members(component).iter().map(|&state| StateId(state));
        let (mut state_of, mut first_node) = (Vec::new(), Vec::new());
        for state in members() {
            first_node.push(state_of.len());
            state_of.extend(std::iter::repeat_n(state, regions.region(state).dimension() + 1));
        }
        let is_inside = |state: &StateId| partition.of(state.index()) == component;
        let node = |state: StateId, corner| first_node[partition.place(state.index())] + corner;

        let mut corners = CornerGraph { graph: Digraph::default(), weights: Vec::new(), steps: Vec::new(), state_of };
        for state in members() {
            let (region, first_arc) = (regions.region(state), corners.steps.len());
            let crosses = regions.lets_time_pass(state) && !region.is_thin();
            let later = regions.later(state).filter(is_inside);
            let mut waits = later.into_iter().flat_map(|later| regions.corner_waits(state, later));
            for corner in 0..=region.dimension() {
                if corner == 0 && crosses {
                    corners.push(Step::WAIT, node(state, region.dimension()), regions.rate(state));
                } else if let Some((later, wait)) = later.zip(waits.find(|wait| wait.from == corner)) {
                    corners.push(Step::WAIT, node(later, wait.to), wait.weight);
                }
                for (edge, target) in regions.moves(state).filter(|(edge, target)| is_inside(target) && keep(*edge)) {
                    let landing = region.landing(corner, regions.region(target));
                    corners.push(Step(edge.0), node(target, landing), regions.weight(edge));
                }
                corners.graph.end_node();
            }
            budget.spend(1 + (corners.steps.len() - first_arc) as u64 / 2)?;
        }
        Ok(corners)
    }

    fn push(&mut self, step: Step, head: usize, weight: Rational) {
        self.graph.push_arc(head);
        self.steps.push(step);
        self.weights.push(weight);
    }

    pub fn state(&self, node: usize) -> StateId {
        self.state_of[node]
    }

    /// The nodes of a state, by corner. There are none for a state outside the component.
    pub fn nodes(&self, state: StateId) -> Range<usize> {
        self.siblings_from(self.state_of.partition_point(|&other| other < state), state)
    }

    /// The nodes of the same state.
    pub fn siblings(&self, node: usize) -> Range<usize> {
        let state = self.state(node);
        let before = self.state_of[..node].iter().rev().take_while(|&&other| other == state).count();
        self.siblings_from(node - before, state)
    }

    fn siblings_from(&self, first: usize, state: StateId) -> Range<usize> {
        first..first + self.state_of[first..].iter().take_while(|&&other| other == state).count()
    }

    /// `None` for a wait.
    pub fn edge(&self, arc: usize) -> Option<EdgeId> {
        self.steps[arc].edge()
    }

    /// The states that a move of the component leads to, nearest to the start first.
    pub fn entered_states(&self) -> Vec<StateId> {
        let mut is_entered = vec![false; self.state_of.len()];
        let moves = (0..self.steps.len()).filter(|&arc| self.edge(arc).is_some());
        moves.for_each(|arc| is_entered[self.graph.head(arc)] = true);
        let mut states: Vec<_> =
            (0..is_entered.len()).filter(|&node| is_entered[node]).map(|n| self.state(n)).collect();
        states.dedup();
        states
    }

    /// The transitions under a cycle of arcs, or under a path that ends with a move.
    pub fn transitions(&self, arcs: &[usize]) -> Vec<Transition> {
        let trailing_waits = arcs.iter().rev().take_while(|&&arc| self.edge(arc).is_none()).count();
        let (rest, waits) = arcs.split_at(arcs.len() - trailing_waits);
        let step = |&arc: &usize| (self.state(self.graph.tail(arc)), self.steps[arc], self.state(self.graph.head(arc)));
        group_steps(waits.iter().chain(rest).map(step))
    }
}

//! The region game as a graph of single steps, each of them inside or outside the kernel.
//!
//! A transition is some waits and a move, and whether it is in the kernel depends on where the waiting began. So a
//! state that is waited through has a copy for each set of kernel moves that can lie ahead of it. Then a transition
//! is in the kernel exactly when all its steps are, and the graph is still about as small as the region game.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::analysis::regions::{Decomposition, Region, RegionGame, Sign, StateId, Transition};
use crate::budget::{Budget, Interrupted};
use crate::digraph::{Digraph, Partition};
use crate::game::{EdgeId, Location, Player};
use crate::geometry::Rational;

/// The first nodes are the states themselves, in their order.
pub const START: usize = 0;

pub struct Graph<'a> {
    pub regions: &'a RegionGame<'a>,
    decomposition: &'a Decomposition,
    states: Vec<StateId>,
    digraph: Digraph,
    /// By arc: its edge, and whether it is in the kernel.
    labels: Vec<(Option<EdgeId>, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// `None` for a wait.
    pub edge: Option<EdgeId>,
    pub head: usize,
    pub is_in_kernel: bool,
}

/// A state with the kernel moves ahead of it.
#[derive(PartialEq, Eq, Hash)]
struct KernelMovesAhead {
    state: StateId,
    /// For each of the state's own moves, whether it is in the kernel.
    moves: SmallVec<[bool; 16]>,
    /// The copy of the next state, if there are kernel moves from there on.
    later: Option<usize>,
}

type Copies = IndexSet<KernelMovesAhead, FxBuildHasher>;

impl<'a> Graph<'a> {
    pub fn new(
        regions: &'a RegionGame<'a>,
        decomposition: &'a Decomposition,
        budget: &Budget,
    ) -> Result<Graph<'a>, Interrupted> {
        let (digraph, states, labels) = Default::default();
        let mut graph = Graph { regions, decomposition, states, digraph, labels };
        let (can_move, mut copies) = (states_that_can_move(regions), Copies::default());
        for state in regions.state_ids() {
            let moves_ahead = graph.moves_ahead(state, &mut copies, budget)?;
            graph.add_node(&moves_ahead, &can_move);
        }
        copies.iter().for_each(|moves_ahead| graph.add_node(moves_ahead, &can_move));
        Ok(graph)
    }

    /// The kernel moves of the transitions from `source`. Adds copies of the states on the way to them.
    fn moves_ahead(
        &self,
        source: StateId,
        copies: &mut Copies,
        budget: &Budget,
    ) -> Result<KernelMovesAhead, Interrupted> {
        let (regions, partition) = (self.regions, &self.decomposition.partition);
        let component = self.decomposition.component_of(source).filter(|component| {
            let mut corners = component.corners.nodes(source);
            component.kernel().is_some_and(|kernel| corners.any(|corner| kernel.is_entered(corner)))
        });
        let is_inside =
            |state: &StateId| component.is_some() && partition.of(state.index()) == partition.of(source.index());
        let ahead: Vec<StateId> =
            std::iter::successors(Some(source), |&state| regions.later(state).filter(is_inside)).collect();
        budget.spend(3 * ahead.len() as u64)?;
        let moves_ahead = |firing: StateId, later: Option<usize>| {
            let transitions = regions.moves(firing).map(|(edge, target)| Transition { source, firing, edge, target });
            let moves = transitions.map(|transition| component.is_some_and(|part| part.is_in_kernel(transition)));
            KernelMovesAhead { state: firing, moves: moves.collect(), later }
        };
        let later = ahead[1..].iter().rev().fold(None, |later, &state| {
            let copy = moves_ahead(state, later);
            (later.is_some() || copy.moves.contains(&true)).then(|| regions.state_count() + copies.insert_full(copy).0)
        });
        Ok(moves_ahead(source, later))
    }

    fn add_node(&mut self, moves_ahead: &KernelMovesAhead, can_move: &[bool]) {
        let later = self.regions.later(moves_ahead.state).filter(|later| can_move[later.index()]);
        if let Some(later) = later {
            self.digraph.push_arc(moves_ahead.later.unwrap_or(later.index()));
            self.labels.push((None, moves_ahead.later.is_some()));
        }
        for ((edge, target), &is_in_kernel) in self.regions.moves(moves_ahead.state).zip(&moves_ahead.moves) {
            self.digraph.push_arc(target.index());
            self.labels.push((Some(edge), is_in_kernel));
        }
        self.digraph.end_node();
        self.states.push(moves_ahead.state);
    }

    pub fn nodes(&self) -> Range<usize> {
        0..self.states.len()
    }

    pub fn state(&self, node: usize) -> StateId {
        self.states[node]
    }

    pub fn region(&self, node: usize) -> &'a Region {
        self.regions.region(self.states[node])
    }

    pub fn location(&self, node: usize) -> &'a Location {
        self.regions.game.location(self.regions.state(self.states[node]).location)
    }

    pub fn is_max(&self, node: usize) -> bool {
        self.location(node).owner() == Some(Player::Max)
    }

    /// No wait leads to a state without a move ahead, so only a node without steps is a dead end.
    pub fn steps(&self, node: usize) -> impl ExactSizeIterator<Item = Step> + '_ {
        self.digraph.arcs(node).map(|arc| self.step(arc))
    }

    fn step(&self, arc: usize) -> Step {
        let (edge, is_in_kernel) = self.labels[arc];
        Step { edge, head: self.digraph.head(arc), is_in_kernel }
    }

    /// The strongly connected components of the steps that are kept, sinks first.
    pub fn components(&self, keep: impl Fn(usize, Step) -> bool) -> Partition {
        self.digraph.components(|tail, arc| keep(tail, self.step(arc)))
    }

    /// The sign of the cycles through a node, those of weight 0 aside.
    pub fn sign(&self, node: usize) -> Option<Sign> {
        self.decomposition.component_of(self.states[node])?.sign()
    }

    /// No play that stays in the node's component weighs less, if that is positive.
    pub fn least_play_weight(&self, node: usize) -> Rational {
        let cycles = self.decomposition.component_of(self.states[node]).and_then(|component| component.signed());
        let least = cycles.and_then(|cycles| cycles.distances.iter().min());
        least.map_or(Rational::ZERO, |least| least / &self.regions.units.weight)
    }

    /// The potential at each corner of a node of the kernel, in the model's unit of weight. Each real step of the
    /// kernel weighs the potential before it minus the one after it.
    pub fn potentials(&self, node: usize) -> Vec<Rational> {
        let (source, mut firing) = (self.states[node], node);
        let (edge, target) = loop {
            let step = self.steps(firing).filter(|step| step.is_in_kernel).last().expect("the kernel has no dead end");
            match step.edge {
                Some(edge) => break (edge, self.states[step.head]),
                None => firing = step.head,
            }
        };
        let after = self.decomposition.component_of(target).expect("the kernel lies on cycles").potentials(target);
        let mut before = vec![Rational::ZERO; self.region(node).dimension() + 1];
        for way in self.regions.corner_moves(Transition { source, firing: self.states[firing], edge, target }) {
            before[way.from] = (way.weight + &after[way.to]) / &self.regions.units.weight;
        }
        before
    }
}

/// By state, whether some transition leaves it.
fn states_that_can_move(regions: &RegionGame) -> Vec<bool> {
    let mut known: Vec<Option<bool>> =
        regions.state_ids().map(|state| regions.moves(state).next().map(|_| true)).collect();
    for first in regions.state_ids() {
        let ahead = || std::iter::successors(Some(first), |&state| regions.later(state));
        let open = ahead().take_while(|state| known[state.index()].is_none()).count();
        let can_move = ahead().nth(open).is_some_and(|state| known[state.index()] == Some(true));
        ahead().take(open).for_each(|state| known[state.index()] = Some(can_move));
    }
    known.into_iter().map(|can_move| can_move == Some(true)).collect()
}

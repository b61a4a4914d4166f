//! The region game that is reachable from the start, and its corner-point abstraction.
//!
//! A *state* is a location with a region. Its *steps* are one wait, into a later region, and a move for each edge that
//! is enabled at once. A *transition*, the paper's edge of the region game, is any number of waits and then a move;
//! there are quadratically many, so they are never stored. A delay of 0 is legal.
//!
//! Corners, delays and weights here are integers, in the game's [`Units`].

mod component;
mod corners;
mod decomposition;
mod explore;
mod kernel;
mod region;
mod units;

pub use component::{Component, LongRun, Sign, SignedCycles};
pub use corners::CornerGraph;
pub use decomposition::{Decomposition, Unfolding};
pub use explore::{RegionError, Scope, Stride};
use indexmap::IndexSet;
pub use region::Region;
use rustc_hash::FxBuildHasher;
pub use units::Units;

use crate::digraph::{Digraph, Partition};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{Rational, Zone};

/// States are numbered breadth first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(pub u32);

impl StateId {
    pub const START: StateId = StateId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub location: LocationId,
    pub region: Region,
}

/// What an arc of the region game or of a corner graph stands for: an edge, or else a wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step(u32);

impl Step {
    const WAIT: Step = Step(u32::MAX);

    fn edge(self) -> Option<EdgeId> {
        (self != Step::WAIT).then_some(EdgeId(self.0))
    }
}

/// Waits from `source` until `firing`, which may be the same state, and takes the edge there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub source: StateId,
    pub firing: StateId,
    pub edge: EdgeId,
    pub target: StateId,
}

/// A way from a corner of one state to a corner of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CornerMove {
    pub from: usize,
    pub to: usize,
    pub delay: i64,
    pub weight: Rational,
}

#[derive(Clone, Debug)]
pub struct RegionGame<'g> {
    pub game: &'g Game,
    pub units: Units,
    states: IndexSet<State, FxBuildHasher>,
    /// A state's wait, if it has one, is its first arc.
    graph: Digraph,
    steps: Vec<Step>,
    is_complete: bool,
}

impl RegionGame<'_> {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn find(&self, state: &State) -> Option<StateId> {
        self.states.get_index_of(state).map(|index| StateId(index as u32))
    }

    pub fn region(&self, id: StateId) -> &Region {
        &self.state(id).region
    }

    /// The state's region, in the model's unit of time.
    pub fn zone(&self, id: StateId) -> Zone {
        self.region(id).zone(&self.units.time)
    }

    /// Whether every transition over the edges of the scope is there.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn lets_time_pass(&self, id: StateId) -> bool {
        self.game.lets_time_pass(self.state(id).location)
    }

    /// Where waiting leads, unless that is forbidden, or too late for every edge.
    pub fn later(&self, id: StateId) -> Option<StateId> {
        let wait = self.graph.arcs(id.index()).next().filter(|&arc| self.steps[arc] == Step::WAIT)?;
        Some(self.head(wait))
    }

    /// The edges that are enabled throughout the state, and where they lead.
    pub fn moves(&self, id: StateId) -> impl Iterator<Item = (EdgeId, StateId)> + '_ {
        self.graph.arcs(id.index()).filter_map(|arc| Some((self.steps[arc].edge()?, self.head(arc))))
    }

    pub fn transitions(&self, source: StateId) -> impl Iterator<Item = Transition> + '_ {
        std::iter::successors(Some(source), |&state| self.later(state)).flat_map(move |firing| {
            self.moves(firing).map(move |(edge, target)| Transition { source, firing, edge, target })
        })
    }

    fn head(&self, arc: usize) -> StateId {
        StateId(self.graph.head(arc) as u32)
    }

    /// The components of the steps, sinks first, with waits and the moves on edges that are kept.
    ///
    /// Two states that moves of a component lead to share a component of the paper's region game, and conversely.
    /// The other states of a component are only waited through on its cycles.
    pub fn components(&self, keep: impl Fn(EdgeId) -> bool) -> Partition {
        self.graph.components(|_, arc| self.steps[arc].edge().is_none_or(&keep))
    }

    /// A path of fewest transitions, and one at least, from one of `sources` to a goal.
    pub fn path(&self, sources: &[StateId], is_goal: impl Fn(StateId) -> bool) -> Option<Vec<Transition>> {
        let is_move = |arc: usize| self.steps[arc] != Step::WAIT;
        let arcs = self.graph.shortest_path(
            sources.iter().map(|source| source.index()),
            |_, arc| Some(is_move(arc)),
            |arc| is_move(arc) && is_goal(self.head(arc)),
        )?;
        let step = |arc| (StateId(self.graph.tail(arc) as u32), self.steps[arc], self.head(arc));
        Some(group_steps(arcs.into_iter().map(step)))
    }

    /// The ways to wait from a corner of `source` to a corner of `later`: the same state, or one that waits lead to.
    pub fn corner_waits(&self, source: StateId, later: StateId) -> impl Iterator<Item = CornerMove> + '_ {
        let (before, after) = (self.region(source), self.region(later));
        let (time_passes, rate) = (self.lets_time_pass(source), self.rate(source));
        let pairs = (0..=before.dimension()).flat_map(|from| (0..=after.dimension()).map(move |to| (from, to)));
        pairs.filter_map(move |(from, to)| {
            let delay = if time_passes {
                let ((line, start), (same_line, end)) = (before.diagonal(from), after.diagonal(to));
                (line == same_line && start <= end).then_some(end - start)?
            } else {
                (from == to).then_some(0)?
            };
            Some(CornerMove { from, to, delay, weight: &rate * Rational::from(delay) })
        })
    }

    /// Each corner of the source starts one of these at least, and each corner of the target ends one.
    pub fn corner_moves(&self, transition: Transition) -> impl Iterator<Item = CornerMove> + '_ {
        let (firing, target) = (self.region(transition.firing), self.region(transition.target));
        let weight = self.weight(transition.edge);
        self.corner_waits(transition.source, transition.firing).map(move |wait| CornerMove {
            to: firing.landing(wait.to, target),
            weight: wait.weight + &weight,
            ..wait
        })
    }

    fn rate(&self, id: StateId) -> Rational {
        self.units.rate(&self.game.location(self.state(id).location).rate)
    }

    fn weight(&self, edge: EdgeId) -> Rational {
        &self.game.edge(edge).weight * &self.units.weight
    }
}

/// The transitions of a path of steps that ends with a move.
fn group_steps(steps: impl Iterator<Item = (StateId, Step, StateId)>) -> Vec<Transition> {
    let mut entered = None;
    let transition = |(firing, step, target): (StateId, Step, StateId)| {
        let source = *entered.get_or_insert(firing);
        let edge = step.edge()?;
        entered = None;
        Some(Transition { source, firing, edge, target })
    };
    steps.filter_map(transition).collect()
}

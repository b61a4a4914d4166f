//! Builds the region game, or a part of it, breadth first from the start.

use indexmap::IndexSet;

use super::region::{Atom, GREATEST_CONSTANT};
use super::{Region, RegionGame, State, Step, Units};
use crate::budget::{Budget, Interrupted};
use crate::digraph::Digraph;
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{ClockConstraint, Rational};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionError {
    Interrupted(Interrupted),
    TooMany,
}

impl From<Interrupted> for RegionError {
    fn from(reason: Interrupted) -> RegionError {
        RegionError::Interrupted(reason)
    }
}

/// How far one wait goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    /// Into the next region.
    Single,
    /// Also past stretches in which no edge is enabled. No transition is lost.
    SkipIdle,
    /// Past every stretch in which no clock is within a unit of a constant. Transitions are lost, but the size
    /// depends far less on the constants.
    NearConstants,
}

#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// Which edges to follow, if not all.
    pub edges: Option<&'a [bool]>,
    /// For each location, if any: further constants for [`Stride::NearConstants`].
    pub landmarks: &'a [Vec<ClockConstraint>],
    pub stride: Stride,
    /// At about this many corners and corner steps, the states that are still open are left without steps.
    pub size: usize,
}

impl Scope<'_> {
    /// Classifying a game of this size takes about 1 GB. A game that is itself large is allowed more.
    pub fn whole(game: &Game) -> Scope<'static> {
        Scope { edges: None, landmarks: &[], stride: Stride::Single, size: 16_000_000 + 8 * game.edges.len() }
    }
}

/// The edges of one location, each with all that must hold when it is taken, and its landmarks.
type Conditions = (Vec<(EdgeId, Vec<Atom>)>, Vec<Atom>);

impl<'g> RegionGame<'g> {
    /// The whole region game. Every clock must have a bound.
    pub fn build(game: &'g Game, units: Units, budget: &Budget) -> Result<RegionGame<'g>, RegionError> {
        let regions = RegionGame::explore(game, units, Scope::whole(game), budget)?;
        if regions.is_complete { Ok(regions) } else { Err(RegionError::TooMany) }
    }

    /// A part of the region game: its states are reachable, and its transitions real.
    pub fn explore(game: &'g Game, units: Units, scope: Scope, budget: &Budget) -> Result<RegionGame<'g>, RegionError> {
        let fits = |limit: &Rational| limit * &units.time <= GREATEST_CONSTANT.into();
        if !game.clocks.iter().all(|clock| clock.bound.as_ref().is_some_and(|bound| fits(&bound.limit))) {
            return Err(RegionError::TooMany);
        }
        let start =
            State { location: game.start.location, region: Region::containing(&game.start.clocks, &units.time) };
        let states = IndexSet::from_iter([start]);
        let mut regions =
            RegionGame { game, units, states, graph: Digraph::default(), steps: Vec::new(), is_complete: true };
        let mut conditions: Vec<Option<Conditions>> = vec![None; game.locations.len()];
        let mut size = 0;
        while let Some(state) = regions.states.get_index(regions.graph.node_count()).cloned() {
            if size > scope.size {
                regions.is_complete = false;
            } else {
                let known = &mut conditions[state.location.index()];
                let conditions = known.get_or_insert_with(|| regions.conditions(state.location, scope));
                let steps = regions.expand(&state, conditions, scope.stride);
                size += (1 + steps) * (1 + state.region.dimension());
                budget.spend(2 + conditions.0.len() as u64)?;
            }
            regions.graph.end_node();
        }
        Ok(regions)
    }

    fn conditions(&self, location: LocationId, scope: Scope) -> Conditions {
        let atoms = |edge| self.game.firing_condition(edge).map(|limit| Atom::new(&limit, &self.units.time)).collect();
        let followed = self.game.outgoing(location).filter(|edge| scope.edges.is_none_or(|edges| edges[edge.index()]));
        let landmarks = scope.landmarks.get(location.index()).into_iter().flatten();
        let landmarks = landmarks.map(|limit| Atom::new(limit, &self.units.time)).collect();
        (followed.map(|edge| (edge, atoms(edge))).collect(), landmarks)
    }

    /// Adds the steps of a state, and counts them.
    fn expand(&mut self, state: &State, (conditions, landmarks): &Conditions, stride: Stride) -> usize {
        let (first, region) = (self.steps.len(), &state.region);
        let enabled = conditions.iter().filter(|(_, atoms)| atoms.iter().all(|atom| region.satisfies(atom)));
        if self.game.lets_time_pass(state.location) {
            let is_idle = enabled.clone().next().is_none();
            let may_skip = stride == Stride::NearConstants || (stride == Stride::SkipIdle && is_idle);
            let atoms = conditions.iter().flat_map(|(_, atoms)| atoms).chain(landmarks);
            let skip = if may_skip { atoms.filter_map(|atom| region.units_before(atom)).min() } else { None };
            let later = match skip {
                Some(units) if units > 0 => {
                    self.is_complete &= is_idle;
                    region.delayed(units)
                }
                _ => region.later(),
            };
            let is_in_time = |atoms: &[Atom]| atoms.iter().all(|atom| atom.is_lower_bound() || later.satisfies(atom));
            if conditions.iter().any(|(_, atoms)| is_in_time(atoms)) {
                self.add_step(Step::WAIT, State { location: state.location, region: later });
            }
        }
        for (id, _) in enabled {
            let edge = self.game.edge(*id);
            let region = region.reset(&edge.resets, &self.units.time);
            self.add_step(Step(id.0), State { location: edge.target, region });
        }
        self.steps.len() - first
    }

    fn add_step(&mut self, step: Step, target: State) {
        self.graph.push_arc(self.states.insert_full(target).0);
        self.steps.push(step);
    }
}

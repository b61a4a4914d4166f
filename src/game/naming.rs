//! Locations, edges and constraints in the user's words.

use super::{Clock, EdgeId, Game, LocationId};
use crate::geometry::{ClockConstraint, ClockId};
use crate::model::Variable;

impl Game {
    /// The declarations of a location: that of each automaton's location, and of the goal that holds, if one does.
    pub fn declared_locations(&self, id: LocationId) -> impl Iterator<Item = usize> + '_ {
        let location = self.location(id);
        let own = location.state.locations.iter().map(|&local| self.network.location(local).declaration);
        let goal = Some(location.declaration).filter(|&goal| own.clone().next() != Some(goal));
        own.chain(goal).map(|declaration| declaration as usize)
    }

    /// The declaration of each edge that takes part in a move.
    pub fn declared_edges(&self, id: EdgeId) -> impl Iterator<Item = usize> + '_ {
        self.edge(id).party.iter().map(|&edge| self.network.edge(edge).declaration as usize)
    }

    /// Each variable, with the values that its elements have in a location.
    pub fn variables_at(&self, location: LocationId) -> impl Iterator<Item = (&Variable, &[i64])> {
        self.network.variables_in(&self.location(location).state)
    }

    /// `task = [3, 1, 0], busy = true`, or nothing in a model without variables.
    pub fn variables_text(&self, location: LocationId) -> String {
        self.network.variables_text(&self.location(location).state)
    }

    /// `` `run` with task = [3, 1, 0] ``, for a sentence.
    pub fn describe_location(&self, location: LocationId) -> String {
        let (name, variables) = (&self.location(location).name, self.variables_text(location));
        match variables.is_empty() {
            true => format!("`{name}`"),
            false if self.network.has_named_automata() => format!("`{name}, {variables}`"),
            false => format!("`{name}` with {variables}"),
        }
    }

    /// The variables of the loops around the first edge of a move, outermost first, with their values.
    pub fn loop_indices(&self, id: EdgeId) -> impl Iterator<Item = (&str, i64)> {
        self.network.loop_indices(self.edge(id).party[0])
    }

    /// The label of a move's first edge with its indices, `start[2][0]`, if it has one.
    pub fn label(&self, id: EdgeId) -> Option<&str> {
        self.network.edge(self.edge(id).party[0]).label.as_deref()
    }

    /// `` `leave: home -> road` (t = 2) ``, for a sentence.
    pub fn describe_edge(&self, id: EdgeId) -> String {
        let parts: Vec<_> = self.edge(id).party.iter().map(|&edge| self.network.describe_edge(edge)).collect();
        parts.join(" with ")
    }

    pub fn constraint_text(&self, constraint: &ClockConstraint) -> String {
        constraint_text(&self.clocks, constraint)
    }
}

/// `x <= 2`, `x > 1` or `x - y < 3`.
pub fn constraint_text(clocks: &[Clock], constraint: &ClockConstraint) -> String {
    let name = |clock: ClockId| &clocks[clock.index()].name;
    let (limit, or_equal) = (&constraint.bound.limit, if constraint.bound.strict { "" } else { "=" });
    match (constraint.plus, constraint.minus) {
        (Some(plus), Some(minus)) => format!("{} - {} <{or_equal} {limit}", name(plus), name(minus)),
        (Some(plus), None) => format!("{} <{or_equal} {limit}", name(plus)),
        (None, Some(minus)) => format!("{} >{or_equal} {}", name(minus), -limit),
        (None, None) => format!("0 <{or_equal} {limit}"),
    }
}

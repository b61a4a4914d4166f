//! States and edges in the user's words.

use std::sync::Arc;

use super::ids::{LocalEdgeId, LocalLocationId};
use super::network::Network;
use super::state::State;
use super::variable::Variable;

impl Network {
    /// `Job[1].running[2]`, or `running[2]` where the locations are at the top level.
    pub fn location_name(&self, id: LocalLocationId) -> Arc<str> {
        let location = self.location(id);
        match self.automata[location.automaton.index()].name.as_str() {
            "" => location.name.clone(),
            automaton => format!("{automaton}.{}", location.name).into(),
        }
    }

    /// If not, it is one automaton whose locations are at the top level of its file.
    pub fn has_named_automata(&self) -> bool {
        self.automata.first().is_some_and(|automaton| !automaton.name.is_empty())
    }

    /// The locations of all automata: `Job[0].waiting[1], Job[1].running[2]`.
    pub fn state_name(&self, state: &State) -> Arc<str> {
        match state.locations[..] {
            [only] => self.location_name(only),
            _ => state.locations.iter().map(|&id| self.location_name(id)).collect::<Vec<_>>().join(", ").into(),
        }
    }

    /// Each variable, with the values of its elements.
    pub fn variables_in<'a>(&'a self, state: &'a State) -> impl Iterator<Item = (&'a Variable, &'a [i64])> {
        self.variables.iter().map_while(|variable| Some((variable, state.variables.get(variable.slots())?)))
    }

    /// `task = [3, 1, 0], busy = true`, or nothing in a model without variables.
    pub fn variables_text(&self, state: &State) -> String {
        let show = |(variable, elements): (&Variable, _)| format!("{} = {}", variable.name, variable.show(elements));
        self.variables_in(state).map(show).collect::<Vec<_>>().join(", ")
    }

    /// The variables of the loops around an edge, outermost first, with their values.
    pub fn loop_indices(&self, id: LocalEdgeId) -> impl Iterator<Item = (&str, i64)> {
        let names = self.edge_declaration(id).loop_variables.iter();
        names.map(String::as_str).zip(self.edge(id).indices.iter().copied())
    }

    /// `leave: home -> road`, or `Job[1].waiting[0] -> running[0]`.
    pub fn edge_text(&self, id: LocalEdgeId) -> String {
        let edge = self.edge(id);
        let label = edge.label.as_ref().map_or(String::new(), |label| format!("{label}: "));
        format!("{label}{} -> {}", self.location_name(edge.source), self.location(edge.target).name)
    }

    /// `t = 2, p = 0`, or nothing outside loops.
    pub fn indices_text(&self, edge: LocalEdgeId) -> String {
        self.loop_indices(edge).map(|(name, index)| format!("{name} = {index}")).collect::<Vec<_>>().join(", ")
    }

    /// `` `leave: home -> road` (t = 2) ``, for a sentence.
    pub fn describe_edge(&self, id: LocalEdgeId) -> String {
        match self.indices_text(id) {
            indices if indices.is_empty() => format!("`{}`", self.edge_text(id)),
            indices => format!("`{}` ({indices})", self.edge_text(id)),
        }
    }

    /// The notes that tell which copy of an automaton, and which iteration, a fault in a clause belongs to.
    pub(super) fn instance_notes(&self, at: LocalLocationId, names: &[String], indices: &[i64]) -> Vec<String> {
        let automaton = &self.automata[self.location(at).automaton.index()];
        let has_copies = self.automata.iter().filter(|other| other.span == automaton.span).count() > 1;
        let shown: Vec<_> = names.iter().zip(indices).map(|(name, index)| format!("{name} = {index}")).collect();
        let copy = has_copies.then(|| format!("in `{}`", automaton.name));
        copy.into_iter().chain((!shown.is_empty()).then(|| format!("in the iteration {}", shown.join(", ")))).collect()
    }
}

//! Moves, situations and promises in the user's words, and lines that fit a terminal.

use crate::game::{Round, Situation};
use crate::geometry::{Rational, Value};
use crate::model::{LocalEdgeId, Network, Party, Player, State};
use crate::report::{Document, plain};
use crate::source::Position;

const COLUMNS: usize = 100;

/// A model, with the text that says on which line each edge is.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub document: &'a Document,
    pub network: &'a Network,
}

impl Words<'_> {
    pub fn position(&self, edge: LocalEdgeId) -> Position {
        let declaration = self.network.edge(edge).declaration as usize;
        self.document.position(self.network.declarations.edges[declaration].arrow.start)
    }

    /// `leave: home -> road (line 7, t = 2)`. The indices are left out where the source or the label tells them.
    pub fn edge(&self, id: LocalEdgeId) -> String {
        let (network, edge) = (self.network, self.network.edge(id));
        let mut others = network.outgoing(edge.source).filter(|&other| other != id).map(|other| network.edge(other));
        let has_twin = others.any(|other| (other.declaration, &other.label) == (edge.declaration, &edge.label));
        let indices = network.loop_indices(id).filter(|_| has_twin).map(|(name, index)| format!(", {name} = {index}"));
        format!("{} (line {}{})", network.edge_text(id), self.position(id).line, indices.collect::<String>())
    }

    /// The edges of a move, as the parts of a phrase.
    pub fn party(&self, party: &Party) -> Vec<String> {
        let joints = std::iter::once("").chain(["with "]).chain(std::iter::repeat("and "));
        joints.zip(party).map(|(joint, &edge)| format!("{joint}{}", self.edge(edge))).collect()
    }
}

/// `run with n = 1, x = 2/3`, as the parts of a phrase.
pub fn situation(network: &Network, at: &Situation) -> Vec<String> {
    let mut parts = listed(at.state.locations.iter().map(|&id| network.location_name(id).to_string()));
    let variables =
        network.variables_in(&at.state).map(|(it, elements)| format!("{} = {}", it.name, it.show(elements)));
    let clocks = network.clocks.iter().zip(&at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    let details = listed(variables.chain(clocks));
    parts.extend((!details.is_empty()).then(|| "with".to_owned()));
    [parts, details].concat()
}

/// The elements of variables that differ in `after`, each as `busy[2] = true`.
pub fn assignments<'a>(network: &'a Network, before: &'a State, after: &'a State) -> impl Iterator<Item = String> {
    let changed = (0..after.variables.len()).filter(|&slot| before.variables[slot] != after.variables[slot]);
    changed.map(|slot| {
        let variable = network.variable_at(slot);
        format!("{} = {}", variable.element_name(slot), variable.domain.show(after.variables[slot]))
    })
}

/// What a move does to the variables and the clocks.
pub fn changes(network: &Network, before: &State, round: &Round) -> Vec<String> {
    let resets = round.transition.resets.iter();
    let resets = resets.map(|(clock, value)| format!("{} = {value}", network.clocks[clock.index()].name));
    assignments(network, before, &round.transition.target).chain(resets).collect()
}

/// `at most 3`, `at least 3` or `+inf`.
pub fn promise(player: Player, weight: &Value, show: impl Fn(&Rational) -> String) -> String {
    match (weight, player) {
        (Value::Finite(weight), Player::Min) => format!("at most {}", show(weight)),
        (Value::Finite(weight), Player::Max) => format!("at least {}", show(weight)),
        _ => weight.to_string(),
    }
}

/// Puts a comma after all but the last.
pub fn listed(items: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut items: Vec<String> = items.into_iter().collect();
    items.iter_mut().rev().skip(1).for_each(|item| item.push(','));
    items
}

/// Adds a punctuation mark to a phrase.
pub fn close(parts: &mut [String], mark: char) {
    parts.iter_mut().rev().take(1).for_each(|last| last.push(mark));
}

/// `head`, and then the parts with spaces between them. Lines break between parts where they can, and go on at `indent`.
pub fn wrapped(head: &str, parts: &[String], indent: usize) -> String {
    let (mut text, mut column, mut gap) = (head.to_owned(), head.chars().count(), "");
    for part in parts.iter().map(|part| plain(part)) {
        let fits_a_line = indent + part.chars().count() <= COLUMNS;
        for word in if fits_a_line { vec![part.as_str()] } else { part.split(' ').collect() } {
            let width = word.chars().count();
            if column + gap.len() + width > COLUMNS && column > indent {
                text += &format!("\n{:indent$}", "");
                (column, gap) = (indent, "");
            }
            text.extend([gap, word]);
            (column, gap) = (column + gap.len() + width, " ");
        }
    }
    text + "\n"
}

//! A strategy as one short list of rules, for people and for generated code.
//!
//! The first rule that applies gives the move, and if none does the move is left to the opponent. In every situation
//! that the strategy's plays reach, that is the strategy's own decision. Elsewhere it may be anything.

mod cover;
mod widen;

use indexmap::IndexSet;

use super::table::{Row, Strategy};
use crate::budget::{Budget, Interrupted};
use crate::model::{AutomatonId, Domain, Network, Semantics, State};
use cover::Example;

/// A part of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// Its value is the number of a location.
    Automaton(AutomatonId),
    Slot(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    Is,
    AtLeast,
    AtMost,
    IsNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Test {
    pub feature: Feature,
    pub check: Check,
    pub value: i64,
}

pub struct Rule {
    /// All of them must pass.
    pub tests: Vec<Test>,
    pub row: Row,
}

impl Feature {
    fn of(self, state: &State) -> i64 {
        match self {
            Feature::Automaton(automaton) => state.locations[automaton.index()].0.into(),
            Feature::Slot(slot) => state.variables[slot],
        }
    }

    /// Whether its values are numbers, so that it makes sense to compare them.
    fn is_ordered(self, network: &Network) -> bool {
        matches!(self, Feature::Slot(slot) if matches!(network.variable_at(slot).domain, Domain::Range(..)))
    }
}

impl Test {
    fn passes(&self, state: &State) -> bool {
        let found = self.feature.of(state);
        match self.check {
            Check::Is => found == self.value,
            Check::AtLeast => found >= self.value,
            Check::AtMost => found <= self.value,
            Check::IsNot => found != self.value,
        }
    }
}

/// The rules of a strategy that a solver has made.
pub fn rules(network: &Network, strategy: &Strategy, budget: &Budget) -> Result<Vec<Rule>, Interrupted> {
    // The locations of a lone automaton share no move, so there is nothing to merge, and its rows stay whole.
    if network.automata.len() == 1 && network.variables.is_empty() {
        let feature = Feature::Automaton(AutomatonId(0));
        let rules = strategy.tables.iter().flat_map(|(state, table)| {
            let tests = vec![Test { feature, check: Check::Is, value: feature.of(state) }];
            table.rows.iter().map(move |row| Rule { tests: tests.clone(), row: row.clone() })
        });
        return Ok(rules.collect());
    }
    let (mut semantics, mut rows, mut examples) = (Semantics::new(network, budget), IndexSet::new(), Vec::new());
    for (state, table) in &strategy.tables {
        budget.spend(1 + table.rows.len().pow(2) as u64)?;
        if table.rows.is_empty() && semantics.status(state).is_ok_and(|status| status.target.is_some()) {
            continue;
        }
        let mut own = widen::widened(&table.rows);
        // All the rows of a lap compete, so a later rule could change the move.
        let mut admits_later_rules = !own.is_empty() && own.iter().all(|row| row.lap().is_none());
        while own.pop_if(|row| row.action.is_none() && row.lap().is_none()).is_some() {
            admits_later_rules = false;
        }
        let due = own.into_iter().rev().map(|row| rows.insert_full(row).0).collect();
        examples.push(Example { state, due, admits_later_rules });
    }
    cover::cover(network, &rows, examples, budget)
}

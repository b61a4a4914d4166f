//! A digest of what a model means in some of its states. The text that is hashed here must never change.
//!
//! It covers each state that the strategy's plays can visit, so where two models have one digest, the guarantee that
//! holds in one holds in the other. It is made from the states' moves and not from expressions, so neither the model's
//! spelling nor the compiler's ways leave a trace in it.

use indexmap::IndexSet;

use super::number;
use crate::budget::Budget;
use crate::geometry::Zone;
use crate::model::{Evaluated, Moves, Network, Owed, Semantics, State, Transition};
use crate::report::strategy::file::facts::{clock_name, final_weight, hash, sorted, zone_of, zones};

/// It also covers this many states nearest to the start, so that in a small model any change is noticed.
const NEAR_STATES: usize = 200;

pub fn digest<'a>(network: &Network, visited: impl Iterator<Item = &'a State>) -> String {
    let budget = Budget::unlimited();
    let mut reader = Reader { network, semantics: Semantics::new(network, &budget) };
    let (mut states, mut facts) = (IndexSet::from([network.start.clone()]), Vec::new());
    while let Some(state) = states.get_index(facts.len()) {
        let (fact, next) = reader.read(state);
        facts.push(fact);
        for state in next {
            states.extend((states.len() < NEAR_STATES).then_some(state));
        }
    }
    facts.extend(visited.filter(|state| !states.contains(*state)).map(|state| reader.read(state).0));
    hash(facts)
}

struct Reader<'a> {
    network: &'a Network,
    semantics: Semantics<'a>,
}

impl Reader<'_> {
    /// The hash of what holds in the state, and the states that it leads to, in the order of the moves' texts.
    fn read(&mut self, state: &State) -> (String, Vec<State>) {
        let (facts, next) = self.facts(state).unwrap_or_else(|_| ("faulty".to_owned(), Vec::new()));
        let locations = sorted(state.locations.iter().map(|&id| self.network.location_name(id).to_string()));
        (hash(vec![format!("{locations}{} {facts}", self.variables(state, |_| true))]), next)
    }

    fn variables(&self, state: &State, is_wanted: impl Fn(usize) -> bool) -> String {
        sorted((0..state.variables.len()).filter(|&slot| is_wanted(slot)).map(|slot| {
            let variable = self.network.variable_at(slot);
            format!("{}={}", variable.element_name(slot), variable.domain.show(state.variables[slot]))
        }))
    }

    fn facts(&mut self, state: &State) -> Evaluated<(String, Vec<State>)> {
        let (clocks, status, mut moves) = (&self.network.clocks, self.semantics.status(state)?, Moves::default());
        let invariant = zone_of(clocks, status.invariant.iter().cloned().chain(self.network.bounds()));
        let kind = match &status.target {
            _ if !status.hazards.is_empty() => return Ok(("faulty".to_owned(), Vec::new())),
            Some(target) => format!("target {}", final_weight(clocks, &target.weight)),
            None if status.is_urgent || clocks.is_empty() => "urgent".to_owned(),
            None => format!("rate {}", status.rate),
        };
        self.semantics.moves(state, &status, &mut moves)?;
        let mut legal = Vec::new();
        for transition in moves.transitions {
            let fact = invariant.as_ref().map(|zone| self.fact(state, zone, &transition)).transpose()?;
            legal.extend(fact.flatten().map(|fact| (fact, transition.target)));
        }
        legal.sort();
        let (moves, next): (Vec<String>, _) = legal.into_iter().unzip();
        Ok((format!("{kind} {} {}", zones(clocks, invariant), sorted(moves)), next))
    }

    /// `None` if the move is legal at no valuation.
    fn fact(&mut self, state: &State, invariant: &Zone, transition: &Transition) -> Evaluated<Option<String>> {
        let (network, Transition { party, guards, resets, weight, owner, owed, target }) = (self.network, transition);
        let next = self.semantics.status(target)?.invariant.into_iter().chain(network.bounds());
        let landing = invariant.clone().within(next.map(|limit| resets.precondition(&limit)));
        let firing: Vec<Zone> = guards.iter().filter_map(|guard| landing.clone()?.constrained_by(guard)).collect();
        if firing.is_empty() {
            return Ok(None);
        }
        let cases = match owed {
            Owed::Never => &[][..],
            Owed::Always => &[Vec::new()],
            Owed::Where(cases) => cases,
        };
        // The hull does not depend on how the set is cut into cases.
        let owing = firing.iter().flat_map(|zone| cases.iter().filter_map(|case| zone.clone().constrained_by(case)));
        let owing = zones(&network.clocks, owing.reduce(|hull, zone| hull.hull(&zone)));
        let edge = |&id| format!("{}#{}", network.location_name(network.edge(id).target), number(network, id));
        let resets =
            resets.iter().map(|(clock, value)| format!("{}={value}", clock_name(&network.clocks, Some(clock))));
        let changes = self.variables(target, |slot| state.variables[slot] != target.variables[slot]);
        let (edges, firing) = (sorted(party.iter().map(edge)), zones(&network.clocks, firing));
        Ok(Some(format!("({edges} {} {changes} {} {weight} {firing} {owing})", owner.name(), sorted(resets))))
    }
}

//! The locations of the network, by automaton, name and indices.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::{AutomatonId, LocalLocationId};
use crate::syntax::Symbol;

pub type Indices = SmallVec<[i64; 2]>;

#[derive(Default)]
pub struct Places {
    /// By symbol: those of the first automaton that have no index. Generated models have millions.
    plain: Vec<Option<LocalLocationId>>,
    others: FxHashMap<(AutomatonId, Symbol, Indices), LocalLocationId>,
    /// The second table in order, from the first time that a variable picks a location.
    sorted: Option<BTreeMap<(AutomatonId, Symbol, Indices), LocalLocationId>>,
}

impl Places {
    /// The location that has the name from now on: `id`, unless another has it already.
    pub fn claim(
        &mut self,
        automaton: AutomatonId,
        symbol: Symbol,
        indices: Indices,
        id: LocalLocationId,
    ) -> LocalLocationId {
        if automaton.0 > 0 || !indices.is_empty() {
            self.sorted = None;
            return *self.others.entry((automaton, symbol, indices)).or_insert(id);
        }
        if self.plain.len() <= symbol.index() {
            self.plain.resize(symbol.index() + 1, None);
        }
        *self.plain[symbol.index()].get_or_insert(id)
    }

    pub fn get(&self, automaton: AutomatonId, symbol: Symbol, indices: &[i64]) -> Option<LocalLocationId> {
        if automaton.0 > 0 || !indices.is_empty() {
            return self.others.get(&(automaton, symbol, indices.into())).copied();
        }
        *self.plain.get(symbol.index())?
    }

    /// The indices that follow `prefix` in some location with `count` indices, in order.
    pub fn next_indices(&mut self, automaton: AutomatonId, symbol: Symbol, prefix: &[i64], count: usize) -> Vec<i64> {
        let sorted = self.sorted.get_or_insert_with(|| self.others.clone().into_iter().collect());
        let keys = sorted.range((automaton, symbol, prefix.into())..).map(|(key, _)| key);
        let family = keys.take_while(|key| (key.0, key.1) == (automaton, symbol) && key.2.starts_with(prefix));
        let mut next: Vec<i64> = family.filter(|key| key.2.len() == count).map(|key| key.2[prefix.len()]).collect();
        next.dedup();
        next
    }
}

//! Which pairs of local states may hold together: the fixpoint `h²` of Haslum and Geffner (2000), without clocks.
//!
//! A pair is added when some operator can bring it about from a state all of whose pairs are known. So the pairs of
//! every reachable state are found, and two local states that are never paired exclude each other.

use fixedbitset::FixedBitSet;

use super::components::Component;
use crate::budget::{Budget, Interrupted};

/// What a condition or an operator asks of one component, and does to it.
#[derive(Clone, Debug)]
pub struct Part {
    pub component: usize,
    /// From each local state that it allows to the next.
    pub steps: Vec<(usize, usize)>,
    pub changes: bool,
}

impl Part {
    pub fn allows(&self, local: usize) -> bool {
        self.steps.iter().any(|step| step.0 == local)
    }
}

/// By local state: those that may hold with it. It is among them if it may hold at all.
pub struct Pairs(Vec<FixedBitSet>);

impl Pairs {
    /// No move starts from a local state in which the play has `ended`.
    pub fn of<'a>(
        components: &[Component],
        operators: impl Iterator<Item = &'a [Part]> + Clone,
        ended: &FixedBitSet,
        budget: &Budget,
    ) -> Result<Pairs, Interrupted> {
        let count = components.last().map_or(0, |last| last.local_states().end);
        let mut pairs = Pairs(vec![FixedBitSet::with_capacity(count); count]);
        for one in components {
            components.iter().for_each(|other| pairs.0[one.first].insert(other.first));
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for parts in operators.clone() {
                budget.spend(parts.iter().map(|part| 2 + part.steps.len() * (1 + count / 256)).sum::<usize>() as u64)?;
                has_grown |= pairs.apply(components, parts, ended);
            }
        }
        Ok(pairs)
    }

    /// Tells whether that adds a pair.
    fn apply(&mut self, components: &[Component], parts: &[Part], ended: &FixedBitSet) -> bool {
        let Some(possible) = self.possible_outside(parts, ended) else { return false };
        let (changing, mut has_grown) = (|| parts.iter().filter(|part| part.changes), false);
        let steps =
            |part: &Part| part.steps.iter().copied().filter(|step| possible.contains(step.0)).collect::<Vec<_>>();
        let (mut untouched, all_steps) = (possible.clone(), changing().flat_map(steps).collect::<Vec<_>>());
        changing().for_each(|part| untouched.remove_range(components[part.component].local_states()));
        for &(from, to) in &all_steps {
            let mut partners = &self.0[from] & &untouched;
            partners.extend(all_steps.iter().filter(|other| self.0[from].contains(other.0)).map(|other| other.1));
            partners.difference_with(&self.0[to]);
            for partner in partners.ones() {
                self.0[to].insert(partner);
                self.0[partner].insert(to);
                has_grown = true;
            }
        }
        has_grown
    }

    /// For two local states that are known to exclude each other.
    pub fn separate(&mut self, one: usize, other: usize) {
        self.0[one].remove(other);
        self.0[other].remove(one);
    }

    pub fn with(&self, local: usize) -> &FixedBitSet {
        &self.0[local]
    }

    /// The local states that may hold where all the parts allow theirs, unless that is nowhere.
    pub fn possible(&self, parts: &[Part]) -> Option<FixedBitSet> {
        self.possible_outside(parts, &FixedBitSet::new())
    }

    /// The same, where none of the `excluded` holds.
    pub fn possible_outside(&self, parts: &[Part], excluded: &FixedBitSet) -> Option<FixedBitSet> {
        let mut possible: FixedBitSet = FixedBitSet::with_capacity(self.0.len());
        possible.insert_range(..);
        if parts.is_empty() {
            (0..self.0.len()).for_each(|local| possible.set(local, self.0[local].contains(local)));
        }
        possible.difference_with(excluded);
        // A second pass lets the later parts narrow the earlier.
        for part in parts.iter().chain(parts.iter().filter(|part| part.steps.len() > 1)) {
            let mut with_any = FixedBitSet::with_capacity(self.0.len());
            part.steps
                .iter()
                .filter(|step| possible.contains(step.0))
                .for_each(|step| with_any.union_with(&self.0[step.0]));
            possible.intersect_with(&with_any);
        }
        parts.iter().all(|part| part.steps.iter().any(|step| possible.contains(step.0))).then_some(possible)
    }
}

//! Numbers the states of a network, and stores each in as few bits as its ranges allow.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::model::{LocalLocationId, Network, State};

/// Where a location or a value lies. No field crosses from one word to the next.
#[derive(Clone, Copy)]
struct Field {
    least: i64,
    word: u32,
    shift: u8,
    bits: u8,
}

#[derive(Clone)]
pub struct States {
    /// The automata's, and then the slots'.
    fields: Vec<Field>,
    automata: usize,
    /// The words of each state.
    width: usize,
    words: Vec<u64>,
    table: HashTable<u32>,
}

impl States {
    pub fn new(network: &Network) -> States {
        let locations = network.automata.iter().map(|it| (it.locations.start.into(), i64::from(it.locations.end) - 1));
        let slots = network.variables.iter().flat_map(|variable| variable.slots().map(|_| variable.domain.ends()));
        let (mut word, mut used) = (0, 0);
        let field = |(least, greatest): (i64, i64)| {
            let bits = (u64::BITS - greatest.abs_diff(least).leading_zeros()).max(1) as u8;
            if used + bits > u64::BITS as u8 {
                (word, used) = (word + 1, 0);
            }
            used += bits;
            Field { least, word, shift: used - bits, bits }
        };
        let fields = locations.chain(slots).map(field).collect();
        let (automata, width) = (network.automata.len(), word as usize + 1);
        States { fields, automata, width, words: Vec::new(), table: HashTable::new() }
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<u64>() + self.table.allocation_size()
    }

    /// Forgets all states.
    pub fn clear(&mut self) {
        (self.words, self.table) = Default::default();
    }

    /// The number of a state whose values are in range. A new one gets the next number.
    pub fn intern(&mut self, state: &State) -> u32 {
        let (width, end) = (self.width, self.words.len());
        self.words.resize(end + width, 0);
        let values = state.locations.iter().map(|id| i64::from(id.0)).chain(state.variables.iter().copied());
        for (field, value) in self.fields.iter().zip(values) {
            self.words[end + field.word as usize] |= value.abs_diff(field.least) << field.shift;
        }
        let words = |id: &u32| &self.words[*id as usize * width..][..width];
        let hash = FxBuildHasher.hash_one(&self.words[end..]);
        if let Some(&id) = self.table.find(hash, |id| *words(id) == self.words[end..]) {
            self.words.truncate(end);
            return id;
        }
        *self.table.insert_unique(hash, (end / width) as u32, |id| FxBuildHasher.hash_one(words(id))).get()
    }

    pub fn get(&self, id: u32) -> State {
        let words = &self.words[id as usize * self.width..];
        let value = |field: &Field| {
            let offset = words[field.word as usize] >> field.shift & u64::MAX >> (u64::BITS as u8 - field.bits);
            field.least.wrapping_add_unsigned(offset)
        };
        let (locations, slots) = self.fields.split_at(self.automata);
        State {
            locations: locations.iter().map(|field| LocalLocationId(value(field) as u32)).collect(),
            variables: slots.iter().map(value).collect(),
        }
    }
}

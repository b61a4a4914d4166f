//! A map from the names of many blocks or automata, which is an array for the first of them.

use rustc_hash::FxHashMap;

use crate::syntax::{Symbol, Tree};

pub struct Table<T> {
    /// By symbol. Generated models have their millions of names here.
    first: Vec<Option<T>>,
    others: FxHashMap<(u32, Symbol), T>,
}

impl<T: Copy> Table<T> {
    pub fn new(tree: &Tree) -> Table<T> {
        Table { first: vec![None; tree.names.count()], others: FxHashMap::default() }
    }

    pub fn get(&self, owner: u32, symbol: Symbol) -> Option<T> {
        if owner == 0 { self.first[symbol.index()] } else { self.others.get(&(owner, symbol)).copied() }
    }

    pub fn get_or_insert(&mut self, owner: u32, symbol: Symbol, value: T) -> &mut T {
        match owner {
            0 => self.first[symbol.index()].get_or_insert(value),
            _ => self.others.entry((owner, symbol)).or_insert(value),
        }
    }
}

//! What the parts of the syntax tree refer to each other by.

use std::marker::PhantomData;

use super::Symbol;
use crate::source::Span;

/// An expression's parts have lesser ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpressionId(pub(super) u32);

impl ExpressionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A run of entries in one of the tree's tables.
#[derive(Debug)]
pub struct List<T> {
    pub(super) start: u32,
    pub(super) end: u32,
    entry: PhantomData<fn() -> T>,
}

impl<T> List<T> {
    pub(super) fn append(table: &mut Vec<T>, entries: impl IntoIterator<Item = T>) -> List<T> {
        let start = table.len() as u32;
        table.extend(entries);
        List { start, end: table.len() as u32, entry: PhantomData }
    }

    /// Adds an entry to a list that ends the table.
    pub(super) fn extended(self, table: &mut Vec<T>, entry: T) -> List<T> {
        List { start: self.start, ..List::append(table, [entry]) }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> List<T> {
        *self
    }
}

impl<T> Copy for List<T> {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

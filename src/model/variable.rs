//! Variables, and how their values are written.

use std::ops::Range;
use std::sync::Arc;

use super::datum::Datum;
use super::fault::{Evaluated, Fault};
use super::ids::AutomatonId;
use crate::geometry::Rational;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Bool,
    /// With both ends.
    Range(i64, i64),
    /// The names of 0, 1 and so on.
    Enumeration(Arc<[String]>),
}

impl Domain {
    /// The least and the greatest number that stands for a value.
    pub fn ends(&self) -> (i64, i64) {
        match self {
            Domain::Bool => (0, 1),
            Domain::Range(low, high) => (*low, *high),
            Domain::Enumeration(names) => (0, names.len() as i64 - 1),
        }
    }

    pub fn show(&self, element: i64) -> String {
        match self {
            Domain::Bool => (element != 0).to_string(),
            Domain::Range(..) => element.to_string(),
            Domain::Enumeration(names) => {
                names.get(element as usize).map_or_else(|| element.to_string(), String::clone)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// As the user writes it outside its automaton: `n`, `Job[1].n`.
    pub name: String,
    /// The slot of its first element. The others follow, with the last index running fastest.
    pub first: u32,
    /// The length of each dimension. A scalar has none.
    pub shape: Box<[u32]>,
    pub domain: Domain,
    /// The automaton that declares it, if one does.
    pub automaton: Option<AutomatonId>,
    /// Of its range, or else of its name.
    pub span: Span,
    /// Its first value reads a named constant, so it is a setting of the model if it never changes.
    pub starts_at_a_constant: bool,
}

impl Variable {
    pub fn slots(&self) -> Range<usize> {
        self.first as usize..self.first as usize + self.shape.iter().map(|&length| length as usize).product::<usize>()
    }

    /// What its name stands for in an expression.
    pub fn datum(&self) -> Datum {
        let is_bool = self.domain == Domain::Bool;
        Datum::shaped(&self.shape, self.first as usize, &|slot| Datum::Element { slot: slot as u32, is_bool })
    }

    /// `n`, or `a[2][0]`.
    pub fn element_name(&self, slot: usize) -> String {
        let (mut offset, mut indices) = (slot - self.first as usize, String::new());
        for &length in self.shape.iter().rev() {
            indices = format!("[{}]{indices}", offset % length as usize);
            offset /= length as usize;
        }
        format!("{}{indices}", self.name)
    }

    /// The number as the element in a slot, if it is in the variable's range. `at` is where it comes from.
    pub fn admit(&self, slot: usize, number: &Rational, at: Span) -> Evaluated<i64> {
        let (low, high) = self.domain.ends();
        let element = number.to_i64().filter(|element| (low..=high).contains(element));
        element.ok_or_else(|| Fault::outside_domain(&self.element_name(slot), number, (low, high), at, self.span))
    }

    /// Builds something of the variable's shape from its elements.
    pub fn nest<E, T>(&self, elements: &[E], leaf: &impl Fn(&E) -> T, array: &impl Fn(Vec<T>) -> T) -> T {
        fn nest<E, T>(shape: &[u32], elements: &[E], leaf: &impl Fn(&E) -> T, array: &impl Fn(Vec<T>) -> T) -> T {
            let Some((&length, inner)) = shape.split_first() else { return leaf(&elements[0]) };
            let size = elements.len().checked_div(length as usize).unwrap_or(0);
            array((0..length as usize).map(|row| nest(inner, &elements[row * size..][..size], leaf, array)).collect())
        }
        nest(&self.shape, elements, leaf, array)
    }

    /// The elements as a model would write them: `2`, `true`, `[3, 1, 0]`.
    pub fn show(&self, elements: &[i64]) -> String {
        self.nest(elements, &|&element| self.domain.show(element), &|parts| format!("[{}]", parts.join(", ")))
    }
}

//! A cell with an affine or infinite cost, and how two of them compare where they meet.

use smallvec::SmallVec;

use super::row::{CONSTANT, DIVISOR, FIRST_VARIABLE, Row, Substitution};
use super::{Cell, Halfspace, Rational, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cost {
    NegativeInfinity,
    /// In lowest terms, with a positive divisor.
    Affine(Row),
    PositiveInfinity,
}

impl Cost {
    pub fn constant(value: &Value) -> Cost {
        match value {
            Value::NegativeInfinity => Cost::NegativeInfinity,
            Value::Finite(number) => Cost::Affine(Row::from_rationals(&[Rational::ONE, number.clone()])),
            Value::PositiveInfinity => Cost::PositiveInfinity,
        }
    }

    fn map(&self, change: impl FnOnce(&Row) -> Row) -> Cost {
        match self {
            Cost::Affine(row) => Cost::Affine(change(row)),
            infinite => infinite.clone(),
        }
    }

    pub fn at(&self, point: &Row) -> Value {
        match self {
            Cost::NegativeInfinity => Value::NegativeInfinity,
            Cost::Affine(row) => Value::Finite(row.dot(point) / row.entry(DIVISOR) / point.entry(CONSTANT)),
            Cost::PositiveInfinity => Value::PositiveInfinity,
        }
    }

    pub fn negated(&self) -> Cost {
        match self {
            Cost::NegativeInfinity => Cost::PositiveInfinity,
            Cost::Affine(row) => Cost::Affine(row.with_negated_numerator()),
            Cost::PositiveInfinity => Cost::NegativeInfinity,
        }
    }

    pub fn plus(&self, term: &Rational) -> Cost {
        self.map(|row| row.shifted(term))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Cost {
        self.map(|row| row.substituted(substitution))
    }

    /// The constant and then the coefficients of `dimension` variables, unless the cost is infinite.
    pub fn terms(&self, dimension: usize) -> Option<Vec<Rational>> {
        let Cost::Affine(row) = self else { return None };
        Some((CONSTANT..FIRST_VARIABLE + dimension).map(|i| row.entry(i) / row.entry(DIVISOR)).collect())
    }

    pub fn from_terms(terms: impl IntoIterator<Item = Rational>) -> Cost {
        Cost::Affine(Row::from_rationals(&std::iter::once(Rational::ONE).chain(terms).collect::<Vec<_>>()))
    }

    /// Where this cost is above the other one.
    #[inline]
    pub fn above(&self, other: &Cost) -> Where {
        match (self, other) {
            (Cost::Affine(own), Cost::Affine(other)) => Where::Positive(own.difference(other)),
            _ if self > other => Where::Everywhere,
            _ => Where::Nowhere,
        }
    }

    /// Where the two costs differ.
    #[inline]
    pub fn apart_from(&self, other: &Cost) -> Where {
        match (self, other) {
            _ if self == other => Where::Nowhere,
            (Cost::Affine(own), Cost::Affine(other)) => Where::Nonzero(own.difference(other)),
            _ => Where::Everywhere,
        }
    }
}

/// An open set of points. It meets a cell exactly when it holds a vertex of the cell's closure.
#[derive(Clone, Debug)]
pub enum Where {
    Nowhere,
    Positive(Row),
    Nonzero(Row),
    Everywhere,
}

impl Where {
    #[inline]
    pub fn holds(&self, point: &Row) -> bool {
        match self {
            Where::Nowhere => false,
            Where::Positive(form) => form.sign_at(point).is_gt(),
            Where::Nonzero(form) => form.sign_at(point).is_ne(),
            Where::Everywhere => true,
        }
    }

    #[inline]
    fn meets(&self, cell: &Cell) -> bool {
        cell.vertices().any(|vertex| self.holds(vertex))
    }

    /// The intersection of the two cells, if some of it lies in this set.
    #[inline]
    pub fn meeting(&self, first: &Cell, second: &Cell) -> Option<Cell> {
        if !(self.meets(first) && self.meets(second) && self.may_meet(first, second) && self.may_meet(second, first)) {
            return None;
        }
        first.intersection(second).filter(|both| self.meets(both))
    }

    /// A quick test: each halfspace of `fence` that has no vertex of `cell` strictly inside narrows it to a face.
    fn may_meet(&self, cell: &Cell, fence: &Cell) -> bool {
        let mut face: SmallVec<[&Row; 32]> = SmallVec::new();
        for Halfspace { form, strict } in fence.halfspaces() {
            // No face stands for the whole cell, which is the common case.
            let is_inside = |vertex: &Row| form.sign_at(vertex).is_gt();
            if if face.is_empty() { cell.vertices().any(is_inside) } else { face.iter().copied().any(is_inside) } {
                continue;
            }
            if *strict {
                return false;
            }
            if face.is_empty() {
                if !cell.vertices().any(|vertex| form.sign_at(vertex).is_eq() && self.holds(vertex)) {
                    return false;
                }
                face.extend(cell.vertices());
            }
            face.retain(|vertex| form.sign_at(vertex).is_eq());
            if !face.iter().any(|vertex| self.holds(vertex)) {
                return false;
            }
        }
        true
    }
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub cell: Cell,
    pub cost: Cost,
}

impl Piece {
    pub fn negated(self) -> Piece {
        Piece { cost: self.cost.negated(), ..self }
    }

    pub fn within(&self, halfspace: &Halfspace) -> Option<Piece> {
        let touches = self.cell.vertices().any(|vertex| halfspace.contains(vertex));
        Some(Piece { cell: touches.then(|| self.cell.roomy_copy().cut(halfspace))??, cost: self.cost.clone() })
    }

    /// The points of `within` that the substitution takes into the piece, with their cost there.
    pub fn pulled_back(&self, back: &Substitution, within: &Cell) -> Option<Piece> {
        let mut borders = self.cell.halfspaces().iter();
        let cell = borders.try_fold(within.roomy_copy(), |cell, border| cell.cut(&border.substituted(back)))?;
        Some(Piece { cell, cost: self.cost.substituted(back) })
    }
}

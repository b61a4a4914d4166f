//! Compiled expressions. Names are resolved, and what reads no state has been worked out.
//!
//! They live in one table, and may share parts. The front ends limit their depth, so a walk may recurse.

use std::ops::Index;
use std::sync::Arc;

use super::datum::Datum;
use super::ids::{AutomatonId, ExpressionId, LocalLocationId};
use super::program::{Program, Step};
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Expression {
    /// Clocks and constraints on them count as constants: they stay symbolic.
    Constant(Datum),
    Variable {
        slot: u32,
        is_bool: bool,
    },
    /// Whether the automaton is in the location.
    At(AutomatonId, LocalLocationId),
    /// The variable of the enclosing [`Quantifier`] with this binder.
    Bound(u32),
    /// The same value under another span, as where a named expression is used.
    Alias(ExpressionId),
    /// The body of a quantifier that has been written out, with the index that a fault in it names.
    Instance {
        variable: Arc<str>,
        index: i64,
        body: ExpressionId,
    },
    Array(Box<[ExpressionId]>),
    /// `first` is the array's least index.
    Index {
        array: ExpressionId,
        index: ExpressionId,
        first: i64,
    },
    /// The case with the value of the index. They are sorted, and `of` is what they are cases of.
    Select {
        index: ExpressionId,
        cases: Box<[(i64, ExpressionId)]>,
        of: Span,
    },
    Negate(ExpressionId),
    Not(ExpressionId),
    /// From left to right.
    Arithmetic(ExpressionId, Box<[(Arithmetic, ExpressionId)]>),
    /// A chain, as in `1 <= x < 3`.
    Comparison(ExpressionId, Box<[(Comparison, ExpressionId)]>),
    /// From left to right, as far as needed.
    Connective(Connective, Box<[ExpressionId]>),
    /// Each test with its branch, and the last branch.
    If(Box<[(ExpressionId, ExpressionId)]>, ExpressionId),
    Apply(Function, Box<[ExpressionId]>),
    Quantifier(Box<Quantifier>),
    /// Its parts are its inputs.
    Program(Box<Program>),
    /// Only inside a program, where no walk gets.
    Step(Box<Step>),
    /// Stands for what has been reported as an error.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
    /// Exact.
    Divide,
    /// `a - b * floor(a / b)`.
    Modulo,
    /// Rounded towards 0, as in C.
    Quotient,
    /// What `Quotient` leaves.
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Comparison {
    pub fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::AtLeast => left >= right,
            Comparison::Greater => left > right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    /// Groups to the right.
    Implies,
}

impl Connective {
    /// Each is a conjunction or the negation of one: `a => b => c` is `!(a && b && !c)`.
    /// This tells whether an operand stands negated in that conjunction.
    pub fn negates(self, operand: usize, count: usize) -> bool {
        self == Connective::Or || self == Connective::Implies && operand + 1 == count
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Abs,
    Floor,
    Ceil,
    Length,
    Min,
    Max,
    Sum,
    Forall,
    Exists,
}

impl Function {
    pub fn takes_a_list(self) -> bool {
        !matches!(self, Function::Sum | Function::Forall | Function::Exists)
    }
}

/// Over a range that is too long to write out. The function is one of those from `Min` on.
#[derive(Clone, Debug)]
pub struct Quantifier {
    pub function: Function,
    pub variable: Arc<str>,
    /// It differs from those of the quantifiers around it.
    pub binder: u32,
    pub low: ExpressionId,
    pub high: ExpressionId,
    pub body: ExpressionId,
}

impl Expression {
    /// Calls `visit` on each expression directly inside this one, from left to right.
    pub fn each_part(&self, mut visit: impl FnMut(ExpressionId)) {
        use Expression::*;
        match self {
            Constant(_) | Variable { .. } | At(..) | Bound(_) | Step(_) | Unknown => {}
            Program(program) => program.inputs.iter().copied().for_each(visit),
            Alias(part) | Instance { body: part, .. } | Negate(part) | Not(part) => visit(*part),
            Array(parts) | Connective(_, parts) | Apply(_, parts) => parts.iter().copied().for_each(visit),
            Index { array, index, .. } => [*array, *index].into_iter().for_each(visit),
            Select { index, cases, .. } => [*index].into_iter().chain(cases.iter().map(|case| case.1)).for_each(visit),
            Arithmetic(first, rest) => [*first].into_iter().chain(rest.iter().map(|link| link.1)).for_each(visit),
            Comparison(first, rest) => [*first].into_iter().chain(rest.iter().map(|link| link.1)).for_each(visit),
            If(arms, last) => arms.iter().flat_map(|&(test, then)| [test, then]).chain([*last]).for_each(visit),
            Quantifier(quantifier) => [quantifier.low, quantifier.high, quantifier.body].into_iter().for_each(visit),
        }
    }
}

/// The table of expressions. [`Network::add`](super::Network::add) fills it.
#[derive(Clone, Debug, Default)]
pub struct Code {
    entries: Vec<(Expression, Span)>,
}

impl Code {
    pub(super) fn push(&mut self, expression: Expression, span: Span) -> ExpressionId {
        self.entries.push((expression, span));
        ExpressionId(self.entries.len() as u32 - 1)
    }

    pub(super) fn replace(&mut self, id: ExpressionId, expression: Expression) {
        self.entries[id.0 as usize].0 = expression;
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Forgets all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.entries.truncate(count);
    }

    /// If the last entry is `id` and has no parts, forgets those from `count` up to it, and gives its new id.
    pub fn compact(&mut self, count: usize, id: ExpressionId) -> ExpressionId {
        let is_leaf = matches!(self[id], Expression::Constant(_) | Expression::Variable { .. } | Expression::At(..));
        if !is_leaf || id.0 as usize + 1 != self.entries.len() || id.0 as usize <= count {
            return id;
        }
        self.entries.swap_remove(count);
        self.entries.truncate(count + 1);
        ExpressionId(count as u32)
    }

    pub fn span(&self, id: ExpressionId) -> Span {
        self.entries[id.0 as usize].1
    }

    /// What is behind aliases and instances.
    pub fn unwrapped(&self, mut id: ExpressionId) -> &Expression {
        loop {
            match &self[id] {
                Expression::Alias(inner) | Expression::Instance { body: inner, .. } => id = *inner,
                other => return other,
            }
        }
    }

    pub fn constant(&self, id: ExpressionId) -> Option<&Datum> {
        if let Expression::Constant(datum) = &self[id] { Some(datum) } else { None }
    }

    /// Calls `visit` on each slot that the left side of an assignment may stand for.
    pub fn each_target(&self, id: ExpressionId, visit: &mut impl FnMut(usize)) {
        match self.unwrapped(id) {
            Expression::Index { array, .. } => self.each_target(*array, visit),
            Expression::Select { cases, .. } => cases.iter().for_each(|case| self.each_target(case.1, visit)),
            _ => self.each_slot(id, visit),
        }
    }

    /// Calls `visit` on each slot that the expression may read, on some of them more than once.
    pub fn each_slot(&self, id: ExpressionId, visit: &mut impl FnMut(usize)) {
        match &self[id] {
            Expression::Variable { slot, .. } => visit(*slot as usize),
            Expression::Constant(datum) => datum.each_slot(visit),
            other => other.each_part(|part| self.each_slot(part, visit)),
        }
    }
}

impl Index<ExpressionId> for Code {
    type Output = Expression;
    fn index(&self, id: ExpressionId) -> &Expression {
        &self.entries[id.0 as usize].0
    }
}

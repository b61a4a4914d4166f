//! The expressions of the syntax tree.

use super::{ExpressionId, List, Name, Range, Symbol};
use crate::geometry::Rational;
use crate::source::Span;

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    /// Never negative.
    Number(Rational),
    Bool(bool),
    Infinity,
    Name(Symbol),
    Parenthesized(ExpressionId),
    Array(List<ExpressionId>),
    Index {
        array: ExpressionId,
        index: ExpressionId,
    },
    /// `Job[1].x`: a location, a clock or any other name of an automaton.
    Member {
        automaton: ExpressionId,
        member: Name,
    },
    Unary {
        operator: UnaryOperator,
        operand: ExpressionId,
    },
    /// Two operands or more, joined by operators of one level.
    Chain {
        level: Level,
        first: ExpressionId,
        rest: List<Operand>,
    },
    /// `if a then b else if c then d else e` has the arms `[a, b, c, d]`.
    If {
        arms: List<ExpressionId>,
        otherwise: ExpressionId,
    },
    /// `min` and `max` are names here.
    Call {
        function: Name,
        arguments: List<ExpressionId>,
    },
    Quantifier(Box<Quantifier>),
    /// Stands for what has been reported as an error.
    Broken,
}

/// `function(variable in range: body)`.
#[derive(Debug)]
pub struct Quantifier {
    pub function: Name,
    pub variable: Name,
    pub range: Range,
    pub body: ExpressionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
}

/// An operand of a chain, with the operator before it.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub operator: Operator,
    pub operator_span: Span,
    pub value: ExpressionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
}

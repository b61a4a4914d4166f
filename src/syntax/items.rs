//! The items of the syntax tree, and their clauses.

use super::{ExpressionId, List, Name};
use crate::source::Span;

/// A name with its indices, if any: a location, a label, a channel, or what is reset or set.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub name: Name,
    pub indices: List<ExpressionId>,
    pub(super) end: u32,
}

impl Place {
    pub fn span(&self) -> Span {
        Span { start: self.name.span.start, end: self.end }
    }
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// With the closing `;` or `}`.
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Clocks(Vec<Clock>),
    Constant {
        name: Name,
        value: ExpressionId,
    },
    Variable(Box<Variable>),
    Let {
        name: Name,
        value: ExpressionId,
    },
    Function(Box<Function>),
    Enum(Enum),
    Channel(Channel),
    /// A rate of every state.
    Rate(ExpressionId),
    Automaton(Box<Automaton>),
    Location(Location),
    Initial(Place),
    Edge(Edge),
    Loop(Box<Loop>),
    /// Text with a syntax error, and the names that it may have been meant to declare.
    Broken(Vec<Name>),
}

#[derive(Debug)]
pub struct Clock {
    pub name: Name,
    /// One for each level of an array.
    pub lengths: List<ExpressionId>,
    pub bound: Option<ClockBound>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct ClockBound {
    pub strict: bool,
    pub limit: ExpressionId,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    /// One for each level of an array.
    pub lengths: List<ExpressionId>,
    pub domain: Domain,
    pub initial: ExpressionId,
}

#[derive(Clone, Copy, Debug)]
pub enum Domain {
    Bool,
    Range(Range),
    Enum(Name),
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: ExpressionId,
}

#[derive(Debug)]
pub struct Enum {
    pub name: Name,
    pub members: Vec<Name>,
}

#[derive(Debug)]
pub struct Channel {
    pub name: Name,
    /// One for each level of an array.
    pub lengths: List<ExpressionId>,
    pub is_urgent: bool,
    pub is_broadcast: bool,
}

#[derive(Debug)]
pub struct Automaton {
    pub name: Name,
    /// `None` if there is one automaton, without an index.
    pub copies: Option<Binder>,
    /// All that stands before the `{`.
    pub head: Span,
    pub body: Vec<Item>,
    /// How many blocks deep it is, itself included.
    pub(super) height: usize,
}

/// `variable in range`.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub variable: Name,
    pub range: Range,
}

/// `low..high`, with both ends.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: ExpressionId,
    pub high: ExpressionId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Min,
    Max,
    Target,
}

#[derive(Debug)]
pub struct Location {
    pub role: Role,
    pub place: Place,
    pub clauses: List<Clause>,
}

#[derive(Debug)]
pub struct Edge {
    pub label: Option<Box<Place>>,
    pub source: Place,
    pub target: Place,
    pub clauses: List<Clause>,
}

#[derive(Debug)]
pub struct Loop {
    pub variable: Name,
    pub range: Range,
    pub body: Vec<Item>,
    /// How many blocks deep it is, itself included.
    pub(super) height: usize,
}

/// The grammar takes any clause on any location or edge, so that the checker can say where it belongs.
#[derive(Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    /// With the keyword.
    pub span: Span,
}

#[derive(Debug)]
pub enum ClauseKind {
    Urgent,
    Committed,
    /// Never [`Role::Target`].
    By(Role),
    Sync {
        channel: Box<Place>,
        sends: bool,
    },
    Rate(ExpressionId),
    Invariant(ExpressionId),
    Final(ExpressionId),
    When(ExpressionId),
    Weight(ExpressionId),
    Reset(Box<[Reset]>),
    Set(Box<[Assignment]>),
}

impl ClauseKind {
    pub fn keyword(&self) -> &'static str {
        match self {
            ClauseKind::Urgent => "urgent",
            ClauseKind::Committed => "committed",
            ClauseKind::By(_) => "by",
            ClauseKind::Sync { .. } => "sync",
            ClauseKind::Rate(_) => "rate",
            ClauseKind::Invariant(_) => "invariant",
            ClauseKind::Final(_) => "final",
            ClauseKind::When(_) => "when",
            ClauseKind::Weight(_) => "weight",
            ClauseKind::Reset(_) => "reset",
            ClauseKind::Set(_) => "set",
        }
    }
}

/// `for i in 0..2: Job[1].q[i] = value`, where only the place and the value are needed.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<Value = ExpressionId> {
    /// Outermost first.
    pub loops: List<Binder>,
    pub automaton: Option<ExpressionId>,
    pub place: Place,
    pub value: Value,
    pub span: Span,
}

/// Without a value, the clock is set to 0.
pub type Reset = Assignment<Option<ExpressionId>>;

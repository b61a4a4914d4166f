//! The declared locations and edges of a checked model, numbered as in [`Declarations`](crate::model::Declarations).

use crate::source::Span;
use crate::syntax::{Assignment, Clause, ClauseKind, Edge, ExpressionId, Location, Loop, Place, Symbol};

#[derive(Default)]
pub struct Outline<'a> {
    pub locations: Vec<Entry<'a, Location>>,
    pub edges: Vec<Entry<'a, Edge>>,
    /// The variables of each nest of loops, outermost first.
    pub nests: Vec<Vec<Symbol>>,
    /// The items to unroll. Those whose indices or ranges have errors are left out.
    pub steps: Vec<Step<'a>>,
    /// The start, if its indices have no errors, and its item.
    pub initial: Option<(&'a Place, Span)>,
    /// By symbol: the first location that is declared with this name.
    pub first_location: Vec<Option<u32>>,
    /// By symbol: whether an error hides some declaration of it, so that its absence is not news.
    pub doubtful: Vec<bool>,
}

pub struct Entry<'a, T> {
    pub item: &'a T,
    pub span: Span,
    /// An index into [`Outline::nests`].
    pub nest: u32,
}

pub enum Step<'a> {
    Location(u32),
    Edge(u32),
    Loop(Box<(&'a Loop, Vec<Step<'a>>)>),
}

/// The clauses of a location or an edge, by kind.
#[derive(Default)]
pub struct Clauses<'a> {
    pub urgent: bool,
    pub rate: Option<ExpressionId>,
    pub invariant: Option<ExpressionId>,
    pub final_weight: Option<ExpressionId>,
    pub guard: Option<ExpressionId>,
    pub weight: Option<ExpressionId>,
    pub resets: &'a [Place],
    pub assignments: &'a [Assignment],
}

impl<'a> Clauses<'a> {
    pub fn of(written: &'a [Clause]) -> Clauses<'a> {
        let mut clauses = Clauses::default();
        for clause in written {
            match &clause.kind {
                ClauseKind::Urgent => clauses.urgent = true,
                ClauseKind::Rate(rate) => clauses.rate = Some(*rate),
                ClauseKind::Invariant(invariant) => clauses.invariant = Some(*invariant),
                ClauseKind::Final(weight) => clauses.final_weight = Some(*weight),
                ClauseKind::When(guard) => clauses.guard = Some(*guard),
                ClauseKind::Weight(weight) => clauses.weight = Some(*weight),
                ClauseKind::Reset(places) => clauses.resets = places,
                ClauseKind::Set(assignments) => clauses.assignments = assignments,
            }
        }
        clauses
    }
}

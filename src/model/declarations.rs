//! What the user wrote, as far as messages need it. The copies of an automaton and the iterations of a loop share it.

use std::sync::Arc;

use super::ids::ExpressionId;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Goals are among them.
    pub locations: Vec<LocationDeclaration>,
    pub edges: Vec<EdgeDeclaration>,
    /// An instance that has none cannot be turned off by a constant.
    pub switches: Vec<Switch>,
}

/// The span of a clause covers its expression, without the keyword.
#[derive(Clone, Debug, Default)]
pub struct LocationDeclaration {
    /// The whole item, with its `;`.
    pub span: Span,
    pub name: Span,
    pub rate: Option<Span>,
    pub invariant: Option<Span>,
    pub final_weight: Option<Span>,
    /// The variables of the loops around it, outermost first.
    pub loop_variables: Arc<[String]>,
}

/// The span of a clause covers its expression, without the keyword.
#[derive(Clone, Debug, Default)]
pub struct EdgeDeclaration {
    /// The whole item, with its `;`.
    pub span: Span,
    /// From the name of the source to that of the target.
    pub arrow: Span,
    /// Indices into [`Declarations::locations`]. In a loop, those of one of the iterations.
    pub source: u32,
    pub target: u32,
    pub guard: Option<Span>,
    pub weight: Option<Span>,
    /// Only of UPPAAL's edges: the assignment label, and then the guard and the assignments of the branch, if any.
    pub updates: Box<[Span]>,
    /// The variables of the loops around it, outermost first.
    pub loop_variables: Arc<[String]>,
}

/// The parts of the guard of one instance of an edge that read a named constant, as `faults < FAULTS` does.
/// If one of them goes against the guard whatever the variables are, it is no mistake that the edge is never taken.
#[derive(Clone, Debug)]
pub struct Switch {
    /// An index into [`Declarations::edges`].
    pub declaration: u32,
    /// Each with the truth that goes against the guard.
    pub parts: Box<[(ExpressionId, bool)]>,
}

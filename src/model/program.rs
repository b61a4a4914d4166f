//! Statements, for the functions and the updates that no plain expression can say.
//!
//! A [`Program`] is closed to walks over expressions: they see what it may read, and never its steps. Nothing recurses,
//! so each local variable has a slot of its own, from [`FIRST_LOCAL`] on, and a reference is known when it is compiled.

use std::sync::Arc;

use super::ids::ExpressionId;
use crate::geometry::ClockSet;
use crate::source::Span;

/// Slots from this one on are those of [`Network::locals`](super::Network::locals), and are no part of a state.
pub const FIRST_LOCAL: u32 = 1 << 30;

/// Its value is that of its body. Two programs with the same inputs need not do the same.
#[derive(Clone, Debug)]
pub struct Program {
    pub body: ExpressionId,
    /// Every variable, array of variables and test of a location that it may read or write.
    pub inputs: Box<[ExpressionId]>,
    /// The variables and arrays of variables that it may write. Only the program of an [`Update::Run`] has any effect.
    pub outputs: Box<[ExpressionId]>,
    /// The clocks that it may set, to any value. It need not set them, and it reads none.
    pub resets: ClockSet,
    /// Whether it may add to the move's weight, with either sign.
    pub pays: bool,
}

/// A step without a value comes to `true`.
#[derive(Clone, Debug)]
pub enum Step {
    /// Comes to the value of the last.
    Sequence(Box<[ExpressionId]>),
    /// Never a `Run`. A `Set` may copy a whole array.
    Update(Update),
    Loop {
        condition: ExpressionId,
        body: ExpressionId,
        step: ExpressionId,
        tests_first: bool,
    },
    Jump(Jump),
    /// The body of a function, with the span of its name. A return ends here.
    Function(Arc<str>, Span, ExpressionId),
    /// With what to say if the condition fails.
    Assert(ExpressionId, &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Return,
    Break,
    Continue,
}

impl Step {
    pub fn each_part(&self, mut visit: impl FnMut(ExpressionId)) {
        match self {
            Step::Sequence(steps) => steps.iter().copied().for_each(visit),
            Step::Update(update) => update.each_part(visit),
            Step::Loop { condition, body, step, .. } => [*condition, *body, *step].into_iter().for_each(visit),
            Step::Jump(_) => {}
            Step::Function(_, _, part) | Step::Assert(part, _) => visit(*part),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Update {
    /// Without a value, to 0.
    Reset {
        clock: ExpressionId,
        value: Option<ExpressionId>,
    },
    Set {
        element: ExpressionId,
        value: ExpressionId,
    },
    /// Adds to the move's weight.
    Pay(ExpressionId),
    /// Runs a [`Program`](super::Program), which may do all of the above. [`Code::program`] tells what.
    Run(ExpressionId),
}

impl Update {
    pub fn each_part(&self, visit: impl FnMut(ExpressionId)) {
        let (first, second) = match *self {
            Update::Reset { clock, value } => (clock, value),
            Update::Set { element, value } => (element, Some(value)),
            Update::Pay(part) | Update::Run(part) => (part, None),
        };
        std::iter::once(first).chain(second).for_each(visit);
    }
}

//! Statements, for the functions and the updates that no plain expression can say.
//!
//! A [`Program`] is closed to walks over expressions: they see what it may read, and never its steps. Nothing recurses,
//! so each local variable has a slot of its own, from [`FIRST_LOCAL`] on, and a reference is known when it is compiled.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::datum::Datum;
use super::expression::{Code, Expression, ExpressionId};
use super::network::{Network, Update};
use crate::geometry::ClockSet;
use crate::source::Span;

/// Slots from this one on are those of [`Network::locals`], and are no part of a state.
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

impl Code {
    /// The program of an [`Update::Run`].
    pub fn program(&self, id: ExpressionId) -> &Program {
        let Expression::Program(program) = &self[id] else { unreachable!("only a program is run") };
        program
    }

    /// Calls `visit` on each slot that the update may write.
    pub fn each_written(&self, update: &Update, visit: &mut impl FnMut(usize)) {
        match *update {
            Update::Set { element, .. } => self.each_target(element, visit),
            Update::Run(id) => self.program(id).outputs.iter().for_each(|&output| self.each_slot(output, visit)),
            Update::Reset { .. } | Update::Pay(_) => {}
        }
    }

    /// Calls `visit` on the variables, clocks and arrays that an expression may name, or name a part of.
    pub fn each_root(&self, id: ExpressionId, visit: &mut impl FnMut(ExpressionId)) {
        match &self[id] {
            Expression::Alias(whole) | Expression::Index { array: whole, .. } => self.each_root(*whole, visit),
            Expression::Select { cases, .. } => cases.iter().for_each(|case| self.each_root(case.1, visit)),
            _ => visit(id),
        }
    }

    /// The slot of a variable, or the first one of an array of variables.
    pub fn first_slot(&self, id: ExpressionId) -> Option<u32> {
        let mut datum = match &self[id] {
            Expression::Variable { slot, .. } => return Some(*slot),
            _ => self.constant(id)?,
        };
        while let Datum::Array(elements) = datum {
            datum = elements.first()?;
        }
        if let Datum::Element { slot, .. } = datum { Some(*slot) } else { None }
    }

    /// The clocks that an expression of the type of a clock may name.
    pub fn named_clocks(&self, id: ExpressionId) -> ClockSet {
        fn add(datum: &Datum, clocks: &mut ClockSet) {
            match datum {
                Datum::Clock(clock) => clocks.insert(*clock),
                Datum::Array(elements) => elements.iter().for_each(|element| add(element, clocks)),
                _ => {}
            }
        }
        let mut clocks = ClockSet::EMPTY;
        self.each_root(id, &mut |root| self.constant(root).into_iter().for_each(|datum| add(datum, &mut clocks)));
        clocks
    }
}

impl Network {
    /// Finds out what a body may do, in any state.
    pub fn program(&self, body: ExpressionId) -> Program {
        let code = &self.code;
        let (mut inputs, mut outputs, mut resets, mut pays) = (Vec::new(), Vec::new(), ClockSet::EMPTY, false);
        let (mut seen, mut open) = (FxHashSet::default(), vec![body]);
        while let Some(id) = open.pop() {
            match &code[id] {
                _ if !seen.insert(id) => {}
                Expression::Program(inner) => {
                    inputs.extend(&inner.inputs);
                    outputs.extend(&inner.outputs);
                    (resets, pays) = (resets.union(inner.resets), pays || inner.pays);
                }
                Expression::Step(step) => {
                    match **step {
                        Step::Update(Update::Set { element, .. }) => {
                            code.each_root(element, &mut |it| outputs.push(it))
                        }
                        Step::Update(Update::Reset { clock, .. }) => resets = resets.union(code.named_clocks(clock)),
                        Step::Update(Update::Pay(_)) => pays = true,
                        _ => {}
                    }
                    step.each_part(|part| open.push(part));
                }
                Expression::Variable { .. } | Expression::Constant(_) | Expression::At(..) => inputs.push(id),
                other => other.each_part(|part| open.push(part)),
            }
        }
        // Each mention of a variable is an expression of its own, but those of an array share its elements.
        let identity = |id: ExpressionId| match (&code[id], code.first_slot(id).filter(|&slot| slot < FIRST_LOCAL)) {
            (Expression::At(_, location), _) => Some((FIRST_LOCAL, location.index())),
            (Expression::Constant(Datum::Array(elements)), slot) => Some((slot?, elements.as_ptr() as usize)),
            (_, slot) => Some((slot?, 0)),
        };
        let distinct = |ids: Vec<ExpressionId>| {
            let mut known = FxHashSet::default();
            ids.into_iter().filter(|&id| identity(id).is_some_and(|identity| known.insert(identity))).collect()
        };
        Program { body, inputs: distinct(inputs), outputs: distinct(outputs), resets, pays }
    }
}

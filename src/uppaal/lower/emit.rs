//! Adds expressions to the network, and keeps what must be known of each without a walk.

use super::Lowering;
use super::value::Value;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Datum, Evaluated, Evaluator, Expression, ExpressionId, FIRST_LOCAL, Fault, Step};
use crate::source::Span;
use crate::uppaal::limits::{MAX_DEPTH, MAX_ELEMENTS, MAX_SIZE, too_large, unsupported};

/// Why a value is not kept. That is an error only where the play depends on it.
#[derive(Clone, Copy, Debug)]
pub enum Dropped {
    Double,
    Hybrid,
    Clock,
}

/// Each holds of an expression if it holds of a part.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    pub dropped: Option<(Dropped, Span)>,
    pub compares_clocks: bool,
    /// It changes more than variables of its own.
    pub writes: bool,
    /// It needs the local variables of the program around it.
    pub is_local: bool,
    /// It has a step that no program encloses yet.
    pub is_open: bool,
    pub calls: bool,
    depth: u16,
    /// Of a walk over it.
    size: u32,
}

impl Facts {
    fn with(self, part: Facts) -> Facts {
        Facts {
            dropped: self.dropped.or(part.dropped),
            compares_clocks: self.compares_clocks || part.compares_clocks,
            writes: self.writes || part.writes,
            is_local: self.is_local || part.is_local,
            is_open: self.is_open || part.is_open,
            calls: self.calls || part.calls,
            depth: self.depth.max(part.depth.saturating_add(1)),
            size: self.size.saturating_add(part.size.max(1)),
        }
    }
}

impl Lowering<'_> {
    pub fn facts(&self, id: ExpressionId) -> Facts {
        self.facts[id.index()]
    }

    pub fn facts_mut(&mut self, id: ExpressionId) -> &mut Facts {
        &mut self.facts[id.index()]
    }

    pub fn facts_of(&self, value: &Value) -> Facts {
        value.leaves.iter().chain(&value.prelude).fold(Facts::default(), |all, &id| all.with(self.facts(id)))
    }

    fn gathered(&self, expression: &Expression) -> Facts {
        let mut facts = Facts::default();
        let add = |part| facts = facts.with(self.facts(part));
        match expression {
            Expression::Step(step) => step.each_part(add),
            other => other.each_part(add),
        }
        facts
    }

    pub fn emit(&mut self, expression: Expression, span: Span) -> ExpressionId {
        let before = self.gathered(&expression);
        let id = self.network.add(expression, span, self.budget);
        let facts = match &self.network.code[id] {
            Expression::Unknown => Facts { dropped: before.dropped, ..Facts::default() },
            Expression::Constant(Datum::Constraint(_)) => Facts { compares_clocks: true, ..Facts::default() },
            Expression::Constant(_) | Expression::Variable { .. } => Facts {
                is_local: self.network.code.first_slot(id).is_some_and(|slot| slot >= FIRST_LOCAL),
                ..Facts::default()
            },
            Expression::Step(_) => Facts { is_open: true, ..before },
            Expression::Program(program) => Facts {
                is_open: false,
                calls: true,
                size: before.size,
                ..self.facts(program.body).with(Facts::default())
            },
            folded => self.gathered(folded),
        };
        self.facts.push(facts);
        id
    }

    pub fn datum(&mut self, datum: Datum, span: Span) -> ExpressionId {
        self.emit(Expression::Constant(datum), span)
    }

    pub fn number(&mut self, number: i64, span: Span) -> ExpressionId {
        self.datum(Datum::Number(number.into()), span)
    }

    pub fn dropped(&mut self, reason: Dropped, span: Span) -> ExpressionId {
        let id = self.emit(Expression::Unknown, span);
        self.facts_mut(id).dropped = Some((reason, span));
        id
    }

    pub fn step(&mut self, step: Step, span: Span) -> ExpressionId {
        self.emit(Expression::Step(Box::new(step)), span)
    }

    /// The step that does nothing.
    pub fn skip(&mut self, span: Span) -> ExpressionId {
        self.datum(Datum::Bool(true), span)
    }

    pub fn is_idle(&self, id: ExpressionId) -> bool {
        matches!(self.network.code[id], Expression::Constant(_) | Expression::Variable { .. })
    }

    /// Runs the steps in order, and comes to the value of the last.
    pub fn sequence(&mut self, mut steps: Vec<ExpressionId>, span: Span) -> ExpressionId {
        let Some(last) = steps.pop() else { return self.skip(span) };
        steps.retain(|&step| !self.is_idle(step));
        if steps.is_empty() {
            return last;
        }
        steps.push(last);
        self.step(Step::Sequence(steps.into()), span)
    }

    /// Encloses the steps of an expression in a program.
    pub fn closed(&mut self, id: ExpressionId) -> ExpressionId {
        if !self.facts(id).is_open {
            return id;
        }
        self.enclose(id)
    }

    pub fn enclose(&mut self, body: ExpressionId) -> ExpressionId {
        let program = self.network.program(body);
        self.size += program.inputs.len() / 8;
        self.emit(Expression::Program(Box::new(program)), self.network.code.span(body))
    }

    /// Fails if the play would depend on a value that is not kept.
    pub fn kept(&self, id: ExpressionId) -> Evaluated<ExpressionId> {
        let Some((reason, span)) = self.facts(id).dropped else { return Ok(id) };
        let (feature, note) = match reason {
            Dropped::Double => {
                ("doubles that affect the play", "no guard, invariant, integer or exact weight may depend on one")
            }
            Dropped::Hybrid => {
                ("reading a hybrid clock or the cost", "it can be minimised, but the play must not depend on it")
            }
            Dropped::Clock => {
                ("clocks as numbers", "a clock, or the difference of two, can be compared with an integer")
            }
        };
        Err(unsupported(feature, span).with_note(note).into())
    }

    /// An expression that is only read, such as a guard. `role` names it.
    pub fn observed(&mut self, id: ExpressionId, role: &str) -> Evaluated<ExpressionId> {
        if self.facts(self.kept(id)?).writes {
            let error = Diagnostic::error(Code::MisplacedEffect, format!("{role} must not change anything"));
            let error = error.with_label(self.network.code.span(id), "this assigns, or calls a function that does");
            return Err(error.with_help("compare with `==`, and assign in the update").into());
        }
        Ok(self.closed(id))
    }

    /// The value of an expression that reads no state.
    pub fn evaluate(&mut self, id: ExpressionId, role: &str) -> Evaluated<Datum> {
        let id = self.observed(id, role)?;
        match Evaluator::new(&self.network, self.budget).value(id) {
            Err(Fault::Unknown) | Ok(Datum::Constraint(_)) => Err(not_constant(role, self.network.code.span(id))),
            Ok(_) if self.network.code.constant(id).is_some() && self.network.code.first_slot(id).is_some() => {
                Err(not_constant(role, self.network.code.span(id)))
            }
            result => result,
        }
    }

    /// Fails if this expression, or all that has been added so far, is too large.
    pub fn limit(&mut self, id: Option<ExpressionId>, span: Span) -> Evaluated<()> {
        let facts = id.map(|id| self.facts(id)).unwrap_or_default();
        self.budget.spend(1)?;
        let message = match () {
            _ if facts.depth > MAX_DEPTH => {
                format!("this is nested more than {MAX_DEPTH} deep, with the functions that it calls")
            }
            _ if u64::from(facts.size) > 4 * MAX_ELEMENTS || self.size + self.facts.len() > MAX_SIZE => {
                format!("the model has more than {MAX_SIZE} operands and edges once it is written out")
            }
            _ => return Ok(()),
        };
        Err(Fault::limit(too_large(message, span)))
    }
}

pub fn not_constant(role: &str, span: Span) -> Fault {
    Diagnostic::error(Code::NotConstant, format!("{role} must be constant"))
        .with_label(span, "this reads a variable")
        .into()
}

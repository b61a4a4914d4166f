//! Conditions. An operand is evaluated only where it is needed, and "where" may be a set of clock valuations.

use smallvec::SmallVec;

use super::Evaluator;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Bound, ClockConstraint};
use crate::model::datum::Datum;
use crate::model::expression::Connective;
use crate::model::fault::{Evaluated, Fault};
use crate::model::final_weight::FinalWeight;
use crate::model::formula::{Conjunction, Formula};
use crate::model::ids::ExpressionId;
use crate::model::limits::{MAX_DISJUNCTS, too_large};
use crate::source::Span;

type Operands<'f, 'a> = &'f mut dyn FnMut(&mut Evaluator<'a>, u64) -> Evaluated<Formula>;

impl<'a> Evaluator<'a> {
    pub fn condition(&mut self, id: ExpressionId) -> Evaluated<Formula> {
        self.value(id)?.condition(self.span(id))
    }

    /// An invariant's formula as one conjunction.
    pub fn convex(&mut self, formula: &Formula, span: Span) -> Evaluated<Conjunction> {
        let mut cases = self.disjuncts(formula, span)?;
        if cases.len() > 1 {
            return Err(Diagnostic::error(
                Code::DisjunctiveInvariant,
                "an invariant must be a conjunction of clock constraints",
            )
            .with_label(span, format!("this leaves {} alternatives for the clocks", cases.len()))
            .with_help("make a location for each alternative, or move the condition to the guards")
            .into());
        }
        let never = || vec![ClockConstraint { plus: None, minus: None, bound: Bound { strict: true, ..Bound::ZERO } }];
        Ok(cases.pop().unwrap_or_else(never))
    }

    #[inline(never)]
    pub(super) fn connective(&mut self, connective: Connective, operands: &[ExpressionId]) -> Evaluated<Datum> {
        let all = self.conjunction(operands.len() as u64, &mut |this, index| {
            let negates = connective.negates(index as usize, operands.len());
            Ok(this.condition(operands[index as usize])?.negated_if(negates))
        })?;
        Ok(all.negated_if(connective != Connective::And).into())
    }

    pub(super) fn conjunction(&mut self, count: u64, operand: Operands<'_, 'a>) -> Evaluated<Formula> {
        let mut open = SmallVec::<[Formula; 2]>::new();
        for index in 0..count {
            let mark = self.deferred.len();
            let result = operand(self, index);
            if let Some((_, error)) = self.deferred.get(MAX_DISJUNCTS) {
                let message = format!("this has a fault in more than {MAX_DISJUNCTS} cases: {}", error.message);
                return Err(Fault::limit(too_large(
                    message,
                    error.labels[0].span,
                    "rule those cases out without reading a clock",
                )));
            }
            if self.deferred.len() > mark {
                self.narrow(mark, &Formula::all(open.iter().cloned()));
            }
            match result {
                Ok(Formula::Constant(true)) => {}
                Ok(Formula::Constant(false)) => return Ok(Formula::Constant(false)),
                Ok(formula) => open.push(formula),
                Err(Fault::Error(error)) => return self.defer(error, open.into_vec(), index + 1..count, operand),
                Err(fault) => return Err(fault),
            }
        }
        Ok(Formula::all(open))
    }

    /// An operand of a conjunction has failed. That matters only where the clock constraints beside it all hold,
    /// on either side: elsewhere timing rules the move out.
    #[cold]
    fn defer(
        &mut self,
        error: Box<Diagnostic>,
        mut beside: Vec<Formula>,
        later: std::ops::Range<u64>,
        operand: Operands<'_, 'a>,
    ) -> Evaluated<Formula> {
        let mark = self.deferred.len();
        for index in later {
            match operand(self, index) {
                Ok(Formula::Constant(_)) | Err(Fault::Error(_) | Fault::Unknown) => {}
                Ok(formula) if self.deferred.len() == mark => beside.push(formula),
                Ok(_) => {}
                Err(fault) => return Err(fault),
            }
            self.deferred.truncate(mark);
        }
        if beside.is_empty() {
            return Err(Fault::Error(error));
        }
        self.deferred.push((Formula::all(beside), error));
        Ok(Formula::Constant(false))
    }

    /// The faults deferred since `mark` arise only where `condition` holds.
    fn narrow(&mut self, mark: usize, condition: &Formula) {
        for (formula, _) in &mut self.deferred[mark..] {
            *formula = Formula::all([condition.clone(), formula.clone()]);
        }
    }

    #[inline(never)]
    pub(super) fn conditional(
        &mut self,
        mut arms: &[(ExpressionId, ExpressionId)],
        otherwise: ExpressionId,
    ) -> Evaluated<Datum> {
        while let [(test, then), rest @ ..] = arms {
            match self.condition(*test)? {
                Formula::Constant(true) => return self.value(*then),
                Formula::Constant(false) => arms = rest,
                formula => {
                    let span = self.span(*test);
                    return self.nested(span, |this| {
                        let then = this.branch(&formula, |this| this.value(*then))?;
                        let otherwise =
                            this.branch(&formula.clone().negated(), |this| this.conditional(rest, otherwise))?;
                        this.join(formula, then, otherwise, span)
                    });
                }
            }
        }
        self.value(otherwise)
    }

    /// The value of a branch that is taken where `condition` holds, or `None` if it has a fault.
    fn branch(
        &mut self,
        condition: &Formula,
        evaluate: impl FnOnce(&mut Self) -> Evaluated<Datum>,
    ) -> Evaluated<Option<Datum>> {
        let mark = self.deferred.len();
        let value = match evaluate(self) {
            Ok(value) => Some(value),
            Err(Fault::Error(error)) => {
                self.deferred.push((Formula::Constant(true), error));
                None
            }
            Err(fault) => return Err(fault),
        };
        self.narrow(mark, condition);
        Ok(value)
    }

    #[inline(never)]
    fn join(&mut self, test: Formula, then: Option<Datum>, otherwise: Option<Datum>, span: Span) -> Evaluated<Datum> {
        let (then, otherwise) = match (then, otherwise) {
            (Some(then), Some(otherwise)) => (then, otherwise),
            // A play that takes a faulty branch is an error, so any value will do there.
            (Some(value), None) | (None, Some(value)) => return Ok(value),
            (None, None) => return Err(self.deferred.pop().map_or(Fault::Unknown, |(_, error)| Fault::Error(error))),
        };
        if matches!(then, Datum::Bool(_) | Datum::Constraint(_)) {
            return Ok(test.choose(then.condition(span)?, otherwise.condition(span)?).into());
        }
        let term = |value: Datum| value.term(self.clock_count(), span).map(Box::new);
        let (then, otherwise) = (term(then)?, term(otherwise)?);
        Ok(FinalWeight::If { guard: self.disjuncts(&test, span)?, then, otherwise }.into())
    }
}

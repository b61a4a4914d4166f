//! Quantifiers whose ranges are too long to write out.

use super::{BATCH, Evaluator};
use crate::geometry::Rational;
use crate::model::datum::Datum;
use crate::model::expression::{Function, Quantifier};
use crate::model::fault::{self, Evaluated};
use crate::model::limits::MAX_STEPS;
use crate::source::Span;

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn quantifier(&mut self, quantifier: &Quantifier, span: Span) -> Evaluated<Datum> {
        let low = self.integer(quantifier.low, "the start of a range")?;
        let high = self.integer(quantifier.high, "the end of a range")?;
        let count = high.saturating_sub(low).saturating_add(1).max(0) as u64;
        if count > MAX_STEPS {
            self.spend(MAX_STEPS + BATCH, span)?;
        }
        let body = |this: &mut Self, offset: u64| {
            let index = low + offset as i64;
            this.spend(1, span)?;
            this.bound.push((quantifier.binder, index));
            let value = this.value(quantifier.body);
            this.bound.pop();
            value.map_err(|fault| fault.noting(|| format!("where {} = {index}", quantifier.variable)))
        };
        match quantifier.function {
            Function::Sum => (0..count).try_fold(Datum::Number(Rational::ZERO), |total, offset| {
                let term = body(self, offset)?;
                self.sum(total, term, span)
            }),
            Function::Forall | Function::Exists => {
                let negates = quantifier.function == Function::Exists;
                let mut operand =
                    |this: &mut Self, offset| Ok(body(this, offset)?.condition(span)?.negated_if(negates));
                Ok(self.conjunction(count, &mut operand)?.negated_if(negates).into())
            }
            _ if count == 0 => Err(fault::empty_range(self.span(quantifier.low).to(self.span(quantifier.high)))),
            extreme => {
                // Numbers are compared as they come. Terms wait, so that the result is one level deep.
                let mut kept = Vec::new();
                for offset in 0..count {
                    kept.push(body(self, offset)?);
                    if let [Datum::Number(_), Datum::Number(_)] = kept[..] {
                        kept = vec![self.function(extreme, kept, span)?];
                    }
                }
                self.function(extreme, kept, span)
            }
        }
    }
}

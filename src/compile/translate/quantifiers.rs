//! `sum`, `forall`, `exists`, `min` and `max` over a range.

use super::{Local, Translator, built_in};
use crate::compile::limits::{MOST_EXPRESSIONS_TO_WRITE_OUT, MOST_OPERANDS_WRITTEN_OUT};
use crate::compile::scope::{Declared, Global, Scope};
use crate::geometry::Rational;
use crate::model::{self, Arithmetic, Connective, Datum, Expression, Function};
use crate::source::Span;
use crate::syntax::{self, ExpressionId, Quantifier, Symbol};

impl Translator<'_> {
    #[inline(never)]
    pub(super) fn quantifier(&mut self, quantifier: &Quantifier, span: Span) -> Expression {
        let Some(function) = built_in(self.tree.text(quantifier.function)) else { return Expression::Unknown };
        let (symbol, variable) = (quantifier.variable.symbol, self.tree.text(quantifier.variable).into());
        let Some((indices, copies)) = self.short_range(quantifier) else {
            let (low, high, binder) =
                (self.expression(quantifier.range.low), self.expression(quantifier.range.high), self.binders);
            self.binders += 1;
            let body = self.with_local(symbol, Local::Binder(binder), quantifier.body);
            return Expression::Quantifier(Box::new(model::Quantifier { function, variable, binder, low, high, body }));
        };
        let outer = std::mem::replace(&mut self.copies, copies);
        let instance = |index| {
            let body = self.with_local(symbol, Local::Index(index), quantifier.body);
            self.add(Expression::Instance { variable: variable.clone(), index, body }, span)
        };
        let instances: Box<[_]> = indices.map(instance).collect();
        self.copies = outer;
        match function {
            Function::Forall => Expression::Connective(Connective::And, instances),
            Function::Exists => Expression::Connective(Connective::Or, instances),
            Function::Sum => {
                let zero = self.add(Expression::Constant(Datum::Number(Rational::ZERO)), span);
                Expression::Arithmetic(zero, instances.iter().map(|&term| (Arithmetic::Plus, term)).collect())
            }
            _ => Expression::Apply(function, instances),
        }
    }

    fn with_local(&mut self, symbol: Symbol, local: Local, body: ExpressionId) -> model::ExpressionId {
        self.locals.push((symbol, local));
        let translated = self.expression(body);
        self.locals.pop();
        translated
    }

    /// The indices of a quantifier that is worth writing out, and how many copies of its body there are then.
    fn short_range(&mut self, quantifier: &Quantifier) -> Option<(std::ops::RangeInclusive<i64>, u64)> {
        let (low, high) = self.range(quantifier.range).ok()?;
        let copies = self.copies.checked_mul(high.checked_sub(low)?.checked_add(1)?.max(0) as u64)?;
        let is_short = copies.checked_mul(size(self.scope, quantifier.body))? <= MOST_OPERANDS_WRITTEN_OUT
            && self.network.code.count() <= MOST_EXPRESSIONS_TO_WRITE_OUT
            && self.budget.spend(copies).is_ok();
        is_short.then_some((low..=high, copies))
    }
}

/// The operands that one more translation of an expression makes. The checker has limited them.
fn size(scope: &Scope, id: ExpressionId) -> u64 {
    let mut total = match scope.bound(id) {
        Some(&Global { declared: Declared::Function(&syntax::Function { body, .. }), is_sound: true, .. }) => {
            size(scope, body)
        }
        _ => 1,
    };
    scope.tree.each_part(&scope.tree[id].kind, |part| total += size(scope, part));
    total
}

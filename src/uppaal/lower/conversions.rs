//! UPPAAL lets integers and bools stand for each other, and the model does not.

use super::Lowering;
use super::emit::Dropped;
use super::value::{Integers, Type, Value};
use crate::model::{Comparison, Evaluated, Evaluator, Expression, ExpressionId};
use crate::source::Span;
use crate::uppaal::syntax::tree;

impl<'a> Lowering<'a> {
    pub fn truth_of(&mut self, expression: &'a tree::Expression) -> Evaluated<ExpressionId> {
        let value = self.expression(expression)?;
        self.truth(value)
    }

    pub fn integer_of(&mut self, expression: &'a tree::Expression) -> Evaluated<ExpressionId> {
        let value = self.expression(expression)?;
        self.integer(value)
    }

    pub fn truth(&mut self, value: Value) -> Evaluated<ExpressionId> {
        match value.of {
            Type::Bool => Ok(value.leaf()),
            Type::Int(Integers { set: None, .. }) | Type::Double | Type::Hybrid => {
                let span = value.span;
                let (number, zero) = (self.integer(value)?, self.number(0, span));
                Ok(self.compare(Comparison::Unequal, number, zero, span))
            }
            _ => Err(value.mismatch("a condition")),
        }
    }

    pub fn integer(&mut self, value: Value) -> Evaluated<ExpressionId> {
        let span = value.span;
        Ok(match value.of {
            Type::Int(Integers { set: None, .. }) => value.leaf(),
            Type::Bool if !self.facts(value.leaf()).compares_clocks => {
                let (one, zero) = (self.number(1, span), self.number(0, span));
                self.emit(Expression::If(Box::new([(value.leaf(), one)]), zero), span)
            }
            Type::Bool | Type::Clock | Type::Term(..) => self.dropping(Dropped::Clock, &[value], span),
            Type::Hybrid => self.dropping(Dropped::Hybrid, &[value], span),
            Type::Double => self.dropping(Dropped::Double, &[value], span),
            _ => return Err(value.mismatch("a number")),
        })
    }

    /// A number that need not be an integer.
    pub fn real(&mut self, value: Value) -> Evaluated<ExpressionId> {
        if matches!(value.of, Type::Double) { Ok(value.leaf()) } else { self.integer(value) }
    }

    /// A value that is not kept, made from these. It remembers whether they change anything.
    pub fn dropping(&mut self, reason: Dropped, values: &[Value], span: Span) -> ExpressionId {
        let (reason, at) = values.iter().find_map(|value| self.facts_of(value).dropped).unwrap_or((reason, span));
        let id = self.dropped(reason, at);
        if !values.iter().any(|value| self.facts_of(value).writes) {
            return id;
        }
        let id = self.emit(Expression::Not(id), span);
        self.facts_mut(id).writes = true;
        id
    }

    /// What is left of an expression whose value is not wanted. What is dropped and changes nothing need not be run.
    pub fn effects(&mut self, value: &Value) -> ExpressionId {
        let facts = self.facts_of(value);
        if !facts.writes && (facts.dropped.is_some() || facts.compares_clocks) {
            return self.skip(value.span);
        }
        self.sequence(value.prelude.into_iter().chain([value.leaf()]).collect(), value.span)
    }

    /// The value, as one of this type. Its range is not checked, and neither are the bools and integers of an array.
    pub fn converted(&mut self, value: Value, of: &Type) -> Evaluated<Value> {
        let span = value.span;
        let leaf = match (of, &value.of) {
            (Type::Void, _) => self.effects(&value),
            (Type::Array(..) | Type::Struct(_), _) if of.accepts(&value.of, false) => return Ok(value),
            (_, found) if of.accepts(found, true) => return Ok(value),
            (Type::Bool, _) => self.truth(value)?,
            (Type::Int(Integers { set: None, .. }), Type::Bool) => {
                return Ok(Value::single(Type::Int(Integers::between(0, 1)), self.integer(value)?, span));
            }
            (Type::Int(Integers { set: None, .. }), _) => self.integer(value)?,
            (Type::Double, _) => self.real(value)?,
            _ => return Err(value.mismatch(of)),
        };
        Ok(Value::single(of.clone(), leaf, span))
    }

    /// Whether a converted value is sure to be within the ranges of the type, and of the same kinds.
    pub fn fits(&self, value: &Value, of: &Type) -> bool {
        let mut leaves = value.leaves.iter().zip(value.of.leaves()).zip(of.leaves());
        leaves.all(|((&leaf, found), wanted)| match (found, wanted) {
            (Type::Int(found), Type::Int(wanted)) if wanted.includes(*found) => true,
            (Type::Int(_), Type::Int(wanted)) => {
                let interval =
                    (!self.facts(leaf).calls).then(|| Evaluator::new(&self.network, self.budget).interval(leaf));
                interval.flatten().is_some_and(|(low, high)| low >= wanted.low.into() && high <= wanted.high.into())
            }
            _ => wanted.accepts(found, true),
        })
    }
}

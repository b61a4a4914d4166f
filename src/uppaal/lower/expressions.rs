//! Expressions: names, elements, fields, choices and quantifiers.

use super::Lowering;
use super::emit::Dropped;
use super::scope::{Meaning, suggesting};
use super::value::{Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Arithmetic, Connective, Datum, Evaluated, Expression, ExpressionId, Fault};
use crate::source::Span;
use crate::uppaal::limits::{MAX_DEPTH, too_large};
use crate::uppaal::syntax::tree::{self, Binder, ExpressionKind, Name, Quantifier};

impl<'a> Lowering<'a> {
    pub fn expression(&mut self, expression: &'a tree::Expression) -> Evaluated<Value> {
        let value = self.deeper(expression.span, |this| this.any_expression(expression))?;
        self.limit(Some(value.leaf()), expression.span)?;
        Ok(value)
    }

    /// Bounds our own recursion, which goes on into the functions that are called.
    pub fn deeper<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth > MAX_DEPTH {
            return Err(Fault::limit(too_large(
                format!("this is nested more than {MAX_DEPTH} deep, with the calls that lead to it"),
                span,
            )));
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    fn any_expression(&mut self, expression: &'a tree::Expression) -> Evaluated<Value> {
        let span = expression.span;
        let (of, leaf) = match &expression.kind {
            &ExpressionKind::Integer(number) => {
                (Type::Int(Integers::between(number, number)), self.number(number, span))
            }
            &ExpressionKind::Boolean(truth) => (Type::Bool, self.datum(Datum::Bool(truth), span)),
            ExpressionKind::Decimal(digits) => {
                return Ok(self.value_of(&Type::Double, vec![digits.parse().ok().map(Datum::Number)], span));
            }
            ExpressionKind::Text => (Type::Text, self.dropped(Dropped::Double, span)),
            ExpressionKind::Name(name) => {
                let meaning = self.meaning(name, span)?;
                return self.mention(meaning, name, span);
            }
            ExpressionKind::Index(array, index) => {
                let (array, index) = (self.expression(array)?, self.expression(index)?);
                return self.element(array, index, span);
            }
            ExpressionKind::Member(whole, member) => {
                if let Some(value) = self.member_of_process(whole, member, None, span)? {
                    return Ok(value);
                }
                let whole = self.expression(whole)?;
                return self.field(whole, member, span);
            }
            ExpressionKind::Call(function, arguments) => return self.call(function, arguments, span),
            ExpressionKind::Rate(_) => {
                let error = Diagnostic::error(Code::MisplacedClock, "a rate can only be stated in an invariant");
                return Err(error
                    .with_label(span, "not allowed here")
                    .with_help("write `x' == e`, joined to the rest by `&&`")
                    .into());
            }
            ExpressionKind::Negate(operand) => {
                let operand = self.expression(operand)?;
                return self.opposite(operand, span);
            }
            ExpressionKind::Not(operand) => {
                let operand = self.truth_of(operand)?;
                (Type::Bool, self.emit(Expression::Not(operand), span))
            }
            ExpressionKind::Operation(operator, operands) => return self.operation(*operator, operands, span),
            ExpressionKind::Conditional(parts) => return self.conditional(parts, span),
            ExpressionKind::Assign(..) | ExpressionKind::Postfix(..) => return self.assignment(expression, true),
            ExpressionKind::Quantified(quantifier, binder, body) => {
                return self.quantified(*quantifier, binder, body, span);
            }
        };
        Ok(Value::single(of, leaf, span))
    }

    /// The value of a name, under the span where it is used.
    pub fn mention(&mut self, meaning: Meaning, name: &str, span: Span) -> Evaluated<Value> {
        let Meaning::Value(mut value) = meaning else { return Err(meaning.misused(name, span, "a value")) };
        for leaf in &mut value.leaves {
            *leaf = match (&self.network.code[*leaf], self.facts(*leaf).dropped) {
                (Expression::Unknown, Some((reason, _))) => self.dropped(reason, span),
                _ => self.emit(Expression::Alias(*leaf), span),
            };
        }
        Ok(Value { span, ..value })
    }

    pub fn element(&mut self, mut array: Value, index: Value, span: Span) -> Evaluated<Value> {
        let Type::Array(indices, element) = array.of.clone() else { return Err(array.mismatch("an array")) };
        let index = self.converted(index, &Type::Int(indices))?.leaf();
        for leaf in &mut array.leaves {
            *leaf = self.emit(Expression::Index { array: *leaf, index, first: indices.low }, span);
        }
        Ok(self.part(Value { of: (*element).clone(), span, ..array }))
    }

    fn field(&mut self, whole: Value, member: &Name, span: Span) -> Evaluated<Value> {
        let Type::Struct(record) = whole.of.clone() else { return Err(whole.mismatch("a struct")) };
        let Some(position) = record.fields.iter().position(|(name, _)| *name == member.text) else {
            let error = Diagnostic::error(Code::UnknownName, format!("there is no field `{}`", member.text));
            let error =
                error.with_label(member.span, "unknown").with_label(whole.span, format!("this is {}", whole.of));
            return Err(suggesting(error, &member.text, member.span, record.fields.iter().map(|(name, _)| &**name)));
        };
        Ok(self.field_at(&whole, position, span))
    }

    /// An element of an array or a field of a struct, by its position.
    pub fn part_at(&mut self, whole: &Value, position: usize) -> Evaluated<Value> {
        let Type::Array(indices, _) = whole.of else { return Ok(self.field_at(whole, position, whole.span)) };
        let index = self.number(indices.low + position as i64, whole.span);
        self.limit(None, whole.span)?;
        self.element(whole.clone(), Value::single(Type::Int(indices), index, whole.span), whole.span)
    }

    fn field_at(&mut self, whole: &Value, position: usize, span: Span) -> Value {
        let Type::Struct(record) = &whole.of else { unreachable!("only a struct has fields") };
        let start: usize = record.fields[..position].iter().map(|(_, field)| field.leaves().len()).sum();
        let of = record.fields[position].1.clone();
        let leaves = whole.leaves[start..][..of.leaves().len()]
            .iter()
            .map(|&leaf| self.emit(Expression::Alias(leaf), span))
            .collect();
        self.part(Value { of, leaves, span, prelude: whole.prelude, is_assignable: whole.is_assignable })
    }

    /// A single value takes its prelude in.
    fn part(&mut self, mut value: Value) -> Value {
        if let Some(prelude) = value.prelude.take_if(|_| !value.of.is_composite()) {
            let steps = self.sequence(vec![prelude, value.leaf()], value.span);
            (value.leaves[0], value.is_assignable) = (self.closed(steps), false);
        }
        value
    }

    fn conditional(&mut self, [test, then, otherwise]: &'a [tree::Expression; 3], span: Span) -> Evaluated<Value> {
        let (test, then, otherwise) = (self.truth_of(test)?, self.expression(then)?, self.expression(otherwise)?);
        let is_place = then.is_assignable && otherwise.is_assignable && then.of.accepts(&otherwise.of, true);
        let of = match (&then.of, &otherwise.of) {
            (Type::Int(one), Type::Int(other)) => {
                Type::Int(Integers { low: one.low.min(other.low), high: one.high.max(other.high), ..*one })
            }
            (Type::Bool, Type::Bool) => Type::Bool,
            (Type::Int(_) | Type::Bool, Type::Int(_) | Type::Bool) => Type::Int(Integers::ANY),
            (Type::Void, _) | (_, Type::Void) => Type::Void,
            (of, _) if is_place || of.is_composite() || matches!(of, Type::Channel { .. }) => of.clone(),
            _ => Type::Double,
        };
        let (mut then, otherwise) = (self.converted(then, &of)?, self.converted(otherwise, &of)?);
        if self.facts(test).compares_clocks
            || (!is_place && matches!(of, Type::Int(_) | Type::Bool | Type::Double | Type::Void))
        {
            let leaf = match of {
                Type::Bool => self.emit(Expression::If(Box::new([(test, then.leaf())]), otherwise.leaf()), span),
                _ if self.facts(test).compares_clocks => self.dropped(Dropped::Clock, span),
                _ => self.branch(test, then.leaf(), otherwise.leaf(), matches!(of, Type::Void), span),
            };
            return Ok(Value::single(if of.is_composite() { Type::Double } else { of }, leaf, span));
        }
        // A choice between places is itself a place, so it must not read them.
        let mut index = self.integer(Value::single(Type::Bool, test, span))?;
        let mut prelude = None;
        if then.prelude.or(otherwise.prelude).is_some() {
            let mut steps = Vec::new();
            index = self.remembered(index, &mut steps)?;
            let cases = [otherwise.prelude, then.prelude].map(|prelude| prelude.unwrap_or_else(|| self.skip(span)));
            steps.push(self.either(index, cases, span));
            prelude = Some(self.sequence(steps, span));
        }
        for (leaf, &other) in then.leaves.iter_mut().zip(&otherwise.leaves) {
            *leaf = self.either(index, [other, *leaf], span);
        }
        // Either array's ranges may be the wider ones.
        let of =
            if of.is_composite() { of.with_ranges(&|range| Integers { set: range.set, ..Integers::ANY }) } else { of };
        Ok(Value { of, prelude, is_assignable: is_place, span, ..then })
    }

    fn either(&mut self, index: ExpressionId, [zero, one]: [ExpressionId; 2], span: Span) -> ExpressionId {
        self.emit(Expression::Select { index, cases: Box::new([(0, zero), (1, one)]), of: span }, span)
    }

    /// As a statement, a choice between doing nothing and doing nothing need not look at its test.
    pub fn branch(
        &mut self,
        test: ExpressionId,
        then: ExpressionId,
        otherwise: ExpressionId,
        is_statement: bool,
        span: Span,
    ) -> ExpressionId {
        if is_statement && self.is_idle(then) && self.is_idle(otherwise) {
            return self.effects(&Value::single(Type::Bool, test, span));
        }
        // A chain of `else if` stays one level deep.
        let (later, last) = match &self.network.code[otherwise] {
            Expression::If(arms, last) => (&arms[..], *last),
            _ => (&[][..], otherwise),
        };
        self.emit(Expression::If([&[(test, then)], later].concat().into(), last), span)
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &'a Binder,
        body: &'a tree::Expression,
        span: Span,
    ) -> Evaluated<Value> {
        let (mut parts, mut is_real) = (Vec::new(), false);
        self.for_each_choice(std::slice::from_ref(binder), &mut Vec::new(), 1, &mut |this, chosen| {
            let value = this.expression(body)?;
            is_real |= !value.of.is_stored();
            let body = if quantifier == Quantifier::Sum { this.real(value)? } else { this.truth(value)? };
            let instance = Expression::Instance { variable: binder.name.text.clone(), index: chosen[0], body };
            parts.push(this.emit(instance, this.network.code.span(body)));
            Ok(())
        })?;
        let (of, expression) = match quantifier {
            Quantifier::Forall => (Type::Bool, Expression::Connective(Connective::And, parts.into())),
            Quantifier::Exists => (Type::Bool, Expression::Connective(Connective::Or, parts.into())),
            Quantifier::Sum => {
                let sum =
                    Expression::Arithmetic(parts[0], parts[1..].iter().map(|&part| (Arithmetic::Plus, part)).collect());
                (if is_real { Type::Double } else { Type::Int(Integers::ANY) }, sum)
            }
        };
        Ok(Value::single(of, self.emit(expression, span), span))
    }
}

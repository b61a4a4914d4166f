//! Arithmetic, comparisons and connectives.

use super::Lowering;
use super::emit::Dropped;
use super::value::{Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Arithmetic, Comparison, Connective, Datum, Evaluated, Expression, ExpressionId, Function};
use crate::source::Span;
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::tree::{self, Operator};

/// How many clocks a value adds and subtracts.
fn clocks(of: &Type) -> (u8, u8) {
    match *of {
        Type::Clock => (1, 0),
        Type::Term(plus, minus) => (plus, minus),
        _ => (0, 0),
    }
}

/// Those of a sum or a difference of two values, if it is within what a zone can bound.
fn joint_clocks(left: &Value, right: &Value, subtracts: bool) -> Option<(u8, u8)> {
    let ((plus, minus), (more, less)) = (clocks(&left.of), clocks(&right.of));
    let joint = if subtracts { (plus + less, minus + more) } else { (plus + more, minus + less) };
    let is_term = |value: &Value| value.of.is_stored() || clocks(&value.of) != (0, 0);
    (joint != (0, 0) && joint.0 <= 1 && joint.1 <= 1 && is_term(left) && is_term(right)).then_some(joint)
}

impl<'a> Lowering<'a> {
    pub fn operation(&mut self, operator: Operator, operands: &'a [tree::Expression], span: Span) -> Evaluated<Value> {
        if !matches!(operator, Operator::And | Operator::Or | Operator::Imply | Operator::Xor) {
            let (left, right) = (self.expression(&operands[0])?, self.expression(&operands[1])?);
            return self.binary(operator, left, right, span);
        }
        let mut parts = operands.iter().map(|operand| self.truth_of(operand)).collect::<Evaluated<Vec<_>>>()?;
        if operator == Operator::Imply {
            parts[0] = self.emit(Expression::Not(parts[0]), operands[0].span);
        }
        let leaf = match operator {
            Operator::Xor => self.compare(Comparison::Unequal, parts[0], parts[1], span),
            Operator::And => self.all(parts, span),
            _ => self.emit(Expression::Connective(Connective::Or, parts.into()), span),
        };
        Ok(Value::single(Type::Bool, leaf, span))
    }

    /// A flat conjunction.
    pub fn all(&mut self, parts: Vec<ExpressionId>, span: Span) -> ExpressionId {
        let flat = parts.iter().flat_map(|part| match &self.network.code[*part] {
            Expression::Connective(Connective::And, inner) => inner,
            _ => std::slice::from_ref(part),
        });
        match flat.copied().collect::<Box<[_]>>() {
            flat if flat.len() == 1 => flat[0],
            flat => self.emit(Expression::Connective(Connective::And, flat), span),
        }
    }

    pub fn compare(
        &mut self,
        comparison: Comparison,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> ExpressionId {
        self.emit(Expression::Comparison(left, Box::new([(comparison, right)])), span)
    }

    pub fn opposite(&mut self, operand: Value, span: Span) -> Evaluated<Value> {
        let (of, leaf) = match (&operand.of, clocks(&operand.of)) {
            (Type::Int(_) | Type::Bool, _) => (Type::Int(Integers::ANY), self.integer(operand)?),
            (_, (0, 0)) => (Type::Double, self.real(operand)?),
            (_, (plus, minus)) => (Type::Term(minus, plus), operand.leaf()),
        };
        Ok(Value::single(of, self.emit(Expression::Negate(leaf), span), span))
    }

    pub fn binary(&mut self, operator: Operator, left: Value, right: Value, span: Span) -> Evaluated<Value> {
        let is_integer = left.of.is_stored() && right.of.is_stored();
        let arithmetic = match operator {
            Operator::Less => return self.comparison(Comparison::Less, left, right, span),
            Operator::AtMost => return self.comparison(Comparison::AtMost, left, right, span),
            Operator::AtLeast => return self.comparison(Comparison::AtLeast, left, right, span),
            Operator::Greater => return self.comparison(Comparison::Greater, left, right, span),
            Operator::Equal => return self.comparison(Comparison::Equal, left, right, span),
            Operator::Unequal => return self.comparison(Comparison::Unequal, left, right, span),
            Operator::Power if is_integer => return self.power(left, right, span),
            Operator::Least | Operator::Greatest => {
                let function = if operator == Operator::Least { Function::Min } else { Function::Max };
                let operands = Box::new([self.real(left)?, self.real(right)?]);
                let of = if is_integer { Type::Int(Integers::ANY) } else { Type::Double };
                return Ok(Value::single(of, self.emit(Expression::Apply(function, operands), span), span));
            }
            Operator::Add => Arithmetic::Plus,
            Operator::Subtract => Arithmetic::Minus,
            Operator::Multiply => Arithmetic::Times,
            Operator::Divide if is_integer => Arithmetic::Quotient,
            Operator::Divide => Arithmetic::Divide,
            Operator::Remainder if is_integer => Arithmetic::Remainder,
            Operator::ShiftLeft if is_integer => Arithmetic::ShiftLeft,
            Operator::ShiftRight if is_integer => Arithmetic::ShiftRight,
            Operator::BitAnd if is_integer => Arithmetic::BitAnd,
            Operator::BitXor if is_integer => Arithmetic::BitXor,
            Operator::BitOr if is_integer => Arithmetic::BitOr,
            Operator::Power => {
                return Ok(Value::single(Type::Double, self.dropping(Dropped::Double, &[left, right], span), span));
            }
            _ => return Err(if left.of.is_stored() { right } else { left }.mismatch("an integer")),
        };
        let is_sum = matches!(arithmetic, Arithmetic::Plus | Arithmetic::Minus);
        let (of, left, right) = match joint_clocks(&left, &right, arithmetic == Arithmetic::Minus).filter(|_| is_sum) {
            Some((plus, minus)) => (Type::Term(plus, minus), self.term(left)?, self.term(right)?),
            None => {
                (if is_integer { Type::Int(Integers::ANY) } else { Type::Double }, self.real(left)?, self.real(right)?)
            }
        };
        Ok(Value::single(of, self.emit(Expression::Arithmetic(left, Box::new([(arithmetic, right)])), span), span))
    }

    fn term(&mut self, value: Value) -> Evaluated<ExpressionId> {
        if matches!(value.of, Type::Clock) {
            self.read_clocks = self.read_clocks.union(self.network.code.named_clocks(value.leaf()));
        }
        if clocks(&value.of) == (0, 0) { self.integer(value) } else { Ok(value.leaf()) }
    }

    fn power(&mut self, base: Value, exponent: Value, span: Span) -> Evaluated<Value> {
        let operands = [self.integer(base)?, self.integer(exponent)?].map(|id| match self.network.code.constant(id) {
            Some(Datum::Number(number)) => number.to_i64(),
            _ => None,
        });
        let [Some(base), Some(exponent)] = operands else {
            return Err(unsupported("powers of variables", span).into());
        };
        let power = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
        let error =
            || Diagnostic::error(Code::OutOfRange, "this power is no integer of 64 bits").with_label(span, "here");
        Ok(Value::single(Type::Int(Integers::ANY), self.number(power.ok_or_else(error)?, span), span))
    }

    fn comparison(&mut self, comparison: Comparison, left: Value, right: Value, span: Span) -> Evaluated<Value> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let leaf = match (&left.of, &right.of) {
            (Type::Array(..) | Type::Struct(_), _) if is_equality => {
                let same = self.same(left, right, span)?;
                if comparison == Comparison::Equal { same } else { self.emit(Expression::Not(same), span) }
            }
            (Type::Bool, Type::Bool) | (Type::Channel { .. }, Type::Channel { .. }) if is_equality => {
                self.compare(comparison, left.leaf(), right.leaf(), span)
            }
            (Type::Int(Integers { set: Some(_), .. }), _) if is_equality => {
                let right = self.converted(right, &left.of)?;
                self.compare(comparison, left.leaf(), right.leaf(), span)
            }
            _ if joint_clocks(&left, &right, true).is_some() => {
                let (left, right) = (self.term(left)?, self.term(right)?);
                let leaf = self.compare(comparison, left, right, span);
                self.facts_mut(leaf).compares_clocks |= !self.is_idle(leaf);
                leaf
            }
            _ => {
                // Of a clock and a double, the double is what is wrong.
                let is_real = matches!(right.of, Type::Double | Type::Hybrid) && clocks(&left.of) != (0, 0);
                let leaves = [self.integer(left)?, self.integer(right)?];
                let leaf = self.compare(comparison, leaves[0], leaves[1], span);
                if is_real {
                    self.facts_mut(leaf).dropped = self.facts(leaves[1]).dropped;
                }
                leaf
            }
        };
        Ok(Value::single(Type::Bool, leaf, span))
    }

    /// Whether two arrays or structs are equal throughout.
    fn same(&mut self, left: Value, right: Value, span: Span) -> Evaluated<ExpressionId> {
        let right = self.converted(right, &left.of)?;
        let mut steps = Vec::new();
        let is_pure = !self.facts_of(&left).writes && !self.facts_of(&right).writes;
        let [left, right] =
            [left, right].map(|it| if is_pure && it.prelude.is_none() { Ok(it) } else { self.frozen(it, &mut steps) });
        let (left, right) = (left?, right?);
        let count = match &left.of {
            Type::Struct(record) => record.fields.len(),
            Type::Array(indices, _) => indices.count() as usize,
            _ => 0,
        };
        let mut parts = Vec::new();
        for position in 0..count {
            let (one, other) = (self.part_at(&left, position)?, self.part_at(&right, position)?);
            parts.push(self.comparison(Comparison::Equal, one, other, span)?.leaf());
        }
        steps.push(self.all(parts, span));
        let same = self.sequence(steps, span);
        Ok(self.closed(same))
    }
}

//! Assignments to variables, clocks and the cost.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::emit::Dropped;
use super::value::{Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Datum, Evaluated, Expression, ExpressionId, Step, Update};
use crate::source::Span;
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::tree::{self, ExpressionKind, Operator};

impl<'a> Lowering<'a> {
    /// An expression that stands as a statement.
    pub fn effect(&mut self, expression: &'a tree::Expression) -> Evaluated<ExpressionId> {
        let step = match &expression.kind {
            ExpressionKind::Assign(..) | ExpressionKind::Postfix(..) => self.assignment(expression, false)?.leaf(),
            ExpressionKind::Conditional(parts) => {
                let (test, then, otherwise) =
                    (self.truth_of(&parts[0])?, self.effect(&parts[1])?, self.effect(&parts[2])?);
                let test = self.discrete(test);
                self.branch(test, then, otherwise, true, expression.span)
            }
            kind => {
                let value = self.expression(expression)?;
                if matches!(kind, ExpressionKind::Operation(Operator::Equal, _)) && !self.facts_of(&value).writes {
                    let warning = Diagnostic::warning(Code::IdleComparison, "this comparison changes nothing");
                    self.report(
                        warning.with_label(expression.span, "its result is not used").with_help("assign with `=`"),
                    );
                    return Ok(self.skip(expression.span));
                }
                self.effects(&value)
            }
        };
        self.limit(Some(step), expression.span)?;
        Ok(step)
    }

    /// Only guards, invariants and queries can compare clocks.
    pub fn discrete(&mut self, id: ExpressionId) -> ExpressionId {
        let span = self.network.code.span(id);
        if self.facts(id).compares_clocks {
            self.dropping(Dropped::Clock, &[Value::single(Type::Bool, id, span)], span)
        } else {
            id
        }
    }

    pub fn assignment(&mut self, expression: &'a tree::Expression, yields: bool) -> Evaluated<Value> {
        let span = expression.span;
        let (mut operator, written, mut source) = match &expression.kind {
            ExpressionKind::Assign(operator, parts) => (*operator, &parts[0], Some(&parts[1])),
            ExpressionKind::Postfix(operator, place) => (Some(*operator), &**place, None),
            _ => unreachable!("only an assignment is lowered here"),
        };
        let mut place = self.expression(written)?;
        if !place.is_assignable {
            let error = Diagnostic::error(Code::TypeMismatch, "only a variable or a clock can be assigned");
            return Err(error.with_label(written.span, "this is constant, or a result").into());
        }
        // `c = c + e` is `c += e`, which can be a weight.
        if let (
            None,
            Type::Clock | Type::Hybrid,
            Some(ExpressionKind::Operation(sign @ (Operator::Add | Operator::Subtract), terms)),
        ) = (operator, &place.of, source.map(|it| &it.kind))
            && matches!((&written.kind, &terms[0].kind), (ExpressionKind::Name(one), ExpressionKind::Name(other)) if one == other)
        {
            (operator, source) = (Some(*sign), Some(&terms[1]));
        }
        let mut value = match source {
            Some(source) => self.expression(source)?,
            None => Value::single(Type::Int(Integers::between(1, 1)), self.number(1, span), span),
        };
        let mut steps = Vec::new();
        let has_effects = self.facts_of(&place).writes || self.facts_of(&value).writes;
        if yields || (operator.is_some() && has_effects) {
            place = self.frozen(place, &mut steps)?;
        }
        let mut result = Value { span, ..place.clone() };
        if yields && source.is_none() && place.of.is_stored() {
            result = self.allocate("the old value", &place.of, true, span)?;
            steps.push(self.store(result.leaf(), place.leaf(), span));
        }
        if matches!(place.of, Type::Clock | Type::Hybrid) {
            steps.push(self.set_clock(&place, operator, value, span)?);
        } else {
            if let Some(operator) = operator {
                value = self.binary(operator, place.clone(), value, span)?;
            }
            let step = self.assign(place, value, span)?;
            self.facts_mut(step).writes |= !self.is_idle(step);
            steps.push(step);
        }
        if !yields {
            return Ok(Value::single(Type::Void, self.sequence(steps, span), span));
        }
        if result.of.is_composite() {
            return Ok(Value { prelude: Some(self.sequence(steps, span)), is_assignable: false, ..result });
        }
        // `x = y = 0` sets both clocks to the number.
        let (of, leaf) = match (&result.of, self.last_reset(&steps)) {
            (Type::Clock, Some(number)) => (Type::Int(Integers::ANY), number),
            (Type::Clock | Type::Hybrid, _) => (Type::Double, self.dropped(Dropped::Clock, span)),
            _ => (result.of.clone(), result.leaf()),
        };
        steps.push(leaf);
        Ok(Value::single(of, self.sequence(steps, span), span))
    }

    /// The constant that the last step sets a clock to.
    fn last_reset(&mut self, steps: &[ExpressionId]) -> Option<ExpressionId> {
        let Expression::Step(step) = &self.network.code[*steps.last()?] else { return None };
        match **step {
            Step::Update(Update::Reset { clock, value: None }) => Some(self.number(0, self.network.code.span(clock))),
            Step::Update(Update::Reset { value, .. }) => {
                value.filter(|&value| self.network.code.constant(value).is_some())
            }
            _ => None,
        }
    }

    /// The step that gives a place a value. It counts as no change until the caller says so.
    pub fn assign(&mut self, mut place: Value, value: Value, span: Span) -> Evaluated<ExpressionId> {
        if !place.of.is_data() {
            return Err(Diagnostic::error(Code::TypeMismatch, format!("{} cannot be assigned", place.of))
                .with_label(place.span, "here")
                .into());
        }
        let (mut value, mut steps) = (self.converted(value, &place.of)?, Vec::new());
        if place.leaves.len() > 1 || value.prelude.is_some() {
            (place, value) = (self.frozen(place, &mut steps)?, self.frozen(value, &mut steps)?);
        }
        for ((&element, &source), of) in place.leaves.iter().zip(&value.leaves).zip(place.of.leaves()) {
            if of.is_stored() {
                let source = self.discrete(source);
                let step = self.store(element, source, span);
                // Only a program copies arrays.
                self.facts_mut(step).is_local |= place.of.is_composite();
                steps.push(step);
            } else {
                steps.extend([element, source].map(|leaf| self.effects(&Value::single(Type::Double, leaf, span))));
            }
        }
        Ok(self.sequence(steps, span))
    }

    pub fn store(&mut self, element: ExpressionId, value: ExpressionId, span: Span) -> ExpressionId {
        self.step(Step::Update(Update::Set { element, value }), span)
    }

    fn set_clock(
        &mut self,
        place: &Value,
        operator: Option<Operator>,
        value: Value,
        span: Span,
    ) -> Evaluated<ExpressionId> {
        let (clock, is_integer) = (place.leaf(), value.of.is_stored());
        let number = self.real(value)?;
        let update = match operator {
            Some(Operator::Add) if self.is_weighed(place)? => Some(Update::Pay(number)),
            Some(Operator::Subtract) if self.is_weighed(place)? => {
                Some(Update::Pay(self.emit(Expression::Negate(number), span)))
            }
            _ if self.is_weighed(place)? => {
                return Err(unsupported("setting what is minimised", span)
                    .with_note("only `+=` and `-=` give an edge a weight")
                    .into());
            }
            None if is_integer && matches!(place.of, Type::Clock) => {
                let is_zero =
                    matches!(self.network.code.constant(number), Some(Datum::Number(number)) if number.is_zero());
                let step = self.step(Step::Update(Update::Reset { clock, value: (!is_zero).then_some(number) }), span);
                self.facts_mut(step).writes = true;
                return Ok(step);
            }
            _ => None,
        };
        if matches!(place.of, Type::Clock) {
            self.irregular.push((clock, span, "clocks that are set to anything but an integer"));
        }
        let Some(update) = update else {
            let steps = [clock, number].map(|leaf| self.effects(&Value::single(Type::Double, leaf, span)));
            return Ok(self.sequence(steps.into(), span));
        };
        let step = self.step(Step::Update(update), span);
        self.facts_mut(step).writes = true;
        Ok(step)
    }

    /// A local variable that holds the present value of an index.
    pub fn remembered(&mut self, index: ExpressionId, steps: &mut Vec<ExpressionId>) -> Evaluated<ExpressionId> {
        if self.network.code.constant(index).is_some() {
            return Ok(index);
        }
        let span = self.network.code.span(index);
        let memory = self.allocate("an index", &Type::Int(Integers::LONG), true, span)?.leaf();
        steps.push(self.store(memory, index, span));
        Ok(memory)
    }

    /// The same place, once `steps` have run, whatever happens to the variables in its indices afterwards.
    pub fn frozen(&mut self, mut value: Value, steps: &mut Vec<ExpressionId>) -> Evaluated<Value> {
        steps.extend(value.prelude.take());
        let mut memories = FxHashMap::default();
        for leaf in &mut value.leaves {
            *leaf = self.freeze(*leaf, &mut memories, steps)?;
        }
        Ok(value)
    }

    fn freeze(
        &mut self,
        id: ExpressionId,
        memories: &mut FxHashMap<ExpressionId, ExpressionId>,
        steps: &mut Vec<ExpressionId>,
    ) -> Evaluated<ExpressionId> {
        let remember = |this: &mut Self, index, memories: &mut FxHashMap<_, _>, steps: &mut Vec<_>| {
            let memory = memories.get(&index).map_or_else(|| this.remembered(index, steps), |&memory| Ok(memory))?;
            memories.insert(index, memory);
            Evaluated::Ok(memory)
        };
        let frozen = match self.network.code[id].clone() {
            Expression::Alias(inner) => Expression::Alias(self.freeze(inner, memories, steps)?),
            Expression::Index { array, index, first } => Expression::Index {
                array: self.freeze(array, memories, steps)?,
                index: remember(self, index, memories, steps)?,
                first,
            },
            Expression::Select { index, mut cases, of } => {
                let index = remember(self, index, memories, steps)?;
                for (number, case) in &mut cases {
                    // The indices of a case are worked out only if it is taken.
                    let (mut own, wanted, skip) = (Vec::new(), self.number(*number, of), self.skip(of));
                    *case = self.freeze(*case, memories, &mut own)?;
                    let (test, own) =
                        (self.compare(crate::model::Comparison::Equal, index, wanted, of), self.sequence(own, of));
                    steps.push(self.branch(test, own, skip, true, of));
                }
                Expression::Select { index, cases, of }
            }
            _ => return Ok(id),
        };
        Ok(self.emit(frozen, self.network.code.span(id)))
    }
}

//! The types of chains of operators.

use super::Checker;
use super::expectation::Expected;
use super::types::{Kind, Type};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::not_a_difference;
use crate::syntax::{ExpressionId, ExpressionKind, Level, Name, Operand, Operator, UnaryOperator};

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn chain(&mut self, level: Level, first: ExpressionId, rest: &[Operand]) -> Type {
        if level == Level::Implication && self.has_reversed_relation(first, rest) {
            return Type::default();
        }
        let found = self.infer(first);
        match level {
            Level::Comparison => self.comparison((first, found), rest),
            Level::Sum | Level::Product => self.arithmetic((first, found), rest),
            _ => self.connective((first, found), rest),
        }
    }

    fn connective(&mut self, (first, found): (ExpressionId, Type), rest: &[Operand]) -> Type {
        let role = match rest[0].operator {
            Operator::And => "an operand of `&&`",
            Operator::Or => "an operand of `||`",
            _ => "an operand of `=>`",
        };
        let first = Type::scalar(Kind::Bool).with(self.require(first, found, Expected::Condition, role));
        rest.iter().fold(first, |all, operand| all.with(self.expect(operand.value, Expected::Condition, role)))
    }

    /// Reports `x => 1`, which is meant as `x >= 1`. It binds so loosely that it must be seen before its operands.
    #[inline(never)]
    fn has_reversed_relation(&mut self, mut left: ExpressionId, rest: &[Operand]) -> bool {
        let errors = self.errors.len();
        for &Operand { operator_span: span, value: right, .. } in rest {
            if self.is_plainly_arithmetic(left, true) && self.is_plainly_arithmetic(right, false) {
                self.errors.push(
                    Diagnostic::error(Code::ForeignSpelling, "\"at least\" is written `>=`; `=>` means \"implies\"")
                        .with_label(span, "write `>=` here")
                        .with_help("write `>=`")
                        .with_fix("write `>=`", span, ">="),
                );
            }
            left = right;
        }
        self.errors.len() > errors
    }

    /// Whether the last or the first operand of a condition is a number or a clock term, by its outermost form.
    fn is_plainly_arithmetic(&self, id: ExpressionId, last: bool) -> bool {
        match self.tree[id].kind {
            ExpressionKind::Chain { level: Level::Disjunction | Level::Conjunction, first, rest } => {
                let end = self.tree[rest].last().filter(|_| last).map_or(first, |operand| operand.value);
                self.is_plainly_arithmetic(end, last)
            }
            ExpressionKind::Chain { level, .. } => level > Level::Comparison,
            ExpressionKind::Unary { operator, .. } => operator != UnaryOperator::Not,
            ExpressionKind::Parenthesized(inner) | ExpressionKind::Index { array: inner, .. } => {
                let is_condition =
                    matches!(self.tree[inner].kind, ExpressionKind::Chain { level, .. } if level < Level::Sum);
                !is_condition && self.is_plainly_arithmetic(inner, last)
            }
            ExpressionKind::Name(symbol) => {
                let local = self.local(Name { symbol, span: self.span(id) }).map(|local| local.found);
                let found = local.or_else(|| Some(self.types[self.scope.lookup(self.block, symbol)?]));
                found.is_some_and(|found| (Kind::Number..=Kind::Piecewise).contains(&found.kind))
            }
            ExpressionKind::Number(_) => true,
            _ => false,
        }
    }

    fn arithmetic(&mut self, (first, found): (ExpressionId, Type), rest: &[Operand]) -> Type {
        let mut all = Type::scalar(Kind::Number).with(self.operand(first, found, rest[0].operator));
        for operand in rest {
            let found = self.infer(operand.value);
            let found = self.operand(operand.value, found, operand.operator);
            let is_divisor = operand.operator == Operator::Divide;
            let has_clock = |one: Type| matches!(one.kind, Kind::Term | Kind::Piecewise);
            let is_product = operand.operator == Operator::Times && has_clock(all);
            if has_clock(found) && (is_divisor || is_product)
                || operand.operator == Operator::Remainder && has_clock(all)
            {
                let message = match operand.operator {
                    Operator::Times => "clocks cannot be multiplied by each other",
                    Operator::Divide => "nothing can be divided by a clock",
                    _ => "an operand of `%` cannot read a clock",
                };
                let span = self.span(first).to(self.span(operand.value));
                let help = "a clock can be added, subtracted, and multiplied or divided by a number";
                self.error(Code::MisplacedClock, message, span, "this is not affine in the clocks", help);
                all = Type::default();
            }
            all = all.with(found);
        }
        all
    }

    fn operand(&mut self, id: ExpressionId, found: Type, operator: Operator) -> Type {
        let (expected, role) = match operator {
            Operator::Plus => (Expected::Finite, "an operand of `+`"),
            Operator::Minus => (Expected::Finite, "an operand of `-`"),
            Operator::Times => (Expected::Finite, "an operand of `*`"),
            Operator::Divide => (Expected::Finite, "an operand of `/`"),
            _ => (Expected::Number, "an operand of `%`"),
        };
        self.require(id, found, expected, role)
    }

    fn comparison(&mut self, mut left: (ExpressionId, Type), rest: &[Operand]) -> Type {
        let mut all = Type { kind: Kind::Bool, depth: 0, reads: left.1.reads };
        for operand in rest {
            let right = (operand.value, self.infer(operand.value));
            let kind = if all.is_broken() { Kind::Broken } else { self.relation(left, operand.operator, right) };
            all = all.with(Type { kind, ..right.1 });
            left = right;
        }
        all
    }

    #[inline(never)]
    fn relation(&mut self, left: (ExpressionId, Type), operator: Operator, right: (ExpressionId, Type)) -> Kind {
        if left.1.is_broken() || right.1.is_broken() {
            return Kind::Broken;
        }
        let leading = if left.1.kind == Kind::Mixed { right.1 } else { left.1 };
        let (expected, role) = match (operator, leading.kind) {
            (_, Kind::Enum(name)) => (Expected::Enum(name), "a side of this comparison"),
            (Operator::Equal | Operator::Unequal, _) if leading.kind.is_logical() => {
                (Expected::Condition, "what a bool is compared with")
            }
            _ => (Expected::Finite, "a side of this comparison"),
        };
        if [left, right].into_iter().any(|(id, found)| self.require(id, found, expected, role).is_broken()) {
            return Kind::Broken;
        }
        match left.1.kind.max(right.1.kind) {
            Kind::Piecewise => {
                self.errors.push(not_a_difference(self.span(left.0).to(self.span(right.0))));
                Kind::Broken
            }
            Kind::Term => {
                if left.1.reads.clocks + right.1.reads.clocks > 1 {
                    self.comparisons.push((self.block, left.0, right.0));
                }
                Kind::Constraint
            }
            Kind::Constraint => Kind::Constraint,
            _ => Kind::Bool,
        }
    }
}

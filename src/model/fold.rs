//! Adds an expression to a network, worked out as far as that can be done without a state.
//!
//! What has a fault is left as it is, since it is an error only if a play gets there.

use super::datum::Datum;
use super::evaluate::Evaluator;
use super::expression::{Connective, Expression};
use super::ids::ExpressionId;
use super::network::Network;
use crate::budget::Budget;
use crate::source::Span;

impl Network {
    pub fn add(&mut self, expression: Expression, span: Span, budget: &Budget) -> ExpressionId {
        let expression = self.simplified(expression);
        let (mut has_parts, mut are_constant) = (false, true);
        expression
            .each_part(|part| (has_parts, are_constant) = (true, are_constant && self.code.constant(part).is_some()));
        let is_open = match &expression {
            Expression::Quantifier(_) | Expression::Program(_) => true,
            Expression::Array(parts) => {
                parts.iter().filter_map(|&part| self.code.constant(part)).any(Datum::holds_elements)
            }
            _ => false,
        };
        let is_empty = matches!(expression, Expression::Array(_) | Expression::Connective(..) | Expression::Apply(..));
        let id = self.code.push(expression, span);
        if are_constant && !is_open && (has_parts || is_empty) {
            let mut evaluator = Evaluator::new(self, budget);
            if let Some(datum) = evaluator.reference(id).ok().filter(|_| !evaluator.has_deferred_faults()) {
                self.code.replace(id, datum_as_expression(datum));
            }
        }
        id
    }

    fn simplified(&self, expression: Expression) -> Expression {
        let truth =
            |id: ExpressionId| if let Some(Datum::Bool(truth)) = self.code.constant(id) { Some(*truth) } else { None };
        match expression {
            Expression::Constant(datum) => datum_as_expression(datum),
            Expression::Alias(inner) => self.copy(inner),
            Expression::Instance { body, .. } if self.is_faultless(body, 3) => self.copy(body),
            Expression::Select { index, ref cases, .. } => {
                let Some(Datum::Number(number)) = self.code.constant(index) else { return expression };
                let found = cases.binary_search_by_key(&number.to_i64(), |case| Some(case.0));
                found.map(|position| self.copy(cases[position].1)).unwrap_or(expression)
            }
            Expression::If(arms, mut last) => {
                let mut open = Vec::new();
                for (test, then) in arms {
                    match truth(test) {
                        None => open.push((test, then)),
                        Some(false) => {}
                        Some(true) => {
                            last = then;
                            break;
                        }
                    }
                }
                if open.is_empty() { self.copy(last) } else { Expression::If(open.into(), last) }
            }
            Expression::Connective(connective @ (Connective::And | Connective::Or), operands) => {
                let decisive = connective == Connective::Or;
                let open: Box<[_]> =
                    operands.into_iter().filter(|&operand| truth(operand) != Some(!decisive)).collect();
                let mut harmless = open.iter().take_while(|&&operand| self.is_faultless(operand, 3));
                match open[..] {
                    _ if harmless.any(|&operand| truth(operand) == Some(decisive)) => {
                        Expression::Constant(Datum::Bool(decisive))
                    }
                    [only] if self.code.constant(only).is_none() && self.is_faultless(only, 3) => self.copy(only),
                    _ => Expression::Connective(connective, open),
                }
            }
            other => other,
        }
    }

    /// An expression with the same value, to go under another span.
    fn copy(&self, id: ExpressionId) -> Expression {
        match &self.code[id] {
            leaf @ (Expression::Constant(_)
            | Expression::Variable { .. }
            | Expression::At(..)
            | Expression::Bound(_)
            | Expression::Alias(_)
            | Expression::Unknown) => leaf.clone(),
            _ => Expression::Alias(id),
        }
    }

    /// Whether it is plain from the top few levels that no state gives the expression a fault.
    fn is_faultless(&self, id: ExpressionId, levels: u8) -> bool {
        match &self.code[id] {
            Expression::Constant(_) | Expression::Variable { .. } | Expression::At(..) => true,
            compound @ (Expression::Alias(_)
            | Expression::Not(_)
            | Expression::Comparison(..)
            | Expression::Connective(..)
            | Expression::If(..)) => {
                let mut all = levels > 0;
                compound.each_part(|part| all = all && self.is_faultless(part, levels - 1));
                all
            }
            _ => false,
        }
    }
}

fn datum_as_expression(datum: Datum) -> Expression {
    match datum {
        Datum::Element { slot, is_bool } => Expression::Variable { slot, is_bool },
        other => Expression::Constant(other),
    }
}

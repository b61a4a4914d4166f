//! From expressions of the tree to those of the model. This is the only place that gives them a meaning.

mod items;
mod names;
mod places;
mod quantifiers;

pub use places::Indices;

use rustc_hash::FxHashMap;

use super::scope::{Binding, Scope};
use crate::budget::Budget;
use crate::geometry::{Rational, Value};
use crate::model::{
    self, Arithmetic, AutomatonId, Comparison, Connective, Datum, Evaluated, Evaluator, Expression, Function, Network,
};
use crate::source::Span;
use crate::syntax::{ExpressionId, ExpressionKind, Level, Operand, Operator, Range, Symbol, Tree, UnaryOperator};
use places::Places;

/// What a parameter, or the variable of a loop or a quantifier, stands for.
#[derive(Clone, Copy)]
pub enum Local {
    Index(i64),
    /// Of a quantifier that is not written out.
    Binder(u32),
    Argument(model::ExpressionId),
}

pub struct Translator<'a> {
    pub scope: &'a Scope<'a>,
    pub network: &'a mut Network,
    pub budget: &'a Budget,
    /// The copy whose names are meant, inside an automaton.
    pub automaton: Option<AutomatonId>,
    /// Innermost last.
    pub locals: Vec<(Symbol, Local)>,
    pub places: Places,
    tree: &'a Tree,
    /// A named expression is translated once in each copy of its automaton and each iteration of its loops.
    lets: FxHashMap<(usize, Option<AutomatonId>, Indices), model::ExpressionId>,
    /// How often the quantifiers around the present expression write it out.
    copies: u64,
    binders: u32,
    /// How many assignments `for` has made.
    repeated: u64,
}

impl<'a> Translator<'a> {
    pub fn new(scope: &'a Scope<'a>, network: &'a mut Network, budget: &'a Budget) -> Translator<'a> {
        let (automaton, locals, places, lets, binders, repeated) = Default::default();
        Translator {
            scope,
            network,
            budget,
            automaton,
            locals,
            places,
            tree: scope.tree,
            lets,
            copies: 1,
            binders,
            repeated,
        }
    }

    /// The same, inside one copy of an automaton.
    pub fn within(self, automaton: Option<AutomatonId>) -> Translator<'a> {
        Translator { automaton, ..self }
    }

    /// Evaluates an expression without a state, and keeps no translation of it.
    pub fn evaluate<T>(&mut self, id: ExpressionId, read: impl FnOnce(&mut Evaluator, model::ExpressionId) -> T) -> T {
        let before = (self.network.code.count(), self.lets.len());
        let translated = self.expression(id);
        let result = read(&mut Evaluator::new(self.network, self.budget), translated);
        if self.lets.len() == before.1 {
            self.network.code.truncate(before.0);
        }
        result
    }

    pub fn value(&mut self, id: ExpressionId) -> Evaluated<Datum> {
        self.evaluate(id, |evaluator, id| evaluator.value(id))
    }

    pub fn number(&mut self, id: ExpressionId) -> Evaluated<Rational> {
        self.evaluate(id, |evaluator, id| evaluator.number(id))
    }

    /// `role` names the expression in a message, as in "the length of an array".
    pub fn integer(&mut self, id: ExpressionId, role: &str) -> Evaluated<i64> {
        self.evaluate(id, |evaluator, id| evaluator.integer(id, role))
    }

    pub fn range(&mut self, range: Range) -> Evaluated<(i64, i64)> {
        Ok((self.integer(range.low, "the start of a range")?, self.integer(range.high, "the end of a range")?))
    }

    fn add(&mut self, expression: Expression, span: Span) -> model::ExpressionId {
        self.network.add(expression, span, self.budget)
    }

    pub fn expression(&mut self, id: ExpressionId) -> model::ExpressionId {
        let (before, written) = ((self.network.code.count(), self.lets.len()), &self.tree[id]);
        let expression = self.translated(id, written.span);
        let translated = self.add(expression, written.span);
        // The parts of what has been worked out are of no more use, unless a named expression is among them.
        if self.lets.len() == before.1 { self.network.code.compact(before.0, translated) } else { translated }
    }

    fn all(&mut self, parts: &[ExpressionId]) -> Box<[model::ExpressionId]> {
        parts.iter().map(|&part| self.expression(part)).collect()
    }

    fn translated(&mut self, id: ExpressionId, span: Span) -> Expression {
        let tree = self.tree;
        match tree[id].kind {
            ExpressionKind::Number(ref number) => Expression::Constant(Datum::Number(number.clone())),
            ExpressionKind::Bool(truth) => Expression::Constant(Datum::Bool(truth)),
            ExpressionKind::Infinity => Expression::Constant(Value::PositiveInfinity.into()),
            ExpressionKind::Name(symbol) => self.name(symbol, self.scope.bindings[id.index()]),
            ExpressionKind::Member { .. } => self.member(id),
            ExpressionKind::Index { .. } if self.scope.bindings[id.index()] == Binding::Location => self.member(id),
            ExpressionKind::Parenthesized(inner) => Expression::Alias(self.expression(inner)),
            ExpressionKind::Array(elements) => Expression::Array(self.all(&tree[elements])),
            ExpressionKind::Index { array, index } => {
                Expression::Index { array: self.expression(array), index: self.expression(index), first: 0 }
            }
            ExpressionKind::Unary { operator, operand } => match operator {
                UnaryOperator::Plus => Expression::Alias(self.expression(operand)),
                UnaryOperator::Minus => Expression::Negate(self.expression(operand)),
                UnaryOperator::Not => Expression::Not(self.expression(operand)),
            },
            ExpressionKind::Chain { level, first, rest } => self.chain(level, first, &tree[rest]),
            ExpressionKind::If { arms, otherwise } => self.conditional(&tree[arms], otherwise),
            ExpressionKind::Call { function, arguments } => {
                self.call(function, self.scope.bindings[id.index()], &tree[arguments])
            }
            ExpressionKind::Quantifier(ref quantifier) => self.quantifier(quantifier, span),
            ExpressionKind::Broken => Expression::Unknown,
        }
    }

    #[inline(never)]
    fn chain(&mut self, level: Level, first: ExpressionId, rest: &[Operand]) -> Expression {
        let first = self.expression(first);
        let connective = match level {
            Level::Sum | Level::Product => {
                let links = rest.iter().map(|link| (arithmetic(link.operator), self.expression(link.value)));
                return Expression::Arithmetic(first, links.collect());
            }
            Level::Comparison => {
                let links = rest.iter().map(|link| (comparison(link.operator), self.expression(link.value)));
                return Expression::Comparison(first, links.collect());
            }
            Level::Conjunction => Connective::And,
            Level::Disjunction => Connective::Or,
            Level::Implication => Connective::Implies,
        };
        let others = rest.iter().map(|link| self.expression(link.value));
        Expression::Connective(connective, [first].into_iter().chain(others).collect())
    }

    #[inline(never)]
    fn conditional(&mut self, arms: &[ExpressionId], otherwise: ExpressionId) -> Expression {
        let mut open = Vec::new();
        for arm in arms.chunks(2) {
            let test = self.expression(arm[0]);
            match self.network.code.constant(test) {
                Some(Datum::Bool(false)) => {}
                Some(Datum::Bool(true)) => return Expression::If(open.into(), self.expression(arm[1])),
                _ => open.push((test, self.expression(arm[1]))),
            }
        }
        Expression::If(open.into(), self.expression(otherwise))
    }
}

fn built_in(name: &str) -> Option<Function> {
    use Function::*;
    let names = ["abs", "floor", "ceil", "len", "min", "max", "sum", "forall", "exists"];
    Some([Abs, Floor, Ceil, Length, Min, Max, Sum, Forall, Exists][names.iter().position(|&known| known == name)?])
}

fn arithmetic(operator: Operator) -> Arithmetic {
    match operator {
        Operator::Plus => Arithmetic::Plus,
        Operator::Minus => Arithmetic::Minus,
        Operator::Times => Arithmetic::Times,
        Operator::Divide => Arithmetic::Divide,
        _ => Arithmetic::Modulo,
    }
}

fn comparison(operator: Operator) -> Comparison {
    match operator {
        Operator::Less => Comparison::Less,
        Operator::AtMost => Comparison::AtMost,
        Operator::Unequal => Comparison::Unequal,
        Operator::AtLeast => Comparison::AtLeast,
        Operator::Greater => Comparison::Greater,
        _ => Comparison::Equal,
    }
}

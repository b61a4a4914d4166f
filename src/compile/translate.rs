//! From expressions of the tree to those of the model. This is the only place that gives them a meaning.

use rustc_hash::FxHashMap;

use super::limits::{MOST_EXPRESSIONS_TO_WRITE_OUT, MOST_OPERANDS_WRITTEN_OUT};
use super::scope::{Meaning, Scope};
use crate::budget::Budget;
use crate::geometry::{Rational, Value};
use crate::model::{
    self, Arithmetic, Comparison, Connective, Datum, Evaluated, Evaluator, Expression, Function, Network,
};
use crate::source::Span;
use crate::syntax::{
    ExpressionId, ExpressionKind, Level, Operand, Operator, Place, Quantifier, Range, Symbol, Tree, UnaryOperator,
};

/// What the variable of a loop or a quantifier stands for.
#[derive(Clone, Copy)]
pub enum Local {
    Index(i64),
    /// Of a quantifier that is not written out.
    Binder(u32),
}

pub struct Translator<'a> {
    pub scope: &'a Scope<'a>,
    pub network: &'a mut Network,
    pub budget: &'a Budget,
    /// Innermost last.
    pub locals: Vec<(Symbol, Local)>,
    tree: &'a Tree,
    /// Each named expression is translated once, at its first use.
    lets: FxHashMap<Symbol, model::ExpressionId>,
    /// How often the quantifiers around the present expression write it out.
    copies: u64,
    binders: u32,
}

impl<'a> Translator<'a> {
    pub fn new(scope: &'a Scope<'a>, network: &'a mut Network, budget: &'a Budget) -> Translator<'a> {
        let (locals, lets) = Default::default();
        Translator { scope, network, budget, locals, tree: scope.tree, lets, copies: 1, binders: 0 }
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

    /// The clock, or the element of a variable, that a clause changes.
    pub fn place(&mut self, place: &Place) -> model::ExpressionId {
        let whole = self.name(place.name.symbol);
        let whole = self.add(whole, place.name.span);
        self.tree[place.indices].iter().fold(whole, |array, &index| {
            let index = self.expression(index);
            self.add(Expression::Index { array, index, first: 0 }, place.span())
        })
    }

    pub fn expression(&mut self, id: ExpressionId) -> model::ExpressionId {
        let (before, written) = ((self.network.code.count(), self.lets.len()), &self.tree[id]);
        let expression = self.translated(&written.kind, written.span);
        let translated = self.add(expression, written.span);
        // The parts of what has been worked out are of no more use, unless a named expression is among them.
        if self.lets.len() == before.1 { self.network.code.compact(before.0, translated) } else { translated }
    }

    fn all(&mut self, parts: &[ExpressionId]) -> Box<[model::ExpressionId]> {
        parts.iter().map(|&part| self.expression(part)).collect()
    }

    fn translated(&mut self, kind: &ExpressionKind, span: Span) -> Expression {
        let tree = self.tree;
        match *kind {
            ExpressionKind::Number(ref number) => Expression::Constant(Datum::Number(number.clone())),
            ExpressionKind::Bool(truth) => Expression::Constant(Datum::Bool(truth)),
            ExpressionKind::Infinity => Expression::Constant(Value::PositiveInfinity.into()),
            ExpressionKind::Name(symbol) => self.name(symbol),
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
            ExpressionKind::Call { function, arguments } => match built_in(tree.text(function)) {
                Some(function) if function.takes_a_list() => Expression::Apply(function, self.all(&tree[arguments])),
                _ => Expression::Unknown,
            },
            ExpressionKind::Quantifier(ref quantifier) => self.quantifier(quantifier, span),
            ExpressionKind::Broken => Expression::Unknown,
        }
    }

    #[inline(never)]
    fn name(&mut self, symbol: Symbol) -> Expression {
        match self.scope.meaning(symbol) {
            Meaning::Constant(datum) | Meaning::Variable { datum, .. } | Meaning::Clock { datum, .. } => {
                Expression::Constant(datum.clone())
            }
            &Meaning::Let(body) => Expression::Alias(self.lets.get(&symbol).copied().unwrap_or_else(|| {
                let copies = std::mem::replace(&mut self.copies, 1);
                let translated = self.expression(body);
                self.copies = copies;
                *self.lets.entry(symbol).or_insert(translated)
            })),
            Meaning::Unknown => match self.locals.iter().rev().find(|local| local.0 == symbol) {
                Some(&(_, Local::Index(index))) => Expression::Constant(Datum::Number(index.into())),
                Some(&(_, Local::Binder(binder))) => Expression::Bound(binder),
                None => Expression::Unknown,
            },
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

    #[inline(never)]
    fn quantifier(&mut self, quantifier: &Quantifier, span: Span) -> Expression {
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
        fn size(tree: &Tree, id: ExpressionId) -> u64 {
            let mut total = 1;
            tree.each_part(&tree[id].kind, |part| total += size(tree, part));
            total
        }
        let (low, high) = self.range(quantifier.range).ok()?;
        let copies = self.copies.checked_mul(high.checked_sub(low)?.checked_add(1)?.max(0) as u64)?;
        let is_short = copies.checked_mul(size(self.tree, quantifier.body))? <= MOST_OPERANDS_WRITTEN_OUT
            && self.network.code.count() <= MOST_EXPRESSIONS_TO_WRITE_OUT
            && self.budget.spend(copies).is_ok();
        is_short.then_some((low..=high, copies))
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

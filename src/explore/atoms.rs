//! The comparisons of clocks that an expression may come to in any state, told from the ranges of the variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational, Value};
use crate::model::{Arithmetic, Comparison, Connective, Datum, Evaluator, Expression, ExpressionId, Formula};

/// The greatest constants that a clock is compared with before its next reset: `-inf` for none, `+inf` if unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ahead {
    pub clock: ClockId,
    pub lower: Value,
    pub upper: Value,
}

/// What some conditions ask of the clocks.
#[derive(Clone, Debug, Default)]
pub struct Atoms {
    /// For comparisons of single clocks. A clock that is read in any other way has the bounds `+inf`.
    pub bounds: Vec<Ahead>,
    /// The comparisons of a difference with a constant.
    pub diagonals: Vec<ClockConstraint>,
}

impl Atoms {
    pub fn add(&mut self, constraint: &ClockConstraint) {
        match (constraint.plus, constraint.minus) {
            (Some(clock), None) => self.bound(clock, true, constraint.bound.limit.clone().into()),
            (None, Some(clock)) => self.bound(clock, false, (-&constraint.bound.limit).into()),
            (Some(_), Some(_)) => self.diagonals.push(constraint.clone()),
            (None, None) => {}
        }
    }

    /// Makes every value of the clocks count.
    pub fn add_exact(&mut self, clocks: ClockSet) {
        let exact = |clock| Ahead { clock, lower: Value::PositiveInfinity, upper: Value::PositiveInfinity };
        self.bounds.extend(clocks.iter().map(exact));
    }

    fn bound(&mut self, clock: ClockId, is_upper: bool, limit: Value) {
        let (limit, none) = (limit.max(Rational::ZERO.into()), Value::NegativeInfinity);
        let (lower, upper) = if is_upper { (none, limit) } else { (limit, none) };
        self.bounds.push(Ahead { clock, lower, upper });
    }
}

/// One of the clocks, if there are any, plus a number in an interval.
type Term = (ClockSet, (Rational, Rational));

pub struct ClockReads<'a> {
    /// Its state is unknown.
    pub evaluator: Evaluator<'a>,
    of_expression: FxHashMap<ExpressionId, ClockSet>,
    /// Arrays and formulas share their parts, so each is looked at once, by its address.
    of_part: FxHashMap<usize, ClockSet>,
    seen: FxHashSet<(usize, bool)>,
    seen_expressions: FxHashSet<(ExpressionId, bool)>,
}

impl<'a> ClockReads<'a> {
    pub fn new(evaluator: Evaluator<'a>) -> ClockReads<'a> {
        let (of_expression, of_part, seen, seen_expressions) = Default::default();
        ClockReads { evaluator, of_expression, of_part, seen, seen_expressions }
    }

    /// The clocks that an expression may name.
    pub fn clocks(&mut self, id: ExpressionId) -> ClockSet {
        let network = self.evaluator.network;
        if let Some(datum) = network.code.constant(id) {
            return self.clocks_of_datum(datum);
        }
        if let Some(&known) = self.of_expression.get(&id) {
            return known;
        }
        let mut all = ClockSet::EMPTY;
        network.code[id].each_part(|part| all = all.union(self.clocks(part)));
        self.of_expression.insert(id, all);
        all
    }

    fn clocks_of_datum(&mut self, datum: &Datum) -> ClockSet {
        match datum {
            Datum::Number(_) | Datum::Bool(_) | Datum::Element { .. } => ClockSet::EMPTY,
            Datum::Clock(clock) => [*clock].into_iter().collect(),
            Datum::Term(term) => term.clocks(),
            Datum::Constraint(formula) => self.clocks_of_formula(formula),
            Datum::Array(parts) => self.clocks_of_parts(parts, Self::clocks_of_datum),
        }
    }

    fn clocks_of_formula(&mut self, formula: &Formula) -> ClockSet {
        match formula {
            Formula::Constant(_) => ClockSet::EMPTY,
            Formula::Atom(constraint) => constraint.clocks().collect(),
            Formula::Not(inner) => self.clocks_of_formula(inner),
            Formula::All(parts) => self.clocks_of_parts(parts, Self::clocks_of_formula),
        }
    }

    fn clocks_of_parts<T>(&mut self, parts: &[T], of: fn(&mut Self, &T) -> ClockSet) -> ClockSet {
        if let Some(&known) = self.of_part.get(&parts.as_ptr().addr()) {
            return known;
        }
        let all = parts.iter().fold(ClockSet::EMPTY, |all, part| all.union(of(self, part)));
        self.of_part.insert(parts.as_ptr().addr(), all);
        all
    }

    /// Adds what a condition asks of the clocks where it must hold, or with `holds` false where it must fail.
    pub fn add_condition(&mut self, id: ExpressionId, holds: bool, atoms: &mut Atoms) {
        self.seen.clear();
        self.seen_expressions.clear();
        self.condition(id, holds, atoms);
    }

    fn condition(&mut self, id: ExpressionId, holds: bool, atoms: &mut Atoms) {
        let (clocks, network) = (self.clocks(id), self.evaluator.network);
        if clocks.is_empty() || !self.seen_expressions.insert((id, holds)) {
            return;
        }
        match network.code.unwrapped(id) {
            Expression::Constant(Datum::Constraint(formula)) => self.formula(formula, holds, atoms),
            Expression::Not(operand) => self.condition(*operand, !holds, atoms),
            Expression::Connective(connective, operands) => {
                for (index, &operand) in operands.iter().enumerate() {
                    let is_premise = *connective == Connective::Implies && index + 1 < operands.len();
                    self.condition(operand, holds != is_premise, atoms);
                }
            }
            Expression::Apply(_, operands) => {
                operands.iter().for_each(|&operand| self.condition(operand, holds, atoms))
            }
            Expression::If(arms, last) => {
                let tests = arms.iter().flat_map(|&(test, then)| [(test, true), (test, false), (then, holds)]);
                tests.chain([(*last, holds)]).for_each(|(part, holds)| self.condition(part, holds, atoms));
            }
            Expression::Comparison(first, rest) => {
                let lefts = [*first].into_iter().chain(rest.iter().map(|link| link.1));
                lefts.zip(rest).for_each(|(left, &(how, right))| self.comparison(left, how, right, holds, atoms));
            }
            _ => atoms.add_exact(clocks),
        }
    }

    fn formula(&mut self, formula: &Formula, holds: bool, atoms: &mut Atoms) {
        match formula {
            Formula::Atom(constraint) if holds => atoms.add(constraint),
            Formula::Atom(constraint) => atoms.add(&constraint.negated()),
            Formula::Not(inner) => self.formula(inner, !holds, atoms),
            Formula::All(parts) if self.seen.insert((parts.as_ptr().addr(), holds)) => {
                parts.iter().for_each(|part| self.formula(part, holds, atoms));
            }
            Formula::All(_) | Formula::Constant(_) => {}
        }
    }

    fn comparison(&mut self, left: ExpressionId, how: Comparison, right: ExpressionId, holds: bool, atoms: &mut Atoms) {
        let terms = self.term(left).zip(self.term(right));
        let Some((one, other)) = terms.filter(|(one, other)| one.0.is_empty() || other.0.is_empty()) else {
            return atoms.add_exact(self.clocks(left).union(self.clocks(right)));
        };
        let is_left = other.0.is_empty();
        let ((clocks, (least, _)), (_, (_, greatest))) = if is_left { (one, other) } else { (other, one) };
        let sides: &[bool] = match how {
            Comparison::Equal | Comparison::Unequal => &[false, true],
            Comparison::Less | Comparison::AtMost => &[is_left == holds],
            Comparison::AtLeast | Comparison::Greater => &[is_left != holds],
        };
        for &is_upper in sides {
            clocks.iter().for_each(|clock| atoms.bound(clock, is_upper, (&greatest - &least).into()));
        }
    }

    fn term(&mut self, id: ExpressionId) -> Option<Term> {
        let (clocks, code) = (self.clocks(id), &self.evaluator.network.code);
        if clocks.is_empty() {
            return Some((clocks, self.evaluator.interval(id)?));
        }
        let is_clock = |mut datum: &Datum| loop {
            match datum {
                Datum::Array(parts) if parts.iter().all(|part| matches!(part, Datum::Clock(_))) => return true,
                Datum::Array(parts) if parts.len() == 1 => datum = &parts[0],
                other => return matches!(other, Datum::Clock(_)),
            }
        };
        let names_clock = |id: ExpressionId| matches!(code.unwrapped(id), Expression::Constant(it) if is_clock(it));
        let is_plain = match code.unwrapped(id) {
            Expression::Index { array, .. } => names_clock(*array),
            Expression::Select { cases, .. } => cases.iter().all(|case| names_clock(case.1)),
            Expression::Arithmetic(first, rest) => {
                return rest.iter().try_fold(self.term(*first)?, |(clocks, (low, high)), &(operator, operand)| {
                    let (more, (least, most)) = self.term(operand)?;
                    match operator {
                        Arithmetic::Plus if clocks.is_empty() || more.is_empty() => {
                            Some((clocks.union(more), (low + least, high + most)))
                        }
                        Arithmetic::Minus if more.is_empty() => Some((clocks, (low - most, high - least))),
                        _ => None,
                    }
                });
            }
            _ => names_clock(id),
        };
        is_plain.then_some((clocks, (Rational::ZERO, Rational::ZERO)))
    }
}

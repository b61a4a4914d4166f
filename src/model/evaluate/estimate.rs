//! What can be told of an expression from the ranges of the variables, where the state is known only in part.
//!
//! Nothing is claimed for a state in which the expression has a fault.

use super::Evaluator;
use crate::geometry::Rational;
use crate::model::datum::Datum;
use crate::model::expression::{Arithmetic, Comparison, Connective, Expression, Function};
use crate::model::ids::ExpressionId;

/// Arrays share their parts, and can be far too large to walk.
const MOST_ELEMENTS: usize = 200_000;

/// The least and the greatest value.
type Interval = (Rational, Rational);

impl Evaluator<'_> {
    /// The truth of a condition, if it is the same whatever the clocks and the unset parts of the state are.
    pub fn truth(&mut self, id: ExpressionId) -> Option<bool> {
        match self.network.code.unwrapped(id) {
            Expression::Not(operand) => Some(!self.truth(*operand)?),
            Expression::Connective(connective, operands) => {
                let mut all = Some(true);
                for (index, &operand) in operands.iter().enumerate() {
                    match self.truth(operand).map(|truth| truth != connective.negates(index, operands.len())) {
                        Some(false) => return Some(*connective != Connective::And),
                        truth => all = all.and(truth),
                    }
                }
                all.map(|_| *connective == Connective::And)
            }
            Expression::Comparison(first, rest) => {
                let (mut left, mut all) = (self.interval(*first), Some(true));
                for &(comparison, operand) in rest {
                    let right = self.interval(operand);
                    match left.as_ref().zip(right.as_ref()).and_then(|(left, right)| compare(comparison, left, right)) {
                        Some(false) => return Some(false),
                        truth => all = all.and(truth),
                    }
                    left = right;
                }
                all
            }
            _ => self.interval(id).filter(|(low, high)| low == high).map(|(low, _)| !low.is_zero()),
        }
    }

    /// Bounds on a number, or on a bool as 0 or 1.
    pub fn interval(&mut self, id: ExpressionId) -> Option<Interval> {
        match self.network.code.unwrapped(id) {
            Expression::Not(_) | Expression::Connective(..) | Expression::Comparison(..) => {
                let truth = self.truth(id);
                Some((i64::from(truth == Some(true)).into(), i64::from(truth != Some(false)).into()))
            }
            Expression::Negate(operand) => self.interval(*operand).map(|(low, high)| (-high, -low)),
            Expression::Arithmetic(first, rest) => {
                let mut links = rest.iter();
                let total = self.interval(*first).and_then(|first| {
                    links.try_fold(first, |total, &(operator, operand)| {
                        combine(operator, total, self.interval(operand)?)
                    })
                });
                total.or_else(|| self.evaluated(id))
            }
            Expression::If(arms, last) => {
                let mut branches = Vec::new();
                for &(test, then) in arms {
                    let truth = self.truth(test);
                    branches.extend((truth != Some(false)).then(|| self.interval(then)));
                    if truth == Some(true) {
                        return hull(branches);
                    }
                }
                branches.push(self.interval(*last));
                hull(branches)
            }
            Expression::Index { .. } => self.evaluated(id).or_else(|| {
                let (mut root, mut room) = (id, MOST_ELEMENTS);
                while let Expression::Index { array, .. } = self.network.code.unwrapped(root) {
                    root = *array;
                }
                let Expression::Constant(array) = self.network.code.unwrapped(root) else { return None };
                self.range_within(array, &mut room)
            }),
            Expression::Select { cases, .. } => {
                self.evaluated(id).or_else(|| hull(cases.iter().map(|it| self.interval(it.1))))
            }
            Expression::Apply(function, operands) => self.evaluated(id).or_else(|| {
                let all = operands.iter().map(|&operand| self.interval(operand)).collect::<Option<Vec<_>>>()?;
                let ((low, high), all) = (all.first()?.clone(), all.into_iter());
                match function {
                    Function::Min => all.reduce(|one, other| (one.0.min(other.0), one.1.min(other.1))),
                    Function::Max => all.reduce(|one, other| (one.0.max(other.0), one.1.max(other.1))),
                    Function::Abs => Some((Rational::ZERO, low.abs().max(high.abs()))),
                    Function::Floor | Function::Ceil => Some((low.floor(), high.ceil())),
                    _ => None,
                }
            }),
            Expression::At(..) => self.evaluated(id).or(Some((Rational::ZERO, Rational::ONE))),
            _ => self.evaluated(id),
        }
    }

    fn evaluated(&mut self, id: ExpressionId) -> Option<Interval> {
        let mark = self.deferred.len();
        let datum = self.reference(id);
        self.deferred.truncate(mark);
        self.range_of(&datum.ok()?)
    }

    /// Of all the numbers in an array, however deep, if they are at most `room`.
    fn range_within(&self, datum: &Datum, room: &mut usize) -> Option<Interval> {
        let Datum::Array(elements) = datum else { return self.range_of(datum) };
        *room = room.checked_sub(elements.len())?;
        hull(elements.iter().map(|element| self.range_within(element, room)))
    }

    fn range_of(&self, datum: &Datum) -> Option<Interval> {
        let (low, high) = match *datum {
            Datum::Number(ref number) => return Some((number.clone(), number.clone())),
            Datum::Bool(truth) => (truth.into(), truth.into()),
            Datum::Element { slot, .. } => match self.state.variables.get(slot as usize) {
                None | Some(&super::UNSET) => self.network.variable_at(slot as usize).domain.ends(),
                Some(&element) => (element, element),
            },
            _ => return None,
        };
        Some((low.into(), high.into()))
    }
}

fn hull(intervals: impl IntoIterator<Item = Option<Interval>>) -> Option<Interval> {
    let wider = |one: Option<Interval>, other: Option<Interval>| {
        let (one, other) = one.zip(other)?;
        Some((one.0.min(other.0), one.1.max(other.1)))
    };
    intervals.into_iter().reduce(wider).flatten()
}

fn combine(operator: Arithmetic, (low, high): Interval, (least, most): Interval) -> Option<Interval> {
    let corners = |apply: fn(&Rational, &Rational) -> Rational| {
        let corners = [(&low, &least), (&low, &most), (&high, &least), (&high, &most)].map(|(a, b)| apply(a, b));
        // Products of products could grow without limit.
        hull(corners.map(|corner| corner.small_parts().map(|_| (corner.clone(), corner))))
    };
    match operator {
        Arithmetic::Plus => Some((low + least, high + most)),
        Arithmetic::Minus => Some((low - most, high - least)),
        Arithmetic::Times => corners(|a, b| a * b),
        Arithmetic::Divide if least.is_positive() || most.is_negative() => corners(|a, b| a / b),
        Arithmetic::Modulo if least.is_positive() => Some((Rational::ZERO, most)),
        _ => None,
    }
}

fn compare(comparison: Comparison, left: &Interval, right: &Interval) -> Option<bool> {
    let extremes = (comparison.holds(&left.0, &right.1), comparison.holds(&left.1, &right.0));
    let is_apart = left.1 < right.0 || right.1 < left.0;
    let is_exact = left.0 == left.1 && right.0 == right.1;
    let is_monotone = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
    (extremes.0 == extremes.1 && (is_monotone || is_apart || is_exact)).then_some(extremes.0)
}

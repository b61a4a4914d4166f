//! Piecewise affine functions of one clock, as sorted lists. Each operation is one pass, with no cells.

use std::cmp::Ordering;

use super::{Bound, ClockConstraint, ClockId, ClockPiece, Cost, Domain, Function, Piece, Rational, Value};
use crate::budget::{Budget, Interrupted};

/// The gap just before a number, or just after it. A segment between two cuts may be open, closed or a point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    at: Rational,
    is_after: bool,
}

const ORIGIN: Cut = Cut { at: Rational::ZERO, is_after: false };

/// A non-empty interval of clock values.
#[derive(Clone, Debug)]
pub struct Stretch {
    from: Cut,
    to: Cut,
}

impl Stretch {
    /// The values within `bound` that satisfy the constraints, if there are any.
    pub fn new(bound: &Bound, constraints: impl Iterator<Item = ClockConstraint>) -> Option<Stretch> {
        let mut stretch = Stretch { from: ORIGIN, to: Cut { at: bound.limit.clone(), is_after: !bound.strict } };
        for ClockConstraint { plus, minus, bound } in constraints {
            match (plus, minus) {
                (Some(_), None) => stretch.to = stretch.to.min(Cut { at: bound.limit, is_after: !bound.strict }),
                (None, Some(_)) => stretch.from = stretch.from.max(Cut { at: -bound.limit, is_after: bound.strict }),
                _ if bound < Bound::ZERO => return None,
                _ => {}
            }
        }
        (stretch.from < stretch.to).then_some(stretch)
    }
}

/// In increasing order, but for two lines.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Height {
    NegativeInfinity,
    Line { slope: Rational, intercept: Rational },
    PositiveInfinity,
    Undefined,
}

impl Height {
    fn new(slope: Rational, intercept: &Value) -> Height {
        match intercept {
            Value::NegativeInfinity => Height::NegativeInfinity,
            Value::Finite(intercept) => Height::Line { slope, intercept: intercept.clone() },
            Value::PositiveInfinity => Height::PositiveInfinity,
        }
    }

    fn negate(&mut self) {
        *self = match &*self {
            Height::NegativeInfinity => Height::PositiveInfinity,
            Height::Line { slope, intercept } => Height::Line { slope: -slope, intercept: -intercept },
            Height::PositiveInfinity => Height::NegativeInfinity,
            Height::Undefined => Height::Undefined,
        };
    }

    /// Which is lower between two cuts: the first of the pair up to the returned cut, and the second one after it.
    fn lower<'a>(&'a self, other: &'a Height, from: &Cut, to: &Cut) -> (&'a Height, Option<(Cut, &'a Height)>) {
        let (flat, steep) = if self <= other { (self, other) } else { (other, self) };
        let (Height::Line { slope: a, intercept: b }, Height::Line { slope: c, intercept: d }) = (flat, steep) else {
            return (flat, None);
        };
        if a == c {
            return (flat, None);
        }
        let crossing = (b - d) / (c - a);
        if crossing <= from.at {
            (flat, None)
        } else if crossing >= to.at {
            (steep, None)
        } else {
            (steep, Some((Cut { at: crossing, is_after: true }, flat)))
        }
    }
}

/// Segments from 0 on, each with the cut that ends it. The function is undefined past the last.
#[derive(Clone, Debug, Default)]
pub struct LineFunction(Vec<(Cut, Height)>);

impl LineFunction {
    /// The pieces, of one clock, must agree where they meet.
    pub fn from_pieces(pieces: impl Iterator<Item = ClockPiece>) -> LineFunction {
        pieces.fold(LineFunction::default(), |all, piece| {
            let ends = piece.vertices.iter().map(|vertex| &vertex[0]);
            let (Some(low), Some(high)) = (ends.clone().min(), ends.max()) else { return all };
            let holds = |end: &Rational| piece.contains(std::slice::from_ref(end));
            let (from, to) =
                (Cut { at: low.clone(), is_after: !holds(low) }, Cut { at: high.clone(), is_after: holds(high) });
            all.min(&LineFunction::on(
                &Stretch { from, to },
                Height::new(piece.coefficients[0].clone(), &piece.constant),
            ))
        })
    }

    pub fn constant(stretch: &Stretch, value: &Value) -> LineFunction {
        LineFunction::on(stretch, Height::new(Rational::ZERO, value))
    }

    fn on(stretch: &Stretch, height: Height) -> LineFunction {
        let mut function = LineFunction(Vec::with_capacity(2));
        function.extend_to(&stretch.from, &Height::Undefined);
        function.extend_to(&stretch.to, &height);
        function
    }

    pub fn piece_count(&self) -> usize {
        self.0.len()
    }

    fn end(&self) -> &Cut {
        static START: Cut = ORIGIN;
        self.0.last().map_or(&START, |(end, _)| end)
    }

    fn extend_to(&mut self, end: &Cut, height: &Height) {
        if end > self.end() {
            match self.0.last_mut() {
                Some(last) if last.1 == *height => last.0 = end.clone(),
                _ => self.0.push((end.clone(), height.clone())),
            }
        }
    }

    /// `+inf` where the function is undefined.
    pub fn at(&self, clock: &Rational) -> Value {
        let before = Cut { at: clock.clone(), is_after: false };
        match self.0.iter().find(|(end, _)| *end > before) {
            Some((_, Height::NegativeInfinity)) => Value::NegativeInfinity,
            Some((_, Height::Line { slope, intercept })) => Value::Finite(slope * clock + intercept),
            _ => Value::PositiveInfinity,
        }
    }

    /// The function plus `weight` on the stretch, with `+inf` where it was undefined there; undefined elsewhere.
    pub fn weighed_on(&self, stretch: &Stretch, weight: &Rational) -> LineFunction {
        let mut part = LineFunction(Vec::with_capacity(self.0.len() + 1));
        part.extend_to(&stretch.from, &Height::Undefined);
        for (end, height) in self.0.iter().skip_while(|(end, _)| *end <= stretch.from) {
            let height = match height {
                Height::Line { slope, intercept } => {
                    Height::Line { slope: slope.clone(), intercept: intercept + weight }
                }
                other => other.min(&Height::PositiveInfinity).clone(),
            };
            part.extend_to(end.min(&stretch.to), &height);
        }
        part.extend_to(&stretch.to, &Height::PositiveInfinity);
        part
    }

    pub fn negated(mut self) -> LineFunction {
        self.0.iter_mut().for_each(|(_, height)| height.negate());
        self
    }

    /// Visits the stretches on which both functions have one height each, by their ends.
    fn overlay(&self, other: &LineFunction, mut visit: impl FnMut(&Cut, &Height, &Height)) {
        let (mut own, mut other) = (self.0.iter().peekable(), other.0.iter().peekable());
        while let Some(end) = [own.peek(), other.peek()].into_iter().flatten().map(|&(end, _)| end).min() {
            let [first, second] =
                [own.peek(), other.peek()].map(|next| next.map_or(&Height::Undefined, |&(_, height)| height));
            visit(end, first, second);
            own.next_if(|(own, _)| own == end);
            other.next_if(|(other, _)| other == end);
        }
    }

    /// The lower of the two, wherever either is defined.
    pub fn min(self, other: &LineFunction) -> LineFunction {
        let mut least = LineFunction(Vec::with_capacity(self.0.len() + other.0.len()));
        self.overlay(other, |end, own, other| match own.lower(other, least.end(), end) {
            (lower, None) => least.extend_to(end, lower),
            (first, Some((crossing, second))) => {
                least.extend_to(&crossing, first);
                least.extend_to(end, second);
            }
        });
        least
    }

    /// Whether the function is above the other one somewhere. Undefined counts as `+inf`.
    pub fn exceeds(&self, other: &LineFunction) -> bool {
        let (mut found, mut from) = (false, Rational::ZERO);
        self.overlay(other, |end, own, other| {
            found |= match (own, other) {
                _ if found || own == other => false,
                (Height::Line { slope: a, intercept: b }, Height::Line { slope: c, intercept: d }) => {
                    (a - c) * if a > c { &end.at } else { &from } > d - b
                }
                _ => own.min(&Height::PositiveInfinity) > other,
            };
            from = end.at.clone();
        });
        found
    }

    /// Whether the function, which is at least `last`, meets it at some point where `before` does not.
    pub fn newly_meets(&self, last: &LineFunction, before: &LineFunction) -> bool {
        let (mut met, mut from, mut has_touched) = (LineFunction::default(), Rational::ZERO, false);
        self.overlay(last, |end, own, other| {
            met.extend_to(end, if own == other { own } else { &Height::Undefined });
            let touches = |at: &Rational| self.at(at) == last.at(at) && before.at(at) > last.at(at);
            has_touched |= own != other && matches!((own, other), (Height::Line { slope: a, intercept: b }, Height::Line { slope: c, intercept: d })
                if [&from, &end.at].into_iter().any(|at| (a - c) * at == d - b && touches(at)));
            from = end.at.clone();
        });
        has_touched || before.exceeds(&met)
    }

    /// The same function on a domain of the one clock.
    pub fn on_domain(&self, domain: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
        let (frame, clock) = (&domain.frame, ClockId(0));
        let starts = std::iter::once(&ORIGIN).chain(self.0.iter().map(|(end, _)| end)).cloned().collect::<Vec<_>>();
        let pieces = self.0.iter().zip(starts).filter_map(|((to, height), from)| {
            let cost = match height {
                Height::NegativeInfinity => Cost::NegativeInfinity,
                Height::Line { slope, intercept } => {
                    Cost::Affine(frame.row(Rational::ONE, intercept.clone(), [(clock, slope.clone())].into_iter()))
                }
                Height::PositiveInfinity | Height::Undefined => return None,
            };
            let before =
                |cut: &Cut| ClockConstraint::upper(clock, Bound { limit: cut.at.clone(), strict: !cut.is_after });
            let borders = [before(&from).negated(), before(to)].map(|border| frame.halfspace(&border));
            Some(Piece { cell: domain.cell.clone().cut_by(&borders)?, cost })
        });
        Function::lower_envelope(domain, pieces.collect(), budget)
    }

    /// `x ↦ inf { rate · (y - x) + f(y) : y >= x }`, swept from the right with the best of what lies ahead.
    pub fn best_delay(&self, rate: &Rational) -> LineFunction {
        let (mut ahead, mut backwards) = (Height::Undefined, Vec::with_capacity(2 * self.0.len()));
        for (index, (to, height)) in self.0.iter().enumerate().rev() {
            let from = index.checked_sub(1).map_or(ORIGIN, |previous| self.0[previous].0.clone());
            let Height::Line { slope, intercept } = height else {
                ahead = ahead.min(height.clone());
                backwards.push((to.clone(), ahead.clone()));
                continue;
            };
            let trend = slope + rate;
            let waiting_until = |cut: &Cut| Height::Line { slope: -rate, intercept: &trend * &cut.at + intercept };
            if trend.sign() != Ordering::Greater {
                ahead = ahead.min(waiting_until(to));
                backwards.push((to.clone(), ahead.clone()));
                continue;
            }
            match height.lower(&ahead, &from, to) {
                (lower, None) => backwards.push((to.clone(), lower.clone())),
                (first, Some((crossing, second))) => {
                    backwards.extend([(to.clone(), second.clone()), (crossing, first.clone())])
                }
            }
            ahead = ahead.min(waiting_until(&from));
        }
        let mut best = LineFunction(Vec::with_capacity(backwards.len()));
        backwards.iter().rev().for_each(|(end, height)| best.extend_to(end, height));
        best
    }
}

//! Numbers and clock terms, and comparisons of them.

use super::Evaluator;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{self, Bound, ClockConstraint, ClockId, Rational};
use crate::model::datum::Datum;
use crate::model::expression::{Arithmetic, Comparison, Function};
use crate::model::fault::{self, Evaluated, Fault};
use crate::model::final_weight::FinalWeight;
use crate::model::formula::Formula;
use crate::model::ids::ExpressionId;
use crate::model::limits::{MAX_DIGITS, MAX_FINAL_WEIGHT_PARTS, too_large};
use crate::source::Span;

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn arithmetic(&mut self, first: ExpressionId, rest: &[(Arithmetic, ExpressionId)]) -> Evaluated<Datum> {
        let mut total = self.value(first)?;
        for &(operator, operand) in rest {
            let value = self.value(operand)?;
            total = self.apply(operator, total, value, self.span(operand))?;
        }
        Ok(total)
    }

    #[inline(never)]
    fn apply(&mut self, operator: Arithmetic, left: Datum, right: Datum, span: Span) -> Evaluated<Datum> {
        use Datum::Number;
        match (operator, left, right) {
            (Arithmetic::Plus, left, right) => self.sum(left, right, span),
            (Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::Quotient | Arithmetic::Remainder, _, Number(b))
                if b.is_zero() =>
            {
                Err(fault::division_by_zero(span))
            }
            (Arithmetic::Minus, Number(a), Number(b)) => self.result(a - b, span),
            (Arithmetic::Times, Number(a), Number(b)) => self.result(a * b, span),
            (Arithmetic::Divide, Number(a), Number(b)) => self.result(a / b, span),
            (Arithmetic::Modulo, Number(a), Number(b)) => self.result(&a - (&a / &b).floor() * b, span),
            (_, Number(a), Number(b)) => self.result(on_integers(operator, &a, &b, span)?, span),
            (Arithmetic::Minus, left, right) => {
                let opposite = self.scaled(right, &-Rational::ONE, span)?;
                self.sum(left, opposite, span)
            }
            (Arithmetic::Times, Number(factor), term) | (Arithmetic::Times, term, Number(factor)) => {
                self.scaled(term, &factor, span)
            }
            (Arithmetic::Divide, term, Number(divisor)) => self.scaled(term, &(Rational::ONE / divisor), span),
            (_, Number(_), other) | (_, other, _) => Err(fault::mismatch("a number", other.noun(), span)),
        }
    }

    fn result(&mut self, number: Rational, span: Span) -> Evaluated<Datum> {
        self.limit_size(&number, span)?;
        Ok(Datum::Number(number))
    }

    fn limit_size(&mut self, number: &Rational, span: Span) -> Evaluated<()> {
        if number.small_parts().is_some() {
            return Ok(());
        }
        let big = number.to_big();
        let bits = big.numer().bits().max(big.denom().bits());
        // A digit takes a little under 10/3 bits.
        if bits > MAX_DIGITS * 10 / 3 {
            let message = format!("this computes a number of more than {MAX_DIGITS} digits");
            return Err(Fault::limit(too_large(message, span, "round it with `floor(..)`, or choose another unit")));
        }
        self.spend(bits / 2, span)
    }

    pub(super) fn sum(&mut self, left: Datum, right: Datum, span: Span) -> Evaluated<Datum> {
        if let (Datum::Number(a), Datum::Number(b)) = (&left, &right) {
            return self.result(a + b, span);
        }
        let clock_count = self.clock_count();
        let mut total = add(left.term(clock_count, span)?, right.term(clock_count, span)?);
        if let FinalWeight::Affine { coefficients, constant } = &mut total {
            coefficients.iter().chain([&*constant]).try_for_each(|number| self.limit_size(number, span))?;
        }
        Ok(total.into())
    }

    #[inline(never)]
    pub(super) fn scaled(&mut self, value: Datum, factor: &Rational, span: Span) -> Evaluated<Datum> {
        let mut term = value.term(self.clock_count(), span)?;
        self.scale(&mut term, factor, span)?;
        Ok(term.into())
    }

    fn scale(&mut self, term: &mut FinalWeight, factor: &Rational, span: Span) -> Evaluated<()> {
        use geometry::Value::{Finite, NegativeInfinity, PositiveInfinity};
        self.spend(1, span)?;
        let mut multiply = |number: &mut Rational| {
            *number = &*number * factor;
            self.limit_size(number, span)
        };
        match term {
            FinalWeight::Constant(Finite(number)) => multiply(number)?,
            // The checker lets only a sign stand before `inf`.
            FinalWeight::Constant(infinity) => {
                *infinity = if *infinity == PositiveInfinity { NegativeInfinity } else { PositiveInfinity };
            }
            FinalWeight::Affine { coefficients, constant } => {
                coefficients.iter_mut().chain([constant]).try_for_each(multiply)?
            }
            FinalWeight::Sum(terms) | FinalWeight::Min(terms) | FinalWeight::Max(terms) => {
                terms.iter_mut().try_for_each(|term| self.scale(term, factor, span))?;
            }
            FinalWeight::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().try_for_each(|term| self.scale(term, factor, span))?;
            }
        }
        match term {
            FinalWeight::Min(terms) if factor.is_negative() => *term = FinalWeight::Max(std::mem::take(terms)),
            FinalWeight::Max(terms) if factor.is_negative() => *term = FinalWeight::Min(std::mem::take(terms)),
            _ => {}
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn call(&mut self, function: Function, arguments: &[ExpressionId], span: Span) -> Evaluated<Datum> {
        let mut values = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            values.push(self.value(argument)?);
        }
        self.function(function, values, span)
    }

    #[inline(never)]
    pub(super) fn function(&mut self, function: Function, mut values: Vec<Datum>, span: Span) -> Evaluated<Datum> {
        match (function, &values[..]) {
            (Function::Length, [Datum::Array(elements)]) => return Ok(Datum::Number((elements.len() as i64).into())),
            (Function::Length, [other]) => return Err(fault::mismatch("an array", other.noun(), span)),
            (_, []) => return Err(fault::empty_range(span)),
            _ => {}
        }
        let numbers = values.iter().map(|value| if let Datum::Number(number) = value { Some(number) } else { None });
        if let Some(numbers) = numbers.collect::<Option<Vec<_>>>() {
            let result = match (function, &numbers[..]) {
                (Function::Abs, [number]) => Some(number.abs()),
                (Function::Floor, [number]) => Some(number.floor()),
                (Function::Ceil, [number]) => Some(number.ceil()),
                (Function::Min, _) => numbers.into_iter().min().cloned(),
                (Function::Max, _) => numbers.into_iter().max().cloned(),
                _ => None,
            };
            return result.map(Datum::Number).ok_or(Fault::Unknown);
        }
        match function {
            Function::Abs => values.push(self.scaled(values[0].clone(), &-Rational::ONE, span)?),
            Function::Min | Function::Max => {}
            _ => return Err(fault::mismatch("a number", values[0].noun(), span)),
        }
        let terms = values.into_iter().map(|value| value.term(self.clock_count(), span)).collect::<Evaluated<_>>()?;
        let term = if function == Function::Min { FinalWeight::Min(terms) } else { FinalWeight::Max(terms) };
        let mut parts = 0;
        term.walk(&mut |_| parts += 1);
        if parts > MAX_FINAL_WEIGHT_PARTS {
            let message = format!("this final weight has more than {MAX_FINAL_WEIGHT_PARTS} parts");
            return Err(Fault::limit(too_large(message, span, "each `abs` doubles what it holds: nest fewer of them")));
        }
        self.spend(8 * parts as u64, span)?;
        Ok(term.into())
    }

    #[inline(never)]
    pub(super) fn comparison(&mut self, first: ExpressionId, rest: &[(Comparison, ExpressionId)]) -> Evaluated<Datum> {
        let (mut left, mut left_span) = (Some(self.value(first)?), self.span(first));
        let mut link = |this: &mut Self, index: u64| {
            let (operator, value) = rest[index as usize];
            let (before, span) = (left.take(), this.span(value));
            let right = left.insert(this.value(value)?);
            let both = std::mem::replace(&mut left_span, span).to(span);
            this.compare(operator, before.ok_or(Fault::Unknown)?, right, both)
        };
        Ok(if rest.len() == 1 { link(self, 0)? } else { self.conjunction(rest.len() as u64, &mut link)? }.into())
    }

    #[inline(never)]
    fn compare(&mut self, operator: Comparison, left: Datum, right: &Datum, span: Span) -> Evaluated<Formula> {
        let (plus, minus, limit) = match (&left, right) {
            (Datum::Number(a), Datum::Number(b)) => return Ok(Formula::Constant(operator.holds(a, b))),
            (Datum::Bool(_) | Datum::Constraint(_), _)
                if matches!(operator, Comparison::Equal | Comparison::Unequal) =>
            {
                let right = right.clone().condition(span)?.negated_if(operator == Comparison::Unequal);
                return Ok(left.condition(span)?.choose(right.clone(), right.negated()));
            }
            (Datum::Clock(clock), Datum::Number(limit)) => (Some(*clock), None, limit.clone()),
            (Datum::Number(limit), Datum::Clock(clock)) => (None, Some(*clock), -limit),
            _ => match self.apply(Arithmetic::Minus, left, right.clone(), span)?.term(0, span)? {
                FinalWeight::Affine { coefficients, constant } if coefficients.iter().all(Rational::is_zero) => {
                    return Ok(Formula::Constant(operator.holds(&constant, &Rational::ZERO)));
                }
                FinalWeight::Affine { coefficients, constant } => {
                    let terms = ClockId::all(coefficients.len()).zip(&coefficients);
                    let (plus, minus, factor) = difference_of_clocks(terms).ok_or_else(|| not_a_difference(span))?;
                    (plus, minus, -constant / factor)
                }
                _ => return Err(not_a_difference(span).into()),
            },
        };
        let below =
            |strict| Formula::Atom(ClockConstraint { plus, minus, bound: Bound { limit: limit.clone(), strict } });
        Ok(match operator {
            Comparison::Less => below(true),
            Comparison::AtMost => below(false),
            Comparison::Greater => below(false).negated(),
            Comparison::AtLeast => below(true).negated(),
            _ => Formula::all([below(true).negated(), below(false)]).negated_if(operator == Comparison::Unequal),
        })
    }
}

/// The operators that only UPPAAL has.
fn on_integers(operator: Arithmetic, left: &Rational, right: &Rational, span: Span) -> Evaluated<Rational> {
    let integer = |number: &Rational| number.to_i64().ok_or_else(|| fault::not_an_integer(number, "an operand", span));
    let (a, b) = (integer(left)?, integer(right)?);
    Ok(match operator {
        Arithmetic::Quotient => (a / b).into(),
        Arithmetic::Remainder => (a % b).into(),
        Arithmetic::BitAnd => (a & b).into(),
        Arithmetic::BitOr => (a | b).into(),
        Arithmetic::BitXor => (a ^ b).into(),
        _ if !(0..64).contains(&b) => return Err(fault::bad_shift(b, span)),
        Arithmetic::ShiftLeft => Rational::from_wide(i128::from(a) << b, 1),
        _ => (a >> b).into(),
    })
}

fn add(left: FinalWeight, right: FinalWeight) -> FinalWeight {
    use FinalWeight::{Affine, Constant, Sum};
    use geometry::Value::Finite;
    match (left, right) {
        (Constant(Finite(a)), Constant(Finite(b))) => Constant(Finite(a + b)),
        (Affine { coefficients, constant }, Constant(Finite(number)))
        | (Constant(Finite(number)), Affine { coefficients, constant }) => {
            Affine { coefficients, constant: constant + number }
        }
        (Affine { mut coefficients, constant }, Affine { coefficients: others, constant: other }) => {
            coefficients.iter_mut().zip(&others).for_each(|(own, other)| *own += other);
            Affine { coefficients, constant: constant + other }
        }
        (Sum(mut terms), term) | (term, Sum(mut terms)) => {
            terms.push(term);
            Sum(terms)
        }
        (left, right) => Sum(vec![left, right]),
    }
}

/// Writes a sum of multiples of distinct clocks as `factor * (plus - minus)`, with a positive factor.
pub fn difference_of_clocks<'r, Clock>(
    terms: impl IntoIterator<Item = (Clock, &'r Rational)>,
) -> Option<(Option<Clock>, Option<Clock>, Rational)> {
    let (mut plus, mut minus, mut factor) = (None, None, None);
    for (clock, coefficient) in terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()) {
        let side = if coefficient.is_positive() { &mut plus } else { &mut minus };
        if side.replace(clock).is_some() || *factor.get_or_insert_with(|| coefficient.abs()) != coefficient.abs() {
            return None;
        }
    }
    Some((plus, minus, factor.unwrap_or(Rational::ONE)))
}

pub fn not_a_difference(span: Span) -> Diagnostic {
    Diagnostic::error(Code::ClockComparison, "a comparison can bound only one clock, or the difference of two")
        .with_label(span, "this does not reduce to `x <= e` or `x - y <= e`")
        .with_help("compare each clock by itself, and join the comparisons with `&&` or `||`")
}

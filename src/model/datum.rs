//! What an expression comes to.

use std::fmt;
use std::sync::Arc;

use super::fault::{self, Evaluated};
use super::final_weight::FinalWeight;
use super::formula::Formula;
use crate::geometry::{self, ClockId, Rational};
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Datum {
    Number(Rational),
    Bool(bool),
    Array(Arc<[Datum]>),
    /// An element of a variable, not yet read. An array variable is an array of these.
    Element {
        slot: u32,
        is_bool: bool,
    },
    /// The commonest clock term, which needs no allocation.
    Clock(ClockId),
    /// Any other function of the clocks, or an infinity.
    Term(Box<FinalWeight>),
    Constraint(Formula),
}

impl From<Formula> for Datum {
    fn from(formula: Formula) -> Datum {
        if let Formula::Constant(truth) = formula { Datum::Bool(truth) } else { Datum::Constraint(formula) }
    }
}

impl From<FinalWeight> for Datum {
    fn from(term: FinalWeight) -> Datum {
        Datum::Term(Box::new(term))
    }
}

impl From<geometry::Value> for Datum {
    fn from(infinity: geometry::Value) -> Datum {
        FinalWeight::Constant(infinity).into()
    }
}

impl Datum {
    /// An array of this shape, or a scalar, whose leaves are numbered from `first` on.
    pub fn shaped(shape: &[u32], first: usize, leaf: &impl Fn(usize) -> Datum) -> Datum {
        let Some((&length, inner)) = shape.split_first() else { return leaf(first) };
        let size: usize = inner.iter().map(|&length| length as usize).product();
        Datum::Array((0..length as usize).map(|row| Datum::shaped(inner, first + row * size, leaf)).collect())
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Datum::Number(_) => "a number",
            Datum::Bool(_) => "a bool",
            Datum::Array(_) => "an array",
            Datum::Element { .. } => "a variable",
            Datum::Clock(_) | Datum::Term(_) => "a clock term",
            Datum::Constraint(_) => "a clock constraint",
        }
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Datum::Element { slot, .. } => visit(*slot as usize),
            // Arrays of constants share their parts, and can be far too large to walk.
            Datum::Array(elements) if self.holds_elements() => elements.iter().for_each(|part| part.each_slot(visit)),
            _ => {}
        }
    }

    /// A constant array is made of elements of variables throughout, or has none.
    pub(super) fn holds_elements(&self) -> bool {
        match self {
            Datum::Array(elements) => elements.first().is_some_and(Datum::holds_elements),
            other => matches!(other, Datum::Element { .. }),
        }
    }

    pub fn condition(self, span: Span) -> Evaluated<Formula> {
        match self {
            Datum::Bool(truth) => Ok(Formula::Constant(truth)),
            Datum::Constraint(formula) => Ok(formula),
            other => Err(fault::mismatch("a condition", other.noun(), span)),
        }
    }

    pub fn term(self, clock_count: usize, span: Span) -> Evaluated<FinalWeight> {
        match self {
            Datum::Number(number) => Ok(FinalWeight::Constant(number.into())),
            Datum::Clock(clock) => {
                let mut coefficients = vec![Rational::ZERO; clock_count];
                coefficients[clock.index()] = Rational::ONE;
                Ok(FinalWeight::Affine { coefficients, constant: Rational::ZERO })
            }
            Datum::Term(term) => Ok(*term),
            other => Err(fault::mismatch("a number", other.noun(), span)),
        }
    }

    /// Arrays share their elements, so one can be far too large to write whole: `room` counts what is still shown.
    fn write(&self, formatter: &mut fmt::Formatter, room: &mut usize) -> fmt::Result {
        *room = room.saturating_sub(1);
        match self {
            Datum::Number(number) => write!(formatter, "{number}"),
            Datum::Bool(truth) => write!(formatter, "{truth}"),
            Datum::Array(elements) => {
                formatter.write_str("[")?;
                for (index, element) in elements.iter().enumerate() {
                    formatter.write_str(if index == 0 { "" } else { ", " })?;
                    if *room == 0 {
                        return formatter.write_str("…]");
                    }
                    element.write(formatter, room)?;
                }
                formatter.write_str("]")
            }
            other => formatter.write_str(other.noun()),
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.write(formatter, &mut 64)
    }
}

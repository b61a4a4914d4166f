//! Final weights: piecewise affine in the clocks, or infinite.

use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational, Value};

/// An infinite constant is never a part of a `Sum`.
#[derive(Clone, Debug, PartialEq)]
pub enum FinalWeight {
    Constant(Value),
    /// One coefficient for each clock.
    Affine {
        coefficients: Vec<Rational>,
        constant: Rational,
    },
    Sum(Vec<FinalWeight>),
    /// Of one term or more.
    Min(Vec<FinalWeight>),
    /// Of one term or more.
    Max(Vec<FinalWeight>),
    /// The guard is a disjunction of conjunctions.
    If {
        guard: Vec<Vec<ClockConstraint>>,
        then: Box<FinalWeight>,
        otherwise: Box<FinalWeight>,
    },
}

impl FinalWeight {
    pub fn at(&self, valuation: &[Rational]) -> Value {
        let at = |term: &FinalWeight| term.at(valuation);
        match self {
            FinalWeight::Constant(value) => value.clone(),
            FinalWeight::Affine { coefficients, constant } => {
                Value::Finite(coefficients.iter().zip(valuation).map(|(a, x)| a * x).sum::<Rational>() + constant)
            }
            FinalWeight::Sum(terms) => Value::Finite(terms.iter().filter_map(|term| at(term).finite().cloned()).sum()),
            FinalWeight::Min(terms) => terms.iter().map(at).min().unwrap_or(Value::PositiveInfinity),
            FinalWeight::Max(terms) => terms.iter().map(at).max().unwrap_or(Value::NegativeInfinity),
            FinalWeight::If { guard, then, otherwise } => {
                let holds = guard.iter().any(|all| all.iter().all(|constraint| constraint.holds(valuation)));
                at(if holds { then } else { otherwise })
            }
        }
    }

    /// The clocks that it reads.
    pub fn clocks(&self) -> ClockSet {
        let mut read = ClockSet::EMPTY;
        self.walk(&mut |term| match term {
            FinalWeight::Affine { coefficients, .. } => {
                let clocks = ClockId::all(coefficients.len()).filter(|clock| !coefficients[clock.index()].is_zero());
                clocks.for_each(|clock| read.insert(clock));
            }
            FinalWeight::If { guard, .. } => {
                guard.iter().flatten().flat_map(ClockConstraint::clocks).for_each(|clock| read.insert(clock));
            }
            _ => {}
        });
        read
    }

    /// Calls `visit` on this expression and on each one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a FinalWeight)) {
        visit(self);
        match self {
            FinalWeight::Constant(_) | FinalWeight::Affine { .. } => {}
            FinalWeight::Sum(terms) | FinalWeight::Min(terms) | FinalWeight::Max(terms) => {
                terms.iter().for_each(|term| term.walk(visit));
            }
            FinalWeight::If { then, otherwise, .. } => {
                then.walk(visit);
                otherwise.walk(visit);
            }
        }
    }
}

//! Boolean combinations of clock constraints.

use std::sync::Arc;

use crate::geometry::{ClockConstraint, Rational};

/// Parts are shared, because `if` and `==` use each of theirs twice.
#[derive(Clone, Debug)]
pub enum Formula {
    Constant(bool),
    Atom(ClockConstraint),
    Not(Arc<Formula>),
    All(Arc<[Formula]>),
}

/// Some valuation satisfies it, and it bounds each clock or difference at most once from each side.
pub type Conjunction = Vec<ClockConstraint>;

impl Formula {
    pub fn negated(self) -> Formula {
        match self {
            Formula::Constant(truth) => Formula::Constant(!truth),
            Formula::Atom(constraint) => Formula::Atom(constraint.negated()),
            Formula::Not(inner) => Arc::unwrap_or_clone(inner),
            all => Formula::Not(Arc::new(all)),
        }
    }

    pub fn negated_if(self, negates: bool) -> Formula {
        if negates { self.negated() } else { self }
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut open = smallvec::SmallVec::<[Formula; 4]>::new();
        for part in parts {
            match part {
                Formula::Constant(true) => {}
                Formula::Constant(false) => return part,
                _ => open.push(part),
            }
        }
        if open.len() > 1 {
            Formula::All(open.into_iter().collect())
        } else {
            open.pop().unwrap_or(Formula::Constant(true))
        }
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::all(parts.into_iter().map(Formula::negated)).negated()
    }

    pub fn of_conjunction(constraints: impl IntoIterator<Item = ClockConstraint>) -> Formula {
        Formula::all(constraints.into_iter().map(Formula::of_constraint))
    }

    /// The constraint may name no clock, or the same one twice.
    pub fn of_constraint(constraint: ClockConstraint) -> Formula {
        if constraint.plus == constraint.minus {
            Formula::Constant(constraint.bound.admits(&Rational::ZERO))
        } else {
            Formula::Atom(constraint)
        }
    }

    /// `then` where this formula holds, and `otherwise` elsewhere.
    pub fn choose(self, then: Formula, otherwise: Formula) -> Formula {
        let branches = [Formula::all([self.clone(), then]), Formula::all([self.negated(), otherwise])];
        Formula::all(branches.map(Formula::negated)).negated()
    }
}

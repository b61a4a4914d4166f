//! The units of time and weight in which a game's constants are integers.

use crate::game::{FinalWeight, Game};
use crate::geometry::{Rational, Value};

/// Factors from the model's units to those of the region game. Both are positive integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Units {
    pub time: Rational,
    pub weight: Rational,
}

impl Units {
    /// The least factors that clear every denominator. The start has no say in them.
    pub fn of(game: &Game) -> Units {
        let mut time = Rational::ONE;
        game.each_constraint(|constraint| time = time.clearing(&constraint.bound.limit));

        let mut weight = game.edges.iter().fold(Rational::ONE, |unit, edge| unit.clearing(&edge.weight));
        for location in &game.locations {
            weight = weight.clearing(&(&location.rate / &time));
            let Some(final_weight) = location.final_weight() else { continue };
            final_weight.walk(&mut |term| match term {
                FinalWeight::Constant(Value::Finite(constant)) => weight = weight.clearing(constant),
                FinalWeight::Affine { coefficients, constant } => {
                    let clear = |unit: Rational, coefficient| unit.clearing(&(coefficient / &time));
                    weight = coefficients.iter().fold(weight.clearing(constant), clear);
                }
                _ => {}
            });
        }
        Units { time, weight }
    }

    /// A weight per unit of time, in these units.
    pub fn rate(&self, rate: &Rational) -> Rational {
        rate * &self.weight / &self.time
    }
}

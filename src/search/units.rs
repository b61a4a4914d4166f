//! The search counts time in *ticks* and weight in *coins*, both so small that every number of the model is whole.

use super::halt::{Halt, Searched};
use crate::geometry::{Bound, Packed, Rational, Value};

/// In coins. Every finite one is at most [`GREATEST_COST`].
pub type Cost = i64;
pub const NEVER: Cost = Cost::MAX;

/// These leave room for the sums of one move in 64 bits, and for its products in 128.
pub const GREATEST_TIME: i64 = 1 << 50;
pub const GREATEST_COST: Cost = 1 << 54;

#[derive(Clone, Debug)]
pub struct Units {
    /// In one unit of time.
    ticks: i64,
    /// In one unit of weight, divided by `ticks`. A rate times this is in coins per tick.
    coins_per_tick: Rational,
    /// Time passes at one rate in all states, which is a coin per tick. So the weight so far is one more clock.
    pub has_cost_clock: bool,
}

impl Units {
    pub fn new(uniform_rate: Option<Rational>) -> Units {
        let has_cost_clock = uniform_rate.is_some();
        Units { ticks: 1, coins_per_tick: Rational::ONE / uniform_rate.unwrap_or(Rational::ONE), has_cost_clock }
    }

    /// The units that a halt asks for, or else the halt.
    pub fn refined(&self, halt: Halt) -> Searched<Units> {
        match halt {
            Halt::FinerCoins(parts) if !self.has_cost_clock => {
                Ok(Units { coins_per_tick: &self.coins_per_tick * parts, ..*self })
            }
            Halt::FinerTicks(parts) | Halt::FinerCoins(parts) => {
                let ticks = (parts * Rational::from(self.ticks)).to_i64().filter(|&ticks| ticks <= GREATEST_TIME);
                Ok(Units { ticks: ticks.ok_or(Halt::TooLarge)?, ..self.clone() })
            }
            other => Err(other),
        }
    }

    #[inline]
    pub fn time(&self, time: &Rational) -> Searched<i64> {
        match Packed::units(time, self.ticks) {
            Some(ticks) if ticks.abs() <= GREATEST_TIME => Ok(ticks),
            _ => whole(time * self.ticks(), GREATEST_TIME, Halt::FinerTicks),
        }
    }

    #[inline]
    pub fn bound(&self, bound: &Bound) -> Searched<Packed> {
        Ok(Packed::new(self.time(&bound.limit)?, bound.strict))
    }

    pub fn rate(&self, rate: &Rational) -> Searched<Cost> {
        whole(rate * &self.coins_per_tick, GREATEST_COST, Halt::FinerCoins)
    }

    pub fn weight(&self, weight: &Rational) -> Searched<Cost> {
        if weight.is_zero() { Ok(0) } else { whole(self.in_coins(weight), GREATEST_COST, Halt::FinerCoins) }
    }

    /// The whole coins in a weight, kept between -1 and [`GREATEST_COST`].
    pub fn coins_in(&self, weight: &Rational) -> Cost {
        self.in_coins(weight).floor().clamp((-1).into(), GREATEST_COST.into()).to_i64().unwrap_or_default()
    }

    pub fn ticks(&self) -> Rational {
        self.ticks.into()
    }

    pub fn in_coins(&self, weight: &Rational) -> Rational {
        weight * &self.coins_per_tick * self.ticks()
    }

    pub fn value(&self, cost: Cost) -> Value {
        if cost == NEVER {
            Value::PositiveInfinity
        } else {
            (Rational::from(cost) / self.in_coins(&Rational::ONE)).into()
        }
    }
}

fn whole(number: Rational, greatest: i64, finer: fn(Rational) -> Halt) -> Searched<i64> {
    match number.to_i64() {
        Some(number) if number.abs() <= greatest => Ok(number),
        _ if number.is_integer() => Err(Halt::TooLarge),
        _ => Err(finer(number.denominator())),
    }
}

//! Which games federations solve, and the units in which all their constants are whole.

use super::hulls::Hulls;
use crate::game::{FinalWeight, Game};
use crate::geometry::{Bound, ClockConstraint, Packed, Rational, Value};

/// No stored bound is greater in size, which leaves one round enough room for its sums.
pub const GREATEST_LIMIT: i64 = 1 << 32;

#[derive(Clone, Debug)]
pub enum Objective {
    /// Every play that Min wins has this weight.
    Arrival(Rational),
    /// All states in which time passes have this positive rate, so a weight is worth a time.
    Time(Rational),
}

#[derive(Clone, Debug)]
pub struct Units {
    pub objective: Objective,
    /// The number of them in a unit of time.
    pub scale: i64,
}

/// A number of the game, or one that came of them, is beyond [`GREATEST_LIMIT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl Units {
    /// `None` unless the open part of the game has one rate, no negative weight and constant final weights.
    pub fn of(game: &Game, hulls: &Hulls) -> Option<Units> {
        let (mut rate, mut weights, mut finals) = (None, Vec::new(), Vec::new());
        let mut scale = game.start.clocks.iter().fold(Rational::ONE, |scale, clock| scale.clearing(clock));
        let mut clear = |number: &Rational| {
            if !number.is_integer() {
                scale = scale.clearing(number);
            }
        };
        for id in game.location_ids().filter(|&id| hulls.entry(id).is_some()) {
            let location = game.location(id);
            game.invariant(id).for_each(|constraint| clear(&constraint.bound.limit));
            match location.final_weight() {
                Some(FinalWeight::Constant(Value::PositiveInfinity)) => {}
                Some(FinalWeight::Constant(Value::Finite(weight))) => finals.push(weight),
                Some(_) => return None,
                None if !hulls.is_open(id) || !game.lets_time_pass(id) => {}
                None => (*rate.get_or_insert(&location.rate) == &location.rate).then_some(())?,
            }
            for edge in hulls.live_edges(game, id).map(|edge| game.edge(edge)) {
                let constraints = edge.guard.iter().chain(edge.owed.cases().iter().flatten());
                constraints.for_each(|constraint: &ClockConstraint| clear(&constraint.bound.limit));
                edge.resets.positive().iter().for_each(|(_, value)| clear(value));
                weights.extend((!edge.weight.is_zero()).then_some(&edge.weight));
            }
        }
        let is_plain = weights.is_empty() && finals.iter().all(|weight| *weight == finals[0]);
        let objective = match rate {
            _ if weights.iter().any(|weight| weight.is_negative()) => return None,
            Some(rate) if rate.is_positive() => Objective::Time(rate.clone()),
            Some(rate) if rate.is_negative() || !is_plain => return None,
            None if !is_plain => Objective::Time(Rational::ONE),
            _ => Objective::Arrival(finals.first().map_or(Rational::ZERO, |&weight| weight.clone())),
        };
        if let Objective::Time(rate) = &objective {
            weights.iter().chain(&finals).for_each(|&weight| clear(&(weight / rate)));
        }
        Some(Units { objective, scale: scale.to_i64().filter(|&scale| scale <= GREATEST_LIMIT)? })
    }

    pub fn is_timed(&self) -> bool {
        matches!(self.objective, Objective::Time(_))
    }

    /// What a unit of time weighs.
    pub fn rate(&self) -> Rational {
        if let Objective::Time(rate) = &self.objective { rate.clone() } else { Rational::ZERO }
    }

    pub fn of_time(&self, time: &Rational) -> Result<i64, TooLarge> {
        Packed::units(time, self.scale).filter(|units| units.abs() <= GREATEST_LIMIT).ok_or(TooLarge)
    }

    pub fn of_bound(&self, bound: &Bound) -> Result<Packed, TooLarge> {
        Ok(Packed::new(self.of_time(&bound.limit)?, bound.strict))
    }

    /// Rounded down, which only an estimate or an aim ever needs.
    pub fn of_weight(&self, weight: &Rational) -> Result<i64, TooLarge> {
        match &self.objective {
            Objective::Time(rate) if !weight.is_zero() => {
                let units = (weight / rate * Rational::from(self.scale)).floor().to_i64();
                units.filter(|units| units.unsigned_abs() <= GREATEST_LIMIT as u64).ok_or(TooLarge)
            }
            _ => Ok(0),
        }
    }

    pub fn time(&self, units: i64) -> Rational {
        Rational::new(units, self.scale)
    }

    /// The weight of a winning play that takes so long.
    pub fn weight(&self, units: i64) -> Rational {
        match &self.objective {
            Objective::Arrival(weight) => weight.clone(),
            Objective::Time(rate) => self.time(units) * rate,
        }
    }
}

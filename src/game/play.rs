//! The rules of the game: configurations, legal moves and the weight of a play. Nothing here comes from the solver.

use super::{EdgeId, Game, LocationId, Owed};
use crate::geometry::{Bound, ClockConstraint, Rational, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub location: LocationId,
    pub clocks: Vec<Rational>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    pub delay: Rational,
    pub edge: EdgeId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Play {
    pub start: Configuration,
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IllegalMove {
    /// The edge leaves another location.
    WrongSource,
    NegativeDelay,
    DelayWhereUrgent,
    Invariant(ClockConstraint),
    Guard(ClockConstraint),
    NextInvariant(ClockConstraint),
}

/// A non-empty interval of delays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DelayInterval {
    pub earliest: Rational,
    pub excludes_earliest: bool,
    pub latest: Option<Bound>,
}

impl DelayInterval {
    /// The delays after which all the constraints hold, if there are any.
    pub fn satisfying(
        valuation: &[Rational],
        constraints: impl IntoIterator<Item = ClockConstraint>,
        time_passes: bool,
    ) -> Option<DelayInterval> {
        // `floor` bounds minus the delay.
        let (mut floor, mut latest) = (Bound::ZERO, (!time_passes).then_some(Bound::ZERO));
        for constraint in constraints {
            let room = Bound { limit: &constraint.bound.limit - constraint.difference(valuation), ..constraint.bound };
            match (constraint.plus, constraint.minus) {
                (Some(_), None) => latest = latest.into_iter().chain([room]).min(),
                (None, Some(_)) => floor = floor.min(room),
                _ if room < Bound::ZERO => return None,
                _ => {}
            }
        }
        let is_empty = latest.as_ref().is_some_and(|latest| latest.plus(&floor) < Bound::ZERO);
        (!is_empty).then(|| DelayInterval { earliest: -floor.limit, excludes_earliest: floor.strict, latest })
    }

    /// The earliest delay where there is one, and otherwise one well inside.
    pub fn pick(&self) -> Rational {
        match &self.latest {
            _ if !self.excludes_earliest => self.earliest.clone(),
            Some(latest) => (&self.earliest + &latest.limit) / Rational::from(2),
            None => &self.earliest + Rational::ONE,
        }
    }
}

impl Game {
    /// The delays after which the edge can be taken, if there are any.
    pub fn delays(&self, from: &Configuration, edge: EdgeId) -> Option<DelayInterval> {
        DelayInterval::satisfying(&from.clocks, self.firing_condition(edge), self.lets_time_pass(from.location))
    }

    /// Whether Min may leave the move to Max, since an owed move of his is legal after some delay.
    pub fn may_pass(&self, from: &Configuration) -> bool {
        self.outgoing(from.location).any(|edge| {
            let is_legal_in = |case: &[ClockConstraint]| {
                let condition = self.firing_condition(edge).chain(case.iter().cloned());
                DelayInterval::satisfying(&from.clocks, condition, self.lets_time_pass(from.location)).is_some()
            };
            let owed = &self.edge(edge).owed;
            *owed == Owed::Always && is_legal_in(&[]) || owed.cases().iter().any(|case| is_legal_in(case))
        })
    }

    /// The configuration after a move, and the move's weight.
    pub fn step(&self, from: &Configuration, step: &Move) -> Result<(Configuration, Rational), IllegalMove> {
        let edge = self.edge(step.edge);
        if edge.source != from.location {
            return Err(IllegalMove::WrongSource);
        }
        if step.delay.is_negative() {
            return Err(IllegalMove::NegativeDelay);
        }
        if step.delay.is_positive() && !self.lets_time_pass(from.location) {
            return Err(IllegalMove::DelayWhereUrgent);
        }
        let mut clocks: Vec<Rational> = from.clocks.iter().map(|clock| clock + &step.delay).collect();
        if let Some(broken) = self.invariant(from.location).find(|constraint| !constraint.holds(&clocks)) {
            return Err(IllegalMove::Invariant(broken));
        }
        if let Some(broken) = edge.guard.iter().find(|constraint| !constraint.holds(&clocks)) {
            return Err(IllegalMove::Guard(broken.clone()));
        }
        edge.resets.apply(&mut clocks);
        if let Some(broken) = self.invariant(edge.target).find(|constraint| !constraint.holds(&clocks)) {
            return Err(IllegalMove::NextInvariant(broken));
        }
        let weight = &step.delay * &self.location(from.location).rate + &edge.weight;
        Ok((Configuration { location: edge.target, clocks }, weight))
    }

    /// Checks each move. Returns where the play ends and its weight, with the final weight if that is a target.
    pub fn replay(&self, play: &Play) -> Result<(Configuration, Value), IllegalMove> {
        let (mut at, mut total) = (play.start.clone(), Rational::ZERO);
        for step in &play.moves {
            let (next, weight) = self.step(&at, step)?;
            (at, total) = (next, total + weight);
        }
        let last = self.location(at.location).final_weight().map(|weight| weight.at(&at.clocks));
        Ok((at, last.unwrap_or(Rational::ZERO.into()).plus(&total)))
    }
}

//! A finished strategy, in the model's own locations, edges and clocks. docs/strategies.md gives its meaning.

use std::collections::BTreeMap;

use crate::game::{EdgeId, LocationId, Player};
use crate::geometry::{Cost, Frame, LinearConstraint, Rational, Value};

/// A strategy for the plays that begin at the start of the game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub player: Player,
    /// What a play weighs at most (for Min) or at least (for Max), but for the margin. Min's allowance starts here.
    pub aim: Value,
    /// What all the delays that are only approached lose together, at most.
    pub margin: Rational,
    pub tables: BTreeMap<LocationId, Table>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The first that applies gives the move. There are none where the opponent moves.
    pub rows: Vec<Row>,
    /// What the rest of the play weighs at worst, but for the margin. Only a strategy without memory has them.
    pub bounds: Vec<WeightBound>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub condition: Vec<LinearConstraint>,
    pub needs: Option<Need>,
    pub action: Action,
}

/// The allowance that a row asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    pub allowance: Affine,
    pub lap: Option<Lap>,
}

/// Of the rows of one lap, Min takes the one that leaves her the most whole gains to spare.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lap {
    pub number: usize,
    pub gain: Rational,
    /// Its rows apply however low the allowance is.
    pub is_bottomless: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// It stands for all the edges with its effect, as one guard may be split among several.
    pub edge: EdgeId,
    pub delay: Affine,
    pub approach: Option<Approach>,
}

/// The delay is on a strict border, so the move waits a little more or a little less.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Approach {
    pub is_later: bool,
    /// Delays on that side that the move must not reach. There is at least one.
    pub limits: Vec<Affine>,
    /// The weight lost for each unit of time away from the border.
    pub loss: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightBound {
    pub condition: Vec<LinearConstraint>,
    /// All 0 if the constant is infinite.
    pub coefficients: Vec<Rational>,
    pub constant: Value,
}

/// A function of the clocks, with one coefficient for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Affine {
    pub coefficients: Vec<Rational>,
    pub constant: Rational,
}

pub(super) fn dot(coefficients: &[Rational], clocks: &[Rational]) -> Rational {
    coefficients.iter().zip(clocks).map(|(coefficient, clock)| coefficient * clock).sum()
}

impl Affine {
    pub(super) fn zero(clocks: usize) -> Affine {
        Affine { coefficients: vec![Rational::ZERO; clocks], constant: Rational::ZERO }
    }

    /// `None` if the cost is infinite.
    pub(super) fn of(cost: &Cost, frame: &Frame) -> Option<Affine> {
        let mut terms = cost.terms(frame.variables().len())?.into_iter();
        let mut affine = Affine { constant: terms.next()?, ..Affine::zero(frame.clock_count()) };
        frame.variables().iter().zip(terms).for_each(|(clock, term)| affine.coefficients[clock.index()] = term);
        Some(affine)
    }

    pub fn at(&self, clocks: &[Rational]) -> Rational {
        dot(&self.coefficients, clocks) + &self.constant
    }

    pub fn is_zero(&self) -> bool {
        self.constant.is_zero() && self.coefficients.iter().all(Rational::is_zero)
    }
}

impl Strategy {
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.tables.values().flat_map(|table| &table.rows)
    }

    /// Whether some move depends on the weight so far.
    pub fn needs_allowance(&self) -> bool {
        self.rows().any(|row| row.needs.is_some())
    }

    /// Whether some best delay cannot be had, at a cost.
    pub fn loses_on_delays(&self) -> bool {
        self.rows().any(|row| row.action.approach.as_ref().is_some_and(|approach| approach.loss.is_positive()))
    }

    /// The weight that no play exceeds (for Min) or falls below (for Max).
    pub fn guarantee(&self) -> Value {
        self.aim.plus(&self.against_player(self.margin.clone()))
    }

    pub(super) fn against_player(&self, loss: Rational) -> Rational {
        if self.player == Player::Min { loss } else { -loss }
    }
}

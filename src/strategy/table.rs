//! A strategy, in the model's own states, moves and clocks. docs/strategies.md gives its meaning.
//!
//! It names no product and no solver, so one that has seen only a part of the model can make it.

use indexmap::IndexMap;

use crate::geometry::{ClockId, Cost, Frame, Halfspace, LinearConstraint, Rational, Value};
use crate::model::{Party, Player, State};

/// A strategy for the plays that begin at the start of the game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub player: Player,
    /// What a play weighs at most (for Min) or at least (for Max), but for the margin. Min's allowance starts here.
    pub aim: Value,
    /// What all the delays that are only approached lose together, at most.
    pub margin: Rational,
    /// The most moves that Min may take to arrive.
    pub horizon: Option<u64>,
    /// Where no row gives Max a legal move, he lets Min's happen, and if she passes takes an owed one as late as he
    /// may. The tables then list only some of the states that plays can visit.
    pub lingers: bool,
    /// For the states that its plays can visit. Its guarantee rests on what the model says of these alone.
    pub tables: Tables,
}

pub type Tables = IndexMap<State, Table>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The first that applies gives the move. There are none where only the opponent has moves.
    pub rows: Vec<Row>,
    /// What the rest of the play weighs at worst, but for the margin. Only a strategy without memory has them.
    pub bounds: Vec<WeightBound>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub condition: Vec<LinearConstraint>,
    pub needs: Option<Need>,
    /// It applies only with at least this many moves left before the horizon.
    pub moves_left: u64,
    /// `None` leaves the move to the opponent.
    pub action: Option<Action>,
}

impl Row {
    /// A row that asks about the clocks alone.
    pub fn new(condition: Vec<LinearConstraint>, action: Option<Action>) -> Row {
        Row { condition, needs: None, moves_left: 0, action }
    }

    pub fn approach(&self) -> Option<&Approach> {
        self.action.as_ref()?.approach.as_ref()
    }

    pub fn lap(&self) -> Option<&Lap> {
        self.needs.as_ref()?.lap.as_ref()
    }
}

/// The allowance that a row asks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Need {
    pub allowance: Affine,
    pub lap: Option<Lap>,
}

/// Of the rows of one lap, Min takes the one that leaves her the most whole gains to spare.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lap {
    pub number: usize,
    pub gain: Rational,
    /// Its rows apply however low the allowance is.
    pub is_bottomless: bool,
}

/// Min's holds unless Max moves first, and Max's unless Min proposes an earlier move.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub party: Party,
    pub delay: Affine,
    pub approach: Option<Approach>,
}

impl Action {
    /// Whether its delay is only approached, at a cost.
    pub fn loses(&self) -> bool {
        self.approach.as_ref().is_some_and(|approach| approach.loss.is_positive())
    }
}

/// The delay is on a strict border, so the move waits a little more or a little less.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

    fn terms(&self) -> impl Iterator<Item = (ClockId, Rational)> {
        ClockId::all(self.coefficients.len()).zip(self.coefficients.iter().cloned()).filter(|(_, it)| !it.is_zero())
    }

    pub(super) fn cost(&self, frame: &Frame) -> Cost {
        Cost::Affine(frame.row(Rational::ONE, self.constant.clone(), self.terms()))
    }

    /// Where this is at most the other function, or with `strict` below it.
    pub(super) fn up_to(&self, other: &Affine, strict: bool, frame: &Frame) -> Halfspace {
        let room = other.plus_times(self, &-Rational::ONE);
        Halfspace { form: frame.row(Rational::ZERO, room.constant.clone(), room.terms()), strict }
    }

    pub(super) fn times(&self, factor: &Rational) -> Affine {
        Affine::zero(self.coefficients.len()).plus_times(self, factor)
    }

    pub(super) fn plus_times(&self, other: &Affine, factor: &Rational) -> Affine {
        let pairs = self.coefficients.iter().zip(&other.coefficients);
        let coefficients = pairs.map(|(own, other)| own + other * factor).collect();
        Affine { coefficients, constant: &self.constant + &other.constant * factor }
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
        self.rows().any(|row| row.action.as_ref().is_some_and(Action::loses))
    }

    /// The weight that no play exceeds (for Min) or falls below (for Max).
    pub fn guarantee(&self) -> Value {
        self.aim.plus(&self.against_player(self.margin.clone()))
    }

    pub(super) fn against_player(&self, loss: Rational) -> Rational {
        if self.player == Player::Min { loss } else { -loss }
    }
}

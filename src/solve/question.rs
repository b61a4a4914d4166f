//! What the solver is asked, and what it answers.

use crate::analysis::regions::Units;
use crate::geometry::{Rational, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Auto,
    Iterate,
    Unfold,
    Search,
}

#[derive(Clone, Debug, Default)]
pub struct Question {
    /// The widest interval that answers. Without it: exact where iteration settles, otherwise within 10^-6.
    pub precision: Option<Rational>,
    /// Asks whether the value is at most this. The width of the interval then does not matter.
    pub threshold: Option<Rational>,
    /// Min must arrive within this many moves.
    pub horizon: Option<u64>,
    pub method: Method,
    pub granularity: Option<u64>,
    pub depth: Option<u64>,
    /// The units in which the classes are judged, unless they are the game's own.
    pub units: Option<Units>,
}

impl Question {
    /// The positive gap to aim at. A precision of 0 still accepts nothing but an exact value.
    pub fn tolerance(&self) -> Rational {
        self.precision.clone().filter(Rational::is_positive).unwrap_or(Rational::new(1, 1_000_000))
    }

    pub fn is_answered_by(&self, interval: &Interval) -> bool {
        match &self.threshold {
            Some(threshold) => interval.is_at_most(threshold).is_some(),
            None => interval.width() <= Value::Finite(self.precision.clone().unwrap_or_else(|| self.tolerance())),
        }
    }
}

/// Two proved bounds on a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub lower: Value,
    pub upper: Value,
}

impl Interval {
    pub const UNKNOWN: Interval = Interval { lower: Value::NegativeInfinity, upper: Value::PositiveInfinity };

    pub fn exactly(value: Value) -> Interval {
        Interval { lower: value.clone(), upper: value }
    }

    pub fn is_exact(&self) -> bool {
        self.lower == self.upper
    }

    pub fn width(&self) -> Value {
        match (&self.lower, &self.upper) {
            (Value::Finite(lower), Value::Finite(upper)) => Value::Finite(upper - lower),
            _ if self.is_exact() => Value::Finite(Rational::ZERO),
            _ => Value::PositiveInfinity,
        }
    }

    /// Whether the value is at most `threshold`, if the bounds decide that.
    pub fn is_at_most(&self, threshold: &Rational) -> Option<bool> {
        let threshold = Value::Finite(threshold.clone());
        if self.upper <= threshold { Some(true) } else { (self.lower > threshold).then_some(false) }
    }

    pub fn intersection(self, other: Interval) -> Interval {
        Interval { lower: self.lower.max(other.lower), upper: self.upper.min(other.upper) }
    }
}

/// What proved an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// Nothing was proved before the limits ran out.
    Nothing,
    /// Iteration from above reached a fixpoint.
    Fixpoint,
    /// An iterate from above, and a function `L` with `L <= F(L)`.
    Bounds,
    /// An iterate from above alone: the lower bound is `-inf`.
    UpperBound,
    /// As `Bounds`, where the upper bound also rests on Min gaining on every lap of some cycles.
    GainingCycles,
    Horizon,
    FiniteGame,
    Unfolding,
    /// A play, and a search of all that could be cheaper.
    Search,
    /// Sets of zones from which Min arrives in time, propagated backwards.
    Federations,
    /// The explored states, with `+inf` beyond them for the upper bound and an estimate for the lower one.
    ExploredPart,
    /// Convex bounds for both players, around the points that the start depends on.
    Lemmas,
    /// Only the lower bound 0.
    NoNegativeWeight,
}

impl Proof {
    /// A stable name for programs, and a few words for people.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Proof::Nothing => ("none", "nothing"),
            Proof::Fixpoint => ("fixpoint", "value iteration, which reached a fixpoint"),
            Proof::Bounds => ("bounds", "value iteration from above, and a lower bound that Max can keep to"),
            Proof::UpperBound => ("bounds", "value iteration from above"),
            Proof::GainingCycles => ("gaining-cycles", "value iteration, and cycles on which Min gains every lap"),
            Proof::Horizon => ("horizon", "exact value iteration up to the horizon"),
            Proof::FiniteGame => ("finite-game", "solving the finite game exactly"),
            Proof::Search => ("search", "a search of the plays, with proved estimates"),
            Proof::Federations => ("federations", "sets of zones, propagated backwards to a fixpoint"),
            Proof::ExploredPart => ("explored-part", "solving the states that matter, with proved bounds for the rest"),
            Proof::Lemmas => ("lemmas", "convex bounds around the points that the start depends on"),
            Proof::NoNegativeWeight => ("bounds", "the signs of the weights"),
            Proof::Unfolding => ("unfolding", "the semi-unfolding of the region game"),
        }
    }
}

/// Named figures about a run. They do not depend on the machine or the number of threads.
pub type Statistics = Vec<(&'static str, String)>;

/// Why a method that was forced stopped without an answer, though the limits had not run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The game is not almost-divergent.
    OutsideClasses,
    /// Both players may move in some reachable state, and the corner game is proved for turn-based games only.
    NotTurnBased,
    /// Some clock has no bound, so there are no regions.
    UnboundedClock,
    TooManyRegions,
    /// The corner game of the granularity that was asked for is too large.
    TooManyCorners,
    /// The depth or the granularity that was asked for proves no more.
    ForcedFigures,
    /// The searches prune by weights that only grow.
    NegativeWeight,
}

/// The bounds proved, whether or not they answer the question.
#[derive(Clone, Debug)]
pub struct Answer {
    pub interval: Interval,
    pub proof: Proof,
    pub statistics: Statistics,
    pub obstacle: Option<Obstacle>,
}

/// The state of a run: enough to report on it if it is cut short.
#[derive(Clone, Debug)]
pub struct Progress {
    pub phase: &'static str,
    pub interval: Interval,
    pub proof: Proof,
}

/// Told of each new phase and each better bound.
pub type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

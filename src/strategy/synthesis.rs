//! Solves a game as closely as its strategies need, and shares out the precision between the bounds and the delays.

use super::evidence::{Evidence, Source};
use super::explore::Visit;
use super::lines::Lines;
use super::table::{Strategy, Tables};
use super::{execute, explore, export, finite};
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::game::{LocationId, Player};
use crate::geometry::cells::meeting;
use crate::geometry::{Rational, Value, Zone};
use crate::solve::iterate::Solver;
use crate::solve::{Demand, Driver, Interval, Observer, Question, Rounds, Tracker, Wanted};

/// From this size on, a game of one clock is solved on lists. That is faster, and zones give plainer tables.
const LOCATIONS_FOR_LINES: usize = 500;

/// Bounds on the value of the start, with all that strategies are read from.
pub struct Synthesis<'a> {
    bounded: &'a Bounded,
    question: &'a Question,
    basis: Basis<'a>,
    pub interval: Interval,
}

enum Basis<'a> {
    Iteration(Box<Solver<'a>>),
    Horizon(Box<Rounds>),
    Lines(Lines<'a>),
    /// Of each location of a game without clocks.
    Values(Vec<Value>),
}

/// Why there is no strategy to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The value is `+inf` and the player is Min, or it is `-inf` and the player is Max.
    Hopeless,
    /// The value is `-inf`, but each play weighs something, so the question must say how low is enough.
    NeedsThreshold,
    /// Some best delay cannot be had, and the precision is 0.
    NeedsMargin,
    /// Somewhere each longer wait is better for the player, without a limit.
    EndlessWait,
}

/// How far a guarantee may be from the value. Unlike the gap that the solver aims at, it can be 0.
fn epsilon(question: &Question) -> Rational {
    question.precision.clone().unwrap_or_else(|| question.tolerance())
}

/// The zone of the bounded game from which the strategies begin.
fn start_zone(bounded: &Bounded) -> (LocationId, Zone) {
    let game = &*bounded.game;
    let (start, point) = (game.start.location, Zone::point(&game.start.clocks));
    // With the time ahead of the start, its row reads like any other. That row may then name a dropped clock,
    // which is safe only if the clock has the same value in the model whenever a play is there.
    let is_entered_once = game.edges.iter().all(|edge| edge.target != start);
    let is_safe =
        bounded.dropped(start).is_empty() || is_entered_once && game.start.clocks == bounded.model.start.clocks;
    let ahead = game.after_delay(start, point.clone()).filter(|_| is_safe);
    (start, ahead.unwrap_or(point))
}

impl<'a> Synthesis<'a> {
    /// Refines the bounds until they leave half of ε to the delays. With a threshold they must decide it, and that is
    /// enough unless a precision is asked for too.
    pub fn new(
        bounded: &'a Bounded,
        question: &'a Question,
        budget: &Budget,
        observer: Observer,
    ) -> Result<Synthesis<'a>, Interrupted> {
        let game = &*bounded.game;
        if let Some(horizon) = question.horizon {
            let (tracker, wanted) = (Tracker::new(question, observer), (horizon, Wanted::AllFunctions));
            let rounds = Box::new(Rounds::new(game, &[start_zone(bounded)], wanted, &tracker, budget)?);
            let interval = Interval::exactly(rounds.start_value(game));
            return Ok(Synthesis { bounded, question, basis: Basis::Horizon(rounds), interval });
        }
        if game.locations.len() >= LOCATIONS_FOR_LINES
            && let Some(lines) = Lines::new(game, &Tracker::new(question, observer), budget)?
        {
            return Ok(Synthesis {
                bounded,
                question,
                interval: Interval::exactly(lines.start_value()),
                basis: Basis::Lines(lines),
            });
        }
        if !game.clocks.is_empty() {
            return Synthesis::by_iteration(bounded, question, budget, observer);
        }
        let values = Driver { game, tracker: &Tracker::new(question, observer), budget }.finite_values()?;
        let interval = Interval::exactly(values[game.start.location.index()].clone());
        Ok(Synthesis { bounded, question, basis: Basis::Values(values), interval })
    }

    fn by_iteration(
        bounded: &'a Bounded,
        question: &'a Question,
        budget: &Budget,
        observer: Observer,
    ) -> Result<Synthesis<'a>, Interrupted> {
        let (game, half) = (&*bounded.game, epsilon(question) / Rational::from(2));
        let gap = question.tolerance() / Rational::from(2);
        let demand = Demand { zones: &[start_zone(bounded)], gap, keeps_log: true };
        let solver =
            Driver { game, tracker: &Tracker::new(question, observer), budget }.functions(&demand, |solver| {
                let interval = solver.start_interval();
                let is_narrow = interval.width() <= half.clone().into();
                Ok(match &question.threshold {
                    Some(threshold) => {
                        // An upper bound right at the threshold would leave the delays nothing.
                        let has_room = question.precision.is_none() && interval.upper.finite() != Some(threshold);
                        interval.is_at_most(threshold).is_some() && (is_narrow || has_room)
                    }
                    None => is_narrow,
                })
            })?;
        Ok(Synthesis {
            bounded,
            question,
            interval: solver.start_interval(),
            basis: Basis::Iteration(Box::new(solver)),
        })
    }

    /// Without a threshold, its guarantee is within ε of the value. With one, the guarantee is on the same side of it
    /// as the value, unless it is the value itself and a best delay cannot be had.
    pub fn strategy(&self, player: Player, budget: &Budget) -> Result<Result<Strategy, Refusal>, Interrupted> {
        let (bound, worst) = match player {
            Player::Min => (&self.interval.upper, Value::PositiveInfinity),
            Player::Max => (&self.interval.lower, Value::NegativeInfinity),
        };
        if *bound == worst {
            return Ok(Err(Refusal::Hopeless));
        }
        let Some(tables) = self.tables(player, budget)? else { return Ok(Err(Refusal::EndlessWait)) };
        let horizon = self.question.horizon;
        let mut strategy = Strategy {
            player,
            aim: self.tidied(bound, player),
            margin: Rational::ZERO,
            horizon,
            lingers: false,
            tables,
        };
        if *bound == Value::NegativeInfinity && strategy.needs_allowance() {
            let Some(threshold) = &self.question.threshold else { return Ok(Err(Refusal::NeedsThreshold)) };
            strategy.aim = (threshold - Rational::ONE).into();
        }
        Ok(with_margin(strategy, self.question, self.interval.is_exact()))
    }

    /// `None` if a play may get to where no rule can be written.
    fn tables(&self, player: Player, budget: &Budget) -> Result<Option<Tables>, Interrupted> {
        let (bounded, game) = (self.bounded, &*self.bounded.game);
        let source = match &self.basis {
            Basis::Iteration(solver) => Source::Iteration(solver),
            Basis::Horizon(rounds) => Source::Horizon(rounds),
            Basis::Values(values) => return finite::tables(game, values, player, budget).map(Some),
            Basis::Lines(lines) => Source::Lines(lines),
        };
        let evidence = Evidence::new(game, source, player, budget)?;
        let visits = explore::explore(&evidence, budget)?;
        let has_hole = |(&location, visit): (&LocationId, &Visit)| {
            let mut reached = visit.zones.iter().filter_map(|zone| evidence.domain(location)?.part(zone));
            !visit.holes.is_empty() && reached.any(|cell| visit.holes.iter().any(|hole| meeting(&cell, hole).is_some()))
        };
        if visits.iter().any(has_hole) {
            return Ok(None);
        }
        export::tables(bounded, &evidence, visits, budget).map(Some)
    }

    /// A bound that is not the value may be a long fraction. This gives up at most a quarter of ε for a short decimal,
    /// unless that could cross a threshold.
    fn tidied(&self, bound: &Value, player: Player) -> Value {
        let has_room = !self.interval.is_exact() && self.question.threshold.is_none();
        let Some(bound) = bound.finite().filter(|_| has_room) else { return bound.clone() };
        let step = execute::power_of_ten_up_to(epsilon(self.question) / Rational::from(4));
        let steps = bound / &step;
        (if player == Player::Min { steps.ceil() } else { steps.floor() } * step).into()
    }
}

/// Gives a strategy that loses on delays what the bounds leave of ε, and of the way to the threshold.
pub fn with_margin(strategy: Strategy, question: &Question, is_exact: bool) -> Result<Strategy, Refusal> {
    if !strategy.loses_on_delays() {
        return Ok(strategy);
    }
    let (whole, half) = (epsilon(question), |amount: Rational| amount / Rational::from(2));
    let share = if is_exact { whole } else { half(half(whole)) };
    let ends = question.threshold.as_ref().zip(strategy.aim.finite());
    let room = ends.map(|(threshold, aim)| half(strategy.against_player(threshold - aim)));
    let margin = room.filter(Rational::is_positive).into_iter().fold(share, Rational::min);
    if margin.is_zero() { Err(Refusal::NeedsMargin) } else { Ok(Strategy { margin, ..strategy }) }
}

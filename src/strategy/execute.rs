//! Follows a strategy through a play. This is the procedure that docs/strategies.md gives to other programs.

use std::cmp::Reverse;

use super::table::{Approach, Need, Row, Strategy, dot};
use crate::game::{Configuration, Game, Move, Player};
use crate::geometry::{LinearConstraint, Rational, Value};

/// All that a strategy remembers, beside the weight of the play so far.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// The moves that have lost weight by approaching a border. The `n`-th may lose `margin / (n (n + 1))`.
    losses: i64,
}

fn holds(condition: &[LinearConstraint], clocks: &[Rational]) -> bool {
    condition.iter().all(|constraint| constraint.holds(clocks))
}

/// The greatest of 1, 1/10, 1/100, ... that is at most `limit`, or 0 if there is none.
pub(super) fn power_of_ten_up_to(limit: Rational) -> Rational {
    if !limit.is_positive() {
        return Rational::ZERO;
    }
    // The least power of ten that is at least `n` has as many zeros as `n - 1` has digits.
    let below = (Rational::ONE / limit).ceil() - Rational::ONE;
    let zeros = if below.is_zero() { 0 } else { below.to_string().len() };
    format!("1/1{}", "0".repeat(zeros)).parse().unwrap_or_default()
}

impl Strategy {
    fn margin_left(&self, memory: &Memory) -> Rational {
        &self.margin / Rational::from(memory.losses + 1)
    }

    /// What the rest of the play may weigh, after moves that weigh `weight`.
    fn allowance(&self, memory: &Memory, weight: &Rational) -> Value {
        self.aim.plus(&(&self.margin - self.margin_left(memory) - weight))
    }

    fn row(&self, at: &Configuration, allowance: &Value) -> Option<&Row> {
        let spare = |need: &Need| allowance.plus(&-need.allowance.at(&at.clocks));
        let is_met = |need: &Need| {
            need.lap.as_ref().is_some_and(|lap| lap.is_bottomless) || spare(need) >= Rational::ZERO.into()
        };
        let rows = self.tables.get(&at.location)?.rows.iter();
        let mut rows = rows.filter(|row| holds(&row.condition, &at.clocks) && row.needs.as_ref().is_none_or(is_met));
        let first = rows.next()?;
        let Some(lap) = first.needs.as_ref().and_then(|need| need.lap.as_ref()) else { return Some(first) };
        let ranked = std::iter::once(first).chain(rows).filter_map(|row| {
            let need = row.needs.as_ref().filter(|need| need.lap.as_ref().is_some_and(|it| it.number == lap.number))?;
            Some((spare(need).finite().map(|spare| (spare / &lap.gain).floor()), row))
        });
        ranked.min_by_key(|(gains, _)| Reverse(gains.clone())).map(|(_, row)| row)
    }

    /// The move at `at`, after moves that weigh `weight`. `None` if no row applies, which a play from the start only
    /// meets where there is no move. The move is not checked here: a strategy from a file may be wrong.
    pub fn choose(&self, game: &Game, at: &Configuration, weight: &Rational, memory: &mut Memory) -> Option<Move> {
        let action = &self.row(at, &self.allowance(memory, weight))?.action;
        let mut delay = action.delay.at(&at.clocks);
        if let Some(approach) = &action.approach {
            let step = self.step_aside(approach, &delay, &at.clocks, memory);
            delay = if approach.is_later { delay + step } else { delay - step };
        }
        let alike = game.outgoing(at.location).filter(|&other| game.have_same_effect(other, action.edge));
        let mut moves = std::iter::once(action.edge).chain(alike).map(|edge| Move { delay: delay.clone(), edge });
        Some(moves.find(|step| game.step(at, step).is_ok()).unwrap_or(Move { delay, edge: action.edge }))
    }

    /// How far to stay from the border: a power of ten, so that numbers stay short and easy to read.
    fn step_aside(&self, approach: &Approach, border: &Rational, clocks: &[Rational], memory: &mut Memory) -> Rational {
        let gaps = approach.limits.iter().map(|limit| (limit.at(clocks) - border).abs() / Rational::from(2));
        let mut most = gaps.min().unwrap_or(Rational::ONE);
        if approach.loss.is_positive() {
            let before = self.margin_left(memory);
            memory.losses += 1;
            most = most.min((before - self.margin_left(memory)) / &approach.loss);
        }
        power_of_ten_up_to(most)
    }

    /// The weight that the whole play is still sure not to exceed (for Min) or fall below (for Max).
    pub fn guarantee_at(&self, at: &Configuration, weight: &Rational, memory: &Memory) -> Value {
        let bounds = self.tables.get(&at.location).into_iter().flat_map(|table| &table.bounds);
        let slack = weight + self.against_player(self.margin_left(memory));
        let totals = bounds
            .filter(|bound| holds(&bound.condition, &at.clocks))
            .map(|bound| bound.constant.plus(&(dot(&bound.coefficients, &at.clocks) + &slack)));
        totals.fold(self.guarantee(), if self.player == Player::Min { Value::min } else { Value::max })
    }
}

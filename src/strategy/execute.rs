//! Follows a strategy through a play. This is the procedure that docs/strategies.md gives to other programs.

use std::cmp::Reverse;

use super::table::{Approach, Need, Row, Strategy, dot};
use crate::game::{Decision, Referee, Standing, Step};
use crate::geometry::{LinearConstraint, Rational, Value};
use crate::model::{Player, Transition};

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

    fn row(&self, referee: &Referee, memory: &Memory) -> Option<&Row> {
        let Standing { at, weight, .. } = referee.now();
        let allowance = self.allowance(memory, weight);
        let moves_left = self.horizon.map_or(u64::MAX, |most| most.saturating_sub(referee.rounds().len() as u64));
        let spare = |need: &Need| allowance.plus(&-need.allowance.at(&at.clocks));
        let is_met = |need: &Need| {
            need.lap.as_ref().is_some_and(|lap| lap.is_bottomless) || spare(need) >= Rational::ZERO.into()
        };
        let mut rows = self.tables.get(&at.state)?.rows.iter().filter(|row| {
            row.moves_left <= moves_left && holds(&row.condition, &at.clocks) && row.needs.as_ref().is_none_or(is_met)
        });
        let first = rows.next()?;
        let Some(lap) = first.lap() else { return Some(first) };
        let ranked = std::iter::once(first).chain(rows).filter_map(|row| {
            let need = row.needs.as_ref().filter(|_| row.lap().is_some_and(|it| it.number == lap.number))?;
            Some((spare(need).finite().map(|spare| (spare / &lap.gain).floor()), row))
        });
        ranked.min_by_key(|(gains, _)| Reverse(gains.clone())).map(|(_, row)| row)
    }

    /// What the player does on his or her turn. `None` if no row applies, which no play from the start meets.
    /// The decision may be illegal: a strategy from a file may be wrong.
    pub fn choose(&self, referee: &Referee, memory: &mut Memory) -> Option<Decision> {
        let listed = self.by_rows(referee, memory);
        if !self.lingers || listed.as_ref().is_some_and(|decision| referee.check(decision).is_ok()) {
            return listed;
        }
        if referee.may_leave() { Some(Decision::Leave) } else { latest_owed(referee).map(Decision::Move) }
    }

    fn by_rows(&self, referee: &Referee, memory: &mut Memory) -> Option<Decision> {
        let Some(action) = &self.row(referee, memory)?.action else { return Some(Decision::Leave) };
        let (clocks, proposed) = (&referee.now().at.clocks, referee.proposal().map(|step| &step.delay));
        let (mut delay, mut later) = (action.delay.at(clocks), memory.clone());
        if let Some(approach) = &action.approach {
            let limits = approach.limits.iter().map(|limit| limit.at(clocks));
            let hers = proposed.filter(|_| approach.is_later);
            if hers.is_some_and(|hers| *hers <= delay) {
                return Some(Decision::Leave);
            }
            let step = self.step_aside(approach, &delay, limits.chain(hers.cloned()), &mut later);
            delay = if approach.is_later { delay + step } else { delay - step };
        }
        if proposed.is_some_and(|hers| *hers < delay) {
            return Some(Decision::Leave);
        }
        *memory = later;
        Some(legal_twin(referee, Step { delay, party: action.party.clone() }))
    }

    /// How far to stay from the border: a power of ten, so that numbers stay short and easy to read.
    fn step_aside(
        &self,
        approach: &Approach,
        border: &Rational,
        limits: impl Iterator<Item = Rational>,
        memory: &mut Memory,
    ) -> Rational {
        let mut most = limits.map(|limit| (limit - border).abs() / Rational::from(2)).min().unwrap_or(Rational::ONE);
        if approach.loss.is_positive() {
            let before = self.margin_left(memory);
            memory.losses += 1;
            most = most.min((before - self.margin_left(memory)) / &approach.loss);
        }
        power_of_ten_up_to(most)
    }

    /// The weight that the whole play is still sure not to exceed (for Min) or fall below (for Max).
    pub fn guarantee_at(&self, Standing { at, weight, .. }: &Standing, memory: &Memory) -> Value {
        let bounds = self.tables.get(&at.state).into_iter().flat_map(|table| &table.bounds);
        let slack = weight + self.against_player(self.margin_left(memory));
        let totals = bounds
            .filter(|bound| holds(&bound.condition, &at.clocks))
            .map(|bound| bound.constant.plus(&(dot(&bound.coefficients, &at.clocks) + &slack)));
        totals.fold(self.guarantee(), if self.player == Player::Min { Value::min } else { Value::max })
    }
}

/// An owed move at its last legal delay, or at any if there is no last.
fn latest_owed(referee: &Referee) -> Option<Step> {
    let opening = referee.prospect().openings.iter().find(|opening| opening.is_owed)?;
    let delays = opening.delays.iter().map(|delays| match &delays.latest {
        Some(latest) if !latest.strict => latest.limit.clone(),
        _ => delays.pick(),
    });
    Some(Step { delay: delays.max()?, party: opening.transition.party.clone() })
}

/// A file of version 1 names a move by its effect, so any move with that effect will do, in case the model is respelt.
fn legal_twin(referee: &Referee, step: Step) -> Decision {
    let (prospect, named) = (referee.prospect(), Decision::Move(step.clone()));
    let Some(own) = prospect.opening(&step.party).filter(|_| referee.check(&named).is_err()) else { return named };
    let Transition { target, resets, weight, .. } = &own.transition;
    let all = prospect.openings.iter().map(|opening| &opening.transition);
    let twins = all.filter(|other| (&other.target, &other.resets, &other.weight) == (target, resets, weight));
    let mut moves = twins.map(|twin| Decision::Move(Step { party: twin.party.clone(), ..step.clone() }));
    moves.find(|twin| referee.check(twin).is_ok()).unwrap_or(named)
}

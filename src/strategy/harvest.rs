//! Keeps the best that the searches hand over, and makes strategies of it.

use super::synthesis::Refusal;
use super::table::{Strategy, Tables};
use super::{explored, schedule};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, Play, Step};
use crate::geometry::{Rational, Value};
use crate::model::{Network, Player};
use crate::search::{self, games::Evidence};
use crate::solve::{Interval, Question};

pub struct Harvest<'a> {
    network: &'a Network,
    question: &'a Question,
    pub interval: Interval,
    /// The lightest play, with its weight.
    play: Option<(Value, Vec<Step>)>,
    /// Min's best bound and Max's, with what each rests on.
    evidence: [Option<(Value, Evidence)>; 2],
}

impl<'a> Harvest<'a> {
    pub fn new(network: &'a Network, question: &'a Question) -> Harvest<'a> {
        Harvest { network, question, interval: Interval::UNKNOWN, play: None, evidence: [None, None] }
    }

    pub fn keep_play(&mut self, game: &Game, play: &Play) {
        let (_, weight) = game.replay(play).expect("the play is legal");
        if self.play.as_ref().is_none_or(|(best, _)| weight < *best) {
            let steps =
                play.moves.iter().map(|it| Step { delay: it.delay.clone(), party: game.edge(it.edge).party.clone() });
            self.play = Some((weight, steps.collect()));
        }
    }

    /// `known` are the best bounds of all searches so far. The evidence counts if it has improved them.
    pub fn keep_evidence(&mut self, evidence: Evidence, known: &Interval) {
        let (player, bound) = match evidence {
            Evidence::Upper(_) => (Player::Min, &known.upper),
            _ => (Player::Max, &known.lower),
        };
        let kept = &mut self.evidence[player as usize];
        if kept.as_ref().is_none_or(|(old, _)| old != bound) {
            *kept = Some((bound.clone(), evidence));
        }
    }

    /// Whether Min has a way to a target.
    pub fn has_controller(&self) -> bool {
        self.play.is_some() || self.evidence[0].as_ref().is_some_and(|(bound, _)| bound.finite().is_some())
    }

    /// What to ask a search next, or `None` if the strategies can answer the question.
    ///
    /// The bounds get half of the precision, and the delays the other half. A play along an infimum that is just within
    /// the threshold may itself be beyond it, and is then sought again more finely.
    pub fn next_question(&self, asked: usize) -> Option<Question> {
        let (Question { precision, threshold, .. }, upper) = (self.question, &self.interval.upper);
        let half = |amount: Rational| amount / Rational::from(2);
        let with = |precision, threshold| Some(Question { precision, threshold, ..self.question.clone() });
        let share = half(precision.clone().unwrap_or_else(|| self.question.tolerance()));
        if asked == 0 && (precision.is_some() || threshold.is_none()) {
            return with(Some(share), None);
        }
        let threshold = threshold.as_ref()?;
        if self.interval.is_at_most(threshold).is_none() {
            return with(Some(share), Some(threshold.clone()));
        }
        let room = half(threshold - upper.finite()?);
        let is_beyond = self.play.as_ref().is_some_and(|(weight, _)| *weight > threshold.clone().into());
        with(Some(room.clone()), Some(threshold.clone())).filter(|_| is_beyond && room.is_positive() && asked < 3)
    }

    pub fn strategy(&self, player: Player, budget: &Budget) -> Result<Result<Strategy, Refusal>, Interrupted> {
        let evidence = self.evidence[player as usize].as_ref();
        if player == Player::Max && search::suits(self.network).is_ok() {
            let aim = self.interval.lower.clone();
            return Ok(Ok(Strategy {
                player,
                aim,
                margin: Rational::ZERO,
                horizon: None,
                lingers: false,
                tables: Tables::new(),
            }));
        }
        match (&self.play, evidence) {
            (Some((weight, steps)), _)
                if player == Player::Min && evidence.is_none_or(|(bound, _)| weight <= bound) =>
            {
                let must_be_exact = self.question.precision.as_ref().is_some_and(Rational::is_zero);
                let is_too_coarse = must_be_exact && self.interval.is_exact() && *weight != self.interval.upper;
                Ok(if is_too_coarse { Err(Refusal::NeedsMargin) } else { Ok(schedule::strategy(self.network, steps)) })
            }
            (_, Some((bound, evidence))) if player == Player::Max || bound.finite().is_some() => {
                explored::strategy((bound, evidence), player, (self.question, self.interval.is_exact()), budget)
            }
            _ => Ok(Err(Refusal::Hopeless)),
        }
    }
}

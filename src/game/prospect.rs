//! What the rules allow in one situation of a play. It comes straight from the model, so no product is needed.

use super::DelayInterval;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::geometry::{ClockConstraint, Rational, Value};
use crate::model::{Conjunction, Evaluated, Moves, Network, Owed, Party, Player, Semantics, State, Transition};

/// A state of the model, with its clocks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Situation {
    pub state: State,
    pub clocks: Vec<Rational>,
}

/// A move of the model, with its delay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub delay: Rational,
    pub party: Party,
}

/// Why a player may not do something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Objection {
    /// The locations or the variables rule it out, or it is the other player's.
    NoSuchMove,
    NegativeDelay,
    DelayWhereUrgent,
    Invariant(ClockConstraint),
    Guard(ClockConstraint),
    NextInvariant(ClockConstraint),
    /// Max would move later than Min proposes to, which is after this delay.
    TooLate(Rational),
    /// Min passes though no move is owed, or Max leaves the move to Min though she has passed.
    MustMove,
}

/// A move that the state allows, if its timing does.
#[derive(Clone, Debug)]
pub struct Opening {
    pub transition: Transition,
    /// One for each case of the guard that some delay makes legal.
    pub delays: Vec<DelayInterval>,
    /// Whether it is owed at one of them.
    pub is_owed: bool,
    /// The next state's invariant, and the clocks' bounds.
    entry: Conjunction,
}

#[derive(Clone, Debug, Default)]
pub struct Prospect {
    pub openings: Vec<Opening>,
    pub may_pass: bool,
    pub lets_time_pass: bool,
    pub rate: Rational,
    /// In a target: its final weight, and the index of its declaration.
    pub ending: Option<(Value, u32)>,
    /// A fault of the model, or a limit, that hides some moves.
    pub trouble: Option<Diagnostic>,
    /// With the clocks' bounds.
    invariant: Conjunction,
}

impl Prospect {
    pub fn new(network: &Network, at: &Situation) -> Prospect {
        Prospect::evaluated(network, at)
            .unwrap_or_else(|fault| Prospect { trouble: fault.diagnostic().ok().flatten(), ..Prospect::default() })
    }

    fn evaluated(network: &Network, at: &Situation) -> Evaluated<Prospect> {
        let (budget, mut moves) = (Budget::unlimited(), Moves::default());
        let mut semantics = Semantics::new(network, &budget);
        let status = semantics.status(&at.state)?;
        semantics.moves(&at.state, &status, &mut moves)?;
        let target = status.target.as_ref().filter(|_| status.hazards.is_empty());
        let mut prospect = Prospect {
            lets_time_pass: !status.is_urgent && !network.clocks.is_empty(),
            ending: target.map(|target| (target.weight.at(&at.clocks), target.declaration)),
            invariant: status.invariant.into_iter().chain(network.bounds()).collect(),
            rate: status.rate,
            ..Prospect::default()
        };
        let mut hazards = status.hazards.into_iter().chain(moves.hazards);
        prospect.trouble = hazards.find(|it| prospect.delays(at, &[&it.condition]).is_some()).map(|it| it.error);
        for transition in moves.transitions {
            let mut entry = semantics.status(&transition.target)?.invariant;
            entry.extend(network.bounds());
            let landing: Conjunction = entry.iter().map(|limit| transition.resets.precondition(limit)).collect();
            let delays = |extra: &[ClockConstraint]| -> Vec<DelayInterval> {
                transition.guards.iter().filter_map(|guard| prospect.delays(at, &[guard, &landing, extra])).collect()
            };
            let legal = delays(&[]);
            let is_owed = match &transition.owed {
                Owed::Never => false,
                Owed::Always => !legal.is_empty(),
                Owed::Where(cases) => cases.iter().any(|case| !delays(case).is_empty()),
            };
            prospect.may_pass |= is_owed;
            prospect.openings.push(Opening { transition, delays: legal, is_owed, entry });
        }
        Ok(prospect)
    }

    fn delays(&self, at: &Situation, conditions: &[&[ClockConstraint]]) -> Option<DelayInterval> {
        let all = conditions.iter().copied().flatten().chain(&self.invariant).cloned();
        DelayInterval::satisfying(&at.clocks, all, self.lets_time_pass)
    }

    pub fn opening(&self, party: &Party) -> Option<&Opening> {
        self.openings.iter().find(|opening| opening.transition.party == *party)
    }

    /// The situation after a move of the player's, the move itself, and its weight.
    pub fn outcome(
        &self,
        at: &Situation,
        player: Player,
        step: &Step,
    ) -> Result<(Situation, &Transition, Rational), Objection> {
        let opening = self.opening(&step.party).filter(|opening| opening.transition.owner == player);
        let Opening { transition, entry, .. } = opening.ok_or(Objection::NoSuchMove)?;
        if step.delay.is_negative() {
            return Err(Objection::NegativeDelay);
        }
        if step.delay.is_positive() && !self.lets_time_pass {
            return Err(Objection::DelayWhereUrgent);
        }
        let broken = |all: &[ClockConstraint], clocks: &[Rational]| all.iter().find(|it| !it.holds(clocks)).cloned();
        let mut clocks: Vec<Rational> = at.clocks.iter().map(|clock| clock + &step.delay).collect();
        if let Some(limit) = broken(&self.invariant, &clocks) {
            return Err(Objection::Invariant(limit));
        }
        let failures: Option<Vec<_>> = transition.guards.iter().map(|case| broken(case, &clocks)).collect();
        if let Some(failures) = failures {
            return Err(failures.into_iter().next().map_or(Objection::NoSuchMove, Objection::Guard));
        }
        transition.resets.apply(&mut clocks);
        if let Some(limit) = broken(entry, &clocks) {
            return Err(Objection::NextInvariant(limit));
        }
        let weight = &step.delay * &self.rate + &transition.weight;
        Ok((Situation { state: transition.target.clone(), clocks }, transition, weight))
    }
}

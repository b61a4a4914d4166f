//! Which models the search can solve: Max has no move, and nothing weighs less than 0.

use super::meter::metered;
use super::task::{Task, least};
use crate::budget::{Budget, Interrupted};
use crate::explore::ClockReads;
use crate::geometry::{Rational, Value};
use crate::model::{Datum, Evaluator, Expression, ExpressionId, LocalLocationId, Network, Player, Update, Urgency};

/// Why the search does not solve a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decline {
    MaxMoves,
    NegativeWeight,
    FinalWeightReadsClock,
    LargeNumbers,
}

impl Decline {
    pub fn reason(self) -> &'static str {
        match self {
            Decline::MaxMoves => "Max has moves",
            Decline::NegativeWeight => "a rate or a weight may be negative",
            Decline::FinalWeightReadsClock => "a final weight reads a clock",
            Decline::LargeNumbers => "the numbers do not fit machine words",
        }
    }
}

/// It takes a fixed count of work besides one pass over the network.
pub fn suits(network: &Network) -> Result<(), Decline> {
    if network.edges.iter().any(|edge| edge.owner == Player::Max) {
        return Err(Decline::MaxMoves);
    }
    let (network, budget) = (&*metered(network), Budget::unlimited());
    let mut reads = ClockReads::new(Evaluator::new(network, &budget));
    if final_weights(network).any(|weight| !reads.clocks(weight).is_empty()) {
        return Err(Decline::FinalWeightReadsClock);
    }
    if weighs_nothing_negative(network) { Ok(()) } else { Err(Decline::NegativeWeight) }
}

/// Whether that can be proved of all rates, weights and final weights.
pub fn weighs_nothing_negative(network: &Network) -> bool {
    let budget = Budget::unlimited();
    let evaluator = &mut Evaluator::new(network, &budget);
    if final_weights(network).any(|weight| least(evaluator, weight) < Value::from(Rational::ZERO)) {
        return false;
    }
    let rates = network.locations.iter().filter_map(|location| location.rate).chain(network.rates.iter().copied());
    let paid = network.edges.iter().flat_map(|edge| &edge.updates).filter_map(|update| match *update {
        Update::Pay(weight) => Some(weight),
        Update::Run(program) => Some(program).filter(|_| network.code.program(program).pays),
        Update::Reset { .. } | Update::Set { .. } => None,
    });
    let mut is_doubtful = |id| match &network.code[id] {
        Expression::Program(program) if program.pays => Some(false),
        Expression::Constant(Datum::Number(number)) => number.is_negative().then_some(true),
        _ => (least(evaluator, id) < Value::from(Rational::ZERO)).then_some(false),
    };
    // Ranges alone know nothing of guards, nor of what functions do.
    match rates.chain(paid).filter_map(&mut is_doubtful).max() {
        None => true,
        Some(is_plainly_negative) => {
            !is_plainly_negative
                && Task::of(network, &budget).is_ok_and(|task| task.is_some_and(|it| it.pays_no_refund()))
        }
    }
}

fn final_weights(network: &Network) -> impl Iterator<Item = ExpressionId> {
    let own = network.locations.iter().filter_map(|location| location.final_weight);
    own.chain(network.goals.iter().filter_map(|goal| goal.final_weight))
}

/// The rate, if it is positive and plainly the same in all states that let time pass.
pub fn uniform_rate(network: &Network, budget: &Budget) -> Result<Option<Rational>, Interrupted> {
    let constant = |rate: Option<ExpressionId>| match rate.map(|rate| network.code.unwrapped(rate)) {
        None => Some(Rational::ZERO),
        Some(Expression::Constant(Datum::Number(rate))) => Some(rate.clone()),
        Some(_) => None,
    };
    let mut total: Option<Rational> = network.rates.iter().map(|&rate| constant(Some(rate))).sum();
    let mut evaluator = Evaluator::new(network, budget);
    evaluator.forget_state();
    for (index, automaton) in network.automata.iter().enumerate() {
        let mut own: Option<Option<Rational>> = None;
        for id in automaton.locations.clone().map(LocalLocationId) {
            budget.spend(1)?;
            let (location, rate) = (network.location(id), constant(network.location(id).rate));
            evaluator.state.locations[index] = id;
            let mut is_timeless = || {
                location.owner.is_none()
                    || location.urgency != Urgency::None
                    || network.goals.iter().any(|goal| evaluator.truth(goal.condition) == Some(true))
            };
            if own.as_ref() != Some(&rate) && !is_timeless() && own.replace(rate).is_some() {
                return Ok(None);
            }
        }
        evaluator.forget_state();
        total = total.zip(own.unwrap_or(Some(Rational::ZERO))).map(|(total, own)| total + own);
    }
    Ok(total.filter(|total| total.is_positive() && !network.clocks.is_empty()))
}

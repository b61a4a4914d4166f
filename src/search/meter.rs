//! A final weight that reads the time of the whole play, restated as a rate.

use std::borrow::Cow;

use crate::budget::Budget;
use crate::explore::ClockReads;
use crate::geometry::{ClockId, Rational, Value};
use crate::model::{Datum, Evaluator, Expression, ExpressionId, FinalWeight, Network, Update};

/// A network with the same moves, in which each play weighs the same. If all final weights grow at one rate with time,
/// since they are affine in clocks that are never reset, that rate is paid on the way instead.
pub fn metered(network: &Network) -> Cow<'_, Network> {
    restated(network).map_or(Cow::Borrowed(network), Cow::Owned)
}

fn restated(network: &Network) -> Option<Network> {
    let targets = network.locations.iter().filter(|location| location.owner.is_none()).map(|it| it.final_weight);
    let finals: Vec<Option<ExpressionId>> = targets.chain(network.goals.iter().map(|it| it.final_weight)).collect();
    let term = |id: &Option<ExpressionId>| {
        network.code.constant((*id)?)?.clone().term(network.clocks.len(), network.code.span((*id)?)).ok()
    };
    let terms: Vec<FinalWeight> = finals.iter().map(term).collect::<Option<_>>()?;
    let mut slopes = terms.iter().filter_map(|term| match term {
        FinalWeight::Constant(Value::PositiveInfinity) => None,
        FinalWeight::Affine { coefficients, .. } => Some(coefficients.iter().cloned().sum::<Rational>()),
        _ => Some(Rational::ZERO),
    });
    let rate = slopes.next().filter(Rational::is_positive)?;
    if slopes.any(|slope| slope != rate) {
        return None;
    }
    let budget = Budget::unlimited();
    let mut reads = ClockReads::new(Evaluator::new(network, &budget));
    let mut is_reset = |read: ClockId| {
        network.edges.iter().flat_map(|edge| &edge.updates).any(|update| match *update {
            Update::Reset { clock, .. } => reads.clocks(clock).contains(read),
            Update::Run(program) => network.code.program(program).resets.contains(read),
            Update::Set { .. } | Update::Pay(_) => false,
        })
    };
    let read = terms.iter().map(FinalWeight::clocks).reduce(|all, clocks| all.union(clocks))?;
    if read.iter().any(&mut is_reset) {
        return None;
    }
    let (mut metered, span) = (network.clone(), network.code.span(finals[0]?));
    let mut constant = |datum: Datum| metered.add(Expression::Constant(datum), span, &budget);
    let at_start = terms.iter().map(|term| match term.at(&network.start_clocks) {
        Value::Finite(weight) => Datum::Number(weight),
        infinite => Datum::Term(Box::new(FinalWeight::Constant(infinite))),
    });
    let (weights, rate): (Vec<_>, _) = (at_start.map(&mut constant).collect(), constant(Datum::Number(rate)));
    metered.rates.push(rate);
    let targets = metered.locations.iter_mut().filter(|it| it.owner.is_none()).map(|it| &mut it.final_weight);
    let finals = targets.chain(metered.goals.iter_mut().map(|goal| &mut goal.final_weight));
    finals.zip(weights).for_each(|(slot, weight)| *slot = Some(weight));
    Some(metered)
}

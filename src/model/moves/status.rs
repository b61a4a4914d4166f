//! The invariant, the rate and the final weight of a state.

use super::{Hazard, Place, Semantics, Status, Target};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Rational, Value};
use crate::model::fault::{Evaluated, Fault};
use crate::model::final_weight::FinalWeight;
use crate::model::formula::{Conjunction, Formula};
use crate::model::ids::{ExpressionId, LocalLocationId};
use crate::model::network::Urgency;
use crate::model::state::State;

impl Semantics<'_> {
    /// Fails only at a limit or an interruption.
    pub fn status(&mut self, state: &State) -> Evaluated<Status> {
        let (network, mut status) = (self.network, Status::default());
        self.evaluator.enter(state);
        for &id in &state.locations {
            let (mut invariant, fault) = self.invariant(id)?;
            status.hazards.extend(fault.map(|error| self.hazard(Vec::new(), Place::Location(id), error)));
            if status.invariant.is_empty() {
                status.invariant = invariant;
            } else {
                status.invariant.append(&mut invariant);
            }
            status.is_urgent |= network.location(id).urgency != Urgency::None;
        }
        status.target = self.target(state, &mut status.hazards)?;
        if status.target.is_some() {
            status.is_urgent = false;
            return Ok(status);
        }
        status.is_urgent = status.is_urgent || self.has_urgent_channels && !self.hurried(state)?.is_empty();
        if !status.is_urgent && !network.clocks.is_empty() {
            let own = state.locations.iter().filter_map(|&id| Some((network.location(id).rate?, Place::Location(id))));
            for (rate, place) in own.chain(network.rates.iter().map(|&rate| (rate, Place::Network))) {
                let rate = self.evaluator.number(rate);
                status.rate += &self.catch(rate, place, &mut status.hazards)?.unwrap_or_default();
            }
        }
        Ok(status)
    }

    /// The part of a state's invariant that one of its locations gives.
    pub fn invariant_of(&mut self, location: LocalLocationId, state: &State) -> Evaluated<Conjunction> {
        self.evaluator.enter(state);
        Ok(self.invariant(location)?.0)
    }

    /// With a fault, the conjunction is all that is known to hold wherever the fault is met.
    pub(super) fn invariant(&mut self, location: LocalLocationId) -> Evaluated<(Conjunction, Option<Diagnostic>)> {
        let Some(id) = self.network.location(location).invariant else { return Ok((Vec::new(), None)) };
        let (span, formula) = (self.evaluator.span(id), self.evaluator.condition(id));
        let mut deferred = std::mem::take(&mut self.evaluator.deferred).into_iter();
        let (formula, fault) = match (formula, deferred.next()) {
            (Ok(Formula::Constant(false)), Some((beside, error))) if deferred.len() == 0 => (Ok(beside), Some(*error)),
            (Ok(_), Some((_, error))) => return Ok((Vec::new(), Some(*error))),
            (formula, _) => (formula, None),
        };
        match formula.and_then(|formula| self.evaluator.convex(&formula, span)) {
            Ok(invariant) => Ok((invariant, fault)),
            Err(Fault::Error(error)) => Ok((Vec::new(), fault.or(Some(*error)))),
            Err(other) => Err(other),
        }
    }

    /// As much of another state's invariant as can be told, when some of its variables may be unset or out of range.
    pub(super) fn known_invariant(&mut self, state: &State) -> Evaluated<Conjunction> {
        let before = std::mem::replace(&mut self.evaluator.state, state.clone());
        let parts = state.locations.iter().map(|&id| match self.invariant(id) {
            Err(Fault::Unknown) => Ok(Vec::new()),
            result => Ok(result?.0),
        });
        let parts: Evaluated<Vec<Conjunction>> = parts.collect();
        self.evaluator.state = before;
        Ok(parts?.concat())
    }

    /// Where several targets hold, the greatest final weight counts.
    fn target(&mut self, state: &State, hazards: &mut Vec<Hazard>) -> Evaluated<Option<Target>> {
        let (network, mut found) = (self.network, None);
        for &id in state.locations.iter().filter(|&&id| network.location(id).owner.is_none()) {
            let weight = self.final_weight(network.location(id).final_weight, Place::Location(id), hazards)?;
            found = Some(greater(found, Target { weight, declaration: network.location(id).declaration }));
        }
        for goal in &network.goals {
            let holds = self.evaluator.condition(goal.condition);
            if let Some(Formula::Constant(true)) = self.catch(holds, Place::Network, hazards)? {
                let weight = self.final_weight(goal.final_weight, Place::Network, hazards)?;
                found = Some(greater(found, Target { weight, declaration: goal.declaration }));
            }
        }
        Ok(found)
    }

    fn final_weight(
        &mut self,
        weight: Option<ExpressionId>,
        place: Place,
        hazards: &mut Vec<Hazard>,
    ) -> Evaluated<FinalWeight> {
        let zero = FinalWeight::Constant(Rational::ZERO.into());
        let Some(weight) = weight else { return Ok(zero) };
        let (clock_count, span) = (self.network.clocks.len(), self.evaluator.span(weight));
        let term = self.evaluator.value(weight).and_then(|value| value.term(clock_count, span));
        Ok(self.catch(term, place, hazards)?.unwrap_or(zero))
    }
}

fn greater(first: Option<Target>, second: Target) -> Target {
    use FinalWeight::{Constant, Max};
    let Some(first) = first else { return second };
    match (&first.weight, &second.weight) {
        (Constant(one), Constant(other)) if one >= other => first,
        (Constant(Value::PositiveInfinity), _) | (_, Constant(Value::NegativeInfinity)) => first,
        (Constant(_), Constant(_))
        | (Constant(Value::NegativeInfinity), _)
        | (_, Constant(Value::PositiveInfinity)) => second,
        (Constant(_), _) => Target { weight: Max(vec![first.weight, second.weight]), ..second },
        _ => Target { weight: Max(vec![first.weight, second.weight]), ..first },
    }
}

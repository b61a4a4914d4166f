//! The estimates, for other solvers.

use super::estimate::{Agenda, Estimates};
use super::flow::Program;
use super::halt::Halt;
use super::priced::PricedZone;
use super::space::optional;
use super::suitability::weighs_nothing_negative;
use super::task::Task;
use super::units::{NEVER, Units};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Rational, Value, Zone};
use crate::model::{Fault, Network, State};

/// Bounds on the weight of every play to a target, whoever makes its moves. So they bound the value of a game too.
pub struct LowerBounds {
    pub(super) task: Task,
    units: Units,
    estimates: Estimates,
}

impl LowerBounds {
    /// `None` if a weight may be negative, or the network is too large to have estimates.
    pub fn of(network: &Network, budget: &Budget) -> Result<Option<LowerBounds>, Interrupted> {
        let task = if weighs_nothing_negative(network) { Task::of(network, budget)? } else { None };
        let (Some(task), mut units) = (task, Units::new(None)) else { return Ok(None) };
        loop {
            units = match optional(budget, |budget| Estimates::of(&task, &units, budget)) {
                Ok(estimates) => return Ok(estimates.map(|estimates| LowerBounds { task, units, estimates })),
                Err(halt) => match units.refined(halt) {
                    Ok(finer) => finer,
                    Err(Halt::Model(Fault::Interrupted(reason))) => return Err(reason),
                    Err(_) => return Ok(None),
                },
            };
        }
    }

    /// For all the valuations of a zone, in a state that the moves lead to from the start if clocks are ignored.
    pub fn at(&self, state: &State, zone: &Zone) -> Value {
        let locals: Option<Vec<usize>> = self.task.components.iter().map(|it| it.local_state(state)).collect();
        let Some(locals) = locals else { return Rational::ZERO.into() };
        let zone = PricedZone::around(zone, &self.units);
        self.units.value(
            self.estimates.at(&locals, (&zone, 0), NEVER, (&mut Program::default(), &mut Agenda::default())).bound,
        )
    }
}

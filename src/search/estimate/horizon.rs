//! A time by which every play must end. The estimates of time alone then rule out nodes that cannot make it, whatever
//! the weights are.

use super::{Agenda, Estimate, Estimates};
use crate::budget::Budget;
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational};
use crate::model::Network;
use crate::search::flow::Program;
use crate::search::halt::Searched;
use crate::search::priced::PricedZone;
use crate::search::task::{Clause, Placed, Task};
use crate::search::units::{NEVER, Units};

pub struct Horizon {
    /// It is never reset, and is at most `limit` ticks when a play ends.
    clock: ClockId,
    limit: i64,
    times: Estimates,
}

impl Horizon {
    pub fn of(network: &Network, task: &Task, units: &Units, budget: &Budget) -> Searched<Option<Horizon>> {
        let reset = task.operators.iter().fold(ClockSet::EMPTY, |all, it| all.union(it.item.resets.clocks()));
        for clock in ClockId::all(network.clocks.len()).filter(|&clock| !reset.contains(clock)) {
            budget.spend((task.goals.len() * (task.operators.len() + task.clauses.len())) as u64)?;
            let limits = task.goals.iter().map(|goal| latest_end(network, task, goal, clock));
            if let Some(limit) = limits.collect::<Option<Vec<_>>>().and_then(|limits| limits.into_iter().max()) {
                return Ok(Some(Horizon {
                    clock,
                    limit: units.time(&limit)?,
                    times: Estimates::of_time(task, units, budget)?,
                }));
            }
        }
        Ok(None)
    }

    /// Makes the bound infinite if no play ends in time. Otherwise nodes with more time to spare come first.
    pub fn sharpen(
        &self,
        estimate: &mut Estimate,
        locals: &[usize],
        zone: &PricedZone,
        room: (&mut Program, &mut Agenda),
    ) {
        let Some(row) = zone.row(Some(self.clock)) else { return };
        let time = self.times.at(locals, (&zone.priced_by(row), -zone.matrix.at(0, row).limit()), self.limit + 1, room);
        estimate.bound = if time.bound > self.limit { NEVER } else { estimate.bound };
        estimate.strain = estimate.strain.saturating_add(time.strain);
        estimate.time = time.bound;
    }
}

/// By the clock's declared bound, by an invariant of the goal, or by the guards of all the moves that lead there.
fn latest_end(network: &Network, task: &Task, goal: &Placed<Rational>, clock: ClockId) -> Option<Rational> {
    let limit = |all: &[ClockConstraint]| {
        all.iter().filter(|it| (it.plus, it.minus) == (Some(clock), None)).map(|it| it.bound.limit.clone()).min()
    };
    let declared = network.clocks[clock.index()].bound.as_ref().map(|bound| bound.limit.clone());
    let invariants = task.clauses.iter().filter_map(|clause| match &clause.item.0 {
        Clause::Invariant(all) => limit(all).filter(|_| task.entails(&goal.possible, &clause.parts)),
        _ => None,
    });
    let entries = task.operators.iter().filter(|operator| task.may_enable(operator, &goal.parts));
    let guards: Option<Vec<Rational>> = entries.map(|operator| limit(&operator.item.guard)).collect();
    let guarded = guards.filter(|_| goal.is_exact).and_then(|limits| limits.into_iter().max());
    declared.into_iter().chain(invariants).chain(guarded).min()
}

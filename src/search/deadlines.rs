//! Deadlines that cost nothing to meet, so that a clock is only the better for being further on.
//!
//! Take an invariant `x <= c` whose one way out is a move at `x == c` that must come some time, and that is independent
//! of all that can happen meanwhile. A play that overran the deadline could take that move at it, and the others as
//! before. So the value is that of the model without the upper bounds, and dominance may ignore them. This is what
//! makes the many orders of independent moves collapse into the earliest.

use fixedbitset::FixedBitSet;

use super::clock_bounds::Ignored;
use super::task::{Clause, Operator, Part, Placed, Task};
use crate::budget::{Budget, Interrupted};
use crate::explore::ClockBounds;
use crate::geometry::{Bound, ClockConstraint, ClockId, Rational};
use crate::model::{Network, Urgency};

type Invariant = Placed<(Clause, Option<usize>)>;

/// `bounds` are the task's own.
pub fn harmless_deadlines(
    network: &Network,
    task: &Task,
    bounds: &ClockBounds,
    budget: &Budget,
) -> Result<Ignored, Interrupted> {
    let mut ignored = Ignored::nothing(task);
    // An earlier move may end the play sooner, which must be as good.
    let mut ends = network.goals.iter().map(|goal| goal.final_weight);
    let mut ends =
        ends.by_ref().chain(network.locations.iter().filter(|it| it.owner.is_none()).map(|it| it.final_weight));
    let has_one_end =
        ends.next().flatten().is_none_or(|weight| network.code.constant(weight).is_some()) && ends.next().is_none();
    if !task.ground.is_exact || !has_one_end || task.operators.iter().any(|operator| operator.item.is_urgent) {
        return Ok(ignored);
    }
    for (place, invariant) in task.clauses.iter().enumerate() {
        let Clause::Invariant(constraints) = &invariant.item.0 else { continue };
        let [deadline @ ClockConstraint { plus: Some(clock), minus: None, bound: Bound { strict: false, limit } }] =
            &constraints[..]
        else {
            continue;
        };
        budget.spend(4 * (task.operators.len() + task.clauses.len()) as u64)?;
        let is_due = ClockConstraint { plus: None, minus: Some(*clock), bound: Bound::at_most(-limit) };
        let release = task.operators.iter().position(|operator| {
            operator.item.guard.contains(&is_due)
                && operator.item.guard.iter().all(|constraint| [&is_due, deadline].contains(&constraint))
                && operator.is_exact
                && task.entails(&invariant.possible, &operator.parts)
                && task.entails(&operator.possible, &invariant.parts)
        });
        let Some(release) = release else { continue };
        let case = Case { network, task, invariant, release: &task.operators[release], clock: *clock };
        if case.is_met_on_entry(limit) && case.must_be_released() && case.adds_no_duty(bounds) && case.commutes() {
            ignored.clauses[place].insert(*clock);
            ignored.operators[release].insert(*clock);
        }
    }
    Ok(ignored)
}

/// An invariant on one clock, and a move that is possible exactly where the invariant applies.
struct Case<'a> {
    network: &'a Network,
    task: &'a Task,
    invariant: &'a Invariant,
    release: &'a Placed<Operator>,
    clock: ClockId,
}

fn allows(part: &Part, local: usize) -> bool {
    part.steps.iter().any(|step| step.0 == local)
}

impl Case<'_> {
    fn steps(&self, operator: &Placed<Operator>, component: usize) -> Vec<(usize, usize)> {
        match operator.changes(component) {
            true => operator.steps(component, &self.task.components[component]),
            false => Vec::new(),
        }
    }

    fn may_coincide(&self, parts: &[Part]) -> bool {
        let is_possible = |part: &Part| part.steps.iter().any(|step| self.release.possible.contains(step.0));
        parts.iter().all(is_possible) && self.task.pairs.possible(&[parts, &self.release.parts].concat()).is_some()
    }

    /// Whether an operator may make some part allow what it did not.
    fn may_enable(&self, operator: &Placed<Operator>, parts: &[Part]) -> bool {
        let is_enabled = |part: &Part| {
            self.steps(operator, part.component).iter().any(|&(from, to)| !allows(part, from) && allows(part, to))
        };
        parts.iter().any(is_enabled)
    }

    fn is_met_on_entry(&self, limit: &Rational) -> bool {
        let mut entries = self.task.operators.iter().filter(|it| self.may_enable(it, &self.invariant.parts));
        entries.all(|entry| entry.item.resets.value(self.clock).is_some_and(|value| value <= *limit))
    }

    /// The play cannot end before the release, and the invariant applies no longer after it.
    fn must_be_released(&self) -> bool {
        let ends = |part: &Part| {
            self.release.changes(part.component)
                && self.steps(self.release, part.component).iter().all(|step| !allows(part, step.1))
        };
        self.invariant.parts.iter().any(ends) && !self.task.goals.iter().any(|goal| self.may_coincide(&goal.parts))
    }

    /// The release brings no invariant, urgency or greater rate, and sets no clock that is read later.
    fn adds_no_duty(&self, bounds: &ClockBounds) -> bool {
        let (task, network, Operator { party, resets, .. }) = (self.task, self.network, &self.release.item);
        let ends = party.iter().flat_map(|&edge| [network.edge(edge).source, network.edge(edge).target]);
        let own_rate = |clause: &Invariant| match (&clause.item.0, &clause.parts[..]) {
            (Clause::Rate(rate), [_]) => Some(rate.clone()),
            _ => None,
        };
        let rate = |local: usize| -> Rational {
            task.clauses.iter().filter_map(|it| own_rate(it).filter(|_| allows(&it.parts[0], local))).sum()
        };
        let mut afterwards = FixedBitSet::with_capacity(task.local_state_count());
        afterwards.insert_range(..);
        for steps in
            self.release.parts.iter().map(|part| self.steps(self.release, part.component)).filter(|it| !it.is_empty())
        {
            if steps.iter().any(|&(from, to)| rate(to) > rate(from)) {
                return false;
            }
            afterwards.intersect_with(&steps.iter().flat_map(|step| task.pairs.with(step.1).ones()).collect());
        }
        let mut read = afterwards.ones().flat_map(|local| &bounds.local[local]).chain(&bounds.global);
        ends.map(|id| network.location(id)).all(|location| location.urgency == Urgency::None)
            && task
                .clauses
                .iter()
                .all(|clause| own_rate(clause).is_some() || !self.may_enable(self.release, &clause.parts))
            && !read.any(|ahead| resets.clocks().contains(ahead.clock))
    }

    /// Each move that can come before the release can come after it as well, and leaves it as it was.
    fn commutes(&self) -> bool {
        let others = self.task.operators.iter().filter(|other| !std::ptr::eq(*other, self.release));
        others.filter(|other| self.may_coincide(&other.parts)).all(|other| {
            let stays_allowed = |part: &Part| {
                let steps = self.steps(self.release, part.component);
                steps.is_empty()
                    || other.is_exact && steps.iter().all(|&(from, to)| !allows(part, from) || allows(part, to))
            };
            let touches = |part: &Part| other.parts.iter().any(|it| it.component == part.component && it.changes);
            let overwrites =
                other.item.effects.iter().any(|it| self.release.item.effects.iter().any(|own| own.0 == it.0));
            !other.item.resets.clocks().contains(self.clock)
                && !overwrites
                && !self.release.parts.iter().chain(&self.invariant.parts).any(touches)
                && other.parts.iter().all(stays_allowed)
        })
    }
}

//! Deadlines that cost nothing to meet, so that a clock is only the better for being further on.
//!
//! Take an invariant `x <= c` that must end before the play does, and that only *releases* end: moves at `x == c` that
//! are independent of all that can happen meanwhile. A play that overran the deadline could take its release at it, and
//! the other moves as before. So the value is that of the model without the upper bounds, and dominance may ignore them.
//! This is what makes the many orders of independent moves collapse into the earliest.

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
        let is_left = |operator: &Placed<Operator>, part: &Part| {
            operator.changes_of(part.component).any(|(from, to)| part.allows(from) && !part.allows(to))
        };
        let meanwhile = (0..task.operators.len()).filter(|&it| may_coincide(&task.operators[it], &invariant.parts));
        let (releases, others): (Vec<usize>, Vec<usize>) =
            meanwhile.partition(|&it| invariant.parts.iter().any(|part| is_left(&task.operators[it], part)));
        budget.spend((releases.len() * (others.len() + task.clauses.len())) as u64)?;
        let is_harmless = |&index: &usize| {
            let (release, clock) = (&task.operators[index], *clock);
            let case = Case { network, task, invariant, release, clock };
            release.item.guard.contains(&is_due)
                && release.item.guard.iter().all(|constraint| [&is_due, deadline].contains(&constraint))
                && case.is_just_a_release()
                && case.adds_no_duty(bounds)
                && others.iter().all(|&other| case.commutes_with(&task.operators[other]))
        };
        let mut entries = task.operators.iter().filter(|it| task.may_enable(it, &invariant.parts));
        if releases.iter().all(is_harmless)
            && entries.all(|entry| entry.item.resets.value(*clock).is_some_and(|value| value <= *limit))
            && task
                .goals
                .iter()
                .all(|goal| task.pairs.possible(&[&goal.parts[..], &invariant.parts].concat()).is_none())
        {
            ignored.clauses[place].insert(*clock);
            releases.into_iter().for_each(|release| ignored.operators[release].insert(*clock));
        }
    }
    Ok(ignored)
}

/// Whether an operator may be taken where the parts allow their local states.
fn may_coincide(operator: &Placed<Operator>, parts: &[Part]) -> bool {
    parts.iter().all(|part| part.steps.iter().any(|step| operator.possible.contains(step.0)))
}

/// An invariant on one clock, and a move that may end it.
struct Case<'a> {
    network: &'a Network,
    task: &'a Task,
    invariant: &'a Invariant,
    release: &'a Placed<Operator>,
    clock: ClockId,
}

impl Case<'_> {
    /// Its parts tell where it is possible. The invariant always applies before it, and never after it.
    fn is_just_a_release(&self) -> bool {
        let Case { task, invariant, release, .. } = self;
        release.is_exact
            && task.entails(&release.possible, &invariant.parts)
            && !task.may_lead_to(release, &invariant.parts)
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
            task.clauses.iter().filter_map(|it| own_rate(it).filter(|_| it.parts[0].allows(local))).sum()
        };
        let mut afterwards = FixedBitSet::with_capacity(task.local_state_count());
        afterwards.insert_range(..);
        for steps in self
            .release
            .parts
            .iter()
            .map(|part| self.release.changes_of(part.component).collect::<Vec<_>>())
            .filter(|it| !it.is_empty())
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
                .all(|clause| own_rate(clause).is_some() || !task.may_enable(self.release, &clause.parts))
            && !read.any(|ahead| resets.clocks().contains(ahead.clock))
    }

    /// If the other move can come just before the release, it can come just after it instead, to the same effect.
    fn commutes_with(&self, other: &Placed<Operator>) -> bool {
        let stays_allowed = |part: &Part| {
            !self.release.changes(part.component)
                || other.is_exact
                    && self.release.changes_of(part.component).all(|(from, to)| !part.allows(from) || part.allows(to))
        };
        let overwrites =
            || other.item.effects.iter().any(|it| self.release.item.effects.iter().any(|own| own.0 == it.0));
        !self.task.may_lead_to(other, &self.release.parts)
            || !other.item.resets.clocks().contains(self.clock)
                && !overwrites()
                && !self.release.parts.iter().chain(&self.invariant.parts).any(|part| other.changes(part.component))
                && other.parts.iter().all(stays_allowed)
    }
}

//! Of independent moves at one instant, a [release](super::deadlines) comes first.
//!
//! A move is left out where it gains nothing by coming before a release is due. Any play that starts with it is matched
//! by one in which both happen at once, and in that one the release can be moved to the front.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clock_bounds::Ignored;
use super::flow::Program;
use super::halt::Searched;
use super::priced::PricedZone;
use super::task::{Operator, Placed, Task};
use super::units::Units;
use crate::geometry::{ClockId, Packed, Probe};
use crate::model::{Party, Transition};

/// A case of a move's guard, with the valuations of a node that satisfy it.
pub struct Firing<'a> {
    pub step: u32,
    pub transition: &'a Transition,
    pub zone: PricedZone,
}

struct Release<'a> {
    operator: &'a Placed<Operator>,
    clock: ClockId,
    /// The bound on `0 - clock`.
    is_due: Packed,
}

#[derive(Default)]
pub struct Releases<'a>(FxHashMap<Party, Vec<Release<'a>>>);

impl<'a> Releases<'a> {
    pub fn of(task: &'a Task, ignored: &Ignored, units: &Units) -> Searched<Releases<'a>> {
        let mut releases = Releases::default();
        for (operator, clocks) in task.operators.iter().zip(&ignored.operators) {
            for due in operator.item.guard.iter().filter(|constraint| constraint.plus.is_none()) {
                let Some(clock) = due.minus.filter(|&clock| clocks.contains(clock)) else { continue };
                let release = Release { operator, clock, is_due: units.bound(&due.bound)? };
                releases.0.entry(operator.item.party.clone()).or_default().push(release);
            }
        }
        Ok(releases)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Drops the firings of a state that may as well come after the cheapest release.
    pub fn put_first(
        &self,
        firings: &mut Vec<Firing>,
        locals: &[usize],
        probes: &[Probe],
        program: &mut Program,
    ) -> Searched<()> {
        let applies =
            |release: &&Release| release.operator.parts.iter().all(|part| part.allows(locals[part.component]));
        let mut known = SmallVec::<[_; 16]>::new();
        for firing in &*firings {
            let own = self.0.get(&firing.transition.party).and_then(|releases| releases.iter().find(applies));
            known.push((firing.zone.checked_least(program)?, own));
        }
        let cheapest = known.iter().filter_map(|&(least, own)| Some((least, own?))).min_by_key(|it| it.0);
        let Some((cheapest, first)) = cheapest else { return Ok(()) };
        let mut known = known.into_iter();
        firings.retain(|Firing { zone, .. }| {
            // Other releases of the same deadline are choices.
            let may_follow = known
                .next()
                .is_some_and(|(least, own)| least >= cheapest && own.is_none_or(|own| own.clock != first.clock));
            let Some(row) = zone.row(Some(first.clock)).filter(|_| may_follow) else { return true };
            let mut at_once = zone.clone();
            !(at_once.constrain(&[(0, row, first.is_due)]) && at_once.dominates(zone, probes, program))
        });
        Ok(())
    }
}

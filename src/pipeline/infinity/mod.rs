//! The stage that explains an infinite value.

mod note;

use super::Pipeline;
use crate::analysis::{self, Bounded};
use crate::game::{Finding, Player};
use crate::geometry::Value;
use crate::solve::{self, Interval, Question};
use crate::strategy;

/// For solving the game again with its waits cut short. More explains larger games, and holds up their value.
const WORK_WITHOUT_LONG_WAITS: u64 = 5_000_000;

impl Pipeline {
    /// Adds a note on why the value is infinite, if it is.
    pub fn explain_infinity(&self, bounded: &Bounded, value: &Interval) {
        if value.is_exact() && value.upper.finite().is_none() {
            self.enter("explaining the value");
            // A note is no error.
            let _ = self.record(self.note_on(bounded, &value.upper));
        }
    }

    fn played_note(&self, bounded: &Bounded, value: &Value) -> Option<Finding> {
        Some(note::note(&bounded.model, &strategy::demonstrate_infinity(bounded, value, &self.budget)?))
    }

    fn note_on(&self, bounded: &Bounded, value: &Value) -> Option<Finding> {
        let Some(unbounded) = &bounded.unbounded else {
            return self.played_note(bounded, value);
        };
        let capped = unbounded.capped.as_ref().filter(|_| unbounded.lost_clock.is_none())?;
        let budget = self.budget.with_work(WORK_WITHOUT_LONG_WAITS);
        let without = solve::solve(&capped.game, &Question::default(), &budget, &|_| {}).interval;
        match value {
            _ if without.upper < *value => analysis::infinite_by_waiting(&unbounded.paid_waits, Player::Max),
            _ if without.lower > *value => analysis::infinite_by_waiting(&unbounded.paid_waits, Player::Min),
            _ => self.played_note(capped, value).filter(|_| without.is_exact()),
        }
    }
}

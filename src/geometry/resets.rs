//! The clocks that a move sets, each to a constant.

use std::sync::Arc;

use super::{ClockConstraint, ClockId, ClockSet, Rational};

/// Most resets are to 0, and those take no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Resets {
    clocks: ClockSet,
    /// The values other than 0, sorted by clock. It is never an empty list.
    positive: Option<Arc<Vec<(ClockId, Rational)>>>,
}

impl Resets {
    pub const NONE: Resets = Resets { clocks: ClockSet::EMPTY, positive: None };

    pub fn clocks(&self) -> ClockSet {
        self.clocks
    }

    pub fn are_all_to_zero(&self) -> bool {
        self.positive.is_none()
    }

    /// The clocks that are set to more than 0.
    pub fn positive(&self) -> &[(ClockId, Rational)] {
        self.positive.as_ref().map_or(&[], |positive| positive)
    }

    /// The new value of a clock, if it gets one.
    pub fn value(&self, clock: ClockId) -> Option<Rational> {
        let positive = || self.positive().iter().find(|(other, _)| *other == clock);
        self.clocks.contains(clock).then(|| positive().map_or(Rational::ZERO, |(_, value)| value.clone()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (ClockId, Rational)> + '_ {
        self.clocks.iter().filter_map(|clock| Some((clock, self.value(clock)?)))
    }

    /// Replaces any earlier value of the clock. The value must not be negative.
    pub fn set(&mut self, clock: ClockId, value: Rational) {
        self.clocks.insert(clock);
        if value.is_zero() && self.are_all_to_zero() {
            return;
        }
        let mut positive = self.positive.take().map_or_else(Vec::new, Arc::unwrap_or_clone);
        positive.retain(|(other, _)| *other != clock);
        positive.extend((!value.is_zero()).then_some((clock, value)));
        positive.sort();
        self.positive = (!positive.is_empty()).then(|| Arc::new(positive));
    }

    pub fn apply(&self, valuation: &mut [Rational]) {
        self.iter().for_each(|(clock, value)| valuation[clock.index()] = value);
    }

    /// What must hold before the resets for the constraint to hold after them. It may name no clock.
    pub fn precondition(&self, constraint: &ClockConstraint) -> ClockConstraint {
        let mut before = constraint.clone();
        if let Some(value) = constraint.plus.and_then(|clock| self.value(clock)) {
            before.plus = None;
            before.bound.limit -= &value;
        }
        if let Some(value) = constraint.minus.and_then(|clock| self.value(clock)) {
            before.minus = None;
            before.bound.limit += &value;
        }
        before
    }
}

impl From<ClockSet> for Resets {
    fn from(clocks: ClockSet) -> Resets {
        Resets { clocks, positive: None }
    }
}

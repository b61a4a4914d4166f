//! The constants that a game compares its clocks with, or sets them to.

use super::{FinalWeight, Game, Owed};
use crate::geometry::{Bound, ClockConstraint, ClockId, Zone};
use crate::model::Conjunction;

impl Owed {
    /// The conjunctions of `Where`. The other two have none.
    pub fn cases(&self) -> &[Conjunction] {
        if let Owed::Where(cases) = self { cases } else { &[] }
    }

    /// Zones that make up the part of `firing` in which the move is owed.
    pub fn parts_of(&self, firing: &Zone) -> Vec<Zone> {
        let whole = (*self == Owed::Always).then(|| firing.clone());
        self.cases().iter().filter_map(|case| firing.clone().constrained_by(case)).chain(whole).collect()
    }
}

impl Game {
    /// Whether every clock has a declared bound.
    pub fn has_bounds(&self) -> bool {
        self.clocks.iter().all(|clock| clock.bound.is_some())
    }

    /// Calls `visit` on each clock constraint, the declared bounds too. A reset to `c > 0` counts as `x <= c`.
    pub fn each_constraint(&self, mut visit: impl FnMut(&ClockConstraint)) {
        ClockId::all(self.clocks.len()).filter_map(|clock| self.declared_bound(clock)).for_each(|limit| visit(&limit));
        for edge in &self.edges {
            edge.guard.iter().chain(edge.owed.cases().iter().flatten()).for_each(&mut visit);
            for (clock, value) in edge.resets.positive() {
                visit(&ClockConstraint::upper(*clock, Bound::at_most(value.clone())));
            }
        }
        self.locations.iter().flat_map(|location| &location.invariant).for_each(&mut visit);
        for weight in self.locations.iter().filter_map(|location| location.final_weight()) {
            weight.walk(&mut |term| {
                if let FinalWeight::If { guard, .. } = term {
                    guard.iter().flatten().for_each(&mut visit);
                }
            });
        }
    }
}

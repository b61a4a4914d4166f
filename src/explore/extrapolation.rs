//! Enlarges zones so that finitely many arise, where clocks are unbounded.
//!
//! This is extrapolation to the greatest constants. With clock differences that alone reaches too much (Bouyer, 2004),
//! so a zone is first split along the differences, and each part is kept on its side of them (Bengtsson and Yi, 2004).
//! Every valuation that is added can then take the same paths as one that was there.

use crate::budget::{Budget, Interrupted};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

pub struct Extrapolation {
    greatest: Vec<Rational>,
    differences: Vec<ClockConstraint>,
}

impl Extrapolation {
    /// `greatest` has the greatest constant that each clock is compared with, in a difference too.
    pub fn new(greatest: Vec<Rational>, differences: impl IntoIterator<Item = ClockConstraint>) -> Extrapolation {
        let mut differences: Vec<_> = differences.into_iter().map(|line| line.negated().min(line)).collect();
        differences.sort();
        differences.dedup();
        Extrapolation { greatest, differences }
    }

    /// Zones that together include `zone`. They say nothing of the `unread` clocks.
    pub fn widen(&self, zone: Zone, unread: ClockSet, budget: &Budget) -> Result<Vec<Zone>, Interrupted> {
        let zone = zone.freed(unread);
        let read = ClockId::all(zone.clock_count()).filter(|&clock| !unread.contains(clock));
        let is_low = |clock| zone.implies(&ClockConstraint::upper(clock, Bound::at_most(self.greatest(Some(clock)))));
        let stays = |constraint: ClockConstraint| self.relaxed(&constraint) == Some(constraint);
        if read.clone().all(is_low) || zone.constraints_among(read.clone()).all(stays) {
            return Ok(vec![zone]);
        }
        let differences = self.differences.iter().filter(|line| line.clocks().all(|clock| !unread.contains(clock)));
        let sides = |line: &ClockConstraint| [line.clone(), line.negated()];
        let mut parts = vec![zone];
        for line in differences.clone() {
            budget.spend((parts.len() * self.greatest.len()) as u64 * 4)?;
            let halves = |part: &Zone| sides(line).map(|side| part.clone().constrained(&side));
            parts = parts.iter().flat_map(halves).flatten().collect();
        }
        budget.spend((parts.len() * read.clone().count().pow(3)) as u64)?;
        let widened = |part: &Zone| {
            let kept_sides = differences.clone().flat_map(sides).filter(|side| part.implies(side));
            let kept = part.constraints_among(read.clone()).filter_map(|constraint| self.relaxed(&constraint));
            Zone::universe(part.clock_count()).freed(unread).within(kept.chain(kept_sides))
        };
        Ok(parts.iter().filter_map(widened).collect())
    }

    fn greatest(&self, clock: Option<ClockId>) -> Rational {
        clock.map_or(Rational::ZERO, |clock| self.greatest[clock.index()].clone())
    }

    /// What is left of a constraint once all values above a clock's greatest constant count as one.
    fn relaxed(&self, constraint: &ClockConstraint) -> Option<ClockConstraint> {
        let loosest = Bound::below(-self.greatest(constraint.minus));
        (constraint.bound.limit <= self.greatest(constraint.plus))
            .then(|| ClockConstraint { bound: constraint.bound.clone().max(loosest), ..*constraint })
    }
}

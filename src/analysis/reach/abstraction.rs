//! Keeps the zone graph finite where clocks are unbounded, and small where they are not read.
//!
//! This is extrapolation to the greatest constants. With clock differences that alone reaches too much (Bouyer, 2004),
//! so a zone is first split along the game's differences, and each part is kept on its side of them (Bengtsson and Yi,
//! 2004). Every valuation that is added can then take the same paths as one that was there.

use super::reads::{greatest_constants, unbounded_clocks, unread_clocks};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

pub struct Abstraction {
    greatest: Vec<Rational>,
    unread: Vec<ClockSet>,
    differences: Vec<ClockConstraint>,
}

impl Abstraction {
    /// `None` where all clocks have bounds, so that the exact zones are finitely many.
    pub fn of(game: &Game) -> Option<Abstraction> {
        if unbounded_clocks(game).is_empty() {
            return None;
        }
        let mut differences = Vec::new();
        game.each_constraint(|constraint| {
            if constraint.clocks().count() == 2 {
                differences.push(constraint.clone().min(constraint.negated()));
            }
        });
        differences.sort();
        differences.dedup();
        Some(Abstraction { greatest: greatest_constants(game), unread: unread_clocks(game), differences })
    }

    /// Zones that together include `zone`.
    pub fn widen(&self, location: LocationId, zone: Zone, budget: &Budget) -> Result<Vec<Zone>, Interrupted> {
        let unread = self.unread[location.index()];
        let zone = zone.freed(unread);
        if zone.constraints().all(|constraint| self.relaxed(&constraint).as_ref() == Some(&constraint)) {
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
        budget.spend((parts.len() * self.greatest.len().pow(3)) as u64)?;
        let widened = |part: &Zone| {
            let kept_sides = differences.clone().flat_map(sides).filter(|side| part.implies(side));
            let mut kept = part.constraints().filter_map(|constraint| self.relaxed(&constraint)).chain(kept_sides);
            kept.try_fold(Zone::universe(part.clock_count()), |zone, constraint| zone.constrained(&constraint))
        };
        Ok(parts.iter().filter_map(widened).collect())
    }

    /// What is left of a constraint once all values above a clock's greatest constant count as one.
    fn relaxed(&self, constraint: &ClockConstraint) -> Option<ClockConstraint> {
        let greatest = |clock: Option<ClockId>| clock.map_or(Rational::ZERO, |id| self.greatest[id.index()].clone());
        let loosest = Bound::below(-greatest(constraint.minus));
        (constraint.bound.limit <= greatest(constraint.plus))
            .then(|| ClockConstraint { bound: constraint.bound.clone().max(loosest), ..*constraint })
    }
}

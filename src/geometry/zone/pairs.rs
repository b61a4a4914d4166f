//! Operations on two zones, whose clocks need not share rows in the same way.

use smallvec::{SmallVec, smallvec};

use super::entries::{Entries, with_both};
use super::matrix::{FREE, Matrix, Probe};
use super::word::{Packed, Wide, Word};
use super::{Rows, Zone, sides};
use crate::geometry::{Bound, ClockConstraint, ClockId, Rational};

/// A clock or the constant 0, with its row in each zone.
type Side = (Option<ClockId>, u8, u8);

impl Zone {
    /// Leaves out the clocks that are free in both zones, and those that share a row with an earlier one in both.
    fn distinct_sides(&self, other: &Zone) -> SmallVec<[Side; 16]> {
        let mut found: SmallVec<[Side; 16]> = SmallVec::new();
        for clock in sides(self.clock_count()) {
            let rows = (self.row(clock), other.row(clock));
            let is_twin = || rows.0 != FREE && rows.1 != FREE && found.iter().any(|side| (side.1, side.2) == rows);
            if rows != (FREE, FREE) && !is_twin() {
                found.push((clock, rows.0, rows.1));
            }
        }
        found
    }

    pub fn includes(&self, other: &Zone) -> bool {
        if self.rows == other.rows {
            return with_both!(&self.entries, &other.entries, |own, theirs| own.includes(theirs));
        }
        let sides = self.distinct_sides(other);
        with_both!(&self.entries, &other.entries, |own, theirs| {
            sides.iter().all(|i| sides.iter().all(|j| i.0 == j.0 || own.between(i.1, j.1) >= theirs.between(i.2, j.2)))
        })
    }

    /// Bounds of this zone that `other` does not imply, and that cut the intersection out of `other`.
    pub fn constraints_beyond(&self, other: &Zone) -> Vec<ClockConstraint> {
        let (sides, mut found) = (self.distinct_sides(other), Vec::new());
        with_both!(&self.entries, &other.entries, |own, theirs| {
            for i in &sides {
                for j in sides.iter().filter(|j| i.0 != j.0 && own.between(i.1, j.1) < theirs.between(i.2, j.2)) {
                    let bound = self.entries.bound(i.1, j.1);
                    found.extend(bound.map(|bound| ClockConstraint { plus: i.0, minus: j.0, bound }));
                }
            }
        });
        found
    }

    pub fn intersection(&self, other: &Zone) -> Option<Zone> {
        let (small, large) = if self.size() <= other.size() { (self, other) } else { (other, self) };
        small.clone().within(large.constraints_beyond(small))
    }

    /// Disjoint zones that hold the valuations outside `other`.
    pub fn difference(&self, other: &Zone) -> Vec<Zone> {
        let (mut outside, mut inside) = (Vec::new(), self.clone());
        for constraint in other.constraints_beyond(self) {
            if inside.implies(&constraint) {
                continue;
            }
            outside.extend(inside.clone().constrained(&constraint.negated()));
            match inside.constrained(&constraint) {
                Some(rest) => inside = rest,
                None => return vec![self.clone()],
            }
        }
        outside
    }

    /// The least zone that includes both.
    pub fn hull(&self, other: &Zone) -> Zone {
        let sides = self.distinct_sides(other);
        let row = |clock| {
            let rows = (self.row(clock), other.row(clock));
            let own = sides.iter().position(|side| side.0 == clock);
            own.or_else(|| sides.iter().position(|side| (side.1, side.2) == rows)).map_or(FREE, |row| row as u8)
        };
        let rows: Rows = ClockId::all(self.clock_count()).map(|clock| row(Some(clock))).collect();
        let entries = with_both!(&self.entries, &other.entries, |own, theirs, wrap| {
            wrap(Matrix::from_fn(sides.len(), |i, j| match i == j {
                true => Word::ZERO,
                false => own.between(sides[i].1, sides[j].1).max(theirs.between(sides[i].2, sides[j].2)),
            }))
        });
        Zone { rows, entries }
    }

    /// [`Matrix::simulates`] for the constraints on single clocks that lie ahead. Of each kind, a clock has one at most.
    pub fn simulates<'a>(&self, other: &Zone, ahead: impl Iterator<Item = &'a ClockConstraint> + Clone) -> bool {
        if let (Entries::Narrow { matrix: own, scale }, Entries::Narrow { matrix: theirs, scale: same }) =
            (&self.entries, &other.entries)
            && scale == same
            && let Some(probes) = self.probes(other, ahead.clone(), |bound| Packed::of(bound, *scale))
        {
            return own.simulates(theirs, &probes);
        }
        let widened = |zone: &Zone| {
            let entry = |i: usize, j: usize| zone.entries.bound(i as u8, j as u8).map_or(Wide::Infinite, Wide::Finite);
            Matrix::from_fn(zone.size(), entry)
        };
        let probes = self.probes(other, ahead, |bound| Some(Wide::Finite(bound.clone())));
        probes.is_some_and(|probes| widened(self).simulates(&widened(other), &probes))
    }

    fn probes<'a, W: Word>(
        &self,
        other: &Zone,
        ahead: impl Iterator<Item = &'a ClockConstraint>,
        word: impl Fn(&Bound) -> Option<W>,
    ) -> Option<SmallVec<[Probe<W>; 12]>> {
        let mut probes: SmallVec<[Probe<W>; 12]> = smallvec![Probe::origin(word(&Bound::below(Rational::ZERO))?)];
        let mut places = [0u8; crate::geometry::ClockSet::CAPACITY];
        for constraint in ahead {
            let Some(clock) = constraint.plus.or(constraint.minus) else { continue };
            let place = &mut places[clock.index()];
            if *place == 0 {
                *place = probes.len() as u8;
                let rows = (other.row(Some(clock)), self.row(Some(clock)));
                probes.push(Probe { rows, lower: W::INFINITE, upper: W::INFINITE });
            }
            let (probe, limit) = (&mut probes[usize::from(*place)], &constraint.bound.limit);
            match constraint.plus {
                Some(_) => probe.upper = word(&Bound::at_most(-limit))?,
                None => probe.lower = word(&Bound::below(limit.clone()))?,
            }
        }
        Some(probes)
    }
}

impl PartialEq for Zone {
    fn eq(&self, other: &Zone) -> bool {
        self.clock_count() == other.clock_count() && self.includes(other) && other.includes(self)
    }
}

impl Eq for Zone {}

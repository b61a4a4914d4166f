//! A zone as the few bounds that cut it out of a larger one. A federation is a list of those.

use smallvec::SmallVec;

use crate::geometry::{Matrix, Packed, Word};

/// A bound on the difference of two rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facet {
    pub plus: u8,
    pub minus: u8,
    pub bound: Packed,
}

pub type Facets = SmallVec<[Facet; 4]>;

impl Facet {
    pub fn negated(self) -> Facet {
        Facet { plus: self.minus, minus: self.plus, bound: self.bound.negated() }
    }

    #[inline]
    pub fn holds_on(self, zone: &Matrix) -> bool {
        *zone.at(self.plus.into(), self.minus.into()) <= self.bound
    }

    #[inline]
    pub fn fails_on(self, zone: &Matrix) -> bool {
        self.negated().holds_on(zone)
    }

    /// Leaves the zone as it is, and says so, if nothing would be left.
    #[must_use]
    pub fn cut(self, zone: &mut Matrix) -> bool {
        zone.constrain(self.plus.into(), self.minus.into(), &self.bound)
    }
}

pub fn within(zone: &Matrix, facets: &[Facet]) -> Option<Matrix> {
    if facets.iter().any(|facet| facet.fails_on(zone)) {
        return None;
    }
    let mut zone = zone.clone();
    facets.iter().all(|facet| facet.cut(&mut zone)).then_some(zone)
}

/// Bounds that cut the intersection of the two out of `domain`, with few to spare.
pub fn facets(zone: &Matrix, domain: &Matrix) -> Facets {
    let size = zone.size();
    let are_tied = |i: usize, k: usize| zone.at(i, k).plus(zone.at(k, i)) == Packed::ZERO;
    let is_implied = |i: usize, j: usize| {
        (0..size).any(|k| zone.at(i, k).plus(zone.at(k, j)) <= *zone.at(i, j) && !are_tied(i, k) && !are_tied(j, k))
    };
    let (mut found, mut built) = (Facets::new(), domain.clone());
    for takes_all in [false, true] {
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            if zone.at(i, j) < built.at(i, j) && (takes_all || !is_implied(i, j)) {
                found.push(Facet { plus: i as u8, minus: j as u8, bound: *zone.at(i, j) });
                if !found[found.len() - 1].cut(&mut built) {
                    return found;
                }
            }
        }
    }
    found
}

/// Adds a zone to a list unless one there includes it, and drops those that it includes.
pub fn add_maximal<T>(list: &mut Vec<(Matrix, T)>, zone: Matrix, label: T) {
    if !list.iter().any(|(known, _)| known.includes(&zone)) {
        list.retain(|(known, _)| !zone.includes(known));
        list.push((zone, label));
    }
}

//! Forgets how far a clock is above every constant that lies ahead, so that unbounded clocks leave finitely many zones.
//!
//! Two valuations have the same plays, at the same cost, if they agree on the other clocks and on each diagonal
//! constraint. So each gets the least cost of all those.

use smallvec::{SmallVec, smallvec};

use super::{Pieces, PricedZone};
use crate::geometry::{ClockId, ClockSet, FREE, Packed, Word};

/// `plus - minus ≺ bound`.
pub type Diagonal = (ClockId, ClockId, Packed);

#[derive(Clone, Copy, Debug)]
pub struct Ceiling {
    pub clock: ClockId,
    pub height: i64,
    pub is_in_a_diagonal: bool,
}

impl PricedZone {
    /// `ceilings` has those of the zone's clocks that are known. A zone is cut along them only once its entries outgrow
    /// them all together, which keeps zones whole where clocks stay small, and entries bounded where they do not.
    pub fn forget_above(self, ceilings: &[Ceiling], diagonals: &[Diagonal], pieces: &mut Pieces) {
        let row = |ceiling: &Ceiling| 1 + self.clocks.count_before(ceiling.clock);
        let rows: SmallVec<[usize; 8]> = ceilings.iter().map(row).collect();
        let room = 2 * ceilings.iter().map(|ceiling| ceiling.height + 1).sum::<i64>();
        let is_large = |plus: usize, minus: usize| {
            let bound = self.matrix.at(plus, minus);
            !bound.is_infinite() && bound.limit().abs() > room
        };
        let all_rows = || rows.iter().copied().chain([0]);
        let must_cut = all_rows().any(|plus| all_rows().any(|minus| is_large(plus, minus)));
        let mut parts: SmallVec<[(PricedZone, ClockSet); 1]> = smallvec![(self, ClockSet::EMPTY)];
        for (ceiling, &row) in ceilings.iter().zip(&rows) {
            let above = Packed::below(-ceiling.height);
            for index in 0..parts.len() {
                let (zone, high) = &mut parts[index];
                if *zone.matrix.at(0, row) <= above {
                    if must_cut || zone.slopes[row] != 0 && !ceiling.is_in_a_diagonal {
                        high.insert(ceiling.clock);
                    }
                } else if must_cut && zone.matrix.admits(0, row, &above) {
                    let mut other = (zone.clone(), *high);
                    other.1.insert(ceiling.clock);
                    let are_left =
                        zone.constrain(&[(row, 0, above.negated())]) && other.0.constrain(&[(0, row, above)]);
                    parts.extend(are_left.then_some(other));
                }
            }
        }
        for (zone, high) in parts {
            if high.is_empty() { pieces.push(zone) } else { zone.forget(high, ceilings, diagonals, pieces) }
        }
    }

    fn forget(self, high: ClockSet, ceilings: &[Ceiling], diagonals: &[Diagonal], pieces: &mut Pieces) {
        let clocks = self.clocks;
        let floors = ceilings.iter().filter(|ceiling| high.contains(ceiling.clock));
        let floors = floors.map(|it| (0, 1 + clocks.count_before(it.clock), Packed::below(-it.height))).collect();
        let mut parts: Vec<(PricedZone, Vec<_>)> = vec![(self, floors)];
        for &(plus, minus, bound) in diagonals {
            if clocks.contains(plus) && clocks.contains(minus) && (high.contains(plus) || high.contains(minus)) {
                let (plus, minus) = (1 + clocks.count_before(plus), 1 + clocks.count_before(minus));
                let halves = |(zone, kept): &(PricedZone, Vec<_>)| {
                    [(plus, minus, bound), (minus, plus, bound.negated())].map(|side| {
                        let mut half = zone.clone();
                        half.constrain(&[side]).then(|| (half, [&kept[..], &[side]].concat()))
                    })
                };
                parts = parts.iter().flat_map(halves).flatten().collect();
            }
        }
        let own = (1..).zip(clocks.iter()).map(|(row, clock)| if high.contains(clock) { FREE } else { row });
        let rows: Vec<u8> = [0].into_iter().chain(own).collect();
        for (zone, kept) in parts {
            for piece in zone.minimised_over(high) {
                let mut piece = piece.select(clocks, &rows);
                pieces.extend(piece.constrain(&kept).then_some(piece));
            }
        }
    }
}

//! The steps after which the least cost is that of one facet of the zone or another.

use smallvec::{SmallVec, smallvec};

use super::{Pieces, PricedZone};
use crate::geometry::{ClockSet, Packed, Word};

/// A row, and a constant that is added to it.
type Term = (usize, i64);
type Terms = SmallVec<[Term; 8]>;

impl PricedZone {
    /// Lets time pass within an invariant that holds now.
    ///
    /// A valuation `v` is reached from `v - d` at the cost `f(v) + (rate - Σ slopes) d`. So the best delay is the least
    /// that the upper bounds of the zone allow, or the greatest that its lower bounds do.
    pub fn delay(mut self, rate: i64, invariant: &[(usize, usize, Packed)], pieces: &mut Pieces) {
        let (surplus, rows) = (rate + self.slopes[0], 1..self.matrix.size());
        let delays: Terms = match surplus.signum() {
            0 => Terms::new(),
            1 => [(0, 0)].into_iter().chain(rows.filter_map(|row| Some((row, -self.limit(row, 0)?)))).collect(),
            _ => rows.filter_map(|row| Some((row, self.limit(0, row)?))).collect(),
        };
        self.matrix.future();
        if self.constrain(invariant) {
            self.add_extreme(delays, surplus > 0, surplus, 0, pieces);
        }
    }

    /// Pieces whose cost does not depend on `clocks`, and is the least over their values.
    pub fn minimised_over(self, clocks: ClockSet) -> Pieces {
        let rows: SmallVec<[usize; 8]> = clocks.iter().filter_map(|clock| self.row(Some(clock))).collect();
        let mut pieces: Pieces = smallvec![self];
        for (done, &row) in rows.iter().enumerate() {
            if pieces.iter().all(|piece| piece.slopes[row] == 0) {
                continue;
            }
            for piece in std::mem::take(&mut pieces) {
                let (slope, others) =
                    (piece.slopes[row], (0..piece.matrix.size()).filter(|it| !rows[..=done].contains(it)));
                let values: Terms = match slope.signum() {
                    0 => Terms::new(),
                    1 => others.filter_map(|other| Some((other, -piece.limit(other, row)?))).collect(),
                    _ => others.filter_map(|other| Some((other, piece.limit(row, other)?))).collect(),
                };
                piece.add_extreme(values, slope > 0, slope, row, &mut pieces);
            }
        }
        pieces
    }

    fn limit(&self, plus: usize, minus: usize) -> Option<i64> {
        Some(self.matrix.at(plus, minus)).filter(|bound| !bound.is_infinite()).map(|bound| bound.limit())
    }

    /// Adds to the cost `factor` times the greatest or least term, less the row `base`. Each term that is the extreme on
    /// a part of full dimension gets a piece: those are dense in the zone, so their closures cover it.
    fn add_extreme(self, terms: Terms, is_greatest: bool, factor: i64, base: usize, pieces: &mut Pieces) {
        if factor == 0 {
            return pieces.push(self);
        }
        // Where `winner` is at least as extreme as `loser`.
        let wins = |winner: Term, loser: Term, strictly: bool| {
            let (low, high) = if is_greatest { (loser, winner) } else { (winner, loser) };
            (low.0, high.0, Packed::new(high.1 - low.1, strictly))
        };
        let always_wins = |winner: Term, loser: Term| {
            let (plus, minus, bound) = wins(winner, loser, false);
            *self.matrix.at(plus, minus) <= bound
        };
        let mut kept = Terms::new();
        for term in terms {
            if !kept.iter().any(|&other| always_wins(other, term)) {
                kept.retain(|other| !always_wins(term, *other));
                kept.push(term);
            }
        }
        assert!(!kept.is_empty(), "no cost is negative");
        for (mut piece, &term) in std::iter::repeat_n(self, kept.len()).zip(&kept) {
            let part = |strictly| -> SmallVec<[_; 8]> {
                kept.iter().filter(|&&other| other != term).map(|&other| wins(term, other, strictly)).collect()
            };
            if (kept.len() <= 2 || piece.clone().constrain(&part(true))) && piece.constrain(&part(false)) {
                piece.slopes[term.0] += factor;
                piece.slopes[base] -= factor;
                piece.offset += i128::from(factor) * i128::from(term.1);
                pieces.push(piece);
            }
        }
    }
}

//! Zones: convex sets of valuations cut out by constraints `x - y ≺ c`, as difference bound matrices.
//!
//! A zone is never empty, and operations that can empty it return an `Option`. Its matrix has no more rows than it
//! needs: clocks that were reset together share one, and a clock that has been freed has none.

mod entries;
mod matrix;
mod pairs;
#[cfg(test)]
mod tests;
mod word;

use smallvec::{SmallVec, smallvec};

use entries::{Entries, with_matrix};
pub use matrix::{FREE, Matrix, Probe};
use word::Wide;
pub use word::{Packed, Word};

use super::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Resets};

type Rows = SmallVec<[u8; 24]>;

#[derive(Clone, Debug)]
pub struct Zone {
    /// By clock: its row, which is never 0, or [`FREE`]. Each row but 0 has a clock.
    rows: Rows,
    entries: Entries,
}

/// The constant 0, and then the clocks.
fn sides(clock_count: usize) -> impl Iterator<Item = Option<ClockId>> + Clone {
    [None].into_iter().chain(ClockId::all(clock_count).map(Some))
}

impl Zone {
    /// All valuations.
    pub fn universe(clocks: usize) -> Zone {
        let matrix = Matrix::from_fn(clocks + 1, |i, j| if i == 0 || i == j { Packed::ZERO } else { Packed::INFINITE });
        Zone { rows: (1..=clocks as u8).collect(), entries: Entries::Narrow { matrix, scale: 1 } }
    }

    pub fn point(valuation: &[Rational]) -> Zone {
        let mut resets = Resets::NONE;
        ClockId::all(valuation.len()).for_each(|clock| resets.set(clock, valuation[clock.index()].clone()));
        Zone { rows: smallvec![FREE; valuation.len()], ..Zone::universe(0) }.after_resets(&resets)
    }

    pub fn clock_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of bounds that the zone stores, which is what an operation on it costs.
    pub fn stored_bounds(&self) -> usize {
        self.size().pow(2)
    }

    fn size(&self) -> usize {
        with_matrix!(&self.entries, |matrix| matrix.size())
    }

    #[inline]
    fn row(&self, clock: Option<ClockId>) -> u8 {
        clock.map_or(0, |clock| self.rows[clock.index()])
    }

    /// The tightest bound on `plus - minus`.
    #[inline]
    pub fn bound(&self, plus: Option<ClockId>, minus: Option<ClockId>) -> Option<Bound> {
        if plus == minus { Some(Bound::ZERO) } else { self.entries.bound(self.row(plus), self.row(minus)) }
    }

    /// The tightest bound on each clock and difference, the redundant ones too.
    pub fn constraints(&self) -> impl Iterator<Item = ClockConstraint> + '_ {
        self.constraints_among(ClockId::all(self.clock_count()))
    }

    /// Those of [`constraints`](Self::constraints) that name no other clocks.
    pub fn constraints_among<'a>(
        &'a self,
        clocks: impl Iterator<Item = ClockId> + Clone + 'a,
    ) -> impl Iterator<Item = ClockConstraint> + 'a {
        let sides = [None].into_iter().chain(clocks.map(Some));
        let pairs = sides.clone().flat_map(move |plus| sides.clone().map(move |minus| (plus, minus)));
        pairs
            .filter(|(plus, minus)| plus != minus)
            .filter_map(|(plus, minus)| Some(ClockConstraint { plus, minus, bound: self.bound(plus, minus)? }))
    }

    pub fn contains(&self, valuation: &[Rational]) -> bool {
        self.constraints().all(|constraint| constraint.holds(valuation))
    }

    /// Whether every valuation of the zone satisfies the constraint.
    #[inline]
    pub fn implies(&self, constraint: &ClockConstraint) -> bool {
        if constraint.plus == constraint.minus {
            return constraint.bound >= Bound::ZERO;
        }
        self.entries.implies(self.row(constraint.plus), self.row(constraint.minus), &constraint.bound)
    }

    /// Whether some valuation of the zone satisfies the constraint.
    pub fn admits(&self, constraint: &ClockConstraint) -> bool {
        !self.implies(&constraint.negated())
    }

    #[inline]
    pub fn constrained(mut self, constraint: &ClockConstraint) -> Option<Zone> {
        (self.implies(constraint) || self.constrain(constraint)).then_some(self)
    }

    fn constrain(&mut self, constraint: &ClockConstraint) -> bool {
        self.give_rows(constraint.clocks());
        self.entries.accommodate(&constraint.bound.limit);
        let (plus, minus) = (self.row(constraint.plus).into(), self.row(constraint.minus).into());
        let is_left =
            with_matrix!(&mut self.entries, |matrix, word| matrix.constrain(plus, minus, &word(&constraint.bound)));
        self.entries.keep_safe();
        is_left
    }

    pub fn constrained_by<'a>(self, constraints: impl IntoIterator<Item = &'a ClockConstraint>) -> Option<Zone> {
        constraints.into_iter().try_fold(self, Zone::constrained)
    }

    /// As [`constrained_by`](Self::constrained_by), for constraints that are made on the way.
    pub fn within(self, constraints: impl IntoIterator<Item = ClockConstraint>) -> Option<Zone> {
        constraints.into_iter().try_fold(self, |zone, constraint| zone.constrained(&constraint))
    }

    /// The valuations that some delay leads to.
    pub fn future(self) -> Zone {
        self.future_without(ClockSet::EMPTY)
    }

    /// The future, with `clocks` freed.
    pub fn future_without(self, clocks: ClockSet) -> Zone {
        let mut zone = self.freed(clocks);
        zone.give_rows(ClockId::all(zone.clock_count()).filter(|&clock| !clocks.contains(clock)));
        with_matrix!(&mut zone.entries, |matrix| matrix.future());
        zone
    }

    /// The valuations from which some delay leads into the zone.
    pub fn past(mut self) -> Zone {
        with_matrix!(&mut self.entries, |matrix| matrix.past());
        self
    }

    /// Sets `clocks` to 0.
    pub fn reset(self, clocks: ClockSet) -> Zone {
        self.without_rows_for(clocks, true)
    }

    /// Forgets all that is known about `clocks`.
    pub fn freed(self, clocks: ClockSet) -> Zone {
        self.without_rows_for(clocks, false)
    }

    pub fn after_resets(self, resets: &Resets) -> Zone {
        if resets.are_all_to_zero() {
            return self.reset(resets.clocks());
        }
        let positive = || resets.iter().filter(|(_, value)| !value.is_zero());
        let clocks = positive().map(|(clock, _)| clock).collect();
        let zone = self.freed(clocks).reset(resets.clocks().without(clocks));
        zone.within(positive().flat_map(equations)).expect("a free clock can have any value")
    }

    /// The valuations that the resets take into the zone.
    pub fn before_resets(self, resets: &Resets) -> Option<Zone> {
        Some(self.within(resets.iter().flat_map(equations))?.freed(resets.clocks()))
    }

    /// Takes `clocks` off their rows, and either leaves them free or gives them a new one, at 0.
    fn without_rows_for(mut self, clocks: ClockSet, are_reset: bool) -> Zone {
        if clocks.is_empty() || !are_reset && clocks.iter().all(|clock| self.rows[clock.index()] == FREE) {
            return self;
        }
        let mut kept: Rows = smallvec![0];
        let mut renamed = [0; ClockSet::CAPACITY + 1];
        for (clock, row) in ClockId::all(self.rows.len()).zip(&mut self.rows) {
            let old = match clocks.contains(clock) {
                true if are_reset => 0,
                true => FREE,
                false => *row,
            };
            *row = renamed.get_mut(usize::from(old)).map_or(FREE, |new| {
                if *new == 0 {
                    *new = kept.len() as u8;
                    kept.push(old);
                }
                *new
            });
        }
        self.entries.select(&kept);
        self
    }

    fn give_rows(&mut self, clocks: impl Iterator<Item = ClockId>) {
        let (size, mut added) = (self.size() as u8, 0);
        for clock in clocks {
            if self.rows[clock.index()] == FREE {
                self.rows[clock.index()] = size + added;
                added += 1;
            }
        }
        if added > 0 {
            self.entries.select(&(0..size).chain((0..added).map(|_| FREE)).collect::<Rows>());
        }
    }
}

fn equations((clock, value): (ClockId, Rational)) -> [ClockConstraint; 2] {
    let at_least = ClockConstraint { plus: None, minus: Some(clock), bound: Bound::at_most(-&value) };
    [ClockConstraint::upper(clock, Bound::at_most(value)), at_least]
}

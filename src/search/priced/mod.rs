//! Priced zones: a zone with an affine function that gives the least cost, as an infimum, of reaching each valuation.
//!
//! They are those of Larsen and others, "As cheap as possible" (2001). Where a delay or a reset leaves the cost
//! piecewise affine, the zone is split into the pieces.

mod ceilings;
mod facets;

use smallvec::SmallVec;

pub use ceilings::{Ceiling, Diagonal};

use super::flow::{Difference, Program};
use super::halt::{Halt, Searched};
use super::units::{Cost, GREATEST_COST, GREATEST_TIME, Units};
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Matrix, Packed, Probe, Rational, Word, Zone};

pub type Slopes = SmallVec<[i64; 8]>;
pub type Pieces = SmallVec<[PricedZone; 2]>;
/// By row.
pub type Probes = SmallVec<[Probe; 8]>;

/// Greater than any entry: as a clock's bound, it makes each of its values count.
pub const UNKNOWN_BOUND: i64 = 1 << 58;

#[derive(Clone, Debug)]
pub struct PricedZone {
    /// They have the rows from 1 on, in order. If there is one more, it is the cost clock, which has no upper bound.
    pub clocks: ClockSet,
    pub matrix: Matrix,
    /// By row, in coins per tick. That of row 0 makes them add up to 0.
    slopes: Slopes,
    offset: i128,
}

impl PricedZone {
    /// At no cost.
    pub fn point(clocks: ClockSet, valuation: &[Rational], units: &Units) -> Searched<PricedZone> {
        let mut values = vec![0];
        clocks.iter().try_for_each(|clock| units.time(&valuation[clock.index()]).map(|value| values.push(value)))?;
        let mut slopes: Slopes = smallvec::smallvec![0; values.len()];
        if units.has_cost_clock {
            values.push(0);
            slopes.push(1);
            slopes[0] = -1;
        }
        let mut matrix = Matrix::from_fn(values.len(), |i, j| Packed::at_most(values[i] - values[j]));
        if units.has_cost_clock {
            matrix.lift(values.len() - 1);
        }
        Ok(PricedZone { clocks, matrix, slopes, offset: 0 })
    }

    /// All the valuations of a zone, at no cost, or more where its bounds are no whole ticks.
    pub fn around(zone: &Zone, units: &Units) -> PricedZone {
        let (clocks, ticks) = (ClockId::all(zone.clock_count()).collect(), units.ticks());
        let size = zone.clock_count() + 1;
        let matrix = Matrix::from_fn(size, |i, j| if i == 0 || i == j { Packed::ZERO } else { Packed::INFINITE });
        let mut around = PricedZone { clocks, matrix, slopes: smallvec::smallvec![0; size], offset: 0 };
        for ClockConstraint { plus, minus, bound } in zone.constraints() {
            let limit = (bound.limit * &ticks).ceil().to_i64().filter(|limit| limit.abs() <= GREATEST_TIME);
            let entry = limit.zip(around.row(plus).zip(around.row(minus)));
            around.constrain(entry.map(|(limit, (plus, minus))| (plus, minus, Packed::at_most(limit))).as_slice());
        }
        around
    }

    /// That of the constant 0 for `None`.
    #[inline]
    pub fn row(&self, clock: Option<ClockId>) -> Option<usize> {
        clock.map_or(Some(0), |clock| self.clocks.contains(clock).then(|| 1 + self.clocks.count_before(clock)))
    }

    fn cost_row(&self) -> Option<usize> {
        Some(self.clocks.count() + 1).filter(|&row| row < self.matrix.size())
    }

    /// What the zone takes of the heap and of its own.
    pub fn bytes(&self) -> usize {
        size_of::<PricedZone>() + size_of::<Packed>() * self.matrix.size() * (self.matrix.size() + 1)
    }

    /// A constraint on clocks that the zone has, by their rows.
    #[inline]
    pub fn entry(&self, constraint: &ClockConstraint, units: &Units) -> Searched<(usize, usize, Packed)> {
        let row = |clock| self.row(clock).ok_or(Halt::Unforeseen);
        Ok((row(constraint.plus)?, row(constraint.minus)?, units.bound(&constraint.bound)?))
    }

    /// Tells whether anything is left.
    pub fn constrain(&mut self, entries: &[(usize, usize, Packed)]) -> bool {
        entries.iter().all(|(plus, minus, bound)| self.matrix.constrain(*plus, *minus, bound))
    }

    pub fn pay(&mut self, weight: Cost) {
        match self.cost_row() {
            _ if weight == 0 => {}
            Some(row) => self.matrix.shift(row, &Packed::at_most(weight), &Packed::at_most(-weight)),
            None => self.offset += i128::from(weight),
        }
    }

    /// The zone whose row `k` is this one's `rows[k]`, or a clock at 0 if that is 0. The cost must not depend on others.
    pub fn select(&self, clocks: ClockSet, rows: &[u8]) -> PricedZone {
        let mut rows = SmallVec::<[u8; 16]>::from_slice(rows);
        rows.extend(self.cost_row().map(|row| row as u8));
        let slope = |(place, &row): (usize, &u8)| match self.slopes.get(usize::from(row)) {
            Some(&slope) if row != 0 || place == 0 => slope,
            _ => 0,
        };
        let slopes = rows.iter().enumerate().map(slope).collect();
        PricedZone { clocks, matrix: self.matrix.select(&rows), slopes, offset: self.offset }
    }

    /// The same valuations, each at the cost of one of its rows.
    pub fn priced_by(&self, row: usize) -> PricedZone {
        let mut slopes: Slopes = smallvec::smallvec![0; self.slopes.len()];
        (slopes[0], slopes[row]) = (-1, 1);
        PricedZone { clocks: self.clocks, matrix: self.matrix.clone(), slopes, offset: 0 }
    }

    pub fn slope(&self, row: usize) -> i64 {
        self.slopes[row]
    }

    /// The least cost, once the numbers are seen to leave room for another move.
    pub fn checked_least(&self, program: &mut Program) -> Searched<Cost> {
        let fits = self.matrix.magnitude() <= GREATEST_TIME
            && self.slopes.iter().all(|slope| slope.abs() <= GREATEST_COST)
            && self.offset.abs() <= i128::from(GREATEST_COST) << 50;
        let least = fits.then(|| self.offset + self.least_of(&self.slopes, program).expect("no cost is negative"));
        least.filter(|&least| least <= GREATEST_COST.into()).map(|least| least as Cost).ok_or(Halt::TooLarge)
    }

    /// The infimum of the cost plus multiples of some rows, if it has one.
    pub fn least_plus(&self, terms: &[(usize, i64)], program: &mut Program) -> Option<i128> {
        let mut slopes = self.slopes.clone();
        for &(row, slope) in terms {
            slopes[row] += slope;
            slopes[0] -= slope;
        }
        Some(self.offset + self.least_of(&slopes, program)?)
    }

    /// The infimum of a linear function whose slopes add up to 0, if it has one.
    fn least_of(&self, slopes: &[i64], program: &mut Program) -> Option<i128> {
        let rows = |sign: i64| (0..slopes.len()).filter(move |&row| slopes[row].signum() == sign);
        let limit =
            |from, to| Some(*self.matrix.at(from, to)).filter(|it| !it.is_infinite()).map(|it| i128::from(it.limit()));
        let pairs = || rows(-1).flat_map(|from| rows(1).map(move |to| (from, to)));
        // With one source or one sink the flow has no choice, since the matrix holds the shortest ways.
        if rows(-1).nth(1).is_none() || rows(1).nth(1).is_none() {
            return pairs().map(|(from, to)| Some(-limit(from, to)? * i128::from(slopes[to].min(-slopes[from])))).sum();
        }
        program.differences.clear();
        program
            .differences
            .extend(pairs().filter_map(|(plus, minus)| Some(Difference { plus, minus, limit: limit(plus, minus)? })));
        program.weights.clear();
        program.weights.extend(slopes.iter().map(|&slope| i128::from(slope)));
        program.point.clear();
        program.point.extend((0..slopes.len()).map(|row| -i128::from(self.matrix.at(0, row).limit())));
        program.minimise().then(|| slopes.iter().zip(&program.point).map(|(&slope, x)| i128::from(slope) * x).sum())
    }

    /// Whether each valuation of `other` is simulated by one of this zone that costs no more. The simulation is narrowed
    /// so that no clock moves the way in which this zone's cost rises: then the costs can be compared in one place.
    pub fn dominates(&self, other: &PricedZone, probes: &[Probe], program: &mut Program) -> bool {
        if self.clocks != other.clocks {
            return false;
        }
        let narrowed = |(probe, slope): (&Probe, &i64)| match slope.signum() {
            _ if probe.rows.0 == 0 => *probe,
            1 => Probe { upper: Packed::at_most(-UNKNOWN_BOUND), ..*probe },
            -1 => Probe { lower: Packed::below(-UNKNOWN_BOUND), ..*probe },
            _ => *probe,
        };
        if !self.matrix.simulates(&other.matrix, &probes.iter().zip(&self.slopes).map(narrowed).collect::<Probes>()) {
            return false;
        }
        let excess: Slopes = other.slopes.iter().zip(&self.slopes).map(|(theirs, own)| theirs - own).collect();
        other.least_of(&excess, program).is_some_and(|least| least + other.offset >= self.offset)
    }
}

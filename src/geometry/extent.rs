//! Bounding boxes, rounded outwards to small integers. They only ever rule out that two cells meet.

use super::Rational;
use super::row::{CONSTANT, FIRST_VARIABLE, Row};

/// The steps into which a domain's greatest coordinate is divided. Sums and differences stay within an `i16`.
const STEPS: i64 = 16_000;

/// How many variables the boxes see.
const VARIABLES: usize = 8;
/// Stands for the constant 0 in a difference.
const ZERO: usize = VARIABLES;
/// The variables, and some of their differences, which waiting keeps. The first half is enough for three variables.
#[rustfmt::skip]
const DIRECTIONS: [(usize, usize); 2 * HALF] = [
    (0, ZERO), (1, ZERO), (2, ZERO), (3, ZERO), (0, 1), (1, 2), (0, 2), (2, 3),
    (4, ZERO), (5, ZERO), (6, ZERO), (7, ZERO), (0, 3), (1, 3), (3, 4), (4, 5),
];
const HALF: usize = 8;

/// A range in each direction.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    low: [i16; 2 * HALF],
    high: [i16; 2 * HALF],
}

impl Extent {
    pub const EVERYTHING: Extent = Extent { low: [i16::MIN; 2 * HALF], high: [i16::MAX; 2 * HALF] };

    /// No coordinate of a point is negative or above the integer `size`.
    pub fn of<'a>(points: impl Iterator<Item = &'a Row>, dimension: usize, size: &Rational) -> Extent {
        let mut extent = Extent { low: [i16::MAX; 2 * HALF], high: [i16::MIN; 2 * HALF] };
        for vertex in points {
            let mut steps = [0; VARIABLES + 1];
            steps_below(vertex, size, &mut steps[..dimension.min(VARIABLES)]);
            let centre: [i16; 2 * HALF] = std::array::from_fn(|i| steps[DIRECTIONS[i].0] - steps[DIRECTIONS[i].1]);
            extent = extent.union(&Extent { low: centre.map(|at| at - 1), high: centre.map(|at| at + 1) });
        }
        extent
    }

    /// Tries a few cuts in each direction, and takes the one that leaves the least on its fuller side.
    pub fn halving(extents: &[Extent], dimension: usize, size: &Rational) -> Option<Row> {
        const SPACING: i16 = 250;
        let is_there =
            |&i: &usize| DIRECTIONS[i].0 < dimension && (DIRECTIONS[i].1 < dimension || DIRECTIONS[i].1 == ZERO);
        let cuts = (0..DIRECTIONS.len()).filter(is_there).flat_map(|i| {
            let mut centres: Vec<i16> = extents.iter().map(|extent| extent.low[i].midpoint(extent.high[i])).collect();
            centres.sort_unstable();
            [3, 4, 5]
                .map(|eighths| (i, centres[centres.len() * eighths / 8].div_euclid(SPACING) * SPACING + SPACING / 2))
        });
        let fuller_side = |&(i, at): &(usize, i16)| {
            let below = extents.iter().filter(|extent| extent.low[i] <= at).count();
            below.max(extents.iter().filter(|extent| extent.high[i] >= at).count())
        };
        let (i, at) = cuts.min_by_key(fuller_side).filter(|cut| fuller_side(cut) * 4 <= extents.len() * 3)?;
        let offset = [Rational::ZERO, -size * Rational::new(at.into(), STEPS)];
        let factor = |variable: usize| i64::from(variable == DIRECTIONS[i].0) - i64::from(variable == DIRECTIONS[i].1);
        Some(Row::from_rationals(
            &offset.into_iter().chain((0..VARIABLES).map(|it| factor(it).into())).collect::<Vec<_>>(),
        ))
    }

    #[inline]
    pub fn union(&self, other: &Extent) -> Extent {
        Extent {
            low: std::array::from_fn(|i| self.low[i].min(other.low[i])),
            high: std::array::from_fn(|i| self.high[i].max(other.high[i])),
        }
    }

    pub fn includes(&self, other: &Extent) -> bool {
        (0..2 * HALF).all(|i| self.low[i] <= other.low[i] && other.high[i] <= self.high[i])
    }

    #[inline(always)]
    pub fn meets(&self, other: &Extent) -> bool {
        let half = |first: usize| {
            (first..first + HALF)
                .fold(true, |all, i| all & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]))
        };
        half(0) && half(HALF)
    }
}

/// Rounds the first coordinates of a point down to steps.
#[inline]
fn steps_below(point: &Row, size: &Rational, steps: &mut [i16]) {
    // No numerator is above `whole`.
    if let Some((entries, size)) = point.words().zip(size.to_i64())
        && let Some(whole) = entries[CONSTANT].checked_mul(size).filter(|&whole| whole <= i64::MAX / STEPS)
    {
        return steps
            .iter_mut()
            .zip(&entries[FIRST_VARIABLE..])
            .for_each(|(step, at)| *step = (at * STEPS / whole) as i16);
    }
    for (variable, step) in steps.iter_mut().enumerate() {
        let below = (point.coordinate(variable) * Rational::from(STEPS) / size).floor();
        *step = below.to_i64().expect("a coordinate is within its domain") as i16;
    }
}

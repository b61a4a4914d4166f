//! Bounding boxes, rounded outwards to small integers. They only ever rule out that two cells meet.

use super::Rational;
use super::row::{CONSTANT, FIRST_VARIABLE, Row};

/// The steps into which a domain's greatest coordinate is divided. Sums and differences stay within an `i16`.
const STEPS: i64 = 16_000;

/// The first four variables, and four of their differences, which waiting keeps.
const DIRECTIONS: [[i16; 4]; 8] = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
    [1, -1, 0, 0],
    [0, 1, -1, 0],
    [1, 0, -1, 0],
    [0, 0, 1, -1],
];

/// A range in each direction.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    low: [i16; 8],
    high: [i16; 8],
}

impl Extent {
    pub const EVERYTHING: Extent = Extent { low: [i16::MIN; 8], high: [i16::MAX; 8] };

    /// No coordinate of a point is negative or above the integer `size`.
    pub fn of<'a>(points: impl Iterator<Item = &'a Row>, size: &Rational) -> Extent {
        let mut extent = Extent { low: [i16::MAX; 8], high: [i16::MIN; 8] };
        for vertex in points {
            let steps: [i16; 4] = std::array::from_fn(|variable| step_below(vertex, variable, size));
            let centre: [i16; 8] = DIRECTIONS.map(|direction| (0..4).map(|i| direction[i] * steps[i]).sum());
            extent = extent.union(&Extent { low: centre.map(|at| at - 1), high: centre.map(|at| at + 1) });
        }
        extent
    }

    /// Tries a few cuts in each direction, and takes the one that leaves the least on its fuller side.
    pub fn halving(extents: &[Extent], size: &Rational) -> Option<Row> {
        const SPACING: i16 = 250;
        let cuts = (0..DIRECTIONS.len()).flat_map(|i| {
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
        Some(Row::from_rationals(&[&offset[..], &DIRECTIONS[i].map(|factor| i64::from(factor).into())].concat()))
    }

    #[inline]
    pub fn union(&self, other: &Extent) -> Extent {
        Extent {
            low: std::array::from_fn(|i| self.low[i].min(other.low[i])),
            high: std::array::from_fn(|i| self.high[i].max(other.high[i])),
        }
    }

    pub fn includes(&self, other: &Extent) -> bool {
        (0..8).all(|i| self.low[i] <= other.low[i] && other.high[i] <= self.high[i])
    }

    #[inline]
    pub fn meets(&self, other: &Extent) -> bool {
        (0..8).fold(true, |all, i| all & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]))
    }
}

#[inline]
fn step_below(point: &Row, variable: usize, size: &Rational) -> i16 {
    if let (Row::Small(entries), Some(size)) = (point, size.to_i64()) {
        match (entries[FIRST_VARIABLE + variable].checked_mul(STEPS), entries[CONSTANT].checked_mul(size)) {
            (Some(0), _) => return 0,
            (Some(numerator), Some(denominator)) => return (numerator / denominator) as i16,
            _ => {}
        }
    }
    let step = (point.coordinate(variable) * Rational::from(STEPS) / size).floor();
    step.to_i64().expect("a coordinate is within its domain") as i16
}

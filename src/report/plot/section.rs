//! What is seen of a piece when all but one or two clocks are fixed. This part of a plot is exact.

use crate::geometry::{ClockPiece, LinearConstraint, Rational, Relation};

pub type Valuation = Vec<Rational>;

/// A segment or a rectangle of valuations, from 0 to the end of each axis.
pub struct Window {
    pub axes: Vec<Axis>,
    /// Gives the other clocks their values.
    pub through: Valuation,
}

pub struct Axis {
    pub clock: usize,
    pub end: Rational,
    /// The function goes on beyond the end.
    pub is_endless: bool,
}

/// The part of a piece inside a window.
pub struct Shape<'a> {
    pub piece: &'a ClockPiece,
    /// The corners of its closure, in order around it: one for a point, two for a segment.
    pub corners: Vec<Valuation>,
}

fn excess(constraint: &LinearConstraint, point: &[Rational]) -> Rational {
    constraint.coefficients.iter().zip(point).map(|(factor, x)| factor * x).sum::<Rational>() - &constraint.constant
}

impl Axis {
    /// Long enough for every corner of the pieces, and somewhat longer if one goes on without end.
    pub fn fitting<'a>(clock: usize, pieces: impl Iterator<Item = &'a ClockPiece> + Clone) -> Axis {
        let last = pieces.clone().flat_map(|piece| &piece.vertices).map(|vertex| &vertex[clock]).max();
        let last = last.filter(|last| last.is_positive());
        let is_endless = pieces.clone().flat_map(|piece| &piece.directions).any(|along| along[clock].is_positive());
        let end = last.map_or(Rational::ONE, |last| if is_endless { last * Rational::new(5, 4) } else { last.clone() });
        Axis { clock, end, is_endless }
    }
}

impl Shape<'_> {
    /// The sides of a polygon, each with whether it belongs to the piece.
    pub fn sides(&self) -> impl Iterator<Item = ([&Valuation; 2], bool)> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(from, to)| {
            let middle: Valuation = from.iter().zip(to).map(|(from, to)| (from + to) / Rational::from(2)).collect();
            ([from, to], self.piece.contains(&middle))
        })
    }

    /// The corners that the piece lacks although it has the sides there, and the open ends of a segment.
    pub fn open_corners(&self) -> impl Iterator<Item = &Valuation> {
        let ends_open_side = |corner| self.sides().any(|(ends, is_closed)| !is_closed && ends.contains(&corner));
        self.corners.iter().filter(move |corner| !self.piece.contains(corner) && !ends_open_side(*corner))
    }
}

impl Window {
    pub fn shapes<'a>(&self, pieces: &'a [ClockPiece]) -> Vec<Shape<'a>> {
        pieces.iter().filter_map(|piece| self.shape(piece)).collect()
    }

    fn corners(&self) -> Vec<Valuation> {
        let corner = |far: &[bool; 2]| {
            let mut point = self.through.clone();
            for (axis, &is_far) in self.axes.iter().zip(far) {
                point[axis.clock] = if is_far { axis.end.clone() } else { Rational::ZERO };
            }
            point
        };
        [[false, false], [true, false], [true, true], [false, true]]
            .iter()
            .take(2 * self.axes.len())
            .map(corner)
            .collect()
    }

    fn shape<'a>(&self, piece: &'a ClockPiece) -> Option<Shape<'a>> {
        let mut corners = self.corners();
        for constraint in &piece.constraints {
            corners = clipped(&corners, |point| excess(constraint, point));
            if constraint.relation == Relation::Equal {
                corners = clipped(&corners, |point| -excess(constraint, point));
            }
        }
        // The closure may be there without the piece.
        let is_met = |constraint: &LinearConstraint| corners.iter().any(|corner| constraint.holds(corner));
        (!corners.is_empty() && piece.constraints.iter().all(is_met)).then_some(Shape { piece, corners })
    }
}

/// The part of a convex polygon where an affine function is not positive.
fn clipped(corners: &[Valuation], height: impl Fn(&[Rational]) -> Rational) -> Vec<Valuation> {
    let mut kept: Vec<Valuation> = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (before, after) = (height(from), height(to));
        if !before.is_positive() {
            kept.push(from.clone());
        }
        if (&before * &after).is_negative() {
            let share = &before / (&before - &after);
            kept.push(from.iter().zip(to).map(|(from, to)| from + (to - from) * &share).collect());
        }
    }
    kept.dedup();
    if kept.len() > 1 && kept.first() == kept.last() {
        kept.pop();
    }
    kept
}

//! Which clocks a panel shows, and where it holds the others.

use std::cmp::Reverse;

use super::section::{Axis, Valuation, Window};
use crate::geometry::{ClockPiece, LinearConstraint, Rational, Relation};

/// A function's two bounds, without the clocks that do not matter to them.
pub struct View {
    pub window: Window,
    /// Empty if `upper` is exact.
    pub lower: Vec<ClockPiece>,
    pub upper: Vec<ClockPiece>,
    /// By clock.
    pub matters: Vec<bool>,
}

impl View {
    /// The axes are the two clocks that matter most, and the others are as in `start` if the function is there.
    /// The only clock of a model is always an axis.
    pub fn new(lower: &[ClockPiece], upper: &[ClockPiece], start: &[Rational]) -> View {
        let pieces = || lower.iter().chain(upper);
        let matters: Vec<bool> = (0..start.len()).map(|clock| start.len() == 1 || matters(clock, pieces())).collect();
        let mut clocks: Vec<usize> = (0..start.len()).filter(|&clock| matters[clock]).collect();
        let reduced = |pieces: &[ClockPiece]| {
            let mut pieces = pieces.to_vec();
            let matters =
                |it: &LinearConstraint| it.coefficients.iter().zip(&matters).all(|(a, &is)| is || a.is_zero());
            pieces.iter_mut().for_each(|piece| piece.constraints.retain(matters));
            pieces
        };
        let (fewer_lower, fewer_upper) = (reduced(lower), reduced(upper));
        clocks.sort_by_cached_key(|&clock| Reverse(pieces().map(|piece| uses(piece, clock)).sum::<usize>()));
        clocks.truncate(2);
        clocks.sort_unstable();
        let axes = clocks.into_iter().map(|clock| Axis::fitting(clock, pieces())).collect();
        let mut window = Window { axes, through: start.to_vec() };
        if !window.axes.is_empty() && window.shapes(&fewer_upper).is_empty() {
            window.through = upper.iter().find_map(inner_point).unwrap_or(window.through);
        }
        View { window, lower: fewer_lower, upper: fewer_upper, matters }
    }
}

fn uses(piece: &ClockPiece, clock: usize) -> usize {
    let forms = piece.constraints.iter().map(|constraint| &constraint.coefficients).chain([&piece.coefficients]);
    forms.filter(|form| !form[clock].is_zero()).count()
}

/// A clock does not matter if no formula reads it, and all pieces give it one range of its own, or tie it to the others
/// by one equation.
fn matters<'a>(clock: usize, pieces: impl Iterator<Item = &'a ClockPiece> + Clone) -> bool {
    let limits = |piece: &'a ClockPiece| piece.constraints.iter().filter(move |it| !it.coefficients[clock].is_zero());
    let is_shared = |it: &LinearConstraint| it.coefficients.iter().filter(|factor| !factor.is_zero()).count() > 1;
    let Some(first) = pieces.clone().next() else { return false };
    let is_tied = limits(first).map(|it| it.relation).eq([Relation::Equal]);
    limits(first).any(is_shared) && !is_tied
        || pieces.clone().any(|piece| !piece.coefficients[clock].is_zero() || !limits(piece).eq(limits(first)))
}

fn inner_point(piece: &ClockPiece) -> Option<Valuation> {
    let count = Rational::from(piece.vertices.len() as i64);
    let mean = |clock: usize| piece.vertices.iter().map(|vertex| vertex[clock].clone()).sum::<Rational>() / &count;
    Some((0..piece.vertices.first()?.len()).map(mean).collect()).filter(|point: &Valuation| piece.contains(point))
}

//! The best delay into one piece: `x ↦ inf { rate · d + cost(x + d) : d >= 0, x + d in the cell }`.
//!
//! That sum is affine in `d`, so the infimum is at an end of the interval of delays: at 0, or where the ray meets the
//! border of a halfspace. Each such end gives one piece, and no end gives `-inf`.
//! Unlike the paper's §7, no arrangement is built:
//! the pieces of different cells overlap, and the lower envelope sorts them out.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::parallel::spread;
use super::row::{DIVISOR, Row, Substitution};
use super::{Cell, Cost, Domain, Function, Halfspace, Piece, Rational};
use crate::budget::{Budget, Interrupted};

/// Waiting from the valuations of one domain, into pieces written in the frame of its future.
pub struct Waiting<'a> {
    pub entry: &'a Domain,
    /// From the frame of the future, in which time raises every variable, to that of `entry`.
    pub to_entry: &'a Substitution,
    pub rate: Rational,
}

/// `form` at the moment when the ray meets the zeros of `border`, up to a positive factor.
fn at_border(form: &Row, slope: &Rational, border: &Row) -> Row {
    let (speed, denominator) = (border.slope(), slope.denominator());
    let shift = if speed.is_positive() { -slope } else { slope.clone() };
    Row::combination(&(speed.abs() * &denominator), form, &(shift * denominator), border)
}

impl<'a> Waiting<'a> {
    /// The same wait as the other player sees it, with all weights negated.
    pub fn opposite(&self) -> Waiting<'a> {
        Waiting { rate: -&self.rate, ..*self }
    }

    /// The least of the best delay into `pieces`, and of `others`, which are on the entry already.
    pub fn best(&self, pieces: &[Piece], mut others: Vec<Piece>, budget: &Budget) -> Result<Function, Interrupted> {
        budget.spend(20 * pieces.len() as u64)?;
        self.candidates(pieces, &mut others);
        Function::lower_envelope(self.entry, others, budget)
    }

    /// How fast the total grows with the delay, times the cost's divisor.
    fn slope(&self, cost: &Cost) -> Rational {
        match cost {
            Cost::Affine(row) => row.slope() + &self.rate * row.entry(DIVISOR),
            _ => Rational::ZERO,
        }
    }

    /// Whether the total rises, stays or falls with the delay inside a piece of this cost.
    pub fn trend(&self, cost: &Cost) -> Ordering {
        self.slope(cost).sign()
    }

    fn entry_part(&self, halfspaces: impl IntoIterator<Item = Halfspace>) -> Option<Cell> {
        let whole = self.entry.cell.roomy_copy();
        halfspaces.into_iter().try_fold(whole, |cell, halfspace| cell.cut(&halfspace.substituted(self.to_entry)))
    }

    /// Taking no delay.
    pub fn at_once(&self, piece: &Piece) -> Option<Piece> {
        if self.to_entry.is_identity() {
            return Some(Piece { cell: piece.cell.intersection(&self.entry.cell)?, cost: piece.cost.clone() });
        }
        piece.pulled_back(self.to_entry, &self.entry.cell)
    }

    /// The halfspaces of the piece at which the best delay may end: those that the ray leaves by if the total falls,
    /// and otherwise those that it enters by. In the second case [`Waiting::at_once`] gives the remaining piece.
    pub fn stopping_borders<'p>(&self, piece: &'p Piece) -> impl Iterator<Item = usize> + use<'p> {
        let side = if self.trend(&piece.cost).is_lt() { Ordering::Less } else { Ordering::Greater };
        let halfspaces = piece.cell.halfspaces();
        (0..halfspaces.len()).filter(move |&index| halfspaces[index].form.slope().sign() == side)
    }

    /// Waiting until the border of one of the piece's halfspaces. If that is strict, the cost is only approached.
    pub fn until(&self, piece: &Piece, index: usize) -> Option<Piece> {
        let border = &piece.cell.halfspaces()[index];
        let side = border.form.slope().sign();
        let ahead = if side.is_lt() { border.clone() } else { Halfspace::closed(border.form.negated()) };
        if side.is_gt() && !border.strict && !self.entry.cell.has_sign(&ahead.form.substituted(self.to_entry), side) {
            return None;
        }
        let others = piece.cell.halfspaces().iter().enumerate();
        let others = others.filter(|&(other, _)| other != index && piece.cell.are_touching(index, other));
        let on_border = others.map(|(_, other)| {
            let slope = other.form.slope();
            // A closed border must be met in the cell. At a strict one, the ray must stay in the cell for a while.
            let strict = if border.strict && !slope.is_zero() { slope.sign() != side } else { other.strict };
            Halfspace { form: at_border(&other.form, &slope, &border.form), strict }
        });
        let cell = self.entry_part(std::iter::once(ahead).chain(on_border))?;
        let cost = match &piece.cost {
            Cost::Affine(row) => Cost::Affine(at_border(row, &self.slope(&piece.cost), &border.form)),
            infinite => infinite.clone(),
        };
        Some(Piece { cell, cost: cost.substituted(self.to_entry) })
    }

    /// Any delay into a piece whose total does not depend on it: Fourier-Motzkin elimination of the delay.
    pub fn any_delay(&self, piece: &Piece) -> Option<Piece> {
        let halfspaces = piece.cell.halfspaces();
        let mut past: Vec<Halfspace> = halfspaces.iter().filter(|h| !h.form.slope().is_positive()).cloned().collect();
        for (i, way_in) in halfspaces.iter().enumerate().filter(|(_, h)| h.form.slope().is_positive()) {
            for (j, way_out) in halfspaces.iter().enumerate().filter(|(_, h)| h.form.slope().is_negative()) {
                if piece.cell.are_touching(i, j) {
                    let form = at_border(&way_in.form, &way_in.form.slope(), &way_out.form);
                    past.push(Halfspace { form, strict: way_in.strict || way_out.strict });
                }
            }
        }
        Some(Piece { cell: self.entry_part(past)?, cost: piece.cost.substituted(self.to_entry) })
    }

    /// Adds pieces whose lower envelope is the best delay into `pieces`.
    pub fn candidates(&self, pieces: &[Piece], found: &mut Vec<Piece>) {
        let mut by_border: FxHashMap<&Row, SmallVec<[(&Piece, usize); 2]>> = FxHashMap::default();
        for piece in pieces {
            for (index, border) in piece.cell.halfspaces().iter().enumerate().filter(|(_, border)| !border.strict) {
                by_border.entry(&border.form).or_default().push((piece, index));
            }
        }
        let of_piece = |piece: &Piece| -> SmallVec<[Piece; 2]> {
            let trend = self.trend(&piece.cost);
            if trend.is_eq() {
                return self.any_delay(piece).into_iter().collect();
            }
            if trend.is_lt() && self.stopping_borders(piece).next().is_none() {
                let endless = self.any_delay(piece).map(|piece| Piece { cost: Cost::NegativeInfinity, ..piece });
                return endless.into_iter().collect();
            }
            let is_useful = |&index: &usize| {
                let across = by_border.get(&piece.cell.halfspaces()[index].form.negated());
                !across.into_iter().flatten().any(|&(next, border)| self.goes_on(piece, index, next, border))
            };
            let stops = self.stopping_borders(piece).filter(is_useful).filter_map(|border| self.until(piece, border));
            trend.is_gt().then(|| self.at_once(piece)).flatten().into_iter().chain(stops).collect()
        };
        found.extend(spread(pieces, pieces.len(), of_piece).into_iter().flatten());
    }

    /// Whether stopping at a border of `piece` is needless, because all of that face belongs to `next`, is no dearer
    /// there, and the total goes on falling into `next`. `next` is not flat, so each such step moves along the ray,
    /// and no two pieces rely on each other.
    fn goes_on(&self, piece: &Piece, index: usize, next: &Piece, shared: usize) -> bool {
        let (face, dearer) = (piece.cell.face(index), next.cost.above(&piece.cost));
        let holds_face = |(other, border): (usize, &Halfspace)| {
            other == shared || face.clone().all(|vertex| border.contains(vertex))
        };
        self.trend(&next.cost) == self.trend(&piece.cost)
            && !next.cell.is_flat()
            && next.cell.halfspaces().iter().enumerate().all(holds_face)
            && !face.clone().any(|vertex| dearer.holds(vertex))
    }
}

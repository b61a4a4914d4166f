//! The delays that lead into a piece, as functions of the clocks on entry.
//!
//! They form an interval, whose ends are the greatest of some affine functions and the least of some others.

use super::table::{Affine, Approach};
use crate::geometry::{Cell, Cost, Frame, Halfspace, Piece, Rational, Waiting, Where};

/// Waiting in one node, by one player, who minimises.
pub struct Ray<'a> {
    /// `None` if no time can pass. The two frames are then the same.
    pub waiting: Option<Waiting<'a>>,
    pub entry: &'a Frame,
    pub future: &'a Frame,
}

#[derive(Clone)]
pub struct End {
    pub delay: Affine,
    pub is_open: bool,
}

/// On `cell`, an interval of delays that is not empty.
pub struct Window {
    pub cell: Cell,
    pub start: End,
    /// Whether it starts where the total crosses the limit, rather than at a jump.
    pub starts_at_limit: bool,
    /// The delays that `start` is at least, and those of which the first ends it.
    pub floors: Vec<End>,
    pub ends: Vec<End>,
}

impl Ray<'_> {
    pub fn no_delay(&self) -> Affine {
        Affine::zero(self.entry.clock_count())
    }

    /// A cost on the future, read at the clocks on entry.
    pub fn at_entry(&self, cost: &Cost) -> Cost {
        self.waiting.as_ref().map_or_else(|| cost.clone(), |waiting| cost.substituted(waiting.to_entry))
    }

    /// How fast a cost on the future grows with time, without the rate.
    pub fn drift(&self, cost: &Cost) -> Rational {
        let terms = cost.terms(self.future.variables().len()).filter(|_| self.waiting.is_some());
        terms.into_iter().flatten().skip(1).sum()
    }

    /// How fast the total of waiting and then paying `cost` grows with the delay.
    pub fn slope(&self, cost: &Cost) -> Rational {
        match (&self.waiting, cost) {
            (Some(waiting), Cost::Affine(_)) => self.drift(cost) + &waiting.rate,
            _ => Rational::ZERO,
        }
    }

    /// The delay after which the clocks are on the border. `None` if time runs along it.
    pub fn delay_to(&self, border: &Halfspace) -> Option<Affine> {
        let speed = Some(border.form.slope()).filter(|speed| !speed.is_zero() && self.waiting.is_some())?;
        let terms = border.form.numerator(self.future.variables().len()).map(|term| -term / &speed);
        Affine::of(&self.at_entry(&Cost::from_terms(terms)), self.entry)
    }

    /// The delays from `cell` into the piece whose total is at most `limit`, or with `is_strict` below it.
    pub fn windows(&self, piece: &Piece, limit: &Cost, is_strict: bool, mut cell: Cell) -> Option<Vec<Window>> {
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        let (cost, slope) = (self.at_entry(&piece.cost), self.slope(&piece.cost));
        match Affine::of(&cost, self.entry).zip(Affine::of(limit, self.entry)).filter(|_| !slope.is_zero()) {
            Some((cost, limit)) => {
                let delay = limit.plus_times(&cost, &-Rational::ONE).times(&(Rational::ONE / &slope));
                if slope.is_negative() { &mut starts } else { &mut ends }.push(End { delay, is_open: is_strict });
            }
            None => match (limit.above(&cost), is_strict) {
                (Where::Positive(room), strict) => cell = cell.cut(&Halfspace { form: room.reduced(), strict })?,
                (Where::Nowhere, _) if is_strict || *limit != cost => return None,
                _ => {}
            },
        }
        let crossings = starts.len();
        starts.push(End { delay: self.no_delay(), is_open: false });
        for border in piece.cell.halfspaces() {
            let side = if border.form.slope().is_positive() { &mut starts } else { &mut ends };
            match (self.delay_to(border), &self.waiting) {
                (Some(delay), _) => side.push(End { delay, is_open: border.strict }),
                (None, Some(waiting)) => cell = cell.cut(&border.substituted(waiting.to_entry))?,
                (None, None) => cell = cell.cut(border)?,
            }
        }
        let starting_at = |(index, start): (usize, &End)| {
            // Of two starts that are equal, an open one counts, and then the first.
            let yields = |(place, other): &(usize, &End)| (other.is_open, index) > (start.is_open, *place);
            let others = starts.iter().enumerate().filter(|(place, _)| *place != index);
            let latest = others.clone().map(|other| other.1.delay.up_to(&start.delay, yields(&other), self.entry));
            let floors = others.clone().map(|(_, other)| other.clone()).collect();
            let room = ends.iter().map(|end| start.delay.up_to(&end.delay, start.is_open || end.is_open, self.entry));
            let cell = room.chain(latest).try_fold(cell.clone(), |cell, border| cell.cut(&border))?;
            Some(Window { cell, start: start.clone(), starts_at_limit: index < crossings, floors, ends: ends.clone() })
        };
        Some(starts.iter().enumerate().filter_map(starting_at).collect())
    }

    /// Keeps a move that is just past or short of its border from reaching `limit`, which is on that side.
    pub fn add_limit(&self, approach: &mut Approach, limit: Affine, cell: &Cell) {
        let is_later = approach.is_later;
        let is_nearer = |first: &Affine, second: &Affine| {
            let (low, high) = if is_later { (first, second) } else { (second, first) };
            cell.lies_in(&low.up_to(high, false, self.entry))
        };
        if !approach.limits.iter().any(|known| is_nearer(known, &limit)) {
            approach.limits.retain(|known| !is_nearer(&limit, known));
            approach.limits.push(limit);
        }
    }
}

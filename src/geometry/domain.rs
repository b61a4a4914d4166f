//! A zone as a cell, in the dimension that it really has.
//!
//! Clocks whose difference is fixed share one variable, and a clock whose value is fixed has none.

use smallvec::SmallVec;

use super::row::{CONSTANT, DIVISOR, FIRST_VARIABLE, Row, Substitution};
use super::{Bound, Cell, ClockConstraint, ClockId, Extent, Halfspace, Rational, Resets, Zone};

/// How a zone's clocks are written in its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Each clock is a variable, or nothing, plus an offset.
    clocks: Vec<(Option<usize>, Rational)>,
    /// Each variable is the first clock that is written with it.
    variables: SmallVec<[ClockId; 8]>,
}

impl Frame {
    pub fn of(zone: &Zone) -> Frame {
        let mut frame = Frame { clocks: Vec::with_capacity(zone.clock_count()), variables: SmallVec::new() };
        for clock in ClockId::all(zone.clock_count()) {
            let offset_from = |base: Option<ClockId>| {
                let (above, below) = (zone.bound(Some(clock), base)?, zone.bound(base, Some(clock))?);
                (above.limit == -&below.limit).then(|| above.limit.clone())
            };
            let shared =
                || frame.variables.iter().enumerate().find_map(|(i, &base)| Some((Some(i), offset_from(Some(base))?)));
            let written = offset_from(None).map(|offset| (None, offset)).or_else(shared);
            frame.clocks.push(written.unwrap_or_else(|| {
                frame.variables.push(clock);
                (Some(frame.variables.len() - 1), Rational::ZERO)
            }));
        }
        frame
    }

    pub fn clock_count(&self) -> usize {
        self.clocks.len()
    }

    /// The clock that each variable stands for.
    pub fn variables(&self) -> &[ClockId] {
        &self.variables
    }

    /// Whether the two differ in their offsets at most.
    pub fn has_shape_of(&self, other: &Frame) -> bool {
        self.clocks.iter().zip(&other.clocks).all(|(own, other)| own.0 == other.0)
    }

    /// Whether some clock has one value only, so that no delay stays in the zone.
    pub fn fixes_a_clock(&self) -> bool {
        self.clocks.iter().any(|(variable, _)| variable.is_none())
    }

    /// Rewrites what is written in `next` into this frame, across `resets`. They must lead from this zone into that.
    pub fn pull_back(&self, resets: &Resets, next: &Frame) -> Substitution {
        let before = |&clock: &ClockId| {
            resets.value(clock).map_or_else(|| self.clocks[clock.index()].clone(), |value| (None, value))
        };
        Substitution::new(next.variables.iter().map(before).collect(), self.variables.len())
    }

    /// `(constant + Σ coefficient · clock) / divisor`, in the variables.
    pub fn row(&self, divisor: Rational, constant: Rational, terms: impl Iterator<Item = (ClockId, Rational)>) -> Row {
        let mut entries: SmallVec<[Rational; 8]> =
            smallvec::smallvec![Rational::ZERO; FIRST_VARIABLE + self.variables.len()];
        (entries[DIVISOR], entries[CONSTANT]) = (divisor, constant);
        for (clock, coefficient) in terms {
            let (variable, offset) = &self.clocks[clock.index()];
            entries[CONSTANT] += &(&coefficient * offset);
            if let Some(variable) = variable {
                entries[FIRST_VARIABLE + variable] += &coefficient;
            }
        }
        Row::from_rationals(&entries)
    }

    pub fn halfspace(&self, constraint: &ClockConstraint) -> Halfspace {
        let terms = [(constraint.plus, -1), (constraint.minus, 1)];
        let terms = terms.into_iter().filter_map(|(clock, sign)| Some((clock?, Rational::from(sign))));
        Halfspace {
            form: self.row(Rational::ZERO, constraint.bound.limit.clone(), terms),
            strict: constraint.bound.strict,
        }
    }

    /// The point of a valuation of the zone.
    pub fn point(&self, valuation: &[Rational]) -> Row {
        Row::point(&self.variables.iter().map(|clock| valuation[clock.index()].clone()).collect::<Vec<_>>())
    }

    pub fn valuation(&self, point: &Row) -> Vec<Rational> {
        let at = |variable: &Option<usize>| variable.map_or(Rational::ZERO, |variable| point.coordinate(variable));
        self.clocks.iter().map(|(variable, offset)| at(variable) + offset).collect()
    }

    /// How fast each clock grows along a direction.
    pub fn speeds(&self, direction: &Row) -> Vec<Rational> {
        let along = |variable: Option<usize>| variable.map_or(Rational::ZERO, |i| direction.entry(FIRST_VARIABLE + i));
        self.clocks.iter().map(|(variable, _)| along(*variable)).collect()
    }

    /// The equations `clock - base == offset` that hold throughout the zone.
    pub fn equations(&self) -> impl Iterator<Item = (ClockId, Option<ClockId>, &Rational)> {
        let written = ClockId::all(self.clocks.len()).zip(&self.clocks);
        let all = written.map(|(clock, (variable, offset))| (clock, variable.map(|i| self.variables[i]), offset));
        all.filter(|(clock, base, _)| Some(*clock) != *base)
    }
}

#[derive(Clone, Debug)]
pub struct Domain {
    pub zone: Zone,
    pub frame: Frame,
    /// The whole zone. It is not flat.
    pub cell: Cell,
    /// A positive integer that no variable exceeds, if there is one.
    size: Option<Rational>,
}

impl Domain {
    pub fn new(zone: Zone) -> Domain {
        let frame = Frame::of(&zone);
        let limits = |bound: &dyn Fn(Option<ClockId>) -> Option<Bound>| -> Option<SmallVec<[Rational; 8]>> {
            frame.variables.iter().map(|&clock| Some(bound(Some(clock))?.limit.abs())).collect()
        };
        let corner = limits(&|clock| zone.bound(None, clock)).expect("no clock is negative");
        let greatest = limits(&|clock| zone.bound(clock, None));
        let size = greatest.as_ref().map(|greatest| greatest.iter().max().map_or(Rational::ONE, Rational::ceil));
        let reach = greatest.map(|greatest| greatest.iter().zip(&corner).map(|(high, low)| high - low).sum());
        let simplex = Cell::simplex(&corner, reach.as_ref());
        let cell = zone
            .constraints_among(frame.variables.iter().copied())
            .try_fold(simplex, |cell, constraint| cell.cut(&frame.halfspace(&constraint)));
        Domain { cell: cell.expect("a zone is not empty"), zone, frame, size }
    }

    pub fn is_bounded(&self) -> bool {
        self.size.is_some()
    }

    pub fn extent(&self, cell: &Cell) -> Extent {
        self.extent_of(cell.vertices())
    }

    pub fn extent_of<'a>(&self, points: impl Iterator<Item = &'a Row>) -> Extent {
        self.size.as_ref().map_or(Extent::EVERYTHING, |size| Extent::of(points, self.frame.variables.len(), size))
    }

    /// A form whose zeros leave clearly fewer of the extents on either side, if one is found.
    pub fn halving(&self, extents: &[Extent]) -> Option<Row> {
        Extent::halving(extents, self.frame.variables.len(), self.size.as_ref()?)
    }

    /// The halfspaces that cut `zone` out of the domain.
    pub fn borders_of(&self, zone: &Zone) -> Vec<Halfspace> {
        zone.constraints_beyond(&self.zone).iter().map(|constraint| self.frame.halfspace(constraint)).collect()
    }

    /// The part of the domain inside `zone`.
    pub fn part(&self, zone: &Zone) -> Option<Cell> {
        self.cell.clone().cut_by(&self.borders_of(zone))
    }
}

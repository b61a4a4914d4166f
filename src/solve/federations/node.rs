//! A location as matrices see it: a row for 0, one for each clock that it reads, and in a timed game one for `t`.
//!
//! `t` is minus the time that Min has left. It grows as a clock does, and may have any sign.

use smallvec::{SmallVec, smallvec};

use super::facets::{Facet, Facets, facets};
use super::hulls::Hulls;
use super::units::{TooLarge, Units};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{ClockConstraint, ClockId, Matrix, Packed, Word, Zone};

pub struct Node {
    /// Those of the rows from 1 on.
    pub clocks: SmallVec<[ClockId; 16]>,
    /// The valuations with which the location is entered, with any `t`.
    pub entry: Matrix,
    /// Where Min wins, and the rest of `entry`. Winning zones bound `t` only from above, and never strictly.
    pub winning: Vec<Facets>,
    pub losing: Vec<Facets>,
}

/// For each row after an edge, the row before it and what the edge adds to that.
pub struct Image(SmallVec<[(u8, i64); 16]>);

impl Node {
    /// One in which Min wins nowhere. If the location is not open, its clocks do not matter.
    pub fn new(game: &Game, hulls: &Hulls, location: LocationId, zone: &Zone, units: &Units) -> Result<Node, TooLarge> {
        let unread = hulls.unread(location);
        let is_read = |clock: &ClockId| hulls.is_open(location) && !unread.contains(*clock);
        let clocks: SmallVec<_> = ClockId::all(game.clocks.len()).filter(is_read).collect();
        let entry = matrix(&clocks, zone, units)?;
        Ok(Node { clocks, entry, winning: Vec::new(), losing: vec![Facets::new()] })
    }

    /// The row of `t`. A game that is not timed has no such row.
    pub fn time_row(&self) -> u8 {
        self.clocks.len() as u8 + 1
    }

    pub fn clock(&self, row: u8) -> Option<ClockId> {
        self.clocks.get(usize::from(row).checked_sub(1)?).copied()
    }

    fn row(&self, clock: Option<ClockId>) -> u8 {
        clock.map_or(0, |clock| 1 + self.clocks.binary_search(&clock).expect("the location reads the clock") as u8)
    }

    pub fn matrix(&self, zone: &Zone, units: &Units) -> Result<Matrix, TooLarge> {
        matrix(&self.clocks, zone, units)
    }

    pub fn facets(
        &self,
        constraints: impl Iterator<Item = ClockConstraint>,
        units: &Units,
    ) -> Result<Facets, TooLarge> {
        let facet = |ClockConstraint { plus, minus, bound }| {
            Ok(Facet { plus: self.row(plus), minus: self.row(minus), bound: units.of_bound(&bound)? })
        };
        constraints.map(facet).collect()
    }

    /// Of a facet that does not read `t`.
    pub fn constraint(&self, &Facet { plus, minus, bound }: &Facet, units: &Units) -> ClockConstraint {
        let bound = bound.unpacked(units.scale).expect("a facet is finite");
        ClockConstraint { plus: self.clock(plus), minus: self.clock(minus), bound }
    }

    /// The valuations of the clocks alone.
    pub fn timeless(&self, zone: &Matrix) -> Matrix {
        Matrix::from_fn(self.time_row().into(), |i, j| *zone.at(i, j))
    }

    pub fn image(
        &self,
        game: &Game,
        hulls: &Hulls,
        id: EdgeId,
        target: &Node,
        units: &Units,
    ) -> Result<Image, TooLarge> {
        let (edge, twin) = (game.edge(id), hulls.twins.get(&id));
        let mut rows: SmallVec<[(u8, i64); 16]> = smallvec![(0, 0)];
        for &clock in &target.clocks {
            let clock = twin.map_or(clock, |twin| twin.clocks[clock.index()]);
            rows.push(match edge.resets.value(clock) {
                Some(value) => (0, units.of_time(&value)?),
                None => (self.row(Some(clock)), 0),
            });
        }
        rows.push((self.time_row(), units.of_weight(&edge.weight)?));
        Ok(Image(rows))
    }

    /// The valuations of `domain` from which some delay leads into `zone`, a part of it.
    pub fn past(&self, zone: &Matrix, domain: &Matrix) -> Matrix {
        let floor = |j: usize| (1..=self.clocks.len()).map(|i| *zone.at(i, j)).min().unwrap_or(Packed::INFINITE);
        let mut past = Matrix::from_fn(zone.size(), |i, j| if i == 0 && j > 0 { floor(j) } else { *zone.at(i, j) });
        for j in 1..=self.clocks.len() {
            assert!(past.constrain(0, j, domain.at(0, j)), "the zone lies in the domain");
        }
        past
    }

    /// A part of `entry`, with every lesser `t` too, and with the limits of its `t`.
    pub fn closed(&self, zone: &Matrix) -> Facets {
        self.without_bounds(zone, |_, minus| minus == self.time_row())
    }

    /// The same with every greater `t`.
    pub fn closed_upwards(&self, zone: &Matrix) -> Facets {
        self.without_bounds(zone, |plus, _| plus == self.time_row())
    }

    fn without_bounds(&self, zone: &Matrix, is_dropped: impl Fn(u8, u8) -> bool) -> Facets {
        let kept = |i, j| if i != j && is_dropped(i as u8, j as u8) { Packed::INFINITE } else { *zone.at(i, j) };
        let mut found = facets(&Matrix::from_fn(zone.size(), kept), &self.entry);
        for facet in found.iter_mut().filter(|facet| facet.plus.max(facet.minus) == self.time_row()) {
            facet.bound = Packed::at_most(facet.bound.limit());
        }
        found
    }
}

impl Image {
    /// What must hold before the edge, for the zone to hold after it.
    pub fn before(&self, zone: &Facets) -> Facets {
        let before = |facet: &Facet| {
            let ((plus, more), (minus, less)) = (self.0[usize::from(facet.plus)], self.0[usize::from(facet.minus)]);
            Facet { plus, minus, bound: facet.bound.plus(&Packed::at_most(less - more)) }
        };
        zone.iter().map(before).collect()
    }
}

fn matrix(clocks: &[ClockId], zone: &Zone, units: &Units) -> Result<Matrix, TooLarge> {
    let (side, mut outcome) = (|row: usize| row.checked_sub(1).map(|at| clocks[at]), Ok(()));
    let matrix = Matrix::from_fn(clocks.len() + 1 + usize::from(units.is_timed()), |i, j| match () {
        () if i == j => Packed::ZERO,
        () if i.max(j) > clocks.len() => Packed::INFINITE,
        () => zone.bound(side(i), side(j)).map_or(Packed::INFINITE, |bound| {
            units.of_bound(&bound).inspect_err(|_| outcome = Err(TooLarge)).unwrap_or(Packed::INFINITE)
        }),
    });
    outcome.map(|()| matrix)
}

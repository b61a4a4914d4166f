//! What a player does in one location, read off the winning zones. docs/theory.md has the argument.
//!
//! A choice holds in a zone of the clocks and `t`. It is kept where the border of that zone in `t` is the value itself,
//! so `t` is a clock plus a constant there, and drops out. Either player then moves as soon as the choice allows.

use super::complement::complement;
use super::facets::{Facet, Facets, facets, within};
use super::node::Node;
use super::round::{Choice, Round};
use super::{Failure, Federations};
use crate::budget::Budget;
use crate::game::{EdgeId, LocationId};
use crate::geometry::{ClockConstraint, ClockId, Matrix, Packed, Rational, Value, Word};

/// The delay until a clock has a value. Without a clock, the value is the delay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    pub clock: Option<ClockId>,
    pub value: Rational,
}

/// The moment is on a strict border, so the move comes a little later or earlier, and before any of the limits.
#[derive(Clone, Debug)]
pub struct Detour {
    pub is_later: bool,
    pub limits: Vec<Moment>,
    /// Whether the player pays for that time.
    pub loses: bool,
}

#[derive(Clone, Debug)]
pub enum Plan {
    Leave,
    Move(EdgeId, Moment, Option<Detour>),
}

/// Those of one location overlap only where their plans are the same.
#[derive(Clone, Debug)]
pub struct Tactic {
    /// It cuts the valuations out of the location's zone.
    pub condition: Vec<ClockConstraint>,
    pub plan: Plan,
}

/// A bound on one row, as the time at which the ray meets it.
#[derive(Clone, Copy)]
struct Border {
    row: u8,
    value: i64,
    is_strict: bool,
}

impl Border {
    const NOW: Border = Border { row: 0, value: 0, is_strict: false };

    /// Holds where the ray meets this no sooner than the other, or with `strict` later.
    fn after(self, other: Border, strict: bool) -> Facet {
        Facet { plus: self.row, minus: other.row, bound: Packed::new(self.value - other.value, strict) }
    }
}

struct Tactician<'a> {
    known: &'a Federations<'a>,
    location: LocationId,
    node: &'a Node,
    later: Matrix,
    /// The zone of the location without `t`, and the parts of it that have a tactic.
    entry: Matrix,
    taken: Vec<Facets>,
    tactics: Vec<Tactic>,
    budget: &'a Budget,
}

impl Federations<'_> {
    /// For an open location, wherever Min wins. The choices must have been kept.
    pub fn tactics_of_min(&self, location: LocationId, budget: &Budget) -> Result<Vec<Tactic>, Failure> {
        let mut tactician = Tactician::new(self, location, budget)?;
        let (node, time) = (tactician.node, tactician.node.time_row());
        let strict = |facet: &Facet| Facet { bound: Packed::new(facet.bound.limit(), true), ..*facet };
        let inside = |zone: &Facets| zone.iter().map(|it| if it.plus == time { strict(it) } else { *it }).collect();
        let better: Vec<Facets> = node.winning.iter().map(inside).collect();
        for (zone, choice) in &self.choices.as_ref().expect("the choices have been kept")[location.index()] {
            if !self.units.is_timed() {
                tactician.add(zone, None, &[], choice)?;
            }
            for &border in zone.iter().filter(|facet| facet.plus == time) {
                tactician.add(zone, Some(border), &better, choice)?;
            }
        }
        Ok(tactician.tactics)
    }

    /// For an open location, once the zones have stopped growing. Max settles for `aim` where he could get more, so
    /// in a timed game it must be finite.
    pub fn tactics_of_max(&self, location: LocationId, aim: &Value, budget: &Budget) -> Result<Vec<Tactic>, Failure> {
        let mut tactician = Tactician::new(self, location, budget)?;
        let (node, time) = (tactician.node, tactician.node.time_row());
        for (zone, choice) in &Round::new(self, location, budget)?.answers()? {
            let Some(aim) = aim.finite().filter(|_| self.units.is_timed()) else {
                tactician.add(&facets(zone, &node.entry), None, &[], choice)?;
                continue;
            };
            let enough = Facet { plus: 0, minus: time, bound: Packed::at_most(-self.units.of_weight(&-aim)?) };
            let mut zone = node.closed_upwards(zone);
            zone.push(enough);
            for &border in zone.iter().filter(|facet| facet.minus == time) {
                tactician.add(&zone, Some(border), if border == enough { &[] } else { &node.losing }, choice)?;
            }
        }
        tactician.add(&Facets::new(), None, &[], &Choice::Leave)?;
        Ok(tactician.tactics)
    }
}

impl<'a> Tactician<'a> {
    fn new(known: &'a Federations, location: LocationId, budget: &'a Budget) -> Result<Tactician<'a>, Failure> {
        let (node, later, (taken, tactics)) = (known.node(location), known.later(location)?, Default::default());
        Ok(Tactician { known, location, node, later, entry: node.timeless(&node.entry), taken, tactics, budget })
    }

    /// Takes a choice on one border in `t` of its zone, where there is no tactic yet and the player does no `better`.
    fn add(&mut self, zone: &Facets, border: Option<Facet>, better: &[Facets], choice: &Choice) -> Result<(), Failure> {
        let reached = border.map(|it| Facet { bound: Packed::at_most(-it.bound.limit()), ..it.negated() });
        let face = within(&self.node.entry, zone).and_then(|zone| within(&zone, reached.as_slice()));
        let Some(face) = face else { return Ok(()) };
        for part in complement(&face, &[&self.taken[..], better].concat(), self.budget)? {
            let part = within(&face, &part).expect("a part of the complement is not empty");
            self.taken.push(facets(&self.node.timeless(&part), &self.entry));
            match choice {
                Choice::Leave => self.push(&part, Plan::Leave),
                Choice::Move(edge, goal) => self.enter(&part, *edge, goal),
            }
        }
        Ok(())
    }

    fn push(&mut self, part: &Matrix, plan: Plan) {
        let condition = facets(&self.node.timeless(part), &self.entry);
        let condition = condition.iter().map(|facet| self.node.constraint(facet, self.known.units)).collect();
        self.tactics.push(Tactic { condition, plan });
    }

    /// Splits the part by the border through which its rays enter the goal.
    fn enter(&mut self, part: &Matrix, edge: EdgeId, goal: &Matrix) {
        let (time, mut floors) = (self.node.time_row(), vec![Border::NOW]);
        let waits = self.known.game.lets_time_pass(self.location);
        let bounds = if waits { facets(goal, &self.later) } else { Facets::new() };
        for &Facet { minus: row, bound, .. } in bounds.iter().filter(|facet| facet.plus == 0) {
            floors.push(Border { row, value: -bound.limit(), is_strict: bound.is_strict() && row != time });
        }
        floors.sort_by_key(|floor| (!floor.is_strict, floor.row));
        let ceiling = |row: u8| {
            let bound = *goal.at(row.into(), 0);
            (!bound.is_infinite()).then(|| Border { row, value: bound.limit(), is_strict: bound.is_strict() })
        };
        let ceilings: Vec<Border> = (1..time).filter_map(ceiling).collect();
        let deadline = bounds.iter().find(|facet| (facet.plus, facet.minus) == (time, 0)).and_then(|_| ceiling(time));
        for (place, &floor) in floors.iter().enumerate() {
            let others = floors.iter().enumerate().filter(|&(other, _)| other != place);
            let is_last: Facets = others.map(|(other, &it)| floor.after(it, other < place)).collect();
            let Some(part) = within(part, &is_last) else { continue };
            match floor.is_strict {
                true => self.just_after(part, edge, floor, &ceilings, deadline),
                false if floor.row == time => self.in_time(part, edge, &floors, &ceilings),
                false => self.push(&part, Plan::Move(edge, self.moment(floor, &part), None)),
            }
        }
    }

    /// Min loses by the extra wait just where it takes her past her deadline in `t`.
    fn just_after(&mut self, part: Matrix, edge: EdgeId, floor: Border, ceilings: &[Border], deadline: Option<Border>) {
        let is_early: Facets = deadline.iter().map(|deadline| deadline.after(floor, true)).collect();
        let late = is_early.first().and_then(|facet| within(&part, &[facet.negated()]));
        for (part, loses) in [(within(&part, &is_early), false), (late, true)] {
            let Some(part) = part else { continue };
            let limits = ceilings.iter().copied().chain(deadline.filter(|_| !loses));
            let limits = self.nearest(limits, &part, |near, far| far.after(near, false));
            let detour = Detour { is_later: true, limits, loses };
            self.push(&part, Plan::Move(edge, self.moment(floor, &part), Some(detour)));
        }
    }

    /// Max waits until the last of the floors, which is that of `t`, or for just less if a strict ceiling is there.
    fn in_time(&mut self, part: Matrix, edge: EdgeId, floors: &[Border], ceilings: &[Border]) {
        let (&floor, earlier) = floors.split_last().expect("the present is a floor");
        let mut rest = Some(part);
        for ceiling in ceilings.iter().filter(|ceiling| ceiling.is_strict) {
            let is_in_time = ceiling.after(floor, true);
            if let Some(part) = rest.as_ref().and_then(|rest| within(rest, &[is_in_time.negated()])) {
                let limits = self.nearest(earlier.iter().copied(), &part, |near, far| near.after(far, false));
                let detour = Detour { is_later: false, limits, loses: true };
                self.push(&part, Plan::Move(edge, self.moment(*ceiling, &part), Some(detour)));
            }
            rest = rest.and_then(|rest| within(&rest, &[is_in_time]));
        }
        if let Some(part) = rest {
            self.push(&part, Plan::Move(edge, self.moment(floor, &part), None));
        }
    }

    /// Leaves out each border that another one hides in all of the part.
    fn nearest(
        &self,
        borders: impl Iterator<Item = Border>,
        part: &Matrix,
        hides: impl Fn(Border, Border) -> Facet,
    ) -> Vec<Moment> {
        let mut kept: Vec<Border> = Vec::new();
        for border in borders {
            if !kept.iter().any(|&near| hides(near, border).holds_on(part)) {
                kept.retain(|&far| !hides(border, far).holds_on(part));
                kept.push(border);
            }
        }
        kept.into_iter().map(|border| self.moment(border, part)).collect()
    }

    /// In the part, `t` is tied to a clock or to 0.
    fn moment(&self, Border { mut row, mut value, .. }: Border, part: &Matrix) -> Moment {
        if row == self.node.time_row() {
            let time = usize::from(row);
            let is_tied = |&other: &usize| part.at(time, other).plus(part.at(other, time)) == Packed::ZERO;
            let other = (0..time).find(is_tied).expect("the part lies in a border");
            (row, value) = (other as u8, value - part.at(time, other).limit());
        }
        Moment { clock: self.node.clock(row), value: self.known.units.time(value) }
    }
}

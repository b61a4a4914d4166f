//! Clocks, sets of them, and constraints of the form `x - y ≺ c`.

use std::cmp::Ordering;

use super::Rational;

/// An index into a valuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClockId(pub u8);

impl ClockId {
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The first `count` clocks.
    pub fn all(count: usize) -> impl Iterator<Item = ClockId> + Clone {
        (0..count as u8).map(ClockId)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClockSet(u64);

impl ClockSet {
    /// The most clocks that a game may have.
    pub const CAPACITY: usize = 64;
    pub const EMPTY: ClockSet = ClockSet(0);

    pub fn contains(self, clock: ClockId) -> bool {
        self.0 >> clock.0 & 1 == 1
    }

    pub fn insert(&mut self, clock: ClockId) {
        self.0 |= 1 << clock.0;
    }

    pub fn union(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 | other.0)
    }

    pub fn intersection(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 & other.0)
    }

    pub fn without(self, other: ClockSet) -> ClockSet {
        ClockSet(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// How many of the clocks come before this one.
    pub fn count_before(self, clock: ClockId) -> usize {
        (self.0 & ((1 << clock.0) - 1)).count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = ClockId> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| ClockId(rest.trailing_zeros() as u8))
    }
}

impl FromIterator<ClockId> for ClockSet {
    fn from_iter<I: IntoIterator<Item = ClockId>>(clocks: I) -> ClockSet {
        ClockSet(clocks.into_iter().fold(0, |bits, clock| bits | 1 << clock.0))
    }
}

/// `< limit` or `<= limit`. The tighter of two bounds is the lesser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub limit: Rational,
    pub strict: bool,
}

impl Bound {
    pub const ZERO: Bound = Bound { limit: Rational::ZERO, strict: false };

    pub fn at_most(limit: Rational) -> Bound {
        Bound { limit, strict: false }
    }

    pub fn below(limit: Rational) -> Bound {
        Bound { limit, strict: true }
    }

    pub fn admits(&self, number: &Rational) -> bool {
        if self.strict { *number < self.limit } else { *number <= self.limit }
    }

    pub fn plus(&self, other: &Bound) -> Bound {
        Bound { limit: &self.limit + &other.limit, strict: self.strict || other.strict }
    }
}

impl Ord for Bound {
    fn cmp(&self, other: &Bound) -> Ordering {
        self.limit.cmp(&other.limit).then(other.strict.cmp(&self.strict))
    }
}

impl PartialOrd for Bound {
    fn partial_cmp(&self, other: &Bound) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `plus - minus ≺ bound`, where `None` stands for 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClockConstraint {
    pub plus: Option<ClockId>,
    pub minus: Option<ClockId>,
    pub bound: Bound,
}

impl ClockConstraint {
    pub fn upper(clock: ClockId, bound: Bound) -> ClockConstraint {
        ClockConstraint { plus: Some(clock), minus: None, bound }
    }

    pub fn negated(&self) -> ClockConstraint {
        let bound = Bound { limit: -&self.bound.limit, strict: !self.bound.strict };
        ClockConstraint { plus: self.minus, minus: self.plus, bound }
    }

    pub fn clocks(&self) -> impl Iterator<Item = ClockId> + use<> {
        self.plus.into_iter().chain(self.minus)
    }

    /// The value of `plus - minus`.
    pub fn difference(&self, valuation: &[Rational]) -> Rational {
        let at = |clock: Option<ClockId>| clock.map_or(Rational::ZERO, |clock| valuation[clock.index()].clone());
        at(self.plus) - at(self.minus)
    }

    pub fn holds(&self, valuation: &[Rational]) -> bool {
        self.bound.admits(&self.difference(valuation))
    }
}

//! Regions (Alur and Dill, 1994) of bounded clocks, and their corners.
//!
//! A region fixes each clock's integer part and the order of the fractional parts. It is an open simplex: corner 0
//! rounds every clock down, and each next corner also rounds up the clocks with the next greatest fractional part.

use smallvec::SmallVec;

use crate::geometry::{Bound, ClockConstraint, ClockId, Rational, Resets, Zone};

/// More than twice the number of clocks, so that a difference of ranks never reaches into the integer parts.
const RANKS: i64 = 256;

/// No clock may pass this many units. Sums over all clocks then fit a machine integer.
pub const GREATEST_CONSTANT: i64 = 1 << 50;

/// For each clock, its integer part times [`RANKS`], plus the rank of its fractional part: 0 if there is none, and
/// otherwise 1 for the least. Ranks have no gaps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Region(SmallVec<[i64; 4]>);

/// A clock constraint in the units of the regions.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub plus: Option<ClockId>,
    pub minus: Option<ClockId>,
    constant: i64,
    strict: bool,
}

impl Atom {
    /// `time` makes the constant an integer. One that no clock can reach is replaced by another such.
    pub fn new(constraint: &ClockConstraint, time: &Rational) -> Atom {
        let beyond = Rational::from(GREATEST_CONSTANT + 1);
        let constant = (&constraint.bound.limit * time).clamp(-&beyond, beyond);
        let constant = constant.to_i64().expect("the unit of time clears every denominator");
        Atom { plus: constraint.plus, minus: constraint.minus, constant, strict: constraint.bound.strict }
    }

    /// Whether waiting can make it true.
    pub fn is_lower_bound(&self) -> bool {
        self.plus.is_none() && self.minus.is_some()
    }
}

impl Region {
    /// The region of a valuation that is within [`GREATEST_CONSTANT`] once multiplied by `time`.
    pub fn containing(valuation: &[Rational], time: &Rational) -> Region {
        let scaled: Vec<Rational> = valuation.iter().map(|value| value * time).collect();
        let fraction = |value: &Rational| value - value.floor();
        let mut fractions: Vec<Rational> = scaled.iter().map(fraction).chain([Rational::ZERO]).collect();
        fractions.sort();
        fractions.dedup();
        let code = |value: &Rational| {
            let rank = fractions.partition_point(|other| *other < fraction(value));
            value.floor().to_i64().expect("the valuation is within the clocks' bounds") * RANKS + rank as i64
        };
        Region(scaled.iter().map(code).collect())
    }

    fn code(&self, clock: Option<ClockId>) -> i64 {
        clock.map_or(0, |clock| self.0[clock.index()])
    }

    pub fn floor(&self, clock: ClockId) -> i64 {
        self.0[clock.index()] / RANKS
    }

    /// 0 for an integer, and otherwise from 1 for the least fractional part up to the dimension for the greatest.
    pub fn rank(&self, clock: ClockId) -> usize {
        (self.0[clock.index()] % RANKS) as usize
    }

    pub fn clocks(&self) -> impl Iterator<Item = ClockId> + Clone + use<> {
        ClockId::all(self.0.len())
    }

    /// The number of different fractional parts other than 0. The corners are `0..=dimension`.
    pub fn dimension(&self) -> usize {
        self.clocks().map(|clock| self.rank(clock)).max().unwrap_or(0)
    }

    /// Whether any delay leaves the region. If not, waiting leads from its first corner to its last.
    pub fn is_thin(&self) -> bool {
        self.0.is_empty() || self.clocks().any(|clock| self.rank(clock) == 0)
    }

    pub fn corner(&self, index: usize) -> impl Iterator<Item = i64> + '_ {
        let rounded_down = self.dimension() - index;
        self.clocks().map(move |clock| self.floor(clock) + i64::from(self.rank(clock) > rounded_down))
    }

    /// Which diagonal a corner lies on, and how far along it, for one clock or more.
    ///
    /// The sums of the corners' coordinates grow with their index, by at most the number of clocks in all, and a unit
    /// of time adds just that number. So among regions that waiting joins, the remainder of the sum names the diagonal.
    pub fn diagonal(&self, index: usize) -> (usize, i64) {
        let (sum, clocks) = (self.corner(index).sum::<i64>(), self.0.len() as i64);
        ((sum % clocks) as usize, sum / clocks)
    }

    /// The corner of `after`, this region with some clocks reset, that the same resets take a corner to.
    pub fn landing(&self, index: usize, after: &Region) -> usize {
        let rounded_down = self.dimension() - index;
        let still_up = self.clocks().filter(|&clock| self.rank(clock) > rounded_down && after.rank(clock) > 0);
        still_up.map(|clock| after.rank(clock)).min().map_or(0, |least| after.dimension() + 1 - least)
    }

    /// The next region in time.
    pub fn later(&self) -> Region {
        let (is_thin, top) = (self.is_thin(), self.dimension() as i64);
        let next = |&code: &i64| match code % RANKS {
            _ if is_thin => code + 1,
            rank if rank == top => code - rank + RANKS,
            _ => code,
        };
        Region(self.0.iter().map(next).collect())
    }

    pub fn delayed(&self, units: i64) -> Region {
        Region(self.0.iter().map(|code| code + units * RANKS).collect())
    }

    /// How many whole units can pass before a clock comes within one unit of the atom's constant, if it ever will.
    pub fn units_before(&self, atom: &Atom) -> Option<i64> {
        let ahead = match (atom.plus, atom.minus) {
            (Some(clock), None) => atom.constant - self.floor(clock),
            (None, Some(clock)) => -atom.constant - self.floor(clock),
            _ => return None,
        };
        (ahead >= 0).then_some((ahead - 1).max(0))
    }

    /// `time` makes the new values integers, which are within [`GREATEST_CONSTANT`].
    pub fn reset(&self, resets: &Resets, time: &Rational) -> Region {
        let mut region = self.clone();
        if resets.clocks().is_empty() {
            return region;
        }
        resets.clocks().iter().for_each(|clock| region.0[clock.index()] = 0);
        for (clock, value) in resets.positive() {
            region.0[clock.index()] = (value * time).to_i64().expect("the value is within the clock's bound") * RANKS;
        }
        let used = region.0.iter().fold(0_u128, |used, code| used | 1 << (code % RANKS)) | 1;
        for code in &mut region.0 {
            let rank = *code % RANKS;
            *code += i64::from((used & ((1 << rank) - 1)).count_ones()) - rank;
        }
        region
    }

    pub fn satisfies(&self, atom: &Atom) -> bool {
        self.code(atom.plus) - self.code(atom.minus) + i64::from(atom.strict) <= atom.constant * RANKS
    }

    /// The region in the model's unit of time, of which `time` make one.
    pub fn zone(&self, time: &Rational) -> Zone {
        let terms = || self.clocks().map(Some).chain([None]);
        let pairs = terms().flat_map(|plus| terms().map(move |minus| (plus, minus)));
        let mut constraints = pairs.map(|(plus, minus)| {
            let difference = self.code(plus) - self.code(minus);
            let ceiling = Rational::from((difference + RANKS - 1).div_euclid(RANKS));
            ClockConstraint { plus, minus, bound: Bound { limit: ceiling / time, strict: difference % RANKS != 0 } }
        });
        let zone = constraints.try_fold(Zone::universe(self.0.len()), |zone, limit| zone.constrained(&limit));
        zone.expect("no region is empty")
    }

    /// The mean of the corners, in the model's unit of time.
    pub fn centre(&self, time: &Rational) -> Vec<Rational> {
        let corners = self.dimension() as i64 + 1;
        let value = |clock| Rational::from(self.floor(clock)) + Rational::new(self.rank(clock) as i64, corners);
        self.clocks().map(|clock| value(clock) / time).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_on_regions_follow_those_on_valuations() {
        let (mut random, time) = (fastrand::Rng::with_seed(5), Rational::from(2));
        for _ in 0..1000 {
            let valuation: Vec<_> = (0..random.usize(1..5)).map(|_| Rational::new(random.i64(0..20), 10)).collect();
            let region = Region::containing(&valuation, &time);
            assert!(region.zone(&time).contains(&valuation));
            assert_eq!(Region::containing(&region.centre(&time), &time), region);

            // Fractional parts are fifths of a unit, so steps of a tenth miss no region.
            let after = |steps| valuation.iter().map(|value| value + Rational::new(steps, 20)).collect::<Vec<_>>();
            let next = (1..).map(after).find(|later| !region.zone(&time).contains(later)).unwrap();
            assert_eq!(Region::containing(&next, &time), region.later());

            let (mut resets, mut landed) = (Resets::NONE, valuation.clone());
            for clock in region.clocks() {
                if random.bool() {
                    resets.set(clock, Rational::new(random.i64(-2..4).max(0), 2));
                }
            }
            resets.apply(&mut landed);
            let reset = region.reset(&resets, &time);
            assert_eq!(Region::containing(&landed, &time), reset);
            for index in 0..=region.dimension() {
                let expected = region.corner(index).zip(region.clocks());
                let expected =
                    expected.map(|(old, clock)| resets.value(clock).map_or(old, |new| (new * &time).to_i64().unwrap()));
                assert!(reset.corner(region.landing(index, &reset)).eq(expected));
            }
        }
    }
}

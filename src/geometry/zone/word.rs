//! The entries of a difference bound matrix: a bound in one machine word, or one of any size.

use crate::geometry::{Bound, Rational};

/// `< c`, `<= c` or no bound at all. The tighter of two is the lesser.
pub trait Word: Clone + Ord {
    /// `<= 0`.
    const ZERO: Self;
    const INFINITE: Self;

    fn is_infinite(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
}

/// Twice the integer `c`, plus one for `<=`. Sums do not check for overflow: their users keep them [`Packed::SAFE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Packed(i64);

impl Packed {
    /// Three limits up to this size can be added.
    pub const SAFE: i64 = 1 << 59;

    pub const fn at_most(limit: i64) -> Packed {
        Packed(2 * limit + 1)
    }

    pub const fn below(limit: i64) -> Packed {
        Packed(2 * limit)
    }

    pub const fn new(limit: i64, strict: bool) -> Packed {
        Packed(2 * limit + !strict as i64)
    }

    /// The bound in units of `1 / scale`, if it is a safe whole number of them.
    #[inline]
    pub fn of(bound: &Bound, scale: i64) -> Option<Packed> {
        Some(Packed::new(Packed::units(&bound.limit, scale)?, bound.strict))
    }

    #[inline]
    pub fn units(number: &Rational, scale: i64) -> Option<i64> {
        let (numerator, denominator) = number.small_parts()?;
        let factor = if denominator == 1 { scale } else { (scale % denominator == 0).then(|| scale / denominator)? };
        numerator.checked_mul(factor).filter(|units| units.unsigned_abs() <= Packed::SAFE as u64)
    }

    pub fn limit(self) -> i64 {
        self.0 >> 1
    }

    pub fn is_strict(self) -> bool {
        self.0 & 1 == 0
    }

    /// The bound on `y - x` that holds exactly where this finite one on `x - y` fails.
    pub fn negated(self) -> Packed {
        Packed(1 - self.0)
    }

    #[inline]
    pub fn unpacked(self, scale: i64) -> Option<Bound> {
        (!self.is_infinite()).then(|| Bound { limit: Rational::new(self.limit(), scale), strict: self.is_strict() })
    }
}

impl Word for Packed {
    const ZERO: Packed = Packed::at_most(0);
    const INFINITE: Packed = Packed(i64::MAX);

    #[inline]
    fn is_infinite(&self) -> bool {
        self.0 == i64::MAX
    }

    #[inline]
    fn plus(&self, other: &Packed) -> Packed {
        if self.is_infinite() || other.is_infinite() {
            return Packed::INFINITE;
        }
        Packed(self.0 + other.0 - ((self.0 | other.0) & 1))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wide {
    Finite(Bound),
    Infinite,
}

impl Wide {
    pub fn bound(&self) -> Option<Bound> {
        if let Wide::Finite(bound) = self { Some(bound.clone()) } else { None }
    }
}

impl Word for Wide {
    const ZERO: Wide = Wide::Finite(Bound::ZERO);
    const INFINITE: Wide = Wide::Infinite;

    fn is_infinite(&self) -> bool {
        matches!(self, Wide::Infinite)
    }

    fn plus(&self, other: &Wide) -> Wide {
        match (self, other) {
            (Wide::Finite(own), Wide::Finite(other)) => Wide::Finite(own.plus(other)),
            _ => Wide::Infinite,
        }
    }
}

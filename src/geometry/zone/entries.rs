//! A matrix of machine words for as long as its numbers allow, and one of rationals after that.

use std::borrow::Cow;

use num_integer::Integer;

use super::matrix::Matrix;
use super::word::{Packed, Wide, Word};
use crate::geometry::{Bound, Rational};

#[derive(Clone, Debug)]
pub enum Entries {
    /// In units of `1 / scale`. No limit is greater in size than [`Packed::SAFE`].
    Narrow {
        matrix: Matrix<Packed>,
        scale: i64,
    },
    Wide(Matrix<Wide>),
}

/// Runs code that is generic in the kind of word. With a second name, that is a function from a bound to a word, for
/// bounds that the entries [accommodate](Entries::accommodate).
macro_rules! with_matrix {
    ($entries:expr, |$matrix:ident $(, $word:ident)?| $body:expr) => {
        match $entries {
            Entries::Narrow { matrix: $matrix, scale: _scale } => {
                $(let $word = |bound: &Bound| Packed::of(bound, *_scale).expect("the bound has been accommodated");)?
                $body
            }
            Entries::Wide($matrix) => {
                $(let $word = |bound: &Bound| Wide::Finite(bound.clone());)?
                $body
            }
        }
    };
}

/// The same for two matrices, in the same units. `wrap` makes entries of a third.
macro_rules! with_both {
    ($one:expr, $other:expr, |$first:ident, $second:ident $(, $wrap:ident)?| $body:expr) => {{
        let aligned = Entries::aligned($one, $other);
        match (&*aligned.0, &*aligned.1) {
            (Entries::Narrow { matrix: $first, scale: _scale }, Entries::Narrow { matrix: $second, .. }) => {
                $(let $wrap = |matrix| Entries::Narrow { matrix, scale: *_scale };)?
                $body
            }
            (Entries::Wide($first), Entries::Wide($second)) => {
                $(let $wrap = Entries::Wide;)?
                $body
            }
            _ => unreachable!("aligned entries are of one kind"),
        }
    }};
}

pub(super) use {with_both, with_matrix};

impl Entries {
    /// The bound between two different clocks, by their rows.
    #[inline]
    pub fn bound(&self, plus: u8, minus: u8) -> Option<Bound> {
        match self {
            Entries::Narrow { matrix, scale } => matrix.between(plus, minus).unpacked(*scale),
            Entries::Wide(matrix) => matrix.between(plus, minus).bound(),
        }
    }

    #[inline]
    pub fn implies(&self, plus: u8, minus: u8, bound: &Bound) -> bool {
        if let Entries::Narrow { matrix, scale } = self
            && let Some(word) = Packed::of(bound, *scale)
        {
            return matrix.between(plus, minus) <= word;
        }
        self.bound(plus, minus).is_some_and(|own| own <= *bound)
    }

    pub fn select(&mut self, rows: &[u8]) {
        with_matrix!(self, |matrix| *matrix = matrix.select(rows));
    }

    #[inline]
    pub fn can_hold(&self, number: &Rational) -> bool {
        !matches!(self, Entries::Narrow { scale, .. } if Packed::units(number, *scale).is_none())
    }

    /// Changes the units or the kind of word, so that an entry can hold the number.
    #[inline]
    pub fn accommodate(&mut self, number: &Rational) {
        if !self.can_hold(number) {
            self.refine(number.small_parts().map(|(_, denominator)| denominator));
        }
        if !self.can_hold(number) {
            self.refine(None);
        }
    }

    /// Keeps the next sums from overflowing. It follows each operation that adds.
    pub fn keep_safe(&mut self) {
        if matches!(self, Entries::Narrow { matrix, .. } if matrix.magnitude() > Packed::SAFE) {
            self.refine(None);
        }
    }

    /// Makes the scale a multiple of the denominator. Without one, or if that overflows, the entries become wide.
    #[cold]
    fn refine(&mut self, denominator: Option<i64>) {
        let Entries::Narrow { matrix, scale } = &*self else { return };
        let factor = denominator.map(|denominator| denominator / denominator.gcd(scale));
        let greatest = matrix.magnitude().max(*scale);
        *self = match factor.filter(|&factor| greatest <= Packed::SAFE / factor) {
            Some(factor) => {
                let finer = |word: &Packed| match word.is_infinite() {
                    true => *word,
                    false => Packed::new(word.limit() * factor, word.is_strict()),
                };
                Entries::Narrow { matrix: matrix.map(finer), scale: scale * factor }
            }
            None => Entries::Wide(matrix.map(|word| word.unpacked(*scale).map_or(Wide::Infinite, Wide::Finite))),
        };
    }

    /// `None` for wide entries.
    fn scale(&self) -> Option<i64> {
        if let Entries::Narrow { scale, .. } = self { Some(*scale) } else { None }
    }

    /// The same bounds, in words of one kind and one scale.
    #[inline]
    pub fn aligned<'a>(one: &'a Entries, other: &'a Entries) -> (Cow<'a, Entries>, Cow<'a, Entries>) {
        let (mut one, mut other) = (Cow::Borrowed(one), Cow::Borrowed(other));
        while one.scale() != other.scale() {
            one.to_mut().refine(other.scale());
            other.to_mut().refine(one.scale());
        }
        (one, other)
    }
}

//! Integer vectors: machine integers while every entry is small, and big integers past that.
//!
//! One layout, `[divisor, constant, a_0, a_1, ...]`, serves three things:
//!
//! - the affine function `(constant + a·x) / divisor`;
//! - the linear form `constant + a·x`, of which only the sign matters, with divisor 0;
//! - the point `a / constant`, with divisor 0 and a positive constant; or the direction `a`, with constant 0.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::Rational;

pub const DIVISOR: usize = 0;
pub const CONSTANT: usize = 1;
pub const FIRST_VARIABLE: usize = 2;

const WIDTH: usize = 7;
/// Small entries are below this in size, so that a sum of `WIDTH` products fits in an `i128`.
const LIMIT: u128 = 1 << 62;

/// `Small` whenever it fits, and `Big` has no trailing zeros, so that equal vectors have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Row {
    Small([i64; WIDTH]),
    Big(Arc<[BigInt]>),
}

/// Rewrites each variable as `(scale * source + offset) / scale`, where `source` is a new variable or absent.
#[derive(Clone, Debug)]
pub struct Substitution {
    scale: Rational,
    terms: Vec<(Option<usize>, Rational)>,
    is_identity: bool,
}

impl Substitution {
    /// Variable `i` becomes the `i`-th sum of a variable and an offset, in a space of `dimension` variables.
    pub fn new(mut terms: Vec<(Option<usize>, Rational)>, dimension: usize) -> Substitution {
        let unmoved =
            |(i, (source, offset)): (usize, &(Option<usize>, Rational))| *source == Some(i) && offset.is_zero();
        let is_identity = terms.len() == dimension && terms.iter().enumerate().all(unmoved);
        let scale = terms.iter().fold(Rational::ONE, |scale, (_, offset)| scale.clearing(offset));
        terms.iter_mut().for_each(|(_, offset)| *offset = &*offset * &scale);
        Substitution { scale, terms, is_identity }
    }

    pub fn identity(dimension: usize) -> Substitution {
        Substitution::new((0..dimension).map(|variable| (Some(variable), Rational::ZERO)).collect(), dimension)
    }

    pub fn is_identity(&self) -> bool {
        self.is_identity
    }
}

fn as_small(number: &Rational) -> Option<i128> {
    number.to_i64().map(i128::from).filter(|number| number.unsigned_abs() < LIMIT)
}

fn as_big(number: &Rational) -> BigInt {
    number.to_big().to_integer()
}

#[inline]
fn small_dot(left: &[i64; WIDTH], right: &[i64; WIDTH]) -> i128 {
    (CONSTANT..WIDTH).map(|i| i128::from(left[i]) * i128::from(right[i])).sum()
}

/// Divides the entries by their greatest common divisor.
#[inline]
fn reduce<T: Integer + Copy>(entries: &mut [T; WIDTH]) {
    let mut divisor = T::zero();
    for entry in entries.iter().filter(|entry| !entry.is_zero()) {
        divisor = divisor.gcd(entry);
        if divisor.is_one() {
            return;
        }
    }
    entries.iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry = *entry / divisor);
}

impl Row {
    #[inline]
    fn from_wide(mut entries: [i128; WIDTH], reduced: bool) -> Row {
        let fits = |entries: &[i128; WIDTH]| entries.iter().fold(0, |all, entry| all | entry.unsigned_abs()) < LIMIT;
        if !fits(&entries) {
            reduce(&mut entries);
            if !fits(&entries) {
                return Row::from_big(entries.into_iter().map(BigInt::from).collect());
            }
        }
        let mut entries = entries.map(|entry| entry as i64);
        if reduced {
            reduce(&mut entries);
        }
        Row::Small(entries)
    }

    #[cold]
    fn from_big(mut entries: Vec<BigInt>) -> Row {
        while entries.last().is_some_and(Zero::is_zero) {
            entries.pop();
        }
        let divisor = entries.iter().fold(BigInt::zero(), |all, entry| if all.is_one() { all } else { all.gcd(entry) });
        if !divisor.is_one() {
            entries.iter_mut().for_each(|entry| *entry /= &divisor);
        }
        if entries.len() > WIDTH || entries.iter().any(|entry| entry.bits() > LIMIT.ilog2().into()) {
            return Row::Big(entries.into());
        }
        Row::Small(std::array::from_fn(|i| entries.get(i).and_then(BigInt::to_i64).unwrap_or(0)))
    }

    /// The least integer vector in the direction of `entries`.
    pub fn from_rationals(entries: &[Rational]) -> Row {
        let scale = entries.iter().fold(Rational::ONE, |scale, entry| scale.clearing(entry));
        let mut small = [0; WIDTH];
        for (i, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            match as_small(&(entry * &scale)) {
                Some(entry) if i < WIDTH => small[i] = entry,
                _ => return Row::from_big(entries.iter().map(|entry| as_big(&(entry * &scale))).collect()),
            }
        }
        Row::from_wide(small, true)
    }

    fn to_big(&self) -> Arc<[BigInt]> {
        match self {
            Row::Small(entries) => entries.iter().map(|&entry| BigInt::from(entry)).collect(),
            Row::Big(entries) => entries.clone(),
        }
    }

    #[inline]
    pub fn entry(&self, index: usize) -> Rational {
        match self {
            Row::Small(entries) => entries.get(index).copied().unwrap_or(0).into(),
            Row::Big(entries) => Rational::from_big(entries.get(index).cloned().unwrap_or_default().into()),
        }
    }

    /// The sum of the variables' entries: how fast the numerator grows as time passes.
    #[inline]
    pub fn slope(&self) -> Rational {
        match self {
            Row::Small(entries) => {
                Rational::from_wide(entries[FIRST_VARIABLE..].iter().map(|&a| i128::from(a)).sum(), 1)
            }
            Row::Big(entries) => Rational::from_big(entries.iter().skip(FIRST_VARIABLE).sum::<BigInt>().into()),
        }
    }

    #[cold]
    fn big_dot(&self, point: &Row) -> BigInt {
        self.to_big().iter().zip(point.to_big().iter()).skip(CONSTANT).map(|(a, x)| a * x).sum()
    }

    /// The numerator at a point, times the point's own denominator.
    #[inline]
    pub fn dot(&self, point: &Row) -> Rational {
        match (self, point) {
            (Row::Small(left), Row::Small(right)) => Rational::from_wide(small_dot(left, right), 1),
            _ => Rational::from_big(self.big_dot(point).into()),
        }
    }

    #[inline]
    pub fn sign_at(&self, point: &Row) -> Ordering {
        match (self, point) {
            (Row::Small(left), Row::Small(right)) => small_dot(left, right).cmp(&0),
            _ => self.big_dot(point).cmp(&BigInt::ZERO),
        }
    }

    #[inline]
    pub fn negated(&self) -> Row {
        match self {
            Row::Small(entries) => Row::Small(entries.map(|entry| -entry)),
            Row::Big(entries) => Row::Big(entries.iter().map(|entry| -entry).collect()),
        }
    }

    /// Negates all but the divisor.
    pub fn with_negated_numerator(&self) -> Row {
        let mut negated = self.negated();
        match &mut negated {
            Row::Small(entries) => entries[DIVISOR] = -entries[DIVISOR],
            Row::Big(entries) => Arc::make_mut(entries)[DIVISOR] *= -1,
        }
        negated
    }

    /// The least integer vector in the direction of `a * left + b * right`, for integers `a` and `b`.
    #[inline]
    pub fn combination(a: &Rational, left: &Row, b: &Rational, right: &Row) -> Row {
        Row::combine(a, left, b, right, true)
    }

    /// A form with the sign of `self - other`, for two affine functions. It may not be in lowest terms.
    #[inline]
    pub fn difference(&self, other: &Row) -> Row {
        Row::combine(&other.entry(DIVISOR), self, &-self.entry(DIVISOR), other, false)
    }

    /// The sum, up to a positive factor.
    pub fn plus(&self, other: &Row) -> Row {
        Row::combine(&Rational::ONE, self, &Rational::ONE, other, false)
    }

    pub fn reduced(self) -> Row {
        match self {
            Row::Small(entries) => Row::from_wide(entries.map(i128::from), true),
            big => big,
        }
    }

    #[inline]
    fn combine(a: &Rational, left: &Row, b: &Rational, right: &Row, reduced: bool) -> Row {
        if let (Some(a), Row::Small(left), Some(b), Row::Small(right)) = (a.to_i64(), left, b.to_i64(), right) {
            let entry = |i: usize| i128::from(a) * i128::from(left[i]) + i128::from(b) * i128::from(right[i]);
            return Row::from_wide(std::array::from_fn(entry), reduced);
        }
        Row::combine_big(a, left, b, right)
    }

    #[cold]
    fn combine_big(a: &Rational, left: &Row, b: &Rational, right: &Row) -> Row {
        let (left, right) = (left.to_big(), right.to_big());
        let mut sum = vec![BigInt::ZERO; left.len().max(right.len())];
        for (factor, row) in [(as_big(a), left), (as_big(b), right)] {
            sum.iter_mut().zip(row.iter()).for_each(|(sum, entry)| *sum += &factor * entry);
        }
        Row::from_big(sum)
    }

    /// The function or form, in the substitution's new variables.
    pub fn substituted(&self, substitution: &Substitution) -> Row {
        if substitution.is_identity {
            return self.clone();
        }
        self.substituted_small(substitution).unwrap_or_else(|| {
            let Substitution { scale, terms, .. } = substitution;
            let width = terms.iter().filter_map(|(source, _)| *source).max().map_or(0, |last| last + 1);
            let mut entries = vec![self.entry(DIVISOR) * scale, self.entry(CONSTANT) * scale];
            entries.resize(FIRST_VARIABLE + width, Rational::ZERO);
            for (i, (source, offset)) in terms.iter().enumerate() {
                let coefficient = self.entry(FIRST_VARIABLE + i);
                entries[CONSTANT] += &(&coefficient * offset);
                if let Some(source) = source {
                    entries[FIRST_VARIABLE + source] += &(coefficient * scale);
                }
            }
            Row::from_rationals(&entries)
        })
    }

    fn substituted_small(&self, substitution: &Substitution) -> Option<Row> {
        let Row::Small(old) = self else { return None };
        let scale = as_small(&substitution.scale)?;
        let mut new = [0; WIDTH];
        (new[DIVISOR], new[CONSTANT]) = (scale * i128::from(old[DIVISOR]), scale * i128::from(old[CONSTANT]));
        for (&coefficient, (source, offset)) in old[FIRST_VARIABLE..].iter().zip(&substitution.terms) {
            new[CONSTANT] += i128::from(coefficient) * as_small(offset)?;
            if let Some(source) = source {
                *new.get_mut(FIRST_VARIABLE + source)? += i128::from(coefficient) * scale;
            }
        }
        Some(Row::from_wide(new, true))
    }

    pub fn point(coordinates: &[Rational]) -> Row {
        Row::from_rationals(&[&[Rational::ZERO, Rational::ONE], coordinates].concat())
    }

    pub fn is_direction(&self) -> bool {
        self.entry(CONSTANT).is_zero()
    }

    /// The constant, and then the coefficients of `dimension` variables.
    pub fn numerator(&self, dimension: usize) -> impl Iterator<Item = Rational> {
        (CONSTANT..FIRST_VARIABLE + dimension).map(|index| self.entry(index))
    }

    pub fn coordinate(&self, variable: usize) -> Rational {
        self.entry(FIRST_VARIABLE + variable) / self.entry(CONSTANT)
    }
}

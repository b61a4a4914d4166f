//! Integer vectors: machine integers while every entry is small, and big integers past that.
//!
//! One layout, `[divisor, constant, a_0, a_1, ...]`, serves three things:
//!
//! - the affine function `(constant + a·x) / divisor`;
//! - the linear form `constant + a·x`, of which only the sign matters, with divisor 0;
//! - the point `a / constant`, with divisor 0 and a positive constant; or the direction `a`, with constant 0.
//!
//! Points and forms may have one more coordinate, the *height*, in the divisor's place. Substitutions leave it alone.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use smallvec::SmallVec;

use super::Rational;

pub const DIVISOR: usize = 0;
pub const CONSTANT: usize = 1;
pub const FIRST_VARIABLE: usize = 2;

const WIDTH: usize = 7;
/// Small entries are below this in size, so that a sum of `WIDTH` products fits in an `i128`.
const LIMIT: u128 = 1 << 62;

/// The same for a long row, which has an entry for each of fewer than 256 clocks.
const LONG_LIMIT: u128 = 1 << 59;

/// The first form that fits, and the last two have no trailing zeros, so that equal vectors have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Row {
    Small([i64; WIDTH]),
    /// For more variables than the others have room for, without slowing those down.
    Long(Arc<[i64]>),
    Big(Arc<[BigInt]>),
}

type Wide = SmallVec<[i128; 16]>;

/// Rewrites each variable as `(scale * source + offset) / scale`, where `source` is a new variable or absent.
#[derive(Clone, Debug)]
pub struct Substitution {
    scale: Rational,
    terms: Vec<(Option<usize>, Rational)>,
    /// The number of new variables.
    dimension: usize,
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
        Substitution { scale, terms, dimension, is_identity }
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

#[inline(always)]
fn small_dot(left: &[i64; WIDTH], right: &[i64; WIDTH]) -> i128 {
    let term = |i: usize| i128::from(left[i]) * i128::from(right[i]);
    let common = term(CONSTANT) + term(2) + term(3) + term(4);
    // Most rows have three variables at most, and no height.
    if left[DIVISOR] | left[5] | left[6] == 0 { common } else { common + term(DIVISOR) + term(5) + term(6) }
}

/// Divides the entries by their greatest common divisor. Most are multiples of that of the first few, which one
/// remainder shows.
#[inline]
fn reduce<T: Integer + Signed + Copy>(entries: &mut [T]) {
    let mut divisor = T::zero();
    for entry in entries.iter().filter(|entry| !entry.is_zero()) {
        let mut other = entry.abs();
        while !divisor.is_zero() {
            (other, divisor) = (divisor, other % divisor);
        }
        divisor = other;
        if divisor.is_one() {
            return;
        }
    }
    entries.iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry = *entry / divisor);
}

#[inline]
fn are_below(entries: &[i128], limit: u128) -> bool {
    entries.iter().fold(0, |all, entry| all | entry.unsigned_abs()) < limit
}

impl Row {
    #[inline]
    fn from_wide(entries: [i128; WIDTH], reduced: bool) -> Row {
        if !are_below(&entries, LIMIT) {
            return Row::from_long(Wide::from_slice(&entries));
        }
        let mut entries = entries.map(|entry| entry as i64);
        if reduced {
            reduce(&mut entries);
        }
        Row::Small(entries)
    }

    /// In lowest terms.
    fn from_long(mut entries: Wide) -> Row {
        entries.truncate(entries.iter().rposition(|&entry| entry != 0).map_or(0, |last| last + 1));
        let limit = if entries.len() <= WIDTH { LIMIT } else { LONG_LIMIT };
        if !are_below(&entries, limit) {
            reduce(&mut entries);
            if !are_below(&entries, limit) {
                return Row::from_big(entries.into_iter().map(BigInt::from).collect());
            }
        }
        let mut words: SmallVec<[i64; 16]> = entries.iter().map(|&entry| entry as i64).collect();
        reduce(&mut words);
        Row::from_words(&words)
    }

    fn from_words(words: &[i64]) -> Row {
        match words.len() {
            ..=WIDTH => Row::Small(std::array::from_fn(|i| words.get(i).copied().unwrap_or(0))),
            _ => Row::Long(words.into()),
        }
    }

    /// The entries, unless they are big.
    #[inline]
    pub fn words(&self) -> Option<&[i64]> {
        match self {
            Row::Small(entries) => Some(entries),
            Row::Long(entries) => Some(entries),
            Row::Big(_) => None,
        }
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
        let limit = if entries.len() <= WIDTH { LIMIT } else { LONG_LIMIT };
        if entries.iter().any(|entry| entry.bits() > limit.ilog2().into()) {
            return Row::Big(entries.into());
        }
        Row::from_words(&entries.iter().filter_map(BigInt::to_i64).collect::<Vec<_>>())
    }

    /// The least integer vector in the direction of `entries`.
    pub fn from_rationals(entries: &[Rational]) -> Row {
        let scale = entries.iter().fold(Rational::ONE, |scale, entry| scale.clearing(entry));
        let mut wide: Wide = smallvec::smallvec![0; entries.len().max(WIDTH)];
        for (i, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            match as_small(&(entry * &scale)) {
                Some(entry) => wide[i] = entry,
                None => return Row::from_big(entries.iter().map(|entry| as_big(&(entry * &scale))).collect()),
            }
        }
        Row::from_slice(wide)
    }

    #[inline]
    fn from_slice(entries: Wide) -> Row {
        match entries[..].try_into() {
            Ok(entries) => Row::from_wide(entries, true),
            Err(_) => Row::from_long(entries),
        }
    }

    /// 1 at one of the places before the variables, and 0 elsewhere.
    pub fn unit(index: usize) -> Row {
        Row::Small(std::array::from_fn(|i| (i == index).into()))
    }

    fn to_big(&self) -> Arc<[BigInt]> {
        match self {
            Row::Big(entries) => entries.clone(),
            _ => self.words().into_iter().flatten().map(|&entry| BigInt::from(entry)).collect(),
        }
    }

    #[inline]
    pub fn entry(&self, index: usize) -> Rational {
        match self.words() {
            Some(entries) => entries.get(index).copied().unwrap_or(0).into(),
            None => Rational::from_big(self.to_big().get(index).cloned().unwrap_or_default().into()),
        }
    }

    /// The sum of the variables' entries: how fast the numerator grows as time passes.
    #[inline]
    pub fn slope(&self) -> Rational {
        match self.words() {
            Some(entries) => Rational::from_wide(entries[FIRST_VARIABLE..].iter().map(|&a| i128::from(a)).sum(), 1),
            None => Rational::from_big(self.to_big().iter().skip(FIRST_VARIABLE).sum::<BigInt>().into()),
        }
    }

    #[inline]
    fn words_dot(&self, point: &Row) -> Option<i128> {
        Some(self.words()?.iter().zip(point.words()?).map(|(&a, &x)| i128::from(a) * i128::from(x)).sum())
    }

    #[cold]
    fn big_dot(&self, point: &Row) -> BigInt {
        self.to_big().iter().zip(point.to_big().iter()).map(|(a, x)| a * x).sum()
    }

    /// The numerator at a point, times the point's own denominator.
    #[inline]
    pub fn dot(&self, point: &Row) -> Rational {
        match (self, point) {
            (Row::Small(left), Row::Small(right)) => Rational::from_wide(small_dot(left, right), 1),
            _ => self.long_dot(point),
        }
    }

    #[inline(never)]
    fn long_dot(&self, point: &Row) -> Rational {
        let big = || Rational::from_big(self.big_dot(point).into());
        self.words_dot(point).map_or_else(big, |sum| Rational::from_wide(sum, 1))
    }

    #[inline(always)]
    pub fn sign_at(&self, point: &Row) -> Ordering {
        match (self, point) {
            (Row::Small(left), Row::Small(right)) => small_dot(left, right).cmp(&0),
            _ => self.long_sign_at(point),
        }
    }

    #[inline(never)]
    fn long_sign_at(&self, point: &Row) -> Ordering {
        self.words_dot(point).map_or_else(|| self.big_dot(point).cmp(&BigInt::ZERO), |sum| sum.cmp(&0))
    }

    #[inline]
    pub fn negated(&self) -> Row {
        match self {
            Row::Small(entries) => Row::Small(entries.map(|entry| -entry)),
            Row::Long(entries) => Row::Long(entries.iter().map(|entry| -entry).collect()),
            Row::Big(entries) => Row::Big(entries.iter().map(|entry| -entry).collect()),
        }
    }

    /// Negates all but the divisor.
    pub fn with_negated_numerator(&self) -> Row {
        let mut negated = self.negated();
        match &mut negated {
            Row::Small(entries) => entries[DIVISOR] = -entries[DIVISOR],
            Row::Long(entries) => Arc::make_mut(entries)[DIVISOR] *= -1,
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
        if let (Row::Small(left), Row::Small(right)) = (self, other) {
            return Row::combine_small(right[DIVISOR], left, -left[DIVISOR], right, false);
        }
        Row::combine(&other.entry(DIVISOR), self, &-self.entry(DIVISOR), other, false)
    }

    /// The sum, up to a positive factor.
    pub fn plus(&self, other: &Row) -> Row {
        Row::combine(&Rational::ONE, self, &Rational::ONE, other, false)
    }

    pub fn reduced(self) -> Row {
        match self {
            Row::Small(mut entries) => {
                reduce(&mut entries);
                Row::Small(entries)
            }
            other => other,
        }
    }

    #[inline]
    fn combine(a: &Rational, left: &Row, b: &Rational, right: &Row, reduced: bool) -> Row {
        if let (Some(a), Row::Small(left), Some(b), Row::Small(right)) = (a.to_i64(), left, b.to_i64(), right) {
            return Row::combine_small(a, left, b, right, reduced);
        }
        Row::combine_long(a, left, b, right).unwrap_or_else(|| Row::combine_big(a, left, b, right))
    }

    #[inline]
    fn combine_small(a: i64, left: &[i64; WIDTH], b: i64, right: &[i64; WIDTH], reduced: bool) -> Row {
        let size = |entries: &[i64; WIDTH]| entries.iter().fold(0, |all, entry| all | entry.unsigned_abs());
        // Then each product is below half the limit.
        if (a.unsigned_abs() | b.unsigned_abs()).leading_zeros() + (size(left) | size(right)).leading_zeros() >= 67 {
            let mut entries = std::array::from_fn(|i| a * left[i] + b * right[i]);
            if reduced {
                reduce(&mut entries);
            }
            return Row::Small(entries);
        }
        let entry = |i: usize| i128::from(a) * i128::from(left[i]) + i128::from(b) * i128::from(right[i]);
        Row::from_wide(std::array::from_fn(entry), reduced)
    }

    #[inline(never)]
    fn combine_long(a: &Rational, left: &Row, b: &Rational, right: &Row) -> Option<Row> {
        let terms = [(a.to_i64()?, left.words()?), (b.to_i64()?, right.words()?)];
        let mut sum: Wide = smallvec::smallvec![0; terms[0].1.len().max(terms[1].1.len())];
        for (factor, row) in terms {
            sum.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += i128::from(factor) * i128::from(entry));
        }
        Some(Row::from_long(sum))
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
            let Substitution { scale, terms, dimension, .. } = substitution;
            let mut entries = vec![self.entry(DIVISOR) * scale, self.entry(CONSTANT) * scale];
            entries.resize(FIRST_VARIABLE + dimension, Rational::ZERO);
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
        let (old, scale) = (self.words()?, as_small(&substitution.scale)?);
        let mut new: Wide = smallvec::smallvec![0; WIDTH.max(FIRST_VARIABLE + substitution.dimension)];
        (new[DIVISOR], new[CONSTANT]) = (scale * i128::from(old[DIVISOR]), scale * i128::from(old[CONSTANT]));
        for (&coefficient, (source, offset)) in old[FIRST_VARIABLE..].iter().zip(&substitution.terms) {
            new[CONSTANT] = new[CONSTANT].checked_add(i128::from(coefficient) * as_small(offset)?)?;
            if let Some(source) = source {
                let entry = &mut new[FIRST_VARIABLE + source];
                *entry = entry.checked_add(i128::from(coefficient) * scale)?;
            }
        }
        (!new.contains(&i128::MIN)).then(|| Row::from_slice(new))
    }

    pub fn point(coordinates: &[Rational]) -> Row {
        Row::from_rationals(&[&[Rational::ZERO, Rational::ONE], coordinates].concat())
    }

    /// How fast a form grows with the height.
    #[inline]
    pub fn steepness(&self) -> Rational {
        self.entry(DIVISOR)
    }

    #[inline]
    pub fn limits_height(&self) -> bool {
        !self.steepness().is_zero()
    }

    /// The height at which a form that limits it is 0, above a point that has none.
    pub fn height_at(&self, point: &Row) -> Rational {
        -self.dot(point) / (self.steepness() * point.entry(CONSTANT))
    }

    /// The function plus `term`, or the form at a height that is greater by `term`.
    pub fn shifted(&self, term: &Rational) -> Row {
        if term.is_zero() || !self.limits_height() {
            return self.clone();
        }
        let denominator = term.denominator();
        Row::combination(&denominator, self, &(term * &denominator * self.entry(DIVISOR)), &Row::unit(CONSTANT))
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

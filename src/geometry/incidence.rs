//! Sets of a cell's halfspaces, by index: one machine word unless the cell has more than 64.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Incidence {
    Few(u64),
    Many(Box<BigUint>),
}

impl Incidence {
    pub const EMPTY: Incidence = Incidence::Few(0);

    fn to_big(&self) -> BigUint {
        match self {
            Incidence::Few(bits) => (*bits).into(),
            Incidence::Many(bits) => (**bits).clone(),
        }
    }

    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        match self {
            Incidence::Few(bits) => index < 64 && bits >> index & 1 == 1,
            Incidence::Many(bits) => bits.bit(index as u64),
        }
    }

    /// Keeps big integers out of the callers' loops.
    #[cold]
    #[inline(never)]
    fn changed(&self, change: impl FnOnce(&mut BigUint)) -> Incidence {
        let mut bits = self.to_big();
        change(&mut bits);
        bits.to_u64().map_or_else(|| Incidence::Many(Box::new(bits)), Incidence::Few)
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, present: bool) {
        match self {
            Incidence::Few(bits) if index < 64 => *bits = *bits & !(1 << index) | u64::from(present) << index,
            _ => *self = self.changed(|bits| bits.set_bit(index as u64, present)),
        }
    }

    #[inline(always)]
    pub fn intersection(&self, other: &Incidence) -> Incidence {
        match (self, other) {
            (Incidence::Few(own), Incidence::Few(other)) => Incidence::Few(own & other),
            _ => self.changed(|bits| *bits &= other.to_big()),
        }
    }

    #[inline(always)]
    pub fn intersect_with(&mut self, other: &Incidence) {
        match (&mut *self, other) {
            (Incidence::Few(own), Incidence::Few(other)) => *own &= other,
            _ => *self = self.intersection(other),
        }
    }

    #[inline(always)]
    pub fn is_subset(&self, other: &Incidence) -> bool {
        match (self, other) {
            (Incidence::Few(own), Incidence::Few(other)) => own & !other == 0,
            _ => self.intersection(other) == *self,
        }
    }

    #[inline]
    pub fn count(&self) -> usize {
        match self {
            Incidence::Few(bits) => bits.count_ones() as usize,
            Incidence::Many(bits) => bits.count_ones() as usize,
        }
    }

    #[inline(always)]
    pub fn any(&self, mut test: impl FnMut(usize) -> bool) -> bool {
        let (mut bits, mut first) =
            (if let Incidence::Few(bits) = self { *bits } else { self.word(0).unwrap_or(0) }, 0);
        loop {
            while bits != 0 {
                if test(first + bits.trailing_zeros() as usize) {
                    return true;
                }
                bits &= bits - 1;
            }
            first += 64;
            let Some(next) = self.word(first / 64) else { return false };
            bits = next;
        }
    }

    /// One word of a large set.
    #[inline(always)]
    fn word(&self, index: usize) -> Option<u64> {
        if let Incidence::Many(bits) = self { bits.iter_u64_digits().nth(index) } else { None }
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        self.any(|index| {
            visit(index);
            false
        });
    }
}

//! Difference bound matrices in canonical form: entry `(i, j)` is the tightest bound on `x_i - x_j`.
//!
//! Row 0 stands for the constant 0. Which clock each other row stands for is the user's business.

use super::word::{Packed, Word};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<W = Packed> {
    size: usize,
    entries: Box<[W]>,
}

/// Stands for the row of a clock of which nothing is known but that it is not negative.
pub const FREE: u8 = u8::MAX;

/// One clock, or the constant 0, in a test of simulation.
#[derive(Clone, Copy, Debug)]
pub struct Probe<W = Packed> {
    /// Its row in the zone that is simulated, and in the one that simulates.
    pub rows: (u8, u8),
    /// `< -L` for the greatest lower bound `L` that lies ahead, and infinite if there is none.
    pub lower: W,
    /// `<= -U` for the greatest upper bound `U`, and infinite if there is none.
    pub upper: W,
}

impl<W: Word> Matrix<W> {
    /// The entries must be canonical.
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> W) -> Matrix<W> {
        let mut entries = Vec::with_capacity(size * size);
        (0..size).for_each(|i| entries.extend((0..size).map(|j| entry(i, j))));
        Matrix { size, entries: entries.into() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn at(&self, i: usize, j: usize) -> &W {
        &self.entries[i * self.size + j]
    }

    /// The entry for two different clocks, either of which may be [`FREE`].
    #[inline]
    pub fn between(&self, i: u8, j: u8) -> W {
        if i == FREE { W::INFINITE } else { self.at(i.into(), if j == FREE { 0 } else { j.into() }).clone() }
    }

    pub fn map<V>(&self, convert: impl FnMut(&W) -> V) -> Matrix<V> {
        Matrix { size: self.size, entries: self.entries.iter().map(convert).collect() }
    }

    /// The matrix whose row `k` is a copy of this one's `rows[k]`. So a further 0 makes a clock that has just been reset.
    pub fn select(&self, rows: &[u8]) -> Matrix<W> {
        Matrix::from_fn(rows.len(), |i, j| if i == j { W::ZERO } else { self.between(rows[i], rows[j]) })
    }

    #[inline]
    pub fn admits(&self, i: usize, j: usize, bound: &W) -> bool {
        self.at(j, i).plus(bound) >= W::ZERO
    }

    /// Adds a bound on `x_i - x_j`, unless that would leave nothing. Tells whether it did.
    #[must_use]
    pub fn constrain(&mut self, plus: usize, minus: usize, bound: &W) -> bool {
        if bound >= self.at(plus, minus) {
            return true;
        }
        if !self.admits(plus, minus, bound) {
            return false;
        }
        let size = self.size;
        for i in 0..size {
            let head = self.at(i, plus).plus(bound);
            if head >= *self.at(i, minus) {
                continue;
            }
            for j in 0..size {
                let through = head.plus(self.at(minus, j));
                if through < *self.at(i, j) {
                    self.entries[i * size + j] = through;
                }
            }
        }
        true
    }

    /// Lets any time pass.
    pub fn future(&mut self) {
        (1..self.size).for_each(|i| self.entries[i * self.size] = W::INFINITE);
    }

    pub fn past(&mut self) {
        for j in 1..self.size {
            self.entries[j] = (1..self.size).map(|i| self.at(i, j)).min().cloned().unwrap_or(W::ZERO);
        }
    }

    /// Adds a constant to a clock. `up` is `<=` that constant, and `down` is `<=` its opposite.
    pub fn shift(&mut self, row: usize, up: &W, down: &W) {
        for other in (0..self.size).filter(|&other| other != row) {
            self.entries[row * self.size + other] = self.at(row, other).plus(up);
            self.entries[other * self.size + row] = self.at(other, row).plus(down);
        }
    }

    /// Lets a clock take any greater value too.
    pub fn lift(&mut self, row: usize) {
        (0..self.size).filter(|&j| j != row).for_each(|j| self.entries[row * self.size + j] = W::INFINITE);
    }

    /// For two matrices with the same rows.
    pub fn includes(&self, other: &Matrix<W>) -> bool {
        self.entries.iter().zip(&other.entries).all(|(own, other)| own >= other)
    }

    /// Whether each valuation of `other` is simulated by one of this zone: each clock is equal in both, or is less here
    /// but past every lower bound, or is greater here while there it is past every upper bound. The test is that of
    /// Herbreteau, Srivathsan and Walukiewicz, "Better abstractions for timed automata" (2012).
    pub fn simulates(&self, other: &Matrix<W>, probes: &[Probe<W>]) -> bool {
        probes.iter().enumerate().all(|(place, x)| {
            let floor = other.between(0, x.rows.0);
            floor < x.upper
                || probes.iter().enumerate().all(|(other_place, y)| {
                    let gap = self.between(y.rows.1, x.rows.1);
                    gap >= other.between(y.rows.0, x.rows.0) || place == other_place || gap.plus(&y.lower) >= floor
                })
        })
    }
}

impl Matrix<Packed> {
    /// The greatest size of a finite limit.
    pub fn magnitude(&self) -> i64 {
        self.entries.iter().map(|word| if word.is_infinite() { 0 } else { word.limit().abs() }).max().unwrap_or(0)
    }
}

impl<W: Word> Probe<W> {
    /// That of the constant 0, which every test needs. `strictly_zero` is `< 0`.
    pub fn origin(strictly_zero: W) -> Probe<W> {
        Probe { rows: (0, 0), lower: strictly_zero, upper: W::ZERO }
    }
}

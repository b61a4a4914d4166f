//! When one zone can do all that another can, as far as the constraints ahead can tell.
//!
//! Without diagonal constraints this is [`Zone::simulates`]. A diagonal constraint that holds in a valuation must hold
//! in the one that simulates it, which is tested by splitting the zones on it, after Gastin, Mukherjee and Srivathsan,
//! "Fast algorithms for handling diagonal constraints in timed automata" (2019). Finitely many constraints leave
//! finitely many zones of which none simulates another.

use crate::geometry::{ClockConstraint, Rational, Resets, Zone};

/// The constraints that a play from a location may still meet. Of the lower bounds on a clock only the greatest is
/// kept, and so of the upper bounds.
#[derive(Clone, Default)]
pub struct Observed(Vec<ClockConstraint>);

fn is_diagonal(constraint: &ClockConstraint) -> bool {
    constraint.plus.is_some() && constraint.minus.is_some()
}

/// The number that a single clock is compared with.
fn threshold(constraint: &ClockConstraint) -> Rational {
    if constraint.plus.is_some() { constraint.bound.limit.clone() } else { -&constraint.bound.limit }
}

impl Observed {
    /// Tells whether the constraint is news.
    pub fn add(&mut self, constraint: ClockConstraint) -> bool {
        let known = self.0.iter_mut().find(|known| {
            (known.plus, known.minus) == (constraint.plus, constraint.minus)
                && (!is_diagonal(known) || known.bound == constraint.bound)
        });
        match known {
            Some(known) if threshold(known) < threshold(&constraint) => *known = constraint,
            None if is_diagonal(&constraint)
                || constraint.clocks().next().is_some() && !threshold(&constraint).is_negative() =>
            {
                self.0.push(constraint);
            }
            _ => return false,
        }
        true
    }

    /// Adds what is observed after an edge, and tells whether any of it is news.
    pub fn inherit(&mut self, after: &Observed, resets: &Resets) -> bool {
        after.0.iter().fold(false, |is_news, constraint| self.add(resets.precondition(constraint)) | is_news)
    }

    /// Whether each valuation of `zone` is simulated by one of `by`. Adds the tests that it makes to `work`.
    pub fn simulates(&self, by: &Zone, zone: &Zone, work: &mut usize) -> bool {
        /// Saying no is always sound, and the splits can be exponentially many.
        const MAX_SPLITS: usize = 4096;
        *work += 1;
        if !self.simulates_on_bounds(by, zone) {
            return false;
        }
        if !self.0.iter().any(is_diagonal) {
            return true;
        }
        let (mut waiting, most) = (vec![(by.clone(), zone.clone(), 0)], *work + MAX_SPLITS);
        while let Some((mut by, mut zone, first)) = waiting.pop() {
            for (index, diagonal) in self.0.iter().enumerate().skip(first).filter(|(_, known)| is_diagonal(known)) {
                *work += 1;
                if by.implies(diagonal) || !zone.admits(diagonal) {
                    continue;
                }
                waiting.extend(
                    zone.clone().constrained(&diagonal.negated()).map(|outside| (by.clone(), outside, index + 1)),
                );
                let Some(inside) = by.constrained(diagonal).zip(zone.constrained(diagonal)) else { return false };
                (by, zone) = inside;
            }
            if *work > most + self.0.len() || !self.simulates_on_bounds(&by, &zone) {
                return false;
            }
        }
        true
    }

    fn simulates_on_bounds(&self, by: &Zone, zone: &Zone) -> bool {
        by.simulates(zone, self.0.iter().filter(|known| !is_diagonal(known)))
    }
}

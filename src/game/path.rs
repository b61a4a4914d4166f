//! From a path of edges to a real play along it.
//!
//! A backward pass finds, for each edge, the zone from which it and the rest of the path can be taken. A forward pass
//! then picks each delay inside its zone, so it never has to go back.

use super::{Configuration, DelayInterval, EdgeId, Game, Move, Play};
use crate::geometry::{Bound, Rational, Zone};

impl Game {
    /// A play from `start` that takes the edges of `path` in turn, if timing allows one.
    pub fn play_along(&self, start: &Configuration, path: &[EdgeId]) -> Option<Play> {
        self.play_into(start, path, Zone::universe(self.clocks.len()))
    }

    /// A play from `start` along `path` whose last move, resets included, leaves the clocks in `goal`.
    pub fn play_into(&self, start: &Configuration, path: &[EdgeId], goal: Zone) -> Option<Play> {
        let (mut entry, mut firing_zones) = (goal, Vec::with_capacity(path.len()));
        for &id in path.iter().rev() {
            let edge = self.edge(id);
            let firing = self.firing_zone(id, entry.before_resets(&edge.resets)?)?;
            entry = if self.lets_time_pass(edge.source) { firing.clone().past() } else { firing.clone() };
            firing_zones.push(firing);
        }
        if !entry.contains(&start.clocks) {
            return None;
        }
        let (mut at, mut now, mut moves) = (start.clone(), Rational::ZERO, Vec::with_capacity(path.len()));
        for (&edge, firing) in path.iter().zip(firing_zones.iter().rev()) {
            let delays = DelayInterval::satisfying(&at.clocks, firing.constraints(), self.lets_time_pass(at.location))?;
            let step = Move { delay: simple_delay(&delays, &now), edge };
            now += &step.delay;
            at = self.step(&at, &step).ok()?.0;
            moves.push(step);
        }
        Some(Play { start: start.clone(), moves })
    }
}

/// The earliest delay if there is one, and otherwise the one that ends at the simplest time since the start.
/// The simplest *delay* would square the denominators at each step of a play that is squeezed under a strict bound.
fn simple_delay(delays: &DelayInterval, now: &Rational) -> Rational {
    if !delays.excludes_earliest {
        return delays.earliest.clone();
    }
    let latest = delays.latest.as_ref().map(|latest| Bound { limit: now + &latest.limit, strict: latest.strict });
    simplest_between(Bound::below(now + &delays.earliest), latest) - now
}

/// The fraction of least denominator in a non-empty interval of non-negative numbers, by continued fractions.
fn simplest_between(mut low: Bound, mut high: Option<Bound>) -> Rational {
    let mut wholes = Vec::new();
    loop {
        let whole = low.limit.floor();
        let first = if whole == low.limit && !low.strict { whole.clone() } else { &whole + Rational::ONE };
        let Some(top) = high.filter(|high| !high.admits(&first)) else {
            return wholes.iter().rev().fold(first, |tail, whole| whole + Rational::ONE / tail);
        };
        let inverted = |end: &Bound| Bound { limit: Rational::ONE / (&end.limit - &whole), strict: end.strict };
        high = (low.limit != whole).then(|| inverted(&low));
        low = inverted(&top);
        wholes.push(whole);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simplest_fraction_is_the_first_that_a_search_by_denominator_finds() {
        let ends: Vec<Rational> = (1..7).flat_map(|below| (0..14).map(move |top| Rational::new(top, below))).collect();
        for (low, high) in ends.iter().flat_map(|low| ends.iter().map(move |high| (low, high))) {
            for strict in [false, true].into_iter().filter(|_| low < high) {
                let high = Bound { limit: high.clone(), strict };
                let mut candidates = (1..).map(Rational::from).map(|n| ((low * &n).floor() + Rational::ONE) / n);
                let expected = candidates.find(|candidate| high.admits(candidate));
                assert_eq!(Some(simplest_between(Bound::below(low.clone()), Some(high))), expected);
            }
        }
    }
}

//! The disjunctive form of a formula. Saved strategies hold a digest of these cases, so they must not change.

use smallvec::{SmallVec, smallvec};

use super::Evaluator;
use crate::geometry::{Bound, ClockConstraint, ClockId};
use crate::model::fault::{Evaluated, Fault};
use crate::model::formula::{Conjunction, Formula};
use crate::model::limits::{MAX_DISJUNCTS, too_large};
use crate::source::Span;

/// Up to this many disjuncts, those that another one covers are dropped.
const FEW_DISJUNCTS: usize = 64;

impl Evaluator<'_> {
    /// Conjunctions whose union is the formula. They may overlap.
    pub fn disjuncts(&mut self, formula: &Formula, span: Span) -> Evaluated<Vec<Conjunction>> {
        self.nested(span, |this| this.restrict(vec![Vec::new()], formula, true, span))
    }

    /// The parts of `cases` where the formula has the given truth.
    fn restrict(
        &mut self,
        mut cases: Vec<Conjunction>,
        formula: &Formula,
        truth: bool,
        span: Span,
    ) -> Evaluated<Vec<Conjunction>> {
        self.spend(1 + 4 * cases.len() as u64, span)?;
        match formula {
            _ if cases.is_empty() => {}
            Formula::Constant(constant) => cases.retain(|_| *constant == truth),
            Formula::Atom(constraint) => {
                let constraint = if truth { constraint.clone() } else { constraint.negated() };
                cases.retain_mut(|case| tighten(case, &constraint, self.clock_count()));
            }
            Formula::Not(inner) => return self.restrict(cases, inner, !truth, span),
            Formula::All(parts) if truth => {
                return parts.iter().try_fold(cases, |cases, part| self.restrict(cases, part, true, span));
            }
            Formula::All(parts) => return self.split(&cases, parts, span),
        }
        Ok(cases)
    }

    /// The parts of `cases` where one of the formulas fails.
    #[inline(never)]
    fn split(&mut self, cases: &[Conjunction], formulas: &[Formula], span: Span) -> Evaluated<Vec<Conjunction>> {
        let mut union: Vec<Conjunction> = Vec::new();
        for formula in formulas {
            for case in self.restrict(cases.to_vec(), formula, false, span)? {
                self.spend(case.len() as u64, span)?;
                if union.len() <= FEW_DISJUNCTS {
                    if union.iter().any(|other| covers(other, &case)) {
                        continue;
                    }
                    union.retain(|other| !covers(&case, other));
                }
                union.push(case);
            }
            if union.len() > MAX_DISJUNCTS {
                let message = format!("this condition has more than {MAX_DISJUNCTS} cases in disjunctive form");
                return Err(Fault::limit(too_large(message, span, "test it in steps, through urgent locations")));
            }
        }
        Ok(union)
    }
}

fn same_clocks(one: &ClockConstraint, other: &ClockConstraint) -> bool {
    (one.plus, one.minus) == (other.plus, other.minus)
}

fn covers(wide: &Conjunction, narrow: &Conjunction) -> bool {
    wide.iter().all(|loose| narrow.iter().any(|tight| same_clocks(tight, loose) && tight.bound <= loose.bound))
}

/// Adds a constraint, and tells whether some valuation is left.
fn tighten(case: &mut Conjunction, constraint: &ClockConstraint, clock_count: usize) -> bool {
    // No clock is negative.
    if constraint.plus.is_none() && constraint.bound >= Bound::ZERO {
        return true;
    }
    if constraint.minus.is_none() && constraint.bound < Bound::ZERO {
        return false;
    }
    match case.iter_mut().find(|known| same_clocks(known, constraint)) {
        Some(known) if known.bound <= constraint.bound => return true,
        Some(known) => known.bound = constraint.bound.clone(),
        None => case.push(constraint.clone()),
    }
    if case.iter().any(|known| known.plus.is_some() && known.minus.is_some()) {
        return closes_no_negative_cycle(case, constraint, clock_count);
    }
    let opposite = case.iter().find(|known| (known.minus, known.plus) == (constraint.plus, constraint.minus));
    opposite.is_none_or(|opposite| opposite.bound.plus(&constraint.bound) >= Bound::ZERO)
}

/// For a case that some valuation satisfied before it got the constraint. Bellman-Ford finds the way back.
fn closes_no_negative_cycle(case: &Conjunction, constraint: &ClockConstraint, clock_count: usize) -> bool {
    let node = |side: Option<ClockId>| side.map_or(0, |clock| 1 + clock.index());
    let (start, end) = (node(constraint.minus), node(constraint.plus));
    let mut ways: SmallVec<[Option<Bound>; 16]> = smallvec![None; 1 + clock_count];
    ways[start] = Some(Bound::ZERO);
    let mut has_shortened = true;
    while std::mem::take(&mut has_shortened) {
        let signs = (1..=clock_count).map(|clock| (0, clock, &Bound::ZERO));
        let arcs = case.iter().map(|known| (node(known.plus), node(known.minus), &known.bound)).chain(signs);
        for (tail, head, length) in arcs.filter(|arc| arc.0 != end) {
            let Some(way) = ways[tail].as_ref().map(|way| way.plus(length)) else { continue };
            if ways[head].as_ref().is_none_or(|known| way < *known) {
                (ways[head], has_shortened) = (Some(way), true);
            }
        }
    }
    ways[end].as_ref().is_none_or(|way| way.plus(&constraint.bound) >= Bound::ZERO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Rational, Zone};

    #[test]
    fn a_case_is_dropped_just_when_its_zone_is_empty() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let (mut case, mut zone) = (Vec::new(), Some(Zone::universe(4)));
            while let Some(before) = zone {
                let (plus, step) = (random.u8(..5), random.u8(1..5));
                let [plus, minus] = [plus, (plus + step) % 5].map(|side| side.checked_sub(1).map(ClockId));
                let bound = Bound { limit: Rational::from(random.i64(-2..4)), strict: random.bool() };
                let constraint = ClockConstraint { plus, minus, bound };
                zone = before.constrained(&constraint);
                assert_eq!(tighten(&mut case, &constraint, 4), zone.is_some(), "{case:?}");
            }
        }
    }
}

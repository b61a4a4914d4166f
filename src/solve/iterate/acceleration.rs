//! Which guesses [`super::laps`] tests, and in what order.

use super::estimate::{Estimate, Stage};
use super::laps::{Found, LapSearch};
use super::sweep::{Functions, Iteration, WorkLimit, fall, map};
use super::tuning::{LEAST_LEAP, SWEEPS_AFTER_NEGATIVE_INFINITY};
use crate::budget::Interrupted;
use crate::geometry::{Cost, Rational};

/// Lowers the upper bounds, which have lately fallen from `before`, by whole runs of laps. Returns whether a descent
/// is worth trying again.
pub fn accelerate(search: &LapSearch, estimate: &mut Estimate, before: &Functions) -> Result<bool, Interrupted> {
    let (scope, known) = (search.scope, estimate.stages.len());
    let falling = search.where_gaining(&estimate.upper, before, &estimate.upper)?;
    let nowhere = map(&falling, |falling| falling.with_finite_values(&Cost::PositiveInfinity));
    if !scope.exceeds(&nowhere, &falling)? {
        return Ok(false);
    }
    accept(search, search.negative_infinity(&estimate.upper, &falling)?, estimate);
    let briefly = WorkLimit { sweeps: SWEEPS_AFTER_NEGATIVE_INFINITY, ..search.limit };
    if scope.run(&mut Iteration::from(estimate.upper.clone()), &fall, briefly)? {
        return Ok(true);
    }
    // In the first pass, a guess from below that passes is most often the value.
    if !accept(search, search.guess_from_below(&estimate.upper)?, estimate) || search.effort.0 > 0 {
        leap(search, &falling, estimate)?;
    }
    Ok(estimate.stages.len() > known)
}

/// An exponential search: the drop doubles until a guess fails, and halves from then on.
fn leap(search: &LapSearch, falling: &Functions, estimate: &mut Estimate) -> Result<(), Interrupted> {
    let least = search.unit * Rational::from(LEAST_LEAP);
    let (mut drop, mut has_overshot) = (least.clone(), false);
    for _ in 0..search.effort.leaps() {
        has_overshot |= !accept(search, search.leap(&estimate.upper, falling, &drop)?, estimate);
        drop = drop * if has_overshot { Rational::new(1, 2) } else { Rational::from(2) };
        if drop < least {
            break;
        }
    }
    Ok(())
}

/// Takes in a guess that has passed, and returns whether there is one.
fn accept(search: &LapSearch, found: Found, estimate: &mut Estimate) -> bool {
    let Some((result, laps)) = found else { return false };
    estimate.upper = result.clone();
    estimate.stages.push(Stage::Laps { nodes: search.scope.nodes.clone(), laps, result });
    true
}

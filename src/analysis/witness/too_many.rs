//! The error for a region game that is too large, with the clocks and constants behind its size.

use crate::analysis::Bounded;
use crate::analysis::regions::Units;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Finding, Game};
use crate::geometry::{ClockConstraint, ClockId, Rational};
use crate::source::Span;

/// `purpose` ends the sentence "this game has too many clock regions".
pub fn too_many_regions(bounded: &Bounded, units: &Units, purpose: &str) -> Finding {
    let lost_clock = bounded.unbounded.as_ref().and_then(|unbounded| unbounded.lost_clock.clone());
    lost_clock.unwrap_or_else(|| sizes(bounded, units, purpose).into())
}

fn sizes(bounded: &Bounded, units: &Units, purpose: &str) -> Diagnostic {
    let model = &*bounded.model;
    let mut error = Diagnostic::error(Code::TooManyRegions, format!("this game has too many clock regions {purpose}"));
    let bound = |clock: ClockId| bounded.game.clocks[clock.index()].bound.as_ref().map(|bound| bound.limit.clone());
    let mut clocks: Vec<_> =
        ClockId::all(model.clocks.len()).filter_map(|clock| Some((clock, bound(clock)?))).collect();
    clocks.sort_by(|a, b| b.1.cmp(&a.1));

    let mut count = orders_of_fractions(clocks.len());
    for (id, bound) in &clocks {
        let (clock, steps) = (&model.clocks[id.index()], bound * &units.time);
        let in_steps = if units.time == Rational::ONE { String::new() } else { format!(", in {steps} steps") };
        let reach = if clock.bound.is_some() { "runs" } else { "has no bound, so it is followed" };
        error = error.with_label(clock.span, format!("`{}` {reach} up to {bound}{in_steps}", clock.name));
        let reads =
            constraints(model).filter(|(_, limit)| clock.bound.is_none() && limit.clocks().any(|read| read == *id));
        if let Some((span, greatest)) = reads.max_by_key(|(_, limit)| limit.bound.limit.abs()) {
            let constant = greatest.bound.limit.abs();
            error = error.with_label(span, format!("{constant} is the greatest constant for `{}`", clock.name));
        }
        count = count * steps.max(Rational::ONE);
    }
    let fractions = constraints(model)
        .map(|(span, limit)| (span, limit.bound.limit.abs()))
        .filter(|(_, limit)| !limit.is_integer());
    if let Some((span, finest)) = fractions.max_by_key(|(_, limit)| limit.denominator()) {
        error = error.with_label(span, format!("constants such as {finest} cut time into steps of 1/{}", units.time));
    }
    error.with_note(format!("that makes up to about {count} regions for each location")).with_help(
        "the count grows with the product of the clocks' ranges: lower a bound, measure time in a coarser unit, \
         or drop a clock",
    )
}

/// The constraints of guards and invariants, each with the span of its clause.
fn constraints(game: &Game) -> impl Iterator<Item = (Span, &ClockConstraint)> {
    let declarations = &game.declarations;
    let guards = game.edges.iter().map(|edge| (declarations.edges[edge.declaration as usize].guard, &edge.guard));
    let invariants = game
        .locations
        .iter()
        .map(|place| (declarations.locations[place.declaration as usize].invariant, &place.invariant));
    guards.chain(invariants).flat_map(|(span, limits)| limits.iter().filter_map(move |limit| Some((span?, limit))))
}

/// The regions in a unit cube: the weak orders on the fractional parts, twice, since the least may be 0 or not.
fn orders_of_fractions(clocks: usize) -> Rational {
    // `orders[k]` counts the weak orders with `k` classes; a new clock joins a class, or makes one between two.
    let mut orders = vec![Rational::from(2)];
    for _ in 0..clocks {
        let with = |classes: usize| orders.get(classes).cloned().unwrap_or_default();
        let next = |classes: usize| (with(classes) + with(classes.wrapping_sub(1))) * Rational::from(classes as i64);
        orders = (0..=orders.len()).map(next).collect();
    }
    orders.into_iter().sum()
}

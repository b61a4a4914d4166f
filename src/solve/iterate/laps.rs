//! Upper bounds from cycles on which Min gains: they find `-inf`, and spare descending to a large exit lap by lap.
//!
//! Let `U` be a proved upper bound, `G <= U` a guess, and `S` the set where `G < U`; `U - G` is bounded on `S`.
//! Iterate from `G` downwards, to `H`. If `H <= G - δ` on `S` for some `δ > 0`, then the value `V` is at most `H`. For
//! `V <= G + c` holds with some `c >= 0`; the operator keeps that, so `V <= H + c`; and then `V <= G + max(c - δ, 0)`.
//!
//! If the iteration counts every finite exit as `+inf`, and `G` is `+inf` outside `S`, the same step works for negative
//! `c` too, so `V` is `-inf` wherever `H` is finite. Neither argument needs regions, or the game to be in any class.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sweep::{Functions, Iteration, Scope, Update, WorkLimit, lower, map, rise};
use super::tuning::{Effort, TRIALS_PER_LIMIT};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Cost, Domain, Function, Piece, Rational};

/// A guess that has passed the test.
#[derive(Clone)]
pub struct Laps {
    /// `G`, for each node of the component.
    pub guess: Functions,
    /// `δ`.
    pub gain: Rational,
    /// The iteration from `G` to `H`, if logs are kept.
    pub updates: Vec<Update>,
    /// Finite exits counted as `+inf`, and the new bound is `-inf` wherever `H` is not `+inf`.
    pub is_bottomless: bool,
}

pub struct LapSearch<'s, 'a> {
    pub scope: &'s Scope<'a>,
    pub effort: Effort,
    /// Every corner cycle weighs a multiple of this.
    pub unit: &'s Rational,
    pub limit: WorkLimit,
    gain: Rational,
    keeps_log: bool,
}

/// A better upper bound, and what proves it.
pub type Found = Option<(Functions, Laps)>;

/// `+inf` where `first` is above `second`, and `-inf` elsewhere.
fn mask(first: &Function, second: &Function, domain: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
    let excess = first.excess_over(second, domain, budget)?;
    let excess = excess.into_iter().map(|piece| Piece { cost: Cost::NegativeInfinity, ..piece }).collect();
    Ok(Function::lower_envelope(domain, excess, budget)?.negated())
}

impl<'s, 'a> LapSearch<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, effort: Effort, unit: &'s Rational, keeps_log: bool) -> LapSearch<'s, 'a> {
        LapSearch {
            scope,
            effort,
            unit,
            limit: effort.limit(scope.nodes.len()),
            gain: effort.least_gain(unit),
            keeps_log,
        }
    }

    /// `functions` where `after <= before - δ`, and `+inf` elsewhere.
    pub fn where_gaining(
        &self,
        functions: &Functions,
        before: &Functions,
        after: &Functions,
    ) -> Result<Functions, Interrupted> {
        let failing = self.scope.zip(after, &map(before, |before| before.plus(&-&self.gain)), mask)?;
        self.scope.zip(functions, &failing, Function::max)
    }

    /// Tests `guess`, and raises it to `ceiling` where it fails, until the rest passes. Returns `H`.
    fn test(&self, scope: &Scope, mut guess: Functions, ceiling: &Functions) -> Result<Found, Interrupted> {
        for _ in 0..self.effort.retries() {
            if !scope.exceeds(ceiling, &guess)? {
                break;
            }
            let mut descent = Iteration::from(guess.clone()).logged(self.keeps_log);
            let mut passing = guess.clone();
            // Most guesses that pass do so early, and a short lap makes a short strategy.
            for sweeps in [1, 2, self.limit.sweeps / TRIALS_PER_LIMIT] {
                let is_settled = scope.run(&mut descent, &lower, WorkLimit { sweeps, ..self.limit })?;
                passing =
                    scope.zip(&self.where_gaining(&guess, &guess, &descent.functions)?, ceiling, Function::min)?;
                if !scope.exceeds(&passing, &guess)? {
                    let (gain, updates) = (self.gain.clone(), descent.log.unwrap_or_default());
                    return Ok(Some((descent.functions, Laps { guess, gain, updates, is_bottomless: false })));
                }
                if is_settled {
                    break;
                }
            }
            guess = passing;
        }
        Ok(None)
    }

    /// Looks for configurations worth `-inf`, among those where `falling` is `upper` and not `+inf`.
    pub fn negative_infinity(&self, upper: &Functions, falling: &Functions) -> Result<Found, Interrupted> {
        let Scope { arena, nodes, .. } = self.scope;
        let barred = |exit| (exit, (self.scope.exits)(exit).clone().with_finite_values(&Cost::PositiveInfinity));
        let exits: FxHashMap<usize, Function> = arena.exits(nodes.clone()).map(barred).collect();
        let exits = |exit| &exits[&exit];
        let ceiling = map(upper, |upper| upper.with_finite_values(&Cost::PositiveInfinity));
        let Scope { game, budget, applications, .. } = *self.scope;
        let scope = Scope { game, arena, nodes: nodes.clone(), exits: &exits, budget, applications };
        let Some((reached, laps)) = self.test(&scope, falling.clone(), &ceiling)? else { return Ok(None) };
        let lost = map(&reached, |reached| reached.with_finite_values(&Cost::NegativeInfinity));
        Ok(Some((scope.zip(upper, &lost, Function::min)?, Laps { is_bottomless: true, ..laps })))
    }

    /// Guesses by iterating from `-inf` upwards, which reaches the value where all cycles are negative.
    pub fn guess_from_below(&self, upper: &Functions) -> Result<Found, Interrupted> {
        if !self.scope.is_bounded() {
            // Two finite functions may then differ by more than any constant.
            return Ok(None);
        }
        let bottom = self.scope.domains().map(|domain| Arc::new(Function::uniform(domain, Cost::NegativeInfinity)));
        let mut ascent = Iteration::from(bottom.collect());
        self.scope.run(&mut ascent, &rise, self.limit)?;
        let guess = self.scope.zip(&ascent.functions, upper, |low, upper, domain, budget| {
            // +inf where either is infinite: the proof needs a bounded difference.
            let unusable =
                low.clone().negated().max(upper, domain, budget)?.with_finite_values(&Cost::NegativeInfinity);
            low.clone().plus(&self.gain).max(&unusable, domain, budget)?.min(upper, domain, budget)
        })?;
        self.test(self.scope, guess, upper)
    }

    /// Guesses that the value is at least `drop` below `upper` wherever `falling` is not `+inf`. Where 0-cycles stall
    /// the iteration from below, doubling `drop` still reaches an exit of weight `-W` in about `log W` steps.
    pub fn leap(&self, upper: &Functions, falling: &Functions, drop: &Rational) -> Result<Found, Interrupted> {
        let lowered = self.scope.zip(falling, upper, |falling, upper, domain, budget| {
            falling.max(upper, domain, budget)?.plus(&-drop).min(upper, domain, budget)
        })?;
        self.test(self.scope, lowered, upper)
    }
}

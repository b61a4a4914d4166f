//! Lower bounds: any `L` with `L <= F(L)` is at most the value, however it was guessed.
//!
//! Each rule here only lowers `L`, and leaves a node alone only if `L <= F(L)` holds there. So a settled iteration
//! is a proof.

use rustc_hash::FxHashSet;

use super::sweep::{Functions, Iteration, Scope, WorkLimit, lower, rise};
use super::tuning::{SWEEPS_BEFORE_ROUNDING, TRIALS_PER_LIMIT};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Cost, Domain, Function, Piece, Rational};

type Next = Result<Option<Function>, Interrupted>;

fn lowered(
    old: &Function,
    pieces: Vec<Piece>,
    change: impl Fn(&Cost) -> Cost,
    domain: &Domain,
    budget: &Budget,
) -> Next {
    let changed: Vec<Piece> = pieces.into_iter().map(|piece| Piece { cost: change(&piece.cost), ..piece }).collect();
    (!changed.is_empty()).then(|| old.clone().lowered_by(domain, changed, budget)).transpose()
}

/// Rounds each term down to a multiple of `step`, which lowers the cost because no variable is negative.
fn rounded_down(cost: &Cost, step: &Rational, domain: &Domain) -> Cost {
    match cost.terms(domain.frame.variables().len()) {
        Some(terms) => Cost::from_terms(terms.into_iter().map(|term| (term / step).floor() * step)),
        None => cost.clone(),
    }
}

/// Gives up on the valuations that still fall.
fn give_up_points(old: &Function, image: Function, domain: &Domain, budget: &Budget) -> Next {
    lowered(old, old.excess_over(&image, domain, budget)?, |_| Cost::NegativeInfinity, domain, budget)
}

/// Gives up on each piece that still falls somewhere.
fn give_up_pieces(old: &Function, image: Function, domain: &Domain, budget: &Budget) -> Next {
    lowered(old, image.pieces_below(old, domain, budget)?, |_| Cost::NegativeInfinity, domain, budget)
}

/// Gives up on a node that still falls somewhere. That happens once for each, so it always settles.
fn give_up_node(old: &Function, image: Function, domain: &Domain, budget: &Budget) -> Next {
    Ok(old.exceeds(&image, domain, budget)?.then(|| Function::uniform(domain, Cost::NegativeInfinity)))
}

pub struct LowerBound {
    pub functions: Functions,
    /// Nothing was given up, so only a finer lattice, or better exits, can raise the bound.
    pub is_tight: bool,
}

/// Descends from `upper`: exactly at first, for longer if it `may_settle`, then with pieces rounded down to multiples of `step`.
pub fn lower_bound(
    scope: &Scope,
    upper: Functions,
    may_settle: bool,
    step: &Rational,
    limit: WorkLimit,
) -> Result<LowerBound, Interrupted> {
    let mut descent = Iteration::from(upper);
    let round = |old: &Function, image: Function, domain: &Domain, budget: &Budget| {
        // A cost that is there already, such as an exit's, stays as it is: rounding it on each lap would never end.
        let known: FxHashSet<&Cost> = old.pieces().iter().map(|piece| &piece.cost).collect();
        let rounded = |cost: &Cost| if known.contains(cost) { cost.clone() } else { rounded_down(cost, step, domain) };
        lowered(old, image.pieces_below(old, domain, budget)?, rounded, domain, budget)
    };
    let exactly = if may_settle { limit } else { WorkLimit { sweeps: SWEEPS_BEFORE_ROUNDING, ..limit } };
    if scope.run(&mut descent, &lower, exactly)? || scope.run(&mut descent, &round, limit)? {
        return Ok(LowerBound { functions: descent.functions, is_tight: true });
    }
    let brief = WorkLimit { sweeps: limit.sweeps / TRIALS_PER_LIMIT, ..limit };
    scope.run(&mut descent, &give_up_points, brief)?;
    scope.run(&mut descent, &give_up_pieces, brief)?;
    scope.run(&mut descent, &give_up_node, WorkLimit { sweeps: u64::MAX, pieces: u64::MAX })?;
    // `L <= F(L)` holds for `F(L)` again, which wins back some of what was given up.
    let mut ascent = Iteration::from(descent.functions);
    scope.run(&mut ascent, &rise, limit)?;
    Ok(LowerBound { functions: ascent.functions, is_tight: false })
}

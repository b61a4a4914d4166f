//! From a game with unbounded clocks to one with bounds and the same values. docs/theory.md has the argument.
//!
//! Each unbounded clock has a *ceiling*, at least the greatest constant that it is compared with. A location of the
//! bounded game is one of the model with the set of clocks that are above their ceilings. Those clocks, and the ones
//! that are not read before their next reset, are *dropped*: every edge that enters the location resets them.
//!
//! Where that would change a value, the clocks stay without bounds. Iteration needs none, but regions do.

mod build;
mod ceilings;
mod correspondence;
mod messages;
mod order;
mod paid_waits;
mod raising;
mod resolve;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use build::build;
use ceilings::Ceilings;
use correspondence::Unbounded;
pub use correspondence::{Bounded, Coverage};
pub use messages::infinite_by_waiting;
use raising::Raised;

use crate::budget::{Budget, Interrupted};
use crate::game::{Finding, Game};
use crate::geometry::ClockSet;
use crate::model::Rules;

/// The inner error holds the waits without limit that pay, in a model whose rules forbid them. `Everywhere` falls back
/// to `Reachable` where bounds keep the values of the reachable configurations only.
pub fn bounded(
    model: &Arc<Game>,
    coverage: Coverage,
    budget: &Budget,
) -> Result<Result<Bounded, Vec<Finding>>, Interrupted> {
    if model.has_bounds() {
        return Ok(Ok(Bounded { game: model.clone(), model: model.clone(), coverage, unbounded: None, map: None }));
    }
    let ceilings = Ceilings::lowest(model);
    let paid_waits = paid_waits::reached(model, &ceilings.heights, budget)?;
    if !paid_waits.is_empty() && model.network.rules == Rules::Core {
        return Ok(Err(paid_waits.into_iter().map(|(_, error)| error).collect()));
    }
    if coverage == Coverage::Everywhere
        && !paid_waits::has_any(model)
        && let Some(bounded) = raising::everywhere(model, ceilings.clone(), budget)?
    {
        return Ok(Ok(bounded));
    }
    let (capped, lost_clock) = match raising::reachable(model, ceilings.clone(), budget)? {
        Raised::Enough(bounded) if paid_waits.is_empty() => return Ok(Ok(bounded)),
        Raised::Enough(bounded) => (Some(bounded), None),
        Raised::TooLow { for_moves, error } => (for_moves, Some(*error)),
    };
    let unbounded = Some(Arc::new(Unbounded { paid_waits, lost_clock, capped }));
    Ok(Ok(Bounded { unbounded, ..uncapped(model, ceilings, coverage, budget)? }))
}

/// Only drops the clocks that are not read.
fn uncapped(
    model: &Arc<Game>,
    ceilings: Ceilings,
    coverage: Coverage,
    budget: &Budget,
) -> Result<Bounded, Interrupted> {
    Ok(build(model, &Ceilings { capped: ClockSet::EMPTY, ..ceilings }, coverage, budget)?.bounded)
}

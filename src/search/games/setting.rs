//! What is known of a network before any of its states is explored.

use std::sync::Arc;

use crate::budget::{Budget, Interrupted};
use crate::explore::ClockBounds;
use crate::geometry::{Rational, Value, Zone};
use crate::model::{Network, State};
use crate::search::LowerBounds;
use crate::search::symmetry::Symmetry;

/// The work that the search for identical automata may take.
const WORK_FOR_SYMMETRY: u64 = 1_000_000;

pub struct Setting<'a> {
    pub network: &'a Arc<Network>,
    pub bounds: ClockBounds,
    /// Whether moves are left out where Max can win outright. His own strategy needs them.
    pub drops_futile_moves: bool,
    pub budget: &'a Budget,
    estimates: Option<LowerBounds>,
}

impl<'a> Setting<'a> {
    pub fn new(
        network: &'a Arc<Network>,
        drops_futile_moves: bool,
        budget: &'a Budget,
    ) -> Result<Setting<'a>, Interrupted> {
        let (bounds, estimates) = (ClockBounds::of(network, budget)?, LowerBounds::of(network, budget)?);
        Ok(Setting { network, bounds, drops_futile_moves, budget, estimates })
    }

    /// `None` if there is none, or it takes too long to find.
    pub fn symmetry(&self) -> Option<Symmetry> {
        let (task, budget) = (&self.estimates.as_ref()?.task, self.budget.with_work(WORK_FOR_SYMMETRY));
        Symmetry::of(self.network, task, &budget).ok().filter(|symmetry| symmetry.sizes().next().is_some())
    }

    /// No play from there weighs less, whoever makes its moves.
    pub fn estimate(&self, state: &State, zone: &Zone) -> Value {
        self.estimates.as_ref().map_or(Rational::ZERO.into(), |estimates| estimates.at(state, zone))
    }
}

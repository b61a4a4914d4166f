//! One attempt at one component: descend, speed that up where Min gains on cycles, then prove a lower bound.

use std::ops::Range;
use std::sync::Arc;

use super::acceleration::accelerate;
use super::estimate::{Estimate, Stage};
use super::laps::LapSearch;
use super::lower_bound::lower_bound;
use super::sweep::{Functions, Iteration, Scope, Update, WorkLimit, fall, map};
use super::tuning::{BATCHES, Effort, lattice_step};
use crate::budget::Interrupted;
use crate::geometry::{Function, Rational};

/// Told of the upper bounds of a component as they fall. Returns whether they are enough.
pub type UpperObserver<'a> = &'a (dyn Fn(&Range<usize>, &Functions) -> bool + Sync);

pub struct Attempt<'a> {
    /// With upper bounds on the exits.
    pub above: Scope<'a>,
    /// With lower bounds on the exits.
    pub below: Scope<'a>,
    pub has_exact_exits: bool,
    pub effort: Effort,
    /// Every corner cycle weighs a multiple of this.
    pub unit: &'a Rational,
    /// The first step of the lattice.
    pub step: &'a Rational,
    pub keeps_log: bool,
    pub on_upper: UpperObserver<'a>,
}

impl Attempt<'_> {
    fn limit(&self) -> WorkLimit {
        self.effort.limit(self.above.nodes.len())
    }

    /// For a single node on no cycle.
    pub fn apply_once(&self, estimate: &mut Estimate) -> Result<(), Interrupted> {
        let node = self.above.nodes.start;
        let function = Arc::new(self.above.apply(node, &estimate.upper)?);
        estimate.lower[0] =
            if self.has_exact_exits { function.clone() } else { Arc::new(self.below.apply(node, &estimate.lower)?) };
        (estimate.upper[0], estimate.is_exact) = (function.clone(), self.has_exact_exits);
        estimate.stages.extend(self.keeps_log.then(|| Stage::Descent(vec![Update { node, function }])));
        Ok(())
    }

    pub fn improve(&self, estimate: &mut Estimate) -> Result<(), Interrupted> {
        let mut before = self.descend(estimate)?;
        let search = LapSearch::new(&self.above, self.effort, self.unit, self.keeps_log);
        if let Some(earlier) = &before
            && self.can_gain()
            && accelerate(&search, estimate, earlier)?
        {
            before = self.descend(estimate)?;
        }
        if before.is_none() && self.has_exact_exits {
            (estimate.lower, estimate.is_exact) = (estimate.upper.clone(), true);
        } else if !(self.on_upper)(&self.above.nodes, &estimate.upper) {
            let step = lattice_step(self.step, estimate.refinements);
            let found = lower_bound(&self.below, estimate.upper.clone(), before.is_none(), &step, self.limit())?;
            estimate.lower = self.below.zip(&found.functions, &estimate.lower, Function::max)?;
            estimate.refinements += u32::from(found.is_tight);
            estimate.is_exact = !self.above.exceeds(&estimate.upper, &estimate.lower)?;
        }
        Ok(())
    }

    /// Whether some move inside the component may have a negative weight, or a clock may run on towards ever lower exits.
    fn can_gain(&self) -> bool {
        let Scope { game, arena, nodes, .. } = &self.above;
        !self.above.is_bounded()
            || arena.nodes[nodes.clone()].iter().any(|node| {
                let mut inner = node.transitions.iter().filter(|transition| nodes.contains(&transition.target));
                game.location(node.location).rate.is_negative()
                    || inner.any(|step| game.edge(step.edge).weight.is_negative())
            })
    }

    /// Iterates from above. Unless that settles, returns the functions as they were some sweeps before the end.
    fn descend(&self, estimate: &mut Estimate) -> Result<Option<Functions>, Interrupted> {
        let WorkLimit { sweeps, pieces } = self.limit();
        let limit = WorkLimit { sweeps: sweeps / BATCHES, pieces: pieces / BATCHES };
        let mut descent = Iteration::from(estimate.upper.clone()).logged(self.keeps_log);
        let mut batches = 0;
        let unsettled = loop {
            let before = descent.functions.clone();
            if self.above.run(&mut descent, &fall, limit)? {
                break None;
            }
            batches += 1;
            // Without negative weights, bounded values can fall by whole units only for so long, and that work is needed.
            let is_productive = || match self.can_gain() {
                true => Ok(false),
                false => self.above.exceeds(&map(&before, |before| before.plus(&-self.unit)), &descent.functions),
            };
            if (self.on_upper)(&self.above.nodes, &descent.functions) || batches >= BATCHES && !is_productive()? {
                break Some(before);
            }
        };
        estimate.upper = descent.functions;
        estimate.stages.extend(descent.log.map(Stage::Descent));
        Ok(unsettled)
    }
}

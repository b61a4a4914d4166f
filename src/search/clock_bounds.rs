//! The constants that lie ahead of each clock, by the local states of a task. They are sharper than those by locations
//! where variables decide which clocks are read.

use super::task::{Clause, Operator, Part, Task};
use crate::budget::{Budget, Interrupted};
use crate::explore::{Atoms, ClockBounds, is_also_negated};
use crate::geometry::{ClockSet, Rational};
use crate::model::Network;

impl Task {
    /// By local state. Each comparison is answered for by one component: if it can be, one that resets the clock. It is
    /// `None` where some that are read negated are not known: with priorities, or where a receiver has a fault.
    pub fn clock_bounds(
        &self,
        network: &Network,
        ignored: &Ignored,
        budget: &Budget,
    ) -> Result<Option<ClockBounds>, Interrupted> {
        let is_two_sided =
            |operator: &Operator| operator.party[1..].iter().any(|&edge| is_also_negated(network, network.edge(edge)));
        if network.priorities.is_some() || self.ground.faulty.iter().any(|it| is_two_sided(it) && !it.guard.is_empty())
        {
            return Ok(None);
        }
        let mut resets = vec![vec![0; network.clocks.len()]; self.components.len()];
        let (mut arcs, mut greatest_reset) = (Vec::new(), Rational::ZERO);
        for operator in &self.operators {
            let clocks = operator.item.resets.clocks();
            greatest_reset = operator.item.resets.iter().map(|reset| reset.1).fold(greatest_reset, Rational::max);
            for part in operator.parts.iter().filter(|part| part.changes) {
                clocks.iter().for_each(|clock| resets[part.component][clock.index()] += 1);
                let steps = operator.steps(part.component, &self.components[part.component]);
                arcs.extend(steps.into_iter().map(|(from, to)| (from as u32, to as u32, clocks)));
            }
        }
        let (mut own, mut global) = (vec![Atoms::default(); self.local_state_count()], Atoms::default());
        network.bounds().for_each(|bound| global.add(&bound));
        let guards = self
            .operators
            .iter()
            .zip(&ignored.operators)
            .map(|(it, ignored)| (&it.item.guard, is_two_sided(&it.item), &it.parts, &it.possible, ignored));
        let invariants = self.clauses.iter().zip(&ignored.clauses).filter_map(|(it, ignored)| match &it.item.0 {
            Clause::Invariant(invariant) => Some((invariant, false, &it.parts, &it.possible, ignored)),
            _ => None,
        });
        for (constraints, is_two_sided, parts, possible, ignored) in guards.chain(invariants) {
            for constraint in constraints
                .iter()
                .filter(|it| it.minus.is_some() || it.plus.is_none_or(|clock| !ignored.contains(clock)))
            {
                let score = |part: &&Part| {
                    let resets: usize = constraint.clocks().map(|clock| resets[part.component][clock.index()]).sum();
                    (resets, self.components[part.component].states.len() - part.steps.len())
                };
                let owner = parts.iter().rev().max_by_key(score).map_or(0, |part| part.component);
                let places = self.components[owner].local_states().filter(|&local| possible.contains(local));
                for local in places {
                    own[local].add(constraint);
                    if is_two_sided {
                        own[local].add(&constraint.negated());
                    }
                }
            }
        }
        ClockBounds::along(own, global, arcs, &greatest_reset.into(), budget).map(Some)
    }
}

/// By operator and by clause of a task: the clocks whose upper bounds there do not count.
pub struct Ignored {
    pub operators: Vec<ClockSet>,
    pub clauses: Vec<ClockSet>,
}

impl Ignored {
    pub fn nothing(task: &Task) -> Ignored {
        Ignored {
            operators: vec![ClockSet::EMPTY; task.operators.len()],
            clauses: vec![ClockSet::EMPTY; task.clauses.len()],
        }
    }
}

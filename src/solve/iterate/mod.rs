//! Symbolic value iteration (the paper's §9), with a proof in place of a count of rounds.
//!
//! Every function that iteration from `+inf` reaches is at least the value, and every `L <= F(L)` is at most the
//! value, in any game. Components are taken from the targets backwards, in passes of growing effort, so that one which
//! never settles holds up nothing that does not depend on it.

mod acceleration;
mod arena;
mod component;
mod estimate;
mod idle_clocks;
mod laps;
mod lower_bound;
mod sweep;
mod tuning;
mod zones;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use arena::Arena;
use component::Attempt;
pub use component::UpperObserver;
use estimate::Estimate;
pub use estimate::Stage;
pub use idle_clocks::without_idle_clocks;
use sweep::Scope;
pub use sweep::{Functions, Update};
use tuning::{Effort, first_lattice_step};

use super::{Interval, Proof, Statistics};
use crate::analysis::regions::Units;
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Cost, Function, Rational, Zone, on_pool, spread};

/// Proved bounds on every node of an arena.
pub struct Solver<'a> {
    pub game: &'a Game,
    pub arena: Arc<Arena>,
    /// At most its own image under the operator.
    pub lower: Functions,
    pub upper: Functions,
    /// How the upper bounds came about, in order. Descents are listed only if logs are kept.
    pub stages: Vec<Stage>,
    is_exact: Vec<bool>,
    refinements: Vec<u32>,
    effort: u32,
    unit: Rational,
    step: Rational,
    keeps_log: bool,
    applications: AtomicU64,
}

impl<'a> Solver<'a> {
    /// Knows nothing yet about the configurations that `roots` lead to. It will aim at gaps of `tolerance`.
    pub fn new(
        game: &'a Game,
        roots: &[(LocationId, Zone)],
        tolerance: &Rational,
        keeps_log: bool,
        budget: &Budget,
    ) -> Result<Solver<'a>, Interrupted> {
        let arena = Arc::new(Arena::new(game, roots, budget)?);
        let uniform = |cost: Cost| {
            arena.nodes.iter().map(|node| Arc::new(Function::uniform(&node.entry, cost.clone()))).collect()
        };
        let (lower, upper) = (uniform(Cost::NegativeInfinity), uniform(Cost::PositiveInfinity));
        let unit = weight_unit(game);
        let step = first_lattice_step(game, &unit, tolerance);
        let (is_exact, refinements) = (vec![false; arena.nodes.len()], vec![0; arena.components.len()]);
        let (stages, applications) = (Vec::new(), AtomicU64::new(0));
        Ok(Solver {
            game,
            arena,
            lower,
            upper,
            stages,
            is_exact,
            refinements,
            effort: 0,
            unit,
            step,
            keeps_log,
            applications,
        })
    }

    /// The number of passes so far.
    pub fn effort(&self) -> u32 {
        self.effort
    }

    /// One more pass over the components that are not exact yet. If it is interrupted, the bounds still hold.
    pub fn refine(&mut self, on_upper: UpperObserver, budget: &Budget) -> Result<(), Interrupted> {
        on_pool(self.arena.nodes.len(), || {
            let mut next = 0;
            while next < self.arena.components.len() {
                next = self.refine_level(next, on_upper, budget)?;
            }
            self.effort += 1;
            Ok(())
        })
    }

    /// The part of a pass for the components of one height, from the `first` of them. Returns the next component.
    pub fn refine_level(
        &mut self,
        first: usize,
        on_upper: UpperObserver,
        budget: &Budget,
    ) -> Result<usize, Interrupted> {
        let (components, height) = (&self.arena.components, self.arena.components[first].height);
        let level = first..first + components[first..].iter().take_while(|other| other.height == height).count();
        let open: Vec<usize> = level.clone().filter(|&index| !self.is_exact[components[index].nodes.start]).collect();
        let exits = open.iter().flat_map(|&index| self.exits(index));
        let pieces: usize = exits.map(|exit| self.upper[exit].pieces().len()).sum();
        let results = spread(&open, pieces, |&index| self.attempt(index, on_upper, budget));
        for (index, estimate) in open.into_iter().zip(results) {
            self.store(index, estimate?);
        }
        Ok(level.end)
    }

    fn exits(&self, component: usize) -> impl Iterator<Item = usize> {
        self.arena.exits(self.arena.components[component].nodes.clone())
    }

    fn attempt(&self, index: usize, on_upper: UpperObserver, budget: &Budget) -> Result<Estimate, Interrupted> {
        let (component, Solver { game, arena, applications, .. }) = (&self.arena.components[index], self);
        let (upper_exits, lower_exits) = (|exit: usize| &*self.upper[exit], |exit: usize| &*self.lower[exit]);
        let above = Scope { game, arena, nodes: component.nodes.clone(), exits: &upper_exits, budget, applications };
        let attempt = Attempt {
            below: Scope { exits: &lower_exits, ..above.clone() },
            above,
            has_exact_exits: self.exits(index).all(|exit| self.is_exact[exit]),
            effort: Effort(self.effort),
            unit: &self.unit,
            step: &self.step,
            keeps_log: self.keeps_log,
            on_upper,
        };
        let [lower, upper] = [&self.lower, &self.upper].map(|bounds| bounds[component.nodes.clone()].to_vec());
        let mut estimate =
            Estimate { lower, upper, is_exact: false, refinements: self.refinements[index], stages: Vec::new() };
        if component.is_cyclic { attempt.improve(&mut estimate) } else { attempt.apply_once(&mut estimate) }?;
        Ok(estimate)
    }

    fn store(&mut self, index: usize, estimate: Estimate) {
        let nodes = self.arena.components[index].nodes.clone();
        self.lower[nodes.clone()].clone_from_slice(&estimate.lower);
        self.upper[nodes.clone()].clone_from_slice(&estimate.upper);
        self.is_exact[nodes].fill(estimate.is_exact);
        self.refinements[index] = estimate.refinements;
        self.stages.extend(estimate.stages);
    }

    /// The bounds at the start, which the first root must hold.
    pub fn start_interval(&self) -> Interval {
        let node = self.arena.roots[0];
        let point = self.arena.nodes[node].entry.frame.point(&self.game.start.clocks);
        Interval { lower: self.lower[node].at(&point), upper: self.upper[node].at(&point) }
    }

    pub fn proof(&self) -> Proof {
        if self.stages.iter().any(|stage| matches!(stage, Stage::Laps { .. })) {
            Proof::GainingCycles
        } else if self.lower.iter().zip(&self.upper).all(|(lower, upper)| Arc::ptr_eq(lower, upper)) {
            Proof::Fixpoint
        } else {
            Proof::Bounds
        }
    }

    pub fn statistics(&self) -> Statistics {
        let pieces = self.upper.iter().map(|function| function.pieces().len());
        vec![
            ("zones", self.arena.nodes.len().to_string()),
            ("components", self.arena.components.len().to_string()),
            ("passes", self.effort.to_string()),
            ("applications", self.applications.load(Ordering::Relaxed).to_string()),
            ("pieces", pieces.clone().sum::<usize>().to_string()),
            ("most pieces", pieces.max().unwrap_or(0).to_string()),
        ]
    }
}

/// The grain of the weights, at corners and from the start. It only guides guesses: no proof depends on it.
fn weight_unit(game: &Game) -> Rational {
    let Units { time, weight } = Units::of(game);
    Rational::ONE
        / (weight * game.start.clocks.iter().fold(Rational::ONE, |scale, clock| scale.clearing(&(clock * &time))))
}

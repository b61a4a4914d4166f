//! The paper's approximation schema (§6, §8), for almost-divergent games.
//!
//! The paper fixes a depth and a granularity in advance, from a budget of errors. Here each error is carried along
//! as the gap between a lower and an upper function, which hold whatever the two figures are. Passes raise the figures
//! until the gap at the start, the sum of the errors that reach it, answers the question.

mod a_priori;
mod choice;
mod corner_game;
mod exit;
mod fallback;
mod graph;
mod grid;
mod infinite;
mod interpolation;
mod kernel;
mod plan;
mod rounds;
mod side;
#[cfg(test)]
mod tests;

pub use fallback::Fallback;
use graph::{Graph, START};
use infinite::Worth;
use kernel::Precision;
use plan::Plan;
use rounds::Rounds;
use side::Side;

use super::{Interval, Obstacle, Progress, Proof, Question, Statistics, Tracker};
use crate::analysis::Class;
use crate::analysis::classes::is_turn_based;
use crate::analysis::regions::{Decomposition, RegionError, RegionGame, Scope, Stride, Units};
use crate::budget::{Budget, Interrupted};
use crate::game::Game;
use crate::geometry::{Cost, Domain, Frame, Function, Value};

/// The depth and the exact sweeps of the first pass.
const FIRST_DEPTH: u64 = 16;
const FIRST_SWEEPS: u64 = 8;

/// What is proved about one node.
enum Bounds {
    Exact(Function),
    Between { lower: Function, upper: Function },
}

impl Bounds {
    fn is_exact(&self) -> bool {
        matches!(self, Bounds::Exact(_))
    }

    fn on(&self, side: Side) -> &Function {
        match (self, side) {
            (Bounds::Exact(function), _)
            | (Bounds::Between { lower: function, .. }, Side::Lower)
            | (Bounds::Between { upper: function, .. }, Side::Upper) => function,
        }
    }
}

/// The greatest figures that were needed, and what fell short in the last pass.
#[derive(Default)]
struct Usage {
    passes: u32,
    depth: u64,
    granularity: u64,
    corner_games: u64,
    /// Some rounds were stopped by the depth.
    is_cut_short: bool,
    /// Some kernel was not solved exactly.
    is_approximate: bool,
}

impl Usage {
    fn record_kernel(&mut self, granularity: Option<u64>) {
        self.corner_games += 1;
        self.granularity = self.granularity.max(granularity.unwrap_or(1));
        self.is_approximate |= granularity.is_some();
    }
}

/// Reports bounds until they answer the question, unless something stands in the way. Adds to `statistics` even if it
/// is interrupted.
pub fn solve(
    game: &Game,
    tracker: &Tracker,
    statistics: &mut Statistics,
    budget: &Budget,
) -> Result<Option<Obstacle>, Interrupted> {
    if !game.has_bounds() {
        return Ok(Some(Obstacle::UnboundedClock));
    }
    if !is_turn_based(game, budget)? {
        return Ok(Some(Obstacle::NotTurnBased));
    }
    tracker.enter("building the region game");
    let units = tracker.question.units.clone().unwrap_or_else(|| Units::of(game));
    let regions =
        match RegionGame::explore(game, units, Scope { stride: Stride::SkipIdle, ..Scope::whole(game) }, budget) {
            Ok(regions) if regions.is_complete() => regions,
            Ok(_) | Err(RegionError::TooMany) => return Ok(Some(Obstacle::TooManyRegions)),
            Err(RegionError::Interrupted(reason)) => return Err(reason),
        };
    statistics.push(("region states", regions.state_count().to_string()));
    let decomposition = Decomposition::of(&regions, budget)?;
    if decomposition.class() == Class::NotAlmostDivergent {
        return Ok(Some(Obstacle::OutsideClasses));
    }
    let graph = Graph::new(&regions, &decomposition, budget)?;
    let a_priori = a_priori::figures(&graph, &tracker.question.tolerance(), budget)?;
    let mut usage = Usage::default();
    let ending = refine(&graph, tracker, &mut usage, budget);
    let mut a_priori = a_priori.into_iter();
    statistics.extend([("unfolding passes", usage.passes.to_string()), ("depth", usage.depth.to_string())]);
    statistics.extend(a_priori.next());
    statistics.extend((usage.corner_games > 0).then(|| ("granularity", usage.granularity.to_string())));
    statistics.extend(a_priori.chain([("kernels solved", usage.corner_games.to_string())]));
    ending
}

fn refine(
    graph: &Graph,
    tracker: &Tracker,
    usage: &mut Usage,
    budget: &Budget,
) -> Result<Option<Obstacle>, Interrupted> {
    let (phase, question) = ("unfolding", tracker.question);
    tracker.enter(phase);
    let plan = Plan::new(graph, budget)?;
    let fits = |nodes: &[u32], forced| corner_game::fits(graph, nodes.iter().map(|&node| node as usize), forced);
    if question.granularity.is_some_and(|forced| !plan.kernels(graph).all(|nodes| fits(nodes, forced))) {
        return Ok(Some(Obstacle::TooManyCorners));
    }
    let mut known: Vec<Option<Bounds>> = graph.nodes().map(|_| None).collect();
    let start = Frame::of(&graph.regions.zone(graph.state(START))).point(&graph.regions.game.start.clocks);
    let mut widths = Vec::new();
    loop {
        let figures = figures(question, usage.passes);
        *usage = Usage { passes: usage.passes + 1, is_cut_short: false, is_approximate: false, ..*usage };
        pass(graph, &plan, &mut known, figures, usage, budget)?;
        let bounds = known[START].as_ref().expect("the start is an entry");
        let interval = Interval { lower: bounds.on(Side::Lower).at(&start), upper: bounds.on(Side::Upper).at(&start) };
        widths.push(interval.width());
        if tracker.report(Progress { phase, interval, proof: Proof::Unfolding }) {
            return Ok(None);
        }
        if is_held_back(question, usage, &widths) {
            return Ok(Some(Obstacle::ForcedFigures));
        }
    }
}

/// The depth and the precision of a pass. A forced granularity is used as it is, with no exact sweeps.
fn figures(question: &Question, pass: u32) -> (u64, Precision) {
    let scale = 2_u64.saturating_pow(pass);
    let sweeps = if question.granularity.is_some() { 0 } else { FIRST_SWEEPS.saturating_mul(scale) };
    let depth = question.depth.unwrap_or(FIRST_DEPTH.saturating_mul(scale).saturating_mul(scale));
    (depth, Precision { granularity: question.granularity.unwrap_or(scale), sweeps })
}

/// Whether a forced figure is what keeps the bounds apart: the free one lacks nothing, or two passes that raised it
/// gained next to nothing. `widths` are those of the passes so far.
fn is_held_back(question: &Question, usage: &Usage, widths: &[Value]) -> bool {
    let figures = [(question.depth, usage.is_cut_short), (question.granularity, usage.is_approximate)];
    let lacks = |is_forced: bool| figures.iter().any(|(figure, lacks)| *lacks && figure.is_some() == is_forced);
    let has_stalled = match widths {
        [.., Value::Finite(before), _, Value::Finite(now)] => before - now <= question.tolerance(),
        // No granularity makes an infinite bound finite, but some depth does.
        [.., Value::PositiveInfinity] => question.depth.is_some(),
        _ => false,
    };
    !lacks(false) || (lacks(true) && has_stalled)
}

/// Bounds each component that is not exact yet, from the targets backwards.
fn pass(
    graph: &Graph,
    plan: &Plan,
    known: &mut [Option<Bounds>],
    figures: (u64, Precision),
    usage: &mut Usage,
    budget: &Budget,
) -> Result<(), Interrupted> {
    for nodes in plan.components() {
        if nodes.iter().any(|&node| known[node as usize].as_ref().is_some_and(Bounds::is_exact)) {
            continue;
        }
        let first = nodes[0] as usize;
        let uniform = |cost: Cost| {
            let domain = Domain::new(graph.regions.zone(graph.state(first)));
            budget.spend(30).map(|()| vec![(first, Bounds::Exact(Function::uniform(&domain, cost)))])
        };
        let found = match plan.worths[first] {
            Worth::NegativeInfinity => uniform(Cost::NegativeInfinity),
            Worth::PositiveInfinity => uniform(Cost::PositiveInfinity),
            Worth::Finite => Rounds::new(graph, plan, known, nodes, figures, budget)?.bounds(usage),
        };
        found?.into_iter().for_each(|(node, bounds)| known[node] = Some(bounds));
    }
    Ok(())
}

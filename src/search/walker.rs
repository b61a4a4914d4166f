//! From a node to the next ones: the model's moves on priced zones. Most of those are dominated, so the estimate, which
//! takes longer than the move, is a step of its own.

use std::sync::Arc;

use smallvec::SmallVec;

use super::estimate::{Agenda, Estimate};
use super::flow::Program;
use super::halt::{Halt, Searched};
use super::priced::{Pieces, PricedZone, Probes};
use super::releases::Firing;
use super::space::Space;
use super::units::{Cost, NEVER};
use crate::budget::Budget;
use crate::geometry::{ClockConstraint, ClockSet, Packed, Resets, Value};
use crate::model::{FinalWeight, Moves, Semantics, State, Status};

/// Of each round. A way to a fault costs a replay, and nearly always the first one is real.
const MOST_SUSPECTS: usize = 4;

/// For each move of a play, its place among the cases of the guards of all the moves of its state.
pub type Path = Vec<u32>;

pub struct Node {
    pub state: State,
    /// After the delay.
    pub zone: Arc<PricedZone>,
    pub probes: Probes,
    pub least: Cost,
    /// Only what its parent's and its own cost prove, until it is [rated](Walker::rate).
    pub estimate: Estimate,
    /// The last entry of its path.
    pub step: u32,
}

/// A thread needs its own.
pub struct Walker<'a> {
    pub space: &'a Space<'a>,
    /// Only plays that cost less are looked for.
    pub cutoff: Cost,
    /// The least bound of what has been cut off or has ended.
    pub least_dropped: Cost,
    /// The cheapest play since it was last taken.
    pub best: Option<(Cost, Path)>,
    /// Ways to states that may have a fault.
    pub suspects: Vec<Path>,
    pub expanded: u64,
    /// The moves that were left out in favour of a release.
    pub put_off: u64,
    /// In steps of the order of 100 ns.
    pub work: u64,
    pub program: Program,
    budget: &'a Budget,
    semantics: Semantics<'a>,
    moves: Moves,
    agenda: Agenda,
    locals: Vec<usize>,
}

type Entries = SmallVec<[(usize, usize, Packed); 8]>;

impl<'a> Walker<'a> {
    pub fn new(space: &'a Space<'a>, budget: &'a Budget) -> Walker<'a> {
        let (best, suspects, expanded, work, program, moves, agenda, locals) = Default::default();
        let (semantics, cutoff, least_dropped) = (Semantics::new(space.network, budget), NEVER, NEVER);
        Walker {
            space,
            cutoff,
            least_dropped,
            best,
            suspects,
            expanded,
            put_off: 0,
            work,
            program,
            budget,
            semantics,
            moves,
            agenda,
            locals,
        }
    }

    pub fn roots(&mut self) -> Searched<Vec<Node>> {
        let (network, mut roots) = (self.space.network, Vec::new());
        self.space.local_states(&network.start, &mut self.locals)?;
        let clocks = self.space.outlook(&network.start, &self.locals).clocks;
        let zone = PricedZone::point(clocks, &network.start_clocks, &self.space.units)?;
        self.arrive(&network.start, zone, &Resets::NONE, (0, 0), &Path::new, &mut roots)?;
        Ok(roots)
    }

    /// Whether plays that cost at least so much are of no interest. If so, that is remembered for the lower bound.
    pub fn drops(&mut self, bound: Cost) -> bool {
        let is_dropped = bound >= self.cutoff;
        if is_dropped {
            self.least_dropped = self.least_dropped.min(bound);
        }
        is_dropped
    }

    /// The estimate of a node whose cheapest valuation costs `least`, and that has a `bound` already. `None` if it is
    /// dropped.
    pub fn rate(
        &mut self,
        state: &State,
        zone: &PricedZone,
        (least, bound): (Cost, Cost),
    ) -> Searched<Option<Estimate>> {
        let (space, mut estimate) = (self.space, Estimate::at_least(bound));
        if self.drops(bound) {
            return Ok(None);
        }
        if let Some(estimates) = &space.estimates {
            space.local_states(state, &mut self.locals)?;
            estimate = estimates.at(&self.locals, (zone, least), self.cutoff, (&mut self.program, &mut self.agenda));
            estimate.bound = estimate.bound.max(bound);
            if let Some(horizon) = &space.horizon {
                horizon.sharpen(&mut estimate, &self.locals, zone, (&mut self.program, &mut self.agenda));
            }
            let work = 5 + self.locals.len() as u64 + self.agenda.take_work();
            self.work += work;
            self.budget.spend(work)?;
        } else {
            let evaluator = self.semantics.evaluator();
            evaluator.enter(state);
            let unmet =
                |goal: &Vec<_>| goal.iter().filter(|&&conjunct| evaluator.truth(conjunct) != Some(true)).count();
            estimate.moves = space.goals.iter().map(unmet).min().unwrap_or(0) as u32;
        }
        Ok((!self.drops(estimate.bound)).then_some(estimate))
    }

    /// Rates a node, and tells whether it is kept.
    pub fn keeps(&mut self, node: &mut Node) -> Searched<bool> {
        let estimate = self.rate(&node.state, &node.zone, (node.least, node.estimate.bound))?;
        Ok(estimate.map(|estimate| node.estimate = estimate).is_some())
    }

    /// Adds the nodes that one move and a delay lead to. A move that ends the play goes to `best` instead.
    pub fn expand(
        &mut self,
        state: &State,
        zone: &PricedZone,
        bound: Cost,
        path: &dyn Fn() -> Path,
        found: &mut Vec<Node>,
    ) -> Searched<()> {
        let (mut moves, units, work) = (std::mem::take(&mut self.moves), &self.space.units, self.work);
        self.semantics.moves(state, &Status::default(), &mut moves)?;
        self.expanded += 1;
        self.work += 5 + (state.locations.len() + 3 * moves.transitions.len()) as u64;
        for hazard in &moves.hazards {
            let entries: Entries = hazard.condition.iter().filter_map(|it| zone.entry(it, units).ok()).collect();
            if self.suspects.len() < MOST_SUSPECTS && zone.clone().constrain(&entries) {
                self.suspects.push(path());
                break;
            }
        }
        let cases = moves.transitions.iter().flat_map(|it| it.guards.iter().map(move |guard| (it, guard)));
        let mut firings = Vec::new();
        for (step, (transition, guard)) in (0..).zip(cases) {
            let guard: Entries =
                guard.iter().map(|constraint| zone.entry(constraint, units)).collect::<Searched<_>>()?;
            if !guard.iter().all(|(plus, minus, bound)| zone.matrix.admits(*plus, *minus, bound)) {
                continue;
            }
            let mut zone = zone.clone();
            firings.extend(zone.constrain(&guard).then_some(Firing { step, transition, zone }));
        }
        if firings.len() > 1 && !self.space.releases.is_empty() {
            self.space.local_states(state, &mut self.locals)?;
            let (probes, count) = (self.space.outlook(state, &self.locals).probes, firings.len());
            self.space.releases.put_first(&mut firings, &self.locals, &probes, &mut self.program)?;
            self.work += (self.locals.len() + 3 * count) as u64;
            self.put_off += (count - firings.len()) as u64;
        }
        for Firing { step, transition, mut zone } in firings {
            zone.pay(units.weight(&transition.weight)?);
            let longer = || path().into_iter().chain([step]).collect();
            self.arrive(&transition.target, zone, &transition.resets, (bound, step), &longer, found)?;
        }
        self.moves = moves;
        Ok(self.budget.spend(self.work - work)?)
    }

    fn arrive(
        &mut self,
        state: &State,
        firing: PricedZone,
        resets: &Resets,
        (bound, step): (Cost, u32),
        path: &dyn Fn() -> Path,
        found: &mut Vec<Node>,
    ) -> Searched<()> {
        let (space, status) = (self.space, self.semantics.status(state)?);
        self.work += 10 + state.locations.len() as u64;
        if !status.hazards.is_empty() {
            self.suspects.extend((self.suspects.len() < MOST_SUSPECTS).then(path));
        }
        if !status.hazards.is_empty() || status.is_forbidden() {
            return Ok(());
        }
        space.local_states(state, &mut self.locals)?;
        let (outlook, rate) = (space.outlook(state, &self.locals), space.units.rate(&status.rate)?);
        let mut delayed = Pieces::new();
        for mut entry in self.carry(firing, resets, outlook.clocks)? {
            let bounds: SmallVec<[ClockConstraint; 2]> = space.network.bounds().collect();
            let invariant = status.invariant.iter().chain(&bounds).map(|it| entry.entry(it, &space.units));
            let invariant: Entries = invariant.collect::<Searched<_>>()?;
            match &status.target {
                _ if !entry.constrain(&invariant) => {}
                Some(target) => self.end(&entry, &target.weight, path)?,
                None if status.is_urgent => delayed.push(entry),
                None => entry.delay(rate, &invariant, &mut delayed),
            }
        }
        if !outlook.ceilings.is_empty() {
            let exact = std::mem::take(&mut delayed);
            exact.into_iter().for_each(|zone| zone.forget_above(&outlook.ceilings, &space.diagonals, &mut delayed));
        }
        for zone in delayed {
            let least = zone.checked_least(&mut self.program)?;
            let estimate = Estimate::at_least(least.max(bound));
            self.work += 3;
            if !self.drops(estimate.bound) {
                let (state, probes) = (state.clone(), outlook.probes.clone());
                found.push(Node { state, zone: Arc::new(zone), probes, least, estimate, step });
            }
        }
        Ok(())
    }

    /// The zone after the resets, over the clocks that matter next.
    fn carry(&mut self, firing: PricedZone, resets: &Resets, clocks: ClockSet) -> Searched<Pieces> {
        let kept = clocks.without(resets.clocks());
        let row = |clock| if kept.contains(clock) { firing.row(Some(clock)).map(|row| row as u8) } else { Some(0) };
        let rows = [Some(0)].into_iter().chain(clocks.iter().map(row)).collect::<Option<SmallVec<[u8; 16]>>>();
        let (rows, dropped) = (rows.ok_or(Halt::Unforeseen)?, firing.clocks.without(kept));
        let mut pieces = firing.minimised_over(dropped);
        for piece in &mut pieces {
            *piece = piece.select(clocks, &rows);
            for (clock, value) in resets.positive() {
                let value = self.space.units.time(value)?;
                let row = piece.row(Some(*clock));
                row.into_iter()
                    .for_each(|row| piece.matrix.shift(row, &Packed::at_most(value), &Packed::at_most(-value)));
            }
        }
        Ok(pieces)
    }

    fn end(&mut self, zone: &PricedZone, weight: &FinalWeight, path: &dyn Fn() -> Path) -> Searched<()> {
        let Value::Finite(weight) = weight.at(&[]) else { return Ok(()) };
        let cost = zone.checked_least(&mut self.program)? + self.space.units.weight(&weight)?;
        if cost < self.cutoff {
            (self.cutoff, self.best) = (cost, Some((cost, path())));
        }
        self.drops(cost);
        Ok(())
    }
}

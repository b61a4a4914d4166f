//! The solver's proof, sorted by location. Max's functions are negated, so that either player minimises.
//!
//! The zones of one location may overlap, and a strategy sees only the configuration. So all of them are written in
//! one domain, their hull, and the *bound* of a configuration is the best that any of them has for it.

use std::sync::Arc;

use super::table::Lap;
use crate::budget::{Budget, Interrupted};
use crate::game::{LocationId, Player};
use crate::geometry::{Cost, Domain, Function, Piece, Resets};
use crate::solve::iterate::{Functions, Solver, Stage, Update};

/// Where `after` is below `before`, some move into `successors` is as good as `after`.
#[derive(Clone)]
pub struct Improvement {
    pub node: usize,
    pub before: Arc<Function>,
    pub after: Arc<Function>,
    /// For each transition of the node, as the solver has them: never negated.
    pub successors: Functions,
    pub lap: Option<Lap>,
}

pub struct Evidence<'a> {
    pub solver: &'a Solver<'a>,
    pub player: Player,
    /// For each location.
    nodes: Vec<Vec<usize>>,
    domains: Vec<Option<Domain>>,
    /// For each location of Min, in the order of the proof. Max needs none of it.
    log: Vec<Vec<Improvement>>,
}

impl<'a> Evidence<'a> {
    /// For Min, the solver must have kept its log.
    pub fn new(solver: &'a Solver<'a>, player: Player, budget: &Budget) -> Result<Evidence<'a>, Interrupted> {
        let mut nodes = vec![Vec::new(); solver.game.locations.len()];
        solver.arena.nodes.iter().enumerate().for_each(|(index, node)| nodes[node.location.index()].push(index));
        let hull = |nodes: &Vec<usize>| {
            let mut entries = nodes.iter().map(|&node| &solver.arena.nodes[node].entry);
            let first = entries.next()?.clone();
            Some(entries.fold(first, |hull, entry| Domain::new(hull.zone.hull(&entry.zone))))
        };
        let (domains, log) = (nodes.iter().map(hull).collect(), vec![Vec::new(); nodes.len()]);
        let mut evidence = Evidence { solver, player, nodes, domains, log };
        if player == Player::Min {
            evidence.replay(budget)?;
        }
        Ok(evidence)
    }

    fn nothing(&self, node: usize) -> Arc<Function> {
        Arc::new(Function::uniform(&self.solver.arena.nodes[node].entry, Cost::PositiveInfinity))
    }

    fn replay(&mut self, budget: &Budget) -> Result<(), Interrupted> {
        let mut standing: Functions = (0..self.solver.arena.nodes.len()).map(|node| self.nothing(node)).collect();
        for (number, stage) in self.solver.stages.iter().enumerate() {
            match stage {
                Stage::Descent(updates) => self.record(updates, &mut standing, None, &|_| false, budget)?,
                Stage::Laps { nodes, laps, result } => {
                    let lap = Lap { number, gain: laps.gain.clone(), is_bottomless: laps.is_bottomless };
                    let is_barred = |node: usize| laps.is_bottomless && !nodes.contains(&node);
                    standing[nodes.clone()].clone_from_slice(&laps.guess);
                    self.record(&laps.updates, &mut standing, Some(lap), &is_barred, budget)?;
                    standing[nodes.clone()].clone_from_slice(result);
                }
            }
        }
        Ok(())
    }

    /// The finite values of a node that `is_barred` count as `+inf`.
    fn record(
        &mut self,
        updates: &[Update],
        standing: &mut Functions,
        lap: Option<Lap>,
        is_barred: &dyn Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<(), Interrupted> {
        for Update { node, function } in updates {
            let updated = &self.solver.arena.nodes[*node];
            budget.spend(1 + updated.transitions.len() as u64)?;
            if self.solver.game.location(updated.location).owner() == Some(Player::Min) {
                let seen = |target: usize| match is_barred(target) {
                    true => Arc::new(Function::clone(&standing[target]).with_finite_values(&Cost::PositiveInfinity)),
                    false => standing[target].clone(),
                };
                self.log[updated.location.index()].push(Improvement {
                    node: *node,
                    before: standing[*node].clone(),
                    after: function.clone(),
                    successors: updated.transitions.iter().map(|transition| seen(transition.target)).collect(),
                    lap: lap.clone(),
                });
            }
            standing[*node] = function.clone();
        }
        Ok(())
    }

    /// It holds every valuation with which a play can enter the location. `None` if there is none.
    pub fn domain(&self, location: LocationId) -> Option<&Domain> {
        self.domains[location.index()].as_ref()
    }

    /// What backs the player's moves in a location of his or her own. Max takes the best move into the lower bounds.
    pub fn improvements(&self, location: LocationId, budget: &Budget) -> Result<Vec<Improvement>, Interrupted> {
        if self.player == Player::Min {
            return Ok(self.log[location.index()].clone());
        }
        let Solver { game, arena, lower, .. } = self.solver;
        let best_move = |&node: &usize| {
            let after = Arc::new(arena.nodes[node].apply(game, |target| &lower[target], budget)?.negated());
            let successors = arena.nodes[node].transitions.iter().map(|step| lower[step.target].clone()).collect();
            Ok(Improvement { node, before: self.nothing(node), after, successors, lap: None })
        };
        self.nodes[location.index()].iter().map(best_move).collect()
    }

    /// The bound on a location that has a domain.
    pub fn bound(&self, location: LocationId, domain: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
        let own = |node: usize| match self.player {
            Player::Min => Function::clone(&self.solver.upper[node]),
            Player::Max => Function::clone(&self.solver.lower[node]).negated(),
        };
        match self.nodes[location.index()][..] {
            [only] => Ok(own(only)),
            ref nodes => {
                let pieces = nodes.iter().flat_map(|&node| self.lifted(node, domain, own(node).pieces().to_vec()));
                Function::lower_envelope(domain, pieces.collect(), budget)
            }
        }
    }

    /// Pieces of a node, rewritten in the domain of its location.
    pub fn lifted(&self, node: usize, domain: &Domain, pieces: Vec<Piece>) -> Vec<Piece> {
        let entry = &self.solver.arena.nodes[node].entry;
        if entry.frame == domain.frame {
            return pieces;
        }
        let (within, back) = (domain.part(&entry.zone), domain.frame.pull_back(&Resets::NONE, &entry.frame));
        pieces.iter().filter_map(|piece| piece.pulled_back(&back, within.as_ref()?)).collect()
    }
}

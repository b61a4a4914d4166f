//! The solver's proof, sorted by location. Max's functions are negated, so that either player minimises.
//!
//! The zones of one location may overlap, and a strategy sees only the configuration. So all of them are written in
//! one domain, their hull, and the *bound* of a configuration is the best that any of them has for it.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::haste::{self, Preferences};
use super::improvement::Improvement;
use super::lines::Lines;
use super::table::Lap;
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId, LocationKind, Player};
use crate::geometry::{Cost, Domain, Function, Piece, Resets};
use crate::solve::Rounds;
use crate::solve::iterate::{Arena, Functions, Solver, Stage, Update};
use crate::solve::operator::Node;

#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// For Min, it must have kept its log.
    Iteration(&'a Solver<'a>),
    Horizon(&'a Rounds),
    Lines(&'a Lines<'a>),
}

pub struct Evidence<'a> {
    pub game: &'a Game,
    pub source: Source<'a>,
    pub player: Player,
    pub preferences: Preferences,
    /// For each location: the fewest moves to a target, its nodes, and their hull.
    pub distances: Vec<u32>,
    pub nodes: Vec<Vec<usize>>,
    domains: Vec<OnceCell<Option<Domain>>>,
    /// For each location in which Min decides, in the order of the proof. Max needs none of it.
    log: Vec<Vec<Improvement>>,
}

impl<'a> Evidence<'a> {
    pub fn new(game: &'a Game, source: Source<'a>, player: Player, budget: &Budget) -> Result<Self, Interrupted> {
        let mut nodes = vec![Vec::new(); game.locations.len()];
        let mut file =
            |arena: &Arena| (0..).zip(&arena.nodes).for_each(|(index, it)| nodes[it.location.index()].push(index));
        match source {
            Source::Iteration(solver) => file(&solver.arena),
            Source::Horizon(rounds) => file(&rounds.arena),
            Source::Lines(_) => (0..).zip(&mut nodes).for_each(|(index, own)| own.push(index)),
        }
        let (domains, log) = (vec![OnceCell::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        let (distances, preferences) = (distances(game), Preferences::new());
        let mut evidence = Evidence { game, source, player, preferences, distances, nodes, domains, log };
        if let (Source::Iteration(solver), Player::Min) = (source, player) {
            evidence.replay(solver, budget)?;
            evidence.preferences = haste::preferences(solver, &evidence.distances, budget)?;
        }
        Ok(evidence)
    }

    pub fn node(&self, index: usize) -> &'a Node {
        match self.source {
            Source::Iteration(solver) => &solver.arena.nodes[index],
            Source::Horizon(rounds) => &rounds.arena.nodes[index],
            Source::Lines(lines) => lines.node(index),
        }
    }

    /// Whether the player has a say in the location.
    pub fn decides_in(&self, location: LocationId) -> bool {
        [LocationKind::Shared, LocationKind::Owned(self.player)].contains(&self.game.location(location).kind)
    }

    fn nothing(&self, node: usize) -> Arc<Function> {
        Arc::new(Function::uniform(&self.node(node).entry, Cost::PositiveInfinity))
    }

    fn replay(&mut self, solver: &Solver, budget: &Budget) -> Result<(), Interrupted> {
        let mut standing: Functions = (0..solver.arena.nodes.len()).map(|node| self.nothing(node)).collect();
        for (number, stage) in solver.stages.iter().enumerate() {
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
            let updated = self.node(*node);
            budget.spend(1 + updated.transitions.len() as u64)?;
            if self.decides_in(updated.location) {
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
                    moves_left: None,
                });
            }
            standing[*node] = function.clone();
        }
        Ok(())
    }

    /// It holds every valuation with which a play can enter the location. `None` if there is none.
    pub fn domain(&self, location: LocationId) -> Option<&Domain> {
        let hull = || {
            self.game.invariant_zone(location)?;
            let mut entries = self.nodes[location.index()].iter().map(|&node| &self.node(node).entry);
            let first = entries.next()?.clone();
            Some(entries.fold(first, |hull, entry| Domain::new(hull.zone.hull(&entry.zone))))
        };
        self.domains[location.index()].get_or_init(hull).as_ref()
    }

    /// What backs the player's decisions in a location. Max takes the best one into the lower bounds.
    /// With `is_final`, those may be left out that reach the final bound nowhere.
    pub fn improvements(
        &self,
        location: LocationId,
        is_final: bool,
        budget: &Budget,
    ) -> Result<Vec<Improvement>, Interrupted> {
        let nodes = self.nodes[location.index()].iter().copied();
        let lower = match self.source {
            Source::Horizon(rounds) => {
                let mut all: Vec<_> = nodes.flat_map(|node| self.by_moves_left(rounds, node)).collect();
                all.sort_by_key(|improvement| Reverse(improvement.moves_left));
                return Ok(all);
            }
            Source::Lines(lines) => return lines.improvements(location.index(), self.player, is_final, budget),
            Source::Iteration(_) if self.player == Player::Min => return Ok(self.log[location.index()].clone()),
            Source::Iteration(solver) => &solver.lower,
        };
        let best = |node: usize| {
            let after = Arc::new(self.node(node).apply(self.game, |target| &lower[target], budget)?.negated());
            let successors = self.node(node).targets().map(|target| lower[target].clone()).collect();
            Ok(Improvement { node, before: self.nothing(node), after, successors, lap: None, moves_left: None })
        };
        nodes.map(best).collect()
    }

    /// Min's decision changes only where her bound falls. Max's may change whenever that of a successor does.
    fn by_moves_left(&self, rounds: &Rounds, node: usize) -> Vec<Improvement> {
        let targets = || self.node(node).targets();
        let changes: BTreeSet<u64> = match self.player {
            Player::Min => rounds.changes(node).collect(),
            Player::Max => targets().flat_map(|target| rounds.changes(target)).map(|it| it + 1).chain([1]).collect(),
        };
        let improvement = |moves: u64| {
            let (before, after) = match (self.player, rounds.with(moves, node)) {
                (Player::Min, now) => (rounds.with(moves - 1, node).clone(), now.clone()),
                (Player::Max, now) => (self.nothing(node), Arc::new(Function::clone(now).negated())),
            };
            let successors = targets().map(|target| rounds.with(moves - 1, target).clone()).collect();
            Improvement { node, before, after, successors, lap: None, moves_left: Some(moves) }
        };
        changes.into_iter().filter(|moves| (1..=rounds.horizon).contains(moves)).map(improvement).collect()
    }

    /// The bound of a node.
    pub fn own_bound(&self, node: usize, budget: &Budget) -> Result<Function, Interrupted> {
        let bound = Function::clone(match (self.source, self.player) {
            (Source::Iteration(solver), Player::Min) => &solver.upper[node],
            (Source::Iteration(solver), Player::Max) => &solver.lower[node],
            (Source::Horizon(rounds), _) => rounds.with(rounds.horizon, node),
            (Source::Lines(lines), _) => lines.value(node, budget)?,
        });
        Ok(if self.player == Player::Max { bound.negated() } else { bound })
    }

    /// The bound on a location that has a domain.
    pub fn bound(&self, location: LocationId, domain: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
        match self.nodes[location.index()][..] {
            [only] => self.own_bound(only, budget),
            ref nodes => {
                let mut pieces = Vec::new();
                for &node in nodes {
                    pieces.extend(self.lifted(node, domain, self.own_bound(node, budget)?.pieces().to_vec()));
                }
                Function::lower_envelope(domain, pieces, budget)
            }
        }
    }

    /// Pieces of a node, rewritten in the domain of its location.
    pub fn lifted(&self, node: usize, domain: &Domain, pieces: Vec<Piece>) -> Vec<Piece> {
        let entry = &self.node(node).entry;
        if entry.frame == domain.frame {
            return pieces;
        }
        let (within, back) = (domain.part(&entry.zone), domain.frame.pull_back(&Resets::NONE, &entry.frame));
        pieces.iter().filter_map(|piece| piece.pulled_back(&back, within.as_ref()?)).collect()
    }
}

/// For each location, the fewest edges to a target.
fn distances(game: &Game) -> Vec<u32> {
    let (sources, _) = game.digraph().reversed(|_, _| true);
    sources.depths((0..game.locations.len()).filter(|&location| game.locations[location].is_target()))
}

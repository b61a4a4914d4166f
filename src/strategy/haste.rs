//! Among Min's decisions that keep to her bound, those that end the play soonest.
//!
//! This is a second game on the same nodes, in which she may take only those decisions, and pays for time alone. Its
//! values are iterated from above. They only break ties, so the iteration may stop at any point.

use std::collections::{BTreeMap, BTreeSet};

use super::choices::{Choice, Chooser, Goal};
use super::table::{Action, Affine};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, Player};
use crate::geometry::cells::{meeting, take, where_at_most};
use crate::geometry::{Cell, ClockPiece, Cost, Function, Piece, Rational, Waiting};
use crate::solve::iterate::Solver;

/// More work breaks ties by time in larger games, and holds up the strategies of those that are larger still.
const WORK: u64 = 2_000_000;
/// On a cycle, times may fall for ever without settling.
const MOST_UPDATES: usize = 30;
/// A move that loses some of the margin counts as this long, so that one that does not is preferred.
const TIME_OF_A_LOSS: i64 = 1_000_000_000;

/// For each node, cells with their decisions. Where they meet, the first counts.
pub type Preferences = BTreeMap<usize, Vec<(Cell, Option<Action>)>>;

struct Haste<'a> {
    solver: &'a Solver<'a>,
    /// For each location, the fewest moves to a target.
    distances: &'a [u32],
    budget: &'a Budget,
    times: BTreeMap<usize, Function>,
    preferences: Preferences,
}

pub fn preferences(solver: &Solver, distances: &[u32], budget: &Budget) -> Result<Preferences, Interrupted> {
    let (times, preferences) = Default::default();
    let mut haste = Haste { solver, distances, budget: &budget.with_work(WORK), times, preferences };
    if !weighs_time_alone(solver.game) && haste.iterate() == Err(Interrupted::Cancelled) {
        return Err(Interrupted::Cancelled);
    }
    Ok(haste.preferences)
}

/// Then plays of one weight take one time.
fn weighs_time_alone(game: &Game) -> bool {
    let timed = game.location_ids().filter(|&id| game.lets_time_pass(id) && !game.location(id).is_target());
    let rates: BTreeSet<&Rational> = timed.map(|id| &game.location(id).rate).collect();
    let finals = game.locations.iter().filter_map(|location| location.final_weight());
    let is_plain = |weight: &_| matches!(weight, crate::game::FinalWeight::Constant(it) if it.finite().is_none_or(Rational::is_zero));
    let is_free = game.edges.iter().all(|edge| edge.weight.is_zero()) && finals.into_iter().all(is_plain);
    rates.is_empty() || is_free && rates.len() == 1 && rates.iter().all(|rate| rate.is_positive())
}

impl Haste<'_> {
    fn iterate(&mut self) -> Result<(), Interrupted> {
        let arena = &self.solver.arena;
        let (mut sources, mut open) = (BTreeMap::from([(arena.roots[0], Vec::new())]), vec![arena.roots[0]]);
        while let Some(node) = open.pop() {
            self.times.insert(node, Function::uniform(&arena.nodes[node].entry, Cost::PositiveInfinity));
            for target in self.successors(node)? {
                open.extend((!sources.contains_key(&target)).then_some(target));
                sources.entry(target).or_default().push(node);
            }
        }
        // The arena numbers its nodes from the targets backwards.
        let (mut stale, mut updates): (BTreeSet<usize>, BTreeMap<usize, usize>) =
            (sources.keys().copied().collect(), BTreeMap::new());
        while let Some(node) = stale.pop_first() {
            let count = updates.entry(node).or_default();
            if *count < MOST_UPDATES && self.update(node)? {
                *count += 1;
                stale.extend(&sources[&node]);
            }
        }
        Ok(())
    }

    fn choices<'c>(
        &'c self,
        index: usize,
        split: impl FnMut(Goal, &mut Vec<Goal>),
    ) -> Result<(Chooser<'c>, Vec<Choice>), Interrupted> {
        let (Solver { game, upper, .. }, node) = (self.solver, &self.solver.arena.nodes[index]);
        let after = |transition: usize| &*upper[node.transitions[transition].target];
        let chooser = Chooser::new((game, node, Player::Min), after, split, self.budget)?;
        let distance = |transition: usize| self.distances[game.edge(node.transitions[transition].edge).target.index()];
        let finite = upper[index].pieces().iter().filter(|piece| piece.cost != Cost::PositiveInfinity);
        let (mut bounds, mut choices): (Vec<&Piece>, _) = (finite.collect(), Vec::new());
        // A shared border goes to the piece that comes first, so the table does not depend on the solver's order.
        bounds.sort_by_cached_key(|piece| ClockPiece::new(piece, &node.entry.frame).vertices.into_iter().min());
        for bound in bounds {
            choices.extend(chooser.choices(bound, distance, self.budget)?);
        }
        Ok((chooser, choices))
    }

    /// The nodes that a move of Max's, or a good one of Min's, leads to.
    fn successors(&self, index: usize) -> Result<BTreeSet<usize>, Interrupted> {
        let (game, node) = (self.solver.game, &self.solver.arena.nodes[index]);
        let mut used: Vec<bool> = node.transitions.iter().map(|it| game.edge(it.edge).owner == Player::Max).collect();
        if used.contains(&false) {
            let (chooser, choices) = self.choices(index, |goal, goals| goals.push(goal))?;
            let moves = choices.iter().filter(|choice| choice.action.is_some());
            moves.for_each(|choice| used[chooser.goals[choice.goal].transition] = true);
        }
        Ok(node.targets().zip(used).filter_map(|(target, is_used)| is_used.then_some(target)).collect())
    }

    /// The time that is left after a transition, as pieces of the node's future.
    fn after(&self, index: usize, transition: usize) -> impl Iterator<Item = Piece> {
        let transition = &self.solver.arena.nodes[index].transitions[transition];
        let pieces = self.times.get(&transition.target).into_iter().flat_map(Function::pieces);
        pieces.filter_map(|piece| transition.before(piece))
    }

    /// The longest that the play can take if Max moves, and `-inf` where he cannot.
    fn left_to_max(&self, index: usize) -> Result<Function, Interrupted> {
        let (game, node) = (self.solver.game, &self.solver.arena.nodes[index]);
        let his = (0..node.transitions.len()).filter(|&it| game.edge(node.transitions[it].edge).owner == Player::Max);
        let pieces: Vec<Piece> = his.flat_map(|transition| self.after(index, transition)).map(Piece::negated).collect();
        self.budget.spend(20 * pieces.len() as u64)?;
        let longest = match node.waiting(game, Player::Max) {
            Some(waiting) => Waiting { rate: -Rational::ONE, ..waiting }.best(&pieces, Vec::new(), self.budget),
            None => Function::lower_envelope(&node.entry, pieces, self.budget),
        };
        Ok(longest?.negated())
    }

    /// Each decision of Min's, with the time that the play then takes unless Max interrupts.
    fn timed_choices(&self, index: usize) -> Result<Vec<(Piece, Option<Action>)>, Interrupted> {
        let mut rests = Vec::new();
        let split = |Goal { transition, piece }, goals: &mut Vec<Goal>| {
            for rest in self.after(index, transition).filter(|rest| rest.cost != Cost::PositiveInfinity) {
                let Some(cell) = meeting(&piece.cell, &rest.cell) else { continue };
                goals.push(Goal { transition, piece: Piece { cell, cost: piece.cost.clone() } });
                rests.push(rest.cost);
            }
        };
        let (Chooser { ray, .. }, choices) = self.choices(index, split)?;
        let passes = choices.iter().any(|choice| choice.action.is_none());
        let (longest, mut timed) = (passes.then(|| self.left_to_max(index)).transpose()?, Vec::new());
        for Choice { cell, action, goal } in choices {
            let Some(action) = action else {
                let within = |it: &Piece| Some(Piece { cell: meeting(&cell, &it.cell)?, cost: it.cost.clone() });
                timed.extend(longest.iter().flat_map(Function::pieces).filter_map(within).map(|it| (it, None)));
                continue;
            };
            let rest = Affine::of(&ray.at_entry(&rests[goal]), ray.entry).unwrap_or_else(|| ray.no_delay());
            let time = rest.plus_times(&action.delay, &(ray.drift(&rests[goal]) + Rational::ONE)).cost(ray.entry);
            let cost = if action.loses() { time.plus(&TIME_OF_A_LOSS.into()) } else { time };
            timed.push((Piece { cell, cost }, Some(action)));
        }
        Ok(timed)
    }

    /// Returns whether the node's time has fallen.
    fn update(&mut self, index: usize) -> Result<bool, Interrupted> {
        let (game, node, budget) = (self.solver.game, &self.solver.arena.nodes[index], self.budget);
        let mut timed = Vec::new();
        let time = if game.location(node.location).is_target() {
            Function::uniform(&node.entry, Cost::constant(&Rational::ZERO.into()))
        } else if node.transitions.iter().all(|transition| game.edge(transition.edge).owner == Player::Max) {
            self.left_to_max(index)?
        } else {
            timed = self.timed_choices(index)?;
            Function::lower_envelope(&node.entry, timed.iter().map(|(piece, _)| piece.clone()).collect(), budget)?
        };
        let gains = self.times[&index].excess_over(&time, &node.entry, budget)?;
        let mut preferred = self.preferences.get(&index).cloned().unwrap_or_default();
        let mut open = Vec::new();
        for Piece { cell, cost } in gains {
            budget.spend(5 * (timed.len() + preferred.len()) as u64)?;
            let outside = |(old, action): (Cell, Option<Action>)| {
                let mut rest = vec![old];
                take(&mut rest, &cell);
                rest.into_iter().map(move |part| (part, action.clone()))
            };
            preferred = preferred.into_iter().flat_map(outside).collect();
            open.push((vec![cell], cost));
        }
        for (piece, action) in &timed {
            for (cells, time) in open.iter_mut().filter(|(cells, _)| !cells.is_empty()) {
                let Some(soonest) = where_at_most(piece.cell.clone(), &piece.cost, time) else { continue };
                preferred.extend(take(cells, &soonest).into_iter().map(|cell| (cell, action.clone())));
            }
        }
        self.preferences.insert(index, preferred);
        self.times.insert(index, time);
        Ok(!open.is_empty())
    }
}

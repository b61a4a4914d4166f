//! The rows of one location, while they are still cells of its domain.

mod simplify;

use std::cell::RefCell;

use super::choices::Chooser;
use super::evidence::Evidence;
use super::improvement::Improvement;
use super::table::{Action, Lap};
use crate::budget::{Budget, Interrupted};
use crate::game::LocationId;
use crate::geometry::cells::{meeting, take, where_at_most};
use crate::geometry::{Cell, Cost, Domain, Function, Piece, Rational};

#[derive(Clone)]
pub struct Rule {
    pub cell: Cell,
    /// The allowance that it asks for, or under a horizon the moves left: `-inf` if any will do.
    pub needs: Cost,
    pub lap: Option<Lap>,
    pub action: Option<Action>,
}

impl Rule {
    pub fn is_unconditional(&self) -> bool {
        self.needs == Cost::NegativeInfinity
    }

    fn unconditional(self) -> Rule {
        Rule { needs: Cost::NegativeInfinity, lap: None, ..self }
    }
}

/// Writes the rules of a location in which the player decides.
pub struct Writer<'a> {
    pub evidence: &'a Evidence<'a>,
    pub location: LocationId,
    pub domain: &'a Domain,
    pub budget: &'a Budget,
    /// Where no rule can be written, as the bound is that of ever longer waits.
    pub holes: RefCell<Vec<Cell>>,
}

/// What a player's rules may rest on, from the best to read to the surest to arrive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// As `Forgetful`, but for the decisions that end the play soonest, where they are known.
    Hasty,
    /// At each valuation, the move that first reached the bound. These moves keep to the bound, but may never arrive.
    Forgetful,
    /// Every move of the proof, in its order, each with what it needs.
    Mindful,
}

impl Writer<'_> {
    pub fn rules(&self, manner: Manner) -> Result<Vec<Rule>, Interrupted> {
        if manner == Manner::Mindful {
            return self.with_memory();
        }
        let bound = self.evidence.bound(self.location, self.domain, self.budget)?;
        let mut rules = if manner == Manner::Hasty { self.preferred(&bound)? } else { Vec::new() };
        for improvement in self.evidence.improvements(self.location, true, self.budget)? {
            let is_bottomless = improvement.lap.as_ref().is_some_and(|lap| lap.is_bottomless);
            self.assign(&improvement, (!is_bottomless).then_some(&bound), &mut rules)?;
        }
        self.merged(rules.into_iter().map(Rule::unconditional).collect())
    }

    fn preferred(&self, bound: &Function) -> Result<Vec<Rule>, Interrupted> {
        let (evidence, mut rules) = (self.evidence, Vec::<Rule>::new());
        for &node in &evidence.nodes[self.location.index()] {
            let Some(preferred) = evidence.preferences.get(&node) else { continue };
            let mut open = Vec::new();
            for piece in evidence.lifted(node, self.domain, evidence.own_bound(node, self.budget)?.pieces().to_vec()) {
                self.budget.spend((bound.pieces().len() * (1 + open.len())) as u64)?;
                for cell in reaching(&piece, bound) {
                    take(&mut open, &cell);
                    open.push(cell);
                }
            }
            rules.iter().for_each(|rule| _ = take(&mut open, &rule.cell));
            for (cell, action) in preferred {
                let rule = |cell| Rule { cell, needs: Cost::NegativeInfinity, lap: None, action: action.clone() };
                rules.extend(self.lifted(node, cell).iter().flat_map(|cell| take(&mut open, cell)).map(rule));
            }
        }
        Ok(rules)
    }

    fn with_memory(&self) -> Result<Vec<Rule>, Interrupted> {
        let mut rules = Vec::new();
        let improvements = self.evidence.improvements(self.location, false, self.budget)?;
        for group in improvements.chunk_by(|first, second| first.lap.is_some() && first.lap == second.lap) {
            let mut stage = Vec::new();
            for improvement in group {
                let mut found = Vec::new();
                self.assign(improvement, None, &mut found)?;
                stage.append(&mut self.merged(found)?);
            }
            // What is worth -inf leaves any number of gains to spare, so it comes first.
            let (sure, rest): (Vec<Rule>, Vec<Rule>) = stage.into_iter().partition(Rule::is_unconditional);
            rules.extend(sure.into_iter().map(Rule::unconditional));
            rules.append(&mut self.without_needless_lap(rest)?);
        }
        self.pruned(rules)
    }

    fn lifted(&self, node: usize, cell: &Cell) -> Option<Cell> {
        let piece = Piece { cell: cell.clone(), cost: Cost::PositiveInfinity };
        Some(self.evidence.lifted(node, self.domain, vec![piece]).pop()?.cell)
    }

    /// Adds disjoint rules for the points that improve, reach `bound` if there is one, and have no rule yet.
    fn assign(
        &self,
        improvement: &Improvement,
        bound: Option<&Function>,
        rules: &mut Vec<Rule>,
    ) -> Result<(), Interrupted> {
        let (Writer { evidence, budget, .. }, Improvement { before, after, successors, lap, .. }) = (self, improvement);
        let (game, node, mut chooser) = (evidence.game, evidence.node(improvement.node), None);
        let distance =
            |transition: usize| evidence.distances[game.edge(node.transitions[transition].edge).target.index()];
        for piece in before.excess_over(after, &node.entry, budget)? {
            budget.spend(2 * (rules.len() + bound.map_or(0, |bound| bound.pieces().len())) as u64)?;
            let Some(lifted) = evidence.lifted(improvement.node, self.domain, vec![piece.clone()]).pop() else {
                continue;
            };
            let mut open = Vec::new();
            for cell in bound.map_or_else(|| vec![lifted.cell.clone()], |bound| reaching(&lifted, bound)) {
                take(&mut open, &cell);
                open.push(cell);
            }
            rules.iter().for_each(|rule| _ = take(&mut open, &rule.cell));
            if open.is_empty() {
                continue;
            }
            let chooser = match &mut chooser {
                Some(chooser) => chooser,
                none => {
                    let (place, after) = ((game, node, evidence.player), |transition: usize| &*successors[transition]);
                    none.insert(Chooser::new(place, after, |goal, goals| goals.push(goal), budget)?)
                }
            };
            let moves = improvement.moves_left.map(|moves| Rational::from(moves.min(i64::MAX as u64) as i64));
            let needs = moves.map_or(lifted.cost, |moves| Cost::constant(&moves.into()));
            for choice in chooser.choices(&piece, distance, budget)? {
                let rule = |cell| Rule { cell, needs: needs.clone(), lap: lap.clone(), action: choice.action.clone() };
                let good = self.lifted(improvement.node, &choice.cell);
                rules.extend(good.iter().flat_map(|good| take(&mut open, good)).map(rule));
            }
            self.holes.borrow_mut().extend(open.into_iter().filter(|_| chooser.has_endless_wait()));
        }
        Ok(())
    }
}

/// The parts of the piece where its cost is at most the bound.
fn reaching(piece: &Piece, bound: &Function) -> Vec<Cell> {
    let parts = bound
        .pieces()
        .iter()
        .filter_map(|limit| where_at_most(meeting(&piece.cell, &limit.cell)?, &piece.cost, &limit.cost));
    parts.collect()
}

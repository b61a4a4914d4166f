//! Moves that rule out other moves: those of a higher priority, and the observer's arrival at the goal.

use std::ops::Range;

use super::parties::union;
use super::{Hazard, Moves, Semantics, Transition};
use crate::model::fault::Evaluated;
use crate::model::formula::Formula;
use crate::model::ids::LocalEdgeId;
use crate::model::network::Player;

/// The priority of a move's channel, and then the highest of its automata.
pub type Rank = (u32, u32);

/// For each move that has been added, its rank and its parts of the transitions and of the hazards.
pub type Ranks = Vec<(Rank, Range<usize>, Range<usize>)>;

impl Semantics<'_> {
    pub(super) fn is_observer(&self, edge: LocalEdgeId) -> bool {
        self.network.observer.is_some_and(|observer| observer.automaton == self.network.automaton_of(edge))
    }

    /// `None` for a move that neither blocks nor is blocked.
    pub(super) fn rank(&self, party: &[LocalEdgeId], channel: Option<usize>) -> Option<Rank> {
        let priorities = self.network.priorities.as_ref().filter(|_| !self.is_observer(party[0]))?;
        let automata = party.iter().map(|&edge| priorities.automata[self.network.automaton_of(edge).index()]);
        Some((channel.map_or(priorities.default, |channel| priorities.channels[channel]), automata.max()?))
    }

    /// Keeps each move, faulty or not, to where none of a higher rank is legal.
    pub(super) fn obey_priorities(&mut self, mut ranks: Ranks, moves: &mut Moves) -> Evaluated<()> {
        ranks.sort_by_key(|(rank, ..)| std::cmp::Reverse(*rank));
        let (mut higher, mut blocked, mut narrowed) = (Vec::new(), Vec::new(), Vec::new());
        for peers in ranks.chunk_by(|one, other| one.0 == other.0) {
            let free = Formula::any(higher.iter().cloned()).negated();
            for (_, transitions, hazards) in peers {
                for transition in &mut moves.transitions[transitions.clone()] {
                    higher.push(self.legal(transition)?);
                    self.confine(transition, &free)?;
                }
                for index in hazards.clone() {
                    let hazard = &moves.hazards[index];
                    let formula = Formula::all([Formula::of_conjunction(hazard.condition.clone()), free.clone()]);
                    let cases = self.evaluator.disjuncts(&formula, hazard.error.labels[0].span)?;
                    narrowed.extend(cases.into_iter().map(|condition| Hazard { condition, ..hazard.clone() }));
                    blocked.push(index);
                }
            }
        }
        blocked.sort_unstable();
        blocked.into_iter().rev().for_each(|index| drop(moves.hazards.remove(index)));
        moves.hazards.append(&mut narrowed);
        moves.transitions.retain(|transition| !transition.guards.is_empty());
        Ok(())
    }

    /// Takes Max's moves away where the goal holds: he cannot win a tie against a play that has ended.
    pub(super) fn obey_observer(&mut self, moves: &mut Moves) -> Evaluated<()> {
        let mut transitions = moves.transitions.iter();
        let Some(arrival) = transitions.find(|it| it.owner == Player::Min && self.is_observer(it.party[0])) else {
            return Ok(());
        };
        let open = union(&arrival.guards).negated();
        for transition in moves.transitions.iter_mut().filter(|transition| transition.owner == Player::Max) {
            self.confine(transition, &open)?;
        }
        moves.transitions.retain(|transition| !transition.guards.is_empty());
        Ok(())
    }

    fn confine(&mut self, transition: &mut Transition, allowed: &Formula) -> Evaluated<()> {
        if !matches!(allowed, Formula::Constant(true)) {
            let span =
                self.network.declarations.edges[self.network.edge(transition.party[0]).declaration as usize].arrow;
            let formula = Formula::all([union(&transition.guards), allowed.clone()]);
            transition.guards = self.evaluator.disjuncts(&formula, span)?.into();
        }
        Ok(())
    }
}

//! The exact one-move operator on one region.
//!
//! The owner takes an edge before the region ends, or waits into the next region and chooses again there. That gives
//! the same value as choosing among all transitions at once, with linear work where that takes quadratic.

use super::graph::{Graph, Step};
use crate::budget::{Budget, Interrupted};
use crate::game::Player;
use crate::geometry::{Cell, Cost, Domain, Frame, Function, Piece, Resets, Substitution};
use crate::solve::final_weight::final_function;
use crate::solve::operator::Node;

/// The steps of one node of the graph, ready to be applied to functions.
pub struct Choice {
    pub node: usize,
    /// Its transitions are the node's moves, in their order.
    moves: Node,
    /// The next region, and the way back from its frame.
    later: Option<(Cell, Substitution)>,
}

impl Choice {
    pub fn new(graph: &Graph, node: usize, budget: &Budget) -> Result<Choice, Interrupted> {
        budget.spend(50 + 50 * graph.steps(node).len() as u64)?;
        let (regions, state) = (graph.regions, graph.state(node));
        let zone = regions.zone(state);
        let (mut moves, mut later) = (Node::new(regions.game, regions.state(state).location, zone.clone()), None);
        for step in graph.steps(node) {
            let (next, future) = (regions.zone(graph.state(step.head)), moves.after_delay());
            match step.edge {
                Some(edge) => moves.add_transition(regions.game, edge, &zone, step.head, &next),
                None => {
                    let cell = future.part(&next).expect("waiting leads there");
                    later = Some((cell, future.frame.pull_back(&Resets::NONE, &Frame::of(&next))));
                }
            }
        }
        Ok(Choice { node, moves, later })
    }

    pub fn domain(&self) -> &Domain {
        &self.moves.entry
    }

    /// The final weight of a target. Elsewhere the best of `otherwise` and of the steps that `after` gives a function
    /// for; the best of nothing is the owner's worst infinity.
    pub fn best<'f>(
        &self,
        graph: &Graph,
        otherwise: Option<&Function>,
        after: impl Fn(Step) -> Option<&'f Function>,
        budget: &Budget,
    ) -> Result<Function, Interrupted> {
        if let Some(weight) = graph.location(self.node).final_weight() {
            return final_function(weight, self.domain(), budget);
        }
        let (game, is_max) = (graph.regions.game, graph.is_max(self.node));
        let (mut transitions, mut taken) = (self.moves.transitions.iter(), Vec::new());
        for step in graph.steps(self.node) {
            let transition = step.edge.and_then(|_| transitions.next());
            let Some(function) = after(step) else { continue };
            budget.spend(10 + 20 * function.pieces().len() as u64)?;
            match transition {
                Some(transition) => taken.append(&mut self.moves.on_taking(game, transition, function)),
                None => taken.extend(self.on_waiting(function, is_max)),
            }
        }
        let mut candidates = Vec::new();
        match self.moves.waiting(game, if is_max { Player::Max } else { Player::Min }) {
            Some(waiting) => waiting.candidates(&taken, &mut candidates),
            None => candidates = taken,
        }
        let as_min = |function: Function| if is_max { function.negated() } else { function };
        let nothing = || Function::uniform(self.domain(), Cost::PositiveInfinity);
        Ok(as_min(otherwise.cloned().map_or_else(nothing, as_min).lowered_by(self.domain(), candidates, budget)?))
    }

    /// The function of the next region, as a part of this one's future; negated for Max.
    fn on_waiting<'f>(&'f self, later: &'f Function, is_max: bool) -> impl Iterator<Item = Piece> + 'f {
        let (within, back) = self.later.as_ref().expect("the node has a wait");
        let pieces = later.pieces().iter().filter_map(|piece| piece.pulled_back(back, within));
        pieces.map(move |Piece { cell, cost }| Piece { cell, cost: if is_max { cost.negated() } else { cost } })
    }
}

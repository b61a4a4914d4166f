//! The moves behind one application of the operator: each candidate piece, with the delay and the edge that give it.

use super::evidence::Improvement;
use super::table::{Action, Affine, Approach};
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::game::EdgeId;
use crate::geometry::{Cost, Frame, Halfspace, Piece, Rational, Waiting};
use crate::solve::operator::Node;

/// The edge of the model that an edge of the bounded game comes from. The disjuncts of one guard count as one.
pub fn declared_edge(bounded: &Bounded, edge: EdgeId) -> EdgeId {
    let (model, id) = (&bounded.model, bounded.model_edge(edge));
    let (own, earlier) = (model.edge(id), (0..id.0).rev().map(EdgeId));
    let is_twin = |&other: &EdgeId| {
        let twin = model.edge(other);
        model.have_same_effect(id, other) && twin.party == own.party
    };
    earlier.take_while(is_twin).last().unwrap_or(id)
}

/// In the node's frame. Moves that attain their cost come first, and among those the ones with a body.
pub fn candidates(
    bounded: &Bounded,
    node: &Node,
    improvement: &Improvement,
    budget: &Budget,
) -> Result<Vec<(Piece, Action)>, Interrupted> {
    let (game, mut found) = (&*bounded.game, Vec::new());
    let waiting = node.waiting(game, game.location(node.location).owner().unwrap_or(crate::game::Player::Min));
    for (transition, after) in node.transitions.iter().zip(&improvement.successors) {
        let edge = declared_edge(bounded, transition.edge);
        let at_once = Action { edge, delay: Affine::zero(game.clocks.len()), approach: None };
        for piece in node.on_taking(game, transition, after) {
            budget.spend(30)?;
            let Some(waiting) = &waiting else {
                found.push((piece, at_once.clone()));
                continue;
            };
            if waiting.trend(&piece.cost).is_ge() {
                found.extend(waiting.at_once(&piece).map(|candidate| (candidate, at_once.clone())));
            }
            let aim = Aim { waiting, future: &node.after_delay().frame, piece: &piece };
            found.extend(waiting.stopping_borders(&piece).filter_map(|border| aim.until(border, edge)));
        }
    }
    found.sort_by_key(|(piece, action)| {
        let approach = action.approach.as_ref();
        (approach.is_some_and(|approach| approach.loss.is_positive()), piece.cell.is_flat(), approach.is_some())
    });
    Ok(found)
}

/// Waiting into one piece.
struct Aim<'a> {
    waiting: &'a Waiting<'a>,
    future: &'a Frame,
    piece: &'a Piece,
}

impl Aim<'_> {
    /// The delay after which the clocks are on the border. `None` if time runs along it.
    fn delay_to(&self, border: &Halfspace) -> Option<Affine> {
        let speed = Some(border.form.slope()).filter(|speed| !speed.is_zero())?;
        let terms = border.form.numerator(self.future.variables().len()).map(|term| -term / &speed);
        Affine::of(&Cost::from_terms(terms).substituted(self.waiting.to_entry), &self.waiting.entry.frame)
    }

    fn until(&self, index: usize, edge: EdgeId) -> Option<(Piece, Action)> {
        let (candidate, border) = (self.waiting.until(self.piece, index)?, &self.piece.cell.halfspaces()[index]);
        let approach = border.strict.then(|| self.approach(border.form.slope().is_positive(), &candidate));
        Some((candidate, Action { edge, delay: self.delay_to(border)?, approach }))
    }

    fn approach(&self, is_later: bool, candidate: &Piece) -> Approach {
        let frame = &self.waiting.entry.frame;
        let facing = self.piece.cell.halfspaces().iter().filter(|other| other.form.slope().is_negative() == is_later);
        let no_delay = (!is_later).then(|| Affine::zero(frame.clock_count()));
        let corners: Vec<_> = candidate.cell.vertices().map(|vertex| frame.valuation(vertex)).collect();
        let is_nearer = |first: &Affine, second: &Affine| {
            corners
                .iter()
                .all(|at| if is_later { first.at(at) <= second.at(at) } else { first.at(at) >= second.at(at) })
        };
        let mut limits: Vec<Affine> = Vec::new();
        for limit in no_delay.into_iter().chain(facing.filter_map(|other| self.delay_to(other))) {
            if !limits.iter().any(|known| is_nearer(known, &limit)) {
                limits.retain(|known| !is_nearer(&limit, known));
                limits.push(limit);
            }
        }
        let terms = self.piece.cost.terms(self.future.variables().len());
        let slope = terms.map(|terms| terms.into_iter().skip(1).sum::<Rational>() + &self.waiting.rate);
        Approach { is_later, limits, loss: slope.unwrap_or_default().abs() }
    }
}

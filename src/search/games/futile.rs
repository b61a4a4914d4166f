//! What need not be explored because Min has lost there.
//!
//! Where Max has a move to a lost state, the round is his as soon as it gets that far: he forestalls any proposal, and
//! answers any pass. So no other move counts at such a valuation. This keeps a play that has missed a deadline from
//! being followed any further.

use super::explored::Explored;
use crate::game::{EdgeId, FinalWeight, LocationId, LocationKind, Player};
use crate::geometry::{Bound, ClockConstraint, Rational, Value, Zone};

const LOST: LocationKind = LocationKind::Target(FinalWeight::Constant(Value::PositiveInfinity));

/// A guard that never holds.
pub const NEVER: ClockConstraint =
    ClockConstraint { plus: None, minus: None, bound: Bound { limit: Rational::ZERO, strict: true } };

impl Explored<'_> {
    /// Ends the play in a state from which none gets to a finite weight, whatever the clocks are.
    fn is_lost(&mut self, id: LocationId) -> bool {
        let (location, clocks) = (self.game().location(id), self.game().clocks.len());
        let is_new = self.hulls.entry(id).is_none() && !location.is_target() && self.graph.hazards_at(id).is_empty();
        if is_new && self.setting.estimate(&location.state, &Zone::universe(clocks)) == Value::PositiveInfinity {
            self.graph.game.locations[id.index()].kind = LOST;
        }
        self.game().location(id).kind == LOST
    }

    /// Adds to the guards of a location's edges that Max cannot win outright, where one constraint says so.
    pub fn drop_futile_moves(&mut self, location: LocationId) {
        let (mut safe, mut others) = (Vec::new(), Vec::new());
        for id in self.game().outgoing(location) {
            let (owner, target) = (self.game().edge(id).owner, self.hulls.target(self.game(), id));
            match owner == Player::Max && self.is_lost(target) {
                true => safe.extend(self.where_disabled(id)),
                false => others.push(id),
            }
        }
        others.into_iter().for_each(|id| self.graph.game.edges[id.index()].guard.extend_from_slice(&safe));
    }

    fn where_disabled(&self, id: EdgeId) -> Option<ClockConstraint> {
        let (game, edge) = (self.game(), self.game().edge(id));
        let invariant = Zone::universe(game.clocks.len()).within(game.invariant(edge.source))?;
        let mut own = edge.guard.iter().cloned().chain(game.entry_condition(id)).filter(|it| !invariant.implies(it));
        match (own.next(), own.next()) {
            (None, _) => Some(NEVER),
            (Some(only), None) if only.clocks().next().is_some() => Some(only.negated()),
            _ => None,
        }
    }
}

//! The sub-game in which Min keeps to the order of one schedule. Max keeps all his moves, so its value is an upper bound.
//!
//! A state has the place in the order with which it was first found. If her next move is there and has no clock guard,
//! she takes it at once. If it is not, she waits for Max, and where he owes her nothing she has all her moves.

use rustc_hash::FxHashMap;

use super::Halt;
use super::explored::Explored;
use super::futile::NEVER;
use crate::game::{EdgeId, LocationId, LocationKind, Owed, Player};
use crate::geometry::Rational;
use crate::model::Party;

impl Explored<'_> {
    /// Explores that sub-game from the start, until so many states are open. Tells whether that was all of it.
    pub fn follow(&mut self, order: &[Party], limit: usize) -> Result<bool, Halt> {
        let mut places = FxHashMap::<LocationId, usize>::default();
        loop {
            if self.hulls.entered.is_empty() {
                self.settle()?;
            }
            let layer = std::mem::take(&mut self.hulls.entered);
            if layer.is_empty() || self.open_count >= limit {
                return self.settle().map(|()| layer.is_empty());
            }
            for location in layer {
                let place = self.hulls.parent(location).map(|edge| self.game().edge(edge)).map_or(0, |edge| {
                    let place = places[&edge.source];
                    place + usize::from(order.get(place) == Some(&edge.party))
                });
                if self.is_on_frontier(location) {
                    places.insert(location, place);
                    self.expand(location)?;
                    self.restrict(location, order.get(place));
                    self.open(location)?;
                }
            }
        }
    }

    fn restrict(&mut self, location: LocationId, next: Option<&Party>) {
        let game = &mut self.graph.game;
        let (hers, his): (Vec<EdgeId>, Vec<EdgeId>) =
            game.outgoing(location).partition(|&edge| game.edge(edge).owner == Player::Min);
        let (kept, others): (Vec<EdgeId>, Vec<EdgeId>) =
            hers.iter().partition(|&&edge| Some(&game.edge(edge).party) == next);
        if kept.is_empty() && his.iter().all(|&edge| game.edge(edge).owed == Owed::Never) {
            return;
        }
        others.into_iter().for_each(|edge| game.edges[edge.index()].guard = vec![NEVER]);
        if kept.iter().any(|&edge| game.edge(edge).guard.is_empty()) {
            // She does not pass, and Max can only come before her at the same instant.
            his.iter().for_each(|edge| game.edges[edge.index()].owed = Owed::Never);
            let location = &mut game.locations[location.index()];
            location.kind = if his.is_empty() { LocationKind::Owned(Player::Min) } else { LocationKind::Shared };
            (location.urgent, location.rate) = (true, Rational::ZERO);
        }
    }
}

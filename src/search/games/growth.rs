//! Which states are expanded next: those that undecided states lead to, by all the opponent's moves and by a player's
//! most promising one first, then by one of the player's other moves, then by two, and so on.
//!
//! The first of these sets is a whole strategy: Min's gives a finite upper bound early, and Max's proves a lost game.
//! No bound rests on this order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Halt;
use super::explored::Explored;
use crate::game::{LocationId, Player};
use crate::geometry::Value;

/// What the last round found out about a state.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The least lower bound and the greatest upper bound in its zone.
    pub least: Value,
    pub greatest: Value,
    /// The two bounds are one function.
    pub is_decided: bool,
}

/// By location.
pub type Guide = Vec<Option<Verdict>>;

impl Explored<'_> {
    /// Breadth first, until so many states are open. Tells whether that was all of them.
    pub fn grow_evenly(&mut self, limit: usize) -> Result<bool, Halt> {
        loop {
            let mut layer: Vec<LocationId> = std::mem::take(&mut self.hulls.entered);
            layer.retain(|&location| self.is_on_frontier(location));
            if layer.is_empty() {
                self.settle()?;
                if self.hulls.entered.is_empty() {
                    return Ok(true);
                }
            }
            for (done, &location) in layer.iter().enumerate() {
                if self.open_count >= limit {
                    self.hulls.entered.splice(..0, layer[done..].iter().copied());
                    return self.settle().map(|()| false);
                }
                self.expand(location)?;
                self.open(location)?;
            }
        }
    }

    /// Until so many states are open, or none on the frontier seems to matter. Each player's strategies get half.
    pub fn grow(&mut self, limit: usize, guide: &Guide) -> Result<(), Halt> {
        let before = self.open_count;
        self.grow_for(Player::Min, (before + limit).div_ceil(2), guide)?;
        self.grow_for(Player::Max, limit, guide)?;
        // The guide speaks of the zones as they were, so it may overlook what has come to matter.
        if self.open_count == before && before < limit {
            self.hulls.entered = self.frontier().collect();
            self.grow_evenly(limit)?;
        }
        Ok(())
    }

    fn grow_for(&mut self, player: Player, limit: usize, guide: &Guide) -> Result<(), Halt> {
        let mut detours = Vec::<Option<u32>>::new();
        let mut waiting = BinaryHeap::from([(Reverse(0), self.game().start.location)]);
        while self.open_count < limit {
            let Some((Reverse(count), location)) = waiting.pop() else {
                self.hulls.entered.clear();
                self.settle()?;
                let source = |&id: &LocationId| Some(self.game().edge(self.hulls.parent(id)?).source);
                let count = |id: &LocationId| *detours.get(source(id)?.index())?;
                waiting.extend(self.hulls.entered.iter().filter_map(|id| Some((Reverse(count(id)?), *id))));
                if waiting.is_empty() { break } else { continue }
            };
            detours.resize(self.game().locations.len(), None);
            let verdict = guide.get(location.index()).and_then(Option::as_ref);
            if detours[location.index()].is_some() || verdict.is_some_and(|verdict| verdict.is_decided) {
                continue;
            }
            detours[location.index()] = Some(count);
            if self.is_on_frontier(location) {
                self.expand(location)?;
                self.open(location)?;
            }
            let next = self.successors(player, location, guide);
            waiting.extend(next.into_iter().map(|(detour, target)| (Reverse(count + detour), target)));
        }
        self.settle()
    }

    /// Each with 1 if the player seems to have a better move, and otherwise 0. Among equals, the state that was found
    /// first is the best, which keeps a strategy small.
    fn successors(&self, player: Player, source: LocationId, guide: &Guide) -> Vec<(u32, LocationId)> {
        let (game, verdict) = (self.game(), |id: LocationId| guide.get(id.index()).and_then(Option::as_ref));
        let least = |id| verdict(id).map_or_else(|| self.estimate(id), |verdict| verdict.least.clone());
        let greatest = |id| verdict(id).map_or(Value::PositiveInfinity, |verdict| verdict.greatest.clone());
        let (mut own, mut found) = (Vec::new(), Vec::new());
        for id in self.hulls.live_edges(game, source) {
            let (edge, target) = (game.edge(id), self.hulls.target(game, id));
            if (edge.owner, player) == (Player::Max, Player::Min) {
                found.push((0, target));
                continue;
            }
            let promise = least(target).plus(&edge.weight);
            match edge.owner {
                Player::Min if promise >= greatest(source) => {}
                owner if owner == player => own.push((promise, target)),
                _ => found.push((0, target)),
            }
        }
        own.sort();
        if player == Player::Max {
            own.sort_by_cached_key(|(promise, target)| Reverse((greatest(*target), promise.clone())));
        }
        found.extend(own.into_iter().enumerate().map(|(rank, (_, target))| (u32::from(rank > 0), target)));
        found
    }
}

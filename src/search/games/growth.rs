//! Which states are expanded next: those that undecided states lead to, by Max's moves and by Min's most promising one
//! first, then by one of her other moves, then by two, and so on.
//!
//! The first of these sets is a whole strategy, which gives a finite upper bound early. No bound rests on this order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Halt;
use super::explored::Explored;
use crate::game::{EdgeId, LocationId, Player};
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

    /// Until so many states are open, or none on the frontier seems to matter.
    pub fn grow(&mut self, limit: usize, guide: &Guide) -> Result<(), Halt> {
        let (before, mut detours) = (self.open_count, Vec::<Option<u32>>::new());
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
            let next = self.successors(location, guide);
            waiting.extend(next.into_iter().map(|(detour, target)| (Reverse(count + detour), target)));
        }
        self.settle()?;
        // The guide speaks of the zones as they were, so it may overlook what has come to matter.
        if self.open_count == before && before < limit {
            self.hulls.entered = self.frontier().collect();
            self.grow_evenly(limit)?;
        }
        Ok(())
    }

    /// Each with 1 if Min seems to have a better move, and otherwise 0.
    fn successors(&self, source: LocationId, guide: &Guide) -> Vec<(u32, LocationId)> {
        let (game, verdict) = (self.game(), |id: LocationId| guide.get(id.index()).and_then(Option::as_ref));
        let target = |edge: EdgeId| self.hulls.target(game, edge);
        let (hers, his): (Vec<_>, Vec<_>) =
            self.hulls.live_edges(game, source).partition(|&edge| game.edge(edge).owner == Player::Min);
        let least = |id| verdict(id).map_or_else(|| self.estimate(id), |verdict| verdict.least.clone());
        let promise = |edge| (least(target(edge)).plus(&game.edge(edge).weight), target(edge));
        let mut hers: Vec<_> = hers.into_iter().map(promise).collect();
        let secured = verdict(source).map_or(Value::PositiveInfinity, |verdict| verdict.greatest.clone());
        hers.retain(|(promise, _)| *promise < secured);
        hers.sort();
        let hers = hers.into_iter().enumerate().map(|(rank, (_, target))| (u32::from(rank > 0), target));
        hers.chain(his.into_iter().map(|edge| (0, target(edge)))).collect()
    }
}

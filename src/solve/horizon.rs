//! The value when Min must arrive within `K` moves (the paper's §7): `K` rounds of the operator, each of
//! which reads only the round before.

use std::sync::Arc;

use super::iterate::Arena;
use super::question::{Interval, Progress, Proof, Statistics};
use super::tracker::Tracker;
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Cost, Function, Value, Zone};

/// The values of all nodes, by the number of moves that are left.
pub struct Rounds {
    pub arena: Arena,
    pub horizon: u64,
    /// For each node, each function that it has had, with the round from which it holds. Without a log, only the last.
    history: Vec<Vec<(u64, Arc<Function>)>>,
    rounds: u64,
}

/// What is wanted of the rounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// An answer to the tracker's question about the start.
    Answer,
    LastFunctions,
    AllFunctions,
}

impl Rounds {
    /// The first zone holds the start.
    pub fn new(
        game: &Game,
        zones: &[(LocationId, Zone)],
        (horizon, wanted): (u64, Wanted),
        tracker: &Tracker,
        budget: &Budget,
    ) -> Result<Rounds, Interrupted> {
        let arena = Arena::new(game, zones, budget)?;
        let (mut sources, mut history) = (vec![Vec::new(); arena.nodes.len()], Vec::new());
        let nothing = arena.nodes.iter().map(|node| Function::uniform(&node.entry, Cost::PositiveInfinity));
        history.extend(nothing.map(|function| vec![(0, Arc::new(function))]));
        for (source, node) in arena.nodes.iter().enumerate() {
            node.targets().for_each(|target| sources[target].push(source));
        }
        // Round 0 gives the targets their final weights.
        let is_target = |&node: &usize| game.location(arena.nodes[node].location).is_target();
        let mut stale: Vec<usize> = (0..arena.nodes.len()).filter(is_target).collect();
        let mut this = Rounds { arena, horizon, history, rounds: 0 };
        loop {
            let mut changes = Vec::new();
            for (index, node) in stale.iter().map(|&index| (index, &this.arena.nodes[index])) {
                let image = node.apply(game, |target| this.with(horizon, target), budget)?;
                if this.with(horizon, index).exceeds(&image, &node.entry, budget)? {
                    changes.push((index, image));
                }
            }
            stale = changes.iter().flat_map(|(node, _)| &sources[*node]).copied().collect();
            stale.sort_unstable();
            stale.dedup();
            for (node, image) in changes {
                if wanted != Wanted::AllFunctions {
                    this.history[node].clear();
                }
                this.history[node].push((this.rounds, Arc::new(image)));
            }
            let (upper, is_last) = (this.start_value(game), this.rounds == horizon || stale.is_empty());
            let interval = Interval { lower: if is_last { upper.clone() } else { Value::NegativeInfinity }, upper };
            let progress = Progress { phase: "iterating to the horizon", interval, proof: Proof::Horizon };
            if tracker.report(progress) && wanted == Wanted::Answer || is_last {
                return Ok(this);
            }
            this.rounds += 1;
        }
    }

    /// The value of a node with this many moves left.
    pub fn with(&self, moves: u64, node: usize) -> &Arc<Function> {
        let history = &self.history[node];
        &history[history.partition_point(|(round, _)| *round <= moves) - 1].1
    }

    /// The numbers of moves left at which a node's value changes.
    pub fn changes(&self, node: usize) -> impl Iterator<Item = u64> {
        self.history[node].iter().map(|(round, _)| *round)
    }

    pub fn start_value(&self, game: &Game) -> Value {
        let root = self.arena.roots[0];
        self.with(self.horizon, root).at(&self.arena.nodes[root].entry.frame.point(&game.start.clocks))
    }

    pub fn statistics(&self) -> Statistics {
        vec![("zones", self.arena.nodes.len().to_string()), ("rounds", self.rounds.to_string())]
    }
}

//! The value when Min must arrive within `K` moves (the paper's `sec:acyclic`): `K` rounds of the operator, each of
//! which reads only the round before.

use super::iterate::Arena;
use super::{Interval, Progress, Proof, Statistics, Tracker};
use crate::budget::{Budget, Interrupted};
use crate::game::Game;
use crate::geometry::{Cost, Function, Value, Zone};

pub fn solve(game: &Game, horizon: u64, tracker: &Tracker, budget: &Budget) -> Result<Statistics, Interrupted> {
    let arena = Arena::new(game, &[(game.start.location, Zone::point(&game.start.clocks))], budget)?;
    let (root, nodes) = (arena.roots[0], &arena.nodes);
    let point = nodes[root].entry.frame.point(&game.start.clocks);
    let mut sources = vec![Vec::new(); nodes.len()];
    for (source, node) in nodes.iter().enumerate() {
        node.transitions.iter().for_each(|transition| sources[transition.target].push(source));
    }
    let mut functions: Vec<_> =
        nodes.iter().map(|node| Function::uniform(&node.entry, Cost::PositiveInfinity)).collect();
    // Round 0 gives the targets their final weights.
    let mut stale: Vec<usize> =
        (0..nodes.len()).filter(|&node| game.location(nodes[node].location).is_target()).collect();
    let mut round = 0;
    loop {
        let mut changes = Vec::new();
        for &node in &stale {
            let image = nodes[node].apply(game, |target| &functions[target], budget)?;
            if functions[node].exceeds(&image, &nodes[node].entry, budget)? {
                changes.push((node, image));
            }
        }
        stale = changes.iter().flat_map(|(node, _)| &sources[*node]).copied().collect();
        stale.sort_unstable();
        stale.dedup();
        changes.into_iter().for_each(|(node, image)| functions[node] = image);
        let (upper, is_last) = (functions[root].at(&point), round == horizon || stale.is_empty());
        let lower = if is_last { upper.clone() } else { Value::NegativeInfinity };
        let progress =
            Progress { phase: "iterating to the horizon", interval: Interval { lower, upper }, proof: Proof::Horizon };
        if tracker.report(progress) || is_last {
            return Ok(vec![("zones", nodes.len().to_string()), ("rounds", round.to_string())]);
        }
        round += 1;
    }
}

//! The corner game of granularity 1/N on one kernel (the paper's §8.2).
//!
//! With the potential moved into the exits, no step weighs anything, so a position is worth the least level `t` at
//! which Min can force an exit of at most `t`. One attractor, fed with the exits in ascending order, finds them all.
//!
//! A position is a node with a point of its grid. The paper also records a 1/N-region beside the point, but all those
//! of one region that share a corner are bisimilar there.

use super::graph::{Graph, Step};
use super::grid::{Grid, point_count};
use crate::budget::{Budget, Interrupted};
use crate::digraph::Attractor;
use crate::geometry::Value;

/// A corner game of this size takes about 1 GB.
const MOST_POSITIONS: u64 = 1 << 24;

/// Whether the corner game on these nodes is small enough to build.
pub fn fits(graph: &Graph, nodes: impl Iterator<Item = usize>, granularity: u64) -> bool {
    nodes.map(|node| point_count(graph.region(node), granularity)).fold(0, u64::saturating_add) <= MOST_POSITIONS
}

pub struct CornerValues {
    /// By member: the position of its first point.
    first: Vec<usize>,
    /// The exits that Min may take, in ascending order, each with its position.
    exits: Vec<(Value, u32)>,
    /// By position: the exit that decides its level, if there is one.
    deciding: Vec<u32>,
}

impl CornerValues {
    /// `nodes` and `grids` are those of the members, and `place` gives the member that a step of the kernel leads to.
    /// `exit` gives the level of leaving at a point of a member.
    pub fn solve(
        graph: &Graph,
        nodes: &[usize],
        place: impl Fn(Step) -> Option<usize>,
        grids: &[Grid],
        exit: impl Fn(usize, &[i64]) -> Value,
        budget: &Budget,
    ) -> Result<CornerValues, Interrupted> {
        let (mut first, mut positions) = (Vec::new(), 0);
        for (node, grid) in nodes.iter().copied().zip(grids) {
            first.push(positions);
            positions += point_count(graph.region(node), grid.granularity as u64) as usize;
        }
        budget.spend(2 * positions as u64)?;
        let (mut attractor, mut exits) = (Attractor::new(positions), Vec::new());
        for (member, (node, grid)) in nodes.iter().copied().zip(grids).enumerate() {
            let steps: Vec<_> = graph.steps(node).filter_map(|step| Some((step.edge, place(step)?))).collect();
            let waits = graph.regions.lets_time_pass(graph.state(node));
            for (position, point) in (first[member]..).zip(grid.points()) {
                budget.spend(8)?;
                let next_tick = grid.next_tick(&point).filter(|_| waits);
                if graph.is_max(node) {
                    attractor.require(position, 1 + steps.len() + usize::from(next_tick.is_some()));
                }
                for &(edge, head) in &steps {
                    let step = if edge.is_some() { Grid::after_resets } else { Grid::after_waiting };
                    attractor.add_arc(position, first[head] + Grid::index(&step(grid, &point, &grids[head])));
                }
                if let Some(next) = next_tick {
                    attractor.add_arc(position, first[member] + Grid::index(&next));
                }
                let level = exit(member, &point);
                exits.extend((level != Value::PositiveInfinity).then_some((level, position as u32)));
            }
        }
        exits.sort_unstable_by(|own, other| own.0.cmp(&other.0));
        let mut deciding = vec![u32::MAX; positions];
        for (index, (_, position)) in exits.iter().enumerate() {
            budget.spend(3)?;
            attractor.win(*position as usize, |attracted| deciding[attracted] = index as u32);
        }
        Ok(CornerValues { first, exits, deciding })
    }

    /// The value at a point of a member, less the potential there.
    pub fn level(&self, member: usize, point: &[i64]) -> &Value {
        let exit = self.deciding[self.first[member] + Grid::index(point)];
        self.exits.get(exit as usize).map_or(&Value::PositiveInfinity, |(level, _)| level)
    }
}

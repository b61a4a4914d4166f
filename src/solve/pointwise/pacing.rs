//! Shares the work between iteration, whose cost grows in step with the depth of a game, and the search, which minds
//! clocks far less but needs ever smaller lemmas in a deep one. Only counts decide, so runs repeat exactly.

use super::search::Search;
use crate::budget::{Budget, Interrupted};
use crate::geometry::{join, on_pool};
use crate::solve::iterate::Solver;
use crate::solve::{Statistics, Tracker};

/// The search waits until the functions have this many vertices, in all and for each node. Iteration is faster on
/// smaller ones.
const LEAST_VERTICES: usize = 1500;
const LEAST_VERTICES_PER_NODE: usize = 150;
/// About what iteration spends on each vertex that it computes.
const WORK_PER_VERTEX: u64 = 150;
/// The search is ahead by this part of what iteration looks set to need still. That time is lost on a very deep game.
const HEAD_START: usize = 8;
/// The forecast stops at so many times the vertices so far, in case a few nodes are unlike the rest.
const MOST_FORESIGHT: usize = 64;

/// All the work that the search may have done by now. It keeps level with iteration, until that is nearer to its end.
fn allowance(vertices: usize, solved: usize, nodes: usize) -> u64 {
    let forecast = (vertices / solved).saturating_mul(nodes - solved).min(vertices.saturating_mul(MOST_FORESIGHT));
    WORK_PER_VERTEX * forecast.min(vertices + forecast / HEAD_START) as u64
}

/// Takes iteration through its first pass, unless the search answers before that. Does nothing on a game that does
/// not suit the search. Adds the search's figures to `statistics` if it ran, and returns whether it answered.
pub fn beside_iteration(
    solver: &mut Solver,
    tracker: &Tracker,
    statistics: &mut Statistics,
    budget: &Budget,
) -> Result<bool, Interrupted> {
    let (game, arena) = (solver.game, solver.arena.clone());
    if !Search::suits(game, &arena) {
        return Ok(false);
    }
    // Without cycles each node is a component.
    let nodes = arena.nodes.len();
    let mut vertices = 0;
    let mut next_level = |solved: usize| {
        let end = solver.refine_level(solved, &|_, _| false, budget)?;
        let pieces = solver.upper[solved..end].iter().flat_map(|function| function.pieces());
        vertices += pieces.map(|piece| piece.cell.vertices().count()).sum::<usize>();
        Ok((end, vertices))
    };
    on_pool(nodes, || {
        let (mut solved, mut vertices) = (0, 0);
        while solved < nodes && vertices < LEAST_VERTICES.max(LEAST_VERTICES_PER_NODE * solved) {
            (solved, vertices) = next_level(solved)?;
        }
        if solved == nodes {
            return Ok(false);
        }
        let mut search = Search::new(game, &arena, budget)?;
        // The next level may cost many times all those before it, so the first share does not wait for it.
        let mut outcome = search.run(allowance(vertices, solved, nodes), tracker, budget);
        while outcome == Ok(false) && solved < nodes {
            let share = allowance(vertices, solved, nodes);
            let (found, level) = join(|| search.run(share, tracker, budget), || next_level(solved));
            outcome = level.and_then(|reached| {
                (solved, vertices) = reached;
                found
            });
        }
        *statistics = search.statistics();
        outcome
    })
}

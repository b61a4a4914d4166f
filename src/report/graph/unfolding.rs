//! The semi-unfolding of the region game.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Arrow, FrameKind, Mark, Node, Picture, Shape, arrow_kind, shape, words};
use crate::analysis::classes::Evidence;
use crate::analysis::regions::{Decomposition, RegionGame, Sign, Unfolding};
use crate::digraph::Digraph;

/// For an almost-divergent game, unfolded to `depth`.
pub fn unfolding(
    regions: &RegionGame,
    parts: &Decomposition,
    unfolding: &Unfolding,
    depth: u64,
    witness: Option<&Evidence>,
) -> Picture {
    let caption = format!("the semi-unfolding, stopped after {depth} moves of one component outside its kernel");
    let mut picture = Picture { caption: vec![caption], starts: vec![0], ..Picture::default() };

    // Only kernels are left as cycles.
    let arcs = unfolding.transitions.iter().map(|&(from, _, to)| (from, to));
    let copies = Digraph::from_arcs(unfolding.nodes.len(), arcs).components(|_, _| true);
    let mut frames = FxHashMap::default();
    for &(from, _, _) in unfolding.transitions.iter().filter(|(from, _, to)| copies.of(*from) == copies.of(*to)) {
        let new_frame = || picture.add_frame(FrameKind::Kernel, vec!["kernel".to_owned()]);
        frames.entry(copies.of(from)).or_insert_with(new_frame);
    }
    for (index, &(state, own_depth)) in unfolding.nodes.iter().enumerate() {
        let (mut lines, mut shape) =
            (words::state(regions, state), shape(regions.game.location(regions.state(state).location)));
        if own_depth == depth {
            let is_negative = parts.component_of(state).is_some_and(|part| part.sign() == Some(Sign::Negative));
            lines.push(format!("stop: {}", if is_negative { "-inf" } else { "+inf" }));
            shape = Shape::Target;
        }
        picture.nodes.push(Node { shape, lines, frame: frames.get(&copies.of(index)).copied() });
    }

    // Transitions that differ only in how long they wait share an arrow.
    let witness = witness.map_or(Vec::new(), |witness| witness.transitions(regions));
    let mut merged: IndexMap<_, Mark> = IndexMap::new();
    for &(from, transition, to) in &unfolding.transitions {
        let mark = merged.entry((from, transition.edge, to)).or_default();
        mark.kernel |= copies.of(from) == copies.of(to);
        mark.witness |= witness.contains(&transition);
    }
    for ((from, edge, to), mark) in merged {
        let lines = words::guarded_edge(regions.game, edge);
        picture.arrows.push(Arrow { from, to, lines, kind: arrow_kind(regions.game, edge), mark });
    }
    picture
}

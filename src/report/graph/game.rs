//! The game itself: the product, with a location for each reachable state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arrow, FrameKind, Mark, Node, Picture, arrow_kind, shape, words};
use crate::analysis::Bounded;
use crate::analysis::classes::Evidence;
use crate::game::EdgeId;

/// `kernel` holds edges of the bounded game, and `text` is the model's.
pub fn game(bounded: &Bounded, text: &str, kernel: &[EdgeId], witness: Option<&Evidence>) -> Picture {
    let game = &*bounded.model;
    let clocks = words::clock_list(&game.clocks).map_or(String::new(), |clocks| format!(", with clocks {clocks}"));
    let caption = vec![format!("the game{clocks}")];
    let mut picture = Picture { caption, starts: vec![game.start.location.index()], ..Picture::default() };

    let partition = game.digraph().components(|_, _| true);
    let mut frames = FxHashMap::default();
    for id in game.location_ids() {
        let (location, component) = (game.location(id), partition.of(id.index()));
        let new_frame = || picture.add_frame(FrameKind::Component, Vec::new());
        let frame =
            (partition.members(component).len() > 1).then(|| *frames.entry(component).or_insert_with(new_frame));
        let mut lines = [words::location(game, id), words::conjunction(game, &location.invariant)].concat();
        lines.extend(words::final_weight(game, id, text));
        picture.nodes.push(Node { shape: shape(location), lines, frame });
    }

    let moves = witness.iter().flat_map(|witness| &witness.turns).flat_map(|turn| &turn.play.moves);
    let witness: FxHashSet<EdgeId> = moves.map(|step| bounded.model_edge(step.edge)).collect();
    let kernel: FxHashSet<EdgeId> = kernel.iter().map(|&edge| bounded.model_edge(edge)).collect();
    for id in game.location_ids().flat_map(|location| game.outgoing(location)) {
        let edge = game.edge(id);
        picture.arrows.push(Arrow {
            from: edge.source.index(),
            to: edge.target.index(),
            lines: words::guarded_edge(game, id),
            kind: arrow_kind(game, id),
            mark: Mark { kernel: kernel.contains(&id), witness: witness.contains(&id) },
        });
    }
    picture
}

//! The automata as they are written, side by side. It needs no product.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::labels::{ARROW_WIDTH, Labeller};
use super::spelling::local_clocks;
use super::words::{clock_list, wrapped};
use super::{Arrow, ArrowKind, FrameKind, Mark, Node, Picture, Shape};
use crate::model::{AutomatonId, LocalEdgeId, LocalLocationId, Network, Player};

/// The labels of more arrows at one node are better stacked than set side by side.
const MOST_UPRIGHT_ARROWS: usize = 10;
/// In characters.
const CAPTION_WIDTH: usize = 90;

/// One automaton of each declaration, to stand for its copies.
pub fn first_copies(network: &Network, automata: &[AutomatonId]) -> Vec<AutomatonId> {
    let mut declarations = FxHashSet::default();
    automata.iter().copied().filter(|id| declarations.insert(network.automata[id.index()].span)).collect()
}

/// Draws the automata that are `shown`, and marks the edges of `witness`. `text` is the model's.
pub fn automata(
    network: &Network,
    text: &str,
    query: Option<&str>,
    shown: &[AutomatonId],
    witness: &FxHashSet<LocalEdgeId>,
) -> Picture {
    let labeller = Labeller::new(network, text);
    let mut picture = Picture { globals: labeller.caption(query), ..Picture::default() };
    picture.caption = picture.globals.iter().flat_map(|line| wrapped(line, CAPTION_WIDTH)).collect();
    for &id in shown {
        let automaton = &network.automata[id.index()];
        let clocks = local_clocks(network, Some(id));
        let clocks = clock_list(clocks.iter().filter(|clock| clock.automaton == Some(id)));
        let mut title = vec![automaton.name.clone()];
        title.extend(clocks.iter().flat_map(|clocks| wrapped(&format!("clock {clocks}"), ARROW_WIDTH)));
        let frame = (!automaton.name.is_empty()).then(|| picture.add_frame(FrameKind::Automaton, title));
        let first = picture.nodes.len();
        let node = |location: u32| first + (location - automaton.locations.start) as usize;
        picture.starts.push(node(network.start.locations[id.index()].0));
        picture.locations.extend(automaton.locations.clone().map(LocalLocationId));
        for location in automaton.locations.clone().map(|index| &network.locations[index as usize]) {
            let shape = match location.owner {
                Some(Player::Min) => Shape::Min,
                Some(Player::Max) => Shape::Max,
                None => Shape::Target,
            };
            picture.nodes.push(Node { shape, lines: labeller.location(location), frame });
            // The instances of one edge between the same locations share an arrow.
            let mut bundles: IndexMap<_, Vec<LocalEdgeId>> = IndexMap::new();
            for (id, edge) in location.edges.clone().map(LocalEdgeId).map(|id| (id, network.edge(id))) {
                if edge.guard.and_then(|guard| labeller.settled(guard)) != Some(false) {
                    bundles.entry((edge.declaration, edge.target, edge.owner)).or_default().push(id);
                }
            }
            for bundle in bundles.values() {
                let (edge, lines) = (network.edge(bundle[0]), labeller.edges(bundle));
                let kind = if edge.owner == Player::Max { ArrowKind::Max } else { ArrowKind::Plain };
                let mark = Mark { kernel: false, witness: bundle.iter().any(|id| witness.contains(id)) };
                picture.arrows.push(Arrow { from: node(edge.source.0), to: node(edge.target.0), lines, kind, mark });
                picture.edges.push(bundle[0]);
            }
        }
    }
    let mut degrees = vec![0; picture.nodes.len()];
    let ends = picture.arrows.iter().filter(|arrow| arrow.from != arrow.to).flat_map(|arrow| [arrow.from, arrow.to]);
    ends.for_each(|end| degrees[end] += 1);
    picture.is_upright = degrees.into_iter().all(|degree| degree <= MOST_UPRIGHT_ARROWS);
    picture
}

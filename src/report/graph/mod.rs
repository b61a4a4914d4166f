//! Pictures of the automata, their product, its region game, its corner game and its semi-unfolding.
//!
//! Min's locations are circles, Max's are squares, and targets are double circles. Each stage fills in a [`Picture`],
//! which `dot` and `tikz` write out.

mod automata;
mod dot;
mod game;
mod labels;
mod layout;
mod regions;
mod spelling;
mod tex;
mod tikz;
mod unfolding;
mod words;

pub use automata::{automata, first_copies};
pub use dot::Dot;
pub use game::game;
pub use regions::{corners, regions};
pub use tikz::Tikz;
pub use unfolding::unfolding;

use crate::game::{EdgeId, Game, Location, LocationKind, Player};
use crate::model::{LocalEdgeId, LocalLocationId};

/// Graphviz's layouts of larger graphs are slow, and too dense to follow.
pub const MOST_NODES: usize = 250;
pub const MOST_ARROWS: usize = 600;

pub fn fits(nodes: usize, arrows: usize) -> bool {
    nodes <= MOST_NODES && arrows <= MOST_ARROWS
}

#[derive(Default)]
pub struct Picture {
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    frames: Vec<Frame>,
    /// The nodes that an arrow from nowhere points to.
    starts: Vec<usize>,
    caption: Vec<String>,
    /// Graphviz is to draw it from the top down, and not from left to right.
    pub is_upright: bool,
    /// Only of automata: the caption before it is wrapped, the location of each node, and an edge of each arrow.
    globals: Vec<String>,
    pub locations: Vec<LocalLocationId>,
    pub edges: Vec<LocalEdgeId>,
}

struct Node {
    shape: Shape,
    lines: Vec<String>,
    frame: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Min,
    Max,
    Shared,
    Target,
}

struct Arrow {
    from: usize,
    to: usize,
    lines: Vec<String>,
    kind: ArrowKind,
    mark: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArrowKind {
    Plain,
    Wait,
    Max,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Mark {
    kernel: bool,
    witness: bool,
}

struct Frame {
    kind: FrameKind,
    lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FrameKind {
    /// No arrow leaves it.
    Automaton,
    Component,
    Kernel,
}

/// Two colours that stay apart for colour-blind readers.
const KERNEL: &str = "0072b2";
const WITNESS: &str = "d55e00";

fn shape(location: &Location) -> Shape {
    match location.kind {
        LocationKind::Owned(Player::Min) => Shape::Min,
        LocationKind::Owned(Player::Max) => Shape::Max,
        LocationKind::Shared => Shape::Shared,
        LocationKind::Target(_) => Shape::Target,
    }
}

/// In the product, a move is marked as Max's only where the shape of its source does not tell.
fn arrow_kind(game: &Game, id: EdgeId) -> ArrowKind {
    let edge = game.edge(id);
    let is_marked = edge.owner == Player::Max && shape(game.location(edge.source)) == Shape::Shared;
    if is_marked { ArrowKind::Max } else { ArrowKind::Plain }
}

impl Picture {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn arrow_count(&self) -> usize {
        self.arrows.len()
    }

    /// What the page's form of [`Dot`] leaves out.
    #[cfg(feature = "playground")]
    pub fn legend(&self) -> Vec<String> {
        [&self.globals[..], &[self.key_with("oval: Min, box: Max", "octagon")]].concat()
    }

    fn add_frame(&mut self, kind: FrameKind, lines: Vec<String>) -> usize {
        self.frames.push(Frame { kind, lines });
        self.frames.len() - 1
    }

    fn has(&self, kind: ArrowKind) -> bool {
        self.arrows.iter().any(|arrow| arrow.kind == kind)
    }

    /// The line of Max's arrows, by its name in both languages. Waits are always dashed.
    fn stroke_of_max(&self) -> &'static str {
        if self.has(ArrowKind::Wait) { "dotted" } else { "dashed" }
    }

    /// `shared` names the shape of [`Shape::Shared`].
    fn key(&self, shared: &str) -> String {
        self.key_with("circle: Min, square: Max", shared)
    }

    fn key_with(&self, players: &str, shared: &str) -> String {
        let keys = [
            (true, players.to_owned()),
            (self.nodes.iter().any(|node| node.shape == Shape::Shared), format!("{shared}: both may move")),
            (self.has(ArrowKind::Wait), "dashed: waiting".to_owned()),
            (self.has(ArrowKind::Max), format!("{}: Max's edge", self.stroke_of_max())),
            (self.arrows.iter().any(|arrow| arrow.mark.kernel), "blue: kernel".to_owned()),
            (self.arrows.iter().any(|arrow| arrow.mark.witness), "orange: witness".to_owned()),
        ];
        keys.into_iter().filter_map(|(is_used, key)| is_used.then_some(key)).collect::<Vec<_>>().join(", ")
    }
}

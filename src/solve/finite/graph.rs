//! A graph whose nodes belong to the players, and Min's attractor in it.

use crate::digraph::{Attractor, Digraph};
use crate::geometry::{Rational, Value};

pub struct Graph {
    pub arcs: Digraph,
    pub weights: Vec<Rational>,
    /// For each node.
    pub is_min: Vec<bool>,
    reversed: Digraph,
    /// For each arc of `reversed`, its number in `arcs`.
    origins: Vec<u32>,
}

impl Graph {
    pub fn new(arcs: Digraph, weights: Vec<Rational>, is_min: Vec<bool>) -> Graph {
        let (reversed, origins) = arcs.reversed(|_, _| true);
        Graph { arcs, weights, is_min, reversed, origins }
    }

    pub fn node_count(&self) -> usize {
        self.is_min.len()
    }

    /// The tail and the number of each arc into `head`.
    #[inline]
    pub fn incoming(&self, head: usize) -> impl Iterator<Item = (usize, usize)> {
        self.reversed.arcs(head).map(|arc| (self.reversed.head(arc), self.origins[arc] as usize))
    }

    /// The nodes from which Min can force the play into `goals`, where Max gets away at each node that `escapes`.
    pub fn attractor(&self, goals: &[usize], escapes: impl Fn(usize) -> bool) -> Attractor {
        let mut attractor = Attractor::new(self.node_count());
        for node in 0..self.node_count() {
            if !self.is_min[node] {
                attractor.require(node, self.arcs.arcs(node).len() + usize::from(escapes(node)));
            }
            self.arcs.successors(node).for_each(|head| attractor.add_arc(node, head));
        }
        goals.iter().for_each(|&goal| attractor.require(goal, 1));
        goals.iter().for_each(|&goal| attractor.win(goal, |_| {}));
        attractor
    }
}

/// Some nodes of the game, renumbered, with the arcs between them.
pub struct Subgame {
    pub graph: Graph,
    /// For each node, the best that its owner gets by leaving; his or her worst infinity if there is no way out.
    pub exits: Vec<Value>,
    /// For each node, its number in the game.
    pub members: Vec<u32>,
}

//! Bellman-Ford with Tarjan's subtree disassembly (*Shortest paths*, 1981).
//!
//! When a node's distance drops, those of its descendants in the tree of shortest paths are out of date. They leave
//! the tree, and are not scanned until they drop too. A negative cycle shows as soon as it would close in the tree.

use std::collections::VecDeque;

use super::Digraph;
use crate::budget::{Budget, Interrupted};
use crate::geometry::Rational;

#[derive(Clone, Debug)]
pub enum Distances {
    /// For each node, the least weight of a path that ends there; the empty path counts. So
    /// `distance[tail] + weight >= distance[head]` on every arc, and the cycles of weight 0 are those of tight arcs.
    Found(Vec<Rational>),
    /// The arcs of a simple cycle, in order.
    NegativeCycle(Vec<usize>),
}

/// The depth of a node that is not in the tree.
const DETACHED: u32 = u32::MAX;

/// A node of the tree, which is kept as a ring in preorder. Its root is an extra node with an arc to every other.
#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    depth: u32,
    parent_arc: u32,
}

struct Tree(Vec<Link>);

impl Tree {
    fn star(leaves: u32) -> Tree {
        let size = leaves + 1;
        let link = |node| Link {
            previous: if node == 0 { leaves } else { node - 1 },
            next: (node + 1) % size,
            depth: u32::from(node < leaves),
            parent_arc: 0,
        };
        Tree((0..size).map(link).collect())
    }

    /// Takes `top` and its descendants out, unless `guarded` is one of them: then only the parent arcs stay valid.
    fn detach(&mut self, top: usize, guarded: usize) -> bool {
        let Link { previous, depth, .. } = self.0[top];
        if depth == DETACHED {
            return true;
        }
        let mut node = top;
        while node == top || self.0[node].depth > depth {
            if node == guarded {
                return false;
            }
            self.0[node].depth = DETACHED;
            node = self.0[node].next as usize;
        }
        self.0[previous as usize].next = node as u32;
        self.0[node].previous = previous;
        true
    }

    fn attach(&mut self, node: usize, parent: usize, arc: usize) {
        let Link { next, depth, .. } = self.0[parent];
        self.0[node] = Link { previous: parent as u32, next, depth: depth + 1, parent_arc: arc as u32 };
        self.0[parent].next = node as u32;
        self.0[next as usize].previous = node as u32;
    }
}

impl Digraph {
    /// The least weight of a path into each node, or a negative cycle. Linear where no weight is negative.
    pub fn distances(&self, weight: impl Fn(usize) -> Rational, budget: &Budget) -> Result<Distances, Interrupted> {
        let nodes = self.node_count();
        let (mut distance, mut tree) = (vec![Rational::ZERO; nodes], Tree::star(nodes as u32));
        let (mut queue, mut is_queued) = ((0..nodes as u32).collect::<VecDeque<_>>(), vec![true; nodes]);
        let mut scanned = 0;
        while let Some(tail) = queue.pop_front().map(|tail| tail as usize) {
            is_queued[tail] = false;
            if tree.0[tail].depth == DETACHED {
                continue;
            }
            scanned += 1 + self.arcs(tail).len() as u64;
            if scanned >= 1024 {
                budget.spend(std::mem::take(&mut scanned) / 4)?;
            }
            for arc in self.arcs(tail) {
                let (head, through) = (self.head(arc), &distance[tail] + weight(arc));
                if through >= distance[head] {
                    continue;
                }
                if !tree.detach(head, tail) {
                    return Ok(Distances::NegativeCycle(self.cycle_closed_by(arc, &tree)));
                }
                tree.attach(head, tail, arc);
                distance[head] = through;
                if !std::mem::replace(&mut is_queued[head], true) {
                    queue.push_back(head as u32);
                }
            }
        }
        budget.spend(scanned / 4)?;
        Ok(Distances::Found(distance))
    }

    fn cycle_closed_by(&self, last: usize, tree: &Tree) -> Vec<usize> {
        let before = |&arc: &usize| {
            let tail = self.tail(arc);
            (tail != self.head(last)).then(|| tree.0[tail].parent_arc as usize)
        };
        let mut cycle: Vec<usize> = std::iter::successors(Some(last), before).collect();
        cycle.reverse();
        cycle
    }
}

//! Traversals. Those in depth are by petgraph.

use std::collections::VecDeque;
use std::iter::{Copied, Rev};
use std::slice::Iter;

use petgraph::graph::DiGraph;
use petgraph::visit::{DfsPostOrder, GraphBase, IntoNeighbors, Visitable};

use super::Digraph;

impl GraphBase for Digraph {
    type NodeId = u32;
    type EdgeId = u32;
}

impl Visitable for Digraph {
    type Map = <DiGraph<(), ()> as Visitable>::Map;

    fn visit_map(&self) -> Self::Map {
        Self::Map::with_capacity(self.node_count())
    }

    fn reset_map(&self, map: &mut Self::Map) {
        *map = self.visit_map();
    }
}

impl<'a> IntoNeighbors for &'a Digraph {
    type Neighbors = Rev<Copied<Iter<'a, u32>>>;

    /// Backwards, since the search stacks them and so follows the last one first.
    fn neighbors(self, tail: u32) -> Self::Neighbors {
        self.heads[self.arcs(tail as usize)].iter().copied().rev()
    }
}

impl Digraph {
    /// For each node that the roots lead to, its place in a postorder: after its successors, as far as cycles allow.
    pub fn postorder(&self, roots: impl IntoIterator<Item = usize>) -> Vec<Option<u32>> {
        let (mut places, mut next, mut search) = (vec![None; self.node_count()], 0, DfsPostOrder::empty(self));
        for root in roots {
            search.move_to(root as u32);
            while let Some(node) = search.next(self) {
                (places[node as usize], next) = (Some(next), next + 1);
            }
        }
        places
    }

    /// For each node, the fewest arcs from a root, or `u32::MAX` if none leads to it.
    pub fn depths(&self, roots: impl IntoIterator<Item = usize>) -> Vec<u32> {
        let (mut depths, mut queue) = (vec![u32::MAX; self.node_count()], VecDeque::from_iter(roots));
        queue.iter().for_each(|&root| depths[root] = 0);
        while let Some(tail) = queue.pop_front() {
            for head in self.successors(tail) {
                if depths[head] == u32::MAX {
                    depths[head] = depths[tail] + 1;
                    queue.push_back(head);
                }
            }
        }
        depths
    }

    /// For each node, whether the roots lead to it.
    pub fn reachable(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        self.postorder(roots).iter().map(Option::is_some).collect()
    }
}

//! Directed graphs in two flat arrays, for up to 2^32 nodes and arcs. No algorithm here recurses.
//!
//! Nodes and arcs are numbered from 0, the arcs in the order of their tails. What they stand for, and what they weigh,
//! stays with the caller, in arrays of its own.

mod attractor;
mod components;
mod distances;
mod traversal;

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::Range;

pub use attractor::Attractor;
pub use components::Partition;
pub use distances::Distances;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Digraph {
    /// Where each node's arcs begin, and last the number of arcs.
    first_arc: Vec<u32>,
    heads: Vec<u32>,
}

impl Default for Digraph {
    fn default() -> Digraph {
        Digraph { first_arc: vec![0], heads: Vec::new() }
    }
}

impl Digraph {
    /// The arcs are pairs of a tail and a head, sorted by tail.
    pub fn from_arcs(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Digraph {
        let mut graph = Digraph::default();
        for (tail, head) in arcs {
            debug_assert!(graph.node_count() <= tail && tail < nodes && head < nodes);
            graph.first_arc.resize(tail + 1, graph.heads.len() as u32);
            graph.push_arc(head);
        }
        graph.first_arc.resize(nodes + 1, graph.heads.len() as u32);
        graph
    }

    /// Adds an arc out of the node that the next [`Digraph::end_node`] completes.
    pub fn push_arc(&mut self, head: usize) {
        self.heads.push(head as u32);
    }

    pub fn end_node(&mut self) {
        self.first_arc.push(self.heads.len() as u32);
    }

    pub fn node_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn arcs(&self, tail: usize) -> Range<usize> {
        self.first_arc[tail] as usize..self.first_arc[tail + 1] as usize
    }

    #[inline]
    pub fn head(&self, arc: usize) -> usize {
        self.heads[arc] as usize
    }

    pub fn successors(&self, tail: usize) -> impl Iterator<Item = usize> + Clone {
        self.heads[self.arcs(tail)].iter().map(|&head| head as usize)
    }

    /// The graph of the arcs for which `keep(tail, arc)` holds, each turned round, and their old numbers.
    pub fn reversed(&self, keep: impl Fn(usize, usize) -> bool) -> (Digraph, Vec<u32>) {
        let all = (0..self.node_count()).flat_map(|tail| self.arcs(tail).map(move |arc| (tail, arc)));
        let kept = all.filter(|&(tail, arc)| keep(tail, arc));
        let mut first_arc = vec![0; self.first_arc.len()];
        kept.clone().for_each(|(_, arc)| first_arc[self.head(arc)] += 1);
        (0..self.node_count()).for_each(|node| first_arc[node + 1] += first_arc[node]);
        let count = first_arc[self.node_count()] as usize;
        let (mut heads, mut origins) = (vec![0; count], vec![0; count]);
        for (tail, arc) in kept {
            let slot = &mut first_arc[self.head(arc)];
            *slot -= 1;
            (heads[*slot as usize], origins[*slot as usize]) = (tail as u32, arc as u32);
        }
        (Digraph { first_arc, heads }, origins)
    }

    /// Takes logarithmic time.
    pub fn tail(&self, arc: usize) -> usize {
        self.first_arc.partition_point(|&first| first as usize <= arc) - 1
    }

    /// The arcs of a cheapest non-empty path from one of `sources` whose last arc is a goal.
    ///
    /// `counts(tail, arc)` says whether an arc adds to the length of a path, or is `None` to leave the arc out.
    pub fn shortest_path(
        &self,
        sources: impl IntoIterator<Item = usize>,
        counts: impl Fn(usize, usize) -> Option<bool>,
        is_goal: impl Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        let mut reached_by: FxHashMap<usize, Option<usize>> = FxHashMap::default();
        let mut queue: VecDeque<_> = sources.into_iter().map(|source| (source, None)).collect();
        while let Some((node, last)) = queue.pop_front() {
            let Entry::Vacant(unseen) = reached_by.entry(node) else { continue };
            unseen.insert(last);
            for arc in self.arcs(node) {
                let Some(counts) = counts(node, arc) else { continue };
                if is_goal(arc) {
                    let backwards = std::iter::successors(Some(arc), |&arc| reached_by[&self.tail(arc)]);
                    let mut path: Vec<usize> = backwards.collect();
                    path.reverse();
                    return Some(path);
                }
                let next = (self.head(arc), Some(arc));
                if counts { queue.push_back(next) } else { queue.push_front(next) }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::geometry::Rational;

    /// The least weight of a non-empty walk between any two nodes, exact unless there is a negative cycle.
    fn floyd_warshall(nodes: usize, arcs: &[(usize, usize, i64)]) -> Vec<Vec<Option<i64>>> {
        let mut least = vec![vec![None; nodes]; nodes];
        let lesser = |old: Option<i64>, new: Option<i64>| old.into_iter().chain(new).min();
        for &(tail, head, weight) in arcs {
            least[tail][head] = lesser(least[tail][head], Some(weight));
        }
        for via in 0..nodes {
            for (from, to) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
                least[from][to] = lesser(least[from][to], least[from][via].zip(least[via][to]).map(|(a, b)| a + b));
            }
        }
        least
    }

    #[test]
    fn agrees_with_floyd_warshall() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..3000 {
            let nodes = random.usize(1..9);
            let mut arcs: Vec<_> = (0..random.usize(..16))
                .map(|_| (random.usize(..nodes), random.usize(..nodes), random.i64(-3..8)))
                .collect();
            arcs.sort();
            let graph = Digraph::from_arcs(nodes, arcs.iter().map(|&(tail, head, _)| (tail, head)));
            let least = floyd_warshall(nodes, &arcs);

            let partition = graph.components(|_, _| true);
            let (backwards, _) = graph.reversed(|_, _| true);
            for (a, b) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
                let are_joined = a == b || (least[a][b].is_some() && least[b][a].is_some());
                assert_eq!(partition.of(a) == partition.of(b), are_joined);
                assert!(least[a][b].is_none() || partition.of(a) >= partition.of(b));
                let path = graph.shortest_path([a], |_, _| Some(true), |arc| graph.head(arc) == b);
                assert_eq!(path.is_some(), least[a][b].is_some());
                assert_eq!(backwards.reachable([b])[a], a == b || path.is_some());
                let places = graph.postorder([a]);
                assert!(a == b || places[b].is_some() == path.is_some() && places[b] < places[a]);
            }

            match graph.distances(|arc| arcs[arc].2.into(), &Budget::unlimited()).unwrap() {
                Distances::Found(distances) => {
                    for (to, distance) in distances.iter().enumerate() {
                        assert!(least[to][to].is_none_or(|cycle| cycle >= 0));
                        let expected = least.iter().filter_map(|row| row[to]).fold(0, i64::min);
                        assert_eq!(*distance, Rational::from(expected));
                    }
                }
                Distances::NegativeCycle(cycle) => {
                    assert!(cycle.iter().map(|&arc| arcs[arc].2).sum::<i64>() < 0);
                    assert!((0..cycle.len()).all(|i| graph.head(cycle[i]) == graph.tail(cycle[(i + 1) % cycle.len()])));
                }
            }
        }
    }

    #[test]
    fn a_long_ring_needs_no_deep_stack() {
        let nodes = 200_000;
        let ring = Digraph::from_arcs(nodes, (0..nodes).map(|node| (node, (node + 1) % nodes)));
        assert_eq!(ring.components(|_, _| true).count(), 1);
        let found = ring.distances(|_| (-1).into(), &Budget::unlimited().with_work(10 * nodes as u64));
        assert!(matches!(found, Ok(Distances::NegativeCycle(cycle)) if cycle.len() == nodes));
    }
}

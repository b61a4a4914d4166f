//! Strongly connected components, by Tarjan's algorithm (1972) with a stack of its own.

use super::Digraph;

/// The components of a graph, sinks first: no arc leads to a component of a greater number.
#[derive(Clone, Debug)]
pub struct Partition {
    component_of: Vec<u32>,
    /// Each node's index among the members of its component.
    place: Vec<u32>,
    /// The nodes, grouped by component.
    members: Vec<u32>,
    /// Where each component's members begin, and last the number of nodes.
    first_member: Vec<u32>,
}

impl Partition {
    pub fn count(&self) -> usize {
        self.first_member.len() - 1
    }

    #[inline]
    pub fn of(&self, node: usize) -> usize {
        self.component_of[node] as usize
    }

    /// The node's index among the members of its component.
    pub fn place(&self, node: usize) -> usize {
        self.place[node] as usize
    }

    /// In increasing order.
    pub fn members(&self, component: usize) -> &[u32] {
        &self.members[self.first_member[component] as usize..self.first_member[component + 1] as usize]
    }
}

const NONE: u32 = u32::MAX;

/// A node on the path of the depth-first search.
struct Visit {
    node: u32,
    next_arc: u32,
    /// The lowest place on the stack of open nodes that its subtree has an arc to.
    lowest: u32,
}

impl Digraph {
    /// The strongly connected components of the arcs for which `keep(tail, arc)` holds.
    pub fn components(&self, keep: impl Fn(usize, usize) -> bool) -> Partition {
        let nodes = self.node_count();
        let mut found = Partition {
            component_of: vec![NONE; nodes],
            place: vec![0; nodes],
            members: Vec::with_capacity(nodes),
            first_member: vec![0],
        };
        // A node's place on `open` serves as its preorder number.
        let (mut place, mut open, mut path) = (vec![NONE; nodes], Vec::new(), Vec::<Visit>::new());
        for root in 0..nodes {
            let mut entering = (place[root] == NONE).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    place[node] = open.len() as u32;
                    open.push(node as u32);
                    path.push(Visit { node: node as u32, next_arc: self.first_arc[node], lowest: place[node] });
                }
                let Some(visit) = path.last_mut() else { break };
                let node = visit.node as usize;
                while entering.is_none() && visit.next_arc < self.first_arc[node + 1] {
                    let arc = visit.next_arc as usize;
                    visit.next_arc += 1;
                    let head = self.head(arc);
                    if found.component_of[head] != NONE || !keep(node, arc) {
                        continue;
                    }
                    entering = (place[head] == NONE).then_some(head);
                    visit.lowest = visit.lowest.min(place[head]);
                }
                if entering.is_some() {
                    continue;
                }
                let lowest = visit.lowest;
                path.pop();
                match path.last_mut() {
                    Some(parent) if lowest < place[node] => parent.lowest = parent.lowest.min(lowest),
                    _ => found.push(open.drain(place[node] as usize..)),
                }
            }
        }
        found
    }
}

impl Partition {
    fn push(&mut self, nodes: impl Iterator<Item = u32>) {
        let (component, first) = (self.count() as u32, self.members.len());
        self.members.extend(nodes);
        self.members[first..].sort_unstable();
        for (place, &node) in self.members[first..].iter().enumerate() {
            (self.component_of[node as usize], self.place[node as usize]) = (component, place as u32);
        }
        self.first_member.push(self.members.len() as u32);
    }
}

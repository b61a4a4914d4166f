//! Branch and bound in depth, which needs no memory but for its path. It remembers as many other nodes as fit.

use super::Order;
use super::store::Store;
use crate::search::halt::Searched;
use crate::search::units::Cost;
use crate::search::walker::{Node, Walker};

pub struct DepthFirst {
    /// It holds the path, or nodes that dominate it. So no path goes on for ever.
    store: Store,
    /// From a root on.
    path: Vec<Node>,
    /// The nodes that wait, each with the length of the path before it. The next is the last.
    waiting: Vec<(Node, usize)>,
    memory: usize,
}

impl DepthFirst {
    pub fn new(walker: &mut Walker, memory: usize) -> Searched<DepthFirst> {
        let waiting = walker.roots()?.into_iter().map(|root| (root, 0)).collect();
        Ok(DepthFirst { store: Store::new(walker.space.network), path: Vec::new(), waiting, memory })
    }
}

impl Order for DepthFirst {
    fn advance(&mut self, walker: &mut Walker) -> Searched<bool> {
        let Some((node, depth)) = self.waiting.pop() else { return Ok(false) };
        self.path.truncate(depth);
        if self.store.bytes() > self.memory {
            self.store.clear();
            self.path.iter().for_each(|node| _ = self.store.admit(node, walker));
            self.memory = self.memory.max(2 * self.store.bytes());
        }
        if walker.drops(node.estimate.bound) || self.store.admit(&node, walker).is_none() {
            return Ok(true);
        }
        self.path.push(node);
        let (node, mut found) = (&self.path[depth], Vec::new());
        let steps = || self.path[1..].iter().map(|node| node.step).collect();
        walker.expand(&node.state, &node.zone, node.estimate.bound, &steps, &mut found)?;
        let first = self.waiting.len();
        for mut node in found {
            self.waiting.extend(walker.keeps(&mut node)?.then_some((node, depth + 1)));
        }
        self.waiting[first..].sort_by_key(|(node, _)| std::cmp::Reverse(node.estimate));
        Ok(true)
    }

    fn lower_bound(&self, walker: &Walker) -> Cost {
        self.waiting.iter().map(|(node, _)| node.estimate.bound).fold(walker.least_dropped, Cost::min)
    }
}

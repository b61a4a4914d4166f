//! An attractor that grows as goals are added, in linear time over all of them.

use std::collections::VecDeque;

pub struct Attractor {
    /// By node, how many more of its options must be won.
    missing: Vec<u32>,
    /// The arcs into each node are a linked list: its last arc, and for each arc its tail and the arc before.
    last_arc: Vec<u32>,
    arcs: Vec<(u32, u32)>,
    open: VecDeque<u32>,
}

const NO_ARC: u32 = u32::MAX;

impl Attractor {
    /// At first, one option that is won attracts a node.
    pub fn new(nodes: usize) -> Attractor {
        Attractor { missing: vec![1; nodes], last_arc: vec![NO_ARC; nodes], arcs: Vec::new(), open: VecDeque::new() }
    }

    /// Gives a node to the opponent: all its options must be won. A dead end is never attracted.
    pub fn require(&mut self, node: usize, options: usize) {
        self.missing[node] = options.max(1) as u32;
    }

    /// An option of `tail` that is won when `head` is attracted. All arcs must come before the first win.
    pub fn add_arc(&mut self, tail: usize, head: usize) {
        let before = std::mem::replace(&mut self.last_arc[head], self.arcs.len() as u32);
        self.arcs.push((tail as u32, before));
    }

    /// Wins one option of a node, and tells of each node that this attracts, the nearest first.
    pub fn win(&mut self, node: usize, mut on_attracted: impl FnMut(usize)) {
        self.open.push_back(node as u32);
        while let Some(node) = self.open.pop_front() {
            let missing = &mut self.missing[node as usize];
            if std::mem::replace(missing, missing.saturating_sub(1)) == 1 {
                on_attracted(node as usize);
                let mut arc = self.last_arc[node as usize];
                while let Some(&(tail, before)) = self.arcs.get(arc as usize) {
                    self.open.push_back(tail);
                    arc = before;
                }
            }
        }
    }

    pub fn contains(&self, node: usize) -> bool {
        self.missing[node] == 0
    }
}

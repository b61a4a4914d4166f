//! Iteration from below, in rounds that each solve a game without negative weights.
//!
//! The bounds `L` always satisfy `L <= F(L)`. A round takes a potential, *freezes* each arc that is negative under it
//! into an exit worth its weight plus `L` at its head, and solves the rest by Dijkstra's algorithm for two players
//! (Khachiyan, Gurvich and Zhao, 2006). That works from above, so free cycles do not stall it.
//!
//! - With `L` itself as the potential, only moves of Max that look worse than `L` are frozen: a step of strategy
//!   improvement. When it thaws no arc, `L` is the value. Only nodes that rest on a thawed arc are solved again.
//! - In a non-positive component there is a potential under which the kernel weighs 0 and no arc more. A round with
//!   it solves the kernel and takes one move outside, and as many of them as there are nodes reach the value.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Subgame;
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Rational, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Not in this round.
    Resting,
    Open,
    Settled,
}

const NO_ARC: u32 = u32::MAX;

/// What a round knows about a node.
#[derive(Clone)]
struct Slot {
    state: State,
    /// The best move so far, minus the potential.
    key: Value,
    /// For Min, the arc of that move. For Max, the number of his arcs into nodes that are not settled.
    tally: u32,
}

pub struct Rounds<'a> {
    subgame: &'a Subgame,
    lower: Vec<Rational>,
    /// The arcs on which a bound rests: Min's choice, and each move of Max that attains it. They form no cycle.
    supports: Vec<bool>,
    slots: Vec<Slot>,
    /// The nodes and arcs that rounds have looked at.
    work: usize,
}

impl Rounds<'_> {
    /// No arc or exit of Min may be negative under `retreats`.
    pub fn new(subgame: &Subgame, retreats: Vec<Rational>) -> Rounds<'_> {
        let slots = vec![Slot { state: State::Resting, key: Value::PositiveInfinity, tally: 0 }; retreats.len()];
        Rounds { subgame, lower: retreats, supports: vec![false; subgame.graph.weights.len()], slots, work: 0 }
    }

    /// The values with Max's retreats, and the work that they took, in rounds over the whole subgame.
    pub fn run(mut self, kernel: Option<&[Rational]>, budget: &Budget) -> Result<(Vec<Rational>, u64), Interrupted> {
        let everything = || (0..self.subgame.graph.node_count()).collect::<Vec<usize>>();
        let size = self.slots.len() + self.supports.len();
        let (mut stale, mut kernel_is_due) = (everything(), 2 * size);
        while !stale.is_empty() {
            if kernel.is_some() && self.work >= kernel_is_due {
                stale = everything();
                self.round(&stale, kernel, budget)?;
                kernel_is_due = self.work + 2 * size;
            }
            self.add_dependents(&mut stale);
            self.round(&stale, None, budget)?;
            stale = self.thawed(&stale);
        }
        Ok((self.lower, self.work.div_ceil(size) as u64))
    }

    fn slack(&self, tail: usize, arc: usize, potential: &[Rational]) -> Rational {
        let graph = &self.subgame.graph;
        &graph.weights[arc] + &potential[graph.arcs.head(arc)] - &potential[tail]
    }

    /// Removes repeats from `nodes`, and adds each node whose bound rests on one of them.
    fn add_dependents(&mut self, nodes: &mut Vec<usize>) {
        let mut opens = |node: usize| std::mem::replace(&mut self.slots[node].state, State::Open) != State::Open;
        nodes.retain(|&node| opens(node));
        let mut done = 0;
        while done < nodes.len() && nodes.len() < self.lower.len() {
            let incoming = self.subgame.graph.incoming(nodes[done]);
            nodes.extend(incoming.filter(|&(tail, arc)| self.supports[arc] && opens(tail)).map(|(tail, _)| tail));
            done += 1;
        }
    }

    /// Raises the bounds of `nodes`, and marks as supports the arcs that were not frozen.
    fn round(&mut self, nodes: &[usize], potential: Option<&[Rational]>, budget: &Budget) -> Result<(), Interrupted> {
        let graph = &self.subgame.graph;
        nodes.iter().for_each(|&node| self.slots[node].state = State::Open);
        let mut ready = Vec::new();
        for &node in nodes {
            self.open(node, potential);
            let slot = &self.slots[node];
            if graph.is_min[node] || slot.tally == 0 {
                ready.extend(slot.key.finite().map(|key| Reverse((key.clone(), node as u32))));
            }
        }
        // Nodes at the key that is being settled skip the heap: in kernels, and near the end, most do.
        let (mut queue, mut level) = (BinaryHeap::from(ready), Vec::new());
        while let Some(Reverse((key, first))) = queue.pop() {
            level.push(first as usize);
            while let Some(head) = level.pop() {
                if std::mem::replace(&mut self.slots[head].state, State::Settled) == State::Settled {
                    continue;
                }
                budget.spend(1 + graph.arcs.arcs(head).len() as u64)?;
                let at_head = &key + &potential.unwrap_or(&self.lower)[head];
                for (tail, arc) in graph.incoming(head) {
                    match self.offer(tail, arc, &at_head, potential) {
                        Some(next) if next == key => level.push(tail),
                        Some(next) => queue.push(Reverse((next, tail as u32))),
                        None => {}
                    }
                }
            }
        }
        for &node in nodes {
            let slot = &mut self.slots[node];
            debug_assert!(slot.state == State::Settled, "Min can force every play out");
            slot.state = State::Resting;
            if let Some(key) = slot.key.finite() {
                self.lower[node] = key + &potential.unwrap_or(&self.lower)[node];
            }
        }
        Ok(())
    }

    /// Tells `tail` the value at the head of one of its arcs. Returns its key, if that is new and it may be settled.
    fn offer(
        &mut self,
        tail: usize,
        arc: usize,
        at_head: &Rational,
        potential: Option<&[Rational]>,
    ) -> Option<Rational> {
        let (graph, slot) = (&self.subgame.graph, &mut self.slots[tail]);
        if slot.state != State::Open || !self.supports[arc] {
            return None;
        }
        let through = Value::Finite(&graph.weights[arc] + at_head - &potential.unwrap_or(&self.lower)[tail]);
        let is_ready = if graph.is_min[tail] { through < slot.key } else { slot.tally == 1 };
        if !graph.is_min[tail] {
            (slot.key, slot.tally) = (through.max(slot.key.clone()), slot.tally - 1);
        } else if is_ready {
            (slot.key, slot.tally) = (through, arc as u32);
        }
        slot.key.finite().filter(|_| is_ready).cloned()
    }

    /// Fills a node's slot from its exit, its frozen arcs and those that leave the round.
    fn open(&mut self, node: usize, potential: Option<&[Rational]>) {
        let (graph, potential) = (&self.subgame.graph, potential.unwrap_or(&self.lower));
        let is_min = graph.is_min[node];
        let (mut best, mut tally) = (self.subgame.exits[node].clone(), if is_min { NO_ARC } else { 0 });
        if !is_min {
            best = best.max(self.lower[node].clone().into());
        }
        for arc in graph.arcs.arcs(node) {
            let head = graph.arcs.head(arc);
            self.supports[arc] = !self.slack(node, arc, potential).is_negative();
            if self.supports[arc] && self.slots[head].state == State::Open {
                tally += u32::from(!is_min);
                continue;
            }
            let through = Value::Finite(&graph.weights[arc] + &self.lower[head]);
            if !is_min {
                best = best.max(through);
            } else if through < best {
                (best, tally) = (through, arc as u32);
            }
        }
        self.slots[node] = Slot { state: State::Open, key: best.plus(&-&potential[node]), tally };
        self.work += 1 + graph.arcs.arcs(node).len();
    }

    /// After a round on `nodes`: trims the supports, and finds the nodes of Max with a frozen arc that is no longer worse.
    fn thawed(&mut self, nodes: &[usize]) -> Vec<usize> {
        let (graph, mut thawed) = (&self.subgame.graph, Vec::new());
        for &head in nodes {
            let frozen = graph.incoming(head).filter(|&(_, arc)| !self.supports[arc]);
            let of_max = frozen.filter(|&(tail, _)| !graph.is_min[tail]);
            thawed.extend(
                of_max.filter(|&(tail, arc)| !self.slack(tail, arc, &self.lower).is_negative()).map(|arc| arc.0),
            );
        }
        if !thawed.is_empty() {
            for (node, arc) in nodes.iter().flat_map(|&node| graph.arcs.arcs(node).map(move |arc| (node, arc))) {
                self.supports[arc] = match graph.is_min[node] {
                    true => self.slots[node].tally == arc as u32,
                    false => self.supports[arc] && self.slack(node, arc, &self.lower).is_zero(),
                };
            }
        }
        thawed
    }
}

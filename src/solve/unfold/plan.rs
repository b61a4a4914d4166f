//! What is left to unfold once the infinite regions are gone: components, and the kernels inside them.

use std::cmp::Reverse;

use super::graph::{Graph, START, Step};
use super::infinite::{Worth, worths};
use crate::budget::{Budget, Interrupted};
use crate::digraph::Partition;

pub struct Plan {
    pub worths: Vec<Worth>,
    /// Whether the start leads to the node through finite ones.
    is_reached: Vec<bool>,
    /// Whether it does so by a last step that is not on a cycle of the kernel.
    pub is_entry: Vec<bool>,
    components: Partition,
    kernels: Partition,
}

impl Plan {
    pub fn new(graph: &Graph, budget: &Budget) -> Result<Plan, Interrupted> {
        let worths = worths(graph, budget)?;
        budget.spend(3 * graph.nodes().len() as u64)?;
        let is_finite = |tail: usize| worths[tail] == Worth::Finite;
        let components = graph.components(|tail, _| is_finite(tail));
        let kernels = graph.components(|tail, step| is_finite(tail) && step.is_in_kernel);
        let (is_reached, is_entry) = (vec![false; worths.len()], vec![false; worths.len()]);
        let mut plan = Plan { worths, is_reached, is_entry, components, kernels };
        plan.is_entry[START] = true;
        let mut open = vec![START];
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut plan.is_reached[node], true) && plan.worths[node] == Worth::Finite {
                for step in graph.steps(node) {
                    plan.is_entry[step.head] |= !plan.is_on_kernel_cycle(node, step);
                    open.push(step.head);
                }
            }
        }
        Ok(plan)
    }

    pub fn is_on_kernel_cycle(&self, tail: usize, step: Step) -> bool {
        step.is_in_kernel && self.kernels.of(tail) == self.kernels.of(step.head)
    }

    pub fn is_in_kernel(&self, graph: &Graph, node: usize) -> bool {
        self.worths[node] == Worth::Finite && graph.steps(node).any(|step| self.is_on_kernel_cycle(node, step))
    }

    /// The components that matter, each after those that it leads to. An infinite node is a component of its own.
    pub fn components(&self) -> impl Iterator<Item = &[u32]> {
        let all = (0..self.components.count()).map(|component| self.components.members(component));
        all.filter(|members| self.is_reached[members[0] as usize])
    }

    /// The nodes of each kernel that matters.
    pub fn kernels<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a [u32]> {
        let all = (0..self.kernels.count()).map(|kernel| self.kernels.members(kernel));
        all.filter(|members| self.is_reached[members[0] as usize] && self.is_in_kernel(graph, members[0] as usize))
    }

    /// The kernels and the single other nodes of a component. Those far from the start come first, so that one round
    /// carries news along a whole path.
    pub fn blocks(&self, graph: &Graph, component: &[u32]) -> Vec<Vec<usize>> {
        let firsts = component.iter().map(|&node| node as usize).filter(|&node| self.kernels.place(node) == 0);
        let block = |first| {
            let members = self.kernels.members(self.kernels.of(first));
            let mut nodes: Vec<usize> = members.iter().map(|&node| node as usize).collect();
            nodes.sort_by_key(|&node| Reverse(graph.state(node)));
            nodes
        };
        let mut blocks: Vec<Vec<usize>> = firsts.map(block).collect();
        blocks.sort_by_key(|nodes| Reverse(nodes.last().map(|&node| graph.state(node))));
        blocks
    }
}

//! The semi-unfolding of one component (the paper's §6), as rounds.
//!
//! Equal nodes of equal depth are merged, so a level of the tree is a round that takes each kernel and each other
//! node once. Stopped leaves that bound the value give that kind of bound at any depth.
//!
//! With the paper's leaves, `+inf` in a positive component and `-inf` in a negative one, the player who loses by
//! going round never has to, so a large exit is not approached lap by lap. If such rounds come to rest they also
//! prove the bound on the other side, provided that exits and kernels were rounded to that side.

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::graph::Graph;
use super::kernel::{Kernel, Precision};
use super::plan::Plan;
use super::side::Side;
use super::{Bounds, Usage};
use crate::analysis::regions::Sign;
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Cost, Function, Value};

/// A node of the semi-unfolding.
pub enum Block {
    Single(Box<Choice>),
    Kernel(Kernel),
}

impl Block {
    pub fn new(graph: &Graph, plan: &Plan, nodes: &[usize], budget: &Budget) -> Result<Block, Interrupted> {
        if plan.is_in_kernel(graph, nodes[0]) {
            Ok(Block::Kernel(Kernel::new(graph, nodes, |node| plan.is_entry[node], budget)?))
        } else {
            Ok(Block::Single(Box::new(Choice::new(graph, nodes[0], budget)?)))
        }
    }

    /// The nodes by which the block is entered.
    fn entries(&self) -> Vec<&Choice> {
        match self {
            Block::Single(choice) => vec![choice],
            Block::Kernel(kernel) => {
                kernel.members.iter().filter(|member| member.is_entry).map(|member| &member.choice).collect()
            }
        }
    }
}

/// The functions of the entries of a component's blocks, by node.
type Functions = FxHashMap<usize, Function>;

struct Run {
    functions: Functions,
    rounds: u64,
    /// One more round would change nothing.
    is_at_rest: bool,
    /// The last bound on each kernel was its value.
    has_exact_kernels: bool,
}

pub struct Rounds<'a> {
    graph: &'a Graph<'a>,
    /// By node. Those that the component leads to are known.
    known: &'a [Option<Bounds>],
    nodes: &'a [u32],
    blocks: Vec<Block>,
    /// By node, the blocks whose exits lead there.
    readers: FxHashMap<usize, Vec<usize>>,
    depth: u64,
    precision: Precision,
    budget: &'a Budget,
}

impl<'a> Rounds<'a> {
    /// `nodes` is a component of the plan.
    pub fn new(
        graph: &'a Graph<'a>,
        plan: &Plan,
        known: &'a [Option<Bounds>],
        nodes: &'a [u32],
        (depth, precision): (u64, Precision),
        budget: &'a Budget,
    ) -> Result<Rounds<'a>, Interrupted> {
        let (mut blocks, mut readers) = (Vec::new(), FxHashMap::<usize, Vec<usize>>::default());
        for members in plan.blocks(graph, nodes) {
            for &node in &members {
                let exits = graph.steps(node).filter(|&step| !plan.is_on_kernel_cycle(node, step));
                exits.for_each(|step| readers.entry(step.head).or_default().push(blocks.len()));
            }
            blocks.push(Block::new(graph, plan, &members, budget)?);
        }
        Ok(Rounds { graph, known, nodes, blocks, readers, depth, precision, budget })
    }

    fn contains(&self, node: usize) -> bool {
        self.nodes.binary_search(&(node as u32)).is_ok()
    }

    fn outside(&self, node: usize) -> &'a Bounds {
        self.known[node].as_ref().expect("components are taken from the targets backwards")
    }

    /// Proved bounds on the entries of the blocks.
    pub fn bounds(&self, usage: &mut Usage) -> Result<Vec<(usize, Bounds)>, Interrupted> {
        let is_negative = self.graph.sign(self.nodes[0] as usize) == Some(Sign::Negative);
        let (near, far) = if is_negative { (Side::Lower, Side::Upper) } else { (Side::Upper, Side::Lower) };
        let first = self.run(near, (near.trivial(), near), self.depth, usage)?;
        let has_exact_exits = self.readers.keys().all(|&node| self.contains(node) || self.outside(node).is_exact());
        if first.is_at_rest && first.has_exact_kernels && has_exact_exits {
            return Ok(first.functions.into_iter().map(|(node, value)| (node, Bounds::Exact(value))).collect());
        }
        // Errors larger than the weight of a lap would keep this run going for ever.
        let patience = first.rounds.saturating_mul(4_u64.saturating_pow(usage.passes)).min(self.depth);
        let second = first.is_at_rest.then(|| self.run(far, (near.trivial(), near), patience, usage)).transpose()?;
        let mut second = match second.filter(|run| run.is_at_rest) {
            Some(run) => run,
            None => self.run(far, (if is_negative { far.trivial() } else { self.floor()? }, far), self.depth, usage)?,
        };
        let both = first.functions.into_iter().map(|(node, near)| {
            let far = second.functions.remove(&node).expect("both runs have the same entries");
            let (lower, upper) = if is_negative { (near, far) } else { (far, near) };
            (node, Bounds::Between { lower, upper })
        });
        Ok(both.collect())
    }

    /// A lower bound in a positive component. Max may stay inside, and then Min pays for the way to one of her exits,
    /// and for that exit.
    fn floor(&self) -> Result<Cost, Interrupted> {
        let choices = self.blocks.iter().flat_map(|block| match block {
            Block::Single(choice) => vec![&**choice],
            Block::Kernel(kernel) => kernel.members.iter().map(|member| &member.choice).collect(),
        });
        let mut least = Value::PositiveInfinity;
        for choice in choices.filter(|choice| !self.graph.is_max(choice.node)) {
            let after = |head| (!self.contains(head)).then(|| self.outside(head).on(Side::Lower));
            for piece in choice.best(self.graph, None, |step| after(step.head), self.budget)?.pieces() {
                least = piece.cell.vertices().map(|vertex| piece.cost.at(vertex)).fold(least, Value::min);
            }
        }
        Ok(Cost::constant(&least.plus(&self.graph.least_play_weight(self.nodes[0] as usize))))
    }

    /// Rounds exits and kernels to `side`. The functions start as `leaves`, and tighten as bounds on `leaves_side` do.
    fn run(
        &self,
        side: Side,
        (leaves, leaves_side): (Cost, Side),
        depth: u64,
        usage: &mut Usage,
    ) -> Result<Run, Interrupted> {
        let entries = self.blocks.iter().flat_map(Block::entries);
        let mut functions: Functions =
            entries.map(|entry| (entry.node, Function::uniform(entry.domain(), leaves.clone()))).collect();
        let (mut is_stale, mut is_exact) = (vec![true; self.blocks.len()], vec![true; self.blocks.len()]);
        // A single block that no exit leads back to is not unfolded, so it needs no depth.
        let is_unfolded = self.readers.keys().any(|&node| self.contains(node));
        let (depth, mut rounds) = (if is_unfolded { depth } else { 1 }, 0);
        while rounds < depth && is_stale.contains(&true) {
            rounds += 1;
            for (index, block) in self.blocks.iter().enumerate() {
                if !std::mem::take(&mut is_stale[index]) {
                    continue;
                }
                let images;
                (images, is_exact[index]) = self.images(block, &functions, side, usage)?;
                for (entry, image) in block.entries().into_iter().zip(images) {
                    let function = functions.get_mut(&entry.node).expect("every entry has a function");
                    if leaves_side.tighten(function, image, entry.domain(), self.budget)? {
                        self.readers.get(&entry.node).into_iter().flatten().for_each(|&reader| is_stale[reader] = true);
                    }
                }
            }
        }
        let is_at_rest = !is_stale.contains(&true);
        usage.depth = usage.depth.max(if is_unfolded { rounds } else { 0 });
        usage.is_cut_short |= !is_at_rest;
        Ok(Run { functions, rounds, is_at_rest, has_exact_kernels: !is_exact.contains(&false) })
    }

    /// New functions for the entries of a block, and whether they are exact for the functions that they rest on.
    fn images(
        &self,
        block: &Block,
        functions: &Functions,
        side: Side,
        usage: &mut Usage,
    ) -> Result<(Vec<Function>, bool), Interrupted> {
        let after = |node| functions.get(&node).unwrap_or_else(|| self.outside(node).on(side));
        let Rounds { graph, budget, .. } = *self;
        match block {
            Block::Single(choice) => Ok((vec![choice.best(graph, None, |step| Some(after(step.head)), budget)?], true)),
            Block::Kernel(kernel) => {
                let bound = kernel.bound(graph, &kernel.exits(graph, after, budget)?, side, self.precision, budget)?;
                usage.record_kernel(bound.granularity);
                let entries = kernel.members.iter().zip(bound.functions).filter(|(member, _)| member.is_entry);
                Ok((entries.map(|(_, function)| function).collect(), bound.granularity.is_none()))
            }
        }
    }
}

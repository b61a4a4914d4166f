//! Applies the operator to the nodes of one component, again and again, each time only where a successor has changed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::arena::Arena;
use crate::budget::{Budget, Interrupted};
use crate::game::Game;
use crate::geometry::{Domain, Function, spread};

/// A function for each node of a range.
pub type Functions = Vec<Arc<Function>>;

/// One component, with fixed functions on the nodes that it leads to.
#[derive(Clone)]
pub struct Scope<'a> {
    pub game: &'a Game,
    pub arena: &'a Arena,
    pub nodes: Range<usize>,
    pub exits: &'a (dyn Fn(usize) -> &'a Function + Sync),
    pub budget: &'a Budget,
    pub applications: &'a AtomicU64,
}

/// When to give up on reaching a fixpoint. Both are counts of work, so that runs repeat exactly.
#[derive(Clone, Copy)]
pub struct WorkLimit {
    /// Applications of the operator, for each node.
    pub sweeps: u64,
    /// Pieces in the results of those applications.
    pub pieces: u64,
}

/// A node's new function. The moves behind it lead into the functions that the other nodes had just before.
#[derive(Clone)]
pub struct Update {
    pub node: usize,
    pub function: Arc<Function>,
}

/// Given a node's function and its image under the operator, its next function, or `None` to leave it.
pub type Rule<'a> = &'a (dyn Fn(&Function, Function, &Domain, &Budget) -> Result<Option<Function>, Interrupted> + Sync);

/// For functions that are at least their images.
pub fn fall(
    old: &Function,
    image: Function,
    domain: &Domain,
    budget: &Budget,
) -> Result<Option<Function>, Interrupted> {
    Ok(old.exceeds(&image, domain, budget)?.then_some(image))
}

/// For any functions.
pub fn lower(
    old: &Function,
    image: Function,
    domain: &Domain,
    budget: &Budget,
) -> Result<Option<Function>, Interrupted> {
    old.exceeds(&image, domain, budget)?.then(|| image.min(old, domain, budget)).transpose()
}

/// For functions that are at most their images.
pub fn rise(
    old: &Function,
    image: Function,
    domain: &Domain,
    budget: &Budget,
) -> Result<Option<Function>, Interrupted> {
    Ok(image.exceeds(old, domain, budget)?.then_some(image))
}

pub struct Iteration {
    pub functions: Functions,
    /// Places in `functions` whose successors have changed.
    stale: BTreeSet<usize>,
    /// Kept only if it starts as `Some`.
    pub log: Option<Vec<Update>>,
}

impl Iteration {
    pub fn from(functions: Functions) -> Iteration {
        Iteration { stale: (0..functions.len()).collect(), functions, log: None }
    }

    pub fn logged(self, keep: bool) -> Iteration {
        Iteration { log: keep.then(Vec::new), ..self }
    }

    /// Whether the rule leaves every node as it is.
    pub fn is_settled(&self) -> bool {
        self.stale.is_empty()
    }
}

impl Scope<'_> {
    pub fn domains(&self) -> impl Iterator<Item = &Domain> {
        self.arena.nodes[self.nodes.clone()].iter().map(|node| &node.entry)
    }

    pub fn is_bounded(&self) -> bool {
        self.domains().all(Domain::is_bounded)
    }

    fn function<'f>(&'f self, node: usize, functions: &'f Functions) -> &'f Function {
        node.checked_sub(self.nodes.start).map_or_else(|| (self.exits)(node), |inner| &*functions[inner])
    }

    pub fn apply(&self, node: usize, functions: &Functions) -> Result<Function, Interrupted> {
        self.applications.fetch_add(1, Ordering::Relaxed);
        self.arena.nodes[node].apply(self.game, |target| self.function(target, functions), self.budget)
    }

    /// Sweeps until the iteration settles or the limit is spent. Returns whether it has settled.
    pub fn run(&self, iteration: &mut Iteration, rule: Rule, limit: WorkLimit) -> Result<bool, Interrupted> {
        let (mut applications, mut pieces) = (0, 0);
        while !iteration.is_settled()
            && applications / (self.nodes.len() as u64) < limit.sweeps
            && pieces < limit.pieces
        {
            let (waves, mut next) = (&self.arena.waves[self.nodes.clone()], 0);
            while let Some(&first) = iteration.stale.range(next..).next() {
                next = first + waves[first..].partition_point(|&wave| wave == waves[first]);
                let due = iteration.stale.extract_if(first..next, |_| true);
                let due: Vec<usize> = due.map(|inner| self.nodes.start + inner).collect();
                applications += due.len() as u64;
                pieces += self.update(&due, iteration, rule)?;
            }
        }
        Ok(iteration.is_settled())
    }

    /// Updates nodes of which none leads to another. Returns the number of pieces computed.
    fn update(&self, due: &[usize], iteration: &mut Iteration, rule: Rule) -> Result<u64, Interrupted> {
        let functions = &iteration.functions;
        let targets = due.iter().flat_map(|&node| &self.arena.nodes[node].transitions).map(|step| step.target);
        let inputs = targets.map(|target| self.function(target, functions).pieces().len()).sum();
        let results = spread(due, inputs, |&node| {
            let image = self.apply(node, functions)?;
            let size = image.pieces().len() as u64;
            Ok((size, rule(self.function(node, functions), image, &self.arena.nodes[node].entry, self.budget)?))
        });
        let mut pieces = 0;
        for (&node, result) in due.iter().zip(results) {
            let (size, next) = result?;
            pieces += size;
            let Some(function) = next.map(Arc::new) else { continue };
            iteration.stale.extend(self.arena.predecessors[node].iter().map(|source| source - self.nodes.start));
            iteration.log.iter_mut().for_each(|log| log.push(Update { node, function: function.clone() }));
            iteration.functions[node - self.nodes.start] = function;
        }
        Ok(pieces)
    }

    /// Combines two lists of functions, node by node.
    pub fn zip(
        &self,
        first: &Functions,
        second: &Functions,
        combine: impl Fn(&Function, &Function, &Domain, &Budget) -> Result<Function, Interrupted>,
    ) -> Result<Functions, Interrupted> {
        let pairs = first.iter().zip(second).zip(self.domains());
        pairs.map(|((first, second), domain)| combine(first, second, domain, self.budget).map(Arc::new)).collect()
    }

    pub fn exceeds(&self, first: &Functions, second: &Functions) -> Result<bool, Interrupted> {
        for ((first, second), domain) in first.iter().zip(second).zip(self.domains()) {
            if !Arc::ptr_eq(first, second) && first.exceeds(second, domain, self.budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub fn map(functions: &Functions, change: impl Fn(Function) -> Function) -> Functions {
    functions.iter().map(|function| Arc::new(change(Function::clone(function)))).collect()
}

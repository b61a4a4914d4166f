//! One component with one clock for each of its local states, as a finite graph.
//!
//! All other clocks and components allow whatever they might, guards are closed, and invariants are dropped. A node is
//! a local state with its clock at a *corner*: a constant that the clock is compared with or set to. A play from between
//! two corners is a mean of one from each, so a line under the costs at the corners is under all costs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::geometry::{ClockId, Rational};
use crate::search::halt::Searched;
use crate::search::task::{Operator, Task};
use crate::search::units::{Cost, NEVER, Units};

/// Costs in tables are cut off here, so that those of all components can be added.
const GREATEST: Cost = 1 << 48;

/// A lower bound for a local state: the greater of `floor` and a line in its clock. The line does not rise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Curve {
    pub floor: Cost,
    pub slope: i64,
    pub intercept: Cost,
}

/// A wait until the next corner, or a move.
#[derive(Clone, Copy)]
struct Arc {
    tail: usize,
    ticks: i64,
    /// It counts only for the first component that the move changes.
    weight: Cost,
}

pub struct Corners {
    /// The number of the component's first local state. All others here count from it.
    first: usize,
    clocks: Vec<Option<ClockId>>,
    /// By local state: the least value of its clock at which a move leads to another.
    earliest_exits: Vec<Option<i64>>,
    /// From one local state to another, as pairs of the later and the earlier, sorted.
    steps: Vec<(usize, usize)>,
    /// By local state: its first node. Last, the number of nodes.
    nodes: Vec<usize>,
    /// By node: the local state, and the value of its clock.
    places: Vec<(usize, i64)>,
    /// By node.
    incoming: Vec<Vec<Arc>>,
}

type Step<'a> = (usize, usize, &'a Operator, bool);

impl Corners {
    pub fn of(task: &Task, index: usize, units: &Units, budget: &Budget) -> Searched<Corners> {
        let (component, mut steps) = (&task.components[index], Vec::<Step>::new());
        for operator in task.operators.iter().filter(|operator| operator.changes(index)) {
            let pays = operator.parts.iter().find(|part| part.changes).is_some_and(|part| part.component == index);
            let own = operator.steps(index, component).into_iter();
            steps.extend(own.map(|(from, to)| (from - component.first, to - component.first, &operator.item, pays)));
        }
        budget.spend(steps.len() as u64)?;
        let clocks = choose_clocks(component.states.len(), &steps, budget)?;
        let tracked = clocks.iter().flatten().copied().collect();
        for operator in task.operators.iter().filter(|operator| !operator.changes(index)) {
            let resets = operator.item.resets.clocks().intersection(tracked);
            for (local, _) in if resets.is_empty() { Vec::new() } else { operator.steps(index, component) } {
                budget.spend(1)?;
                let local = local - component.first;
                steps.extend(
                    clocks[local].filter(|&it| resets.contains(it)).map(|_| (local, local, &operator.item, false)),
                );
            }
        }
        let mut constants: FxHashMap<Option<ClockId>, Vec<i64>> =
            clocks.iter().map(|&clock| (clock, vec![0])).collect();
        for &(from, to, operator, _) in &steps {
            let (earliest, latest) = window(operator, clocks[from]);
            let set = clocks[to].and_then(|clock| operator.resets.value(clock));
            for (clock, constant) in [(clocks[from], Some(earliest)), (clocks[from], latest), (clocks[to], set)] {
                constants.entry(clock).or_default().extend(constant.map(|it| units.time(&it)).transpose()?);
            }
        }
        for corners in constants.values_mut() {
            corners.sort_unstable();
            corners.dedup();
        }
        let (mut nodes, mut places) = (vec![0], Vec::new());
        for (local, clock) in clocks.iter().enumerate() {
            budget.spend(constants[clock].len() as u64)?;
            places.extend(constants[clock].iter().map(|&corner| (local, corner)));
            nodes.push(places.len());
        }
        let mut incoming = vec![Vec::new(); places.len()];
        for head in (1..places.len()).filter(|&head| places[head - 1].0 == places[head].0) {
            incoming[head].push(Arc { tail: head - 1, ticks: places[head].1 - places[head - 1].1, weight: 0 });
        }
        let mut earliest_exits = vec![None; clocks.len()];
        for &(from, to, operator, pays) in &steps {
            let ((earliest, latest), weight) = (window(operator, clocks[from]), units.weight(&operator.weight)?);
            let open = units.time(&earliest)?..=latest.map_or(Ok(i64::MAX), |latest| units.time(&latest))?;
            if from != to {
                earliest_exits[from] = earliest_exits[from].into_iter().chain([*open.start()]).min();
            }
            let set =
                clocks[to].and_then(|clock| operator.resets.value(clock)).map(|it| units.time(&it)).transpose()?;
            for tail in (nodes[from]..nodes[from + 1]).filter(|&tail| open.contains(&places[tail].1)) {
                budget.spend(1 + (nodes[to + 1] - nodes[to]) as u64 / 8)?;
                let value = set.or((clocks[from] == clocks[to]).then_some(places[tail].1));
                for head in (nodes[to]..nodes[to + 1]).filter(|&head| value.is_none_or(|it| it == places[head].1)) {
                    incoming[head].push(Arc { tail, ticks: 0, weight: if pays { weight } else { 0 } });
                }
            }
        }
        let mut steps: Vec<_> = steps.iter().map(|&(from, to, ..)| (to, from)).collect();
        steps.sort_unstable();
        steps.dedup();
        Ok(Corners { first: component.first, clocks, earliest_exits, steps, nodes, places, incoming })
    }

    pub fn clock(&self, local: usize) -> Option<ClockId> {
        self.clocks[local - self.first]
    }

    /// Whether no move leaves a local state while its clock is at 0, though some does later.
    pub fn waits(&self, local: usize) -> bool {
        self.earliest_exits[local - self.first].is_some_and(|earliest| earliest > 0)
    }

    fn local_state(&self, node: usize) -> usize {
        self.first + self.places[node].0
    }

    /// By node, the least cost of getting to a local state that `ends` the way. One without a `rate` is not passed.
    pub fn costs(
        &self,
        ends: impl Fn(usize) -> bool,
        rate: impl Fn(usize) -> Option<Cost>,
        counts_weights: bool,
        budget: &Budget,
    ) -> Searched<Vec<Cost>> {
        let mut costs = vec![NEVER; self.places.len()];
        let last = (0..costs.len()).filter(|&node| ends(self.local_state(node)));
        let mut queue: BinaryHeap<_> = last.map(|node| Reverse((0, node))).collect();
        while let Some(Reverse((cost, node))) = queue.pop() {
            if costs[node] != NEVER {
                continue;
            }
            costs[node] = cost;
            budget.spend(1 + self.incoming[node].len() as u64 / 2)?;
            for arc in self.incoming[node].iter().filter(|arc| costs[arc.tail] == NEVER) {
                let Some(rate) = rate(self.local_state(arc.tail)) else { continue };
                let more = rate.saturating_mul(arc.ticks).saturating_add(if counts_weights { arc.weight } else { 0 });
                queue.push(Reverse((more.saturating_add(cost).min(GREATEST), arc.tail)));
            }
        }
        Ok(costs)
    }

    /// By local state, the fewest moves to one that `ends` the way without passing one that is `avoided`, whatever the
    /// clock is.
    pub fn fewest_moves(
        &self,
        ends: impl Fn(usize) -> bool,
        avoided: Option<usize>,
        budget: &Budget,
    ) -> Searched<Vec<Option<u32>>> {
        let is_open = |local: usize| avoided != Some(self.first + local);
        let mut moves: Vec<_> =
            (0..self.clocks.len()).map(|it| (ends(self.first + it) && is_open(it)).then_some(0)).collect();
        let mut open: VecDeque<_> = (0..moves.len()).filter_map(|local| Some((local, moves[local]?))).collect();
        budget.spend(1 + (moves.len() + self.steps.len()) as u64 / 8)?;
        while let Some((local, count)) = open.pop_front() {
            let incoming = self.steps[self.steps.partition_point(|step| step.0 < local)..].iter();
            for &(_, before) in incoming.take_while(|step| step.0 == local).filter(|step| is_open(step.1)) {
                if moves[before].is_none() {
                    moves[before] = Some(count + 1);
                    open.push_back((before, count + 1));
                }
            }
        }
        Ok(moves)
    }

    /// The least of the costs just after a move from a local state outside a set to one inside it.
    pub fn least_on_entering(&self, is_inside: impl Fn(usize) -> bool, costs: &[Cost]) -> Cost {
        let is_entered = |&head: &usize| {
            is_inside(self.local_state(head))
                && self.incoming[head].iter().any(|arc| !is_inside(self.local_state(arc.tail)))
        };
        (0..costs.len()).filter(is_entered).map(|head| costs[head]).min().unwrap_or(NEVER)
    }

    /// The line is about as steep as the fall from the first corner to the least cost.
    pub fn curve(&self, local: usize, costs: &[Cost]) -> Curve {
        let nodes = self.nodes[local - self.first]..self.nodes[local - self.first + 1];
        let points = nodes.filter(|&node| costs[node] != NEVER).map(|node| (self.places[node].1, costs[node]));
        let (Some(first), Some(lowest)) = (points.clone().next(), points.clone().min_by_key(|point| point.1)) else {
            return Curve { floor: NEVER, slope: 0, intercept: 0 };
        };
        let slope = if lowest == first { 0 } else { (lowest.1 - first.1).div_euclid(lowest.0 - first.0) };
        let intercept = points.map(|(at, cost)| cost.saturating_add(at.saturating_mul(-slope))).min().unwrap_or(0);
        Curve { floor: lowest.1, slope, intercept }
    }
}

/// The closed interval to which an operator's guard confines a clock.
fn window(operator: &Operator, clock: Option<ClockId>) -> (Rational, Option<Rational>) {
    let limit = |plus, minus| {
        let found = operator.guard.iter().find(|it| clock.is_some() && (it.plus, it.minus) == (plus, minus));
        found.map(|constraint| constraint.bound.limit.clone())
    };
    (limit(None, clock).map_or(Rational::ZERO, |limit| -limit), limit(clock, None))
}

/// For each local state, the clock that its moves wait longest for, or else the one that a next local state keeps.
fn choose_clocks(count: usize, steps: &[Step], budget: &Budget) -> Searched<Vec<Option<ClockId>>> {
    let mut longest: Vec<Option<(Rational, ClockId)>> = vec![None; count];
    for &(from, _, operator, _) in steps {
        let waits =
            operator.guard.iter().filter(|it| it.plus.is_none()).filter_map(|it| Some((-&it.bound.limit, it.minus?)));
        longest[from] = waits.max().max(longest[from].take());
    }
    let mut clocks: Vec<_> = longest.into_iter().map(|wait| wait.map(|(_, clock)| clock)).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        budget.spend(1 + steps.len() as u64 / 8)?;
        for &(from, to, operator, _) in steps.iter().rev() {
            if clocks[from].is_none() && clocks[to].is_some_and(|clock| !operator.resets.clocks().contains(clock)) {
                (clocks[from], has_changed) = (clocks[to], true);
            }
        }
    }
    Ok(clocks)
}

//! Linear programs over differences. Their dual is a flow of least cost, which successive shortest paths find
//! (Rasmussen, Larsen and Subramani, "On using priced timed automata to achieve optimal scheduling", 2006).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::{Budget, Interrupted};

/// `x[plus] - x[minus] <= limit`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub plus: usize,
    pub minus: usize,
    pub limit: i128,
}

/// It keeps its room from one program to the next.
#[derive(Default)]
pub struct Program {
    pub differences: Vec<Difference>,
    /// What is minimised is the sum of each variable times its weight. The weights add up to 0.
    pub weights: Vec<i128>,
    pub point: Vec<i128>,
    /// By variable: the differences that name it.
    incident: Vec<Vec<u32>>,
    /// By difference, from its `plus` to its `minus`.
    flows: Vec<i128>,
    /// By variable: the distance from the source, and the last difference on the way.
    labels: Vec<Option<(i128, u32)>>,
    labelled: Vec<usize>,
    queue: BinaryHeap<Reverse<(i128, usize)>>,
}

impl Program {
    fn index(&mut self) {
        self.incident.resize_with(self.incident.len().max(self.weights.len()), Vec::new);
        self.incident.iter_mut().for_each(Vec::clear);
        for (index, difference) in (0..).zip(&self.differences) {
            self.incident[difference.plus].push(index);
            self.incident[difference.minus].push(index);
        }
    }

    /// Makes `point` the least solution without a negative entry, and tells whether there is one.
    pub fn find_point(&mut self, budget: &Budget) -> Result<bool, Interrupted> {
        self.index();
        self.point = vec![0; self.weights.len()];
        let highest: i128 = self.differences.iter().map(|difference| difference.limit.min(0).abs()).sum();
        let mut open: std::collections::BTreeSet<usize> = (0..self.point.len()).collect();
        while let Some(variable) = open.pop_first() {
            budget.spend(1)?;
            for &Difference { plus, minus, limit } in
                self.incident[variable].iter().map(|&it| &self.differences[it as usize])
            {
                if self.point[plus] - limit > self.point[minus] {
                    self.point[minus] = self.point[plus] - limit;
                    open.insert(minus);
                }
            }
            if self.point[variable] > highest {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves `point`, which must be a solution, to an optimal one. Tells whether there is one. It uses up the weights.
    pub fn minimise(&mut self) -> bool {
        self.index();
        self.flows.clear();
        self.flows.resize(self.differences.len(), 0);
        self.labels.resize(self.weights.len(), None);
        for source in 0..self.weights.len() {
            while self.weights[source] < 0 {
                let sink = self.nearest_sink(source);
                sink.into_iter().for_each(|sink| self.augment(source, sink));
                self.labelled.drain(..).for_each(|variable| self.labels[variable] = None);
                if sink.is_none() {
                    return false;
                }
            }
        }
        true
    }

    /// Dijkstra's algorithm on the slacks. A difference that carries flow has none, and can be walked backwards.
    fn nearest_sink(&mut self, source: usize) -> Option<usize> {
        self.queue.clear();
        self.queue.push(Reverse((0, source)));
        self.labels[source] = Some((0, u32::MAX));
        self.labelled.push(source);
        while let Some(Reverse((distance, variable))) = self.queue.pop() {
            if self.labels[variable].is_some_and(|(least, _)| least < distance) {
                continue;
            }
            if self.weights[variable] > 0 {
                return Some(variable);
            }
            for &index in &self.incident[variable] {
                let Difference { plus, minus, limit } = self.differences[index as usize];
                let (next, further) = match plus == variable {
                    true => (minus, distance + limit - self.point[plus] + self.point[minus]),
                    false if self.flows[index as usize] > 0 => (plus, distance),
                    false => continue,
                };
                if self.labels[next].is_none_or(|(least, _)| further < least) {
                    self.labelled.extend(self.labels[next].replace((further, index)).is_none().then_some(next));
                    self.queue.push(Reverse((further, next)));
                }
            }
        }
        None
    }

    /// Raises what is nearer than the sink until the way there is tight, and sends along it all that it takes.
    fn augment(&mut self, source: usize, sink: usize) {
        let distance = |variable: usize| self.labels[variable].map_or(0, |label| label.0);
        self.labelled.iter().for_each(|&it| self.point[it] += (distance(sink) - distance(it)).max(0));
        let step_to = |variable: usize| {
            let index = self.labels[variable].filter(|_| variable != source)?.1 as usize;
            let Difference { plus, minus, .. } = self.differences[index];
            Some(if minus == variable { (plus, index, 1) } else { (minus, index, -1) })
        };
        let way = || std::iter::successors(step_to(sink), |&(before, ..)| step_to(before));
        let room = way().filter(|step| step.2 < 0).map(|step| self.flows[step.1]);
        let amount = room.fold(self.weights[sink].min(-self.weights[source]), i128::min);
        way().for_each(|(_, index, direction)| self.flows[index] += direction * amount);
        self.weights[source] += amount;
        self.weights[sink] -= amount;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_optimum_is_the_best_of_all_integer_points() {
        const SIZE: usize = 5;
        let mut random = fastrand::Rng::with_seed(1);
        let mut program = Program::default();
        for _ in 0..300 {
            let boxed = (1..SIZE).flat_map(|it| [(it, 0, 3), (0, it, 0)]);
            let more = (0..4).map(|_| (random.usize(..SIZE), random.usize(..SIZE), random.i128(-2..3)));
            let all = boxed.chain(more).filter(|(plus, minus, _)| plus != minus);
            program.differences = all.map(|(plus, minus, limit)| Difference { plus, minus, limit }).collect();
            let mut weights: Vec<i128> = (0..SIZE).map(|_| random.i128(-4..5)).collect();
            weights[0] -= weights.iter().sum::<i128>();
            let differences = program.differences.clone();
            let cost = |point: &[i128]| {
                let holds = differences.iter().all(|it| point[it.plus] - point[it.minus] <= it.limit);
                holds.then(|| point.iter().zip(&weights).map(|(x, weight)| x * weight).sum::<i128>())
            };
            let best = (0..256).filter_map(|code| cost(&[0, code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6])).min();
            program.weights = weights.clone();
            assert_eq!(program.find_point(&Budget::unlimited()), Ok(best.is_some()));
            assert!(best.is_none() || program.minimise() && cost(&program.point) == best);
        }
    }
}

//! A guess at the values, from the game on a coarse grid. It only says which move to try first.

use smallvec::SmallVec;

use crate::budget::{Budget, Interrupted};
use crate::game::{Edge, Game, Player};
use crate::geometry::{ClockId, Rational, Value};
use crate::solve::iterate::Arena;
use crate::solve::operator::{Node, Transition};

/// Finer grids guess better, but past these sizes they cost more than they save.
const MOST_STEPS: usize = 16;
const MOST_POINTS: usize = 4096;
const MOST_POINTS_IN_ALL: usize = 4 << 20;
/// Between the grid's points, clocks are counted in this many ticks to a step.
const TICKS: i64 = 256;
/// Weights are counted in units of which the dearest move has about this many.
const UNITS: i64 = 1 << 20;
/// Stands for `+inf`. No sum or interpolation of such numbers overflows.
const FAR: i64 = 1 << 44;

pub struct Guide {
    /// Each clock takes the values from 0 to this, in steps. With 0 the clocks are ignored.
    steps: usize,
    /// The time that one step stands for.
    step: Rational,
    /// The power of two from one step up to two. Its multiples are short delays to try.
    pub pace: Rational,
    /// About the weight of the dearest move.
    pub dearest: Rational,
    /// By node, then by point. The first clock varies fastest.
    tables: Vec<Vec<i64>>,
}

fn rounded(number: &Rational) -> i64 {
    let nearest = (number + Rational::new(1, 2)).floor().to_i64();
    nearest.unwrap_or(if number.is_negative() { -FAR } else { FAR }).clamp(-FAR, FAR)
}

fn sign(owner: Player) -> i64 {
    if owner == Player::Min { 1 } else { -1 }
}

impl Guide {
    /// The arena has no cycle.
    pub fn new(game: &Game, arena: &Arena, budget: &Budget) -> Result<Guide, Interrupted> {
        let bounds = game.clocks.iter().filter_map(|clock| Some(clock.bound.as_ref()?.limit.clone()));
        let reach = bounds.max().filter(Rational::is_positive).unwrap_or(Rational::ONE);
        let room = MOST_POINTS.min(MOST_POINTS_IN_ALL / arena.nodes.len());
        let points = |steps: usize| (steps + 1).saturating_pow(game.clocks.len() as u32);
        let steps = (1..=MOST_STEPS).rfind(|&steps| points(steps) <= room).unwrap_or(0);
        let waits = game.locations.iter().map(|location| location.rate.abs() * &reach);
        let dearest = waits.chain(game.edges.iter().map(|edge| edge.weight.abs())).max();
        let dearest = dearest.filter(Rational::is_positive).unwrap_or(Rational::ONE);
        let (step, mut pace) = (reach / Rational::from(steps.max(1) as i64), Rational::ONE);
        while pace < step || pace >= &step + &step {
            pace = &pace * if pace < step { Rational::from(2) } else { Rational::new(1, 2) };
        }
        let mut guide = Guide { steps, step, pace, dearest, tables: Vec::new() };
        let coordinates = |point: usize| guide.strides().map(move |stride| (point / stride % (steps + 1)) as i64);
        let grid: Vec<Vec<i64>> =
            (0..points(steps)).map(|point| coordinates(point).take(game.clocks.len()).collect()).collect();
        for node in &arena.nodes {
            budget.spend((10 + grid.len() * node.transitions.len() / 10) as u64)?;
            guide.tables.push(guide.table(game, node, &grid));
        }
        Ok(guide)
    }

    fn strides(&self) -> impl Iterator<Item = usize> + use<> {
        let side = self.steps + 1;
        std::iter::successors(Some(1_usize), move |stride| stride.checked_mul(side))
    }

    fn units(&self, weight: &Rational) -> i64 {
        rounded(&(weight * Rational::from(UNITS) / &self.dearest))
    }

    fn ticks(&self, time: &Rational) -> i64 {
        rounded(&(time * Rational::from(TICKS) / &self.step)).min(TICKS * self.steps as i64)
    }

    fn table(&self, game: &Game, node: &Node, grid: &[Vec<i64>]) -> Vec<i64> {
        let (location, last) = (game.location(node.location), self.steps as i64);
        if let Some(weight) = location.final_weight() {
            let valuation = |point: &[i64]| point.iter().map(|&at| &self.step * Rational::from(at)).collect::<Vec<_>>();
            let units = |point: &Vec<i64>| match weight.at(&valuation(point)) {
                Value::NegativeInfinity => -FAR,
                Value::Finite(weight) => self.units(&weight),
                Value::PositiveInfinity => FAR,
            };
            return grid.iter().map(units).collect();
        }
        // The owner's best total, as one who minimises. It stays far above `FAR` where there is no move.
        let (sign, mut best) = (location.owner().map_or(1, sign), vec![FAR << 10; grid.len()]);
        for transition in &node.transitions {
            self.for_each_move(game, transition, grid, |point, total| best[point] = best[point].min(sign * total));
        }
        if game.lets_time_pass(node.location) {
            let later: usize = self.strides().take(game.clocks.len()).sum();
            let wait = sign * self.units(&(&location.rate * &self.step));
            for point in (0..grid.len()).rev().filter(|&point| !grid[point].contains(&last)) {
                best[point] = best[point].min(wait + best[point + later]);
            }
        }
        best.into_iter().map(|total| if total > FAR << 9 { FAR } else { (sign * total).clamp(-FAR, FAR) }).collect()
    }

    /// Visits the points at which a transition can be taken, with its total there.
    fn for_each_move(&self, game: &Game, step: &Transition, grid: &[Vec<i64>], mut visit: impl FnMut(usize, i64)) {
        let (edge, last) = (game.edge(step.edge), self.steps as i64);
        let limits =
            game.firing_condition(step.edge).map(|it| (rounded(&(it.bound.limit / &self.step)), it.plus, it.minus));
        let limits: Vec<_> = limits.filter(|&(limit, ..)| last > 0 && limit < last).collect();
        let resets = ClockId::all(game.clocks.len()).zip(self.strides()).filter_map(|(clock, stride)| {
            Some((clock.index(), self.ticks(&edge.resets.value(clock)?) / TICKS, stride as i64))
        });
        let (resets, weight): (Vec<_>, _) = (resets.collect(), self.units(&edge.weight));
        for (point, at) in grid.iter().enumerate() {
            let read = |clock: Option<ClockId>| clock.map_or(0, |clock| at[clock.index()]);
            if limits.iter().all(|&(limit, plus, minus)| read(plus) - read(minus) <= limit) {
                let jump: i64 = resets.iter().map(|&(clock, value, stride)| (value - at[clock]) * stride).sum();
                visit(point, weight + self.tables[step.target][(point as i64 + jump) as usize]);
            }
        }
    }

    /// Interpolates on the simplex of the grid that holds the clocks, which are in ticks.
    fn at(&self, node: usize, clocks: impl Iterator<Item = i64>) -> i64 {
        let (mut point, mut fractions) = (0, SmallVec::<[(i64, usize); 12]>::new());
        for (ticks, stride) in clocks.map(|ticks| ticks.min(TICKS * self.steps as i64)).zip(self.strides()) {
            point += (ticks / TICKS) as usize * stride;
            if ticks % TICKS > 0 {
                fractions.push((ticks % TICKS, stride));
            }
        }
        fractions.sort_unstable();
        let table = &self.tables[node];
        let mut sum = table[point] * TICKS;
        for &(fraction, stride) in fractions.iter().rev() {
            sum += fraction * (table[point + stride] - table[point]);
            point += stride;
        }
        sum / TICKS
    }

    /// The guess at a value, or 0 for an infinite one.
    pub fn value(&self, node: usize, valuation: &[Rational]) -> Rational {
        let units = self.at(node, valuation.iter().map(|clock| self.ticks(clock)));
        if units.abs() > FAR / 2 { Rational::ZERO } else { Rational::new(units, UNITS) * &self.dearest }
    }

    /// A score for each delay before an edge into the node `target`. The lowest looks best for the edge's owner.
    pub fn scores(&self, game: &Game, edge: &Edge, target: usize, from: &[Rational]) -> impl Fn(&Rational) -> i64 {
        let clocks = ClockId::all(from.len()).zip(from).map(|(clock, now)| match edge.resets.value(clock) {
            Some(value) => (self.ticks(&value), 0),
            None => (self.ticks(now), 1),
        });
        let clocks: SmallVec<[(i64, i64); 8]> = clocks.collect();
        let (weight, wait) = (self.units(&edge.weight), self.units(&(&game.location(edge.source).rate * &self.step)));
        move |delay| {
            let delay = self.ticks(delay);
            let after = self.at(target, clocks.iter().map(|(ticks, speed)| ticks + speed * delay));
            sign(edge.owner) * (weight + wait * delay / TICKS + after)
        }
    }
}

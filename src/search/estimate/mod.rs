//! Lower bounds on what a play will still cost, derived from the task. docs/theory.md has the arguments.
//!
//! Each state's rate is split into a *base* that all states pay and what each component adds to it. The components'
//! own costs add up, each from its projection. The base is paid for as long as any component or resource needs.
//! Every move counts as Min's, so the bounds hold in a game of two players too.

mod corners;
mod exclusion;
mod horizon;
mod machine;
mod resources;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use corners::{Corners, Curve};
pub use exclusion::Agenda;
pub use horizon::Horizon;
use resources::{Needs, needs, resources};

use super::flow::Program;
use super::halt::Searched;
use super::priced::PricedZone;
use super::task::{Clause, Task};
use super::units::{Cost, GREATEST_COST, NEVER, Units};
use crate::budget::Budget;
use crate::geometry::ClockId;

#[derive(Clone, Debug, Default)]
struct Local {
    clock: Option<ClockId>,
    /// The component's own rates and weights.
    own: Curve,
    /// The base, for the time that the component needs.
    finish: Curve,
    needs: Needs,
    /// The fewest that it must still make.
    moves: u32,
}

pub struct Estimates {
    locals: Vec<Local>,
    resources: usize,
    least_final_weight: Cost,
}

/// A proved bound on the whole cost of the plays through a node, and guesses that tell equal bounds apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Estimate {
    pub bound: Cost,
    /// The earliest end, where there is a horizon.
    time: i64,
    /// The sum of the ends of all resources and components.
    pub strain: Cost,
    /// About so many are still to be made.
    pub moves: u32,
}

impl Estimate {
    pub fn at_least(bound: Cost) -> Estimate {
        Estimate { bound, ..Estimate::default() }
    }
}

impl Estimates {
    /// No rate, weight or final weight may be negative.
    pub fn of(task: &Task, units: &Units, budget: &Budget) -> Searched<Estimates> {
        let least_final_weight = task.goals.iter().map(|goal| units.coins_in(&goal.item)).min().unwrap_or(0);
        Ok(Estimates { least_final_weight, ..Estimates::with(task, units, rates(task, units)?, true, budget)? })
    }

    /// For a play that costs its ticks and nothing else.
    fn of_time(task: &Task, units: &Units, budget: &Budget) -> Searched<Estimates> {
        Estimates::with(task, units, (1, vec![0; task.local_state_count()]), false, budget)
    }

    fn with(
        task: &Task,
        units: &Units,
        (base, mut rates): (Cost, Vec<Cost>),
        counts_weights: bool,
        budget: &Budget,
    ) -> Searched<Estimates> {
        let all = (0..task.components.len()).map(|index| Corners::of(task, index, units, budget));
        let all = all.collect::<Searched<Vec<_>>>()?;
        let waiting = task
            .components
            .iter()
            .zip(&all)
            .flat_map(|(it, corners)| it.local_states().filter(|&local| corners.waits(local)));
        charge_those_who_wait(task, &waiting.collect::<Vec<_>>(), &mut rates);
        let mut may_end = FixedBitSet::with_capacity(task.local_state_count());
        task.goals.iter().for_each(|goal| may_end.union_with(&goal.possible));
        let (mut locals, mut lasting) = (Vec::new(), FixedBitSet::with_capacity(may_end.len()));
        let (mut graphs, mut unavoidable) = (Vec::new(), lasting.clone());
        for (component, corners) in task.components.iter().zip(all) {
            let own = corners.costs(|it| may_end.contains(it), |it| Some(rates[it]), counts_weights, budget)?;
            let finish = corners.costs(|it| may_end.contains(it), |_| Some(base), false, budget)?;
            let moves = corners.fewest_moves(|it| may_end.contains(it), None, budget)?;
            // A component that may stay as it starts has nothing that it must do in a resource.
            let is_obliged = corners.curve(component.first, &finish).floor > 0;
            for (local, moves) in component.local_states().zip(moves) {
                let (own, finish) = (corners.curve(local, &own), corners.curve(local, &finish));
                lasting.set(local, is_obliged && corners.waits(local) && task.pairs.with(local).contains(local));
                if lasting.contains(local) {
                    unavoidable
                        .set(local, corners.fewest_moves(|it| may_end.contains(it), Some(local), budget)?[0].is_none());
                }
                locals.push(Local {
                    clock: corners.clock(local),
                    own,
                    finish,
                    needs: Needs::default(),
                    moves: moves.unwrap_or(0),
                });
            }
            graphs.push((corners, finish));
        }
        let resources = resources(task, &lasting, &unavoidable, budget)?;
        for (component, (corners, finish)) in task.components.iter().zip(&graphs) {
            let all = needs(corners, component.local_states(), (&resources, &may_end), (base, finish), budget)?;
            component.local_states().zip(all).for_each(|(local, needs)| locals[local].needs = needs);
        }
        Ok(Estimates { locals, resources: resources.len(), least_final_weight: 0 })
    }

    pub fn resource_count(&self) -> usize {
        self.resources
    }

    /// For the local states of all components, and a zone whose cheapest valuation costs `least`. Plays that cost
    /// `cutoff` or more are of no interest, which lets more be derived about the others.
    pub fn at(
        &self,
        locals: &[usize],
        (zone, least): (&PricedZone, Cost),
        cutoff: Cost,
        (program, agenda): (&mut Program, &mut Agenda),
    ) -> Estimate {
        let locals = || locals.iter().map(|&local| &self.locals[local]);
        if locals().any(|local| local.own.floor == NEVER) {
            return Estimate::at_least(NEVER);
        }
        let row = |local: &Local| zone.row(Some(local.clock?));
        let clamped = |cost: i128| cost.clamp(0, GREATEST_COST.into()) as Cost;
        let surely = self.least_final_weight + locals().map(|local| local.own.floor).sum::<Cost>();
        let (mut terms, mut constant) = (SmallVec::<[(usize, i64); 8]>::new(), i128::from(surely));
        for (Curve { floor, slope, intercept }, row) in
            locals().filter(|it| it.own.slope < 0).filter_map(|it| Some((it.own, row(it)?)))
        {
            let lowest = -i128::from(zone.matrix.at(0, row).limit());
            if i128::from(intercept) + i128::from(slope) * lowest > floor.into() {
                terms.push((row, slope));
                constant += i128::from(intercept - floor);
            }
        }
        let projected = (!terms.is_empty()).then(|| zone.least_plus(&terms, program)).flatten();
        let projected = projected.map_or(0, |least| clamped(least + constant));
        // The own costs and the base are paid from one valuation, so their lines are minimised as one.
        let (least, own_lines, lift) = match projected - surely > least {
            true => (projected - surely, terms.len(), constant - i128::from(surely)),
            false => (least, 0, 0),
        };
        let (mut end, mut strain) = (least, 0_i64);
        agenda.clear(self.resources);
        for local in locals() {
            let mut known: Option<(i64, Option<i128>)> = None;
            let mut after = |Curve { floor, slope, intercept }: Curve| {
                let line = row(local).filter(|_| slope < 0).and_then(|row| {
                    known.take_if(|known| known.0 != slope);
                    let with_line = || {
                        terms.truncate(own_lines);
                        terms.push((row, slope));
                        (slope, zone.least_plus(&terms, program).map(|least| least + lift))
                    };
                    known.get_or_insert_with(with_line).1
                });
                (least + floor.min(GREATEST_COST)).max(line.map_or(0, |line| clamped(line + i128::from(intercept))))
            };
            let finish = after(local.finish);
            (end, strain) = (end.max(finish), strain.saturating_add(finish));
            local.needs.held.iter().for_each(|&(resource, leave)| agenda.hold(resource, after(leave)));
            local.needs.visits.iter().for_each(|visit| agenda.add(visit, after(visit.head)));
        }
        if self.resources > 0 && end + surely < cutoff {
            let (latest, sum) = agenda.earliest_end(if cutoff == NEVER { NEVER } else { cutoff - surely });
            (end, strain) = (end.max(latest), strain.saturating_add(sum));
        }
        let strain = strain.saturating_add(surely.saturating_mul((locals().count() + self.resources) as i64));
        Estimate { bound: end + surely, time: 0, strain, moves: locals().map(|local| local.moves).sum() }
    }
}

/// A local state that can be left at once costs nothing in its own projection. So its rate goes to `waiting` ones that
/// hold only with it, and of which no two hold together: from a busy machine to the jobs that run on it.
fn charge_those_who_wait(task: &Task, waiting: &[usize], rates: &mut [Cost]) {
    for component in &task.components {
        let others = waiting.iter().copied().filter(|local| !component.local_states().contains(local));
        for local in component.local_states().filter(|local| waiting.binary_search(local).is_err()) {
            let mut payers: Vec<usize> = Vec::new();
            for other in others.clone().take_while(|_| rates[local] > 0) {
                let with = task.pairs.with(other);
                let is_implied = with.contains(local) && with.count_ones(component.local_states()) == 1;
                payers.extend((is_implied && payers.iter().all(|&payer| !with.contains(payer))).then_some(other));
            }
            let rate = if payers.is_empty() { 0 } else { std::mem::take(&mut rates[local]) };
            payers.into_iter().for_each(|payer| rates[payer] = (rates[payer] + rate).min(GREATEST_COST));
        }
    }
}

/// The base, and by local state what its component adds to it, in coins per tick.
fn rates(task: &Task, units: &Units) -> Searched<(Cost, Vec<Cost>)> {
    let (mut base, mut rates) = (0, vec![0; task.local_state_count()]);
    // The terms of the one rate need not be whole.
    if units.has_cost_clock {
        return Ok((1, rates));
    }
    let add = |total: &mut Cost, rate: Cost| *total = (*total + rate).min(GREATEST_COST);
    for clause in &task.clauses {
        let (Clause::Rate(rate), owner) = &clause.item else { continue };
        let rate = units.rate(rate)?;
        let Some(owner) = owner else {
            add(&mut base, rate);
            continue;
        };
        let locals = task.components[*owner].local_states().filter(|&local| clause.possible.contains(local));
        for local in locals.filter(|&local| task.entails(task.pairs.with(local), &clause.parts)) {
            add(&mut rates[local], rate);
        }
    }
    for component in &task.components {
        let timed =
            component.local_states().filter(|&it| !task.timeless.contains(it) && task.pairs.with(it).contains(it));
        let least = timed.map(|local| rates[local]).min().unwrap_or(0);
        component.local_states().for_each(|local| rates[local] = (rates[local] - least).max(0));
        add(&mut base, least);
    }
    Ok((base, rates))
}

//! All that is worked out once for a network, and then shared by every search of it.

use smallvec::SmallVec;

use super::clock_bounds::Ignored;
use super::deadlines::harmless_deadlines;
use super::estimate::{Estimates, Horizon};
use super::halt::{Halt, Searched};
use super::priced::{Ceiling, Diagonal, Probes, UNKNOWN_BOUND};
use super::releases::Releases;
use super::symmetry::Symmetry;
use super::task::{Task, conjuncts};
use super::units::{GREATEST_TIME, Units};
use crate::budget::{Budget, Interrupted};
use crate::explore::{Ahead, ClockBounds};
use crate::geometry::{ClockId, ClockSet, Packed, Probe, Value, Word};
use crate::model::{ExpressionId, Fault, Network, State};

/// The work that each analysis of a task may take. More serves larger models, and makes the rest wait longer.
const WORK: u64 = 4_000_000;

/// What the search may use. Tests switch parts off, to hold the others against exact values.
#[derive(Clone, Copy, Debug)]
pub struct Aids {
    pub task: bool,
    pub estimates: bool,
    pub deadlines: bool,
    /// It needs the deadlines.
    pub releases: bool,
    pub symmetry: bool,
}

impl Aids {
    pub const ALL: Aids = Aids { task: true, estimates: true, deadlines: true, releases: true, symmetry: true };
}

/// [`Ahead`] in ticks, with -1 for no bound. The ceiling also counts the upper bounds that dominance ignores.
#[derive(Clone, Copy)]
struct Limits {
    clock: ClockId,
    lower: i64,
    upper: i64,
    ceiling: i64,
}

/// The clocks that matter in a state.
pub struct Outlook {
    pub clocks: ClockSet,
    pub probes: Probes,
    /// Empty where simulation alone leaves finitely many zones.
    pub ceilings: SmallVec<[Ceiling; 8]>,
}

pub struct Space<'a> {
    pub network: &'a Network,
    pub units: Units,
    pub task: Option<&'a Task>,
    pub estimates: Option<Estimates>,
    pub horizon: Option<Horizon>,
    pub symmetry: Symmetry,
    pub diagonals: Vec<Diagonal>,
    /// The conjuncts of each goal.
    pub goals: Vec<Vec<ExpressionId>>,
    pub is_acyclic: bool,
    pub harmless_deadlines: usize,
    pub releases: Releases<'a>,
    /// By local state of the task, or else by location.
    limits: Vec<Vec<Limits>>,
    are_by_local_state: bool,
    global_limits: Vec<Limits>,
    in_diagonals: ClockSet,
}

/// `None` if the analysis runs out of its work.
pub fn optional<T>(budget: &Budget, analyse: impl FnOnce(&Budget) -> Searched<T>) -> Searched<Option<T>> {
    match analyse(&budget.with_work(WORK)) {
        Err(Halt::Model(Fault::Interrupted(Interrupted::OutOfWork))) => Ok(None),
        result => result.map(Some),
    }
}

impl<'a> Space<'a> {
    pub fn new(
        network: &'a Network,
        task: Option<&'a Task>,
        units: Units,
        aids: Aids,
        budget: &Budget,
    ) -> Searched<Space<'a>> {
        let task = task.filter(|_| aids.task);
        let (mut estimates, mut symmetry, mut sharp, mut relaxed, mut deadlines) = (None, None, None, None, 0);
        let (mut horizon, mut releases) = (None, Releases::default());
        if let Some(task) = task {
            estimates = if aids.estimates { optional(budget, |it| Estimates::of(task, &units, it))? } else { None };
            if estimates.is_some() {
                horizon = optional(budget, |it| Horizon::of(network, task, &units, it))?.flatten();
            }
            symmetry = if aids.symmetry { optional(budget, |it| Ok(Symmetry::of(network, task, it)?))? } else { None };
            sharp = optional(budget, |it| Ok(task.clock_bounds(network, &Ignored::nothing(task), it)?))?.flatten();
            if let Some(bounds) = sharp.as_ref().filter(|_| aids.deadlines) {
                let relax = |budget: &Budget| {
                    let ignored = harmless_deadlines(network, task, bounds, budget)?;
                    let count = ignored.clauses.iter().filter(|clocks| !clocks.is_empty()).count();
                    let releases =
                        if aids.releases { Releases::of(task, &ignored, &units)? } else { Releases::default() };
                    Ok((task.clock_bounds(network, &ignored, budget)?, count, releases))
                };
                (relaxed, deadlines, releases) = optional(budget, relax)?.unwrap_or_default();
            }
        }
        let are_by_local_state = sharp.is_some();
        let bounds = sharp.map_or_else(|| ClockBounds::of(network, budget), Ok)?;
        let ticks = |limit: &Value| match limit {
            Value::NegativeInfinity => -1,
            Value::Finite(limit) => {
                (limit * units.ticks()).ceil().to_i64().filter(|&it| it <= GREATEST_TIME).unwrap_or(UNKNOWN_BOUND)
            }
            Value::PositiveInfinity => UNKNOWN_BOUND,
        };
        let convert = |all: &[Ahead], relaxed: &[Ahead]| -> Vec<Limits> {
            let limits = |ahead: &Ahead| {
                let (lower, same) = (ticks(&ahead.lower), relaxed.iter().filter(|other| other.clock == ahead.clock));
                let upper = same.map(|other| ticks(&other.upper)).max().unwrap_or(-1);
                Limits { clock: ahead.clock, lower, upper, ceiling: lower.max(ticks(&ahead.upper)) }
            };
            all.iter().map(limits).collect()
        };
        let limits = bounds
            .local
            .iter()
            .zip(&relaxed.as_ref().unwrap_or(&bounds).local)
            .map(|(all, it)| convert(all, it))
            .collect();
        let diagonals = bounds.diagonals.iter().filter_map(|it| Some((it.plus?, it.minus?, &it.bound)));
        let diagonals =
            diagonals.map(|(plus, minus, bound)| Ok((plus, minus, units.bound(bound)?))).collect::<Searched<_>>()?;
        Ok(Space {
            network,
            task,
            estimates,
            horizon,
            symmetry: symmetry.unwrap_or_default(),
            diagonals,
            goals: network.goals.iter().map(|goal| conjuncts(network, goal.condition)).collect(),
            is_acyclic: task.is_some_and(Task::is_acyclic),
            harmless_deadlines: deadlines,
            releases,
            limits,
            are_by_local_state,
            global_limits: convert(&bounds.global, &bounds.global),
            in_diagonals: bounds.diagonals.iter().flat_map(|diagonal| diagonal.clocks()).collect(),
            units,
        })
    }

    /// Replaces `locals` by the local state of each component of the task.
    pub fn local_states(&self, state: &State, locals: &mut Vec<usize>) -> Searched<()> {
        locals.clear();
        for component in self.task.iter().flat_map(|task| &task.components) {
            locals.push(component.local_state(state).ok_or(Halt::Unforeseen)?);
        }
        Ok(())
    }

    pub fn outlook(&self, state: &State, locals: &[usize]) -> Outlook {
        let (mut clocks, mut merged) = (ClockSet::EMPTY, SmallVec::<[Limits; 8]>::new());
        let mut add = |limits: &Limits| {
            let place = clocks.count_before(limits.clock);
            if !clocks.contains(limits.clock) {
                clocks.insert(limits.clock);
                return merged.insert(place, *limits);
            }
            let Limits { lower, upper, ceiling, .. } = &mut merged[place];
            (*lower, *upper, *ceiling) =
                (limits.lower.max(*lower), limits.upper.max(*upper), limits.ceiling.max(*ceiling));
        };
        self.global_limits.iter().for_each(&mut add);
        match self.are_by_local_state {
            true => locals.iter().flat_map(|&local| &self.limits[local]).for_each(add),
            false => state.locations.iter().flat_map(|location| &self.limits[location.index()]).for_each(add),
        }
        let mut probes: Probes = smallvec::smallvec![Probe::origin(Packed::below(0))];
        let mut push = |lower: i64, upper: i64| {
            let word = |limit: i64, strict| if limit < 0 { Packed::INFINITE } else { Packed::new(-limit, strict) };
            let row = probes.len() as u8;
            probes.push(Probe { rows: (row, row), lower: word(lower, true), upper: word(upper, false) });
        };
        for limits in &merged {
            match self.in_diagonals.contains(limits.clock) {
                true => push(UNKNOWN_BOUND, UNKNOWN_BOUND),
                false => push(limits.lower, limits.upper),
            }
        }
        if self.units.has_cost_clock {
            push(-1, UNKNOWN_BOUND);
        }
        let has_ceilings = !self.units.has_cost_clock || !self.diagonals.is_empty();
        let ceilings = merged.iter().filter(|limits| has_ceilings && limits.ceiling != UNKNOWN_BOUND).map(
            |&Limits { clock, ceiling, .. }| Ceiling {
                clock,
                height: ceiling.max(0),
                is_in_a_diagonal: self.in_diagonals.contains(clock),
            },
        );
        Outlook { clocks, probes, ceilings: ceilings.collect() }
    }
}

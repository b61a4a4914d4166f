//! Looks for ceilings under which no play needs the value of a clock above its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::build::{Candidate, build, time_step};
use super::ceilings::Ceilings;
use super::correspondence::{Bounded, Coverage};
use super::messages::{self, Encounter};
use crate::analysis::reach::{Next, explore};
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Finding, Game};
use crate::geometry::{ClockId, ClockSet, Rational, Zone};

/// How often the ceiling of one clock is raised, and by what factor after the first time. More finds the limits of
/// longer loops, and holds up the models that have none.
const RAISES: u8 = 5;
const FACTOR: i64 = 4;
/// The work that all searches under raised ceilings may take together, besides a share for each edge.
const WORK_FOR_RAISES: u64 = 20_000_000;
const WORK_FOR_EACH_EDGE: u64 = 20_000;
/// A longer play to a clock's high value explains nothing.
const LONGEST_TRACE: usize = 24;

pub enum Raised {
    Enough(Bounded),
    /// `for_moves` is right in all but its final weights.
    TooLow {
        for_moves: Option<Bounded>,
        error: Box<Finding>,
    },
}

pub fn everywhere(model: &Arc<Game>, ceilings: Ceilings, budget: &Budget) -> Result<Option<Bounded>, Interrupted> {
    let mut schedule = Schedule::new(model, ceilings);
    // Valuations above any ceiling are covered, so a raise only helps to decide a difference, and one is enough.
    for _ in 0..2 {
        let candidate = build(model, &schedule.ceilings, Coverage::Everywhere, budget)?;
        let lost = candidate.lost_on_edges.iter().chain(&candidate.lost_in_targets);
        let lost = lost.fold(ClockSet::EMPTY, |all, &clocks| all.union(clocks));
        if lost.is_empty() {
            return Ok(Some(candidate.bounded));
        }
        lost.iter().for_each(|clock| schedule.raise(clock));
    }
    Ok(None)
}

/// Raises the ceilings until the moves are right, and then until the final weights are too.
pub fn reachable(model: &Arc<Game>, ceilings: Ceilings, budget: &Budget) -> Result<Raised, Interrupted> {
    let (constants, mut schedule) = (ceilings.heights.clone(), Schedule::new(model, ceilings));
    let share = budget.with_work(WORK_FOR_RAISES + WORK_FOR_EACH_EDGE * model.edges.len() as u64);
    let (mut for_moves, mut last_error) = (None, None);
    loop {
        let budget = if last_error.is_some() { &share } else { budget };
        let attempt = build(model, &schedule.ceilings, Coverage::Reachable, budget)
            .and_then(|candidate| Ok((first_loss(&candidate, for_moves.is_some(), budget)?, candidate.bounded)));
        let (loss, bounded) = match (attempt, last_error.take()) {
            (Err(Interrupted::OutOfWork), Some(error)) => return Ok(Raised::TooLow { for_moves, error }),
            (attempt, _) => attempt?,
        };
        let Some(Loss { clock, path, is_on_edge }) = loss else { return Ok(Raised::Enough(bounded)) };
        let mut read = if is_on_edge { Encounter::on_last_edge(model, &path) } else { Encounter::at_end(model, &path) };
        read.trace.take_if(|trace| trace.moves.len() > LONGEST_TRACE);
        let height = &schedule.ceilings.heights[clock.index()];
        let error = Box::new(messages::no_limit(model, &constants, clock, height, read));
        for_moves = for_moves.or((!is_on_edge).then_some(bounded));
        let raises = schedule.raises[clock.index()];
        if raises == RAISES || raises > 0 && grows_without_limit(model, clock, &path, is_on_edge) {
            return Ok(Raised::TooLow { for_moves, error });
        }
        last_error = Some(error);
        schedule.raise(clock);
    }
}

/// The ceilings, and how they rise.
struct Schedule {
    ceilings: Ceilings,
    /// No clock gets higher along a path that repeats no location and whose delays all have limits.
    first: Rational,
    raises: Vec<u8>,
}

impl Schedule {
    fn new(model: &Game, ceilings: Ceilings) -> Schedule {
        let longest = ceilings.heights.iter().max().cloned().unwrap_or_default().max(time_step(model));
        let waits = model.location_ids().filter(|&location| model.lets_time_pass(location)).count().max(2);
        let resets = model.edges.iter().flat_map(|edge| edge.resets.positive()).map(|(_, value)| value);
        let head_start = model.start.clocks.iter().chain(resets).max().map_or(Rational::ZERO, Rational::ceil);
        let first = head_start + longest * Rational::from(waits as i64);
        Schedule { ceilings, first, raises: vec![0; model.clocks.len()] }
    }

    fn raise(&mut self, clock: ClockId) {
        let (height, raises) = (&mut self.ceilings.heights[clock.index()], &mut self.raises[clock.index()]);
        *height = if *raises == 0 { self.first.clone() } else { &*height * Rational::from(FACTOR) };
        *raises += 1;
    }
}

/// A path of the model whose last edge, or else whose target, needs the lost value of a clock.
struct Loss {
    clock: ClockId,
    path: Vec<EdgeId>,
    is_on_edge: bool,
}

/// One on an edge if there is any, unless the moves are known to be right.
fn first_loss(candidate: &Candidate, has_right_moves: bool, budget: &Budget) -> Result<Option<Loss>, Interrupted> {
    let has_any = |lost: &[ClockSet]| lost.iter().any(|clocks| !clocks.is_empty());
    let (may_lose_on_edges, mut found) = (!has_right_moves && has_any(&candidate.lost_on_edges), None);
    if may_lose_on_edges || has_any(&candidate.lost_in_targets) {
        explore(&candidate.bounded.game, budget, |arrival| {
            let path = || arrival.path().into_iter().map(|edge| candidate.bounded.model_edge(edge)).collect();
            let loss = |lost: ClockSet, is_on_edge| Some(Loss { clock: lost.iter().next()?, path: path(), is_on_edge });
            if let Some(loss) = arrival.edge().and_then(|edge| loss(candidate.lost_on_edges[edge.index()], true)) {
                found = Some(loss);
                return Next::Stop;
            }
            found = found.take().or_else(|| loss(candidate.lost_in_targets[arrival.location.index()], false));
            if found.is_some() && !may_lose_on_edges { Next::Stop } else { Next::Continue }
        })?;
    }
    Ok(found)
}

/// Whether plays along the path bring the clock above any ceiling: by one wait, or by a loop that leaves all that is
/// read on the way as it found it. A wrong yes costs the regions, and no value.
fn grows_without_limit(model: &Game, clock: ClockId, path: &[EdgeId], is_on_edge: bool) -> bool {
    let (mut entry, mut visits) = (Zone::point(&model.start.clocks), Vec::new());
    let mut read = entry.clone();
    for &id in path {
        let edge = model.edge(id);
        let Some(firing) = model.after_delay(edge.source, entry.clone()).and_then(|later| model.firing_zone(id, later))
        else {
            return false;
        };
        visits.push((id, std::mem::replace(&mut entry, firing.clone().after_resets(&edge.resets))));
        read = if is_on_edge { firing } else { entry.clone() };
    }
    let highest = |zone: &Zone| zone.bound(Some(clock), None);
    // Lower bounds stay true as a clock grows, so a loop can hold back only the clocks that it bounds from above.
    let is_pump = |first: usize, last: usize| {
        let ((_, before), (_, after)) = (&visits[first], &visits[last]);
        let edges = || visits[first..last].iter().map(|&(id, _)| id);
        let limited: ClockSet =
            edges().flat_map(|id| model.firing_condition(id)).filter_map(|limit| limit.plus).collect();
        let free = ClockId::all(model.clocks.len()).collect::<ClockSet>().without(limited);
        highest(after) > highest(before)
            && free.contains(clock)
            && after.clone().freed(free).includes(&before.clone().freed(free))
    };
    let resets_it = |(id, _): &(EdgeId, Zone)| model.edge(*id).resets.clocks().contains(clock);
    let since =
        visits[..visits.len() - usize::from(is_on_edge)].iter().rposition(resets_it).map_or(0, |reset| reset + 1);
    let mut last_taken = FxHashMap::default();
    highest(&read).is_none()
        || (since..visits.len())
            .any(|last| last_taken.insert(visits[last].0, last).is_some_and(|first| is_pump(first, last)))
}

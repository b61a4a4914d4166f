//! Resources: sets of local states of which at most one holds at a time, and what each component still needs of them.
//!
//! Time is measured here by what it costs at the least rate of all states.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::corners::{Corners, Curve};
use crate::budget::Budget;
use crate::search::halt::Searched;
use crate::search::task::Task;
use crate::search::units::{Cost, NEVER};

/// What a component that is outside a resource must still do in it.
#[derive(Clone, Debug)]
pub struct Visit {
    pub resource: usize,
    /// The time until it can enter.
    pub head: Curve,
    /// The least time from its next entry into the resource listed before this one to its next entry here, if every
    /// way here leads through that one.
    pub lag: Option<Cost>,
    /// The least time of one stay, and from its end to the end of the play.
    pub length: Cost,
    pub rest: Cost,
    /// The least time of all its stays together, and after the last one.
    pub work: Cost,
    pub tail: Cost,
}

/// What a local state has to do with the resources.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// Those that it is in, each with the time until it can leave.
    pub held: Vec<(usize, Curve)>,
    pub visits: Vec<Visit>,
}

/// Grows a set of mutually exclusive local states around each one in which time must pass, until all have one.
///
/// The `unavoidable` ones go first, since the others may only mirror them, as a busy machine does its jobs.
pub fn resources(
    task: &Task,
    lasting: &FixedBitSet,
    unavoidable: &FixedBitSet,
    budget: &Budget,
) -> Searched<Vec<FixedBitSet>> {
    let (mut found, mut open) = (Vec::new(), lasting.clone());
    while let Some(seed) = open.intersection(unavoidable).next().or(open.minimum()) {
        budget.spend(lasting.count_ones(..) as u64)?;
        let mut members = FixedBitSet::with_capacity(lasting.len());
        members.insert(seed);
        let mut candidates = lasting.clone();
        candidates.difference_with(task.pairs.with(seed));
        if !unavoidable.contains(seed) {
            candidates.difference_with(unavoidable);
        }
        // Those of one component exclude each other anyway, so they come last.
        let own = task.components.iter().map(|it| it.local_states()).find(|it| it.contains(&seed)).unwrap_or(0..0);
        let mut order: Vec<usize> = candidates.ones().collect();
        order.sort_by_key(|local| (own.contains(local), !unavoidable.contains(*local), !open.contains(*local)));
        if order.first().is_some_and(|local| !own.contains(local)) {
            for local in order {
                members.set(local, task.pairs.with(local).is_disjoint(&members));
            }
            found.push(members.clone());
        }
        open.difference_with(&members);
    }
    Ok(found)
}

/// For each local state of a component. `finish` has the times to the end of the play, by node.
pub fn needs(
    corners: &Corners,
    locals: std::ops::Range<usize>,
    (resources, may_end): (&[FixedBitSet], &FixedBitSet),
    (rate, finish): (Cost, &[Cost]),
    budget: &Budget,
) -> Searched<Vec<Needs>> {
    let (mut needs, mut heads) = (vec![Needs::default(); locals.len()], FxHashMap::default());
    for (resource, members) in resources.iter().enumerate().filter(|(_, it)| it.contains_any_in_range(locals.clone())) {
        let is_inside = |local: usize| members.contains(local);
        let enter = corners.costs(is_inside, |_| Some(rate), false, budget)?;
        let leave = corners.costs(|it| !is_inside(it) || may_end.contains(it), |_| Some(rate), false, budget)?;
        let work =
            corners.costs(|it| may_end.contains(it), |it| Some(if is_inside(it) { rate } else { 0 }), false, budget)?;
        let (length, from_entry) =
            (corners.least_on_entering(is_inside, &leave), corners.least_on_entering(is_inside, finish));
        let ends_inside = locals.clone().any(|local| is_inside(local) && may_end.contains(local));
        let tail = if ends_inside { 0 } else { corners.least_on_entering(|local| !is_inside(local), finish) };
        for (local, needs) in locals.clone().zip(&mut needs) {
            let (head, work) = (corners.curve(local, &enter), corners.curve(local, &work).floor);
            if is_inside(local) {
                needs.held.push((resource, corners.curve(local, &leave)));
            } else if work > 0 && work != NEVER {
                needs.visits.push(Visit { resource, head, lag: None, length, rest: from_entry - length, work, tail });
            }
        }
        heads.insert(resource, enter);
    }
    let mut detours = FxHashMap::default();
    for (local, needs) in locals.zip(&mut needs) {
        needs.visits.sort_by_key(|visit| visit.head.floor);
        for place in 1..needs.visits.len() {
            let (before, after) = (needs.visits[place - 1].resource, needs.visits[place].resource);
            let (is_before, is_after) = (|it| resources[before].contains(it), |it| resources[after].contains(it));
            if let Entry::Vacant(entry) = detours.entry((before, after)) {
                let detour = corners.costs(is_after, |it| (!is_before(it)).then_some(0), false, budget)?;
                entry.insert((detour, corners.least_on_entering(is_before, &heads[&after])));
            }
            let (detour, lag) = &detours[&(before, after)];
            needs.visits[place].lag =
                Some(*lag).filter(|&lag| lag != NEVER && corners.curve(local, detour).floor == NEVER);
        }
    }
    Ok(needs)
}

//! When the play can end at the earliest, since the stays of different components in one resource do not overlap.
//!
//! Time is told by the cost so far, which rises at the least rate or faster. So a stay begins at some cost, and has
//! added its length to it before the next can begin.

use super::machine::{Stay, find_edges, preemptive_end};
use super::resources::Visit;
use crate::search::units::{Cost, NEVER};

/// How often heads and tails are passed between resources. More prunes more nodes, and takes longer for each.
const PASSES: usize = 6;

#[derive(Clone, Copy)]
struct Entry {
    resource: usize,
    head: Cost,
    length: Cost,
    rest: Cost,
    /// From the entry before, if it is tied to that.
    lag: Option<Cost>,
    work: Cost,
    tail: Cost,
}

/// The stays that one node still needs. It keeps its room from one node to the next.
#[derive(Default)]
pub struct Agenda {
    entries: Vec<Entry>,
    /// By resource: its entries, when it is free, and whether a head or a tail has risen.
    resources: Vec<(Vec<usize>, Cost, bool)>,
    stays: Vec<Stay>,
    ends: Vec<Cost>,
    work: usize,
}

impl Agenda {
    pub fn clear(&mut self, resources: usize) {
        self.entries.clear();
        self.resources.resize_with(resources, Default::default);
        for (entries, free_from, is_stale) in &mut self.resources {
            entries.clear();
            (*free_from, *is_stale) = (0, true);
        }
    }

    /// Since the last call, in steps of the order of 100 ns.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) as u64
    }

    pub fn hold(&mut self, resource: usize, until: Cost) {
        self.resources[resource].1 = until;
    }

    /// A component's visits are added in their order.
    pub fn add(&mut self, &Visit { resource, lag, length, rest, work, tail, .. }: &Visit, head: Cost) {
        self.resources[resource].0.push(self.entries.len());
        self.entries.push(Entry { resource, head, length, rest, lag, work, tail });
    }

    /// The greatest of the resources' earliest ends, and their sum. The first is `cutoff` or more if no play ends sooner.
    pub fn earliest_end(&mut self, cutoff: Cost) -> (Cost, Cost) {
        self.entries.iter_mut().for_each(|entry| entry.head = entry.head.max(self.resources[entry.resource].1));
        self.follow_lags();
        let first = self.preemptive_ends();
        if first.0 >= cutoff || cutoff == NEVER {
            return first;
        }
        for _ in 0..PASSES {
            for resource in 0..self.resources.len() {
                if std::mem::take(&mut self.resources[resource].2) && !self.order_stays(resource, cutoff - 1) {
                    return (cutoff, 0);
                }
                self.follow_lags();
            }
            if self.resources.iter().all(|resource| !resource.2) {
                break;
            }
        }
        let (end, sum) = self.preemptive_ends();
        // What was derived holds only for plays under the cutoff.
        (end.min(cutoff), sum)
    }

    fn preemptive_ends(&mut self) -> (Cost, Cost) {
        let (mut latest, mut sum) = (0, 0_i64);
        self.work += self.entries.len() / 3;
        for (entries, free_from, _) in &self.resources {
            let stay = |&index: &usize| match self.entries[index] {
                Entry { head, length, work, tail, .. } if work > length => Stay { head, length: work, tail, index },
                Entry { head, length, rest, .. } => Stay { head, length, tail: rest, index },
            };
            self.stays.clear();
            self.stays.extend(entries.iter().map(stay));
            let end = preemptive_end(&mut self.stays);
            (latest, sum) = (latest.max(end), sum.saturating_add(end.max(*free_from)));
        }
        (latest, sum)
    }

    fn follow_lags(&mut self) {
        let Agenda { entries, resources, .. } = self;
        for index in 1..entries.len() {
            if let Some(head) =
                entries[index].lag.map(|lag| entries[index - 1].head + lag).filter(|&it| it > entries[index].head)
            {
                (entries[index].head, resources[entries[index].resource].2) = (head, true);
            }
        }
        for index in (1..entries.len()).rev() {
            let (next, entry) = (entries[index], &mut entries[index - 1]);
            if let Some(rest) =
                next.lag.map(|lag| lag + next.length + next.rest - entry.length).filter(|&it| it > entry.rest)
            {
                (entry.rest, resources[entry.resource].2) = (rest, true);
            }
        }
    }

    /// Raises the heads, and then with time reversed the tails. Tells whether the deadline may be met.
    fn order_stays(&mut self, resource: usize, deadline: Cost) -> bool {
        let Agenda { entries, resources, stays, ends, work } = self;
        let (own, _, is_stale) = &mut resources[resource];
        *work += 1 + own.len().pow(2) / 12;
        [false, true].into_iter().all(|is_reversed| {
            stays.clear();
            stays.extend(own.iter().map(|&index| {
                let Entry { head, length, rest, .. } = entries[index];
                if is_reversed {
                    Stay { head: rest, length, tail: head, index }
                } else {
                    Stay { head, length, tail: rest, index }
                }
            }));
            find_edges(stays, deadline, ends, |index, raised| {
                let known = if is_reversed { &mut entries[index].rest } else { &mut entries[index].head };
                *is_stale |= raised > *known;
                *known = raised.max(*known);
            })
        })
    }
}

//! Components that can change places. A node is compared with others only after they have been put in order.
//!
//! Each swap is checked to map the whole task to itself, so any sequence of them leads to a node with the same future.
//! The order is only a way to make such nodes meet: it need not be canonical.

mod colours;
mod shape;

use smallvec::SmallVec;

use super::priced::{PricedZone, Probes};
use super::task::{Fact, Task, read, write};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{ClockId, ClockSet, Packed, Probe, Word};
use crate::model::{Network, State};

/// What a permutation moves, and where to.
#[derive(Clone, Default)]
struct Swap {
    facts: Vec<(Fact, Fact)>,
    clocks: Vec<(ClockId, ClockId)>,
}

/// One of some interchangeable components.
#[derive(Clone, Default)]
struct Member {
    /// With the first member.
    swap: Swap,
    /// The facts and clocks that are about this member, in an order that all members share.
    facts: Vec<Fact>,
    clocks: Vec<ClockId>,
}

#[derive(Default)]
pub struct Symmetry {
    classes: Vec<Vec<Member>>,
}

impl Symmetry {
    pub fn of(network: &Network, task: &Task, budget: &Budget) -> Result<Symmetry, Interrupted> {
        let shaped = if task.ground.is_exact { shape::shape(network, &task.ground, budget)? } else { None };
        let Some((shape, points)) = shaped else { return Ok(Symmetry::default()) };
        let colours = colours::refined(&shape, vec![0; points.count], budget)?;
        let mut own = vec![Vec::new(); task.components.len()];
        points.facts.iter().enumerate().for_each(|(point, fact)| own[task.component_of[fact.0]].push(point));
        let colour = |component: usize| own[component].iter().fold(0, |all, &point| colours[point].wrapping_add(all));
        let clock = |point: usize| ClockId((point - points.facts.len()) as u8);
        let (mut is_placed, mut classes) = (vec![false; own.len()], Vec::new());
        for first in (0..own.len()).filter(|&first| task.components[first].states.len() > 1) {
            let mut swaps: Vec<Vec<usize>> = Vec::new();
            for other in (first + 1..own.len()).filter(|&other| colour(other) == colour(first)) {
                if is_placed[first] || is_placed[other] {
                    continue;
                }
                let guess = colours::swap(&shape, &colours, [&own[first], &own[other]], budget)?;
                budget.spend(shape.size() as u64)?;
                swaps.extend(guess.filter(|moved| shape.image(&|point| moved[point]) == shape));
            }
            let is_moved = |point: usize| swaps.iter().any(|moved| moved[point] != point);
            points
                .facts
                .iter()
                .enumerate()
                .filter(|it| is_moved(it.0))
                .for_each(|it| is_placed[task.component_of[it.1.0]] = true);
            let marks: Vec<usize> =
                (0..points.count).filter(|&point| swaps.iter().all(|moved| moved[point] != point)).collect();
            let member = |moved: &Vec<usize>| {
                let (mut member, facts) = (Member::default(), &points.facts);
                for (point, &image) in moved.iter().enumerate().filter(|&(point, &image)| point != image) {
                    match facts.get(point).zip(facts.get(image)) {
                        Some((&fact, &image)) => member.swap.facts.push((fact, image)),
                        None => member.swap.clocks.push((clock(point), clock(image))),
                    }
                }
                for image in marks.iter().map(|&point| moved[point]) {
                    match facts.get(image) {
                        Some(&fact) => member.facts.push(fact),
                        None => member.clocks.push(clock(image)),
                    }
                }
                member
            };
            if !swaps.is_empty() {
                classes.push([(0..points.count).collect()].iter().chain(&swaps).map(member).collect());
            }
        }
        Ok(Symmetry { classes })
    }

    /// The sizes of the classes.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.classes.iter().map(Vec::len)
    }

    /// The state after a move with its members in order, and for each clock there the one that it comes from. `None`
    /// if they are in order.
    ///
    /// Of members that look alike, those that have just moved come last. So their clocks stay in order, and one zone
    /// holds them without holding all their permutations.
    pub fn sorted(
        &self,
        (before, state): (&State, &State),
        resets: ClockSet,
        clock_count: usize,
    ) -> Option<(State, Box<[ClockId]>)> {
        let mut clocks: SmallVec<[Option<usize>; 16]> = (0..clock_count).map(Some).collect();
        let (mut sorted, mut has_changed) = (state.clone(), false);
        for members in &self.classes {
            let key = |(place, member): (usize, &Member)| {
                let held = |state: &State| -> SmallVec<[usize; 4]> {
                    (0..member.facts.len())
                        .filter(|&it| read(state, member.facts[it].0) == member.facts[it].1)
                        .collect()
                };
                let has_moved = held(before) != held(state) || member.clocks.iter().any(|&it| resets.contains(it));
                (held(state), has_moved, place)
            };
            has_changed |= sort(members, members.iter().enumerate().map(key).collect(), &mut sorted, &mut clocks);
        }
        has_changed.then(|| (sorted, clocks.iter().flatten().map(|&clock| ClockId(clock as u8)).collect()))
    }

    /// A node with the same future and its probes, unless this one is in order.
    pub fn ordered(
        &self,
        state: &State,
        zone: &PricedZone,
        probes: &[Probe],
        clock_count: usize,
    ) -> Option<(State, PricedZone, Probes)> {
        if self.classes.is_empty() {
            return None;
        }
        // By clock: the row that it is to get.
        let mut rows: SmallVec<[Option<usize>; 16]> = ClockId::all(clock_count).map(|it| zone.row(Some(it))).collect();
        let (mut state, mut has_changed) = (state.clone(), false);
        for members in &self.classes {
            let key = |member: &Member| {
                let held = (0..member.facts.len()).filter(|&it| read(&state, member.facts[it].0) == member.facts[it].1);
                let clocks =
                    member.clocks.iter().flat_map(|clock| rows[clock.index()]).flat_map(|row| features(zone, row));
                held.map(|place| place as i64).chain(clocks).collect::<SmallVec<[i64; 8]>>()
            };
            let keys = members.iter().map(key).collect();
            has_changed |= sort(members, keys, &mut state, &mut rows);
        }
        has_changed.then(|| {
            let clocks: ClockSet = ClockId::all(clock_count).filter(|clock| rows[clock.index()].is_some()).collect();
            let rows: SmallVec<[u8; 16]> = [0].into_iter().chain(rows.iter().flatten().map(|&row| row as u8)).collect();
            let moved = |place: usize| {
                let probe = probes[rows.get(place).map_or(place, |&row| row.into())];
                Probe { rows: (place as u8, place as u8), ..probe }
            };
            (state, zone.select(clocks, &rows), (0..probes.len()).map(moved).collect())
        })
    }
}

/// Swaps members until their keys ascend, and tells whether there was anything to do.
fn sort<K: Ord>(members: &[Member], mut keys: Vec<K>, state: &mut State, rows: &mut [Option<usize>]) -> bool {
    let mut has_changed = false;
    for place in 0..keys.len() {
        let least = (place..keys.len()).min_by_key(|&it| &keys[it]).unwrap_or(place);
        if least != place {
            keys.swap(place, least);
            [place, least, place].into_iter().for_each(|it| members[it].swap.apply(state, rows));
            has_changed = true;
        }
    }
    has_changed
}

/// What a zone says of a clock, whatever the others are called.
fn features(zone: &PricedZone, row: usize) -> [i64; 4] {
    let (matrix, others) = (&zone.matrix, 1..=zone.clocks.count());
    let elders = others.filter(|&other| *matrix.at(row, other) <= Packed::ZERO).count();
    [elders as i64, matrix.at(0, row).limit(), matrix.at(row, 0).limit(), zone.slope(row)]
}

impl Swap {
    fn apply(&self, state: &mut State, rows: &mut [Option<usize>]) {
        let held = self.facts.iter().filter(|(fact, _)| read(state, fact.0) == fact.1);
        held.map(|pair| pair.1).collect::<SmallVec<[Fact; 8]>>().into_iter().for_each(|fact| write(state, fact));
        let moved = self.clocks.iter().map(|(clock, image)| (image.index(), rows[clock.index()]));
        moved.collect::<SmallVec<[_; 4]>>().into_iter().for_each(|(image, row)| rows[image] = row);
    }
}

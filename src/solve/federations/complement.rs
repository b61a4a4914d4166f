//! What a federation leaves of a zone, in few and large zones.
//!
//! Plain subtraction gives disjoint splinters, and each one splinters the next difference further. Here the zone is
//! split depth first, and the first splinter that lies outside is grown until it is nearly maximal. The zones may
//! overlap, and the search passes over all that they already cover.

use std::rc::Rc;

use smallvec::SmallVec;

use super::facets::{Facet, Facets, within};
use crate::budget::{Budget, Interrupted};
use crate::geometry::Matrix;

/// The zones of a federation that a part has to be held against before a unit of work is counted.
const ZONES_PER_UNIT_OF_WORK: usize = 8;

/// The part of `domain` outside all the zones.
pub fn complement(domain: &Matrix, zones: &[Facets], budget: &Budget) -> Result<Vec<Facets>, Interrupted> {
    let mut search = Search::new(domain, zones.iter());
    let given = search.zones.len();
    while let Some(gap) = search.next_gap(budget)? {
        budget.spend(1 + given as u64 / 2)?;
        let grown = grown(domain, &gap, &search.zones[..given]);
        search.zones.push(grown);
    }
    let mut found = search.zones.split_off(given);
    // The last one holds a gap that all the others left.
    for index in (0..found.len().saturating_sub(1)).rev() {
        let zone = within(domain, &found[index]).expect("it holds its gap");
        if covers(found[..index].iter().chain(&found[index + 1..]), &zone, budget)? {
            found.remove(index);
        }
    }
    Ok(found)
}

pub fn covers<'a>(
    zones: impl Iterator<Item = &'a Facets>,
    zone: &Matrix,
    budget: &Budget,
) -> Result<bool, Interrupted> {
    Ok(Search::new(zone, zones).next_gap(budget)?.is_none())
}

/// A part of the domain that is yet to be looked at.
struct Part {
    zone: Matrix,
    /// Of the first `known` zones, each one that is not listed has a facet that fails on the part.
    near: Rc<Vec<u32>>,
    known: usize,
}

struct Search {
    zones: Vec<Facets>,
    parts: Vec<Part>,
}

impl Search {
    fn new<'a>(domain: &Matrix, zones: impl Iterator<Item = &'a Facets>) -> Search {
        let near = zones.filter(|zone| !zone.iter().any(|facet| facet.fails_on(domain)));
        let zones = near.map(|zone| zone.iter().copied().filter(|facet| !facet.holds_on(domain)).collect()).collect();
        Search { zones, parts: vec![Part { zone: domain.clone(), near: Rc::default(), known: 0 }] }
    }

    /// A zone on which some facet of each of the zones fails.
    fn next_gap(&mut self, budget: &Budget) -> Result<Option<Matrix>, Interrupted> {
        'parts: while let Some(Part { mut zone, near, known }) = self.parts.pop() {
            budget.spend(1 + ((near.len() + self.zones.len() - known) / ZONES_PER_UNIT_OF_WORK) as u64)?;
            let (mut still_near, mut best) = (Vec::with_capacity(near.len()), None);
            for index in near.iter().copied().chain(known as u32..self.zones.len() as u32) {
                let facets = &self.zones[index as usize];
                if facets.iter().any(|facet| facet.fails_on(&zone)) {
                    continue;
                }
                let cuts = facets.iter().filter(|facet| !facet.holds_on(&zone)).count();
                if cuts == 0 {
                    continue 'parts;
                }
                still_near.push(index);
                best = best.filter(|&(fewest, _)| fewest <= cuts).or(Some((cuts, index)));
            }
            let Some((_, index)) = best else { return Ok(Some(zone)) };
            let (near, known, first) = (Rc::new(still_near), self.zones.len(), self.parts.len());
            for facet in &self.zones[index as usize] {
                if let Some(outside) = within(&zone, &[facet.negated()]) {
                    self.parts.push(Part { zone: outside, near: near.clone(), known });
                    if !facet.cut(&mut zone) {
                        break;
                    }
                }
            }
            self.parts[first..].reverse();
        }
        Ok(None)
    }
}

/// Few bounds that hold on the gap, and that keep it apart from each of the zones. They are chosen greedily.
fn grown(domain: &Matrix, gap: &Matrix, zones: &[Facets]) -> Facets {
    let (mut built, mut chosen) = (domain.clone(), Facets::new());
    let walls = |zone: &Facets| zone.iter().filter(|facet| facet.fails_on(gap)).map(|facet| facet.negated()).collect();
    let mut open: Vec<Facets> = zones.iter().map(walls).collect();
    let place = |wall: &Facet| usize::from(wall.plus) * domain.size() + usize::from(wall.minus);
    while !open.is_empty() {
        let mut next: Facets = open.iter().filter(|walls| walls.len() == 1).map(|walls| walls[0]).collect();
        if next.is_empty() {
            let mut uses: SmallVec<[u32; 128]> = smallvec::smallvec![0; domain.size().pow(2)];
            open.iter().flatten().for_each(|wall| uses[place(wall)] += 1);
            next.extend(open.iter().flatten().max_by_key(|wall| (uses[place(wall)], wall.bound)).copied());
        }
        for wall in next {
            if !wall.holds_on(&built) {
                assert!(wall.cut(&mut built), "the wall holds on the gap");
                chosen.retain(|other| place(other) != place(&wall));
                chosen.push(wall);
            }
        }
        open.retain(|walls| !walls.iter().any(|wall| wall.holds_on(&built)));
    }
    chosen
}

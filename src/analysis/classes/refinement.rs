//! Sharpens the cheap tests where the regions are too many, by cutting locations into zones.
//!
//! The zones of a location are disjoint unions of regions, so each region cycle runs along one cycle of zones, and what
//! the cheap tests prove of the graph of zones holds for the game. Each round cuts a zone by what a suspect move needs
//! or delivers. Cycles that timing rules out then vanish, and the delays of the others narrow.

use std::collections::BTreeSet;
use std::ops::Range;

use super::suspects::Suspects;
use crate::analysis::reach::Reached;
use crate::analysis::regions::Units;
use crate::budget::{Budget, Interrupted};
use crate::game::{Edge, EdgeId, Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, Zone};

/// An edge of the game, from one zone into another.
struct Passage {
    source: usize,
    edge: EdgeId,
    target: usize,
    firing: Zone,
}

pub struct Refinement<'a> {
    game: &'a Game,
    /// Includes all that plays reach, if that is known.
    reached: Option<&'a Reached>,
    /// Valuations on entry.
    zones: Vec<(LocationId, Zone)>,
    /// Those that no test has cleared.
    passages: Vec<Passage>,
}

impl<'a> Refinement<'a> {
    /// Starts with one zone for each location.
    pub fn new(game: &'a Game, suspects: &Suspects, reached: Option<&'a Reached>) -> Refinement<'a> {
        let whole = |location| game.invariant_zone(location).unwrap_or_else(|| Zone::universe(game.clocks.len()));
        let zones = game.location_ids().map(|location| (location, whole(location))).collect();
        let mut refinement = Refinement { game, reached, zones, passages: Vec::new() };
        for id in (0..game.edges.len() as u32).map(EdgeId).filter(|id| suspects.edges[id.index()]) {
            let Edge { source, target, .. } = game.edge(id);
            refinement.passages.extend(refinement.passage(source.index(), id, target.index()));
        }
        refinement
    }

    pub fn passage_count(&self) -> usize {
        self.passages.len()
    }

    fn passage(&self, source: usize, edge: EdgeId, target: usize) -> Option<Passage> {
        let (game, (location, entry)) = (self.game, &self.zones[source]);
        let landing = self.zones[target].1.clone().before_resets(&game.edge(edge).resets)?;
        let firing = game.firing_zone(edge, game.after_delay(*location, entry.clone())?)?.intersection(&landing)?;
        Some(Passage { source, edge, target, firing })
    }

    /// For each zone, a proper part of it from which a passage can be taken, or else one into which a passage leads.
    fn splitters(&self) -> Vec<Option<Zone>> {
        let needs = self.passages.iter().map(|Passage { source, firing, .. }| {
            let waits = self.game.lets_time_pass(self.zones[*source].0);
            (*source, if waits { firing.clone().past() } else { firing.clone() })
        });
        let deliveries = self.passages.iter().map(|Passage { edge, target, firing, .. }| {
            (*target, firing.clone().after_resets(&self.game.edge(*edge).resets))
        });
        let mut splitters = vec![None; self.zones.len()];
        for (zone, splitter) in needs.chain(deliveries) {
            if splitters[zone].is_none() && !splitter.includes(&self.zones[zone].1) {
                splitters[zone] = Some(splitter);
            }
        }
        splitters
    }

    /// Cuts each zone that has a splitter, and returns whether there was one.
    pub fn split(&mut self, budget: &Budget) -> Result<bool, Interrupted> {
        let (splitters, mut parts) = (self.splitters(), Vec::<Range<usize>>::new());
        for ((location, zone), splitter) in std::mem::take(&mut self.zones).into_iter().zip(&splitters) {
            let mut cut = splitter.as_ref().map_or_else(Vec::new, |splitter| zone.difference(splitter));
            cut.extend(zone.intersection(splitter.as_ref().unwrap_or(&zone)));
            if let Some(reached) = self.reached {
                budget.spend((cut.len() * reached.zones(location).count()) as u64)?;
                cut.retain(|part| reached.zones(location).any(|(zone, _)| zone.intersection(part).is_some()));
            }
            parts.push(self.zones.len()..self.zones.len() + cut.len());
            self.zones.extend(cut.into_iter().map(|part| (location, part)));
        }
        for old in std::mem::take(&mut self.passages) {
            for source in parts[old.source].clone() {
                budget.spend(20 * parts[old.target].len() as u64)?;
                for target in parts[old.target].clone() {
                    self.passages.extend(self.passage(source, old.edge, target));
                }
            }
        }
        Ok(splitters.iter().any(Option::is_some))
    }

    /// Runs the cheap tests on the graph of zones, and takes what they prove into `suspects`.
    pub fn clear(&mut self, units: &Units, suspects: &mut Suspects, budget: &Budget) -> Result<(), Interrupted> {
        let game = self.game;
        self.passages.sort_by_key(|passage| passage.source);
        let edge = |passage: &Passage| Edge {
            source: LocationId(passage.source as u32),
            target: LocationId(passage.target as u32),
            guard: passage.firing.constraints().collect(),
            ..game.edge(passage.edge).clone()
        };
        let locations = self.zones.iter().map(|(location, _)| game.location(*location).clone()).collect();
        let edges = self.passages.iter().map(edge).collect();
        // The tests never look at the start.
        let finer = Game::new(game.clocks.clone(), locations, edges, game.start.clone(), game.network.clone());
        let found = Suspects::among(&finer, units, (0..self.passages.len() as u32).map(EdgeId).collect(), budget)?;
        let mut is_suspect = found.edges.into_iter();
        self.passages.retain(|_| is_suspect.next() == Some(true));
        suspects.edges.fill(false);
        self.passages.iter().for_each(|passage| suspects.edges[passage.edge.index()] = true);
        suspects.at_worst = suspects.at_worst.min(found.at_worst);
        suspects.long_run_at_worst = suspects.long_run_at_worst.min(found.long_run_at_worst);
        Ok(())
    }

    /// For each location, the bounds between which its suspect moves are taken, and the constants of all differences,
    /// which a reset on the way there must prepare. A witness is likely to move at them.
    pub fn landmarks(&self) -> Vec<Vec<ClockConstraint>> {
        let mut differences = BTreeSet::new();
        self.game.each_constraint(|limit| {
            let at = |clock| ClockConstraint::upper(clock, Bound::at_most(limit.bound.limit.abs()));
            differences.extend(limit.clocks().filter(|_| limit.clocks().count() == 2).map(at));
        });
        let mut landmarks = vec![differences; self.game.locations.len()];
        for Passage { source, firing, .. } in &self.passages {
            let bounds = firing.constraints().filter(|limit| limit.clocks().count() == 1);
            landmarks[self.zones[*source].0.index()].extend(bounds);
        }
        landmarks.into_iter().map(Vec::from_iter).collect()
    }
}

//! The valuations from which Min wins one round: the controllable predecessors of Cassez, David, Fleury, Larsen and
//! Lime, "Efficient on-the-fly algorithms for the analysis of timed games" (2005), with passing.
//!
//! A valuation is *good* if a move of hers leads from it into a winning zone, and *bad* if one of Max's leads into a
//! losing one. She wins by proposing where a delay leads to a good valuation and meets no bad one, its end included.
//! She wins by passing where an owed move lies ahead and no bad valuation does.

use super::Failure;
use super::complement::complement;
use super::facets::{Facets, add_maximal, facets, within};
use super::node::Node;
use super::{Federations, Interrupted};
use crate::budget::Budget;
use crate::game::{EdgeId, LocationId, Owed, Player};
use crate::geometry::Matrix;

/// How a player wins from a zone.
#[derive(Clone, Debug)]
pub enum Choice {
    /// Min passes, or Max lets her move happen.
    Leave,
    /// After the least delay that leads into the zone.
    Move(EdgeId, Matrix),
}

pub struct Round<'a> {
    node: &'a Node,
    /// Where delays lead from the entry.
    later: Matrix,
    lets_time_pass: bool,
    good: Vec<(Matrix, EdgeId)>,
    bad: Vec<(Matrix, EdgeId)>,
    owed: Vec<(Matrix, ())>,
    budget: &'a Budget,
}

impl<'a> Round<'a> {
    /// Of an open location, with what is known of its successors.
    pub fn new(known: &'a Federations, location: LocationId, budget: &'a Budget) -> Result<Round<'a>, Failure> {
        let (Federations { game, hulls, units, .. }, node) = (known, known.node(location));
        let later = known.later(location)?;
        let (good, bad, owed) = Default::default();
        let mut round = Round { node, later, lets_time_pass: game.lets_time_pass(location), good, bad, owed, budget };
        for id in hulls.live_edges(game, location) {
            let (edge, target) = (game.edge(id), known.node(hulls.target(game, id)));
            let zones = if edge.owner == Player::Min { &target.winning } else { &target.losing };
            budget.spend(4 + (zones.len() * (4 + (round.good.len() + round.bad.len()) / 8)) as u64)?;
            if zones.is_empty() && edge.owed == Owed::Never {
                continue;
            }
            let condition = node.facets(edge.guard.iter().cloned().chain(game.entry_condition(id)), units)?;
            let Some(firing) = within(&round.later, &condition) else { continue };
            let image = node.image(game, hulls, id, target, units)?;
            for zone in zones.iter().filter_map(|zone| within(&firing, &image.before(zone))) {
                add_maximal(if edge.owner == Player::Min { &mut round.good } else { &mut round.bad }, zone, id);
            }
            for case in
                edge.owed.cases().iter().map(Vec::as_slice).chain((edge.owed == Owed::Always).then_some(&[][..]))
            {
                if let Some(zone) = within(&firing, &node.facets(case.iter().cloned(), units)?) {
                    let ahead = round.past(&zone);
                    add_maximal(&mut round.owed, ahead, ());
                }
            }
        }
        Ok(round)
    }

    /// Zones that make up the part of the entry from which Min wins.
    pub fn choices(&self) -> Result<Vec<(Matrix, Choice)>, Interrupted> {
        let mut found = Vec::new();
        let bad: Vec<Facets> = self.bad.iter().map(|(zone, _)| facets(zone, &self.later)).collect();
        if !self.owed.is_empty() {
            let threatened = self.pasts(self.bad.iter().map(|(zone, _)| zone.clone()), &self.node.entry);
            for owed in self.owed.iter().filter_map(|(zone, ())| self.at_entry(zone)) {
                self.add_outside(&owed, &threatened, Choice::Leave, &mut found)?;
            }
        }
        let is_known = |found: &[(Matrix, Choice)], zone: &Matrix| found.iter().any(|(known, _)| known.includes(zone));
        for (good, edge) in &self.good {
            if self.at_entry(&self.past(good)).is_none_or(|start| is_known(&found, &start)) {
                continue;
            }
            for safe in complement(good, &bad, self.budget)?.iter().filter_map(|safe| within(good, safe)) {
                let before = self.past(&safe);
                let Some(start) = self.at_entry(&before).filter(|start| !is_known(&found, start)) else { continue };
                // The safe zone is convex and not bad, so what is bad in its past comes before it.
                let in_the_way = bad.iter().filter(|_| before != safe).filter_map(|bad| within(&before, bad));
                let blocked = self.pasts(in_the_way, &start);
                self.add_outside(&start, &blocked, Choice::Move(*edge, safe), &mut found)?;
            }
        }
        Ok(found)
    }

    /// Zones from which Max wins by a move of his: he gets to a bad valuation, and no good one comes before it.
    pub fn answers(&self) -> Result<Vec<(Matrix, Choice)>, Interrupted> {
        let mut found = Vec::new();
        let good: Vec<Facets> = self.good.iter().map(|(zone, _)| facets(zone, &self.later)).collect();
        for (bad, edge) in &self.bad {
            let before = self.past(bad);
            let Some(start) = self.at_entry(&before) else { continue };
            let earlier = facets(bad, &before).into_iter().filter_map(|facet| within(&before, &[facet.negated()]));
            let in_the_way = earlier.flat_map(|earlier| good.iter().filter_map(move |good| within(&earlier, good)));
            self.add_outside(&start, &self.pasts(in_the_way, &start), Choice::Move(*edge, bad.clone()), &mut found)?;
        }
        Ok(found)
    }

    fn past(&self, zone: &Matrix) -> Matrix {
        if self.lets_time_pass { self.node.past(zone, &self.later) } else { zone.clone() }
    }

    fn pasts(&self, zones: impl Iterator<Item = Matrix>, domain: &Matrix) -> Vec<Facets> {
        let mut maximal = Vec::new();
        zones.for_each(|zone| add_maximal(&mut maximal, self.past(&zone), ()));
        maximal.iter().map(|(zone, ())| facets(zone, domain)).collect()
    }

    fn at_entry(&self, zone: &Matrix) -> Option<Matrix> {
        let (mut zone, entry) = (zone.clone(), &self.node.entry);
        (1..=self.node.clocks.len()).all(|i| zone.constrain(i, 0, entry.at(i, 0))).then_some(zone)
    }

    fn add_outside(
        &self,
        domain: &Matrix,
        excluded: &[Facets],
        choice: Choice,
        found: &mut Vec<(Matrix, Choice)>,
    ) -> Result<(), Interrupted> {
        for zone in complement(domain, excluded, self.budget)?.iter().filter_map(|part| within(domain, part)) {
            self.budget.spend(2 + found.len() as u64 / 8)?;
            add_maximal(found, zone, choice.clone());
        }
        Ok(())
    }
}

//! Goes through the components of a region game, or of a part of one, and gathers their classes and evidence.

use rustc_hash::FxHashSet;

use super::cycle::Cycle;
use super::evidence::{Evidence, Flaw, declarations_of};
use super::per_cycle::near_zero_cycle;
use super::short_cycles::{worst_cycles, zero_cycle};
use super::suspects::Suspects;
use crate::analysis::Class;
use crate::analysis::regions::{Component, RegionError, RegionGame};
use crate::budget::{Budget, Interrupted};
use crate::game::EdgeId;

/// The search for the per-cycle class can be quadratic. On components of more corners it waits for the long-run class.
const SMALL: usize = 500;

/// The most witnesses that are worked out.
const SHOWN: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Classification {
    /// The long-run class, unless it is unknown.
    pub class: Option<Class>,
    /// The class by the paper's definition, unless it is unknown.
    pub per_cycle_class: Option<Class>,
    /// The most useful first.
    pub evidence: Vec<Evidence>,
    /// How many more sets of lines were found to be as bad.
    pub unshown: usize,
    /// Why a class is unknown.
    pub stopped: Option<RegionError>,
}

pub struct Survey<'a> {
    regions: &'a RegionGame<'a>,
    suspects: &'a Suspects,
    budget: &'a Budget,
    /// The worst class of a component so far. The evidence is of components of this class.
    class: Class,
    evidence: Vec<Evidence>,
    /// The edge declarations of those components. Many components stand for the same lines of the model.
    places: FxHashSet<Vec<u32>>,
    unshown: usize,
    /// Whether a near-zero cycle is known that the long-run class allows, and one that is not among the evidence yet.
    has_near_zero: bool,
    near_zero: Option<Evidence>,
    postponed: Vec<Component>,
}

impl<'a> Survey<'a> {
    /// Finds the long-run class of the states explored. The class of the whole game is no better.
    pub fn of(
        regions: &'a RegionGame<'a>,
        suspects: &'a Suspects,
        budget: &'a Budget,
    ) -> Result<Survey<'a>, Interrupted> {
        let mut survey = Survey {
            regions,
            suspects,
            budget,
            class: Class::Divergent,
            evidence: Vec::new(),
            places: FxHashSet::default(),
            unshown: 0,
            has_near_zero: false,
            near_zero: None,
            postponed: Vec::new(),
        };
        let is_suspect = |edge: EdgeId| suspects.edges[edge.index()];
        budget.spend(regions.state_count() as u64)?;
        let partition = regions.components(is_suspect);
        let mut order: Vec<usize> = (0..partition.count()).collect();
        order.sort_unstable_by_key(|&index| partition.members(index)[0]);
        for index in order {
            let Some(component) = Component::of(regions, &partition, index, is_suspect, budget)? else { continue };
            budget.spend(20)?;
            survey.add(&component)?;
            if survey.needs_per_cycle_search() && component.corners.graph.node_count() > SMALL {
                survey.postponed.push(component);
            } else {
                survey.search_per_cycle(&component)?;
            }
        }
        Ok(survey)
    }

    pub fn decides_class(&self) -> bool {
        self.regions.is_complete() || self.class == self.suspects.long_run_at_worst
    }

    fn add(&mut self, component: &Component) -> Result<(), Interrupted> {
        let (class, game, corners) = (component.class(), self.regions.game, &component.corners);
        if class == Class::Divergent || class < self.class {
            return Ok(());
        }
        if class > self.class {
            (self.class, self.evidence, self.places, self.unshown) = (class, Vec::new(), FxHashSet::default(), 0);
        }
        let edges = (0..corners.graph.arc_count()).filter_map(|arc| corners.edge(arc));
        if !self.places.insert(declarations_of(game, edges)) {
            return Ok(());
        }
        if self.evidence.len() == SHOWN {
            self.unshown += 1;
            return Ok(());
        }
        let (flaw, cycles) = if class == Class::AlmostDivergent {
            let cycles = Vec::from_iter(zero_cycle(self.regions, component));
            (if cycles.iter().all(Cycle::has_fixed_weight) { Flaw::Zero } else { Flaw::Cancelling }, cycles)
        } else {
            let cycles = worst_cycles(self.regions, component, self.budget)?;
            (if cycles.len() == 2 { Flaw::MixedSigns } else { Flaw::NearZero }, cycles)
        };
        let found = self.evidence_of(flaw, &cycles)?;
        let is_shown =
            |new: &Evidence| self.evidence.iter().any(|old| old.declarations(game) == new.declarations(game));
        self.evidence.extend(found.filter(|new| !is_shown(new)));
        self.has_near_zero |= self.evidence.iter().any(|shown| shown.flaw == Flaw::Cancelling);
        Ok(())
    }

    fn evidence_of(&self, flaw: Flaw, cycles: &[Cycle]) -> Result<Option<Evidence>, Interrupted> {
        self.budget.spend(cycles.iter().map(|cycle| 20 * cycle.transitions.len() as u64).sum())?;
        let evidence = Evidence::new(self.regions, flaw, cycles);
        debug_assert!(evidence.is_some(), "no real play shows {flaw:?} on {cycles:?}");
        Ok(evidence)
    }

    fn needs_per_cycle_search(&self) -> bool {
        let is_open = self.suspects.at_worst == Class::NotAlmostDivergent && !self.has_near_zero;
        let may_matter = self.regions.is_complete() || self.suspects.long_run_at_worst < Class::NotAlmostDivergent;
        is_open && may_matter && self.class < Class::NotAlmostDivergent
    }

    fn search_per_cycle(&mut self, component: &Component) -> Result<(), Interrupted> {
        if self.needs_per_cycle_search()
            && let Some(cycle) = near_zero_cycle(self.regions, component, self.budget)?
        {
            let cancels = cycle.transitions.iter().all(|&transition| component.is_in_kernel(transition));
            self.near_zero = self.evidence_of(if cancels { Flaw::Cancelling } else { Flaw::OneTurn }, &[cycle])?;
            self.has_near_zero = true;
        }
        Ok(())
    }

    /// Decides the per-cycle class too, as far as the budget and the states explored go. The long-run class must be decided.
    pub fn finish(mut self) -> Classification {
        let searched = std::mem::take(&mut self.postponed).iter().try_for_each(|part| self.search_per_cycle(part));
        let classes_agree = self.class == self.suspects.at_worst || (self.regions.is_complete() && searched.is_ok());
        let per_cycle_class =
            if self.has_near_zero { Some(Class::NotAlmostDivergent) } else { classes_agree.then_some(self.class) };
        let Survey { class, mut evidence, mut unshown, regions, .. } = self;
        if let Some(near_zero) = self.near_zero.filter(|_| class < Class::NotAlmostDivergent)
            && evidence.iter().all(|shown| shown.flaw == Flaw::Zero)
        {
            // A cancelling cycle says all that a 0-cycle on the same lines does.
            let lines = near_zero.declarations(regions.game);
            evidence.retain(|zero| near_zero.flaw != Flaw::Cancelling || zero.declarations(regions.game) != lines);
            unshown += evidence.len().saturating_sub(SHOWN - 1);
            evidence.truncate(SHOWN - 1);
            evidence.push(near_zero);
        }
        Classification {
            class: Some(class),
            per_cycle_class,
            evidence,
            unshown,
            stopped: searched.err().map(Into::into),
        }
    }
}

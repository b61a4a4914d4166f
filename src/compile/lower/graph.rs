//! The game as far as it has been built: a location for each site and combination of variables that was asked for.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::compile::check::Model;
use crate::compile::evaluate::{Conjunction, Evaluated, Evaluator, Fault, Formula};
use crate::compile::limits::{MAX_LOCATIONS, MAX_STORED_ELEMENTS, too_large};
use crate::compile::outline::{Clauses, iteration};
use crate::compile::unroll::{Site, Unrolled};
use crate::diagnostic::Diagnostic;
use crate::game::{Edge, FinalWeight, Location, LocationId, LocationKind, Obstacle, Player};
use crate::geometry::{ClockConstraint, ClockId, Rational, Zone};
use crate::syntax::Role;

/// A fault that is an error only if a play gets to it.
pub struct Hazard {
    /// What the clocks must satisfy in the location, after the delay.
    pub condition: Conjunction,
    /// The declaration of the faulty edge, unless the fault is in the location itself.
    pub edge: Option<u32>,
    pub error: Diagnostic,
}

pub struct Graph<'a> {
    pub model: &'a Model<'a>,
    pub unrolled: &'a Unrolled,
    pub budget: &'a Budget,
    pub evaluator: Evaluator<'a>,
    pub locations: Vec<Location>,
    /// By location.
    pub sites: Vec<u32>,
    /// By location: its edges, once it has been expanded.
    pub outgoing: Vec<Option<Range<u32>>>,
    pub edges: Vec<Edge>,
    pub hazards: FxHashMap<LocationId, Vec<Hazard>>,
    /// The locations whose invariant is plainly false.
    pub forbidden: FxHashSet<LocationId>,
    /// By declared edge.
    pub obstacles: Vec<Option<Obstacle>>,
    /// The locations by site and variables. Without variables a site's number is its location's, and this is empty.
    table: HashTable<LocationId>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model<'a>, unrolled: &'a Unrolled, budget: &'a Budget) -> Graph<'a> {
        let (locations, sites, outgoing, edges, hazards, forbidden, table) = Default::default();
        let (evaluator, obstacles) = (Evaluator::new(&model.scope, budget), vec![None; model.outline.edges.len()]);
        Graph {
            model,
            unrolled,
            budget,
            evaluator,
            locations,
            sites,
            outgoing,
            edges,
            hazards,
            forbidden,
            obstacles,
            table,
        }
    }

    pub fn has_variables(&self) -> bool {
        !self.model.scope.initial.is_empty()
    }

    pub fn clock_count(&self) -> usize {
        self.model.scope.clocks.len()
    }

    /// The location of a site with these variables, built if it is new.
    pub fn location(&mut self, site: u32, variables: &[i64]) -> Evaluated<LocationId> {
        if variables.is_empty() {
            return Ok(LocationId(site));
        }
        let hash = FxBuildHasher.hash_one((site, variables));
        let key = |graph: &'_ Self, id: &LocationId| {
            (graph.sites[id.index()], &*graph.locations[id.index()].variables) == (site, variables)
        };
        if let Some(&id) = self.table.find(hash, |id| key(self, id)) {
            return Ok(id);
        }
        let most = MAX_LOCATIONS.min(MAX_STORED_ELEMENTS / variables.len());
        if self.locations.len() >= most {
            let declaration = self.unrolled.sites[site as usize].declaration as usize;
            let message = format!("plays reach more than {most} combinations of a location and the variables");
            let help = "narrow the ranges of the variables, or set a variable back once its value no longer matters";
            return Err(Fault::limit(too_large(
                message,
                self.model.outline.locations[declaration].item.place.span(),
                help,
            )));
        }
        let id = self.add_location(site, variables)?;
        let Graph { table, sites, locations, .. } = self;
        table.insert_unique(hash, id, |id| {
            FxBuildHasher.hash_one((sites[id.index()], &*locations[id.index()].variables))
        });
        Ok(id)
    }

    /// Runs `evaluate` on the clauses of a site, and then goes back to the item and the variables at hand.
    fn at_site<T>(&mut self, site: u32, variables: &[i64], evaluate: impl FnOnce(&mut Self, &Clauses) -> T) -> T {
        let Site { declaration, indices, .. } = &self.unrolled.sites[site as usize];
        let (model, locals) = (self.model, std::mem::take(&mut self.evaluator.locals));
        let entry = &model.outline.locations[*declaration as usize];
        let before = std::mem::replace(&mut self.evaluator.variables, variables.to_vec());
        self.evaluator.enter(model.outline.loops(entry), indices);
        let result = evaluate(self, &Clauses::of(&model.scope.tree[entry.item.clauses]));
        (self.evaluator.locals, self.evaluator.variables) = (locals, before);
        result
    }

    pub fn add_location(&mut self, site: u32, variables: &[i64]) -> Evaluated<LocationId> {
        let id = LocationId(self.locations.len() as u32);
        let Site { name, declaration, .. } = &self.unrolled.sites[site as usize];
        let (name, declaration) = (name.clone(), *declaration);
        let role = self.model.outline.locations[declaration as usize].item.role;
        let location = self.at_site(site, variables, |graph, clauses| -> Evaluated<Location> {
            let (invariant, fault) = graph.invariant(clauses)?;
            if let Some(error) = fault {
                graph.add_hazard(id, None, Vec::new(), error);
            }
            let rate = clauses.rate.filter(|_| !clauses.urgent && graph.clock_count() > 0);
            let rate = rate.map_or(Ok(Rational::ZERO), |rate| graph.evaluator.number(rate));
            let rate = graph.catch(id, None, rate)?.unwrap_or_default();
            let kind = match role {
                Role::Min => LocationKind::Owned(Player::Min),
                Role::Max => LocationKind::Owned(Player::Max),
                Role::Target => LocationKind::Target(graph.final_weight(id, clauses)?),
            };
            Ok(Location {
                name,
                variables: variables.into(),
                kind,
                urgent: clauses.urgent,
                rate,
                invariant,
                declaration,
            })
        })?;
        self.forbidden
            .extend(location.invariant.iter().any(|constraint| constraint.clocks().next().is_none()).then_some(id));
        self.locations.push(location);
        self.sites.push(site);
        self.outgoing.push(None);
        Ok(id)
    }

    /// With a fault, the conjunction is all that is known to hold wherever the fault is met.
    fn invariant(&mut self, clauses: &Clauses) -> Evaluated<(Conjunction, Option<Diagnostic>)> {
        let Some(id) = clauses.invariant else { return Ok((Vec::new(), None)) };
        let (span, formula) = (self.model.scope.tree[id].span, self.evaluator.condition(id));
        let mut deferred = std::mem::take(&mut self.evaluator.deferred).into_iter();
        let (formula, fault) = match (formula, deferred.next()) {
            (Ok(Formula::Constant(false)), Some((beside, error))) if deferred.len() == 0 => (Ok(beside), Some(*error)),
            (Ok(_), Some((_, error))) => return Ok((Vec::new(), Some(*error))),
            (formula, _) => (formula, None),
        };
        match formula.and_then(|formula| self.evaluator.convex(&formula, span)) {
            Ok(invariant) => Ok((invariant, fault)),
            Err(Fault::Error(error)) => Ok((Vec::new(), fault.or(Some(*error)))),
            Err(other) => Err(other),
        }
    }

    /// As much of a site's invariant as can be told when some variables are unset or out of range.
    pub fn known_invariant(&mut self, site: u32, variables: &[i64]) -> Evaluated<Conjunction> {
        match self.at_site(site, variables, |graph, clauses| graph.invariant(clauses)) {
            Err(Fault::Unknown) => Ok(Vec::new()),
            result => Ok(result?.0),
        }
    }

    fn final_weight(&mut self, id: LocationId, clauses: &Clauses) -> Evaluated<FinalWeight> {
        let zero = FinalWeight::Constant(Rational::ZERO.into());
        let Some(weight) = clauses.final_weight else { return Ok(zero) };
        let span = self.model.scope.tree[weight].span;
        let term = self.evaluator.value(weight).and_then(|value| value.term(self.clock_count(), span));
        Ok(self.catch(id, None, term)?.unwrap_or(zero))
    }

    /// Turns the faults of the last evaluation into hazards of a location.
    pub fn catch<T>(&mut self, at: LocationId, edge: Option<u32>, result: Evaluated<T>) -> Evaluated<Option<T>> {
        for (formula, error) in std::mem::take(&mut self.evaluator.deferred) {
            for condition in self.evaluator.disjuncts(&formula, error.labels[0].span)? {
                self.add_hazard(at, edge, condition, (*error).clone());
            }
        }
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Fault::Error(error)) => {
                self.add_hazard(at, edge, Vec::new(), *error);
                Ok(None)
            }
            Err(other) => Err(other),
        }
    }

    pub fn add_hazard(&mut self, at: LocationId, edge: Option<u32>, condition: Conjunction, mut error: Diagnostic) {
        let locals = &self.evaluator.locals;
        error.notes.extend((!locals.is_empty()).then(|| iteration(self.model.scope.tree, locals)));
        self.hazards.entry(at).or_default().push(Hazard { condition, edge, error });
    }

    pub fn hazards_at(&self, location: LocationId) -> &[Hazard] {
        self.hazards.get(&location).map_or(&[], Vec::as_slice)
    }

    /// The location's invariant and the clocks' bounds.
    pub fn limits(&self, location: LocationId) -> impl Iterator<Item = ClockConstraint> + '_ {
        let clocks = ClockId::all(self.clock_count()).zip(&self.model.scope.clocks);
        let bounds = clocks.filter_map(|(id, clock)| Some(ClockConstraint::upper(id, clock.bound.clone()?)));
        self.locations[location.index()].invariant.iter().cloned().chain(bounds)
    }

    /// What must hold before an edge's resets for the next location's invariant to hold after them.
    pub fn entry_condition<'e>(&'e self, edge: &'e Edge) -> impl Iterator<Item = ClockConstraint> + 'e {
        self.locations[edge.target.index()]
            .invariant
            .iter()
            .map(|constraint| constraint.before_reset(edge.resets.clocks()))
    }

    /// Whether some valuation of a location satisfies the constraints.
    pub fn admits(&self, location: LocationId, constraints: impl Iterator<Item = ClockConstraint>) -> bool {
        constrain(Zone::universe(self.clock_count()), self.limits(location).chain(constraints)).is_some()
    }

    pub fn has_live_hazard(&self, location: LocationId) -> bool {
        self.hazards_at(location).iter().any(|hazard| self.admits(location, hazard.condition.iter().cloned()))
    }

    pub fn blame(&mut self, declaration: u32, obstacle: Obstacle) {
        let furthest = &mut self.obstacles[declaration as usize];
        *furthest = Some(obstacle).max(*furthest);
    }
}

pub fn constrain(zone: Zone, mut constraints: impl Iterator<Item = ClockConstraint>) -> Option<Zone> {
    constraints.try_fold(zone, |zone, constraint| zone.constrained(&constraint))
}

//! Builds the bounded game for given ceilings, and notes the moves and targets that it may get wrong.

use std::sync::Arc;

use super::ceilings::{Ceilings, Place};
use super::correspondence::{Bounded, Coverage, Map};
use super::order::Order;
use super::resolve::{self, mentions};
use crate::budget::{Budget, Interrupted};
use crate::game::{Configuration, Edge, EdgeId, Game, Location, LocationId, LocationKind};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

/// A bounded game whose moves are the model's, up to the first that needs the value of a clock above its ceiling.
pub struct Candidate {
    pub bounded: Bounded,
    /// For each edge, and for each location's final weight, the clocks whose lost values it needs.
    pub lost_on_edges: Vec<ClockSet>,
    pub lost_in_targets: Vec<ClockSet>,
}

/// The greatest time that divides 1 and all clock constants. Adding multiples of it keeps the unit of time.
pub fn time_step(model: &Game) -> Rational {
    let mut denominator = Rational::ONE;
    model.each_constraint(|constraint| denominator = denominator.clearing(&constraint.bound.limit));
    Rational::ONE / denominator
}

pub fn build(
    model: &Arc<Game>,
    ceilings: &Ceilings,
    coverage: Coverage,
    budget: &Budget,
) -> Result<Candidate, Interrupted> {
    let step = time_step(model);
    let mut builder = Builder {
        model,
        budget,
        order: (coverage == Coverage::Reachable).then(|| Order::of(model)),
        needed: vec![step.clone(); model.clocks.len()],
        step,
        map: Map { ceilings: ceilings.clone(), places: Vec::new(), ids: Default::default(), model_edges: Vec::new() },
        locations: Vec::new(),
        edges: Vec::new(),
        lost_on_edges: Vec::new(),
        lost_in_targets: Vec::new(),
    };
    if coverage == Coverage::Everywhere {
        for location in model.location_ids() {
            let Some(zone) = model.invariant_zone(location) else { continue };
            for part in builder.split(zone, ceilings.read(location))? {
                builder.id_of((location, part.above));
            }
        }
    }
    let first = ceilings.place_of(&model.start);
    let clocks = ceilings.without_dropped(first, model.start.clocks.clone());
    let start = Configuration { location: builder.id_of(first), clocks };
    while let Some(&place) = builder.map.places.get(builder.locations.len()) {
        builder.add_location(place)?;
    }
    let Builder { needed, map, locations, edges, lost_on_edges, lost_in_targets, .. } = builder;
    let mut clocks = model.clocks.clone();
    for clock in ceilings.capped.iter().map(ClockId::index) {
        clocks[clock].bound = Some(Bound::at_most(needed[clock].clone()));
    }
    // The edges are in the order of their sources already, so the tables keep their indices.
    let game = Arc::new(Game::new(clocks, locations, edges, start, model.network.clone()));
    let bounded = Bounded { game, model: model.clone(), coverage, unbounded: None, map: Some(Arc::new(map)) };
    Ok(Candidate { bounded, lost_on_edges, lost_in_targets })
}

struct Builder<'a> {
    model: &'a Game,
    budget: &'a Budget,
    /// `None` where unreachable valuations count too.
    order: Option<Order>,
    step: Rational,
    /// For each clock, the greatest value that a useful move needs.
    needed: Vec<Rational>,
    map: Map,
    locations: Vec<Location>,
    edges: Vec<Edge>,
    lost_on_edges: Vec<ClockSet>,
    lost_in_targets: Vec<ClockSet>,
}

/// The part of a zone in which certain clocks are above their ceilings, and the constraints that cut it out.
struct Part {
    zone: Zone,
    above: ClockSet,
    cuts: Vec<ClockConstraint>,
}

impl Builder<'_> {
    fn id_of(&mut self, place: Place) -> LocationId {
        *self.map.ids.entry(place).or_insert_with(|| {
            self.map.places.push(place);
            LocationId(self.map.places.len() as u32 - 1)
        })
    }

    /// Cuts a zone at the ceilings of `clocks`, but only at those that pass through it.
    fn split(&self, zone: Zone, clocks: ClockSet) -> Result<Vec<Part>, Interrupted> {
        let mut parts = vec![Part { zone, above: ClockSet::EMPTY, cuts: Vec::new() }];
        for clock in clocks.iter() {
            self.budget.spend(parts.len() as u64 * (self.model.clocks.len() as u64 + 1).pow(2))?;
            let at_most = self.map.ceilings.at_most(clock);
            for index in 0..parts.len() {
                let part = &mut parts[index];
                if part.zone.implies(&at_most) {
                    continue;
                }
                let mut above = part.above;
                above.insert(clock);
                let sides = [at_most.clone(), at_most.negated()].map(|cut| {
                    let zone = part.zone.clone().constrained(&cut)?;
                    Some(Part { zone, above: part.above, cuts: part.cuts.iter().cloned().chain([cut]).collect() })
                });
                match sides {
                    [Some(low), Some(high)] => {
                        *part = low;
                        parts.push(Part { above, ..high });
                    }
                    _ => part.above = above,
                }
            }
        }
        Ok(parts)
    }

    /// Includes each covered valuation with which the model enters the place.
    fn entry_zone(&self, place: Place) -> Option<Zone> {
        let ceilings = &self.map.ceilings;
        let mut known =
            self.order.iter().flat_map(|order| order.constraints(place.0, ceilings.unread[place.0.index()]));
        known.try_fold(ceilings.zone(self.model, place)?, |zone, constraint| zone.constrained(&constraint))
    }

    fn add_location(&mut self, place: Place) -> Result<(), Interrupted> {
        let (model, (origin, above)) = (self.model, place);
        let mut location = model.location(origin).clone();
        // What the invariant says of these clocks held on entry, and is no upper bound: time cannot break it.
        location.invariant.retain(|constraint| !mentions(constraint, above));
        let mut lost = ClockSet::EMPTY;
        if let Some(entry) = self.entry_zone(place) {
            let dropped = self.map.ceilings.dropped(place);
            self.make_room(&entry, dropped, &Rational::ZERO);
            if let LocationKind::Target(weight) = &mut location.kind {
                *weight = resolve::final_weight(weight, &entry, above, &mut lost);
            } else if let Some(waited) = model.after_delay(origin, entry) {
                location.urgent |= dropped.intersection(self.map.ceilings.capped).iter().count() == model.clocks.len();
                for edge in model.outgoing(origin) {
                    self.add_edge(place, &waited, edge, location.urgent)?;
                }
            }
        }
        self.locations.push(location);
        self.lost_in_targets.push(lost);
        Ok(())
    }

    /// Adds one edge for each set of clocks that can have passed their ceilings when the model's edge is taken.
    fn add_edge(&mut self, place: Place, waited: &Zone, id: EdgeId, urgent: bool) -> Result<(), Interrupted> {
        let (model, edge, above) = (self.model, self.model.edge(id), place.1);
        self.budget.spend((model.clocks.len() as u64 + 1).pow(2))?;
        let condition: Vec<ClockConstraint> = edge.guard.iter().cloned().chain(model.entry_condition(id)).collect();
        let Some(resolved) = resolve::conjunction(&condition, waited, above) else { return Ok(()) };
        let carried = self.map.ceilings.read(edge.target).without(edge.resets.clocks());
        for part in self.split(resolved.zone, carried.without(above))? {
            let next = (edge.target, part.above.union(above.intersection(carried)));
            self.make_room_for_move(place, &part.zone, urgent);
            let mut lost = resolved.lost;
            let owed = resolve::owed(&edge.owed, &part.zone, above, &mut lost);
            // The next invariant checks the rest itself.
            let stays = |limit: &&ClockConstraint| edge.guard.contains(limit) || mentions(limit, next.1);
            let guard = resolved.kept.iter().filter(stays).cloned().chain(part.cuts).collect();
            let (source, target) = (LocationId(self.locations.len() as u32), self.id_of(next));
            let mut resets = edge.resets.clone();
            self.map.ceilings.dropped(next).iter().for_each(|clock| resets.set(clock, Rational::ZERO));
            self.edges.push(Edge { source, target, guard, resets, owed, ..edge.clone() });
            self.map.model_edges.push(id);
            self.lost_on_edges.push(lost);
        }
        Ok(())
    }

    /// Raises the bounds so that they admit the useful delays into `firing`.
    fn make_room_for_move(&mut self, place: Place, firing: &Zone, urgent: bool) {
        let (ceilings, dropped) = (&self.map.ceilings, self.map.ceilings.dropped(place));
        let limits = ClockId::all(self.needed.len()).filter_map(|clock| firing.bound(Some(clock), None));
        let longest = limits.map(|bound| bound.limit).min();
        match &longest {
            _ if urgent => {}
            Some(longest) => self.make_room(firing, dropped, longest),
            None => {
                // All these delays end in one configuration, and the earliest is at most the highest ceiling.
                let height = |clock: ClockId| ceilings.heights[clock.index()].clone();
                let enough = ceilings.capped.without(dropped).iter().map(height).max().unwrap_or_default() + &self.step;
                for clock in ceilings.capped.iter() {
                    let needed = if dropped.contains(clock) { enough.clone() } else { height(clock) + &enough };
                    self.needed[clock.index()] = needed.max(self.needed[clock.index()].clone());
                }
            }
        }
    }

    /// Raises the bounds to the greatest values in `zone`, and those of dropped clocks to `delay`.
    fn make_room(&mut self, zone: &Zone, dropped: ClockSet, delay: &Rational) {
        for clock in self.map.ceilings.capped.iter() {
            let kept = zone.bound(Some(clock), None).filter(|_| !dropped.contains(clock));
            let needed = kept.as_ref().map_or(delay, |bound| &bound.limit);
            if *needed > self.needed[clock.index()] {
                self.needed[clock.index()] = needed.clone();
            }
        }
    }
}

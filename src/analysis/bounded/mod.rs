//! From a game with unbounded clocks to one with bounds and the same values. docs/theory.md has the argument.
//!
//! Each unbounded clock has a *ceiling*, at least the greatest constant that it is compared with. A location of the
//! bounded game is one of the model with the set of clocks that are above their ceilings. Those clocks, and the ones
//! that are not read before their next reset, are *dropped*: every edge that enters the location resets them.

mod build;
mod order;
mod refusal;
mod resolve;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::reach::reads::{greatest_constants, unbounded_clocks, unread_clocks};
use crate::budget::{Budget, Interrupted};
use crate::game::{Configuration, DelayInterval, EdgeId, Finding, Game, LocationId, Move, Play};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

/// The configurations of the model at which the bounded game has the model's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Those that plays from the start reach.
    Reachable,
    /// All valuations of all locations.
    Everywhere,
}

/// A game whose clocks all have bounds, and how it stands for the model's. The two have the same clocks.
#[derive(Clone, Debug)]
pub struct Bounded {
    pub game: Arc<Game>,
    pub model: Arc<Game>,
    pub coverage: Coverage,
    /// `None` where the two games are one.
    map: Option<Arc<Map>>,
}

/// A location of the model, and its clocks that will be read and are above their ceilings.
type Place = (LocationId, ClockSet);

/// Which values of the clocks the bounded game tells apart.
#[derive(Clone, Debug)]
struct Ceilings {
    unbounded: ClockSet,
    /// For each clock. Those of clocks with a declared bound are not used.
    heights: Vec<Rational>,
    /// For each location of the model.
    unread: Vec<ClockSet>,
}

#[derive(Debug)]
struct Map {
    ceilings: Ceilings,
    places: Vec<Place>,
    ids: FxHashMap<Place, LocationId>,
    model_edges: Vec<EdgeId>,
}

/// The inner error holds the reasons why the model is refused. `Everywhere` falls back to `Reachable` where
/// configurations that may not be reachable would be refused.
pub fn bounded(
    model: &Arc<Game>,
    coverage: Coverage,
    budget: &Budget,
) -> Result<Result<Bounded, Vec<Finding>>, Interrupted> {
    let unbounded = unbounded_clocks(model);
    if unbounded.is_empty() {
        return Ok(Ok(Bounded { game: model.clone(), model: model.clone(), coverage, map: None }));
    }
    let heights = greatest_constants(model);
    let ceilings = Ceilings { unbounded, heights, unread: unread_clocks(model) };
    if coverage == Coverage::Everywhere
        && let Some(bounded) = search::everywhere(model, ceilings.clone(), budget)?
    {
        return Ok(Ok(bounded));
    }
    search::reachable(model, ceilings, budget)
}

impl Ceilings {
    /// The unbounded clocks whose values matter in the location.
    fn read(&self, location: LocationId) -> ClockSet {
        self.unbounded.without(self.unread[location.index()])
    }

    fn dropped(&self, (location, above): Place) -> ClockSet {
        above.union(self.unread[location.index()])
    }

    fn at_most(&self, clock: ClockId) -> ClockConstraint {
        ClockConstraint::upper(clock, Bound::at_most(self.heights[clock.index()].clone()))
    }

    fn place_of(&self, at: &Configuration) -> Place {
        (at.location, self.read(at.location).iter().filter(|&clock| !self.at_most(clock).holds(&at.clocks)).collect())
    }

    /// The model's valuations that belong to the place.
    fn zone(&self, model: &Game, (location, above): Place) -> Option<Zone> {
        self.read(location).iter().try_fold(model.invariant_zone(location)?, |zone, clock| {
            let at_most = self.at_most(clock);
            zone.constrained(&if above.contains(clock) { at_most.negated() } else { at_most })
        })
    }

    fn without_dropped(&self, place: Place, mut clocks: Vec<Rational>) -> Vec<Rational> {
        self.dropped(place).iter().for_each(|clock| clocks[clock.index()] = Rational::ZERO);
        clocks
    }
}

impl Bounded {
    pub fn model_location(&self, location: LocationId) -> LocationId {
        self.map.as_ref().map_or(location, |map| map.places[location.index()].0)
    }

    pub fn model_edge(&self, edge: EdgeId) -> EdgeId {
        self.map.as_ref().map_or(edge, |map| map.model_edges[edge.index()])
    }

    /// The clocks that are 0 on entry here, whatever they are in the model. Values do not depend on them.
    pub fn dropped(&self, location: LocationId) -> ClockSet {
        self.map.as_ref().map_or(ClockSet::EMPTY, |map| map.ceilings.dropped(map.places[location.index()]))
    }

    /// The model's valuations on entry that the location stands for. Those of one model location are disjoint.
    pub fn model_zone(&self, location: LocationId) -> Option<Zone> {
        match &self.map {
            Some(map) => map.ceilings.zone(&self.model, map.places[location.index()]),
            None => self.model.invariant_zone(location),
        }
    }

    /// The configuration with the same value and the same useful moves. Each covered configuration has one.
    pub fn configuration(&self, at: &Configuration) -> Option<Configuration> {
        let Some(map) = &self.map else { return Some(at.clone()) };
        let place = map.ceilings.place_of(at);
        let clocks = map.ceilings.without_dropped(place, at.clocks.clone());
        Some(Configuration { location: *map.ids.get(&place)?, clocks })
    }

    /// A configuration of the model that `at` stands for: its start, or else one with small values for dropped clocks.
    pub fn model_configuration(&self, at: &Configuration) -> Configuration {
        if *at == self.game.start {
            return self.model.start.clone();
        }
        let dropped = self.dropped(at.location);
        let mut clocks = at.clocks.clone();
        let kept = Zone::point(&at.clocks).freed(dropped);
        let mut zone = self.model_zone(at.location).and_then(|zone| zone.intersection(&kept));
        for clock in dropped.iter() {
            let Some(choices) = zone else { break };
            let value = small_value(&choices, clock);
            let at_most = ClockConstraint::upper(clock, Bound::at_most(value.clone()));
            let at_least = ClockConstraint::upper(clock, Bound::below(value.clone())).negated();
            zone = choices.constrained_by([&at_most, &at_least]);
            clocks[clock.index()] = value;
        }
        Configuration { location: self.model_location(at.location), clocks }
    }

    /// The same delays and edges in the model, where they weigh the same.
    pub fn model_play(&self, play: &Play) -> Play {
        let in_model = |step: &Move| Move { delay: step.delay.clone(), edge: self.model_edge(step.edge) };
        Play { start: self.model_configuration(&play.start), moves: play.moves.iter().map(in_model).collect() }
    }
}

fn small_value(zone: &Zone, clock: ClockId) -> Rational {
    let floor = zone.bound(None, Some(clock)).unwrap_or(Bound::ZERO);
    let latest = zone.bound(Some(clock), None);
    DelayInterval { earliest: -&floor.limit, excludes_earliest: floor.strict, latest }.pick()
}

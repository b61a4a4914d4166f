//! How the locations, edges and configurations of a bounded game stand for the model's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ceilings::{Ceilings, Place};
use crate::game::{Configuration, DelayInterval, EdgeId, Finding, Game, LocationId, Move, Play, Player};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

/// The configurations of the model at which the bounded game has the model's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Those that plays from the start reach.
    Reachable,
    /// All valuations of all locations.
    Everywhere,
}

/// A game with the model's values and clocks, and how it stands for the model. Its clocks all have bounds, if any
/// bounds keep those values.
#[derive(Clone, Debug)]
pub struct Bounded {
    pub game: Arc<Game>,
    pub model: Arc<Game>,
    pub coverage: Coverage,
    /// Set where `game` keeps clocks without bounds.
    pub unbounded: Option<Arc<Unbounded>>,
    /// `None` where the two games are one.
    pub(super) map: Option<Arc<Map>>,
}

/// Why no bounds keep the values.
#[derive(Debug)]
pub struct Unbounded {
    /// The waits without limit that plays reach, each with the player whom it pays.
    pub paid_waits: Vec<(Player, Finding)>,
    /// The error to give where bounds are needed after all, if the model reads a clock that has no limit.
    pub lost_clock: Option<Finding>,
    /// A game with bounds and the same moves, but for long waits. There is none if a guard reads such a clock.
    pub capped: Option<Bounded>,
}

#[derive(Debug)]
pub struct Map {
    pub ceilings: Ceilings,
    pub places: Vec<Place>,
    pub ids: FxHashMap<Place, LocationId>,
    pub model_edges: Vec<EdgeId>,
}

impl Bounded {
    /// The game on which to judge the classes. It has bounds, unless no such game has the model's moves.
    pub fn for_classes(&self) -> &Bounded {
        self.unbounded.as_ref().and_then(|unbounded| unbounded.capped.as_ref()).unwrap_or(self)
    }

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

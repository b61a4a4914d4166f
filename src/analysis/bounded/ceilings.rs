//! Which values of the clocks the bounded game tells apart.

use crate::analysis::reach::reads::{greatest_constants, unbounded_clocks, unread_clocks};
use crate::game::{Configuration, Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, ClockId, ClockSet, Rational, Zone};

/// A location of the model, and its clocks that will be read and are above their ceilings.
pub type Place = (LocationId, ClockSet);

#[derive(Clone, Debug)]
pub struct Ceilings {
    /// The clocks that have a ceiling.
    pub capped: ClockSet,
    /// For each clock. Only those of the capped clocks are used.
    pub heights: Vec<Rational>,
    /// For each location of the model.
    pub unread: Vec<ClockSet>,
}

impl Ceilings {
    /// Caps each clock without a bound at its greatest constant.
    pub fn lowest(model: &Game) -> Ceilings {
        Ceilings { capped: unbounded_clocks(model), heights: greatest_constants(model), unread: unread_clocks(model) }
    }

    /// The capped clocks whose values matter in the location.
    pub fn read(&self, location: LocationId) -> ClockSet {
        self.capped.without(self.unread[location.index()])
    }

    pub fn dropped(&self, (location, above): Place) -> ClockSet {
        above.union(self.unread[location.index()])
    }

    pub fn at_most(&self, clock: ClockId) -> ClockConstraint {
        ClockConstraint::upper(clock, Bound::at_most(self.heights[clock.index()].clone()))
    }

    pub fn place_of(&self, at: &Configuration) -> Place {
        (at.location, self.read(at.location).iter().filter(|&clock| !self.at_most(clock).holds(&at.clocks)).collect())
    }

    /// The model's valuations that belong to the place.
    pub fn zone(&self, model: &Game, (location, above): Place) -> Option<Zone> {
        self.read(location).iter().try_fold(model.invariant_zone(location)?, |zone, clock| {
            let at_most = self.at_most(clock);
            zone.constrained(&if above.contains(clock) { at_most.negated() } else { at_most })
        })
    }

    pub fn without_dropped(&self, place: Place, mut clocks: Vec<Rational>) -> Vec<Rational> {
        self.dropped(place).iter().for_each(|clock| clocks[clock.index()] = Rational::ZERO);
        clocks
    }
}

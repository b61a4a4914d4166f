//! One zone for each location, that holds every valuation with which plays enter it, over the clocks that it reads.
//!
//! No move from an *open* location leaves these zones. The other locations that have one are targets, or the frontier.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::reach::reads::unread_clocks;
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Zone};

/// A zone that still grows after this many visits is widened, so that the work does not grow with the constants.
const VISITS_BEFORE_WIDENING: u32 = 8;
/// After this many it becomes the invariant, which ends its growth.
const MOST_VISITS: u32 = 40;

/// A location that stands in for the target of an edge, since the two differ by a symmetry of the game.
#[derive(Clone, Debug)]
pub struct Twin {
    pub location: LocationId,
    /// For each clock there, the one that has its part in the edge's own target.
    pub clocks: Box<[ClockId]>,
}

#[derive(Clone, Debug, Default)]
struct Hull {
    entry: Option<Zone>,
    unread: ClockSet,
    /// The edge by which it was first entered.
    parent: Option<EdgeId>,
    visits: u32,
    is_stale: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Hulls {
    hulls: Vec<Hull>,
    /// By edge: whether it can be taken from its source's zone.
    is_live: Vec<bool>,
    pub twins: FxHashMap<EdgeId, Twin>,
    /// The open locations that have grown since their last visit, by their visits.
    stale: BinaryHeap<Reverse<(u32, LocationId)>>,
    /// The locations that got their first zone, for the caller to take.
    pub entered: Vec<LocationId>,
}

impl Hulls {
    /// Of all that the start leads to.
    pub fn of(game: &Game, budget: &Budget) -> Result<Hulls, Interrupted> {
        let mut hulls = Hulls::default();
        unread_clocks(game).into_iter().for_each(|unread| hulls.add_location(unread));
        hulls.start(game);
        while !hulls.entered.is_empty() {
            for location in std::mem::take(&mut hulls.entered) {
                if !game.location(location).is_target() {
                    hulls.open(game, location, budget)?;
                }
            }
            if hulls.entered.is_empty() {
                hulls.settle(game, budget)?;
            }
        }
        Ok(hulls)
    }

    pub fn location_count(&self) -> usize {
        self.hulls.len()
    }

    /// No play from the location reads the `unread` clocks before their next reset.
    pub fn add_location(&mut self, unread: ClockSet) {
        self.hulls.push(Hull { unread, ..Hull::default() });
    }

    pub fn start(&mut self, game: &Game) {
        self.enter(game, game.start.location, Zone::point(&game.start.clocks), None);
    }

    pub fn entry(&self, location: LocationId) -> Option<&Zone> {
        self.hulls[location.index()].entry.as_ref()
    }

    pub fn unread(&self, location: LocationId) -> ClockSet {
        self.hulls[location.index()].unread
    }

    pub fn is_open(&self, location: LocationId) -> bool {
        self.hulls[location.index()].visits > 0
    }

    pub fn live_edges(&self, game: &Game, source: LocationId) -> impl Iterator<Item = EdgeId> + Clone + use<'_> {
        let is_open = self.is_open(source);
        game.outgoing(source).filter(move |edge| is_open && self.is_live[edge.index()])
    }

    pub fn target(&self, game: &Game, edge: EdgeId) -> LocationId {
        self.twins.get(&edge).map_or(game.edge(edge).target, |twin| twin.location)
    }

    /// The edge by which the location was first found.
    pub fn parent(&self, location: LocationId) -> Option<EdgeId> {
        self.hulls[location.index()].parent
    }

    /// The edges by which the location was first found. No play need follow them.
    pub fn path(&self, game: &Game, location: LocationId) -> Vec<EdgeId> {
        let parent = |location| self.parent(location);
        let mut path: Vec<EdgeId> =
            std::iter::successors(parent(location), |&edge| parent(game.edge(edge).source)).collect();
        path.reverse();
        path
    }

    /// Where delays lead from the location's zone.
    pub fn after_delay(&self, game: &Game, location: LocationId) -> Option<Zone> {
        let entry = self.entry(location)?.clone();
        let later = if game.lets_time_pass(location) { entry.future_without(self.unread(location)) } else { entry };
        later.within(game.invariant(location))
    }

    /// Follows the edges of a location that has a zone, now and whenever [`Hulls::settle`] finds that it has grown.
    pub fn open(&mut self, game: &Game, location: LocationId, budget: &Budget) -> Result<(), Interrupted> {
        self.is_live.resize(game.edges.len(), false);
        let hull = &mut self.hulls[location.index()];
        (hull.visits, hull.is_stale) = (hull.visits + 1, false);
        let Some(later) = self.after_delay(game, location) else { return Ok(()) };
        for id in game.outgoing(location) {
            budget.spend(4 + later.stored_bounds() as u64 / 8)?;
            let edge = game.edge(id);
            let firing =
                later.clone().constrained_by(&edge.guard).and_then(|zone| zone.within(game.entry_condition(id)));
            let Some(mut zone) = firing.map(|firing| firing.after_resets(&edge.resets)) else { continue };
            self.is_live[id.index()] = true;
            if let Some(twin) = self.twins.get(&id) {
                zone = renamed(&zone, &twin.clocks, self.unread(edge.target));
            }
            self.enter(game, self.target(game, id), zone, Some(id));
        }
        Ok(())
    }

    /// Makes the zones large enough that no move from an open location leaves them.
    pub fn settle(&mut self, game: &Game, budget: &Budget) -> Result<(), Interrupted> {
        while let Some(Reverse((_, location))) = self.stale.pop() {
            self.open(game, location, budget)?;
        }
        Ok(())
    }

    fn enter(&mut self, game: &Game, location: LocationId, zone: Zone, parent: Option<EdgeId>) {
        let hull = &mut self.hulls[location.index()];
        let zone = zone.freed(hull.unread);
        let Some(old) = &hull.entry else {
            (hull.entry, hull.parent) = (Some(zone), parent);
            return self.entered.push(location);
        };
        if old.includes(&zone) {
            return;
        }
        let mut grown = old.hull(&zone);
        if hull.visits >= VISITS_BEFORE_WIDENING {
            let read = ClockId::all(game.clocks.len()).filter(|&clock| !hull.unread.contains(clock));
            let stable = old.constraints_among(read).filter(|limit| hull.visits < MOST_VISITS && grown.implies(limit));
            grown = Zone::universe(game.clocks.len())
                .within(stable.chain(game.invariant(location)))
                .expect("it includes the old zone");
        }
        hull.entry = Some(grown);
        if hull.visits > 0 && !std::mem::replace(&mut hull.is_stale, true) {
            self.stale.push(Reverse((hull.visits, location)));
        }
    }
}

fn renamed(zone: &Zone, old_names: &[ClockId], unread: ClockSet) -> Zone {
    let new_name =
        |clock: Option<ClockId>| old_names.iter().position(|&old| Some(old) == clock).map(|at| ClockId(at as u8));
    let read = ClockId::all(old_names.len()).filter(|&clock| !unread.contains(clock));
    let constraints = zone.constraints_among(read).map(|ClockConstraint { plus, minus, bound }| ClockConstraint {
        plus: new_name(plus),
        minus: new_name(minus),
        bound,
    });
    Zone::universe(old_names.len()).within(constraints).expect("a zone is not empty")
}

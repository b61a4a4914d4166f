//! The game: locations and edges with typed ids, each pointing back to the text that declared it.
//!
//! Variables and loops are gone at this level. One declared location stands for a location per reachable combination
//! of variables, and one declared edge for an edge per location, iteration and disjunct of its guard.

mod constraints;
mod declarations;
mod finding;
mod naming;
mod path;
mod play;
mod referee;

use std::sync::Arc;

pub use declarations::{Declarations, EdgeDeclaration, LocationDeclaration, Obstacle, Variable};
pub use finding::{Finding, Witness, WitnessKind};
pub use play::{Configuration, DelayInterval, IllegalMove, Move, Play};
pub use referee::{Referee, Standing, Turn};

use crate::digraph::Digraph;
use crate::geometry::{ClockConstraint, ClockId, Rational, Resets, Zone};
pub use crate::model::{Clock, FinalWeight, Owed, Player};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocationId(pub u32);

impl LocationId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EdgeId(pub u32);

impl EdgeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LocationKind {
    /// Turn-based: all moves are this player's, and if that is Max they are always owed.
    Owned(Player),
    /// Not turn-based: both players have moves, or Max has one that is not always owed.
    Shared,
    Target(FinalWeight),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// With its indices, without its variables: `stage[2]`.
    pub name: Arc<str>,
    /// The elements of all variables, in the order of [`Declarations::variables`]. A bool is 0 or 1.
    pub variables: Box<[i64]>,
    pub kind: LocationKind,
    pub urgent: bool,
    pub rate: Rational,
    /// A conjunction, without the clocks' bounds.
    pub invariant: Vec<ClockConstraint>,
    /// An index into [`Declarations::locations`].
    pub declaration: u32,
}

impl Location {
    pub fn is_target(&self) -> bool {
        matches!(self.kind, LocationKind::Target(_))
    }

    /// `None` for a target, and for a shared location.
    pub fn owner(&self) -> Option<Player> {
        match self.kind {
            LocationKind::Owned(player) => Some(player),
            LocationKind::Shared | LocationKind::Target(_) => None,
        }
    }

    pub fn final_weight(&self) -> Option<&FinalWeight> {
        match &self.kind {
            LocationKind::Owned(_) | LocationKind::Shared => None,
            LocationKind::Target(weight) => Some(weight),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub source: LocationId,
    pub target: LocationId,
    /// A conjunction, without invariants or the clocks' bounds.
    pub guard: Vec<ClockConstraint>,
    pub resets: Resets,
    pub weight: Rational,
    pub owner: Player,
    /// `Never` for a move of Min's.
    pub owed: Owed,
    /// An index into [`Declarations::edges`].
    pub declaration: u32,
    /// The values of the declaration's loop variables, outermost first.
    pub indices: Box<[i64]>,
}

#[derive(Clone, Debug)]
pub struct Game {
    pub clocks: Vec<Clock>,
    pub locations: Vec<Location>,
    /// Sorted by source.
    pub edges: Vec<Edge>,
    pub start: Configuration,
    pub declarations: Arc<Declarations>,
    /// Where each location's edges begin, and last the number of edges.
    first_edge: Vec<u32>,
}

impl Game {
    /// Sorts the edges by source, and keeps the order of those that share one.
    pub fn new(
        clocks: Vec<Clock>,
        locations: Vec<Location>,
        mut edges: Vec<Edge>,
        start: Configuration,
        declarations: Arc<Declarations>,
    ) -> Game {
        edges.sort_by_key(|edge| edge.source);
        let mut first_edge = vec![0; locations.len() + 1];
        for edge in &edges {
            first_edge[edge.source.index() + 1] += 1;
        }
        for index in 0..locations.len() {
            first_edge[index + 1] += first_edge[index];
        }
        Game { clocks, locations, edges, start, declarations, first_edge }
    }

    pub fn location(&self, id: LocationId) -> &Location {
        &self.locations[id.index()]
    }

    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }

    pub fn location_ids(&self) -> impl Iterator<Item = LocationId> + use<> {
        (0..self.locations.len() as u32).map(LocationId)
    }

    pub fn outgoing(&self, source: LocationId) -> impl Iterator<Item = EdgeId> + Clone + use<> {
        (self.first_edge[source.index()]..self.first_edge[source.index() + 1]).map(EdgeId)
    }

    /// The locations and edges, with their own numbers.
    pub fn digraph(&self) -> Digraph {
        let ends = self.edges.iter().map(|edge| (edge.source.index(), edge.target.index()));
        Digraph::from_arcs(self.locations.len(), ends)
    }

    pub fn lets_time_pass(&self, location: LocationId) -> bool {
        !self.clocks.is_empty() && !self.location(location).urgent
    }

    pub fn declared_bound(&self, clock: ClockId) -> Option<ClockConstraint> {
        Some(ClockConstraint::upper(clock, self.clocks[clock.index()].bound.clone()?))
    }

    /// The location's invariant and the clocks' bounds.
    pub fn invariant(&self, location: LocationId) -> impl Iterator<Item = ClockConstraint> + '_ {
        let bounds = ClockId::all(self.clocks.len()).filter_map(|clock| self.declared_bound(clock));
        self.location(location).invariant.iter().cloned().chain(bounds)
    }

    /// What must hold when the edge is taken, for the next invariant and the clocks' bounds to hold after it.
    pub fn entry_condition(&self, id: EdgeId) -> impl Iterator<Item = ClockConstraint> + '_ {
        let Edge { target, resets, .. } = self.edge(id);
        let bounds = resets.positive().iter().filter_map(|&(clock, _)| self.declared_bound(clock));
        self.location(*target).invariant.iter().cloned().chain(bounds).map(|limit| resets.precondition(&limit))
    }

    /// All that must hold when the edge is taken: its guard, this location's invariant, and the next one's.
    pub fn firing_condition(&self, id: EdgeId) -> impl Iterator<Item = ClockConstraint> + '_ {
        let edge = self.edge(id);
        edge.guard.iter().cloned().chain(self.invariant(edge.source)).chain(self.entry_condition(id))
    }

    pub fn invariant_zone(&self, location: LocationId) -> Option<Zone> {
        self.invariant(location).try_fold(Zone::universe(self.clocks.len()), |zone, limit| zone.constrained(&limit))
    }

    /// The valuations that legal delays lead to from `entry`.
    pub fn after_delay(&self, location: LocationId, entry: Zone) -> Option<Zone> {
        let later = if self.lets_time_pass(location) { entry.future() } else { entry };
        self.invariant(location).try_fold(later, |zone, constraint| zone.constrained(&constraint))
    }

    /// The valuations of `zone` at which the edge can be taken.
    pub fn firing_zone(&self, edge: EdgeId, zone: Zone) -> Option<Zone> {
        self.firing_condition(edge).try_fold(zone, |zone, constraint| zone.constrained(&constraint))
    }
}

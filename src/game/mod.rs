//! The game: the product of a network written out, for what needs all of it or a part that has been explored.
//!
//! It has a location for each state, and an edge for each move and each case of its guard.

mod constraints;
mod finding;
mod naming;
mod omissions;
mod path;
mod play;
pub mod product;
mod prospect;
mod referee;

use std::ops::Range;
use std::sync::Arc;

pub use finding::{Finding, Witness, WitnessKind};
pub use naming::constraint_text;
pub use omissions::Omissions;
pub use play::{Configuration, DelayInterval, IllegalMove, Move, Play};
pub use prospect::{Objection, Situation, Step};
pub use referee::{Decision, Referee, Round, Standing, Turn};

use crate::digraph::Digraph;
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational, Resets, Zone};
pub use crate::model::{Clock, FinalWeight, Owed, Player};
use crate::model::{Declarations, Network, Party, State};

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

impl LocationKind {
    /// Of a state with these edges that is no target.
    fn of(network: &Network, state: &State, edges: &[Edge]) -> LocationKind {
        match (edges, &state.locations[..]) {
            ([], &[only]) => LocationKind::Owned(network.location(only).owner.unwrap_or(Player::Min)),
            _ if edges.iter().all(|edge| edge.owner == Player::Min) => LocationKind::Owned(Player::Min),
            _ if edges.iter().all(|edge| edge.owed == Owed::Always) => LocationKind::Owned(Player::Max),
            _ => LocationKind::Shared,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// The locations of the automata, without the variables: `stage[2]`, or `Job[0].idle, Job[1].running[2]`.
    pub name: Arc<str>,
    pub state: State,
    pub kind: LocationKind,
    pub urgent: bool,
    pub rate: Rational,
    /// A conjunction, without the clocks' bounds.
    pub invariant: Vec<ClockConstraint>,
    /// An index into [`Declarations::locations`]: the target that ends the play, or else the first automaton's location.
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
    /// An index into [`Declarations::edges`]: that of the first edge of the party.
    pub declaration: u32,
    pub party: Party,
}

#[derive(Clone, Debug)]
pub struct Game {
    pub clocks: Vec<Clock>,
    pub locations: Vec<Location>,
    /// Those of one source stand together.
    pub edges: Vec<Edge>,
    pub start: Configuration,
    pub network: Arc<Network>,
    /// The network's.
    pub declarations: Arc<Declarations>,
    /// Filled in only for a whole product.
    pub omissions: Arc<Omissions>,
    /// By location: the numbers of its edges.
    edge_ranges: Vec<Range<u32>>,
}

impl Game {
    /// Sorts the edges by source, and keeps the order of those that share one.
    pub fn new(
        clocks: Vec<Clock>,
        locations: Vec<Location>,
        mut edges: Vec<Edge>,
        start: Configuration,
        network: Arc<Network>,
    ) -> Game {
        edges.sort_by_key(|edge| edge.source);
        let (mut edge_ranges, mut next) = (vec![0..0; locations.len()], 0);
        for group in edges.chunk_by(|one, other| one.source == other.source) {
            edge_ranges[group[0].source.index()] = next..next + group.len() as u32;
            next += group.len() as u32;
        }
        let (declarations, omissions) = (network.declarations.clone(), Arc::default());
        Game { clocks, locations, edges, start, network, declarations, omissions, edge_ranges }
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
        self.edge_ranges[source.index()].clone().map(EdgeId)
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
        self.after_delay_without(location, entry, ClockSet::EMPTY)
    }

    /// The same, with clocks freed that the location does not read.
    pub fn after_delay_without(&self, location: LocationId, entry: Zone, unread: ClockSet) -> Option<Zone> {
        let later = if self.lets_time_pass(location) { entry.future_without(unread) } else { entry.freed(unread) };
        later.within(self.invariant(location))
    }

    /// The valuations of `zone` at which the edge can be taken.
    pub fn firing_zone(&self, edge: EdgeId, zone: Zone) -> Option<Zone> {
        self.firing_condition(edge).try_fold(zone, |zone, constraint| zone.constrained(&constraint))
    }
}

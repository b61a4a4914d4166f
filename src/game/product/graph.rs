//! A game that grows on demand: a location for each state that was asked for, with its edges once it is expanded.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::Budget;
use crate::game::{Configuration, Edge, EdgeId, Game, Location, LocationId, LocationKind};
use crate::geometry::{ClockConstraint, Zone};
use crate::model::limits::{MAX_EDGES, MAX_LOCATIONS, too_large};
use crate::model::{
    Evaluated, Fault, Hazard, LocalEdgeId, LocalLocationId, Moves, Network, Obstacle, Semantics, State, Status,
    Transition,
};

/// The locations times the elements of all variables and the automata.
const MAX_STORED_ELEMENTS: usize = 100_000_000;

pub struct Graph<'a> {
    /// A location has no edges until it is expanded.
    pub game: Game,
    pub budget: &'a Budget,
    /// Those of a location's edges are here once it is expanded.
    pub hazards: FxHashMap<LocationId, Vec<Hazard>>,
    /// By declared edge: the furthest that any instance got, of those that are left out.
    pub(super) obstacles: Vec<Option<Obstacle>>,
    pub(super) most_states: usize,
    network: &'a Network,
    /// By local location, as far as they have been needed.
    names: FxHashMap<LocalLocationId, Arc<str>>,
    semantics: Semantics<'a>,
    moves: Moves,
    is_expanded: Vec<bool>,
    /// The locations by their states. It is empty if the network [is flat](Graph::is_flat).
    table: HashTable<LocationId>,
}

impl<'a> Graph<'a> {
    /// With the start. All calls fail only at a limit or an interruption.
    pub fn new(network: &'a Arc<Network>, budget: &'a Budget) -> Evaluated<Graph<'a>> {
        let start = Configuration { location: LocationId(0), clocks: network.start_clocks.clone() };
        let game = Game::new(network.clocks.clone(), Vec::new(), Vec::new(), start, network.clone());
        let (semantics, obstacles) = (Semantics::new(network, budget), vec![None; network.declarations.edges.len()]);
        let (hazards, names, moves, is_expanded, table) = Default::default();
        let width = (network.start.variables.len() + network.automata.len()).saturating_sub(1).max(1);
        let most_states = MAX_LOCATIONS.min(MAX_STORED_ELEMENTS / width);
        let mut graph = Graph {
            game,
            budget,
            hazards,
            obstacles,
            most_states,
            network,
            names,
            semantics,
            moves,
            is_expanded,
            table,
        };
        if graph.is_flat() {
            graph.game.locations.reserve(network.locations.len());
            for location in (0..network.locations.len() as u32).map(LocalLocationId) {
                graph.add_location(State { locations: [location].into_iter().collect(), variables: Box::default() })?;
            }
        }
        graph.game.start.location = graph.location(&network.start)?;
        Ok(graph)
    }

    /// Whether the states are just the locations of one automaton. They then keep their numbers.
    pub fn is_flat(&self) -> bool {
        self.network.automata.len() == 1 && self.network.start.variables.is_empty()
    }

    /// The location of a state, added if it is new.
    pub fn location(&mut self, state: &State) -> Evaluated<LocationId> {
        if self.is_flat() {
            return Ok(LocationId(state.locations[0].0));
        }
        let hash = FxBuildHasher.hash_one(state);
        if let Some(&id) = self.table.find(hash, |&id| self.game.location(id).state == *state) {
            return Ok(id);
        }
        if self.game.locations.len() >= self.most_states {
            return Err(self.too_many_states(state));
        }
        let (id, locations) = (self.add_location(state.clone())?, &self.game.locations);
        self.table.insert_unique(hash, id, |id| FxBuildHasher.hash_one(&locations[id.index()].state));
        Ok(id)
    }

    fn too_many_states(&self, state: &State) -> Fault {
        let most = self.most_states;
        let locations = if state.locations.len() == 1 { "a location" } else { "the locations" };
        let message = format!("plays reach more than {most} combinations of {locations} and the variables");
        let help = "narrow the ranges of the variables, or set a variable back once its value no longer matters";
        Fault::TooManyStates(
            too_large(message, self.network.location_declaration(state.locations[0]).name, help).into(),
        )
    }

    fn add_location(&mut self, state: State) -> Evaluated<LocationId> {
        let (id, first) = (LocationId(self.game.locations.len() as u32), self.network.location(state.locations[0]));
        let Status { invariant, is_urgent: urgent, rate, target, hazards } = self.semantics.status(&state)?;
        self.hazards.extend((!hazards.is_empty()).then_some((id, hazards)));
        let (kind, declaration) = match target {
            Some(target) => (LocationKind::Target(target.weight), target.declaration),
            None => (LocationKind::of(self.network, &state, &[]), first.declaration),
        };
        let name = self.name(&state);
        self.game.locations.push(Location { name, state, kind, urgent, rate, invariant, declaration });
        self.game.edge_ranges.push(0..0);
        self.is_expanded.push(false);
        Ok(id)
    }

    /// As [`Network::state_name`], which is too slow to call for each state.
    fn name(&mut self, state: &State) -> Arc<str> {
        if let [only] = state.locations[..] {
            return self.network.location_name(only);
        }
        let mut name = String::with_capacity(24 * state.locations.len());
        for &local in &state.locations {
            name += if name.is_empty() { "" } else { ", " };
            name += self.names.entry(local).or_insert_with(|| self.network.location_name(local));
        }
        name.into()
    }

    pub(super) fn expand_all(&mut self) -> Evaluated<()> {
        self.game.edges.reserve(self.network.edges.len());
        self.game.location_ids().try_for_each(|location| self.expand(location).map(drop))
    }

    /// The numbers of a location's edges, which the first call adds.
    pub fn expand(&mut self, source: LocationId) -> Evaluated<Range<u32>> {
        let Location { state, kind, invariant, .. } = self.game.location(source);
        // The clauses of a location with a fault cannot be trusted, so plays are followed no further.
        let has_moves = !matches!(kind, LocationKind::Target(_)) && self.hazards_at(source).is_empty();
        if has_moves && !self.is_expanded[source.index()] {
            let (mut moves, first) = (std::mem::take(&mut self.moves), self.game.edges.len());
            self.semantics.moves(state, &Status { invariant: invariant.clone(), ..Status::default() }, &mut moves)?;
            moves.obstacles.iter().for_each(|&(edge, obstacle)| self.blame(&[edge], obstacle));
            moves.transitions.drain(..).try_for_each(|transition| self.add_edges(source, transition))?;
            self.hazards.extend((!moves.hazards.is_empty()).then(|| (source, std::mem::take(&mut moves.hazards))));
            let location = &mut self.game.locations[source.index()];
            location.kind = LocationKind::of(self.network, &location.state, &self.game.edges[first..]);
            self.game.edge_ranges[source.index()] = first as u32..self.game.edges.len() as u32;
            (self.is_expanded[source.index()], self.moves) = (true, moves);
        }
        Ok(self.game.edge_ranges[source.index()].clone())
    }

    fn add_edges(&mut self, source: LocationId, transition: Transition) -> Evaluated<()> {
        let Transition { party, guards, resets, weight, owner, owed, target } = transition;
        let (target, declaration) = (self.location(&target)?, self.network.edge(party[0]).declaration);
        if self.game.location(target).invariant.iter().any(|constraint| constraint.clocks().next().is_none()) {
            self.blame(&party, Obstacle::NextInvariant);
            return Ok(());
        }
        if self.game.edges.len() + guards.len() > MAX_EDGES {
            let (message, span) = (
                format!("the game has more than {MAX_EDGES} edges"),
                self.game.declarations.edges[declaration as usize].span,
            );
            let help = "each combination of the variables and each case of a guard has its own edge: use fewer";
            return Err(Fault::TooManyStates(too_large(message, span, help).into()));
        }
        let edge = Edge { source, target, guard: Vec::new(), resets, weight, owner, owed, declaration, party };
        let copies = std::iter::repeat_n(edge, guards.len());
        self.game.edges.extend(copies.zip(guards).map(|(edge, guard)| Edge { guard, ..edge }));
        Ok(())
    }

    pub fn hazards_at(&self, location: LocationId) -> &[Hazard] {
        self.hazards.get(&location).map_or(&[], Vec::as_slice)
    }

    /// Whether some valuation of a location satisfies the constraints.
    fn admits(&self, location: LocationId, mut constraints: impl Iterator<Item = ClockConstraint>) -> bool {
        let narrowed = |zone| constraints.try_fold(zone, |zone: Zone, constraint| zone.constrained(&constraint));
        self.game.invariant_zone(location).and_then(narrowed).is_some()
    }

    /// What stops an edge from every valuation, if anything does.
    pub(super) fn untimed_obstacle(&self, id: EdgeId) -> Option<Obstacle> {
        let (source, guard) = (self.game.edge(id).source, || self.game.edge(id).guard.iter().cloned());
        let is_stopped = !self.admits(source, guard().chain(self.game.entry_condition(id)));
        is_stopped.then(|| if self.admits(source, guard()) { Obstacle::NextInvariant } else { Obstacle::Timing })
    }

    pub(super) fn has_live_hazard(&self, location: LocationId) -> bool {
        self.hazards_at(location).iter().any(|hazard| self.admits(location, hazard.condition.iter().cloned()))
    }

    pub(super) fn blame(&mut self, party: &[LocalEdgeId], obstacle: Obstacle) {
        for &edge in party {
            let furthest = &mut self.obstacles[self.network.edge(edge).declaration as usize];
            *furthest = Some(obstacle).max(*furthest);
        }
    }
}

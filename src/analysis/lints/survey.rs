//! Finds which declarations plays use and where they get stuck, and looks no further than that needs.

use std::collections::{BTreeMap, VecDeque};

use crate::analysis::reach::{Arrival, Next, Reached, explore};
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game, LocationId, Owed, Play, Player};
use crate::geometry::Zone;

/// Only the first warnings of a kind come with a play, so that their size stays in proportion to the model's.
pub const TRACES: usize = 32;

/// The declarations of the automata's locations.
pub type DeadEndKey = Vec<usize>;

/// A configuration in which Min can neither propose a move nor leave it to Max.
#[derive(Clone)]
pub struct DeadEnd {
    pub location: LocationId,
    pub trace: Option<Play>,
}

impl DeadEnd {
    pub fn key(game: &Game, location: LocationId) -> DeadEndKey {
        game.declared_locations(location).collect()
    }
}

pub struct Survey {
    /// For each declared edge, whether a play was seen to take it.
    pub taken: Vec<bool>,
    /// For each declared location, whether a play was seen to reach it.
    pub visited: Vec<bool>,
    /// Whether no play uses a declaration that was not seen in use, unless it is switched off.
    pub is_complete: bool,
    pub dead_ends: BTreeMap<DeadEndKey, DeadEnd>,
    /// In a complete survey with clocks, all the zones of each location with an edge that was not taken.
    pub zones: Option<Reached>,
}

impl Survey {
    /// Without `wants_unused`, it only looks for dead ends.
    pub fn of(game: &Game, wants_unused: bool, budget: &Budget) -> Survey {
        let mut survey = Survey {
            taken: vec![false; game.declarations.edges.len()],
            visited: vec![false; game.declarations.locations.len()],
            is_complete: false,
            dead_ends: BTreeMap::new(),
            zones: None,
        };
        if game.clocks.is_empty() {
            survey.walk(game);
            survey.is_complete = wants_unused;
        } else {
            survey.zones = Search::new(game, &mut survey, wants_unused, budget).run().ok();
            survey.is_complete = wants_unused && survey.zones.is_some();
        }
        survey
    }

    fn add_dead_end(&mut self, game: &Game, location: LocationId, trace: impl FnOnce() -> Option<Play>) {
        let has_trace = self.dead_ends.len() < TRACES;
        let dead_end = || DeadEnd { location, trace: has_trace.then(trace).flatten() };
        self.dead_ends.entry(DeadEnd::key(game, location)).or_insert_with(dead_end);
    }

    /// Without clocks, the plays are the paths of the graph.
    fn walk(&mut self, game: &Game) {
        let mut entered_by: Vec<Option<EdgeId>> = vec![None; game.locations.len()];
        let mut queue = VecDeque::from([game.start.location]);
        while let Some(at) = queue.pop_front() {
            game.declared_locations(at).for_each(|declared| self.visited[declared] = true);
            for id in game.outgoing(at) {
                let edge = game.edge(id);
                game.declared_edges(id).for_each(|declared| self.taken[declared] = true);
                if edge.target != game.start.location && entered_by[edge.target.index()].is_none() {
                    entered_by[edge.target.index()] = Some(id);
                    queue.push_back(edge.target);
                }
            }
            if game.outgoing(at).all(|id| *forced(game, id) == Owed::Never) && !game.location(at).is_target() {
                self.add_dead_end(game, at, || {
                    let before = |&edge: &EdgeId| entered_by[game.edge(edge).source.index()];
                    let mut path: Vec<EdgeId> = std::iter::successors(entered_by[at.index()], before).collect();
                    path.reverse();
                    game.play_along(&game.start, &path)
                });
            }
        }
    }
}

/// Where Min can have the edge's location left, by proposing the edge or by passing.
pub fn forced(game: &Game, id: EdgeId) -> &Owed {
    if game.edge(id).owner == Player::Min { &Owed::Always } else { &game.edge(id).owed }
}

/// The dead ends of a location among the valuations `within`, or else among all, reachable or not.
fn stuck_zones(
    game: &Game,
    location: LocationId,
    within: Option<&Zone>,
    budget: &Budget,
) -> Result<Vec<Zone>, Interrupted> {
    let is_free = |id: EdgeId| {
        game.edge(id).guard.is_empty() && game.entry_condition(id).next().is_none() && *forced(game, id) == Owed::Always
    };
    if game.location(location).is_target() || game.outgoing(location).any(is_free) {
        return Ok(Vec::new());
    }
    let mut stuck: Vec<Zone> = within.cloned().or_else(|| game.invariant_zone(location)).into_iter().collect();
    let ahead = match within {
        Some(zone) if game.lets_time_pass(location) => zone.clone().future(),
        Some(zone) => zone.clone(),
        None => Zone::universe(game.clocks.len()),
    };
    for edge in game.outgoing(location) {
        if stuck.is_empty() {
            break;
        }
        budget.spend((stuck.len() as u64 + 1) * ahead.stored_bounds() as u64)?;
        let Some(firing) = game.firing_zone(edge, ahead.clone()) else { continue };
        for part in forced(game, edge).parts_of(&firing) {
            let enabled = if game.lets_time_pass(location) { part.past() } else { part };
            stuck = stuck.iter().flat_map(|zone| zone.difference(&enabled)).collect();
        }
    }
    Ok(stuck)
}

struct Search<'a> {
    game: &'a Game,
    survey: &'a mut Survey,
    wants_unused: bool,
    budget: &'a Budget,
    /// The dead ends of each location. They need a row for every clock, so they are worked out only once a zone that is
    /// reached meets them, or the search has gone on for long enough that narrowing it pays.
    stuck: Vec<Option<Vec<Zone>>>,
    /// For each location, whether a path from it leads to something that is still open. Empty until it is first needed.
    matters: Vec<bool>,
    arrivals: usize,
    /// The number of arrivals at which `matters` is worked out again.
    next_review: usize,
}

impl<'a> Search<'a> {
    fn new(game: &'a Game, survey: &'a mut Survey, wants_unused: bool, budget: &'a Budget) -> Self {
        let (stuck, next_review) = (vec![None; game.locations.len()], game.edges.len() + 1);
        Search { game, survey, wants_unused, budget, stuck, matters: Vec::new(), arrivals: 0, next_review }
    }

    fn run(mut self) -> Result<Reached, Interrupted> {
        let (game, budget, mut failure) = (self.game, self.budget, None);
        let visit =
            |arrival: &Arrival| self.visit(arrival).inspect_err(|&why| failure = Some(why)).unwrap_or(Next::Stop);
        let reached = explore(game, budget, visit);
        failure.map_or(reached, Err)
    }

    fn find_dead_ends(&mut self, location: LocationId) -> Result<(), Interrupted> {
        if self.stuck[location.index()].is_none() {
            self.stuck[location.index()] = Some(stuck_zones(self.game, location, None, self.budget)?);
        }
        Ok(())
    }

    fn visit(&mut self, arrival: &Arrival) -> Result<Next, Interrupted> {
        let (game, at) = (self.game, arrival.location);
        game.declared_locations(at).for_each(|declared| self.survey.visited[declared] = true);
        if let Some(edge) = arrival.edge() {
            game.declared_edges(edge).for_each(|declared| self.survey.taken[declared] = true);
        }
        if self.stuck[at.index()].is_none() && !stuck_zones(game, at, Some(arrival.entry), self.budget)?.is_empty() {
            self.find_dead_ends(at)?;
        }
        let stuck = self.stuck[at.index()].as_deref().unwrap_or_default();
        let meets = |zone: &Zone| {
            zone.constraints().all(|limit| arrival.entry.admits(&limit)) && arrival.entry.intersection(zone).is_some()
        };
        if self.may_be_dead_end(at) && stuck.iter().any(meets) {
            self.survey.add_dead_end(game, at, || {
                let path = arrival.path();
                stuck.iter().find_map(|zone| game.play_into(&game.start, &path, zone.clone()))
            });
        }
        self.arrivals += 1;
        if self.arrivals > self.next_review {
            self.next_review += (self.arrivals / 4).max(game.edges.len() / 2);
            game.location_ids().try_for_each(|location| self.find_dead_ends(location))?;
            if !self.review() {
                return Ok(Next::Stop);
            }
        }
        Ok(if self.matters.get(at.index()) == Some(&false) { Next::Skip } else { Next::Continue })
    }

    fn may_be_dead_end(&self, location: LocationId) -> bool {
        self.stuck[location.index()].as_ref().is_none_or(|zones| !zones.is_empty())
            && !self.survey.dead_ends.contains_key(&DeadEnd::key(self.game, location))
    }

    fn may_be_unused(&self, location: LocationId) -> bool {
        let (game, omissions) = (self.game, &self.game.omissions);
        let mut edges = game.outgoing(location).flat_map(|edge| game.declared_edges(edge));
        game.declared_locations(location).any(|at| !self.survey.visited[at] && !omissions.is_location_off[at])
            || edges.any(|edge| !self.survey.taken[edge] && !omissions.is_edge_off[edge])
    }

    /// Narrows the search to the locations that matter, and tells whether any does.
    fn review(&mut self) -> bool {
        let is_open = |id| self.may_be_dead_end(id) || self.wants_unused && self.may_be_unused(id);
        let mut matters: Vec<bool> = self.game.location_ids().map(is_open).collect();
        let mut stack: Vec<usize> = (0..matters.len()).filter(|&location| matters[location]).collect();
        if stack.is_empty() {
            return false;
        }
        let mut sources = vec![Vec::new(); matters.len()];
        self.game.edges.iter().for_each(|edge| sources[edge.target.index()].push(edge.source.index()));
        while let Some(location) = stack.pop() {
            stack.extend(sources[location].iter().filter(|&&source| !std::mem::replace(&mut matters[source], true)));
        }
        self.matters = matters;
        true
    }
}

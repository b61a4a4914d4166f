//! The part of a network's product that has been explored, with a zone for each of its states.

use super::Halt;
use super::setting::Setting;
use crate::analysis::reach::{self, Next};
use crate::game::product::Graph;
use crate::game::{Configuration, Edge, EdgeId, FinalWeight, Game, Location, LocationId, LocationKind};
use crate::geometry::{ClockId, Value, Zone};
use crate::model::{Hazard, Place};
use crate::search::Stop;
use crate::search::symmetry::Symmetry;
use crate::solve::federations::{Hulls, Twin};

pub struct Explored<'a> {
    pub graph: Graph<'a>,
    pub hulls: Hulls,
    pub open_count: usize,
    pub setting: &'a Setting<'a>,
    symmetry: Option<&'a Symmetry>,
}

impl<'a> Explored<'a> {
    pub fn new(setting: &'a Setting<'a>, symmetry: Option<&'a Symmetry>) -> Result<Explored<'a>, Halt> {
        let graph = Graph::new(setting.network, setting.budget)?;
        let mut explored = Explored { graph, hulls: Hulls::default(), open_count: 0, setting, symmetry };
        explored.describe_new_locations();
        explored.hulls.start(&explored.graph.game);
        Ok(explored)
    }

    pub fn game(&self) -> &Game {
        &self.graph.game
    }

    /// Adds the edges of a location, and their targets.
    pub fn expand(&mut self, location: LocationId) -> Result<(), Halt> {
        for id in self.graph.expand(location)?.map(EdgeId) {
            let (game, edge) = (self.game(), self.game().edge(id));
            let (count, states) =
                (game.clocks.len(), (&game.location(location).state, &game.location(edge.target).state));
            let sorted = self.symmetry.and_then(|it| it.sorted(states, edge.resets.clocks(), count));
            let Some((state, clocks)) = sorted else { continue };
            // A guard that always holds may name a clock in one automaton and not in its twin.
            let [own, twin] = [states.1, &state].map(|state| self.setting.bounds.unread(state, count));
            if ClockId::all(count).all(|clock| twin.contains(clock) || !own.contains(clocks[clock.index()])) {
                self.hulls.twins.insert(id, Twin { location: self.graph.location(&state)?, clocks });
            }
        }
        self.describe_new_locations();
        Ok(())
    }

    /// Follows the edges of an expanded location.
    pub fn open(&mut self, location: LocationId) -> Result<(), Halt> {
        self.open_count += 1;
        if self.setting.drops_futile_moves {
            self.drop_futile_moves(location);
        }
        Ok(self.hulls.open(&self.graph.game, location, self.graph.budget)?)
    }

    pub fn settle(&mut self) -> Result<(), Halt> {
        Ok(self.hulls.settle(&self.graph.game, self.graph.budget)?)
    }

    fn describe_new_locations(&mut self) {
        let game = &self.graph.game;
        for location in &game.locations[self.hulls.location_count()..] {
            self.hulls.add_location(self.setting.bounds.unread(&location.state, game.clocks.len()));
        }
    }

    /// No play from the location's zone weighs less.
    pub fn estimate(&self, id: LocationId) -> Value {
        let (location, zone) = (self.game().location(id), self.hulls.entry(id));
        match location.final_weight() {
            Some(FinalWeight::Constant(weight)) => weight.clone(),
            _ => zone.map_or(Value::PositiveInfinity, |zone| self.setting.estimate(&location.state, zone)),
        }
    }

    pub fn is_on_frontier(&self, id: LocationId) -> bool {
        self.hulls.entry(id).is_some() && !self.hulls.is_open(id) && !self.game().location(id).is_target()
    }

    pub fn frontier(&self) -> impl Iterator<Item = LocationId> {
        self.game().location_ids().filter(|&id| self.is_on_frontier(id))
    }

    /// The locations that have a zone, in the order in which [`Explored::sub_game`] numbers them.
    pub fn entered(&self) -> impl Iterator<Item = LocationId> {
        self.game().location_ids().filter(|&id| self.hulls.entry(id).is_some())
    }

    /// The game in which each state of the frontier is a target with this weight. There must be no twins.
    pub fn sub_game(&self, frontier: impl Fn(LocationId) -> Value) -> Game {
        let (game, mut numbers) = (self.game(), vec![LocationId(0); self.game().locations.len()]);
        self.entered().zip(0..).for_each(|(id, number)| numbers[id.index()] = LocationId(number));
        let location = |id| match game.location(id).clone() {
            location if !self.is_on_frontier(id) => location,
            location => Location { kind: LocationKind::Target(FinalWeight::Constant(frontier(id))), ..location },
        };
        let edges = self.entered().flat_map(|id| self.hulls.live_edges(game, id)).map(|id| game.edge(id));
        let edge = |edge: &Edge| Edge {
            source: numbers[edge.source.index()],
            target: numbers[edge.target.index()],
            ..edge.clone()
        };
        let start = Configuration { location: numbers[game.start.location.index()], ..game.start.clone() };
        let locations = self.entered().map(location).collect();
        Game::new(game.clocks.clone(), locations, edges.map(edge).collect(), start, game.network.clone())
    }

    /// Fails if a play gets to a fault within the explored part. The zones hold more than plays reach, so a fault
    /// that they meet is looked for again, exactly.
    pub fn require_no_fault(&self) -> Result<(), Halt> {
        let (game, hulls) = (self.game(), &self.hulls);
        let met = |location: LocationId, entry: Zone| {
            let later = game.after_delay(location, entry.clone());
            self.graph.hazards_at(location).iter().filter(move |hazard| {
                let zone = if matches!(hazard.place, Place::Edge(_)) { later.clone() } else { Some(entry.clone()) };
                zone.and_then(|zone| zone.constrained_by(&hazard.condition)).is_some()
            })
        };
        let explain = |location, hazard: &Hazard, path: &[EdgeId]| {
            Some(game.explain_fault(hazard, location, Some(game.play_to_fault(path, location, hazard)?)))
        };
        let suspect = |&location: &LocationId| Some((location, met(location, hulls.entry(location)?.clone()).next()?));
        let Some((location, hazard)) = self.graph.hazards.keys().filter_map(suspect).min_by_key(|it| it.0) else {
            return Ok(());
        };
        if !hulls.twins.is_empty() {
            return Err(Halt::NeedsEveryState);
        }
        let mut finding = explain(location, hazard, &hulls.path(game, location));
        if finding.is_none() {
            reach::explore(game, self.graph.budget, |arrival| {
                if self.graph.hazards.contains_key(&arrival.location) {
                    let mut hazards = met(arrival.location, arrival.entry.clone());
                    finding = hazards.find_map(|hazard| explain(arrival.location, hazard, &arrival.path()));
                }
                if finding.is_some() { Next::Stop } else { Next::Continue }
            })?;
        }
        finding.map_or(Ok(()), |finding| Err(Halt::Stop(Stop::Faulty(Box::new((game.clone(), finding))))))
    }
}

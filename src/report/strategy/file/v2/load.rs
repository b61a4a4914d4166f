//! From a file, which may be damaged or meant for another game, to a strategy.

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::digest::digest;
use super::{Edge, File, Identity, RowWithMove};
use crate::game::Situation;
use crate::geometry::Rational;
use crate::model::{Domain, LocalEdgeId, LocalLocationId, Network, Party, State};
use crate::report::strategy::file::Misfit;
use crate::report::strategy::file::rows::{Loader, all, require};
use crate::report::strategy::words::situation;
use crate::strategy::{Strategy, Table, Tables};

pub fn load(file: File, network: &Network) -> Result<Strategy, Misfit> {
    let (loader, other_game) = (Loader(&network.clocks), || Misfit::OtherGame(None));
    let names = Names::new(network, &file.game).ok_or_else(other_game)?;
    let states = file.states.iter().map(|table| names.state(&table.locations, &table.variables));
    let states: Vec<State> = states.collect::<Option<_>>().ok_or_else(other_game)?;
    let state = names.state(&file.game.start.locations, &file.game.start.variables).ok_or_else(other_game)?;
    let mut start = Situation { state, clocks: vec![Rational::ZERO; network.clocks.len()] };
    for (name, value) in file.game.start.clocks {
        start.clocks[loader.clock(&name).map_err(|_| other_game())?.index()] = value.0;
    }
    let own = Situation { state: network.start.clone(), clocks: network.start_clocks.clone() };
    if start != own {
        return Err(Misfit::OtherStart([start, own].map(|at| situation(network, &at).join(" "))));
    }
    if file.game.digest != digest(network, states.iter()) {
        return Err(other_game());
    }

    require(!file.margin.0.is_negative(), "its margin is negative")?;
    let moves = all(file.moves, |edges| {
        let party: Option<Party> = edges.iter().map(|edge| names.edge(edge)).collect();
        party.filter(|party| !party.is_empty()).ok_or_else(|| "one of its moves is not in the model".to_owned())
    })?;
    let rows = all(file.rows, |RowWithMove { row, r#move }| {
        let party = r#move.map(|index| moves.get(index).cloned().ok_or(format!("there is no move {index}")));
        loader.row(row, party.transpose()?)
    })?;
    let mut tables = Tables::new();
    for (state, table) in states.into_iter().zip(file.states) {
        let rows = all(table.rows, |index| rows.get(index).cloned().ok_or(format!("there is no row {index}")))?;
        require(tables.insert(state, Table { rows, bounds: Vec::new() }).is_none(), "a state has two tables")?;
    }
    Ok(Strategy {
        player: file.player.into(),
        aim: file.aim.0,
        margin: file.margin.0,
        horizon: file.horizon,
        lingers: file.lingers,
        tables,
    })
}

/// The model's numbers for the file's names. The order of its declarations may have changed.
struct Names<'a> {
    network: &'a Network,
    /// In the file's order.
    automata: Vec<usize>,
    slots: Vec<usize>,
    /// By the names of the automaton and of the location.
    locations: FxHashMap<(&'a str, &'a str), LocalLocationId>,
}

/// The place in `ours` of each of `theirs`, if both have the same names.
fn places(theirs: &[String], ours: impl Iterator<Item = String>) -> Option<Vec<usize>> {
    let mut ours: FxHashMap<String, usize> = ours.zip(0..).collect();
    let places = theirs.iter().map(|name| ours.remove(name)).collect::<Option<_>>()?;
    ours.is_empty().then_some(places)
}

impl<'a> Names<'a> {
    fn new(network: &'a Network, game: &Identity) -> Option<Names<'a>> {
        let elements = (0..network.start.variables.len()).map(|slot| network.variable_at(slot).element_name(slot));
        let names =
            network.locations.iter().map(|it| (network.automata[it.automaton.index()].name.as_str(), &*it.name));
        Some(Names {
            network,
            automata: places(&game.automata, network.automata.iter().map(|automaton| automaton.name.clone()))?,
            slots: places(&game.variables, elements)?,
            locations: names.zip((0..).map(LocalLocationId)).collect(),
        })
    }

    fn state(&self, locations: &[String], variables: &[Json]) -> Option<State> {
        let mut state = self.network.start.clone();
        for (&automaton, name) in self.automata.iter().zip(locations) {
            state.locations[automaton] = *self.locations.get(&(&self.network.automata[automaton].name, name))?;
        }
        for (&slot, value) in self.slots.iter().zip(variables) {
            state.variables[slot] = match &self.network.variable_at(slot).domain {
                Domain::Bool => value.as_bool()?.into(),
                Domain::Range(low, high) => value.as_i64().filter(|value| (low..=high).contains(&value))?,
                Domain::Enumeration(names) => names.iter().position(|name| value == name)? as i64,
            };
        }
        ((locations.len(), variables.len()) == (self.automata.len(), self.slots.len())).then_some(state)
    }

    fn edge(&self, Edge { automaton, from, to, number, .. }: &Edge) -> Option<LocalEdgeId> {
        let [source, target] = [from, to].map(|name| self.locations.get(&(automaton, name)).copied());
        self.network.outgoing(source?).filter(|&id| Some(self.network.edge(id).target) == target).nth(*number)
    }
}

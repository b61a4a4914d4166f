//! From a file, which may be damaged or meant for another game, to a strategy.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::digest::digest;
use super::{Edge, File, RowWithEdge, Start, Variables, start, variables};
use crate::game::{EdgeId, Game, LocationId, Player};
use crate::geometry::ClockSet;
use crate::model::Party;
use crate::report::strategy::file::Misfit;
use crate::report::strategy::file::rows::{Loader, all, require};
use crate::report::strategy::words::Words;
use crate::report::{Document, names};
use crate::strategy::{Strategy, Table, Tables};

/// The digest may be that of any of the model's products: those differ in the edges that time rules out.
pub fn load(file: File, document: &Document, products: impl Iterator<Item = Arc<Game>>) -> Result<Strategy, Misfit> {
    let mut starts = None;
    for game in products {
        let own = start(&game);
        starts = (file.game.start != own).then(|| [describe(&file.game.start), describe(&own)]);
        if file.game.digest != digest(&game) {
            continue;
        }
        starts.map_or(Ok(()), |starts| Err(Misfit::OtherStart(starts)))?;
        let places = game.location_ids().map(|id| (place(&game.location(id).name, &variables(&game, id)), id));
        return Ok(Binder { document, game: &game, places: places.collect() }.strategy(file)?);
    }
    Err(Misfit::OtherGame(starts))
}

fn place(name: &str, variables: &Variables) -> String {
    variables.iter().fold(format!("`{name}`"), |text, (name, value)| format!("{text}, {name} = {value}"))
}

fn describe(start: &Start) -> String {
    let place = place(&start.location, &start.variables);
    start.clocks.iter().fold(place, |text, (name, value)| format!("{text}, {name} = {}", value.0))
}

struct Binder<'a> {
    document: &'a Document,
    game: &'a Game,
    places: FxHashMap<String, LocationId>,
}

impl Binder<'_> {
    fn strategy(&self, file: File) -> Result<Strategy, String> {
        let player = Player::from(file.player);
        require(!file.margin.0.is_negative(), "its margin is negative")?;
        let (mut tables, loader) = (Tables::new(), Loader(&self.game.clocks));
        for table in file.tables {
            let location = self.location(&table.location, &table.variables)?;
            let within = |why| format!("in the table of `{}`, {why}", names::location(self.game, location));
            let is_own = self.game.location(location).owner() == Some(player);
            require(is_own || table.rows.is_empty(), "there are moves for the wrong player").map_err(within)?;
            let rows = all(table.rows, |RowWithEdge { row, edge }| loader.row(row, Some(self.party(location, &edge)?)))
                .map_err(within)?;
            let bounds = all(table.bounds, |piece| loader.bound(piece)).map_err(within)?;
            let state = self.game.location(location).state.clone();
            require(tables.insert(state, Table { rows, bounds }).is_none(), "a location has two tables")?;
        }
        Ok(Strategy { player, aim: file.aim.0, margin: file.margin.0, horizon: None, lingers: false, tables })
    }

    fn location(&self, name: &str, variables: &Variables) -> Result<LocationId, String> {
        let place = place(name, variables);
        self.places.get(&place).copied().ok_or_else(|| format!("the model has no location {place}"))
    }

    /// Any edge with the effect will do, so the model may have been reformatted. The one described is preferred.
    fn party(&self, source: LocationId, wanted: &Edge) -> Result<Party, String> {
        let (game, target) = (self.game, self.location(&wanted.to, &wanted.variables)?);
        let resets =
            wanted.resets.iter().map(|name| Loader(&game.clocks).clock(name)).collect::<Result<ClockSet, String>>()?;
        let alike = game.outgoing(source).filter(|&id| {
            let edge = game.edge(id);
            (edge.target, edge.resets.clocks(), &edge.weight) == (target, resets, &wanted.weight.0)
        });
        let differences = |&id: &EdgeId| {
            let position = Words { document: self.document, network: &game.network }.position(game.edge(id).party[0]);
            let has_other_indices = game.loop_indices(id).any(|(name, index)| wanted.indices.get(name) != Some(&index));
            let is_elsewhere = (position.line, position.column) != (wanted.line, wanted.column);
            (game.label(id) != wanted.label.as_deref(), has_other_indices, is_elsewhere)
        };
        alike
            .min_by_key(differences)
            .map(|id| game.edge(id).party.clone())
            .ok_or_else(|| format!("no edge to `{}` has those resets and weight", wanted.to))
    }
}

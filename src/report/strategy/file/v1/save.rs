//! From a strategy to its file.

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::digest::digest;
use super::{Edge, File, Identity, RowWithEdge, Table, start, variables};
use crate::game::{EdgeId, Game};
use crate::report::Document;
use crate::report::strategy::file::format::{NAME, Number, Weight};
use crate::report::strategy::file::rows::Saver;
use crate::report::strategy::words::Words;
use crate::strategy::{Row, Strategy};

/// `None` if the strategy has a state or a move that the game lacks, or a row without a move.
pub fn to_json(document: &Document, game: &Game, strategy: &Strategy) -> Option<Json> {
    let saver = Saver(&game.clocks);
    let locations: FxHashMap<_, _> = game.location_ids().map(|id| (&game.location(id).state, id)).collect();
    let tables = strategy.tables.iter().filter(|(_, table)| !table.rows.is_empty() || !table.bounds.is_empty());
    let tables = tables.map(|(state, table)| {
        let location = *locations.get(state)?;
        let row = |row: &Row| {
            let party = &row.action.as_ref()?.party;
            let id = game.outgoing(location).find(|&id| game.edge(id).party == *party)?;
            Some(RowWithEdge { row: saver.row(row), edge: edge(document, game, id) })
        };
        Some(Table {
            location: game.location(location).name.to_string(),
            variables: variables(game, location),
            rows: table.rows.iter().map(row).collect::<Option<_>>()?,
            bounds: table.bounds.iter().map(|bound| saver.piece(bound)).collect(),
        })
    });
    Some(serde_json::json!(File {
        format: NAME.to_owned(),
        version: 1,
        game: Identity { digest: digest(game), start: start(game) },
        player: strategy.player.into(),
        aim: Weight(strategy.aim.clone()),
        margin: Number(strategy.margin.clone()),
        tables: tables.collect::<Option<_>>()?,
    }))
}

fn edge(document: &Document, game: &Game, id: EdgeId) -> Edge {
    let edge = game.edge(id);
    let position = Words { document, network: &game.network }.position(edge.party[0]);
    Edge {
        to: game.location(edge.target).name.to_string(),
        variables: variables(game, edge.target),
        resets: edge.resets.clocks().iter().map(|clock| game.clocks[clock.index()].name.clone()).collect(),
        weight: Number(edge.weight.clone()),
        label: game.label(id).map(str::to_owned),
        line: position.line,
        column: position.column,
        indices: game.loop_indices(id).map(|(name, index)| (name.to_owned(), index)).collect(),
    }
}

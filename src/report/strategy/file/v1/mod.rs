//! Version 1, for one automaton of the core language. It names a move by its effect, and has a digest of the product.

mod digest;
mod load;
mod save;

pub use load::load;
pub use save::to_json;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use std::collections::BTreeMap;

use super::format::{ByClock, Number, Piece, Player, Row, Weight};
use crate::game::{Game, LocationId};
use crate::report::json;

#[derive(Serialize, Deserialize)]
pub struct File {
    pub format: String,
    pub version: u64,
    pub game: Identity,
    pub player: Player,
    pub aim: Weight,
    pub margin: Number,
    pub tables: Vec<Table>,
}

#[derive(Serialize, Deserialize)]
pub struct Identity {
    pub digest: String,
    pub start: Start,
}

pub type Variables = BTreeMap<String, Json>;

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Start {
    pub location: String,
    pub variables: Variables,
    pub clocks: ByClock,
}

#[derive(Serialize, Deserialize)]
pub struct Table {
    pub location: String,
    pub variables: Variables,
    pub rows: Vec<RowWithEdge>,
    pub bounds: Vec<Piece>,
}

#[derive(Serialize, Deserialize)]
pub struct RowWithEdge {
    #[serde(flatten)]
    pub row: Row,
    pub edge: Edge,
}

/// The first four fields are its effect. The others tell a reader where it was declared.
#[derive(Serialize, Deserialize)]
pub struct Edge {
    pub to: String,
    pub variables: Variables,
    pub resets: Vec<String>,
    pub weight: Number,
    pub label: Option<String>,
    pub line: usize,
    pub column: usize,
    pub indices: BTreeMap<String, i64>,
}

fn variables(game: &Game, location: LocationId) -> Variables {
    match json::variables(game, location) {
        serde_json::Value::Object(entries) => entries.into_iter().collect(),
        _ => Variables::new(),
    }
}

fn start(game: &Game) -> Start {
    let (location, clocks) = (game.start.location, game.clocks.iter().zip(&game.start.clocks));
    Start {
        location: game.location(location).name.to_string(),
        variables: variables(game, location),
        clocks: clocks.map(|(clock, value)| (clock.name.clone(), Number(value.clone()))).collect(),
    }
}

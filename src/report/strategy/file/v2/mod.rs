//! Version 2, keyed by the model's own states and moves. Saving and loading it need no product.

mod digest;
mod load;
mod save;

pub use load::load;
pub use save::{to_json, to_text};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::format::{ByClock, Number, Player, Row, Weight};
use crate::model::{LocalEdgeId, Network};

#[derive(Serialize, Deserialize)]
pub struct File {
    format: String,
    version: u64,
    game: Identity,
    player: Player,
    aim: Weight,
    margin: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    horizon: Option<u64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    lingers: bool,
    moves: Vec<Vec<Edge>>,
    rows: Vec<RowWithMove>,
    states: Vec<Table>,
}

#[derive(Serialize, Deserialize)]
struct Identity {
    digest: String,
    /// These two give the order within each state.
    automata: Vec<String>,
    variables: Vec<String>,
    start: Start,
}

#[derive(Serialize, Deserialize)]
struct Start {
    locations: Vec<String>,
    variables: Vec<Json>,
    clocks: ByClock,
}

/// The first four fields tell which edge it is. The others are for readers.
#[derive(Serialize, Deserialize)]
struct Edge {
    automaton: String,
    from: String,
    to: String,
    number: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    line: usize,
}

#[derive(Serialize, Deserialize)]
struct RowWithMove {
    #[serde(flatten)]
    row: Row,
    r#move: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Table {
    locations: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    variables: Vec<Json>,
    rows: Vec<usize>,
}

/// How many edges between the same two locations come before this one.
fn number(network: &Network, id: LocalEdgeId) -> usize {
    let edge = network.edge(id);
    let earlier = network.outgoing(edge.source).take_while(|&other| other != id);
    earlier.filter(|&other| network.edge(other).target == edge.target).count()
}

//! From a strategy to its file. Each move and each row stands once, however many states use it.

use indexmap::IndexSet;
use serde_json::Value as Json;

use super::digest::digest;
use super::{Edge, File, Identity, RowWithMove, Start, Table, number};
use crate::model::{Domain, LocalEdgeId, Network, State};
use crate::report::strategy::file::format::{NAME, Number, Weight};
use crate::report::strategy::file::rows::Saver;
use crate::report::strategy::words::Words;
use crate::report::{Document, json};
use crate::strategy::{Row, Strategy};

pub fn to_json(document: &Document, network: &Network, strategy: &Strategy) -> Json {
    let (mut rows, mut moves, saver) = (IndexSet::new(), IndexSet::new(), Saver(&network.clocks));
    let states = strategy.tables.iter().map(|(state, table)| Table {
        locations: locations(network, state),
        variables: variables(network, state),
        rows: table.rows.iter().map(|row| rows.insert_full(row).0).collect(),
    });
    let states = states.collect();
    let rows = rows.into_iter().map(|row: &Row| RowWithMove {
        row: saver.row(row),
        r#move: row.action.as_ref().map(|action| moves.insert_full(&action.party).0),
    });
    let rows = rows.collect();
    let edge = |&id: &LocalEdgeId| Edge {
        automaton: network.automata[network.automaton_of(id).index()].name.clone(),
        from: network.location(network.edge(id).source).name.to_string(),
        to: network.location(network.edge(id).target).name.to_string(),
        number: number(network, id),
        label: network.edge(id).label.as_deref().map(str::to_owned),
        line: Words { document, network }.position(id).line,
    };
    let slots = 0..network.start.variables.len();
    let game = Identity {
        digest: digest(network, strategy.tables.keys()),
        automata: network.automata.iter().map(|automaton| automaton.name.clone()).collect(),
        variables: slots.map(|slot| network.variable_at(slot).element_name(slot)).collect(),
        start: Start {
            locations: locations(network, &network.start),
            variables: variables(network, &network.start),
            clocks: saver.by_clock(&network.start_clocks),
        },
    };
    serde_json::json!(File {
        format: NAME.to_owned(),
        version: 2,
        game,
        player: strategy.player.into(),
        aim: Weight(strategy.aim.clone()),
        margin: Number(strategy.margin.clone()),
        horizon: strategy.horizon,
        lingers: strategy.lingers,
        moves: moves.into_iter().map(|party| party.iter().map(edge).collect()).collect(),
        rows,
        states,
    })
}

fn locations(network: &Network, state: &State) -> Vec<String> {
    state.locations.iter().map(|&id| network.location(id).name.to_string()).collect()
}

fn variables(network: &Network, state: &State) -> Vec<Json> {
    let element = |(slot, &element): (usize, &i64)| match &network.variable_at(slot).domain {
        Domain::Bool => Json::from(element != 0),
        Domain::Range(..) => element.into(),
        names => names.show(element).into(),
    };
    state.variables.iter().enumerate().map(element).collect()
}

/// A line for each field, and for each move, row and state.
pub fn to_text(file: &Json) -> String {
    let line = |value: &Json| json::to_text(value).trim_end().to_owned();
    let fields = file.as_object().into_iter().flatten().map(|(name, value)| match value.as_array() {
        Some(items) if !items.is_empty() => {
            format!("  \"{name}\": [\n    {}\n  ]", items.iter().map(line).collect::<Vec<_>>().join(",\n    "))
        }
        _ => format!("  \"{name}\": {}", line(value)),
    });
    format!("{{\n{}\n}}\n", fields.collect::<Vec<_>>().join(",\n"))
}

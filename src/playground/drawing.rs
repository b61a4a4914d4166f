//! The automata for Graphviz, with what each node and arrow stands for.

use rustc_hash::FxHashSet;
use serde_json::json;

use super::input::Input;
use super::keys::{edge_key, location_key};
use super::{Reply, problems};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{AutomatonId, Player};
use crate::pipeline::Stop;
use crate::report::graph::{self, Dot, Picture};
use crate::report::plain;
use crate::source::Span;

/// For the front end alone.
const WORK: u64 = 10_000_000;

/// The automaton with this name if there is one, or else as many as can be read. Each is a picture of its own, so that
/// the page can arrange them to fit.
pub fn draw(model: &Input, automaton: Option<&str>) -> Reply {
    let run = model.brief_run(WORK)?;
    let network = match run.pipeline.translate_as_written(run.text(), &run.options) {
        Err(Stop::Interrupted) => {
            return Err(problems::alone(Diagnostic::error(Code::GraphTooLarge, "the model is too large to draw")));
        }
        result => run.or_fail(result)?,
    };
    let all: Vec<AutomatonId> = (0..network.automata.len() as u32).map(AutomatonId).collect();
    let named = all.iter().copied().find(|id| Some(&*network.automata[id.index()].name) == automaton);
    let choices = named.map_or_else(|| vec![all.clone(), graph::first_copies(&network, &all)], |id| vec![vec![id]]);
    let draw = |shown: &[AutomatonId]| graph::automata(&network, run.text(), None, shown, &FxHashSet::default());
    let mut wholes = choices.iter().map(|shown| (draw(shown), &shown[..]));
    let readable = wholes.find(|(whole, _)| graph::fits(whole.node_count(), whole.arrow_count()));
    let (legend, shown) = readable.map(|(whole, shown)| (whole.legend(), shown)).unwrap_or_default();
    let place = |span: Span| {
        let (start, end) = (run.document.position(span.start), run.document.position(span.end));
        json!({ "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column })
    };
    let describe = |mut picture: Picture| {
        let usual = format!("{:#}", Dot(&picture));
        picture.is_upright = !picture.is_upright;
        let nodes = picture.locations.iter().map(|&id| {
            let location = network.location(id);
            json!({
                "key": location_key(&network, id),
                "name": plain(&network.location_name(id)),
                "at": place(network.declarations.locations[location.declaration as usize].name),
                "owner": location.owner.map_or("target", Player::name).to_lowercase(),
            })
        });
        let arrows = picture.edges.iter().map(|&id| {
            let span = network.edge_declaration(id).arrow;
            json!({ "key": edge_key(&network, id), "name": plain(&network.edge_text(id)), "at": place(span) })
        });
        json!({
            "layouts": [usual, format!("{:#}", Dot(&picture))],
            "nodes": nodes.collect::<Vec<_>>(),
            "arrows": arrows.collect::<Vec<_>>(),
        })
    };
    let names: Vec<&str> = network.automata.iter().map(|automaton| &*automaton.name).collect();
    Ok(json!({
        "automata": names,
        "pictures": shown.iter().map(|&id| describe(draw(&[id]))).collect::<Vec<_>>(),
        "legend": legend.iter().map(|line| plain(line)).collect::<Vec<_>>(),
    }))
}

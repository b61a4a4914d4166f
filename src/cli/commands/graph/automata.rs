//! The stage that draws the automata as they are written.

use rustc_hash::FxHashSet;

use super::SIDE_WORK;
use crate::analysis::Classification;
use crate::analysis::regions::Units;
use crate::cli::Exit;
use crate::cli::session::Session;
use crate::cli::state_filter::{stands_for, suggestion};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::model::{AutomatonId, LocalEdgeId, Network};
use crate::pipeline::Pipeline;
use crate::report::graph::{self, Picture, fits};
use crate::syntax;

/// More of it marks the witnesses of larger networks, and holds up the picture of each that is larger still.
const PRODUCT_WORK: u64 = 500_000;

/// Of the automata with these names, or of all. Where all are too many, one of each declaration stands for its copies.
pub fn draw(session: &Session, network: &Network, names: &[String], force: bool) -> Result<Picture, Exit> {
    let shown = named(network, names).map_err(|error| session.fail(*error))?;
    let (text, side) = (session.document().source.text(), Pipeline::new(session.budget().with_work(PRODUCT_WORK)));
    side.request(session.pipeline.requested().clone());
    let witness = witness(session, &side, network).unwrap_or_default();
    let query = side.outcome().asked.as_ref().map(|asked| asked.text.clone());
    let draw = |shown: &[AutomatonId]| graph::automata(network, text, query.as_deref(), shown, &witness);
    let all = draw(&shown);
    if force || !names.is_empty() || fits(all.node_count(), all.arrow_count()) {
        return Ok(all);
    }
    let (count, fewer) = (shown.len(), draw(&graph::first_copies(network, &shown)));
    if !fits(fewer.node_count(), fewer.arrow_count()) {
        return Ok(all);
    }
    let message = format!("the {count} automata are too many to read, so only the first copy of each is drawn");
    let help = "choose others with `--automaton NAME`, or draw all with `--force`";
    session.pipeline.record([Diagnostic::new(Severity::Note, Code::SmallerGraph, message).with_help(help)])?;
    Ok(fewer)
}

fn named(network: &Network, names: &[String]) -> Result<Vec<AutomatonId>, Box<Diagnostic>> {
    let all = (0..network.automata.len() as u32).map(AutomatonId);
    let name = |id: AutomatonId| &network.automata[id.index()].name;
    let names: Vec<String> = names.iter().map(|typed| syntax::plain(typed).replace(' ', "")).collect();
    if let Some(typed) = names.iter().find(|typed| !all.clone().any(|id| stands_for(typed, name(id)))) {
        let message = format!("`--automaton` names `{typed}`, but the model has no such automaton");
        let help = suggestion(typed, all.map(|id| name(id).clone()).filter(|name| !name.is_empty()));
        return Err(Diagnostic { help, ..Diagnostic::error(Code::WrongUsage, message) }.into());
    }
    Ok(all.filter(|&id| names.is_empty() || names.iter().any(|typed| stands_for(typed, name(id)))).collect())
}

/// The edges that take part in the first witness, if a fixed count of work finds one.
fn witness(session: &Session, pipeline: &Pipeline, network: &Network) -> Option<FxHashSet<LocalEdgeId>> {
    let bounded = pipeline.prepare(session.document().source.text(), &session.model.for_compiler()).ok()?;
    let (bounded, budget) = (bounded.for_classes(), session.budget().with_work(SIDE_WORK));
    let found = Classification::of(&bounded.game, &Units::of(&bounded.model), |_| true, &budget);
    let moves = found.evidence.first()?.turns.iter().flat_map(|turn| &turn.play.moves);
    let edges = moves.flat_map(|step| &bounded.model.edge(bounded.model_edge(step.edge)).party);
    // A query adds edges, so the two networks may number them differently.
    let key = |network: &Network, id| {
        (network.automaton_of(id), network.edge_declaration(id).span, network.edge(id).indices.clone())
    };
    let keys: FxHashSet<_> = edges.map(|&id| key(&bounded.model.network, id)).collect();
    Some((0..network.edges.len() as u32).map(LocalEdgeId).filter(|&id| keys.contains(&key(network, id))).collect())
}

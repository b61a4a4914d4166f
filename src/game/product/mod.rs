//! The product of a network, written out as a game.
//!
//! A single automaton without variables keeps all its locations and edges. Of any other network only what plays reach
//! is kept. In both cases a fault is an error only if a play gets to it.

mod graph;
mod hits;
mod search;
mod selection;
mod switches;

use std::sync::Arc;

pub use graph::Graph;
use search::Search;
use selection::Selection;

use super::{Finding, Game};
use crate::budget::Budget;
use crate::model::limits::too_large;
use crate::model::{Evaluated, Fault, Network};

/// The work for each location after which the search over zones is put off, and timing is tried as not mattering.
/// More of it prunes more models with large constants, and makes those that it cannot prune wait longer.
const WORK_BEFORE_IGNORING_TIME: usize = 2000;

/// What [`Extent::Brief`] allows: the states, and the work on zones. More finds the faults and warnings of larger
/// models, and holds up the first bounds of those that are larger still.
const BRIEF_STATES: usize = 21_000;
const BRIEF_ZONE_WORK: usize = 400_000;
const BRIEF_ZONE_WORK_PER_STATE: usize = 80;

/// How much of the product is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All that plays reach: [`Extent::Exact`], or [`Extent::Untimed`] where the zones are too many.
    Reachable,
    /// As [`Extent::Reachable`] for a small product. A large one is soon given up, with [`Fault::TooManyStates`].
    Brief,
    Exact,
    /// All that the start leads to if each state may be entered at any valuation. If that holds a fault or is too
    /// large, it is [`Extent::Exact`].
    Untimed,
    /// As [`Extent::Untimed`], with the locations that plays reach listed first.
    EveryValuation,
}

pub struct Product {
    pub game: Game,
    /// The faults that plays get to, in the order of the text. If there are any, the game only serves their plays.
    pub errors: Vec<Finding>,
    /// The locations from this index on are there only for the sake of unreachable valuations of the others.
    pub listed: usize,
    /// Whether the game has every move from every valuation. If not, it has those from the reachable ones.
    pub every_valuation: bool,
}

impl Product {
    /// Fails only at a limit or an interruption.
    pub fn of(network: &Arc<Network>, extent: Extent, budget: &Budget) -> Evaluated<Product> {
        let mut graph = Graph::new(network, budget)?;
        if extent == Extent::Brief {
            graph.most_states = graph.most_states.min(BRIEF_STATES);
        }
        let (search, selection) = select(&mut graph, extent)?;
        let errors = hits::first_at_each_place(&graph, &search);
        let (listed, every_valuation) = (selection.listed, selection.every_valuation);
        let (mut game, obstacles, renumbering) = selection.extract(graph);
        game.omissions = Arc::new(switches::omissions(&game, obstacles, budget)?);
        let errors = hits::findings(&game, errors, &search, &renumbering);
        Ok(Product { game, errors, listed, every_valuation })
    }
}

fn select(graph: &mut Graph, extent: Extent) -> Evaluated<(Search, Selection)> {
    if graph.is_flat() {
        graph.expand_all()?;
        if !graph.hazards.keys().any(|&location| graph.has_live_hazard(location)) {
            return Ok((Search::default(), Selection::everything(graph, true)));
        }
    }
    let mut search = Search::from(graph)?;
    if extent == Extent::Brief {
        search.most_work = Some((BRIEF_ZONE_WORK + 4 * graph.game.edges.len(), BRIEF_ZONE_WORK_PER_STATE));
    }
    let patience = match extent {
        Extent::Exact => None,
        Extent::Untimed => Some(0),
        Extent::Reachable | Extent::Brief | Extent::EveryValuation => Some(WORK_BEFORE_IGNORING_TIME),
    };
    let mut has_ended = patience != Some(0) && run(&mut search, graph, patience)?;
    if !has_ended && patience.is_some() && search.hits.is_empty() {
        // Large constants can make the zones countless. If no fault lies anywhere, what is unreachable does no harm.
        if let Some(selection) = Selection::untimed(graph)? {
            return Ok((search, selection));
        }
        has_ended = run(&mut search, graph, None)?;
    }
    if !has_ended && search.hits.is_empty() {
        return Err(too_many_zones(graph));
    }
    let wider = match extent {
        _ if graph.is_flat() => Some(Selection::everything(graph, false)),
        Extent::EveryValuation if search.hits.is_empty() => Selection::closure(graph, &search.reached)?,
        _ => None,
    };
    let selection = wider.unwrap_or_else(|| Selection::reached(graph, &search));
    Ok((search, selection))
}

/// Tells whether the search has ended. Once it has met a fault, a limit only ends the search for more.
fn run(search: &mut Search, graph: &mut Graph, patience: Option<usize>) -> Evaluated<bool> {
    match search.run(graph, patience) {
        Err(Fault::Limit(_) | Fault::TooManyStates(_)) if !search.hits.is_empty() => Ok(false),
        outcome => outcome,
    }
}

fn too_many_zones(graph: &Graph) -> Fault {
    let open = graph.hazards.iter().min_by_key(|(location, _)| **location).map(|(_, hazards)| &hazards[0].error);
    let span = open.map(|error| error.labels[0].span).or(graph.game.clocks.first().map(|clock| clock.span));
    let message = "there are too many zones of the clocks to tell what plays can reach".to_owned();
    let help = "use smaller constants for the clocks, or rule faults out with guards on the variables";
    let mut error = too_large(message, span.unwrap_or_default(), help);
    error.notes.extend(open.map(|error| format!("it is open whether a play gets to this fault: {}", error.message)));
    Fault::TooManyStates(error.into())
}

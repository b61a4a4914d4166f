//! The automata as they are written, side by side. It needs no product.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::spelling::{Instance, Speller, local_clocks, local_name};
use super::words::{NODE_WIDTH, clock_list, wrapped};
use super::{Arrow, ArrowKind, FrameKind, Mark, Node, Picture, Shape};
use crate::model::{AutomatonId, Datum, ExpressionId, LocalEdgeId, Location, Network, Player, Update, Urgency};

/// In characters.
const ARROW_WIDTH: usize = 28;
const CAPTION_WIDTH: usize = 90;
/// The labels of more arrows at one node are better stacked than set side by side.
const MOST_UPRIGHT_ARROWS: usize = 10;

/// Draws the automata that are `shown`, and marks the edges of `witness`. `text` is the model's.
pub fn automata(network: &Network, text: &str, shown: &[AutomatonId], witness: &FxHashSet<LocalEdgeId>) -> Picture {
    let labeller = Labeller { network, speller: Speller::new(network, text, clauses(network)) };
    let mut picture = Picture { caption: labeller.caption(), ..Picture::default() };
    for &id in shown {
        let automaton = &network.automata[id.index()];
        let clocks = local_clocks(network, Some(id));
        let clocks = clock_list(clocks.iter().filter(|clock| clock.automaton == Some(id)));
        let mut title = vec![automaton.name.clone()];
        title.extend(clocks.iter().flat_map(|clocks| wrapped(&format!("clock {clocks}"), ARROW_WIDTH)));
        let frame = (!automaton.name.is_empty()).then(|| picture.add_frame(FrameKind::Automaton, title));
        let first = picture.nodes.len();
        let node = |location: u32| first + (location - automaton.locations.start) as usize;
        picture.starts.push(node(network.start.locations[id.index()].0));
        for location in automaton.locations.clone().map(|index| &network.locations[index as usize]) {
            let shape = match location.owner {
                Some(Player::Min) => Shape::Min,
                Some(Player::Max) => Shape::Max,
                None => Shape::Target,
            };
            picture.nodes.push(Node { shape, lines: labeller.location(location), frame });
            // The instances of one edge between the same locations share an arrow.
            let mut bundles: IndexMap<_, Vec<LocalEdgeId>> = IndexMap::new();
            for (id, edge) in location.edges.clone().map(LocalEdgeId).map(|id| (id, network.edge(id))) {
                if edge.guard.and_then(|guard| labeller.settled(guard)) != Some(false) {
                    bundles.entry((edge.declaration, edge.target, edge.owner)).or_default().push(id);
                }
            }
            for bundle in bundles.values() {
                let (edge, lines) = (network.edge(bundle[0]), labeller.edges(bundle));
                let kind = if edge.owner == Player::Max { ArrowKind::Max } else { ArrowKind::Plain };
                let mark = Mark { kernel: false, witness: bundle.iter().any(|id| witness.contains(id)) };
                picture.arrows.push(Arrow { from: node(edge.source.0), to: node(edge.target.0), lines, kind, mark });
            }
        }
    }
    let mut degrees = vec![0; picture.nodes.len()];
    let ends = picture.arrows.iter().filter(|arrow| arrow.from != arrow.to).flat_map(|arrow| [arrow.from, arrow.to]);
    ends.for_each(|end| degrees[end] += 1);
    picture.is_upright = degrees.into_iter().all(|degree| degree <= MOST_UPRIGHT_ARROWS);
    picture
}

/// Each expression that a label may show, with its automaton.
fn clauses(network: &Network) -> impl Iterator<Item = (ExpressionId, Option<AutomatonId>)> {
    let of_update = |update: &Update| match *update {
        Update::Reset { clock, value } => [Some(clock), value],
        Update::Set { element, value } => [Some(element), Some(value)],
        Update::Pay(only) | Update::Run(only) => [Some(only), None],
    };
    let of_automata = network.locations.iter().flat_map(move |location| {
        let edges = location.edges.clone().map(|id| network.edge(LocalEdgeId(id)));
        let of_edges = edges.flat_map(move |edge| edge.updates.iter().flat_map(of_update).chain([edge.guard]));
        let all = of_edges.chain([location.rate, location.invariant, location.final_weight]);
        all.flatten().map(|clause| (clause, Some(location.automaton)))
    });
    let of_goals = network.goals.iter().flat_map(|goal| [Some(goal.condition), goal.final_weight]).flatten();
    of_automata.chain(of_goals.chain(network.rates.iter().copied()).map(|clause| (clause, None)))
}

struct Labeller<'a> {
    network: &'a Network,
    speller: Speller<'a>,
}

impl Labeller<'_> {
    /// What belongs to no automaton.
    fn caption(&self) -> Vec<String> {
        let network = self.network;
        let spell = |clause| self.speller.spell(clause, &Instance::default());
        let clocks = clock_list(network.clocks.iter().filter(|clock| clock.automaton.is_none()));
        let clocks = clocks.map(|clocks| format!("clock {clocks}"));
        let rates = network.rates.iter().map(|&rate| format!("rate {}", spell(rate)));
        let goals = network.goals.iter().map(|goal| {
            let weight = goal.final_weight.map_or(String::new(), |weight| format!(" final {}", spell(weight)));
            format!("target {} when {}{weight}", goal.name, spell(goal.condition))
        });
        clocks.into_iter().chain(rates).chain(goals).flat_map(|line| wrapped(&line, CAPTION_WIDTH)).collect()
    }

    /// The truth of a condition that is constant in this instance only.
    fn settled(&self, condition: ExpressionId) -> Option<bool> {
        let Some(Datum::Bool(truth)) = self.network.code.constant(condition) else { return None };
        self.speller.varies(condition).then_some(*truth)
    }

    fn location(&self, location: &Location) -> Vec<String> {
        let loop_variables = &self.network.declarations.locations[location.declaration as usize].loop_variables;
        let indices = loop_variables.iter().map(String::as_str).zip(location.indices.iter().copied()).collect();
        let instance = &Instance { automaton: Some(location.automaton), indices, is_several: false };
        let clause =
            |keyword: &str, id: Option<ExpressionId>| Some(keyword.to_owned() + &self.speller.spell(id?, instance));
        let urgency = match location.urgency {
            Urgency::None => None,
            Urgency::Urgent => Some("urgent".to_owned()),
            Urgency::Committed => Some("committed".to_owned()),
        };
        let invariant = location.invariant.filter(|&invariant| self.settled(invariant) != Some(true));
        let clauses =
            [clause("rate ", location.rate), urgency, clause("", invariant), clause("final ", location.final_weight)];
        let lines = clauses.into_iter().flatten().flat_map(|clause| wrapped(&clause, NODE_WIDTH));
        [location.name.to_string()].into_iter().chain(lines).collect()
    }

    /// Of instances of one edge.
    fn edges(&self, bundle: &[LocalEdgeId]) -> Vec<String> {
        let network = self.network;
        let (edge, automaton, is_several) =
            (network.edge(bundle[0]), network.automaton_of(bundle[0]), bundle.len() > 1);
        let is_fixed = |index: &(&str, i64)| bundle.iter().all(|&id| network.loop_indices(id).any(|it| it == *index));
        let (indices, open): (Vec<_>, Vec<_>) = network.loop_indices(bundle[0]).partition(is_fixed);
        let open: Vec<&str> = open.into_iter().map(|(name, _)| name).collect();
        let heading = (!open.is_empty()).then(|| format!("for {} ({} edges):", open.join(", "), bundle.len()));
        let instance = &Instance { automaton: Some(automaton), indices, is_several };
        let spell = |clause| self.speller.spell(clause, instance);
        let guard = edge.guard.filter(|&guard| is_several || self.settled(guard).is_none()).map(spell);
        let synchronisation = edge.synchronisation.map(|synchronisation| {
            let index = match network.code.constant(synchronisation.channel) {
                Some(Datum::Number(index)) if !is_several => index.to_i64(),
                _ => None,
            };
            let name = index.and_then(|index| network.channels.get(index as usize)).map(|channel| &channel.name);
            let name = name.map(|name| local_name(network, name, Some(automaton)).to_owned());
            name.unwrap_or_else(|| spell(synchronisation.channel)) + if synchronisation.sends { "!" } else { "?" }
        });
        let updates = edge.updates.iter().map(|update| match *update {
            Update::Reset { clock, value } => format!("{} := {}", spell(clock), value.map_or("0".to_owned(), spell)),
            Update::Set { element, value } => format!("{} := {}", spell(element), spell(value)),
            Update::Pay(weight) => format!("weight {}", spell(weight)),
            Update::Run(program) => spell(program),
        });
        let label = edge
            .label
            .as_deref()
            .map(|label| if is_several { label.split('[').next().unwrap_or(label) } else { label });
        let clauses = [heading, label.map(|label| format!("{label}:")), guard, synchronisation];
        let mut clauses: Vec<String> = clauses.into_iter().flatten().chain(updates).collect();
        // The assignments of a `set for` have one text.
        clauses.dedup_by(|one, other| is_several && one == other);
        clauses.iter().flat_map(|clause| wrapped(clause, ARROW_WIDTH)).collect()
    }
}

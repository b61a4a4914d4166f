//! The lines of text on the locations and edges of automata. UPPAAL's are those of the template, as its editor shows
//! them, since the network has its rates and assignments in another form.

use super::spelling::{Instance, Speller, local_name};
use super::words::{NODE_WIDTH, clock_list, wrapped};
use crate::model::{AutomatonId, Datum, ExpressionId, LocalEdgeId, Location, Network, Rules, Update, Urgency};

/// In characters.
pub const ARROW_WIDTH: usize = 28;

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

pub struct Labeller<'a> {
    network: &'a Network,
    speller: Speller<'a>,
}

impl<'a> Labeller<'a> {
    pub fn new(network: &'a Network, text: &'a str) -> Labeller<'a> {
        let clauses = clauses(network).take_while(|_| network.rules != Rules::Uppaal);
        Labeller { network, speller: Speller::new(network, text, clauses) }
    }

    fn is_uppaal(&self) -> bool {
        self.network.rules == Rules::Uppaal
    }

    /// What belongs to no automaton.
    pub fn caption(&self, query: Option<&str>) -> Vec<String> {
        let network = self.network;
        let spell = |clause| self.speller.spell(clause, &Instance::default());
        let clocks = clock_list(network.clocks.iter().filter(|clock| clock.automaton.is_none()));
        let clocks = clocks.map(|clocks| format!("clock {clocks}"));
        let rates = network.rates.iter().filter(|_| !self.is_uppaal()).map(|&rate| format!("rate {}", spell(rate)));
        let goals = network.goals.iter().map(|goal| {
            let weight = goal.final_weight.map_or(String::new(), |weight| format!(" final {}", spell(weight)));
            format!("target {} when {}{weight}", goal.name, spell(goal.condition))
        });
        clocks.into_iter().chain(rates).chain(goals).chain(query.map(str::to_owned)).collect()
    }

    /// The truth of a condition that is constant in this instance only.
    pub fn settled(&self, condition: ExpressionId) -> Option<bool> {
        let Some(Datum::Bool(truth)) = self.network.code.constant(condition) else { return None };
        self.speller.varies(condition).then_some(*truth)
    }

    pub fn location(&self, location: &Location) -> Vec<String> {
        let declaration = &self.network.declarations.locations[location.declaration as usize];
        let indices =
            declaration.loop_variables.iter().map(String::as_str).zip(location.indices.iter().copied()).collect();
        let instance = &Instance { automaton: Some(location.automaton), indices, is_several: false };
        let clause =
            |keyword: &str, id: Option<ExpressionId>| Some(keyword.to_owned() + &self.speller.spell(id?, instance));
        let urgency = match location.urgency {
            Urgency::None => None,
            Urgency::Urgent => Some("urgent".to_owned()),
            Urgency::Committed => Some("committed".to_owned()),
        };
        let invariant = location.invariant.filter(|&invariant| self.settled(invariant) != Some(true));
        let clauses = if self.is_uppaal() {
            vec![urgency, declaration.invariant.map(|span| self.speller.excerpt(span, instance))]
        } else {
            vec![
                clause("rate ", location.rate),
                urgency,
                clause("", invariant),
                clause("final ", location.final_weight),
            ]
        };
        let lines = clauses.into_iter().flatten().flat_map(|clause| wrapped(&clause, NODE_WIDTH));
        [location.name.to_string()].into_iter().chain(lines).collect()
    }

    /// Of instances of one edge.
    pub fn edges(&self, bundle: &[LocalEdgeId]) -> Vec<String> {
        let network = self.network;
        let (edge, automaton, is_several) =
            (network.edge(bundle[0]), network.automaton_of(bundle[0]), bundle.len() > 1);
        let is_fixed = |index: &(&str, i64)| bundle.iter().all(|&id| network.loop_indices(id).any(|it| it == *index));
        let (indices, open): (Vec<_>, Vec<_>) = network.loop_indices(bundle[0]).partition(is_fixed);
        let open: Vec<&str> = open.into_iter().map(|(name, _)| name).collect();
        let heading = (!open.is_empty()).then(|| format!("for {} ({} edges):", open.join(", "), bundle.len()));
        let instance = &Instance { automaton: Some(automaton), indices, is_several };
        let spell = |clause| self.speller.spell(clause, instance);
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
        let (declaration, excerpt) = (network.edge_declaration(bundle[0]), |span| self.speller.excerpt(span, instance));
        let (guard, updates): (_, Vec<String>) = if self.is_uppaal() {
            (declaration.guard.map(excerpt), declaration.updates.iter().copied().map(excerpt).collect())
        } else {
            let guard = edge.guard.filter(|&guard| is_several || self.settled(guard).is_none());
            (guard.map(spell), updates.collect())
        };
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

//! The labels of a witness: its steps on the edges, and the rates that add to its weight.

use indexmap::{IndexMap, IndexSet};

use super::sum;
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Label};
use crate::game::{EdgeId, Game, LocationId, Move, Play};
use crate::geometry::Rational;
use crate::model::{Evaluator, LocalEdgeId};
use crate::source::Span;

/// The most edges of one cycle or join to label, and the most steps to spell out on one of them.
const MOST_EDGES: usize = 16;
const MOST_STEPS: usize = 3;

pub struct Labels<'g> {
    game: &'g Game,
    /// In the order of the play.
    edges: Vec<Label>,
    joins: IndexSet<(Span, &'static str)>,
    rates: IndexMap<Span, Vec<Rational>>,
    unlabelled: usize,
}

impl<'g> Labels<'g> {
    pub fn new(game: &'g Game) -> Labels<'g> {
        Labels { game, edges: Vec::new(), joins: IndexSet::new(), rates: IndexMap::new(), unlabelled: 0 }
    }

    /// Each rate that counts in a location, with where it is written.
    fn rates_at(&self, at: LocationId) -> Vec<(Span, Rational)> {
        let (network, state, budget) = (&*self.game.network, &self.game.location(at).state, Budget::unlimited());
        let mut evaluator = Evaluator::new(network, &budget);
        evaluator.enter(state);
        let rates = state
            .locations
            .iter()
            .filter_map(|&local| network.location(local).rate)
            .chain(network.rates.iter().copied());
        let rates = rates.filter_map(|rate| Some((network.code.span(rate), evaluator.number(rate).ok()?)));
        rates.filter(|(_, rate)| !rate.is_zero()).collect()
    }

    /// Returns the weight of each move.
    pub fn add_cycle(&mut self, play: &Play, name: Option<&str>) -> Option<Vec<Rational>> {
        let (mut at, mut weights) = (play.start.clone(), Vec::new());
        let (game, network) = (self.game, &self.game.network);
        let mut steps: IndexMap<Span, Vec<(usize, LocalEdgeId)>> = IndexMap::new();
        for (index, step) in play.moves.iter().enumerate() {
            let ((next, weight), edge) = (game.step(&at, step).ok()?, game.edge(step.edge));
            let mut is_labelled = false;
            for &part in &edge.party {
                let place = steps.entry(network.edge_declaration(part).arrow);
                is_labelled |= place.index() < MOST_EDGES;
                place.or_default().push((index, part));
            }
            for (span, rate) in
                if is_labelled && weight != edge.weight { self.rates_at(at.location) } else { Vec::new() }
            {
                let rates = self.rates.entry(span).or_default();
                rates.extend((!rates.contains(&rate) && rates.len() < MOST_STEPS).then_some(rate));
            }
            weights.push(weight);
            at = next;
        }
        self.unlabelled += steps.len().saturating_sub(MOST_EDGES);
        for (span, indices) in steps.into_iter().take(MOST_EDGES) {
            for (count, &(index, part)) in indices.iter().take(MOST_STEPS).enumerate() {
                let number = (play.moves.len() > 1).then(|| format!("step {}", index + 1));
                let automaton = network.automata[network.automaton_of(part).index()].name.clone();
                let instance = [automaton, network.indices_text(part)].into_iter().filter(|text| !text.is_empty());
                let context: Vec<String> =
                    name.map(|name| format!("{name} cycle")).into_iter().chain(number).chain(instance).collect();
                let mut message = if context.is_empty() { String::new() } else { context.join(", ") + ": " };
                message += &match game.edge(play.moves[index].edge).party[0] {
                    first if first == part => self.describe(&play.moves[index], &weights[index]),
                    first => format!("moves together with `{}`", network.edge_text(first)),
                };
                if count + 1 == MOST_STEPS && indices.len() > MOST_STEPS {
                    message += &format!(" (and {} later steps)", indices.len() - MOST_STEPS);
                }
                self.edges.push(Label { span, message });
            }
        }
        Some(weights)
    }

    fn describe(&self, step: &Move, weight: &Rational) -> String {
        let own = &self.game.edge(step.edge).weight;
        let action = match step.delay.is_zero() {
            true if self.game.clocks.is_empty() => "take this edge".to_owned(),
            true => "take this edge at once".to_owned(),
            false => format!("wait {}, then take this edge", step.delay),
        };
        if own.is_zero() || own == weight {
            format!("{action}: weight {weight}")
        } else {
            format!("{action}: weight {} = {weight}", sum(&[weight - own, own.clone()]))
        }
    }

    /// An edge that is on one of the cycles needs no second label.
    pub fn add_join(&mut self, edge: EdgeId, towards: &'static str) {
        for span in self.game.declared_edges(edge).map(|declared| self.game.declarations.edges[declared].arrow) {
            if self.edges.iter().all(|label| label.span != span) {
                self.joins.insert((span, towards));
            }
        }
    }

    pub fn attach_to(self, diagnostic: &mut Diagnostic) {
        let join =
            |&(span, towards): &(Span, &str)| Label { span, message: format!("on the way to the {towards} cycle") };
        let rate = |(&span, rates): (&Span, &Vec<Rational>)| {
            let rates = rates.iter().map(Rational::to_string).collect::<Vec<_>>().join(" or ");
            Label { span, message: format!("waiting here weighs {rates} per time unit") }
        };
        diagnostic.labels = self.edges;
        diagnostic.labels.extend(self.joins.iter().take(MOST_EDGES).map(join).chain(self.rates.iter().map(rate)));
        match self.unlabelled + self.joins.len().saturating_sub(MOST_EDGES) {
            0 => {}
            1 => diagnostic.notes.push("1 more edge is not shown".to_owned()),
            count => diagnostic.notes.push(format!("{count} more edges are not shown")),
        }
    }
}

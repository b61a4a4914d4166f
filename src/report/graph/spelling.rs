//! The clauses of a network as they are written.
//!
//! One text may stand for many copies and iterations. A part of it whose value differs among those is replaced by that
//! value, so `x <= TIME[j][k]` reads `x <= 3`, while `x <= LIMIT` stays as it is.

use rustc_hash::FxHashMap;

use crate::geometry::ClockConstraint;
use crate::model::{AutomatonId, Clock, Datum, Expression, ExpressionId, Formula, Network, Rules};
use crate::report::formula;
use crate::source::Span;
use crate::syntax::{Token, lex};
use crate::uppaal;

pub struct Speller<'a> {
    network: &'a Network,
    text: &'a str,
    /// The value of each part in all its instances, or `None` if they differ.
    values: FxHashMap<Span, Option<String>>,
}

/// One instance of an item, or several that are shown as one.
#[derive(Default)]
pub struct Instance<'a> {
    pub automaton: Option<AutomatonId>,
    /// The variables of the loops around it that have one value, outermost first.
    pub indices: Vec<(&'a str, i64)>,
    pub is_several: bool,
}

impl<'a> Speller<'a> {
    /// `clauses` are all the instances of all that will be spelt.
    pub fn new(
        network: &'a Network,
        text: &'a str,
        clauses: impl Iterator<Item = (ExpressionId, Option<AutomatonId>)>,
    ) -> Speller<'a> {
        let mut speller = Speller { network, text, values: FxHashMap::default() };
        for (clause, automaton) in clauses {
            for leaf in speller.leaves(clause) {
                let value = speller.value(leaf, automaton);
                let known = speller.values.entry(network.code.span(leaf)).or_insert_with(|| value.clone());
                known.take_if(|known| Some(&*known) != value.as_ref());
            }
        }
        speller
    }

    /// Whether the clause is a constant that differs among its instances.
    pub fn varies(&self, clause: ExpressionId) -> bool {
        self.values.get(&self.network.code.span(clause)) == Some(&None)
    }

    pub fn spell(&self, clause: ExpressionId, instance: &Instance) -> String {
        let whole = self.network.code.span(clause);
        let (mut spelt, mut done) = (String::new(), whole.start);
        for leaf in self.leaves(clause).into_iter().filter(|&leaf| self.varies(leaf) && !instance.is_several) {
            let Some(value) = self.value(leaf, instance.automaton) else { continue };
            let span = self.network.code.span(leaf);
            spelt += &self.excerpt(Span { start: done, end: span.start }, instance);
            let is_loose = span != whole && (value.contains(['/', '|']) || value.starts_with('-'));
            spelt += &if is_loose { format!("({value})") } else { value };
            done = span.end;
        }
        spelt + &self.excerpt(Span { start: done, end: whole.end }, instance)
    }

    /// The parts without parts that stand in the clause's own text, from left to right.
    fn leaves(&self, id: ExpressionId) -> Vec<ExpressionId> {
        let code = &self.network.code;
        if matches!(code[id], Expression::Constant(_) | Expression::Variable { .. } | Expression::At(..)) {
            return vec![id];
        }
        let (whole, mut parts) = (code.span(id), Vec::new());
        code[id].each_part(|part| parts.push(part));
        let mut done = whole.start;
        for span in parts.iter().map(|&part| code.span(part)) {
            // A part may be written elsewhere, or be one of the many instances of the body after a quantifier's colon.
            if span.start < done
                || span.end > whole.end
                || self.slice(Span { start: done, end: span.start }).contains(':')
            {
                return Vec::new();
            }
            done = span.end;
        }
        let is_opaque = matches!(code[id], Expression::Program(_) | Expression::Select { .. });
        parts.into_iter().filter(|_| !is_opaque).flat_map(|part| self.leaves(part)).collect()
    }

    fn value(&self, leaf: ExpressionId, automaton: Option<AutomatonId>) -> Option<String> {
        let network = self.network;
        let name = match &network.code[leaf] {
            Expression::Constant(datum @ (Datum::Number(_) | Datum::Bool(_))) => return Some(datum.to_string()),
            Expression::Constant(Datum::Constraint(formula)) => return self.constraint(formula, automaton),
            Expression::Constant(Datum::Clock(clock)) => network.clocks[clock.index()].name.clone(),
            Expression::Variable { slot, .. } => network.variable_at(*slot as usize).element_name(*slot as usize),
            Expression::At(_, location) => return Some(network.location_name(*location).to_string()),
            _ => return None,
        };
        Some(local_name(network, &name, automaton).to_owned())
    }

    /// Of a conjunction or a disjunction of comparisons.
    fn constraint(&self, formula: &Formula, automaton: Option<AutomatonId>) -> Option<String> {
        let atoms = |formula: &Formula| -> Option<Vec<ClockConstraint>> {
            let parts = if let Formula::All(parts) = formula { parts } else { std::slice::from_ref(formula) };
            parts.iter().map(|part| if let Formula::Atom(atom) = part { Some(atom.clone()) } else { None }).collect()
        };
        let clocks = local_clocks(self.network, automaton);
        let all = |atoms: &[ClockConstraint]| {
            let linear: Vec<_> = atoms.iter().map(|atom| formula::linear(atom, clocks.len())).collect();
            formula::conjunction(&clocks, &linear)
        };
        match formula {
            Formula::Not(inner) => {
                Some(atoms(inner)?.iter().map(|atom| all(&[atom.negated()])).collect::<Vec<_>>().join(" || "))
            }
            _ => Some(all(&atoms(formula)?)),
        }
    }

    /// The `j` of `automaton Job[j in 0..2]`, with its value in this copy.
    fn copy_index(&self, id: AutomatonId) -> Option<(&str, i64)> {
        let automaton = &self.network.automata[id.index()];
        let index = automaton.name.strip_suffix(']')?.rsplit_once('[')?.1.parse().ok()?;
        let rest = self.text.get(automaton.span.end as usize..)?;
        let (_, variable) = lex(rest).find(|(token, _)| *token == Token::Name)?;
        Some((&rest[variable.range()], index))
    }

    fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The text without comments, and with numbers for the variables of loops.
    pub fn excerpt(&self, span: Span, instance: &Instance) -> String {
        let is_uppaal = self.network.rules == Rules::Uppaal;
        let written = if is_uppaal { uppaal::unescaped(self.text, span) } else { self.slice(span).to_owned() };
        let mut rest = written.as_str();
        let is_in_word = |character: char| unicode_ident::is_xid_continue(character);
        let mut text = String::new();
        while let Some(first) = rest.chars().next() {
            let up_to = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| at + 2 + end.len());
            let (length, piece) = if rest.starts_with("//") {
                (rest.find(['\n', '\r']).unwrap_or(rest.len()), " ".to_owned())
            } else if rest.starts_with("/*") {
                (up_to("*/"), " ".to_owned())
            } else if is_in_word(first) {
                let word = &rest[..rest.find(|next| !is_in_word(next)).unwrap_or(rest.len())];
                let mut bound =
                    instance.indices.iter().copied().rev().chain(instance.automaton.and_then(|id| self.copy_index(id)));
                let index = bound.find(|(name, _)| *name == word).filter(|_| !text.ends_with('.'));
                (word.len(), index.map_or_else(|| word.to_owned(), |(_, index)| index.to_string()))
            } else {
                (first.len_utf8(), first.to_string())
            };
            text += &piece;
            rest = &rest[length..];
        }
        text
    }
}

/// The name as it is written inside the automaton.
pub fn local_name<'a>(network: &Network, name: &'a str, automaton: Option<AutomatonId>) -> &'a str {
    let inner = automaton.and_then(|id| name.strip_prefix(&network.automata[id.index()].name)?.strip_prefix('.'));
    inner.unwrap_or(name)
}

pub fn local_clocks(network: &Network, automaton: Option<AutomatonId>) -> Vec<Clock> {
    let local = |clock: &Clock| Clock { name: local_name(network, &clock.name, automaton).to_owned(), ..clock.clone() };
    network.clocks.iter().map(local).collect()
}

//! The locations of a process, with their invariants.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::scope::duplicate;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{
    Automaton, AutomatonId, Comparison, Datum, Evaluated, Expression, ExpressionId, Formula, LocalLocationId, Location,
    LocationDeclaration, Player, Urgency,
};
use crate::source::Span;
use crate::uppaal::syntax::tree::{self, ExpressionKind, LocationKind, Operator, Quantifier};

/// What a location is called: as in UPPAAL, `_id3` if it has no name.
pub fn name_of(location: &tree::Location) -> Arc<str> {
    location.name.as_ref().map_or_else(|| format!("_{}", location.key.text).into(), |name| name.text.clone())
}

pub fn span_of(parts: &[tree::Expression]) -> Option<Span> {
    Some(parts.first()?.span.to(parts.last()?.span))
}

impl<'a> Lowering<'a> {
    pub fn add_automaton(&mut self, name: String, span: Span) {
        let first = self.network.locations.len() as u32;
        self.network.automata.push(Automaton { name, span, locations: first..first });
    }

    /// Adds a location to the last automaton.
    pub fn add_location(&mut self, name: Arc<str>, urgency: Urgency, declaration: u32) -> LocalLocationId {
        let automaton = AutomatonId(self.network.automata.len() as u32 - 1);
        let (owner, indices) = (Some(Player::Min), Box::default());
        let location = Location {
            name,
            automaton,
            owner,
            urgency,
            rate: None,
            invariant: None,
            final_weight: None,
            edges: 0..0,
            declaration,
            indices,
        };
        self.network.locations.push(location);
        self.network.automata[automaton.index()].locations.end += 1;
        self.size += 1;
        LocalLocationId(self.network.locations.len() as u32 - 1)
    }

    pub fn declare_location(&mut self, location: &tree::Location) -> u32 {
        let (name, invariant) = (location.name.as_ref().unwrap_or(&location.key).span, span_of(&location.invariant));
        *self.declared.entry((location.key.span, None)).or_insert_with(|| {
            self.declarations.locations.push(LocationDeclaration {
                span: name,
                name,
                invariant,
                ..LocationDeclaration::default()
            });
            self.declarations.locations.len() as u32 - 1
        })
    }

    pub fn locations(&mut self, process: usize) -> Evaluated<()> {
        let template = self.processes[process].template;
        self.add_automaton(self.processes[process].name.clone(), template.name.span);
        let (mut keys, mut names) = (FxHashMap::default(), FxHashMap::default());
        for location in &template.locations {
            let repeated =
                keys.insert(&location.key.text, location.key.span).map(|first| duplicate(&location.key, first));
            let repeated = repeated.or(location
                .name
                .as_ref()
                .and_then(|name| Some(duplicate(name, names.insert(&name.text, name.span)?))));
            self.attempt(repeated.map_or(Ok(()), Err))?;
            let urgency = match location.kind {
                LocationKind::Plain => Urgency::None,
                LocationKind::Urgent => Urgency::Urgent,
                LocationKind::Committed => Urgency::Committed,
                LocationKind::BranchPoint => continue,
            };
            let (name, declaration) = (name_of(location), self.declare_location(location));
            let id = self.add_location(name.clone(), urgency, declaration);
            self.processes[process].keys.insert(&location.key.text, id);
            self.processes[process].locations.insert(name.clone(), id);
            let invariant = self
                .invariant(id, &location.invariant)
                .map_err(|fault| fault.noting(|| format!("in the location `{name}`")));
            self.network.locations[id.index()].invariant = self.attempt(invariant)?.flatten();
            self.limit(None, location.key.span)?;
        }
        let initial = self.processes[process].keys.get(&*template.initial.text).copied().ok_or_else(|| {
            let label = if template.initial.text.is_empty() { "mark one as initial" } else { "this names no location" };
            let message = format!("`{}` has no initial location", template.name.text);
            Diagnostic::error(Code::InitialCount, message).with_label(template.initial.span, label).into()
        });
        let initial = self.attempt(initial)?.unwrap_or_default();
        self.network.start.locations.push(initial);
        Ok(())
    }

    fn invariant(
        &mut self,
        location: LocalLocationId,
        parts: &'a [tree::Expression],
    ) -> Evaluated<Option<ExpressionId>> {
        let (Some(span), mut conditions) = (span_of(parts), Vec::new()) else { return Ok(None) };
        parts.iter().try_for_each(|part| self.conjunct(location, part, &mut conditions))?;
        let invariant = self.all(conditions, span);
        let invariant = self.observed(invariant, "an invariant")?;
        Ok(Some(invariant).filter(|&id| !matches!(self.network.code.constant(id), Some(Datum::Bool(true)))))
    }

    /// Sorts a part of an invariant into conditions and rates.
    fn conjunct(
        &mut self,
        location: LocalLocationId,
        part: &'a tree::Expression,
        conditions: &mut Vec<ExpressionId>,
    ) -> Evaluated<()> {
        match &part.kind {
            ExpressionKind::Operation(Operator::And, parts) => {
                return parts.iter().try_for_each(|part| self.conjunct(location, part, conditions));
            }
            ExpressionKind::Quantified(Quantifier::Forall, binder, body) => {
                let binders = std::slice::from_ref(&**binder);
                return self.for_each_choice(binders, &mut Vec::new(), 1, &mut |this, _| {
                    this.conjunct(location, body, conditions)
                });
            }
            ExpressionKind::Operation(Operator::Equal, sides) => {
                if let [tree::Expression { kind: ExpressionKind::Rate(clock), .. }, rate]
                | [rate, tree::Expression { kind: ExpressionKind::Rate(clock), .. }] = &sides[..]
                {
                    return self.rate(location, clock, rate, part.span);
                }
            }
            _ => {}
        }
        conditions.push(self.truth_of(part)?);
        Ok(())
    }

    /// An invariant that may compare a clock strictly.
    pub fn strict_invariant(&self) -> Option<Span> {
        fn in_formula(formula: &Formula, truth: bool) -> bool {
            match formula {
                Formula::Constant(_) => false,
                Formula::Atom(constraint) => constraint.bound.strict == truth,
                Formula::Not(inner) => in_formula(inner, !truth),
                Formula::All(parts) => parts.iter().any(|part| in_formula(part, truth)),
            }
        }
        let (code, mut seen) = (&self.network.code, FxHashSet::default());
        let mut open: Vec<_> =
            self.network.locations.iter().filter_map(|location| Some((location.invariant?, true))).collect();
        while let Some((id, truth)) = open.pop() {
            let is_strict = match &code[id] {
                _ if !self.facts(id).compares_clocks || !seen.insert((id, truth)) => false,
                Expression::Constant(Datum::Constraint(formula)) => in_formula(formula, truth),
                Expression::Comparison(_, rest) => {
                    matches!(rest[0].0, Comparison::Less | Comparison::Greater | Comparison::Unequal) == truth
                }
                other => {
                    other.each_part(|part| open.push((part, truth != matches!(other, Expression::Not(_)))));
                    false
                }
            };
            if is_strict {
                return Some(code.span(id));
            }
        }
        None
    }
}

//! Gathers the symbol table while names are resolved.

use rustc_hash::FxHashMap;

use super::Checker;
use super::types::{Kind, Type};
use crate::compile::scope::{BlockId, Declared, Meaning, TOP};
use crate::compile::symbols::{Definition, Reference, SymbolKind, Symbols};
use crate::model::{Datum, Domain};
use crate::source::Span;
use crate::syntax::{self, Name, Role, abridged};

#[derive(Default)]
pub struct Recorder {
    /// Each use of a name, with the span of the name in its declaration.
    uses: Vec<(Span, Span)>,
    locals: Vec<(Name, SymbolKind, Span)>,
}

impl Checker<'_> {
    pub(super) fn record(&mut self, used: Span, declared: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.uses.push((used, declared));
        }
    }

    pub(super) fn record_local(&mut self, name: Name, kind: SymbolKind, item: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.locals.push((name, kind, item));
        }
    }

    /// A name in an item with a syntax error is taken for whatever has that name.
    pub(super) fn record_guess(&mut self, name: Name) {
        let local = self.local(name).map(|local| local.name);
        let global = self.scope.lookup(self.block, name.symbol).map(|index| self.scope.globals[index].name);
        let location =
            self.outline.families.get(self.home(), name.symbol).map(|family| self.outline.first_of(family).name);
        if let Some(declared) = local.or(global).or(location) {
            self.record(name.span, declared.span);
        }
    }

    pub(super) fn symbols(&mut self) -> Symbols {
        let Some(Recorder { mut uses, locals }) = self.recorder.take() else { return Symbols::default() };
        let mut definitions: Vec<_> = (0..self.types.len()).map(|index| self.global_definition(index)).collect();
        for (name, kind, item) in locals {
            let type_name = if kind == SymbolKind::LoopVariable { "integer" } else { "" }.to_owned();
            definitions.push(Definition { type_name, scope: Some(item), ..self.definition(name, kind, item, TOP) });
        }
        let locations = self.outline.locations.iter().map(|entry| {
            let kind = match entry.item.role {
                Role::Min => SymbolKind::MinLocation,
                Role::Max => SymbolKind::MaxLocation,
                Role::Target => SymbolKind::Target,
            };
            (entry.item.place.name, kind, entry.span, entry.block)
        });
        let edges = self.outline.edges.iter();
        let labels = edges
            .filter_map(|entry| Some((entry.item.label.as_ref()?.name, SymbolKind::Label, entry.span, entry.block)));
        let mut firsts = FxHashMap::default();
        for (name, kind, item, block) in locations.chain(labels) {
            let home = self.scope.block(block).home;
            match *firsts.entry((home, name.symbol, kind == SymbolKind::Label)).or_insert(name.span) {
                first if first == name.span => definitions.push(self.definition(name, kind, item, home)),
                first => uses.push((name.span, first)),
            }
        }
        // The names of `-D` and `--at` lie past the end of the text.
        let in_model = |span: Span| span.end as usize <= self.text.len();
        definitions.retain(|definition| in_model(definition.span));
        definitions.sort_by_key(|definition| definition.span);
        // The body of a function is checked more than once.
        definitions.dedup_by_key(|definition| definition.span);
        uses.extend(definitions.iter().map(|definition| (definition.span, definition.span)));
        let resolve = |(span, declared)| {
            let definition = definitions.binary_search_by_key(&declared, |definition| definition.span).ok()?;
            in_model(span).then_some(Reference { span, definition })
        };
        let mut references: Vec<_> = uses.into_iter().filter_map(resolve).collect();
        references.sort_unstable();
        references.dedup();
        Symbols { definitions, references }
    }

    fn definition(&self, name: Name, kind: SymbolKind, item: Span, block: BlockId) -> Definition {
        let (around, (type_name, value)) = (self.scope.block(block), Default::default());
        let parent = around.automaton.filter(|_| around.home == block).map(|index| self.scope.globals[index].name.span);
        let scope = (block != TOP).then_some(around.span);
        Definition {
            name: self.tree.text(name).to_owned(),
            kind,
            span: name.span,
            item,
            scope,
            parent,
            type_name,
            value,
        }
    }

    fn global_definition(&self, index: usize) -> Definition {
        let (global, found, tree) = (&self.scope.globals[index], self.types[index], self.tree);
        let list = |names: &[Name]| abridged(&names.iter().map(|&name| tree.text(name)).collect::<Vec<_>>().join(", "));
        let plain = || if found.is_broken() { String::new() } else { found.name(tree) };
        let (kind, general) = match global.declared {
            Declared::Constant { .. } => (SymbolKind::Constant, plain()),
            Declared::Let(_) => (SymbolKind::Let, plain()),
            Declared::Variable(_) => (SymbolKind::Variable, plain()),
            Declared::Clock(_) => (SymbolKind::Clock, String::new()),
            Declared::Channel(_) => (SymbolKind::Channel, String::new()),
            Declared::Function(function) => {
                (SymbolKind::Function, format!("{}({})", tree.text(function.name), list(&function.parameters)))
            }
            Declared::Enum(item) => (SymbolKind::Enum, list(&item.members)),
            Declared::EnumMember { of, .. } => {
                (SymbolKind::EnumMember, tree.text(self.scope.globals[of].name).to_owned())
            }
            Declared::Automaton { .. } => (SymbolKind::Automaton, String::new()),
            Declared::CopyIndex => (SymbolKind::LoopVariable, "integer".to_owned()),
        };
        // Only what holds in every copy of an automaton is told.
        let described = global.meanings.iter().map(|meaning| self.describe(global.declared, found, meaning));
        let common = |one: Option<String>, other| one.filter(|one| Some(one) == Option::as_ref(&other));
        let (type_name, value) =
            described.reduce(|one, other| (common(one.0, other.0), common(one.1, other.1))).unwrap_or_default();
        Definition {
            type_name: type_name.unwrap_or(general),
            value,
            ..self.definition(global.name, kind, global.item, global.block)
        }
    }

    /// The type and the value of a global in one copy of its automaton, where they say more than its declaration does.
    fn describe(&self, declared: Declared, found: Type, meaning: &Meaning) -> (Option<String>, Option<String>) {
        let array = |shape: &[u32], element: String| {
            Some(shape.iter().rev().fold(element, |inner, length| format!("array of {length} × {inner}")))
        };
        match (declared, meaning) {
            (Declared::Constant { .. }, Meaning::Constant(value)) => (None, self.show(value, found.kind)),
            (Declared::Variable(item), Meaning::Placed { shape, first, .. }) => {
                let variable = &self.network.variables[*first];
                let element = match (item.domain, &variable.domain) {
                    (syntax::Domain::Enum(name), _) => self.tree.text(name).to_owned(),
                    (_, Domain::Range(low, high)) => format!("{low}..{high}"),
                    _ => "bool".to_owned(),
                };
                let value = match &self.first_values[variable.slots()] {
                    [] => None,
                    [first, rest @ ..] if rest.iter().all(|other| other == first) => Some(variable.domain.show(*first)),
                    values => Some(abridged(&variable.show(values))),
                };
                (array(shape, element), value)
            }
            (Declared::Clock(_), Meaning::Placed { shape, first, .. }) => {
                let bound = self
                    .network
                    .clocks
                    .get(*first)
                    .filter(|_| !shape.contains(&0))
                    .and_then(|clock| clock.bound.as_ref());
                let bound = bound.map(|bound| format!(" {} {}", if bound.strict { "<" } else { "<=" }, bound.limit));
                (array(shape, format!("clock{}", bound.unwrap_or_default())), None)
            }
            (Declared::Channel(item), Meaning::Placed { shape, .. }) => {
                let (urgent, broadcast) =
                    (if item.is_urgent { "urgent " } else { "" }, if item.is_broadcast { "broadcast " } else { "" });
                (array(shape, format!("{urgent}{broadcast}channel")), None)
            }
            (Declared::Automaton { item, .. }, Meaning::Automata { copies, low }) => (
                item.copies.map(|_| format!("one for each of {low}..{}", i128::from(*low) + copies.len() as i128 - 1)),
                None,
            ),
            _ => (None, None),
        }
    }

    /// A value of an enum goes by its name, and an array of them is left out.
    fn show(&self, value: &Datum, kind: Kind) -> Option<String> {
        let Kind::Enum(name) = kind else { return Some(value.to_string()) };
        let (Declared::Enum(item), Datum::Number(position)) =
            (self.scope.globals[self.scope.own(TOP, name)?].declared, value)
        else {
            return None;
        };
        Some(self.tree.text(*item.members.get(position.to_i64()? as usize)?).to_owned())
    }
}

//! Gathers the symbol table while names are resolved.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::compile::scope::{Declared, Meaning};
use crate::compile::symbols::{Definition, Reference, SymbolKind, Symbols};
use crate::model::Domain;
use crate::source::Span;
use crate::syntax::{Name, Role};

#[derive(Default)]
pub struct Recorder {
    /// Each use of a name, with the span of the name in its declaration.
    uses: Vec<(Span, Span)>,
    locals: Vec<(Name, Span)>,
}

impl Checker<'_> {
    pub(super) fn record(&mut self, used: Span, declared: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.uses.push((used, declared));
        }
    }

    pub(super) fn record_local(&mut self, name: Name, item: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.locals.push((name, item));
        }
    }

    /// A name in an item with a syntax error is taken for whatever has that name.
    pub(super) fn record_guess(&mut self, name: Name) {
        let local = self.locals.iter().rev().find(|local| local.symbol == name.symbol).copied();
        let global = self.scope.get(name.symbol).map(|global| global.name);
        let location = self.outline.first_location[name.symbol.index()];
        let location = location.map(|first| self.outline.locations[first as usize].item.place.name);
        if let Some(declared) = local.or(global).or(location) {
            self.record(name.span, declared.span);
        }
    }

    pub(super) fn symbols(&mut self) -> Symbols {
        let Some(Recorder { mut uses, locals }) = self.recorder.take() else { return Symbols::default() };
        let define = |name: Name, kind, item| {
            let (type_name, value) = Default::default();
            Definition { name: self.tree.text(name).to_owned(), kind, span: name.span, item, type_name, value }
        };
        let mut definitions: Vec<_> =
            (0..self.types.len()).map(|index| self.global_definition(index, define)).collect();
        for (name, item) in locals {
            definitions
                .push(Definition { type_name: "integer".to_owned(), ..define(name, SymbolKind::LoopVariable, item) });
        }
        let locations = self.outline.locations.iter().map(|entry| {
            let kind = match entry.item.role {
                Role::Min => SymbolKind::MinLocation,
                Role::Max => SymbolKind::MaxLocation,
                Role::Target => SymbolKind::Target,
            };
            (entry.item.place.name, kind, entry.span)
        });
        let edges = self.outline.edges.iter();
        let labels = edges.filter_map(|entry| Some((entry.item.label.as_ref()?.name, SymbolKind::Label, entry.span)));
        let mut firsts = FxHashMap::default();
        for (name, kind, item) in locations.chain(labels) {
            match *firsts.entry((name.symbol, kind == SymbolKind::Label)).or_insert(name.span) {
                first if first == name.span => definitions.push(define(name, kind, item)),
                first => uses.push((name.span, first)),
            }
        }
        // The names of `-D` and `--at` lie past the end of the text.
        let in_model = |span: Span| span.end as usize <= self.text.len();
        definitions.retain(|definition| in_model(definition.span));
        definitions.sort_by_key(|definition| definition.span);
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

    fn global_definition(&self, index: usize, define: impl Fn(Name, SymbolKind, Span) -> Definition) -> Definition {
        let (global, found) = (&self.scope.globals[index], self.types[index]);
        let kind = match global.declared {
            Declared::Constant { .. } => SymbolKind::Constant,
            Declared::Let(_) => SymbolKind::Let,
            Declared::Variable(_) => SymbolKind::Variable,
            Declared::Clock(_) => SymbolKind::Clock,
        };
        let array = |shape: &[u32], element: String| {
            shape.iter().rev().fold(element, |inner, length| format!("array of {length} × {inner}"))
        };
        let (type_name, value) = match &global.meaning {
            Meaning::Constant(value) => (found.to_string(), Some(value.to_string())),
            Meaning::Variable { index, .. } => {
                let variable = &self.network.variables[*index];
                let (first, (low, high)) = (self.first_values[variable.slots()].first(), variable.domain.ends());
                let element =
                    if variable.domain == Domain::Bool { "bool".to_owned() } else { format!("{low}..{high}") };
                (array(&variable.shape, element), first.map(|&first| variable.domain.show(first)))
            }
            Meaning::Clock { clocks, .. } => {
                let bound = self.network.clocks[clocks.clone()].first().and_then(|clock| clock.bound.as_ref());
                let bound = bound.map(|bound| format!(" {} {}", if bound.strict { "<" } else { "<=" }, bound.limit));
                (
                    array(&[clocks.len() as u32][..found.depth.into()], format!("clock{}", bound.unwrap_or_default())),
                    None,
                )
            }
            _ if found.is_broken() => (String::new(), None),
            _ => (found.to_string(), None),
        };
        Definition { type_name, value, ..define(global.name, kind, global.item) }
    }
}

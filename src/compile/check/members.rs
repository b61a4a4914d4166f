//! What one automaton reads of another: `Gate.open`, `Job[1].waiting[2]`, `Job[1].x`.

use super::Checker;
use super::expectation::Expected;
use super::names::count_of_indices;
use super::types::{Kind, Reads, Type};
use super::unknown::Namespace;
use crate::compile::scope::{Binding, BlockId, Declared};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{ExpressionId, ExpressionKind, Name};

impl Checker<'_> {
    /// The block of the automaton that stands before a `.`, and what its index reads.
    pub(super) fn automaton(&mut self, id: ExpressionId) -> Option<(BlockId, Reads)> {
        let (base, indices) = self.scope.peeled(id);
        let read = self.indices(&indices);
        let span = self.span(base);
        let index = match self.tree[base].kind {
            ExpressionKind::Name(symbol) if self.local(Name { symbol, span }).is_none() => {
                Some(self.global(Name { symbol, span })?)
            }
            _ if self.infer(base).is_broken() => return None,
            _ => None,
        };
        let Some((index, Declared::Automaton { item, block })) =
            index.map(|index| (index, self.scope.globals[index].declared))
        else {
            self.not_an_automaton(id, index);
            return None;
        };
        self.scope.bindings[base.index()] = Binding::Global(index as u32);
        let wanted = usize::from(item.copies.is_some());
        if indices.len() != wanted {
            let message = format!("the automaton `{}` takes {}", self.tree.text(item.name), count_of_indices(wanted));
            self.errors.push(
                Diagnostic::error(Code::TypeMismatch, message)
                    .with_label(self.span(id), format!("this has {}", count_of_indices(indices.len())))
                    .with_label(item.head, "declared here")
                    .with_help(format!("name one automaton, as in `{}`", self.some_copy(block))),
            );
            return None;
        }
        (!read.is_broken()).then_some((block, read.reads))
    }

    #[cold]
    fn not_an_automaton(&mut self, id: ExpressionId, global: Option<usize>) {
        let (span, declared) = (self.span(id), global.map(|index| self.scope.globals[index].declared));
        let name = self.quote(span).map_or("this".to_owned(), |name| format!("`{name}`"));
        let label =
            declared.map_or("a `.` follows this".to_owned(), |declared| format!("this is {}", declared.with_article()));
        let help = "a `.` stands only between an automaton and one of its names, as in `Gate.open`";
        self.error(Code::TypeMismatch, format!("{name} is not an automaton"), span, label, help);
    }

    fn indices(&mut self, indices: &[ExpressionId]) -> Type {
        indices.iter().fold(Type::scalar(Kind::Number), |all, &index| {
            all.with(self.expect(index, Expected::Index, "an index")).as_kind(Kind::Number)
        })
    }

    /// Whether an expression is a location of an automaton, with any indices.
    pub(super) fn names_a_location(&self, id: ExpressionId) -> bool {
        let ExpressionKind::Member { automaton, member } = self.tree[self.scope.peeled(id).0].kind else {
            return false;
        };
        let ExpressionKind::Name(symbol) = self.tree[self.scope.peeled(automaton).0].kind else { return false };
        match self.scope.lookup(self.block, symbol).map(|index| self.scope.globals[index].declared) {
            Some(Declared::Automaton { block, .. }) => self.outline.families.get(block, member.symbol).is_some(),
            _ => false,
        }
    }

    /// A member, which has its indices with it if it is a location.
    #[inline(never)]
    pub(super) fn member(&mut self, id: ExpressionId) -> Type {
        let (base, indices) = self.scope.peeled(id);
        let ExpressionKind::Member { automaton, member } = self.tree[base].kind else { return Type::default() };
        if self.is_qualified_enum_value(automaton, member) {
            return Type::default();
        }
        let (automaton, read) = (self.automaton(automaton), self.indices(&indices));
        let Some((block, reads)) = automaton else { return Type::default() };
        let mut found = match (self.outline.families.get(block, member.symbol), self.scope.own(block, member.symbol)) {
            (Some(family), Some(global)) => {
                let (global, text) = (&self.scope.globals[global], self.tree.text(member));
                let message = format!("`{text}` is both a location and {}", global.declared.with_article());
                self.errors.push(
                    Diagnostic::error(Code::DuplicateName, message)
                        .with_label(member.span, "this could mean either")
                        .with_label(self.outline.first_of(family).name.span, "the location")
                        .with_label(global.name.span, format!("the {}", global.declared.noun()))
                        .with_help("rename one of them"),
                );
                Type::default()
            }
            (Some(_), None) if self.is_location(block, member, indices.len(), self.span(id)) => {
                self.scope.bindings[id.index()] = Binding::Location;
                read.as_kind(Kind::Bool)
            }
            (Some(_), None) => Type::default(),
            (None, _) => {
                self.own_global(block, member).map_or_else(Type::default, |index| self.read_global(id, member, index))
            }
        };
        found.reads.add(Reads { variables: true, ..reads });
        found
    }

    /// The clock, variable or other value that an automaton declares under a name.
    pub(super) fn own_global(&mut self, block: BlockId, name: Name) -> Option<usize> {
        let index = self.scope.own(block, name.symbol);
        match index {
            Some(index) => self.record(name.span, self.scope.globals[index].name.span),
            None => self.unknown_name(Namespace::Members, block, name),
        }
        index.filter(|index| !self.redeclared.contains(index))
    }

    /// Reports `Stage.done`, which is written `done`.
    fn is_qualified_enum_value(&mut self, before: ExpressionId, member: Name) -> bool {
        let ExpressionKind::Name(symbol) = self.tree[before].kind else { return false };
        let declared = self.scope.lookup(self.block, symbol).map(|index| self.scope.globals[index].declared);
        if !matches!(declared, Some(Declared::Enum(_))) {
            return false;
        }
        let (span, text) = (self.span(before).to(member.span), self.tree.text(member));
        self.errors.push(
            Diagnostic::error(Code::ForeignSpelling, "a value of an enum is written without the name of the enum")
                .with_label(span, format!("write `{text}` here"))
                .with_help(format!("write `{text}`"))
                .with_fix(format!("write `{text}`"), span, text),
        );
        true
    }
}

//! Gathers the declarations, so that a name can be used above its own.

use super::Checker;
use super::types::Type;
use crate::compile::outline::{Entry, Family};
use crate::compile::scope::{Block, BlockId, Declared, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Automaton, Enum, Item, ItemKind, Name};

/// The bit of [`Family::arities`] for a number of indices.
pub fn arity(indices: usize) -> u8 {
    1 << indices.min(7)
}

impl<'a> Checker<'a> {
    pub(super) fn declare_all(&mut self) {
        self.outline.edges.reserve(self.tree.items.len());
        self.declare(&self.tree.items, TOP);
        self.is_read = vec![false; self.scope.globals.len()];
        (0..self.scope.globals.len()).for_each(|index| self.forbid_hiding(index));
    }

    /// An item in a block that cannot hold it is declared further out, so that its uses have no errors of their own.
    fn declare(&mut self, items: &'a [Item], block: BlockId) {
        let home = self.scope.block(block).home;
        for &Item { ref kind, span } in items {
            match kind {
                ItemKind::Clocks(clocks) => {
                    clocks
                        .iter()
                        .for_each(|clock| _ = self.declare_global(home, clock.name, span, Declared::Clock(clock)));
                }
                &ItemKind::Constant { name, value } => {
                    self.declare_global(home, name, span, Declared::Constant { value, replacement: None });
                }
                &ItemKind::Let { name, value } => _ = self.declare_global(block, name, span, Declared::Let(value)),
                ItemKind::Function(item) => _ = self.declare_global(block, item.name, span, Declared::Function(item)),
                ItemKind::Variable(item) => _ = self.declare_global(home, item.name, span, Declared::Variable(item)),
                ItemKind::Channel(item) => _ = self.declare_global(TOP, item.name, span, Declared::Channel(item)),
                ItemKind::Enum(item) => self.declare_enum(item, span),
                ItemKind::Automaton(item) => self.declare_automaton(item, span, block),
                ItemKind::Location(item) => {
                    if !self.outline.is_goal(self.tree, item) {
                        let new = Family { first: self.outline.locations.len() as u32, arities: 0 };
                        let family = self.outline.families.get_or_insert(home, item.place.name.symbol, new);
                        family.arities |= arity(self.tree[item.place.indices].len());
                    }
                    self.outline.locations.push(Entry { item, span, block });
                }
                ItemKind::Edge(item) => self.outline.edges.push(Entry { item, span, block }),
                ItemKind::Loop(repeated) => {
                    let mut inner = Block { parent: block, span, ..self.scope.block(block).clone() };
                    inner.loops.push(repeated.variable);
                    self.scope.blocks.push(inner);
                    self.declare(&repeated.body, self.scope.blocks.len() as BlockId - 1);
                }
                ItemKind::Broken(names) => {
                    self.has_broken_item = true;
                    names.iter().for_each(|name| self.outline.doubtful[name.symbol.index()] = true);
                }
                ItemKind::Initial(_) | ItemKind::Rate(_) => {}
            }
        }
    }

    fn declare_enum(&mut self, item: &'a Enum, span: Span) {
        let Some(of) = self.declare_global(TOP, item.name, span, Declared::Enum(item)) else {
            return item.members.iter().for_each(|member| self.outline.doubtful[member.symbol.index()] = true);
        };
        for (position, &member) in item.members.iter().enumerate() {
            self.declare_global(TOP, member, member.span, Declared::EnumMember { of, position });
        }
    }

    fn declare_automaton(&mut self, item: &'a Automaton, span: Span, parent: BlockId) {
        let block = self.scope.blocks.len() as BlockId;
        let automaton = self.declare_global(TOP, item.name, span, Declared::Automaton { item, block });
        self.scope.blocks.push(Block {
            parent,
            home: block,
            loops: self.scope.block(parent).loops.clone(),
            span,
            automaton,
        });
        self.outline.first_automaton.get_or_insert(item.head);
        if let Some(copies) = item.copies {
            self.declare_global(block, copies.variable, span, Declared::CopyIndex);
        }
        self.declare(&item.body, block);
    }

    fn declare_global(&mut self, block: BlockId, name: Name, item: Span, declared: Declared<'a>) -> Option<usize> {
        let added = self.scope.add(block, name, item, declared);
        match added {
            Ok(_) => self.types.push(Type::default()),
            Err(index) => {
                let first = &self.scope.globals[index];
                self.duplicate(name, first.name.span, first.declared.noun());
                self.redeclared.insert(index);
            }
        }
        added.ok()
    }

    /// What an automaton declares may hide a name of the top level, but neither its index nor what a loop declares may.
    fn forbid_hiding(&mut self, index: usize) {
        let global = &self.scope.globals[index];
        let (name, block) = (global.name, self.scope.block(global.block));
        if block.home == global.block && !matches!(global.declared, Declared::CopyIndex) {
            return;
        }
        let variable =
            block.loops.iter().find(|variable| variable.symbol == name.symbol).map(|it| (it.span, "loop variable"));
        let outer = self.scope.lookup(block.parent, name.symbol).map(|outer| &self.scope.globals[outer]);
        if let Some((first, noun)) = variable.or(outer.map(|outer| (outer.name.span, outer.declared.noun()))) {
            self.duplicate(name, first, noun);
            self.redeclared.insert(index);
        }
    }

    pub(super) fn duplicate(&mut self, name: Name, first: Span, noun: &str) {
        self.errors.push(
            Diagnostic::error(Code::DuplicateName, format!("`{}` is declared twice", self.tree.text(name)))
                .with_label(name.span, "declared again here")
                .with_label(first, format!("it is already this {noun}"))
                .with_help("rename one of them"),
        );
    }
}

//! Finds what each use of a name means.

use super::Checker;
use super::declare::arity;
use super::types::{Kind, Type};
use super::unknown::Namespace;
use crate::compile::scope::{Binding, BlockId, Declared};
use crate::compile::symbols::SymbolKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{ExpressionId, Name};

/// A parameter, or the variable of a loop or a quantifier.
#[derive(Clone, Copy)]
pub struct Local {
    pub name: Name,
    pub found: Type,
    pub is_parameter: bool,
}

impl Local {
    fn index(name: Name) -> Local {
        Local { name, found: Type::scalar(Kind::Number), is_parameter: false }
    }
}

impl Checker<'_> {
    /// Runs `check` with the variable of a loop or a quantifier in scope.
    pub(super) fn with_local<T>(&mut self, name: Name, item: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(outer) = self.local(name) {
            self.duplicate(name, outer.name.span, if outer.is_parameter { "parameter" } else { "loop variable" });
        } else if let Some(global) = self.scope.lookup(self.block, name.symbol).map(|index| &self.scope.globals[index])
        {
            self.duplicate(name, global.name.span, global.declared.noun());
        }
        self.record_local(name, SymbolKind::LoopVariable, item);
        self.locals.push(Local::index(name));
        let result = check(self);
        self.locals.pop();
        result
    }

    /// Runs `check` on what is declared in a block, whatever is being checked now.
    pub(super) fn within<T>(&mut self, block: BlockId, check: impl FnOnce(&mut Self) -> T) -> T {
        let locals = self.scope.block(block).loops.iter().copied().map(Local::index).collect();
        let outer = (std::mem::replace(&mut self.block, block), std::mem::replace(&mut self.locals, locals));
        let result = check(self);
        (self.block, self.locals) = outer;
        result
    }

    pub(super) fn local(&self, name: Name) -> Option<Local> {
        self.locals.iter().rev().find(|local| local.name.symbol == name.symbol).copied()
    }

    /// The type of a name that is read.
    pub(super) fn read(&mut self, id: ExpressionId, name: Name) -> Type {
        if let Some(local) = self.local(name) {
            self.record(name.span, local.name.span);
            return local.found;
        }
        self.global(name).map_or_else(Type::default, |index| self.read_global(id, name, index))
    }

    pub(super) fn read_global(&mut self, id: ExpressionId, name: Name, index: usize) -> Type {
        self.is_read[index] = true;
        let (declared, text) = (self.scope.globals[index].declared, self.tree.text(name));
        let help = match declared {
            Declared::Function(_) => format!("give it its arguments, as in `{text}(..)`"),
            Declared::Channel(_) => {
                format!("an edge sends on it with `sync {text}!`, and receives with `sync {text}?`")
            }
            Declared::Enum(item) => format!("name one of its values, such as `{}`", self.tree.text(item.members[0])),
            Declared::Automaton { block, .. } => {
                format!("name one of its locations, clocks or variables, as in `{}.name`", self.some_copy(block))
            }
            _ => {
                if let Declared::EnumMember { of, .. } = declared {
                    self.is_read[of] = true;
                }
                self.scope.bindings[id.index()] = Binding::Global(index as u32);
                return self.types[index];
            }
        };
        let message = format!("`{text}` is {}, and has no value", declared.with_article());
        self.error(Code::TypeMismatch, message, name.span, "a value is needed here", help);
        Type::default()
    }

    pub(super) fn global(&mut self, name: Name) -> Option<usize> {
        let index = self.scope.lookup(self.block, name.symbol);
        match index {
            Some(index) => self.record(name.span, self.scope.globals[index].name.span),
            None => self.unknown_name(Namespace::Values, self.home(), name),
        }
        index.filter(|index| !self.redeclared.contains(index))
    }

    /// Whether an automaton declares some location with this name and as many indices. `span` covers both.
    pub(super) fn is_location(&mut self, home: BlockId, name: Name, indices: usize, span: Span) -> bool {
        let Some(family) = self.outline.families.get(home, name.symbol) else {
            self.unknown_name(Namespace::Locations, home, name);
            return false;
        };
        let fits = family.arities & arity(indices) != 0;
        if fits && self.recorder.is_none() {
            return true;
        }
        let declared = self.outline.first_of(family);
        self.record(name.span, declared.name.span);
        if !fits && !self.outline.doubtful[name.symbol.index()] {
            let (name, wanted) = (self.tree.text(name), self.tree[declared.indices].len());
            self.errors.push(
                Diagnostic::error(
                    Code::UnknownName,
                    format!("the location `{name}` takes {}", count_of_indices(wanted)),
                )
                .with_label(span, format!("this has {}", count_of_indices(indices)))
                .with_label(declared.span(), "declared here")
                .with_help(format!("name one location, as in `{name}{}`", "[0]".repeat(wanted))),
            );
        }
        fits
    }
}

pub fn count_of_indices(count: usize) -> String {
    match count {
        0 => "no index".to_owned(),
        1 => "1 index".to_owned(),
        _ => format!("{count} indices"),
    }
}

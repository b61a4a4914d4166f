//! The types of the declared names. Each declaration is checked after those that it reads.

use super::Checker;
use super::expectation::Expected;
use super::types::{Kind, Reads, Type};
use super::unknown::Namespace;
use crate::compile::limits::{MAX_ARRAY_DEPTH, too_large};
use crate::compile::scope::{Declared, TOP};
use crate::diagnostic::Code;
use crate::syntax::{Domain, ExpressionId, Variable};

impl Checker<'_> {
    /// Gives the globals in an order in which they can be evaluated.
    pub(super) fn check_globals(&mut self) -> Vec<usize> {
        for index in 0..self.types.len() {
            self.types[index] = self.declared_type(index);
        }
        let order = self.check_in_order();
        for index in 0..self.types.len() {
            let is_sound = self.within(self.scope.globals[index].block, |this| this.has_sound_values(index));
            self.scope.globals[index].is_sound &= is_sound;
        }
        order
    }

    /// The type that a declaration shows by its form.
    fn declared_type(&mut self, index: usize) -> Type {
        let declared = self.scope.globals[index].declared;
        let depth = declared.lengths().map_or(0, |lengths| self.tree[lengths].len());
        let (kind, reads) = match declared {
            _ if depth > MAX_ARRAY_DEPTH.into() => {
                let message = format!("an array may have at most {MAX_ARRAY_DEPTH} levels");
                self.errors.push(too_large(message, self.scope.globals[index].name.span, "use a smaller array"));
                return Type::default();
            }
            Declared::Variable(variable) => {
                (self.element_kind(variable), Reads { variables: true, ..Reads::default() })
            }
            Declared::Clock(_) => (Kind::Term, Reads { clocks: 1, ..Reads::default() }),
            Declared::Channel(_) | Declared::CopyIndex => (Kind::Number, Reads::default()),
            Declared::EnumMember { of, .. } => (Kind::Enum(self.scope.globals[of].name.symbol), Reads::default()),
            _ => return Type::default(),
        };
        if depth > 1 {
            self.beyond_core(self.scope.globals[index].name.span);
        }
        Type { kind, depth: depth as u8, reads }
    }

    fn element_kind(&mut self, variable: &Variable) -> Kind {
        let name = match variable.domain {
            Domain::Bool => return Kind::Bool,
            Domain::Range(_) => return Kind::Number,
            Domain::Enum(name) => name,
        };
        let Some(index) = self.scope.own(TOP, name.symbol) else {
            self.unknown_name(Namespace::Enums, TOP, name);
            return Kind::Broken;
        };
        self.is_read[index] = true;
        let (declared, text) = (self.scope.globals[index].declared, self.tree.text(name));
        match (self.global(name), declared) {
            (Some(_), Declared::Enum(_)) => return Kind::Enum(name.symbol),
            (Some(_), _) => {
                let message = format!("`{text}` is {}, not a type", declared.with_article());
                let help = format!("write a range such as `0..{text}`, `bool`, or the name of an `enum`");
                self.error(Code::TypeMismatch, message, name.span, "a type is needed here", help);
            }
            (None, _) => {}
        }
        Kind::Broken
    }

    /// Checks all of a declaration that others can depend on.
    pub(super) fn check_global(&mut self, index: usize) -> bool {
        let (errors, item) = (self.errors.len(), self.scope.globals[index].item);
        match self.scope.globals[index].declared {
            Declared::Let(body) => {
                let mut found = self.infer(body);
                found.reads.expansion = found.reads.size;
                self.types[index] = found;
            }
            Declared::Constant { value, replacement } => {
                let mut found = self.expect_constant(value, Expected::Data, "a constant");
                if let Some(replacement) = replacement {
                    found = self.replacement_type(index, found, replacement);
                }
                self.types[index] = Type { reads: Reads::default(), ..found };
            }
            Declared::Function(function) => {
                self.check_function(function, item);
                return self.errors.len() == errors;
            }
            Declared::Enum(_) => return true,
            Declared::Automaton { item, block } => {
                let ends = item.copies.map(|copies| [copies.range.low, copies.range.high]);
                let parent = self.scope.block(block).parent;
                return self.within(parent, |this| {
                    this.are_constant_numbers(ends.as_ref().map_or(&[], |ends| ends), "a range")
                }) && parent == TOP;
            }
            declared => {
                let lengths = declared.lengths().map_or(&[][..], |lengths| &self.tree[lengths]);
                return self.are_constant_numbers(lengths, "the length of an array") && !self.types[index].is_broken();
            }
        }
        !self.types[index].is_broken()
    }

    pub(super) fn are_constant_numbers(&mut self, all: &[ExpressionId], role: &str) -> bool {
        all.iter().filter(|&&id| self.expect_constant(id, Expected::Number, role).is_broken()).count() == 0
    }

    /// Checks the bound of a clock, and the range and the first value of a variable.
    fn has_sound_values(&mut self, index: usize) -> bool {
        match self.scope.globals[index].declared {
            Declared::Clock(clock) => {
                clock.bound.is_none_or(|bound| self.are_constant_numbers(&[bound.limit], "the bound of a clock"))
            }
            Declared::Variable(variable) => {
                let has_range = match variable.domain {
                    Domain::Range(range) => {
                        self.are_constant_numbers(&[range.low, range.high], "the range of a variable")
                    }
                    _ => true,
                };
                has_range & self.is_sound_first_value(variable.initial, self.types[index])
            }
            _ => true,
        }
    }

    /// It is one value for all elements, or an array of the variable's shape.
    fn is_sound_first_value(&mut self, id: ExpressionId, variable: Type) -> bool {
        let (mut found, role) = (self.infer(id), "the first value of a variable");
        if found.depth > 0 && variable.depth > 0 {
            self.beyond_core(self.span(id));
            if found.depth != variable.depth && found.kind != Kind::Mixed {
                let message = format!(
                    "this variable is {}, but its first value is {}",
                    variable.noun(self.tree),
                    found.noun(self.tree)
                );
                let help = "give one value for all elements, or an array of the same shape";
                self.error(Code::TypeMismatch, message, self.span(id), "of another shape", help);
                return false;
            }
            found.depth = 0;
        }
        self.is_constant(id, found, role) && !self.require_element(id, found, variable, role).is_broken()
    }

    /// Requires what an element of a variable can hold.
    pub(super) fn require_element(&mut self, id: ExpressionId, found: Type, variable: Type, role: &str) -> Type {
        match variable.kind {
            Kind::Broken => Type::default(),
            Kind::Bool => self.require(id, found, Expected::Bool, role),
            Kind::Enum(name) => self.require(id, found, Expected::Enum(name), role),
            _ => self.require(id, found, Expected::Number, role),
        }
    }
}

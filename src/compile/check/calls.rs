//! Calls of the functions of the language, over a list or a range.

use super::Checker;
use super::expectation::Expected;
use super::types::{Kind, Type};
use super::unknown::with_suggestion;
use crate::compile::scope::{Binding, Declared};
use crate::compile::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{ExpressionId, ExpressionKind, Name, Quantifier, abridged};

const FUNCTIONS: [&str; 6] = ["min", "max", "abs", "floor", "ceil", "len"];
const QUANTIFIERS: [&str; 3] = ["sum", "forall", "exists"];

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn call(&mut self, id: ExpressionId, function: Name, arguments: &[ExpressionId]) -> Type {
        let (name, span) = (self.tree.text(function), self.span(id));
        let global =
            self.scope.lookup(self.block, function.symbol).map(|index| (index, self.scope.globals[index].declared));
        match (global, name, arguments) {
            (Some((index, Declared::Function(declared))), ..) => {
                return self.declared_call(id, (index, declared), function, arguments);
            }
            (_, "len", &[array]) => return self.length(id, array),
            _ => {}
        }
        let is_known = FUNCTIONS.contains(&name) && name != "len";
        let (expected, role) = match name {
            "floor" | "ceil" => (Expected::Number, "what is rounded"),
            _ => (Expected::Finite, "the argument of a function"),
        };
        let mut all = Type::scalar(Kind::Number);
        for &argument in arguments {
            all = all.with(if is_known { self.expect(argument, expected, role) } else { self.infer(argument) });
        }
        if !is_known || arguments.is_empty() || arguments.len() > 1 && !matches!(name, "min" | "max") {
            self.bad_call(function, span);
            return Type::default();
        }
        if all.kind == Kind::Term { all.as_kind(Kind::Piecewise) } else { all }
    }

    /// The length of what is declared as an array is a constant, whatever its elements are.
    fn length(&mut self, id: ExpressionId, array: ExpressionId) -> Type {
        self.beyond_core(self.span(id));
        let Some((name, global, level)) = self.measured(array) else {
            let found = self.infer(array);
            if found.depth > 0 || found.is_broken() {
                return Type { depth: 0, ..found.as_kind(Kind::Number) };
            }
            self.not_an_array(self.span(array), found, "`len` counts the elements of an array");
            return Type::default();
        };
        self.scope.peeled(array).1.into_iter().for_each(|index| _ = self.expect(index, Expected::Index, "an index"));
        self.is_read[global] = true;
        self.scope.bindings[id.index()] = Binding::Length { global: global as u32, level };
        self.global(name).map_or_else(Type::default, |_| Type::scalar(Kind::Number))
    }

    /// The global, and the level of it, whose length a declaration gives.
    pub(super) fn measured(&self, array: ExpressionId) -> Option<(Name, usize, u8)> {
        let (base, indices) = self.scope.peeled(array);
        let ExpressionKind::Name(symbol) = self.tree[base].kind else { return None };
        let name = Name { symbol, span: self.span(base) };
        let global = self.scope.lookup(self.block, symbol).filter(|_| self.local(name).is_none())?;
        let levels = match self.scope.globals[global].declared {
            Declared::Enum(_) => 1,
            Declared::Automaton { item, .. } => usize::from(item.copies.is_some()),
            declared => self.tree[declared.lengths()?].len(),
        };
        Some((name, global, u8::try_from(indices.len()).ok().filter(|_| indices.len() < levels)?))
    }

    #[cold]
    fn bad_call(&mut self, function: Name, span: Span) {
        let name = abridged(self.tree.text(function));
        let (message, help) = match &*name {
            "min" | "max" => (format!("`{name}` takes a list of numbers"), format!("write `{name}(a, b)`")),
            "abs" | "floor" | "ceil" | "len" => (format!("`{name}` takes one argument"), format!("write `{name}(a)`")),
            "sum" | "forall" | "exists" => {
                (format!("`{name}` runs over a range"), format!("write `{name}(i in 0..3: a[i])`"))
            }
            "not" | "NOT" | "Not" => {
                let error = Diagnostic::error(Code::ForeignSpelling, "\"not\" is written `!`")
                    .with_label(function.span, "write `!` here");
                return self.errors.push(error.with_help("write `!`").with_fix("write `!`", function.span, "!"));
            }
            // Its declaration may be in an item with a syntax error.
            _ if self.outline.doubtful[function.symbol.index()] => return,
            _ => {
                let error = Diagnostic::error(Code::UnknownName, format!("unknown function `{name}`"))
                    .with_label(function.span, "not a function");
                let declared =
                    self.scope.globals.iter().filter(|global| matches!(global.declared, Declared::Function(_)));
                let declared = declared.map(|global| self.tree.text(global.name)).filter(|other| *other != name);
                let near = nearest(&name, FUNCTIONS.into_iter().chain(QUANTIFIERS).chain(declared));
                return self.errors.push(match near {
                    _ if self.scope.lookup(self.block, function.symbol).is_some() => error.with_help(format!(
                        "write `{name}[i]` for an element of an array, or `{name} * (..)` for a product"
                    )),
                    Some(near) => with_suggestion(error, function.span, near),
                    None => error.with_help(
                        "the functions are min, max, abs, floor, ceil, len, sum, forall and exists; `fn` declares more",
                    ),
                });
            }
        };
        self.error(Code::TypeMismatch, message, span, "called in another way", help);
    }

    #[inline(never)]
    pub(super) fn quantifier(&mut self, quantifier: &Quantifier, span: Span) -> Type {
        let Quantifier { function, variable, range, body } = *quantifier;
        let ends = [range.low, range.high].map(|end| self.expect_constant(end, Expected::Number, "a range"));
        let found = self.with_local(variable, span, |this| this.infer(body));
        let mut all = match self.tree.text(function) {
            "sum" => Type::scalar(Kind::Number).with(self.require(body, found, Expected::Finite, "a term of `sum`")),
            "min" | "max" => {
                self.beyond_core(span);
                let all = Type::scalar(Kind::Number).with(self.require(
                    body,
                    found,
                    Expected::Finite,
                    "the argument of a function",
                ));
                if all.kind == Kind::Term { all.as_kind(Kind::Piecewise) } else { all }
            }
            "forall" | "exists" => Type::scalar(Kind::Bool).with(self.require(
                body,
                found,
                Expected::Condition,
                "the body of a quantifier",
            )),
            _ => {
                self.bad_call(function, span);
                Type::default()
            }
        };
        // The body is repeated, and so are its clocks.
        all.reads.clocks = (2 * all.reads.clocks).min(2);
        ends.iter().for_each(|end| all.reads.add(end.reads));
        if ends.iter().any(|end| end.is_broken()) { Type::default() } else { all }
    }
}

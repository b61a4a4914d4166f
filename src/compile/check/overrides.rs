//! `-D`: finds the constant that it names, and checks the type of the new value.

use super::Checker;
use super::expectation::Expected;
use super::types::{Kind, Type};
use super::unknown::with_suggestion;
use crate::compile::arguments::Override;
use crate::compile::scope::{Declared, TOP};
use crate::compile::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ExpressionId;

impl Checker<'_> {
    /// A constant inside an automaton needs the automaton's name only if another constant has its own.
    pub(super) fn apply_override(&mut self, &Override { automaton, name, value }: &Override) {
        let (scope, tree) = (&self.scope, self.tree);
        let owner = |index: usize| scope.block(scope.home(index)).automaton.map(|owner| scope.globals[owner].name);
        let full_name = |index: usize| {
            let name = tree.text(scope.globals[index].name);
            owner(index).map_or(name.to_owned(), |owner| format!("{}.{name}", tree.text(owner)))
        };
        let is_meant = |&index: &usize| {
            scope.globals[index].name.symbol == name.symbol
                && automaton.is_none_or(|automaton| owner(index).is_some_and(|owner| owner.symbol == automaton.symbol))
        };
        let found: Vec<usize> = match scope.own(TOP, name.symbol).filter(|_| automaton.is_none()) {
            Some(index) => vec![index],
            None => (0..scope.globals.len()).filter(is_meant).collect(),
        };
        let text = automaton.map_or(String::new(), |automaton| format!("{}.", tree.text(automaton))) + tree.text(name);
        let message = match found[..] {
            [index] => match &mut self.scope.globals[index].declared {
                Declared::Constant { replacement, .. } => return *replacement = Some(value),
                other => format!("`{text}` is {}, and only a constant can be overridden", other.with_article()),
            },
            [] if self.outline.doubtful[name.symbol.index()] => return,
            [] => format!("the model has no constant `{text}`"),
            [first, ..] => {
                let help = format!("name one, as in `-D {}=...`", full_name(first));
                return self.error(
                    Code::UnknownName,
                    format!("several automata declare `{text}`"),
                    name.span,
                    "",
                    help,
                );
            }
        };
        let constants = self.scope.globals.iter().filter(|global| global.declared.is_constant());
        let constants: Vec<_> = constants.map(|global| self.tree.text(global.name)).collect();
        let error = Diagnostic::error(Code::UnknownName, message).with_label(name.span, "");
        self.errors.push(match nearest(&text, constants.iter().copied()) {
            Some(near) => with_suggestion(error, name.span, near),
            None if constants.is_empty() => {
                error.with_help(format!("declare one in the model, as in `const {text} = 1;`"))
            }
            None if constants.len() > 12 => error.with_help("name a constant that the model declares with `const`"),
            None => error.with_help(format!("its constants are {}", constants.join(", "))),
        });
    }

    pub(super) fn replacement_type(&mut self, index: usize, declared: Type, replacement: ExpressionId) -> Type {
        let found = self.expect_constant(replacement, Expected::Data, "a constant");
        let is_open = |found: Type| found.is_broken() || found.kind == Kind::Mixed;
        if (found.kind, found.depth) == (declared.kind, declared.depth)
            || (is_open(found) || is_open(declared)) && (found.depth > 0) == (declared.depth > 0)
            || found.is_broken()
            || declared.is_broken()
        {
            return found;
        }
        let name = self.tree.text(self.scope.globals[index].name);
        let message = format!("`{name}` is {}, but this is {}", declared.noun(self.tree), found.noun(self.tree));
        let help = match (declared.kind, declared.depth) {
            (Kind::Bool, 0) => "write `true` or `false`",
            (Kind::Enum(_), 0) => "write one of the values of that enum",
            (_, 0) => "write a number, such as `3`, `1/2` or `0.25`",
            _ => "write an array of the same shape, as in `[1, 2]`, in quotes for the shell",
        };
        self.error(Code::TypeMismatch, message, self.span(replacement), "", help);
        Type::default()
    }
}

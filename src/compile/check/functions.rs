//! The functions that a model declares with `fn`. A body is checked for the types of the arguments of each call.

use rustc_hash::FxHashMap;

use super::Checker;
use super::names::Local;
use super::types::{Kind, Reads, Type};
use crate::compile::scope::Binding;
use crate::compile::symbols::SymbolKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{ExpressionId, Function, Name, abridged};

/// All of an argument's type that the type of a call depends on.
type Signature = (Kind, u8, bool, u8);

#[derive(Default)]
pub struct Calls {
    /// The type of a function's body. Without this, functions that each call the next twice would take exponential time.
    checked: FxHashMap<(usize, Vec<Signature>), Type>,
    /// How many expressions are open around the one being checked, through the bodies of functions too.
    pub nesting: u32,
}

impl Checker<'_> {
    /// Finds the errors of a function that do not depend on its arguments.
    pub(super) fn check_function(&mut self, declared: &Function, item: Span) {
        for &name in &declared.parameters {
            if let Some(first) = self.local(name).filter(|first| first.is_parameter) {
                self.duplicate(name, first.name.span, "parameter");
            }
            self.record_local(name, SymbolKind::Parameter, item);
            self.locals.push(Local { name, found: Type::default(), is_parameter: true });
        }
        self.infer(declared.body);
    }

    #[inline(never)]
    pub(super) fn declared_call(
        &mut self,
        id: ExpressionId,
        (index, declared): (usize, &Function),
        name: Name,
        arguments: &[ExpressionId],
    ) -> Type {
        let given: Vec<Type> = arguments.iter().map(|&argument| self.infer(argument)).collect();
        self.is_read[index] = true;
        if given.len() != declared.parameters.len() {
            self.wrong_count(declared, given.len(), self.span(id));
        }
        let is_sound = self.global(name).is_some()
            && self.scope.globals[index].is_sound
            && given.len() == declared.parameters.len();
        if !is_sound || given.iter().any(|argument| argument.is_broken()) {
            return Type::default();
        }
        let key = (index, given.iter().map(|it| (it.kind, it.depth, it.reads.variables, it.reads.clocks)).collect());
        let mut found = self.calls.checked.get(&key).copied().unwrap_or_else(|| {
            let found = self.body_type(index, declared, &given, self.span(id));
            *self.calls.checked.entry(key).or_insert(found)
        });
        // Each use of a parameter may be one of the largest argument.
        let most = |measure: fn(&Reads) -> u64| given.iter().map(|it| measure(&it.reads)).max().unwrap_or(0);
        found.reads.height += most(|reads| reads.height.into()) as u32;
        found.reads.size += found.reads.parameters * most(|reads| reads.size);
        found.reads.parameters *= most(|reads| reads.parameters);
        found.reads.expansion = found.reads.size;
        // Nothing then writes out a call that has an error, which may be that it is too large.
        if !found.is_broken() {
            self.scope.bindings[id.index()] = Binding::Global(index as u32);
        }
        found
    }

    #[inline(never)]
    fn body_type(&mut self, index: usize, declared: &Function, given: &[Type], call: Span) -> Type {
        let (errors, comparisons) = (self.errors.len(), self.comparisons.len());
        let found = self.within(self.scope.globals[index].block, |this| {
            this.locals.extend(declared.parameters.iter().zip(given).map(|(&name, given)| {
                let reads = Reads {
                    variables: given.reads.variables,
                    clocks: given.reads.clocks,
                    parameters: 1,
                    ..Reads::default()
                };
                Local { name, found: Type { reads, ..*given }, is_parameter: true }
            }));
            this.infer(declared.body)
        });
        // These depend on the arguments, and are judged when they are evaluated.
        self.comparisons.truncate(comparisons);
        for error in self.errors[errors..].iter_mut().filter(|error| error.labels.len() < 3) {
            *error = error.clone().with_label(call, "in this call");
            // Other calls may need the body as it is.
            error.fixes.clear();
        }
        found
    }

    #[cold]
    fn wrong_count(&mut self, declared: &Function, given: usize, call: Span) {
        let (name, wanted) = (self.tree.text(declared.name), declared.parameters.len());
        let parameters: Vec<_> = declared.parameters.iter().map(|&parameter| self.tree.text(parameter)).collect();
        self.errors.push(
            Diagnostic::error(
                Code::TypeMismatch,
                format!("`{name}` takes {wanted} argument{}", if wanted == 1 { "" } else { "s" }),
            )
            .with_label(call, format!("this has {given}"))
            .with_label(declared.name.span, "declared here")
            .with_help(format!("write `{name}({})`", abridged(&parameters.join(", ")))),
        );
    }
}

//! Checks `reset` and `set`.

use super::Checker;
use super::expectation::Expected;
use super::names::count_of_indices;
use super::types::{Kind, Type};
use crate::compile::scope::{Declared, Meaning};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Assignment, Binder, Clause, ExpressionId, ExpressionKind, Place, Reset};

impl Checker<'_> {
    /// Runs `check` inside the loops that stand before an assignment.
    fn in_loops(&mut self, loops: &[Binder], span: Span, check: &mut dyn FnMut(&mut Self)) {
        let Some((binder, inner)) = loops.split_first() else { return check(self) };
        self.beyond_core(span);
        self.are_constant_numbers(&[binder.range.low, binder.range.high], "a range");
        self.with_local(binder.variable, span, |this| this.in_loops(inner, span, check));
    }

    /// The global that a clause changes, if it is known and the edge may change it.
    fn changed<V>(&mut self, assignment: &Assignment<V>) -> Option<usize> {
        let place = assignment.place;
        self.tree[place.indices].iter().for_each(|&index| _ = self.expect(index, Expected::Index, "an index"));
        if let Some(automaton) = assignment.automaton {
            return self.changed_member(automaton, &place);
        }
        if self.local(place.name).is_some() {
            let message = format!("the loop variable `{}` cannot be changed", self.tree.text(place.name));
            self.error(
                Code::TypeMismatch,
                message,
                place.name.span,
                "fixed in each iteration",
                "declare a variable with `var`",
            );
            return None;
        }
        self.global(place.name)
    }

    /// An automaton may name itself before the `.`, as `P` or as `Job[j]`, and no other.
    fn changed_member(&mut self, automaton: ExpressionId, place: &Place) -> Option<usize> {
        let (home, _) = self.automaton(automaton)?;
        let index = self.own_global(home, place.name)?;
        let is_own_index =
            |&id: &ExpressionId| self.scope.bound(id).is_some_and(|it| matches!(it.declared, Declared::CopyIndex));
        if home == self.home() && self.scope.peeled(automaton).1.iter().all(is_own_index) {
            return Some(index);
        }
        let (global, name) = (&self.scope.globals[index], self.tree.text(place.name));
        let owner = self.quote(self.span(automaton)).map_or("its automaton".to_owned(), |owner| format!("`{owner}`"));
        self.errors.push(
            Diagnostic::error(
                Code::ForeignWrite,
                format!("only {owner} can change its {} `{name}`", global.declared.noun()),
            )
            .with_label(self.span(automaton).to(place.span()), "changed by another automaton")
            .with_label(global.name.span, "declared inside its automaton")
            .with_help(
                "declare it at the top level, where all can change it, or send on a channel so that its owner does",
            ),
        );
        None
    }

    /// Whether the place is one element, and not a whole array or a part of a scalar.
    pub(super) fn is_element(&mut self, place: &Place, found: Type) -> bool {
        let (name, count, depth) =
            (self.tree.text(place.name), self.tree[place.indices].len(), usize::from(found.depth));
        if count == depth || found.is_broken() {
            return count == depth;
        }
        if count < depth {
            let needs = if depth == 1 { "an index".to_owned() } else { count_of_indices(depth) };
            let (message, first) = (format!("`{name}` is an array, and needs {needs}"), "[0]".repeat(depth));
            self.error(
                Code::TypeMismatch,
                message,
                place.span(),
                "this is a whole array",
                format!("name each element, as in `{name}{first}`"),
            );
        } else if depth == 0 {
            self.not_an_array(place.name.span, found, "remove the index, or declare an array");
        } else {
            let takes = if depth == 1 { "one index".to_owned() } else { count_of_indices(depth) };
            self.error(
                Code::TypeMismatch,
                format!("`{name}` takes {takes}"),
                place.span(),
                format!("this has {count}"),
                "remove the others",
            );
        }
        false
    }

    /// Adds to the error of a whole array how all its elements are changed.
    fn offer_elements<V>(&mut self, index: usize, assignment: &Assignment<V>, keyword: &str, tail: &str) {
        let (place, depth) = (assignment.place, usize::from(self.types[index].depth));
        let Some(written) = self.quote(place.span()).filter(|_| self.tree[place.indices].len() + 1 == depth) else {
            return;
        };
        let lengths = self.scope.globals[index].meanings.iter().map(|meaning| match meaning {
            Meaning::Placed { shape, .. } => shape.last().copied(),
            _ => None,
        });
        let length = lengths.reduce(|one, other| one.filter(|_| one == other)).flatten();
        let Some(error) = self.errors.last_mut() else { return };
        error
            .notes
            .push(format!("for all of them, write `{keyword} for i in 0..len({written}) - 1: {written}[i]{tail}`"));
        if let Some(length @ 1..) = length.filter(|_| keyword == "reset" && assignment.span == place.span()) {
            let elements: Vec<_> = (0..length).map(|element| format!("{written}[{element}]")).collect();
            *error = error.clone().with_fix("reset each element", place.span(), elements.join(", "));
        }
    }

    pub(super) fn reset(&mut self, reset: &Reset, clause: &Clause, is_alone: bool) {
        self.in_loops(&self.tree[reset.loops], reset.span, &mut |this| {
            let (index, found) = (this.changed(reset), reset.value.map(|value| (value, this.infer(value))));
            let Some(index) = index else { return };
            if !this.scope.globals[index].declared.is_clock() {
                return this.not_a_clock(index, reset, clause, is_alone);
            }
            if !this.is_element(&reset.place, this.types[index]) && !this.types[index].is_broken() {
                this.offer_elements(index, reset, "reset", "");
            }
            if let Some((value, found)) = found {
                this.beyond_core(reset.span);
                this.require(value, found, Expected::Number, "the new value of a clock");
            }
        });
    }

    #[cold]
    fn not_a_clock(&mut self, index: usize, reset: &Reset, clause: &Clause, is_alone: bool) {
        let (declared, name) = (self.scope.globals[index].declared, self.tree.text(reset.place.name));
        let error = Diagnostic::error(
            Code::TypeMismatch,
            format!("`{name}` is {}, and only a clock can be reset", declared.with_article()),
        )
        .with_label(reset.place.span(), "not a clock");
        let value = match self.types[index].kind {
            _ if reset.value.is_some() => Some(""),
            Kind::Number => Some(" = 0"),
            Kind::Bool => Some(" = false"),
            _ => None,
        };
        self.errors.push(match (declared, self.quote(reset.span).zip(value)) {
            (Declared::Variable(_), Some((written, value))) => {
                instead(error, format!("set {written}{value}"), clause, is_alone)
            }
            (Declared::Variable(_), None) => error.with_help("a variable is changed with `set`"),
            _ => error.with_help("name a clock here"),
        });
    }

    pub(super) fn assignment(&mut self, assignment: &Assignment, clause: &Clause, is_alone: bool) {
        let Assignment { loops, place, value, span, .. } = *assignment;
        self.in_loops(&self.tree[loops], span, &mut |this| {
            let (index, found) = (this.changed(assignment), this.infer(value));
            let Some(index) = index else { return };
            let (name, declared, variable) =
                (this.tree.text(place.name), this.scope.globals[index].declared, this.types[index]);
            match declared {
                Declared::Variable(_) if variable.is_broken() => {}
                Declared::Variable(_) if this.is_element(&place, variable) => {
                    this.require_element(value, found, variable, "the new value of this variable");
                }
                Declared::Variable(_) => this.offer_elements(index, assignment, "set", " = ..."),
                Declared::Clock(_) => {
                    let is_zero = matches!(&this.tree[value].kind, ExpressionKind::Number(number) if number.is_zero());
                    let error = Diagnostic::error(
                        Code::TypeMismatch,
                        format!("`{name}` is a clock, which is changed with `reset`"),
                    )
                    .with_label(place.span().to(this.span(value)), "`set` is for variables");
                    this.errors.push(
                        match this.quote(if is_zero { Span { end: place.span().end, ..span } } else { span }) {
                            Some(written) if found.reads.clocks == 0 => {
                                instead(error, format!("reset {written}"), clause, is_alone)
                            }
                            _ => error
                                .with_help(format!("write `reset {name}`, or `reset {name} = 2` for another number")),
                        },
                    );
                }
                _ => {
                    let message = format!("`{name}` is {}, and cannot be set", declared.with_article());
                    this.error(
                        Code::TypeMismatch,
                        message,
                        place.span(),
                        "not a variable",
                        format!("declare it as in `var {name}: 0..3 = 0;`"),
                    );
                }
            }
        });
    }
}

/// Tells what to write, and offers it in place of a clause that holds nothing else.
fn instead(error: Diagnostic, written: String, clause: &Clause, is_alone: bool) -> Diagnostic {
    let error = error.with_help(format!("write `{written}`"));
    if is_alone { error.with_fix(format!("write `{written}`"), clause.span, written) } else { error }
}

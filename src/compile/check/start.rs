//! The names and types of `--at`.

use super::Checker;
use super::expectation::Expected;
use super::types::Kind;
use crate::compile::arguments::Start;
use crate::compile::scope::{BlockId, Declared, TOP};
use crate::diagnostic::Code;
use crate::syntax::{Assignment, ExpressionId, Place};

impl Checker<'_> {
    pub(super) fn check_start(&mut self, start: &Start) {
        for location in &start.locations {
            if let Some(home) = location.automaton.map_or(Some(TOP), |automaton| self.fixed_automaton(automaton)) {
                self.is_sound_location_of(home, &location.place);
            }
        }
        start.assignments.iter().for_each(|assignment| self.first_value(assignment));
    }

    fn fixed_automaton(&mut self, id: ExpressionId) -> Option<BlockId> {
        let (home, _) = self.automaton(id)?;
        self.are_constant_numbers(&self.scope.peeled(id).1, "an index").then_some(home)
    }

    fn first_value(&mut self, assignment: &Assignment) {
        let Place { name, indices, .. } = assignment.place;
        self.tree[indices].iter().for_each(|&index| _ = self.expect_constant(index, Expected::Index, "an index"));
        let index = match assignment.automaton {
            Some(automaton) => self.fixed_automaton(automaton).and_then(|home| self.own_global(home, name)),
            None => self.global(name),
        };
        let Some(index) = index else { return };
        let (declared, mut wanted) = (self.scope.globals[index].declared, self.types[index]);
        let text = self.tree.text(name);
        if !matches!(declared, Declared::Variable(_) | Declared::Clock(_)) {
            let message = format!("`{text}` is {}, not a clock or a variable", declared.with_article());
            self.error(Code::TypeMismatch, message, name.span, "", "`-D NAME=VALUE` overrides a constant");
            return;
        }
        let Some(depth) = usize::from(wanted.depth).checked_sub(self.tree[indices].len()) else {
            self.error(Code::TypeMismatch, format!("`{text}` has too many indices"), name.span, "", "remove an index");
            return;
        };
        wanted.depth = depth as u8;
        wanted.kind = if wanted.kind == Kind::Term { Kind::Number } else { wanted.kind };
        let found = self.expect_constant(assignment.value, Expected::Data, "a value at the start");
        if !found.is_broken() && !wanted.is_broken() && (found.kind, found.depth) != (wanted.kind, wanted.depth) {
            let message = format!("`{text}` takes {}, but this is {}", wanted.noun(self.tree), found.noun(self.tree));
            self.error(
                Code::TypeMismatch,
                message,
                name.span,
                "",
                "write as in `--at 'run:x=1/2,busy=true,a[0]=1,b=[1,2]'`",
            );
        }
    }
}

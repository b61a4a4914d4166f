//! Warns of the names that nothing reads.

use super::Checker;
use crate::compile::scope::Declared;
use crate::diagnostic::{Code, Diagnostic};

impl Checker<'_> {
    pub(super) fn warn_of_unused(&mut self) {
        for (global, _) in self.scope.globals.iter().zip(&self.is_read).filter(|(_, is_read)| !**is_read) {
            let (code, label) = match global.declared {
                // A bound limits time whether or not anything reads the clock.
                Declared::Clock(clock) if clock.bound.is_some() => continue,
                // Rates need some clock.
                Declared::Clock(_) if self.has_rate && self.network.clocks.len() == 1 => continue,
                Declared::Clock(_) => (Code::UnusedClock, "no guard, invariant or final weight reads it"),
                Declared::Variable(_) => (Code::UnusedVariable, "nothing reads it"),
                Declared::Constant { .. } | Declared::Let(_) => (Code::UnusedConstant, "nothing reads it"),
                Declared::Function(_) => (Code::UnusedConstant, "nothing calls it"),
                Declared::Enum(_) => (Code::UnusedConstant, "nothing names it or any of its values"),
                Declared::Channel(_)
                | Declared::EnumMember { .. }
                | Declared::Automaton { .. }
                | Declared::CopyIndex => continue,
            };
            let verb =
                if matches!(global.declared, Declared::Function(_) | Declared::Enum(_)) { "used" } else { "read" };
            let message = format!("the {} `{}` is never {verb}", global.declared.noun(), self.tree.text(global.name));
            let help = format!("remove it, or write `// allow({})` on its line", code.as_str());
            self.warnings.push(Diagnostic::warning(code, message).with_label(global.name.span, label).with_help(help));
        }
    }
}

//! Which items the top level, an automaton and a loop may each hold.

use super::Checker;
use crate::compile::scope::TOP;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{Item, ItemKind, Role};

const LOOP_HOLDS: &str = "a loop holds only locations, edges, `let`, `fn`, `rate` and loops";

impl Checker<'_> {
    /// Reports an item that cannot stand in the block at hand. Of those outside the automata of a network, only the first.
    pub(super) fn is_well_placed(&mut self, item: &Item, has_stray: &mut bool) -> bool {
        use ItemKind::*;
        let (in_automaton, in_loop) = (self.home() != TOP, self.home() != self.block);
        if matches!(item.kind, Function(_) | Enum(_) | Channel(_) | Rate(_) | Automaton(_))
            || in_loop && matches!(item.kind, Let { .. })
        {
            self.beyond_core(item.span);
        }
        let (message, help) = match &item.kind {
            Location(location) if in_automaton && self.outline.is_goal(self.tree, location) => {
                ("an automaton holds no target", "move it to the top level".to_owned())
            }
            Location(location) if location.role == Role::Target && in_automaton => {
                let (name, automaton) = (self.tree.text(location.place.name), self.some_copy(self.home()));
                let help =
                    format!("write `min {name};` here, and `target {name} when {automaton}.{name};` at the top level");
                ("an automaton holds no target", help)
            }
            Rate(_) if in_automaton => (
                "an automaton has no rate of its own",
                "give the rate to its locations, or move it to the top level".to_owned(),
            ),
            Channel(_) if in_automaton => ("an automaton declares no channel", "move it to the top level".to_owned()),
            Enum(_) if in_automaton => ("an automaton declares no enum", "move it to the top level".to_owned()),
            Automaton(_) if in_automaton => ("an automaton holds no other", "move it to the top level".to_owned()),
            Automaton(automaton) if in_loop => {
                let name = self.tree.text(automaton.name);
                (LOOP_HOLDS, format!("for one automaton for each index, write `automaton {name}[i in 0..3] {{ ... }}`"))
            }
            Clocks(_) | Constant { .. } | Variable(_) | Channel(_) | Enum(_) | Initial(_) if in_loop => {
                (LOOP_HOLDS, "move it out of the loop; for one value in each iteration, declare an array".to_owned())
            }
            Location(location) if self.outline.is_goal(self.tree, location) => return true,
            Location(_) | Edge(_) | Initial(_) if !in_automaton => return !self.is_stray(item, has_stray),
            _ => return true,
        };
        let span = if let Automaton(automaton) = &item.kind { automaton.head } else { item.span };
        let label = if message == LOOP_HOLDS { "this is inside a loop" } else { "this is inside an automaton" };
        self.error(Code::MisplacedItem, message, span, label, help);
        false
    }

    /// Whether a location, an edge or a start at the top level stands in a network.
    fn is_stray(&mut self, item: &Item, has_stray: &mut bool) -> bool {
        let Some(automaton) = self.outline.first_automaton else { return false };
        if let ItemKind::Location(location @ crate::syntax::Location { role: Role::Target, .. }) = &item.kind {
            let help = format!(
                "say where the play ends, as in `target {} when Gate.open;`",
                self.tree.text(location.place.name)
            );
            self.error(
                Code::MisplacedItem,
                "the target of a network needs a condition",
                item.span,
                "this has no `when`",
                help,
            );
        } else if !std::mem::replace(has_stray, true) {
            self.errors.push(
                Diagnostic::error(
                    Code::MisplacedItem,
                    "a model has automata, or locations and edges at the top level, but not both",
                )
                .with_label(item.span, "this is outside every automaton")
                .with_label(automaton, "an automaton")
                .with_help("move the locations, the edges and their `initial` into an automaton"),
            );
        }
        true
    }
}

//! Checks the edges that synchronise, and warns of channels on which no two automata can meet.

use super::expectation::Expected;
use super::types::{Kind, Type};
use super::unknown::Namespace;
use super::{Checker, fix};
use crate::compile::scope::{BlockId, Declared, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Channel, Clause, ClauseKind, ExpressionId, Place, Role};

/// The `sync` clause of an edge.
#[derive(Clone, Copy)]
pub struct Use {
    span: Span,
    sends: bool,
    home: BlockId,
}

/// The edges of one channel that get a label.
const MAX_LABELS: usize = 3;

impl Checker<'_> {
    pub(super) fn synchronisation(
        &mut self,
        (span, place, sends): (Span, &Place, bool),
        guard: Option<(ExpressionId, Type)>,
        clauses: &[Clause],
    ) {
        self.tree[place.indices].iter().for_each(|&index| _ = self.expect(index, Expected::Index, "an index"));
        if let Some(by) = clauses.iter().find(|clause| !sends && matches!(clause.kind, ClauseKind::By(Role::Min))) {
            self.errors.push(
                Diagnostic::error(Code::OwnedReceiver, "an edge that receives cannot be given to Min")
                    .with_label(by.span, "not allowed on a receiver")
                    .with_label(span, "this receives")
                    .with_note(
                        "a move is Max's if any of its edges is his, and a receiver is his only if it says `by max`",
                    )
                    .with_help("remove `by min`: the sender decides whose move it is")
                    .with_fix("remove `by min`", self.with_space_before(by.span), ""),
            );
        }
        if self.scope.lookup(self.block, place.name.symbol).is_none() {
            return self.unknown_name(Namespace::Channels, TOP, place.name);
        }
        let Some(index) = self.global(place.name) else { return };
        let (declared, name) = (self.scope.globals[index].declared, self.tree.text(place.name));
        let Declared::Channel(channel) = declared else {
            let message = format!("`{name}` is {}, not a channel", declared.with_article());
            return self.error(
                Code::TypeMismatch,
                message,
                place.name.span,
                "a channel is needed here",
                "declare one as in `sync go;`",
            );
        };
        if self.types[index].depth == 0 && !place.indices.is_empty() {
            let help = format!("remove the index, or declare an array, as in `sync {name}[2];`");
            self.error(
                Code::TypeMismatch,
                format!("`{name}` is not an array"),
                place.name.span,
                "this is one channel",
                help,
            );
        } else {
            self.is_element(place, self.types[index]);
        }
        let home = self.home();
        self.channel_uses.entry(index).or_default().push(Use { span, sends, home });
        if let Some((guard, _)) = guard.filter(|(_, found)| channel.is_urgent && found.kind == Kind::Constraint) {
            self.errors.push(
                Diagnostic::error(
                    Code::UrgentGuard,
                    format!("the guard of an edge on the urgent channel `{name}` cannot read a clock"),
                )
                .with_label(self.span(guard), "this is a clock constraint")
                .with_label(self.scope.globals[index].item, "declared as urgent")
                .with_help("test the clock on an edge before this one, or remove `urgent` from the channel"),
            );
        }
    }

    /// What to remove so that no gap is left where a clause stood.
    fn with_space_before(&self, span: Span) -> Span {
        Span { start: self.text[..span.start as usize].trim_end_matches([' ', '\t']).len() as u32, ..span }
    }

    pub(super) fn warn_of_lonely_channels(&mut self) {
        for (index, global) in self.scope.globals.iter().enumerate() {
            let Declared::Channel(channel) = global.declared else { continue };
            let uses = self.channel_uses.get(&index).map_or(&[][..], Vec::as_slice);
            let Some((message, help)) = self.loneliness(channel, uses) else { continue };
            let mut warning =
                Diagnostic::warning(Code::LonelyChannel, message).with_label(channel.name.span, "declared here");
            for used in uses.iter().take(MAX_LABELS) {
                let label =
                    if channel.is_broadcast && used.sends { "nobody hears this" } else { "this edge is never taken" };
                warning = warning.with_label(used.span, label);
            }
            // Where `len` reads the channel, its declaration must stay.
            let clauses = uses.iter().map(|used| self.with_space_before(used.span));
            let removed =
                clauses.chain((!self.is_read[index]).then_some(global.item)).map(|span| (span, String::new()));
            let title =
                if uses.is_empty() { "remove the channel" } else { "remove the channel, so that its edges move alone" };
            warning.fixes.extend(Some(fix(title, removed)).filter(|fix| !fix.edits.is_empty()));
            self.warnings.push(warning.with_help(help));
        }
    }

    /// The message and the help line, if no edge can meet another on a channel.
    fn loneliness(&self, channel: &Channel, uses: &[Use]) -> Option<(String, String)> {
        let name = self.tree.text(channel.name);
        let [sends, receives] = [true, false].map(|sends| uses.iter().any(|used| used.sends == sends));
        let has_copies = |home| {
            let declared = self.scope.block(home).automaton.map(|index| self.scope.globals[index].declared);
            matches!(declared, Some(Declared::Automaton { item, .. }) if item.copies.is_some())
        };
        let is_one_automaton = uses.iter().all(|used| used.home == uses[0].home && !has_copies(used.home));
        Some(match (sends, receives) {
            (false, false) => (format!("nobody sends or receives on the channel `{name}`"), "remove it".to_owned()),
            (false, true) => (
                format!("nobody sends on the channel `{name}`"),
                "give another automaton an edge that sends on it with `!`, or remove the channel".to_owned(),
            ),
            // This is how an edge is made urgent.
            (true, false) if channel.is_urgent && channel.is_broadcast => return None,
            (true, false) => (
                format!("nobody receives on the channel `{name}`"),
                "give another automaton an edge that receives on it with `?`, or remove the channel".to_owned(),
            ),
            (true, true) if is_one_automaton => (
                format!("only one automaton uses the channel `{name}`"),
                "an automaton does not hear itself: move the sender or the receiver to another".to_owned(),
            ),
            (true, true) => return None,
        })
    }
}

//! The error for a name that is not declared, with what may have been meant.

use super::Checker;
use crate::compile::scope::{BlockId, Declared, TOP};
use crate::compile::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::source::Span;
use crate::syntax::{KEYWORDS, Name, RESERVED, abridged};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Values,
    Locations,
    /// What follows the `.` after an automaton.
    Members,
    Channels,
    Enums,
}

/// Past this many comparisons of names, a model with thousands of unknown ones gets no more suggestions.
const MAX_COMPARED: usize = 1_000_000;
/// The uses of one unknown name that get a label.
const MAX_LABELS: usize = 4;

impl<'a> Checker<'a> {
    /// `home` is the automaton in which it was looked for.
    pub(super) fn unknown_name(&mut self, namespace: Namespace, home: BlockId, name: Name) {
        // A keyword that stands for a name has been reported by the parser.
        let is_keyword = [KEYWORDS, RESERVED].iter().any(|words| words.contains(&self.tree.text(name)));
        if self.outline.doubtful[name.symbol.index()] || is_keyword {
            return;
        }
        let in_model = self.text.get(name.span.range()).is_some();
        if let Some(&index) = self.unknown.get(&(namespace, home, name.symbol)).filter(|_| in_model) {
            let error = &mut self.errors[index];
            if error.labels.len() < MAX_LABELS {
                *error = error.clone().with_label(name.span, "also used here");
            }
            for fix in &mut error.fixes {
                fix.edits.push(Edit { span: name.span, replacement: fix.edits[0].replacement.clone() });
            }
            return;
        }
        if in_model {
            self.unknown.insert((namespace, home, name.symbol), self.errors.len());
        }
        let text = abridged(self.tree.text(name));
        let (message, help) = match namespace {
            Namespace::Values => {
                (format!("unknown name `{text}`"), "declare it with `clock`, `const`, `var` or `let`".to_owned())
            }
            Namespace::Locations if home == TOP => (
                format!("unknown location `{text}`"),
                format!("declare it with `min {text};`, `max {text};` or `target {text};`"),
            ),
            Namespace::Locations => {
                (format!("unknown location `{text}`"), format!("declare it with `min {text};` or `max {text};`"))
            }
            Namespace::Members => {
                let message = format!("`{}` has no location, clock or variable `{text}`", self.some_copy(home));
                (message, "declare it inside the automaton".to_owned())
            }
            Namespace::Channels => {
                (format!("unknown channel `{text}`"), format!("declare it at the top level, with `sync {text};`"))
            }
            Namespace::Enums => (
                format!("unknown type `{text}`"),
                "write a range such as `0..3`, `bool`, or the name of an `enum`".to_owned(),
            ),
        };
        let error = Diagnostic::error(Code::UnknownName, message).with_label(name.span, "not declared");
        let error = match (self.other_meaning(namespace, home, name), self.suggestion(namespace, home, &text)) {
            (_, Some(near)) if near.eq_ignore_ascii_case(&text) => {
                with_suggestion(error, name.span, near).with_note("names are case-sensitive")
            }
            (Some(help), _) => error.with_help(help),
            (None, Some(near)) => with_suggestion(error, name.span, near),
            (None, None) => error.with_help(help),
        };
        self.errors.push(error);
    }

    /// Says what the name is, if it is declared as something that cannot stand here.
    fn other_meaning(&mut self, namespace: Namespace, home: BlockId, name: Name) -> Option<String> {
        let (text, scope) = (self.tree.text(name), &self.scope);
        self.compared += scope.blocks.len();
        let blocks = if self.compared < MAX_COMPARED { 0..scope.blocks.len() as BlockId } else { 0..1 };
        let has_location = |block: &BlockId| self.outline.families.get(*block, name.symbol).is_some();
        let with_location = [home].into_iter().chain(blocks.clone()).find(has_location);
        let with_value = blocks.clone().find(|&block| scope.own(block, name.symbol).is_some());
        let global = scope.lookup(self.block, name.symbol).map(|index| scope.globals[index].declared.with_article());
        match (namespace, with_location, with_value) {
            (Namespace::Locations, Some(other), _) if other != TOP => Some(match home {
                TOP => format!("it belongs to an automaton: write `{}.{text}`", self.some_copy(other)),
                _ => format!("it belongs to `{}`, and an edge stays within its automaton", self.some_copy(other)),
            }),
            (Namespace::Locations, ..) => {
                let goals = self.outline.locations.iter().filter(|_| self.compared < MAX_COMPARED);
                let is_a_goal = goals
                    .map(|entry| entry.item)
                    .any(|it| it.place.name.symbol == name.symbol && self.outline.is_goal(self.tree, it));
                match is_a_goal {
                    true => Some(format!(
                        "`{text}` is a target with a condition: it is reached where that holds, and not by an edge"
                    )),
                    false => {
                        Some(format!("`{text}` is {}; a location is declared with `min`, `max` or `target`", global?))
                    }
                }
            }
            (Namespace::Members, _, Some(TOP)) => {
                Some(format!("`{text}` is declared at the top level: write it without a `.`"))
            }
            (Namespace::Values, Some(TOP), _) => Some(format!(
                "`{text}` is a location, and an expression cannot read one: keep what you need in a variable"
            )),
            (Namespace::Values, _, Some(other)) if scope.block(other).home != other => {
                Some(format!("`{text}` is known only inside the loop that declares it"))
            }
            (Namespace::Values, _, Some(other))
                if matches!(scope.globals[scope.own(other, name.symbol)?].declared, Declared::CopyIndex) =>
            {
                Some(format!("the index `{text}` is known only inside its automaton"))
            }
            (Namespace::Values, Some(other), _) | (Namespace::Values, _, Some(other)) => {
                Some(format!("it belongs to an automaton: write `{}.{text}`", self.some_copy(other)))
            }
            (Namespace::Values, ..) => {
                let is_variable = |block| scope.block(block).loops.last().is_some_and(|it| it.symbol == name.symbol);
                blocks
                    .into_iter()
                    .any(is_variable)
                    .then(|| format!("the loop variable `{text}` is known only inside its loop"))
            }
            _ => None,
        }
    }

    /// `Gate` or `Job[0]`, for a help line. Inside the automaton it is `Job[j]`.
    pub(super) fn some_copy(&self, home: BlockId) -> String {
        let declared = self.scope.block(home).automaton.map(|index| self.scope.globals[index].declared);
        let Some(Declared::Automaton { item, .. }) = declared else { return "P".to_owned() };
        let index = match item.copies {
            None => return self.tree.text(item.name).to_owned(),
            Some(copies) if home == self.home() => self.tree.text(copies.variable),
            Some(copies) => self.quote(self.span(copies.range.low)).unwrap_or("0"),
        };
        format!("{}[{index}]", self.tree.text(item.name))
    }

    fn suggestion(&mut self, namespace: Namespace, home: BlockId, name: &str) -> Option<&'a str> {
        let (tree, scope) = (self.tree, &self.scope);
        self.compared += if namespace == Namespace::Values { 0 } else { self.outline.locations.len() };
        self.compared += if namespace == Namespace::Locations { 0 } else { self.types.len() };
        let locations = self
            .outline
            .locations
            .iter()
            .filter(|entry| scope.block(entry.block).home == home && !self.outline.is_goal(tree, entry.item));
        let locations = locations.map(|entry| tree.text(entry.item.place.name));
        let globals = scope.globals.iter().enumerate().filter(|(index, global)| match (namespace, global.declared) {
            (Namespace::Members, _) => global.block == home,
            (Namespace::Channels, declared) => matches!(declared, Declared::Channel(_)),
            (Namespace::Enums, declared) => matches!(declared, Declared::Enum(_)),
            _ => scope.lookup(self.block, global.name.symbol) == Some(*index),
        });
        let globals = globals.map(|(_, global)| tree.text(global.name));
        match namespace {
            _ if self.compared > MAX_COMPARED => None,
            Namespace::Locations => nearest(name, locations),
            Namespace::Members => nearest(name, locations.chain(globals)),
            Namespace::Channels => nearest(name, globals),
            Namespace::Enums => nearest(name, globals.chain(["bool"])),
            Namespace::Values if name.eq_ignore_ascii_case("infinity") => Some("inf"),
            Namespace::Values => {
                let locals = self.locals.iter().map(|local| tree.text(local.name));
                nearest(name, locals.chain(globals).chain(["true", "false", "inf"]))
            }
        }
    }
}

pub(super) fn with_suggestion(error: Diagnostic, span: Span, near: &str) -> Diagnostic {
    error.with_help(format!("did you mean `{near}`?")).with_fix(format!("write `{near}`"), span, near)
}

//! The formatter. It writes the tokens of the text, comments included, in their order and spelling, and chooses only
//! the white space between them, so it cannot change what a model means. The tree says where lines may break.

mod expression;
mod spacing;
#[cfg(test)]
mod tests;
mod writer;

use writer::{INDENT, Writer};

use super::{Clause, ClauseKind, Item, ItemKind, Parsed, Tree};
use crate::source::Span;

/// The text in the standard layout. Items with syntax errors are copied as they stand.
pub fn format(text: &str, parsed: &Parsed) -> String {
    let mut faults: Vec<Span> = parsed.errors.iter().filter_map(|error| Some(error.labels.first()?.span)).collect();
    faults.sort();
    let mut layout = Layout { tree: &parsed.tree, faults, writer: Writer::new(text) };
    layout.items(&parsed.tree.items, 0, text.len() as u32);
    layout.writer.finish()
}

struct Layout<'a> {
    tree: &'a Tree,
    /// Where the syntax errors are, in order.
    faults: Vec<Span>,
    writer: Writer<'a>,
}

impl Layout<'_> {
    fn has_fault(&self, start: u32, end: u32) -> bool {
        let first = self.faults.partition_point(|fault| fault.start < start);
        self.faults.get(first).is_some_and(|fault| fault.start <= end)
    }

    /// Writes all up to `end`: the items, the comments around them, and any text that the parser skipped.
    fn items(&mut self, items: &[Item], indent: usize, end: u32) {
        for item in items {
            self.between_items(indent, item.span.start);
            self.item(item, indent);
        }
        self.between_items(indent, end);
    }

    fn between_items(&mut self, indent: usize, end: u32) {
        self.writer.paragraph(indent);
        if self.writer.copy_to(end) {
            self.writer.paragraph(indent);
        }
    }

    fn item(&mut self, item: &Item, indent: usize) {
        let (tree, end, inner) = (self.tree, item.span.end, indent + INDENT);
        match &item.kind {
            ItemKind::Loop(repeated) => {
                return self.block(item.span, tree[repeated.range.high].span.end, &repeated.body, indent);
            }
            ItemKind::Automaton(automaton) => {
                return self.block(item.span, automaton.head.end, &automaton.body, indent);
            }
            _ => {}
        }
        if matches!(item.kind, ItemKind::Broken(_)) || self.has_fault(item.span.start, end) {
            self.writer.copy_to(end);
            return;
        }
        self.writer.begin_item(inner);
        if !self.writer.fits(end) {
            match &item.kind {
                ItemKind::Clocks(clocks) => self.fill(clocks.iter().map(|clock| clock.span), inner),
                ItemKind::Constant { value, .. } | ItemKind::Let { value, .. } | ItemKind::Rate(value) => {
                    self.expression(*value, inner)
                }
                ItemKind::Function(function) => self.expression(function.body, inner),
                ItemKind::Enum(declared) => {
                    self.writer.line_before(declared.members[0].span.start, inner);
                    self.fill(declared.members.iter().map(|member| member.span), inner);
                    self.writer.line_before(end - 1, indent);
                }
                ItemKind::Variable(variable) => self.expression(variable.initial, inner),
                ItemKind::Location(location) => self.clauses(&tree[location.clauses], inner),
                ItemKind::Edge(edge) => self.clauses(&tree[edge.clauses], inner),
                ItemKind::Initial(_)
                | ItemKind::Channel(_)
                | ItemKind::Automaton(_)
                | ItemKind::Loop(_)
                | ItemKind::Broken(_) => {}
            }
        }
        self.writer.write_to(end);
    }

    fn block(&mut self, span: Span, head_end: u32, body: &[Item], indent: usize) {
        let Some((open, close)) =
            self.writer.braces(head_end, span.end).filter(|_| !self.has_fault(span.start, head_end))
        else {
            self.writer.copy_to(span.end);
            return;
        };
        self.writer.begin_item(indent + INDENT);
        self.writer.write_to(open.end);
        if !self.writer.is_at(close.start) {
            self.items(body, indent + INDENT, close.start);
            self.writer.line(indent);
        }
        self.writer.write_to(close.end);
    }

    fn clauses(&mut self, clauses: &[Clause], indent: usize) {
        use ClauseKind::*;
        for clause in clauses {
            self.writer.line_before(clause.span.start, indent);
            if !self.writer.fits(clause.span.end) {
                match &clause.kind {
                    Urgent | Committed | By(_) | Sync { .. } => {}
                    Rate(value) | Invariant(value) | Final(value) | When(value) | Weight(value) => {
                        self.expression(*value, indent + INDENT);
                    }
                    Reset(resets) => self.fill(resets.iter().map(|reset| reset.span), indent + INDENT),
                    Set(assignments) => {
                        for (index, assignment) in assignments.iter().enumerate() {
                            if index > 0 {
                                self.writer.line_before(assignment.span.start, indent + INDENT);
                            }
                            self.expression(assignment.value, indent + 2 * INDENT);
                        }
                    }
                }
            }
        }
    }

    /// Puts as many of the parts on each line as fit.
    fn fill(&mut self, parts: impl Iterator<Item = Span>, indent: usize) {
        for part in parts.skip(1) {
            self.writer.line_unless_room_for(part, indent);
        }
    }
}

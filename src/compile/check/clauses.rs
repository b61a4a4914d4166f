//! Checks the clauses of a location or an edge.

use std::mem::discriminant;

use super::Checker;
use super::expectation::Expected;
use super::types::Kind;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Clause, ClauseKind, ExpressionId};

/// There are only so many kinds of clause, so looking at more of them finds no other fault.
const KINDS: usize = 11;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Location,
    Target,
    /// A target with a condition.
    Goal,
    Edge,
}

impl Holder {
    fn takes(self, clause: &ClauseKind) -> bool {
        match clause {
            ClauseKind::Urgent | ClauseKind::Committed | ClauseKind::Rate(_) => self == Holder::Location,
            ClauseKind::Invariant(_) => matches!(self, Holder::Location | Holder::Target),
            ClauseKind::Final(_) => matches!(self, Holder::Target | Holder::Goal),
            ClauseKind::When(_) => matches!(self, Holder::Edge | Holder::Goal),
            _ => self == Holder::Edge,
        }
    }
}

impl Checker<'_> {
    pub(super) fn clauses(&mut self, holder: Holder, clauses: &[Clause]) {
        let (mut guard, mut sync) = (None, None);
        for (index, clause) in clauses.iter().enumerate() {
            let mut earlier = clauses[index.saturating_sub(KINDS)..index].iter();
            if !holder.takes(&clause.kind) {
                self.misplaced(holder, clause);
            } else if let Some(first) = earlier.find(|first| discriminant(&first.kind) == discriminant(&clause.kind)) {
                self.repeated(first, clause);
            }
            match clause.kind {
                ClauseKind::Urgent => {}
                ClauseKind::Committed | ClauseKind::By(_) => self.beyond_core(clause.span),
                ClauseKind::Sync { ref channel, sends } => sync = Some((clause.span, &**channel, sends)),
                ClauseKind::Rate(rate) => {
                    self.expect(rate, Expected::Number, "a rate");
                    if holder == Holder::Location {
                        self.rate(clause, clauses);
                    }
                }
                ClauseKind::Invariant(invariant) => {
                    let found = self.expect(invariant, Expected::Condition, "an invariant");
                    if found.kind == Kind::Constraint && !found.reads.variables && holder != Holder::Edge {
                        self.invariants.push((self.block, invariant));
                    }
                }
                ClauseKind::Final(weight) => _ = self.expect(weight, Expected::FinalWeight, "a final weight"),
                ClauseKind::When(condition) if holder == Holder::Goal => {
                    self.beyond_core(clause.span);
                    let found = self.infer(condition);
                    let expected = if found.kind == Kind::Constraint { Expected::Bool } else { Expected::Condition };
                    self.require(condition, found, expected, "the condition of a target");
                }
                ClauseKind::When(condition) => {
                    guard = Some((condition, self.expect(condition, Expected::Condition, "a guard")))
                }
                ClauseKind::Weight(weight) => _ = self.expect(weight, Expected::Number, "a weight"),
                ClauseKind::Reset(ref all) => all.iter().for_each(|reset| self.reset(reset, clause, all.len() == 1)),
                ClauseKind::Set(ref all) => {
                    all.iter().for_each(|assignment| self.assignment(assignment, clause, all.len() == 1))
                }
            }
        }
        if let Some(sync) = sync.filter(|_| holder == Holder::Edge) {
            self.synchronisation(sync, guard, clauses);
        }
    }

    fn misplaced(&mut self, holder: Holder, clause: &Clause) {
        let keyword = clause.kind.keyword();
        let (noun, takes) = match holder {
            Holder::Location => ("a location", "`urgent`, `committed`, `rate` and `invariant`"),
            Holder::Target => ("a target", "`final` and `invariant`"),
            Holder::Goal => ("a target with a condition", "`when` and `final`"),
            Holder::Edge => ("an edge", "`by`, `when`, `sync`, `reset`, `set` and `weight`"),
        };
        let instead = match (holder, keyword) {
            (Holder::Location, "weight") => Some("rate"),
            (Holder::Target | Holder::Goal, "weight") => Some("final"),
            (Holder::Location | Holder::Target, "when") => Some("invariant"),
            (Holder::Edge, "invariant") => Some("when"),
            (Holder::Edge, "rate" | "final") => Some("weight"),
            _ => None,
        };
        let word = Span { end: clause.span.start + keyword.len() as u32, ..clause.span };
        let error = Diagnostic::error(Code::MisplacedClause, format!("{noun} has no `{keyword}` clause"))
            .with_label(clause.span, format!("not allowed on {noun}"));
        self.errors.push(match instead.filter(|_| self.text.get(word.range()) == Some(keyword)) {
            Some(other) => error
                .with_help(format!("did you mean `{other}`? The clauses of {noun} are {takes}"))
                .with_fix(format!("write `{other}`"), word, other),
            None => error.with_help(format!("the clauses of {noun} are {takes}")),
        });
    }

    fn repeated(&mut self, first: &Clause, again: &Clause) {
        let help = match again.kind {
            ClauseKind::When(_) | ClauseKind::Invariant(_) => "join the two conditions with `&&`",
            ClauseKind::Reset(_) | ClauseKind::Set(_) => "write one list, with commas",
            ClauseKind::Sync { .. } => {
                "an edge uses one channel: for two, put a `committed` location between two edges"
            }
            _ => "keep one of them",
        };
        self.errors.push(
            Diagnostic::error(Code::MisplacedClause, format!("this item has two `{}` clauses", again.kind.keyword()))
                .with_label(again.span, "the second")
                .with_label(first.span, "the first")
                .with_help(help),
        );
    }

    /// `rate e;` as an item.
    pub(super) fn shared_rate(&mut self, rate: ExpressionId, item: Span) {
        self.expect(rate, Expected::Number, "a rate");
        self.require_clocks(item);
    }

    fn require_clocks(&mut self, rate: Span) {
        if !std::mem::replace(&mut self.has_rate, true) && !self.may_have_clocks() {
            let help = "declare a clock, as in `clock x <= 1;`, or put a `weight` on the edges";
            self.error(
                Code::RateWithoutClocks,
                "a model without clocks has no rates",
                rate,
                "no time ever passes",
                help,
            );
        }
    }

    fn rate(&mut self, rate: &Clause, clauses: &[Clause]) {
        self.require_clocks(rate.span);
        if let Some(urgent) =
            clauses.iter().take(KINDS).find(|clause| matches!(clause.kind, ClauseKind::Urgent | ClauseKind::Committed))
        {
            let word = urgent.kind.keyword();
            self.warnings.push(
                Diagnostic::warning(
                    Code::UrgentRate,
                    format!("this rate has no effect, because the location is {word}"),
                )
                .with_label(rate.span, "never charged")
                .with_label(urgent.span, "no time passes here")
                .with_help(format!("remove the rate, or remove `{word}` to let time pass"))
                .with_fix("remove the rate", rate.span, ""),
            );
        }
    }

    /// A clock may also hide in an item with a syntax error.
    fn may_have_clocks(&self) -> bool {
        self.has_broken_item
            || self.scope.globals.iter().any(|global| global.declared.is_clock())
            || !self.redeclared.is_empty()
    }
}

//! The game that a query asks about.
//!
//! A formula without clocks can change only with a move, so it is a plain goal. One with clocks counts during delays,
//! so an observer automaton gets an edge of Min's for where she has won, and one of Max's for where she has lost.

use smallvec::SmallVec;

use super::Lowering;
use crate::geometry::{Rational, Value};
use crate::model::{
    AutomatonId, Clock, Comparison, Datum, Edge, EdgeDeclaration, Evaluated, Evaluator, Expression, ExpressionId, Goal,
    LocalLocationId, LocationDeclaration, Observer, Player, Urgency,
};
use crate::source::Span;
use crate::uppaal::syntax::query::{Formula, Kind, not_ours};
use crate::uppaal::syntax::tree;

impl<'a> Lowering<'a> {
    /// Returns the time limit. A query may stand in another file, so what it adds is declared at the `system` line.
    pub fn goal(&mut self, formula: &'a Formula, span: Span, system: Span) -> Evaluated<Option<Rational>> {
        match formula.kind {
            Kind::Control | Kind::Fastest if self.network.priorities.is_some() => {
                return Err(not_ours("games on a model with priorities", span)
                    .with_note("Tiga would ignore them")
                    .into());
            }
            Kind::Eventually if let Some(strict) = self.strict_invariant() => {
                let error = not_ours("`A<>` on a model with strict invariants", span);
                return Err(error
                    .with_label(strict, "this forces no move in a game, as it has no last instant")
                    .into());
            }
            _ => {}
        }
        let mut won = self.predicate(&formula.condition)?;
        if formula.kind == Kind::Always {
            won = self.emit(Expression::Not(won), formula.condition.span);
        }
        let time_limit = formula.time_limit.as_ref().map(|limit| self.time_limit(limit)).transpose()?;
        let meanwhile = formula.meanwhile.as_ref().map(|meanwhile| self.predicate(meanwhile)).transpose()?;
        let mut conditions: Vec<_> = meanwhile.into_iter().chain([won]).collect();
        if let Some(limit) = time_limit.clone().filter(|_| self.task.is_within_limit) {
            let clock =
                self.add_clock(Clock { name: "#elapsed".to_owned(), bound: None, span: system, automaton: None });
            let [clock, limit] = [Datum::Clock(clock), Datum::Number(limit)].map(|datum| self.datum(datum, span));
            conditions.push(self.compare(Comparison::AtMost, clock, limit, span));
        }
        let settled = self.hide_branchings(span);
        let won = self.all([settled.clone(), conditions].concat(), span);
        self.end_where(won, Player::Min, system);
        if let Some(meanwhile) = meanwhile {
            let fails = self.emit(Expression::Not(meanwhile), span);
            let lost = self.all([settled, vec![fails]].concat(), span);
            self.end_where(lost, Player::Max, system);
        }
        Ok(time_limit)
    }

    fn predicate(&mut self, expression: &'a tree::Expression) -> Evaluated<ExpressionId> {
        let id = self.truth_of(expression)?;
        self.observed(id, "a query")
    }

    /// It is worked out once, at the start.
    fn time_limit(&mut self, limit: &'a tree::Expression) -> Evaluated<Rational> {
        let id = self.integer_of(limit)?;
        let id = self.observed(id, "a time limit")?;
        let mut evaluator = Evaluator::new(&self.network, self.budget);
        (evaluator.state.locations, evaluator.state.variables) =
            (self.network.start.locations.clone(), self.start[..].into());
        evaluator.number(id)
    }

    /// Lets nothing else move while Max chooses a branch, and returns the conditions that he is not choosing one.
    fn hide_branchings(&mut self, span: Span) -> Vec<ExpressionId> {
        let mut settled = Vec::new();
        for location in self.branchings.clone() {
            let at = self.emit(Expression::At(self.network.location(location).automaton, location), span);
            settled.push(self.emit(Expression::Not(at), span));
        }
        let all = self.all(settled.clone(), span);
        for index in (0..self.network.edges.len()).filter(|_| !settled.is_empty()) {
            let Edge { source, guard, .. } = self.network.edges[index];
            if self.network.location(source).urgency == Urgency::Committed
                && self.branchings.binary_search(&source).is_err()
            {
                let both =
                    guard.map(|guard| Expression::Connective(crate::model::Connective::And, Box::new([all, guard])));
                self.network.edges[index].guard = Some(both.map_or(all, |both| self.emit(both, span)));
            }
        }
        settled
    }

    fn end_where(&mut self, mut condition: ExpressionId, winner: Player, span: Span) {
        let name = if winner == Player::Min { "reached" } else { "lost" };
        self.declarations.locations.push(LocationDeclaration { span, name: span, ..LocationDeclaration::default() });
        let declaration = self.declarations.locations.len() as u32 - 1;
        if self.facts(condition).compares_clocks {
            let (automaton, source) = self.observer(declaration, span);
            let target = self.add_location(name.into(), Urgency::None, declaration);
            let declared = EdgeDeclaration {
                span,
                arrow: span,
                source: declaration,
                target: declaration,
                ..EdgeDeclaration::default()
            };
            self.network.edges.push(Edge {
                source,
                target,
                owner: winner,
                guard: Some(condition),
                synchronisation: None,
                updates: SmallVec::new(),
                declaration: self.declarations.edges.len() as u32,
                indices: Box::default(),
                label: None,
            });
            self.declarations.edges.push(declared);
            condition = self.emit(Expression::At(automaton, target), span);
        }
        let final_weight = (winner == Player::Max).then(|| self.datum(Value::PositiveInfinity.into(), span));
        self.network.goals.push(Goal { name: name.into(), condition, final_weight, declaration });
    }

    /// The observer, and the location that it watches from.
    fn observer(&mut self, declaration: u32, span: Span) -> (AutomatonId, LocalLocationId) {
        let automaton = AutomatonId(self.processes.len() as u32);
        if self.network.observer.replace(Observer { automaton }).is_none() {
            self.add_automaton("query".to_owned(), span);
            let open = self.add_location("open".into(), Urgency::None, declaration);
            self.network.start.locations.push(open);
            self.network.priorities.iter_mut().for_each(|priorities| priorities.automata.push(0));
        }
        (automaton, self.network.start.locations[automaton.index()])
    }
}

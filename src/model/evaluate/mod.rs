//! Evaluates expressions in a state. Clocks stay symbolic.

mod arithmetic;
mod cases;
mod estimate;
mod logic;
mod quantifier;
mod run;

pub use arithmetic::{difference_of_clocks, not_a_difference};

use std::cell::Cell;

use super::datum::Datum;
use super::expression::Expression;
use super::fault::{self, Evaluated, Fault};
use super::formula::Formula;
use super::ids::{AutomatonId, ExpressionId, LocalLocationId};
use super::limits::{MAX_DEPTH, MAX_STEPS, too_large};
use super::network::Network;
use super::state::{State, UNSET};
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::geometry::{ClockId, Rational};
use crate::source::Span;

/// Steps are reported to the budget in batches of this many: fewer cost time, and more delay a cancellation.
const BATCH: u64 = 1024;

/// A part of a state.
#[derive(Clone, Copy, Debug)]
pub enum Read {
    Location(AutomatonId),
    Slot(u32),
}

pub struct Evaluator<'a> {
    pub network: &'a Network,
    pub budget: &'a Budget,
    /// Reading a part that is missing or unset gives [`Fault::Unknown`].
    pub state: State,
    /// The last such part that was read.
    pub missed: Cell<Option<Read>>,
    /// The faults that arise only where the clocks satisfy a formula, as in `x > 1 && 1 / n > 2`.
    pub deferred: Vec<(Formula, Box<Diagnostic>)>,
    /// The variables of quantifiers by their binders, innermost last.
    bound: Vec<(u32, i64)>,
    pub(super) run: run::Run,
    steps: u64,
    depth: u32,
}

impl<'a> Evaluator<'a> {
    pub fn new(network: &'a Network, budget: &'a Budget) -> Evaluator<'a> {
        let (state, missed, bound, deferred, run) = Default::default();
        Evaluator { network, budget, state, missed, bound, deferred, run, steps: 0, depth: 0 }
    }

    pub fn enter(&mut self, state: &State) {
        self.state.locations.clone_from(&state.locations);
        self.state.variables.clone_from(&state.variables);
    }

    /// Makes every part of the state unset, so that some can be set.
    pub fn forget_state(&mut self) {
        self.state.locations = self.network.automata.iter().map(|_| LocalLocationId::UNSET).collect();
        self.state.variables = vec![UNSET; self.network.start.variables.len()].into();
    }

    #[cold]
    fn miss(&self, part: Read) -> Fault {
        self.missed.set(Some(part));
        Fault::Unknown
    }

    pub fn has_deferred_faults(&self) -> bool {
        !self.deferred.is_empty()
    }

    pub fn span(&self, id: ExpressionId) -> Span {
        self.network.code.span(id)
    }

    fn clock_count(&self) -> usize {
        self.network.clocks.len()
    }

    fn spend(&mut self, steps: u64, span: Span) -> Evaluated<()> {
        let before = self.steps;
        self.steps += steps;
        if before / BATCH == self.steps / BATCH {
            return Ok(());
        }
        self.budget.spend((self.steps / BATCH - before / BATCH) * BATCH / 4)?;
        if self.steps > MAX_STEPS {
            let message = format!("evaluating this takes more than {MAX_STEPS} steps");
            return Err(Fault::limit(too_large(message, span, "use a smaller range, or a formula without one")));
        }
        Ok(())
    }

    /// Runs `evaluate` one level deeper. The count of steps starts anew at the top.
    fn nested<T>(&mut self, span: Span, evaluate: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth == 0 {
            self.steps %= BATCH;
        }
        if self.depth > MAX_DEPTH {
            return Err(fault::too_deep(span));
        }
        self.spend(1, span)?;
        self.depth += 1;
        let result = evaluate(self);
        self.depth -= 1;
        result
    }

    #[inline]
    pub fn value(&mut self, id: ExpressionId) -> Evaluated<Datum> {
        match self.reference(id)? {
            Datum::Element { slot, is_bool } => {
                let element = self.read(slot)?;
                Ok(if is_bool { Datum::Bool(element != 0) } else { Datum::Number(element.into()) })
            }
            datum => Ok(datum),
        }
    }

    #[inline]
    fn read(&self, slot: u32) -> Evaluated<i64> {
        match self.state.variables.get(slot as usize).or_else(|| self.run.local(slot)) {
            None | Some(&UNSET) => Err(self.miss(Read::Slot(slot))),
            Some(&element) => Ok(element),
        }
    }

    /// As [`value`](Self::value), but an element of a variable is not read.
    #[inline]
    pub fn reference(&mut self, id: ExpressionId) -> Evaluated<Datum> {
        match &self.network.code[id] {
            Expression::Constant(datum) => Ok(datum.clone()),
            &Expression::Variable { slot, is_bool } => Ok(Datum::Element { slot, is_bool }),
            Expression::At(automaton, location) => match self.state.locations.get(automaton.index()) {
                None | Some(&LocalLocationId::UNSET) => Err(self.miss(Read::Location(*automaton))),
                Some(here) => Ok(Datum::Bool(here == location)),
            },
            compound => self.compound(compound, self.span(id)),
        }
    }

    fn compound(&mut self, expression: &'a Expression, span: Span) -> Evaluated<Datum> {
        match expression {
            Expression::Alias(inner) => self.reference(*inner),
            Expression::Instance { variable, index, body } => {
                self.reference(*body).map_err(|fault| fault.noting(|| format!("where {variable} = {index}")))
            }
            _ => self.nested(span, |this| this.operation(expression, span)),
        }
    }

    fn operation(&mut self, expression: &'a Expression, span: Span) -> Evaluated<Datum> {
        match *expression {
            Expression::Bound(binder) => {
                let found = self.bound.iter().rev().find(|bound| bound.0 == binder).ok_or(Fault::Unknown)?;
                Ok(Datum::Number(found.1.into()))
            }
            Expression::Array(ref elements) => self.array(elements),
            Expression::Index { array, index, first } => self.element(array, index, first),
            Expression::Select { index, ref cases, of } => self.case(index, cases, of),
            Expression::Negate(operand) => self.opposite(operand),
            Expression::Not(operand) => Ok(self.condition(operand)?.negated().into()),
            Expression::Arithmetic(first, ref rest) => {
                self.spend(rest.len() as u64, span).and_then(|()| self.arithmetic(first, rest))
            }
            Expression::Comparison(first, ref rest) => {
                self.spend(rest.len() as u64, span).and_then(|()| self.comparison(first, rest))
            }
            Expression::Connective(connective, ref operands) => {
                self.spend(operands.len() as u64, span).and_then(|()| self.connective(connective, operands))
            }
            Expression::If(ref arms, last) => {
                self.spend(arms.len() as u64, span).and_then(|()| self.conditional(arms, last))
            }
            Expression::Apply(function, ref arguments) => {
                self.spend(arguments.len() as u64, span).and_then(|()| self.call(function, arguments, span))
            }
            Expression::Quantifier(ref quantifier) => self.quantifier(quantifier, span),
            Expression::Program(ref program) => self.value(program.body),
            Expression::Step(ref step) => self.step(step, span),
            _ => Err(Fault::Unknown),
        }
    }

    #[inline(never)]
    fn array(&mut self, elements: &[ExpressionId]) -> Evaluated<Datum> {
        if let Some(&first) = elements.first() {
            self.spend(elements.len() as u64, self.span(first))?;
        }
        Ok(Datum::Array(elements.iter().map(|&element| self.value(element)).collect::<Evaluated<_>>()?))
    }

    #[inline(never)]
    fn element(&mut self, array: ExpressionId, index: ExpressionId, first: i64) -> Evaluated<Datum> {
        let (network, span, computed);
        (network, span) = (self.network, self.span(array));
        let whole = match network.code.constant(array) {
            Some(constant) => constant,
            None => {
                computed = self.value(array)?;
                &computed
            }
        };
        let Datum::Array(elements) = whole else { return Err(fault::mismatch("an array", whole.noun(), span)) };
        let number = self.number(index)?;
        let position = number.to_i64().and_then(|index| usize::try_from(index.checked_sub(first)?).ok());
        let found = position.and_then(|position| elements.get(position)).cloned();
        found.ok_or_else(|| fault::bad_index(&number, self.span(index), first, elements.len(), span))
    }

    #[inline(never)]
    fn case(&mut self, index: ExpressionId, cases: &[(i64, ExpressionId)], of: Span) -> Evaluated<Datum> {
        let number = self.number(index)?;
        match cases.binary_search_by_key(&number.to_i64(), |case| Some(case.0)) {
            Ok(position) => self.reference(cases[position].1),
            Err(_) => Err(fault::no_such_case(&number, self.span(index), of)),
        }
    }

    #[inline(never)]
    fn opposite(&mut self, operand: ExpressionId) -> Evaluated<Datum> {
        match self.value(operand)? {
            Datum::Number(number) => Ok(Datum::Number(-number)),
            other => self.scaled(other, &-Rational::ONE, self.span(operand)),
        }
    }

    /// The slot of the element of a variable that an expression names.
    pub fn slot(&mut self, id: ExpressionId) -> Evaluated<usize> {
        match self.reference(id)? {
            Datum::Element { slot, .. } => Ok(slot as usize),
            other => Err(fault::mismatch("a variable", other.noun(), self.span(id))),
        }
    }

    pub fn clock(&mut self, id: ExpressionId) -> Evaluated<ClockId> {
        match self.value(id)? {
            Datum::Clock(clock) => Ok(clock),
            other => Err(fault::mismatch("a clock", other.noun(), self.span(id))),
        }
    }

    pub fn number(&mut self, id: ExpressionId) -> Evaluated<Rational> {
        match self.value(id)? {
            Datum::Number(number) => Ok(number),
            other => Err(fault::mismatch("a number", other.noun(), self.span(id))),
        }
    }

    /// `role` names the expression in a message, as in "the length of an array".
    pub fn integer(&mut self, id: ExpressionId, role: &str) -> Evaluated<i64> {
        let number = self.number(id)?;
        number.to_i64().ok_or_else(|| fault::not_an_integer(&number, role, self.span(id)))
    }

    /// The number that a variable stores for a value.
    pub fn stored(&mut self, id: ExpressionId, is_bool: bool) -> Evaluated<Rational> {
        match self.value(id)? {
            Datum::Bool(truth) if is_bool => Ok(i64::from(truth).into()),
            Datum::Number(number) if !is_bool => Ok(number),
            other => Err(fault::mismatch(if is_bool { "a bool" } else { "a number" }, other.noun(), self.span(id))),
        }
    }
}

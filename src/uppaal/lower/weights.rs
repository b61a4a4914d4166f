//! What the game weighs, and the clocks that run at other rates than 1.

use super::Lowering;
use super::value::{Type, Value};
use crate::geometry::{ClockId, Rational};
use crate::model::{
    Arithmetic, Clock, Comparison, Connective, Datum, Evaluated, Expression, ExpressionId, LocalLocationId, Step,
};
use crate::source::Span;
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::tree;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Weighed {
    Nothing,
    Time,
    /// Cora's `cost`, which is not declared. Its rates add up, and are 0 where none is stated.
    Cost,
    /// A clock, hybrid or not, by its full name. Its rate is 1 where none is stated.
    Clock(String),
}

pub struct Weights {
    pub weighed: Weighed,
    pub uses_cost: bool,
    /// Whether the clock that is weighed has been declared.
    pub is_declared: bool,
    /// That clock, unless it is hybrid.
    pub clock: Option<ClockId>,
    /// In the order of the locations.
    rates: Vec<(LocalLocationId, ExpressionId)>,
}

impl Weights {
    pub fn new(weighed: Weighed) -> Weights {
        Weights { weighed, uses_cost: false, is_declared: false, clock: None, rates: Vec::new() }
    }

    pub fn exist(&self) -> bool {
        match self.weighed {
            Weighed::Nothing | Weighed::Time => true,
            Weighed::Cost => self.uses_cost,
            Weighed::Clock(_) => self.is_declared,
        }
    }
}

impl<'a> Lowering<'a> {
    /// Whether a clock or a hybrid clock is what the game weighs.
    pub fn is_weighed(&self, clock: &Value) -> Evaluated<bool> {
        let (code, mut may_be) = (&self.network.code, false);
        code.each_root(clock.leaf(), &mut |root| {
            may_be |= match code.constant(root) {
                Some(Datum::Bool(is_weighed)) => *is_weighed,
                Some(Datum::Clock(clock)) => self.weights.clock == Some(*clock),
                _ => false,
            }
        });
        if may_be && code.constant(clock.leaf()).is_none() {
            return Err(unsupported("choices between what is minimised and another clock", clock.span).into());
        }
        Ok(may_be)
    }

    /// `clock' == rate` in the invariant of a location.
    pub fn rate(
        &mut self,
        location: LocalLocationId,
        clock: &'a tree::Expression,
        rate: &'a tree::Expression,
        span: Span,
    ) -> Evaluated<()> {
        let (clock, rate) = (self.expression(clock)?, self.expression(rate)?);
        if !matches!(clock.of, Type::Clock | Type::Hybrid) {
            return Err(clock.mismatch("a clock"));
        }
        let rate = self.real(rate)?;
        let is_one = matches!(self.network.code.constant(rate), Some(Datum::Number(rate)) if *rate == Rational::ONE);
        if matches!(clock.of, Type::Clock) && !is_one {
            self.irregular.push((clock.leaf(), span, "stopwatches"));
        }
        if self.is_weighed(&clock)? {
            let rate = self.observed(rate, "a rate")?;
            let declared = &mut self.declarations.locations[self.network.location(location).declaration as usize];
            declared.rate.get_or_insert(span);
            self.weights.rates.push((location, rate));
        }
        Ok(())
    }

    /// Gives the locations their rates, once all are known.
    pub fn weigh(&mut self, span: Span) -> Evaluated<()> {
        let (stated, one) = (std::mem::take(&mut self.weights.rates), self.number(1, span));
        let automata: Vec<_> = stated.iter().map(|&(location, _)| self.network.location(location).automaton).collect();
        let is_unambiguous = automata.first() == automata.last() && stated.is_sorted_by(|one, next| one.0 < next.0);
        match (&self.weights.weighed, automata.first()) {
            (Weighed::Nothing, _) => {}
            (Weighed::Cost, _) => {
                for rates in stated.chunk_by(|one, other| one.0 == other.0) {
                    let (first, more) = (rates[0].1, rates[1..].iter().map(|&(_, rate)| (Arithmetic::Plus, rate)));
                    let sum = if rates.len() == 1 {
                        first
                    } else {
                        self.emit(Expression::Arithmetic(first, more.collect()), self.network.code.span(first))
                    };
                    self.network.locations[rates[0].0.index()].rate = Some(sum);
                }
            }
            (Weighed::Time, _) | (_, None) => self.network.rates.push(one),
            (_, Some(automaton)) if is_unambiguous => {
                for location in self.network.automata[automaton.index()].locations.clone() {
                    self.network.locations[location as usize].rate = Some(one);
                }
                stated.iter().for_each(|&(location, rate)| self.network.locations[location.index()].rate = Some(rate));
            }
            _ => {
                let rate = self.agreed_rate(&stated, one, span);
                self.network.rates.push(rate);
            }
        }
        // Without a clock the model lets no time pass, which matters only if waiting can pay.
        let may_be_negative = |&(_, rate): &(_, ExpressionId)| !matches!(self.network.code.constant(rate), Some(Datum::Number(rate)) if !rate.is_negative());
        if self.network.clocks.is_empty() && stated.iter().any(may_be_negative) {
            self.add_clock(Clock { name: "#time".to_owned(), bound: None, span, automaton: None });
        }
        Ok(())
    }

    /// The rate of a clock that several locations of one state may state. They must agree.
    fn agreed_rate(
        &mut self,
        stated: &[(LocalLocationId, ExpressionId)],
        default: ExpressionId,
        span: Span,
    ) -> ExpressionId {
        let mut at = |id| self.emit(Expression::At(self.network.location(id).automaton, id), span);
        let arms: Box<[_]> = stated.iter().map(|&(location, rate)| (at(location), rate)).collect();
        let first = self.emit(Expression::If(arms.clone(), default), span);
        let mut steps = Vec::new();
        for (is_here, rate) in arms {
            let at = self.network.code.span(rate);
            let agrees = self.compare(Comparison::Equal, rate, first, at);
            let condition = self.emit(Expression::Connective(Connective::Implies, Box::new([is_here, agrees])), at);
            steps.push(
                self.step(Step::Assert(condition, "two locations of one state give a clock different rates"), at),
            );
        }
        steps.push(first);
        let rate = self.sequence(steps, span);
        self.closed(rate)
    }

    /// With a clock that stops, reachability cannot be decided.
    pub fn require_regular_clocks(&self) -> Evaluated<()> {
        for &(clocks, span, feature) in &self.irregular {
            if let Some(clock) = self.network.code.named_clocks(clocks).intersection(self.read_clocks).iter().next() {
                let clock = &self.network.clocks[clock.index()];
                let error = unsupported(&format!("{feature}, and `{}` is one", clock.name), span)
                    .with_label(clock.span, "declared here");
                return Err(error
                    .with_note("that is allowed only for a clock that no guard, invariant or query reads")
                    .into());
            }
        }
        Ok(())
    }
}

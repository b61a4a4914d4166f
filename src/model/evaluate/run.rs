//! Runs the steps of a program. They change the evaluator's own copy of the state.

use super::Evaluator;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{ClockId, Rational};
use crate::model::datum::Datum;
use crate::model::fault::{self, Evaluated, Fault};
use crate::model::formula::Formula;
use crate::model::ids::ExpressionId;
use crate::model::limits::{MAX_ROUNDS, MAX_STEPS};
use crate::model::program::{FIRST_LOCAL, Jump, Step, Update};
use crate::model::state::UNSET;
use crate::source::Span;

const DONE: Datum = Datum::Bool(true);

#[derive(Default)]
pub struct Run {
    /// By slot, from [`FIRST_LOCAL`] on.
    locals: Vec<i64>,
    /// The jump that is under way.
    jump: Option<Jump>,
    /// The innermost loop has gone round too often.
    is_stuck: bool,
    /// What has been done to the clocks, in order, and to the weight. The move takes them from here.
    pub resets: Vec<(ClockId, Rational, Span)>,
    pub paid: Rational,
}

impl Run {
    pub(super) fn local(&self, slot: u32) -> Option<&i64> {
        self.locals.get(slot.checked_sub(FIRST_LOCAL)? as usize)
    }
}

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn step(&mut self, step: &Step, span: Span) -> Evaluated<Datum> {
        match *step {
            Step::Sequence(ref steps) => {
                let mut last = DONE;
                for &step in steps {
                    last = self.value(step)?;
                    if self.run.jump.is_some() {
                        break;
                    }
                }
                return Ok(last);
            }
            Step::Update(Update::Set { element, value }) => {
                let (place, datum) = (self.reference(element)?, self.value(value)?);
                self.store(&place, &datum, self.span(value))?;
            }
            Step::Update(Update::Reset { clock, value }) => {
                let clock = self.clock(clock)?;
                let number = value.map_or(Ok(Rational::ZERO), |value| self.number(value))?;
                self.run.resets.push((clock, number, span));
            }
            Step::Update(Update::Pay(amount)) => self.number(amount).map(|amount| self.run.paid += &amount)?,
            Step::Update(Update::Run(program)) => return self.value(program),
            Step::Loop { condition, body, step, tests_first } => self.repeat(condition, body, step, tests_first)?,
            Step::Jump(jump) => self.run.jump = Some(jump),
            Step::Function(ref name, declared, body) => {
                let result = self.value(body);
                self.run.jump = None;
                result.map_err(|fault| self.blame(fault, name, declared))?;
            }
            Step::Assert(condition, _) if self.holds(condition)? => {}
            Step::Assert(_, message) => {
                return Err(Diagnostic::error(Code::FaultyFunction, message).with_label(span, "here").into());
            }
        }
        Ok(DONE)
    }

    fn holds(&mut self, condition: ExpressionId) -> Evaluated<bool> {
        Ok(matches!(self.condition(condition)?, Formula::Constant(true)))
    }

    fn repeat(
        &mut self,
        condition: ExpressionId,
        body: ExpressionId,
        step: ExpressionId,
        tests_first: bool,
    ) -> Evaluated<()> {
        for round in 0..MAX_ROUNDS {
            if (tests_first || round > 0) && !self.holds(condition)? {
                return Ok(());
            }
            self.value(body)?;
            match self.run.jump.take_if(|jump| *jump != Jump::Return) {
                Some(Jump::Break) => return Ok(()),
                _ if self.run.jump.is_some() => return Ok(()),
                _ => self.value(step)?,
            };
        }
        self.run.is_stuck = true;
        let label = format!("this loop goes round more than {MAX_ROUNDS} times");
        Err(Diagnostic::error(Code::FaultyFunction, "a loop does not end")
            .with_label(self.span(condition), label)
            .into())
    }

    /// Makes a fault in a function name it. Too many steps are a fault of the function, which a play may never meet.
    #[cold]
    fn blame(&mut self, fault: Fault, name: &str, declared: Span) -> Fault {
        let endless = Diagnostic::error(Code::FaultyFunction, format!("the function `{name}` does not return"));
        match fault {
            Fault::Error(error) if std::mem::take(&mut self.run.is_stuck) => {
                Diagnostic { labels: error.labels, ..endless }.into()
            }
            Fault::Limit(_) if self.steps > MAX_STEPS => {
                endless.with_label(declared, format!("stopped after {MAX_STEPS} steps")).into()
            }
            other => other.noting(|| format!("in the function `{name}`")),
        }
    }

    /// Two arrays of one shape are the same or lie apart, so they can be copied element by element.
    fn store(&mut self, place: &Datum, value: &Datum, at: Span) -> Evaluated<()> {
        let (slot, number) = match (place, value) {
            (Datum::Array(places), Datum::Array(values)) => {
                self.spend(places.len() as u64, at)?;
                return places.iter().zip(values.iter()).try_for_each(|(place, value)| self.store(place, value, at));
            }
            (_, &Datum::Element { slot, .. }) => return self.store(place, &Datum::Number(self.read(slot)?.into()), at),
            (&Datum::Element { slot, .. }, &Datum::Bool(truth)) => (slot, i64::from(truth).into()),
            (&Datum::Element { slot, is_bool: true }, Datum::Number(number)) => {
                (slot, i64::from(!number.is_zero()).into())
            }
            (&Datum::Element { slot, .. }, Datum::Number(number)) => (slot, number.clone()),
            _ => return Err(fault::mismatch(place.noun(), value.noun(), at)),
        };
        let element = self.network.variable_at(slot as usize).admit(slot as usize, &number, at)?;
        match slot.checked_sub(FIRST_LOCAL).map(|local| local as usize) {
            None => *self.state.variables.get_mut(slot as usize).ok_or(Fault::Unknown)? = element,
            Some(local) => {
                let locals = &mut self.run.locals;
                locals.resize(locals.len().max(local + 1), UNSET);
                locals[local] = element;
            }
        }
        Ok(())
    }
}

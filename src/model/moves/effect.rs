//! What a move does to the variables and the clocks, and what it weighs.

use super::Semantics;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{ClockId, Rational, Resets};
use crate::model::fault::{Evaluated, Fault};
use crate::model::ids::{ExpressionId, LocalEdgeId};
use crate::model::network::Rules;
use crate::model::program::Update;
use crate::model::state::{State, UNSET};
use crate::model::variable::Domain;
use crate::source::Span;

/// As far as the move's faults let it be known.
#[derive(Default)]
pub struct Effect {
    pub target: State,
    pub resets: Resets,
    pub has_unknown_reset: bool,
    pub weight: Rational,
    pub errors: Vec<(LocalEdgeId, Diagnostic)>,
    /// Where each clock has been reset.
    reset_at: smallvec::SmallVec<[(ClockId, Span); 2]>,
}

impl Semantics<'_> {
    /// The evaluator must have entered the state. What is unset there and is not written stays unset.
    pub fn effect(&mut self, state: &State, party: &[LocalEdgeId]) -> Evaluated<Effect> {
        let (network, mut effect) = (self.network, Effect { target: state.clone(), ..Effect::default() });
        self.assigned.clear();
        for &id in party {
            effect.target.locations[network.automaton_of(id).index()] = network.edge(id).target;
            for update in &network.edge(id).updates {
                match self.update(update, &mut effect) {
                    Ok(()) => {}
                    Err(Fault::Error(error)) => effect.errors.push((id, *error)),
                    // It reads what an earlier update has failed to set.
                    Err(Fault::Unknown) if !effect.errors.is_empty() => {}
                    Err(other) => return Err(other),
                }
            }
        }
        if network.rules == Rules::Uppaal {
            self.evaluator.enter(state);
        }
        Ok(effect)
    }

    fn update(&mut self, update: &Update, effect: &mut Effect) -> Evaluated<()> {
        match *update {
            Update::Reset { clock, value } => {
                self.reset(clock, value, effect).inspect_err(|_| effect.has_unknown_reset = true)
            }
            Update::Pay(weight) => self.evaluator.number(weight).map(|weight| effect.weight += &weight),
            Update::Run(program) => self.run(program, effect),
            Update::Set { element, value } => {
                let result = self.assign(element, value, effect);
                if self.network.rules == Rules::Uppaal && result.is_err() {
                    self.evaluator.state.variables.clone_from(&effect.target.variables);
                }
                result
            }
        }
    }

    fn run(&mut self, program: ExpressionId, effect: &mut Effect) -> Evaluated<()> {
        let (code, ran) = (&self.network.code, self.evaluator.value(program));
        effect.weight += &std::mem::take(&mut self.evaluator.run.paid);
        let mut resets = std::mem::take(&mut self.evaluator.run.resets).into_iter();
        let result =
            ran.and_then(|_| resets.try_for_each(|(clock, number, span)| self.set_clock(clock, number, span, effect)));
        if result.is_err() {
            effect.has_unknown_reset |= !code.program(program).resets.is_empty();
            code.each_written(&Update::Run(program), &mut |slot| self.evaluator.state.variables[slot] = UNSET);
        }
        effect.target.variables.clone_from(&self.evaluator.state.variables);
        result
    }

    fn reset(&mut self, place: ExpressionId, value: Option<ExpressionId>, effect: &mut Effect) -> Evaluated<()> {
        let clock = self.evaluator.clock(place)?;
        let number = value.map_or(Ok(Rational::ZERO), |value| self.evaluator.number(value))?;
        let span = self.evaluator.span(place).to(self.evaluator.span(value.unwrap_or(place)));
        self.set_clock(clock, number, span, effect)
    }

    fn set_clock(&self, clock: ClockId, number: Rational, span: Span, effect: &mut Effect) -> Evaluated<()> {
        let name = &self.network.clocks[clock.index()].name;
        if number.is_negative() {
            return Err(Diagnostic::error(
                Code::OutOfRange,
                format!("the clock `{name}` is set to {number}, which is negative"),
            )
            .with_label(span, format!("this sets it to {number}"))
            .with_help("a clock is never below 0: rule this case out in the guard")
            .into());
        }
        let earlier =
            effect.resets.value(clock).filter(|earlier| *earlier != number && self.network.rules != Rules::Uppaal);
        if let Some(earlier) = earlier {
            let first = effect.reset_at.iter().find(|(other, _)| *other == clock).map_or(span, |&(_, first)| first);
            return Err(conflict(
                name,
                (span, number.to_string()),
                (first, earlier.to_string()),
                "the resets of one move",
            ));
        }
        effect.reset_at.push((clock, span));
        effect.resets.set(clock, number);
        Ok(())
    }

    fn assign(&mut self, element: ExpressionId, value: ExpressionId, effect: &mut Effect) -> Evaluated<()> {
        let (network, variables) = (self.network, &mut effect.target.variables);
        let slot = self.evaluator.slot(element).inspect_err(|_| {
            network.code.each_target(element, &mut |slot| variables[slot] = UNSET);
        })?;
        let (variable, before) = (network.variable_at(slot), std::mem::replace(&mut variables[slot], UNSET));
        let number = self.evaluator.stored(value, variable.domain == Domain::Bool)?;
        let (new, at) = (number.to_i64().unwrap_or(UNSET), self.evaluator.span(value));
        if network.rules == Rules::Uppaal {
            self.evaluator.state.variables[slot] = new;
        } else {
            let span = self.evaluator.span(element).to(at);
            if let Some(first) = self.assigned.insert(slot, span).filter(|_| before != new && before != UNSET) {
                let shown = if new == UNSET { number.to_string() } else { variable.domain.show(new) };
                let (name, earlier) = (variable.element_name(slot), variable.domain.show(before));
                let together = if network.automata.len() == 1 {
                    "the assignments of one `set`"
                } else {
                    "the assignments of one move"
                };
                return Err(conflict(&name, (span, shown), (first, earlier), together));
            }
        }
        variables[slot] = new;
        variable.admit(slot, &number, at).map(drop)
    }
}

#[cold]
fn conflict(name: &str, second: (Span, String), first: (Span, String), together: &str) -> Fault {
    Diagnostic::error(Code::ConflictingAssignments, format!("`{name}` is set to two different values"))
        .with_label(second.0, format!("this sets it to {}", second.1))
        .with_label(first.0, format!("and this to {}", first.1))
        .with_help(format!("{together} are simultaneous: drop one, or rule this case out in the guard"))
        .into()
}

//! Gives each clock, variable and channel its place in the network.

use super::Checker;
use crate::compile::limits::{MAX_CHANNELS, MAX_ELEMENTS, too_large};
use crate::compile::scope::{Declared, Meaning, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Bound, ClockId, ClockSet, Rational};
use crate::model::{Channel, Clock, Datum, Domain, Evaluated, Fault, Variable};
use crate::source::Span;
use crate::syntax::{self, Name};

fn size(shape: &[u32]) -> usize {
    shape.iter().map(|&length| length as usize).product()
}

/// The names of the elements of an array, in the order of their places.
fn element_names(name: String, shape: &[u32]) -> Vec<String> {
    let deeper = |names: Vec<String>, &length: &u32| {
        names.iter().flat_map(|name| (0..length).map(move |index| format!("{name}[{index}]"))).collect()
    };
    shape.iter().fold(vec![name], deeper)
}

impl Checker<'_> {
    /// Places a global in the copy at hand, whose meaning is the last that it has.
    pub(super) fn give_storage(&mut self, index: usize) {
        let Some(Meaning::Shaped(shape)) = self.scope.globals[index].meanings.last().cloned() else { return };
        let placed = match self.scope.globals[index].declared {
            Declared::Clock(clock) => self.clock(clock, &shape),
            Declared::Variable(variable) => self.variable(variable, &shape),
            Declared::Channel(channel) => self.channel(channel, &shape),
            _ => None,
        };
        if let (Some((first, datum)), Some(meaning)) = (placed, self.scope.globals[index].meanings.last_mut()) {
            *meaning = Meaning::Placed { shape, first, datum };
        }
    }

    pub(super) fn limit_once(&mut self, error: Diagnostic) {
        if self.errors.last().is_none_or(|last| last.message != error.message) {
            self.errors.push(error);
        }
    }

    /// As it is written outside its automaton.
    fn full_name(&self, name: Name) -> String {
        let name = self.tree.text(name);
        self.copy.map_or(name.to_owned(), |copy| format!("{}.{name}", self.network.automata[copy.index()].name))
    }

    fn clock(&mut self, clock: &syntax::Clock, shape: &[u32]) -> Option<(usize, Datum)> {
        let bound = clock.bound.and_then(|bound| {
            Some(Bound { limit: self.evaluate(|translator| translator.number(bound.limit))?, strict: bound.strict })
        });
        let first = self.network.clocks.len();
        if first + size(shape) > ClockSet::CAPACITY {
            let message = format!("a model may have at most {} clocks", ClockSet::CAPACITY);
            self.limit_once(too_large(message, clock.span, "share one clock among activities that never overlap"));
            return None;
        }
        let names = element_names(self.full_name(clock.name), shape).into_iter();
        self.network.clocks.extend(names.map(|name| Clock {
            name,
            bound: bound.clone(),
            span: clock.span,
            automaton: self.copy,
        }));
        Some((first, Datum::shaped(shape, first, &|index| Datum::Clock(ClockId(index as u8)))))
    }

    fn channel(&mut self, channel: &syntax::Channel, shape: &[u32]) -> Option<(usize, Datum)> {
        let (first, &syntax::Channel { name, is_urgent, is_broadcast, .. }) = (self.network.channels.len(), channel);
        if first + size(shape) > MAX_CHANNELS {
            self.limit_once(too_large(
                format!("a network may have at most {MAX_CHANNELS} channels"),
                name.span,
                "use shorter arrays",
            ));
            return None;
        }
        let names = element_names(self.full_name(name), shape).into_iter();
        self.network.channels.extend(names.map(|name| Channel { name, is_broadcast, is_urgent }));
        Some((first, Datum::shaped(shape, first, &|index| Datum::Number((index as i64).into()))))
    }

    /// With the span of the range, or else of the name.
    fn domain(&mut self, variable: &syntax::Variable) -> Option<(Domain, Span)> {
        let range = match variable.domain {
            syntax::Domain::Bool => return Some((Domain::Bool, variable.name.span)),
            syntax::Domain::Enum(name) => {
                let Declared::Enum(item) = self.scope.globals[self.scope.own(TOP, name.symbol)?].declared else {
                    return None;
                };
                let names = item.members.iter().map(|&member| self.tree.text(member).to_owned());
                return Some((Domain::Enumeration(names.collect()), name.span));
            }
            syntax::Domain::Range(range) => range,
        };
        let [low, high] = [range.low, range.high]
            .map(|end| self.evaluate(|translator| translator.integer(end, "the range of a variable")));
        let (low, high, span) = (low?, high?, self.tree.range_span(range));
        if low > high {
            let error = Diagnostic::error(
                Code::OutOfRange,
                format!("the range of `{}` is empty", self.tree.text(variable.name)),
            );
            self.fault(
                error.with_label(span, format!("this is {low}..{high}")).with_help("write the lesser end first"),
            );
        }
        (low <= high).then_some((Domain::Range(low, high), span))
    }

    fn variable(&mut self, variable: &syntax::Variable, shape: &[u32]) -> Option<(usize, Datum)> {
        let (domain, span) = self.domain(variable)?;
        let declared = Variable {
            name: self.full_name(variable.name),
            first: self.first_values.len() as u32,
            shape: shape.into(),
            domain,
            automaton: self.copy,
            span,
            starts_at_a_constant: self.scope.find(variable.initial, Declared::is_constant).is_some(),
        };
        if declared.slots().end > MAX_ELEMENTS {
            let message = format!("the variables may have at most {MAX_ELEMENTS} elements in all");
            self.limit_once(too_large(message, variable.name.span, "use shorter arrays"));
            return None;
        }
        let (at, mut values) = (self.span(variable.initial), Vec::new());
        self.evaluate(|translator| fill(&declared, shape, &translator.value(variable.initial)?, at, &mut values))?;
        self.first_values.append(&mut values);
        let placed = (self.network.variables.len(), declared.datum());
        self.network.variables.push(declared);
        Some(placed)
    }
}

/// Lists the first values of a part of a variable. `at` is where they are given.
fn fill(variable: &Variable, shape: &[u32], given: &Datum, at: Span, values: &mut Vec<i64>) -> Evaluated<()> {
    let number: Rational = match (given, shape.split_first()) {
        (Datum::Array(parts), Some((&length, inner))) if parts.len() == length as usize => {
            return parts.iter().try_for_each(|part| fill(variable, inner, part, at, values));
        }
        (Datum::Array(parts), Some((length, inner))) => {
            let (rows, name) = (if inner.len() + 1 < variable.shape.len() { "a row of " } else { "" }, &variable.name);
            let error = Diagnostic::error(
                Code::TypeMismatch,
                format!("{rows}`{name}` has {length} elements, not {}", parts.len()),
            );
            return Err(error
                .with_label(at, "of another length")
                .with_help("give a value for each element, or one for all")
                .into());
        }
        (Datum::Bool(truth), _) if variable.domain == Domain::Bool => i64::from(*truth).into(),
        (Datum::Number(number), _) if variable.domain != Domain::Bool => number.clone(),
        _ => {
            let error = Diagnostic::error(
                Code::TypeMismatch,
                format!("an element of `{}` cannot be {}", variable.name, given.noun()),
            );
            return Err(error
                .with_label(at, "this mixes types")
                .with_help("give values of the variable's type")
                .into());
        }
    };
    let ((low, high), slot) = (variable.domain.ends(), variable.first as usize + values.len());
    let value = number.to_i64().filter(|value| (low..=high).contains(value)).ok_or_else(|| {
        let name = if shape.is_empty() { variable.element_name(slot) } else { variable.name.clone() };
        Fault::outside_domain(&name, &number, (low, high), at, variable.span)
    })?;
    values.resize(values.len() + size(shape), value);
    Ok(())
}

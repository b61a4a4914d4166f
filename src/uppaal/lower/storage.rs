//! Makes room for what is declared: slots for variables, clocks and channels.

use super::emit::Dropped;
use super::value::{Type, Value};
use super::{Lowering, Weighed};
use crate::geometry::{ClockId, ClockSet, Rational};
use crate::model::{AutomatonId, Channel, Clock, Datum, Domain, Evaluated, FIRST_LOCAL, Fault, Variable};
use crate::source::Span;
use crate::uppaal::limits::{MAX_ELEMENTS, too_large};

/// One for each leaf of a type, and `None` for those that are dropped.
pub type Data = Vec<Option<Datum>>;

/// The data of an array, from those of its elements.
pub fn stacked(rows: &[Data]) -> Data {
    let column = |leaf: usize| rows.iter().map(|row| row[leaf].clone()).collect::<Option<_>>().map(Datum::Array);
    (0..rows[0].len()).map(column).collect()
}

/// The lengths and the domain of a type that one variable of the model can hold.
fn as_variable(mut of: &Type) -> Option<(Box<[u32]>, Domain)> {
    let mut shape = Vec::new();
    loop {
        match of {
            Type::Array(indices, element) if indices.low == 0 => {
                shape.push(indices.count() as u32);
                of = element;
            }
            Type::Int(range) => return Some((shape.into(), Domain::Range(range.low, range.high))),
            Type::Bool => return Some((shape.into(), Domain::Bool)),
            _ => return None,
        }
    }
}

impl Lowering<'_> {
    /// `span` is that of the declaration. A local variable is no part of the state.
    pub fn allocate(&mut self, name: &str, of: &Type, is_local: bool, span: Span) -> Evaluated<Value> {
        let count = if is_local { &mut self.local_elements } else { &mut self.elements };
        *count += of.size();
        if *count > MAX_ELEMENTS {
            return Err(Fault::limit(too_large(
                format!("the variables have more than {MAX_ELEMENTS} elements in all"),
                span,
            )));
        }
        let data = self.places(name.to_owned(), of, is_local, span);
        Ok(Value { is_assignable: true, ..self.value_of(of, data, span) })
    }

    pub fn value_of(&mut self, of: &Type, data: Data, span: Span) -> Value {
        let leaves = data.into_iter().map(|datum| match datum {
            Some(datum) => self.datum(datum, span),
            None => self.dropped(Dropped::Double, span),
        });
        Value { of: of.clone(), leaves: leaves.collect(), prelude: None, is_assignable: false, span }
    }

    fn automaton(&self) -> Option<AutomatonId> {
        self.view.process.map(|(index, _)| AutomatonId(index as u32))
    }

    fn places(&mut self, name: String, of: &Type, is_local: bool, span: Span) -> Data {
        let automaton = self.automaton();
        if let Some((shape, domain)) = as_variable(of) {
            let (variables, floor) =
                if is_local { (&mut self.network.locals, FIRST_LOCAL) } else { (&mut self.network.variables, 0) };
            let first = variables.last().map_or(floor, |last| last.slots().end as u32);
            let variable = Variable { name, first, shape, domain, automaton, span, starts_at_a_constant: false };
            let datum = variable.datum();
            self.start.extend(variable.slots().filter(|_| !is_local).map(|_| 0));
            variables.push(variable);
            return vec![Some(datum)];
        }
        let is_weighed =
            !name.ends_with(']') && matches!(&self.weights.weighed, Weighed::Clock(weighed) if *weighed == name);
        vec![match *of {
            Type::Array(indices, ref element) => {
                let row = |index| self.places(format!("{name}[{index}]"), element, is_local, span);
                return stacked(&(indices.low..=indices.high).map(row).collect::<Vec<_>>());
            }
            Type::Struct(ref record) => {
                let fields = record.fields.iter();
                return fields
                    .flat_map(|(field, of)| self.places(format!("{name}.{field}"), of, is_local, span))
                    .collect();
            }
            Type::Clock => {
                let clock = self.add_clock(Clock { name, bound: None, span, automaton });
                self.weights.is_declared |= is_weighed;
                self.weights.clock = self.weights.clock.or(is_weighed.then_some(clock));
                Some(Datum::Clock(clock))
            }
            Type::Hybrid => {
                self.weights.is_declared |= is_weighed;
                Some(Datum::Bool(is_weighed))
            }
            Type::Channel { is_urgent, is_broadcast } => {
                self.network.channels.push(Channel { name, is_urgent, is_broadcast });
                Some(Datum::Number((self.network.channels.len() as i64 - 1).into()))
            }
            _ => None,
        }]
    }

    /// The clocks past the limit share the last one, so that the rest of the model can still be checked.
    pub fn add_clock(&mut self, clock: Clock) -> ClockId {
        if self.network.clocks.len() < ClockSet::CAPACITY {
            self.network.clocks.push(clock);
            self.network.start_clocks.push(Rational::ZERO);
        } else {
            self.excess_clock.get_or_insert(clock.span);
        }
        ClockId::all(self.network.clocks.len()).last().expect("there is a clock")
    }
}

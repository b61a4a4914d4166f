//! The parts of expressions, and the parts of a state that they read.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::geometry::{Rational, Value};
use crate::model::{
    Arithmetic, Connective, Datum, Evaluator, Expression, ExpressionId, FinalWeight, LocalLocationId, Network, Read,
    State, UNSET,
};

/// The location of an automaton, or an element of a variable. The automata come first.
pub type Variable = usize;
/// A variable has a value.
pub type Fact = (Variable, i64);
/// Sorted, with each variable once at most.
pub type Facts = SmallVec<[Fact; 4]>;

pub fn variable_count(network: &Network) -> usize {
    network.automata.len() + network.start.variables.len()
}

/// [`UNSET`] if it is not known.
#[inline]
pub fn read(state: &State, variable: Variable) -> i64 {
    match state.locations.get(variable) {
        Some(&LocalLocationId::UNSET) => UNSET,
        Some(location) => location.0.into(),
        None => state.variables[variable - state.locations.len()],
    }
}

#[inline]
pub fn write(state: &mut State, (variable, value): Fact) {
    match variable.checked_sub(state.locations.len()) {
        Some(slot) => state.variables[slot] = value,
        None => state.locations[variable] = u32::try_from(value).map_or(LocalLocationId::UNSET, LocalLocationId),
    }
}

/// The variable for want of which the last evaluation failed.
pub fn missed(evaluator: &Evaluator) -> Option<Variable> {
    let variable = match evaluator.missed.take()? {
        Read::Location(automaton) => automaton.index(),
        Read::Slot(slot) => evaluator.network.automata.len() + slot as usize,
    };
    (variable < variable_count(evaluator.network)).then_some(variable)
}

/// `None` if the two contradict each other.
pub fn merged(one: &[Fact], other: &[Fact]) -> Option<Facts> {
    let mut all: Facts = one.iter().chain(other).copied().collect();
    all.sort_unstable();
    all.dedup();
    all.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(all)
}

/// The variables that an expression may read, in order.
pub fn support(network: &Network, id: ExpressionId) -> Vec<Variable> {
    let (mut found, mut seen, mut open) = (Vec::new(), FxHashSet::default(), vec![id]);
    while let Some(id) = open.pop() {
        match &network.code[id] {
            _ if !seen.insert(id) => {}
            Expression::At(automaton, _) => found.push(automaton.index()),
            Expression::Variable { .. } | Expression::Constant(_) => {
                network.code.each_slot(id, &mut |slot| found.push(network.automata.len() + slot));
            }
            other => other.each_part(|part| open.push(part)),
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

pub fn conjuncts(network: &Network, id: ExpressionId) -> Vec<ExpressionId> {
    match network.code.unwrapped(id) {
        Expression::Connective(Connective::And, parts) => parts.iter().flat_map(|&it| conjuncts(network, it)).collect(),
        _ => vec![id],
    }
}

/// Terms that add up to a number. It is split only into terms that are plainly not negative.
pub fn summands(evaluator: &mut Evaluator, id: ExpressionId) -> Vec<ExpressionId> {
    let Expression::Arithmetic(first, rest) = evaluator.network.code.unwrapped(id) else { return vec![id] };
    let terms = || [*first].into_iter().chain(rest.iter().map(|link| link.1));
    let is_sum = rest.iter().all(|link| link.0 == Arithmetic::Plus);
    if is_sum && terms().all(|term| least(evaluator, term) >= Value::from(Rational::ZERO)) {
        return terms().flat_map(|term| summands(evaluator, term)).collect();
    }
    vec![id]
}

/// A lower bound on a number or an infinity that reads no clock.
pub fn least(evaluator: &mut Evaluator, id: ExpressionId) -> Value {
    match evaluator.network.code.unwrapped(id) {
        Expression::Constant(Datum::Term(term)) => match &**term {
            FinalWeight::Constant(value) => value.clone(),
            _ => Value::NegativeInfinity,
        },
        Expression::If(arms, last) => arms
            .iter()
            .map(|arm| arm.1)
            .chain([*last])
            .map(|it| least(evaluator, it))
            .fold(Value::PositiveInfinity, Value::min),
        _ => evaluator.interval(id).map_or(Value::NegativeInfinity, |(least, _)| least.into()),
    }
}

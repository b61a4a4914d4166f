//! Groups the variables into components, each small enough to list its local states.
//!
//! A component is what one process writes: an automaton with its own variables, or in a model made of arrays, the
//! elements that change only together with some other. Any grouping is sound; a good one makes the estimates sharp.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ground::{Ground, outcome};
use super::terms::{Fact, Variable, read, support, write};
use crate::budget::{Budget, Interrupted};
use crate::model::{Evaluator, ExpressionId, Network, State, UNSET};

/// A group with more local states than this falls apart. More would see further into a process, at a quadratic cost.
const MOST_LOCAL_STATES: usize = 512;

pub type Values = SmallVec<[i64; 3]>;

pub struct Component {
    pub variables: Vec<Variable>,
    /// The start comes first.
    pub states: Vec<Values>,
    /// Local states are numbered through the whole task, and this is the number of the first.
    pub first: usize,
    numbers: FxHashMap<Values, u32>,
}

impl Component {
    pub fn local_states(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.states.len()
    }

    pub fn number(&self, values: &[i64]) -> Option<usize> {
        self.numbers.get(values).map(|&number| self.first + number as usize)
    }

    /// That of a state, if the state can be reached.
    #[inline]
    pub fn local_state(&self, state: &State) -> Option<usize> {
        self.number(&self.variables.iter().map(|&variable| read(state, variable)).collect::<Values>())
    }
}

/// Judges conditions by the variables of one component.
pub struct Projector<'a> {
    pub evaluator: Evaluator<'a>,
    supports: FxHashMap<ExpressionId, Vec<Variable>>,
}

impl<'a> Projector<'a> {
    pub fn new(network: &'a Network, budget: &'a Budget) -> Projector<'a> {
        let mut evaluator = Evaluator::new(network, budget);
        evaluator.forget_state();
        Projector { evaluator, supports: FxHashMap::default() }
    }

    pub fn support(&mut self, test: ExpressionId) -> &[Variable] {
        self.supports.entry(test).or_insert_with(|| support(self.evaluator.network, test))
    }

    /// Runs `judge` with just these facts known.
    pub fn knowing<T>(
        &mut self,
        facts: impl Iterator<Item = Fact> + Clone,
        judge: impl FnOnce(&mut Evaluator) -> T,
    ) -> T {
        facts.clone().for_each(|fact| write(&mut self.evaluator.state, fact));
        let verdict = judge(&mut self.evaluator);
        self.evaluator.deferred.clear();
        facts.for_each(|fact| write(&mut self.evaluator.state, (fact.0, UNSET)));
        verdict
    }

    /// Whether the facts and any local state of the component decide a test.
    pub fn decides(&mut self, facts: &[Fact], test: ExpressionId, component: &Component) -> bool {
        self.support(test).iter().any(|variable| component.variables.contains(variable))
            && component.states.iter().all(|values| {
                let known = component.variables.iter().copied().zip(values.iter().copied());
                self.knowing(known.chain(facts.iter().copied()), |it| outcome(it, test)).is_some()
            })
    }

    /// Whether the facts and tests may hold where some variables have these values.
    pub fn allows(&mut self, facts: &[Fact], tests: &[ExpressionId], variables: &[Variable], values: &[i64]) -> bool {
        let known = variables.iter().copied().zip(values.iter().copied());
        known.clone().all(|own| facts.iter().all(|fact| fact.0 != own.0 || fact.1 == own.1))
            && tests.iter().all(|&test| {
                !self.support(test).iter().any(|variable| variables.contains(variable))
                    || self.knowing(known.clone().chain(facts.iter().copied()), |it| outcome(it, test)) != Some(false)
            })
    }
}

pub fn after(effects: &[Fact], variables: &[Variable], values: &[i64]) -> Values {
    let new = |(variable, old): (&Variable, &i64)| effects.iter().find(|it| it.0 == *variable).map_or(*old, |it| it.1);
    variables.iter().zip(values).map(new).collect()
}

pub fn components(ground: &Ground, projector: &mut Projector) -> Result<Vec<Component>, Interrupted> {
    let (network, operators) = (projector.evaluator.network, &ground.operators);
    projector.evaluator.budget.spend((ground.values.len().pow(2) * (1 + operators.len() / 512) / 16) as u64)?;
    let mut writers = vec![FixedBitSet::with_capacity(operators.len()); ground.values.len()];
    let mut parties = vec![FixedBitSet::with_capacity(operators.len()); network.automata.len()];
    for (index, operator) in operators.iter().enumerate() {
        operator.effects.iter().for_each(|effect| writers[effect.0].insert(index));
        operator.party.iter().for_each(|&edge| parties[network.automaton_of(edge).index()].insert(index));
    }
    // A variable of one automaton is written only by moves that it takes part in, and maybe all with one partner.
    let owner = |variable: Variable| match variable.checked_sub(network.automata.len()) {
        None => Some(variable),
        Some(slot) => network.variable_at(slot).automaton.map(|automaton| automaton.index()),
    };
    let mut seeds: Vec<&FixedBitSet> = writers.iter().collect();
    seeds.sort_by_key(|seed| std::cmp::Reverse(seed.count_ones(..)));
    let seeds =
        parties.iter().enumerate().map(|(it, seed)| (Some(it), seed)).chain(seeds.into_iter().map(|it| (None, it)));
    let (mut is_taken, mut found, mut refused) = (vec![false; writers.len()], Vec::new(), Vec::new());
    for (automaton, seed) in seeds {
        let belongs = |&variable: &Variable| {
            let is_written_here = !writers[variable].is_clear() && writers[variable].is_subset(seed);
            !is_taken[variable] && automaton.zip(owner(variable)).map_or(is_written_here, |(one, other)| one == other)
        };
        let variables: Vec<Variable> = (0..writers.len()).filter(belongs).collect();
        if variables.len() > 1 && !refused.contains(&variables) || automaton.is_some() && variables.len() == 1 {
            match enumerate(ground, &variables, &writers, MOST_LOCAL_STATES, projector)? {
                Some(component) => found.push(component),
                None => {
                    refused.push(variables);
                    continue;
                }
            }
            variables.iter().for_each(|&variable| is_taken[variable] = true);
        }
    }
    for variable in (0..writers.len()).filter(|&variable| !is_taken[variable]) {
        let start = read(&network.start, variable);
        let values = [start].into_iter().chain(ground.values[variable].iter().copied().filter(|&it| it != start));
        let states: Vec<Values> = values.map(|value| Values::from_slice(&[value])).collect();
        found.push(Component {
            variables: vec![variable],
            numbers: states.iter().cloned().zip(0..).collect(),
            states,
            first: 0,
        });
    }
    let mut first = 0;
    for component in &mut found {
        (component.first, first) = (first, first + component.states.len());
    }
    Ok(found)
}

/// The local states that are reached if the rest of the network allows all that it might.
fn enumerate(
    ground: &Ground,
    variables: &[Variable],
    writers: &[FixedBitSet],
    most: usize,
    projector: &mut Projector,
) -> Result<Option<Component>, Interrupted> {
    let start: Values = variables.iter().map(|&it| read(&projector.evaluator.network.start, it)).collect();
    let mut own = FixedBitSet::new();
    variables.iter().for_each(|&variable| own.union_with(&writers[variable]));
    let (mut numbers, mut states, mut next) = (FxHashMap::from_iter([(start.clone(), 0)]), vec![start], 0);
    while let Some(values) = states.get(next).cloned() {
        projector.evaluator.budget.spend((own.count_ones(..) * (1 + variables.len() / 8) / 2) as u64 + 1)?;
        for operator in own.ones().map(|index| &ground.operators[index]) {
            if projector.allows(&operator.facts, &operator.tests, variables, &values) {
                let number = states.len() as u32;
                numbers.entry(after(&operator.effects, variables, &values)).or_insert_with_key(|new| {
                    states.push(new.clone());
                    number
                });
            }
        }
        if states.len() > most {
            return Ok(None);
        }
        next += 1;
    }
    Ok(Some(Component { variables: variables.to_vec(), states, first: 0, numbers }))
}

//! The structure of a network, whatever form its text has: components, what each move does to them, and which of
//! their local states exclude each other. Estimates and pruning rules are derived from it; moves never are.

mod components;
mod counters;
mod ground;
mod pairs;
mod terms;

use fixedbitset::FixedBitSet;

pub use components::Component;
use components::{Projector, after, components};
pub use ground::{Clause, Ground, Operator};
pub use pairs::{Pairs, Part};
pub use terms::{Fact, Variable, conjuncts, least, missed, read, write};

use crate::budget::{Budget, Interrupted};
use crate::digraph::Digraph;
use crate::geometry::{Rational, Value};
use crate::model::{Evaluator, ExpressionId, LocalLocationId, Location, Network, Urgency};

/// The work that a task may take. More gives estimates to larger models, and makes those that get none wait longer.
const WORK: u64 = 4_000_000;
const WORK_FOR_COUNTERS: u64 = 1_000_000;
/// Of all components together. The table of pairs grows with its square.
const MOST_LOCAL_STATES: usize = 4096;

/// An operator, a clause or a goal, with where it may apply.
pub struct Placed<T> {
    pub item: T,
    pub parts: Vec<Part>,
    /// The local states that may hold there.
    pub possible: FixedBitSet,
    /// Whether it applies wherever all its parts allow that, since no test needs two components to be decided.
    pub is_exact: bool,
}

impl<T> Placed<T> {
    /// What it may do to a component.
    pub fn steps(&self, index: usize, component: &Component) -> Vec<(usize, usize)> {
        let mut steps = match self.parts.iter().find(|part| part.component == index) {
            Some(part) => part.steps.clone(),
            None => component.local_states().map(|local| (local, local)).collect(),
        };
        steps.retain(|step| self.possible.contains(step.0));
        steps
    }

    pub fn changes(&self, component: usize) -> bool {
        self.part_that_changes(component).is_some()
    }

    /// Its steps in a component, if it may change that.
    pub fn changes_of(&self, component: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let steps = self.part_that_changes(component).into_iter().flat_map(|part| part.steps.iter().copied());
        steps.filter(|step| self.possible.contains(step.0))
    }

    fn part_that_changes(&self, component: usize) -> Option<&Part> {
        self.parts.iter().find(|part| part.component == component && part.changes)
    }
}

pub struct Task {
    pub ground: Ground,
    pub components: Vec<Component>,
    /// By variable.
    pub component_of: Vec<usize>,
    pub pairs: Pairs,
    /// Those that the pairs do not rule out.
    pub operators: Vec<Placed<Operator>>,
    /// Each with the component whose variable it read last.
    pub clauses: Vec<Placed<(Clause, Option<usize>)>>,
    /// Each with its least final weight, which is finite.
    pub goals: Vec<Placed<Rational>>,
    /// The local states in which no time passes: an automaton is urgent, or the play has ended.
    pub timeless: FixedBitSet,
}

impl Task {
    /// `None` if the network is too large to be written out in this way.
    pub fn of(network: &Network, budget: &Budget) -> Result<Option<Task>, Interrupted> {
        if network.locations.len() + network.start.variables.len() > MOST_LOCAL_STATES {
            return Ok(None);
        }
        match Task::build(network, &budget.with_work(WORK)) {
            Err(Interrupted::OutOfWork) => Ok(None),
            built => built,
        }
    }

    fn build(network: &Network, budget: &Budget) -> Result<Option<Task>, Interrupted> {
        let Some(ground) = Ground::of(network, budget)? else { return Ok(None) };
        let mut projector = Projector::new(network, budget);
        let components = components(&ground, &mut projector)?;
        let count = components.last().map_or(0, |last| last.local_states().end);
        if count > MOST_LOCAL_STATES {
            return Ok(None);
        }
        let (mut component_of, mut timeless) = (vec![0; ground.values.len()], FixedBitSet::with_capacity(count));
        let mut ended = timeless.clone();
        for (index, component) in components.iter().enumerate() {
            component.variables.iter().for_each(|&variable| component_of[variable] = index);
            for (local, values) in component.local_states().zip(&component.states) {
                let facts = component.variables.iter().copied().zip(values.iter().copied());
                ended.set(local, projector.knowing(facts.clone(), ends_play));
                timeless.set(local, ended.contains(local) || projector.knowing(facts, is_urgent));
            }
        }
        let mut parts = |facts: &[Fact], tests: &[ExpressionId], effects: &[Fact]| {
            let mut named: Vec<usize> = effects.iter().chain(facts).map(|fact| component_of[fact.0]).collect();
            tests.iter().for_each(|&test| named.extend(projector.support(test).iter().map(|&it| component_of[it])));
            let mut parts: Vec<Part> = Vec::new();
            for index in named {
                let (component, variables) = (&components[index], &components[index].variables);
                if parts.iter().any(|part| part.component == index) {
                    continue;
                }
                budget.spend((component.states.len() * (1 + tests.len() / 4)) as u64)?;
                let allowed = component.local_states().zip(&component.states);
                let allowed = allowed.filter(|(_, values)| projector.allows(facts, tests, variables, values));
                let step = |(local, values): (usize, &components::Values)| {
                    Some((local, component.number(&after(effects, variables, values))?))
                };
                let steps: Vec<_> = allowed.filter_map(step).collect();
                parts.push(Part { component: index, changes: steps.iter().any(|(from, to)| from != to), steps });
            }
            let mut is_local = |test: ExpressionId| {
                parts.iter().any(|part| projector.decides(facts, test, &components[part.component]))
            };
            let is_exact = tests.iter().all(|&test| is_local(test));
            Ok::<_, Interrupted>((parts, is_exact))
        };
        let all = ground.operators.iter().map(|it| parts(&it.facts, &it.tests, &it.effects));
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let mut pairs = Pairs::of(&components, all.iter().map(|it| &it.0[..]), &ended, budget)?;
        let changes = |(parts, _): &(Vec<Part>, bool)| {
            let (possible, mut parts) = (pairs.possible_outside(parts, &ended)?, parts.clone());
            parts.retain(|part| part.changes);
            parts.iter_mut().for_each(|part| part.steps.retain(|step| possible.contains(step.0)));
            Some(parts)
        };
        let changes: Vec<Vec<Part>> = all.iter().filter_map(changes).collect();
        // Each pair that it takes away is excluded for good, so it may stop anywhere.
        _ = counters::count(&components, &changes, &mut pairs, &budget.with_work(WORK_FOR_COUNTERS));
        let operators = ground.operators.iter().zip(all).filter_map(|(item, (parts, is_exact))| {
            Some(Placed { possible: pairs.possible_outside(&parts, &ended)?, item: item.clone(), parts, is_exact })
        });
        let operators = operators.collect();
        let (mut clauses, mut goals) = (Vec::new(), Vec::new());
        for (facts, clause) in &ground.clauses {
            let owner = facts.last().map(|fact| component_of[fact.0]);
            clauses.extend(place(&pairs, (clause.clone(), owner), parts(facts, &[], &[])?));
        }
        let targets = (0..).zip(&network.locations).filter(|(_, location)| location.owner.is_none());
        let targets = targets.map(|(id, it)| (vec![(it.automaton.index(), id)], Vec::new(), it.final_weight));
        let conditions = network.goals.iter().map(|it| (Vec::new(), conjuncts(network, it.condition), it.final_weight));
        let mut evaluator = Evaluator::new(network, budget);
        for (facts, tests, weight) in targets.chain(conditions) {
            match weight.map_or(Rational::ZERO.into(), |weight| least(&mut evaluator, weight)) {
                Value::PositiveInfinity => {}
                weight => goals.extend(place(
                    &pairs,
                    weight.finite().cloned().unwrap_or_default(),
                    parts(&facts, &tests, &[])?,
                )),
            }
        }
        Ok(Some(Task { ground, components, component_of, pairs, operators, clauses, goals, timeless }))
    }

    pub fn local_state_count(&self) -> usize {
        self.timeless.len()
    }

    /// Whether no rate and no weight of a move is negative.
    pub fn pays_no_refund(&self) -> bool {
        self.operators.iter().all(|operator| !operator.item.weight.is_negative())
            && self.clauses.iter().all(|clause| !matches!(&clause.item.0, Clause::Rate(rate) if rate.is_negative()))
    }

    /// Whether all the parts allow their local states wherever those that `given` leaves hold.
    pub fn entails(&self, given: &FixedBitSet, parts: &[Part]) -> bool {
        parts.iter().all(|part| {
            let mut open = self.components[part.component].local_states().filter(|&local| given.contains(local));
            open.all(|local| part.allows(local))
        })
    }

    /// Whether all the parts may allow their local states just after an operator.
    pub fn may_lead_to(&self, operator: &Placed<Operator>, parts: &[Part]) -> bool {
        parts.iter().all(|part| match operator.part_that_changes(part.component) {
            Some(own) => own.steps.iter().any(|&(from, to)| operator.possible.contains(from) && part.allows(to)),
            None => part.steps.iter().any(|step| operator.possible.contains(step.0)),
        })
    }

    /// Whether an operator may make the parts allow their local states where one of them did not.
    pub fn may_enable(&self, operator: &Placed<Operator>, parts: &[Part]) -> bool {
        let is_enabled =
            |part: &Part| operator.changes_of(part.component).any(|(from, to)| !part.allows(from) && part.allows(to));
        parts.iter().any(is_enabled) && self.may_lead_to(operator, parts)
    }

    /// Whether no play visits a state twice, since each move takes some component where it cannot come back from.
    pub fn is_acyclic(&self) -> bool {
        let steps =
            |operator: &Placed<Operator>, part: &Part| operator.steps(part.component, &self.components[part.component]);
        let arcs = self
            .operators
            .iter()
            .flat_map(|it| it.parts.iter().filter(|part| part.changes).flat_map(move |part| steps(it, part)));
        let mut arcs: Vec<(usize, usize)> = arcs.collect();
        arcs.sort_unstable();
        let cycles = Digraph::from_arcs(self.local_state_count(), arcs).components(|_, _| true);
        let advances = |it, part: &Part| steps(it, part).iter().all(|&(from, to)| cycles.of(from) != cycles.of(to));
        self.operators.iter().all(|operator| operator.parts.iter().any(|part| advances(operator, part)))
    }
}

fn place<T>(pairs: &Pairs, item: T, (parts, is_exact): (Vec<Part>, bool)) -> Option<Placed<T>> {
    Some(Placed { possible: pairs.possible(&parts)?, item, parts, is_exact })
}

fn known_locations<'a>(evaluator: &'a Evaluator) -> impl Iterator<Item = &'a Location> {
    let known = evaluator.state.locations.iter().filter(|&&id| id != LocalLocationId::UNSET);
    known.map(|&id| evaluator.network.location(id))
}

fn is_urgent(evaluator: &mut Evaluator) -> bool {
    known_locations(evaluator).any(|location| location.urgency != Urgency::None)
}

fn ends_play(evaluator: &mut Evaluator) -> bool {
    let goals = &evaluator.network.goals;
    known_locations(evaluator).any(|location| location.owner.is_none())
        || goals.iter().any(|goal| evaluator.truth(goal.condition) == Some(true))
}

//! Writes a network out as operators on finitely many facts, by running its own clauses on states that are known in part.
//!
//! A clause that reads an unknown variable is run again for each value that the variable can get. Those values are
//! found on the way, as if none were ever lost. Conjuncts of a guard that read no clock are kept as they are, as tests.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::terms::{Fact, Facts, conjuncts, merged, missed, read, summands, variable_count, write};
use crate::budget::{Budget, Interrupted};
use crate::explore::ClockReads;
use crate::geometry::{Rational, Resets};
use crate::model::{
    Conjunction, Evaluated, Evaluator, ExpressionId, Fault, Formula, LocalEdgeId, LocalLocationId, Network, Party,
    Semantics, State, UNSET,
};

/// A variable with more values than this is a counter, and the estimates would not be worth their tables.
const MOST_VALUES: usize = 2048;

/// One case of one move. Every legal move is an instance of one, but not the reverse: committed locations and
/// priorities hold none back here, and any receiver of a broadcast may stay out.
#[derive(Clone, Debug, Default)]
pub struct Operator {
    pub facts: Facts,
    pub tests: Vec<ExpressionId>,
    pub guard: Conjunction,
    /// Those that may change something.
    pub effects: Facts,
    pub resets: Resets,
    pub weight: Rational,
    pub party: Party,
    pub is_urgent: bool,
}

/// What a conjunct of an invariant or a term of a rate comes to, where some facts hold.
#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    Invariant(Conjunction),
    Forbidden,
    Rate(Rational),
    FaultyRate,
}

#[derive(Default)]
pub struct Ground {
    /// By variable, sorted.
    pub values: Vec<Vec<i64>>,
    pub operators: Vec<Operator>,
    /// The cases in which a move has a fault, without their effects.
    pub faulty: Vec<Operator>,
    /// The last fact is the one that was read last.
    pub clauses: Vec<(Vec<Fact>, Clause)>,
    /// Whether the operators alone tell which moves are legal and where time passes, given the locations' urgency.
    pub is_exact: bool,
}

#[derive(Clone)]
enum Job {
    /// To find out its channel.
    Offer(LocalEdgeId),
    /// With whether its channel is urgent.
    Move(Party, bool),
    Invariant(ExpressionId),
    Rate(ExpressionId),
}

#[derive(Default)]
struct Channel {
    /// The parties that another receiver can join.
    parties: Vec<(Party, Facts)>,
    receivers: Vec<(LocalEdgeId, Facts)>,
}

struct Grounder<'a> {
    network: &'a Network,
    semantics: Semantics<'a>,
    reads: ClockReads<'a>,
    unknown: State,
    ground: Ground,
    jobs: VecDeque<(Job, Vec<Fact>)>,
    /// By variable: the jobs to run for each new value.
    suspended: Vec<Vec<(Job, Vec<Fact>)>>,
    channels: FxHashMap<usize, Channel>,
}

impl Ground {
    /// `None` if the network has a clause that cannot be written out.
    pub fn of(network: &Network, budget: &Budget) -> Result<Option<Ground>, Interrupted> {
        let (count, mut reads) = (variable_count(network), ClockReads::new(Evaluator::new(network, budget)));
        reads.evaluator.forget_state();
        let ground =
            Ground { values: vec![Vec::new(); count], is_exact: network.priorities.is_none(), ..Ground::default() };
        let (unknown, suspended) = (reads.evaluator.state.clone(), vec![Vec::new(); count]);
        let (semantics, (jobs, channels)) = (Semantics::new(network, budget), Default::default());
        let mut grounder = Grounder { network, semantics, reads, unknown, ground, jobs, suspended, channels };
        network.rates.iter().for_each(|&rate| grounder.add_rate(rate, &[]));
        (0..count).for_each(|variable| grounder.reach((variable, read(&network.start, variable))));
        while let Some((job, facts)) = grounder.jobs.pop_front() {
            budget.spend(20 + count as u64 / 4)?;
            match grounder.run(&job, &facts) {
                Ok(()) => {}
                Err(Fault::Error(_)) => grounder.add_fault(&job, &facts),
                Err(Fault::Unknown) if grounder.suspend(job, facts) => {}
                Err(Fault::Unknown | Fault::Limit(_) | Fault::TooManyStates(_)) => return Ok(None),
                Err(Fault::Interrupted(reason)) => return Err(reason),
            }
        }
        Ok(Some(grounder.ground))
    }
}

impl Grounder<'_> {
    fn reach(&mut self, (variable, value): Fact) {
        let Err(place) = self.ground.values[variable].binary_search(&value) else { return };
        self.ground.values[variable].insert(place, value);
        let resumed = self.suspended[variable].iter();
        self.jobs.extend(resumed.map(|(job, facts)| (job.clone(), [&facts[..], &[(variable, value)]].concat())));
        if variable < self.network.automata.len() {
            let (network, id, here) = (self.network, LocalLocationId(value as u32), [(variable, value)]);
            let invariant = network.location(id).invariant.into_iter().flat_map(|it| conjuncts(network, it));
            let jobs = invariant.map(Job::Invariant).chain(network.outgoing(id).map(Job::Offer));
            self.jobs.extend(jobs.map(|job| (job, here.to_vec())));
            network.location(id).rate.into_iter().for_each(|rate| self.add_rate(rate, &here));
        }
    }

    /// For a fault in a channel or a guard.
    fn add_fault(&mut self, job: &Job, facts: &[Fact]) {
        let party = match job {
            Job::Offer(edge) => smallvec![*edge],
            Job::Move(party, _) => party.clone(),
            Job::Invariant(_) | Job::Rate(_) => return,
        };
        self.ground.faulty.push(Operator {
            facts: merged(facts, &[]).unwrap_or_default(),
            party,
            ..Operator::default()
        });
    }

    fn add_rate(&mut self, rate: ExpressionId, facts: &[Fact]) {
        self.jobs
            .extend(summands(&mut self.reads.evaluator, rate).into_iter().map(|it| (Job::Rate(it), facts.to_vec())));
    }

    /// Branches on the variable that a job has missed, and tells whether that could be done.
    fn suspend(&mut self, job: Job, facts: Vec<Fact>) -> bool {
        let variable = missed(self.semantics.evaluator()).filter(|&it| facts.iter().all(|fact| fact.0 != it));
        let Some((variable, values)) = variable.map(|it| (it, &self.ground.values[it])) else { return false };
        self.jobs.extend(values.iter().map(|&value| (job.clone(), [&facts[..], &[(variable, value)]].concat())));
        self.suspended[variable].push((job, facts));
        true
    }

    fn run(&mut self, job: &Job, facts: &[Fact]) -> Evaluated<()> {
        let mut state = self.unknown.clone();
        facts.iter().for_each(|&fact| write(&mut state, fact));
        let evaluator = self.semantics.evaluator();
        evaluator.enter(&state);
        evaluator.deferred.clear();
        evaluator.missed.set(None);
        let clause = match job {
            Job::Offer(edge) => return self.offer(*edge, facts),
            Job::Move(party, is_urgent) => return self.add_move(party, *is_urgent, facts, &state),
            Job::Rate(rate) => match evaluator.number(*rate) {
                Err(Fault::Error(_)) => Clause::FaultyRate,
                rate => Clause::Rate(rate?),
            },
            Job::Invariant(invariant) => {
                let cases =
                    evaluator.condition(*invariant).and_then(|it| evaluator.disjuncts(&it, evaluator.span(*invariant)));
                match cases {
                    Err(Fault::Error(_)) => Clause::Forbidden,
                    Ok(cases) if cases.len() > 1 => {
                        evaluator.missed.set(None);
                        return Err(Fault::Unknown);
                    }
                    cases => cases?.pop().map_or(Clause::Forbidden, Clause::Invariant),
                }
            }
        };
        if clause != Clause::Rate(Rational::ZERO) && clause != Clause::Invariant(Vec::new()) {
            self.ground.clauses.push((facts.to_vec(), clause));
        }
        Ok(())
    }

    fn offer(&mut self, id: LocalEdgeId, facts: &[Fact]) -> Evaluated<()> {
        let (network, evaluator) = (self.network, self.semantics.evaluator());
        let Some(sync) = network.edge(id).synchronisation else {
            self.jobs.push_back((Job::Move(smallvec![id], false), facts.to_vec()));
            return Ok(());
        };
        let (index, facts) =
            (evaluator.integer(sync.channel, "a channel")? as usize, merged(facts, &[]).unwrap_or_default());
        let (declared, channel) = (&network.channels[index], self.channels.entry(index).or_default());
        let join = |(party, facts): &(Party, Facts), (receiver, more): &(LocalEdgeId, Facts)| {
            let automaton = network.automaton_of(*receiver);
            let is_next = automaton != network.automaton_of(party[0])
                && party[1..].iter().all(|&earlier| network.automaton_of(earlier) < automaton);
            Some((party.iter().copied().chain([*receiver]).collect(), merged(facts, more).filter(|_| is_next)?))
        };
        let mut new: Vec<(Party, Facts)> = if sync.sends {
            vec![(smallvec![id], facts)]
        } else {
            self.ground.is_exact &= !declared.is_broadcast;
            channel.receivers.push((id, facts.clone()));
            channel.parties.iter().filter_map(|party| join(party, &(id, facts.clone()))).collect()
        };
        while let Some(party) = new.pop() {
            evaluator.budget.spend(10 + channel.receivers.len() as u64)?;
            if declared.is_broadcast || party.0.len() == 2 {
                self.jobs.push_back((Job::Move(party.0.clone(), declared.is_urgent), party.1.to_vec()));
            }
            if declared.is_broadcast || party.0.len() == 1 {
                new.extend(channel.receivers.iter().filter_map(|receiver| join(&party, receiver)));
                channel.parties.push(party);
            }
        }
        Ok(())
    }

    fn add_move(&mut self, party: &Party, is_urgent: bool, facts: &[Fact], state: &State) -> Evaluated<()> {
        let (network, evaluator) = (self.network, self.semantics.evaluator());
        let all = party.iter().filter_map(|&edge| network.edge(edge).guard).flat_map(|guard| conjuncts(network, guard));
        let (mut tests, timed): (Vec<_>, Vec<_>) = all.partition(|&conjunct| self.reads.clocks(conjunct).is_empty());
        if tests.iter().any(|&test| outcome(evaluator, test) == Some(false)) {
            return Ok(());
        }
        tests.retain(|&test| evaluator.condition(test).is_err());
        let formula = Formula::all(timed.into_iter().map(|it| evaluator.condition(it)).collect::<Evaluated<Vec<_>>>()?);
        let guards = evaluator.disjuncts(&formula, network.edge_declaration(party[0]).arrow)?;
        if guards.is_empty() {
            return Ok(());
        }
        let effect = self.semantics.effect(state, party)?;
        if !effect.errors.is_empty() {
            // It would still stop time.
            self.ground.is_exact &= !is_urgent;
            let (facts, party) = (merged(facts, &[]).unwrap_or_default(), party.clone());
            let faulty = Operator { facts, tests, party, ..Operator::default() };
            self.ground.faulty.extend(guards.into_iter().map(|guard| Operator { guard, ..faulty.clone() }));
            return Ok(());
        }
        let after = (0..variable_count(network)).map(|variable| (variable, read(&effect.target, variable)));
        let effects: Facts =
            after.filter(|&(variable, value)| value != UNSET && value != read(state, variable)).collect();
        effects.iter().for_each(|&fact| self.reach(fact));
        if effects.iter().any(|fact| self.ground.values[fact.0].len() > MOST_VALUES) {
            self.semantics.evaluator().missed.set(None);
            return Err(Fault::Unknown);
        }
        let (facts, party) = (merged(facts, &[]).unwrap_or_default(), party.clone());
        let (resets, weight) = (effect.resets, effect.weight);
        let operator = Operator { facts, tests, guard: Vec::new(), effects, resets, weight, party, is_urgent };
        self.ground.operators.extend(guards.into_iter().map(|guard| Operator { guard, ..operator.clone() }));
        Ok(())
    }
}

/// Whether a test holds, if the known part of the state decides that. Where it has a fault, it does not hold.
pub fn outcome(evaluator: &mut Evaluator, test: ExpressionId) -> Option<bool> {
    match evaluator.condition(test) {
        Ok(Formula::Constant(truth)) => Some(truth),
        Err(Fault::Error(_)) => Some(false),
        _ => evaluator.truth(test).filter(|&truth| !truth),
    }
}

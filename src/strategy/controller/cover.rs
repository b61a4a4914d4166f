//! Finds few rules for many states, by sequential covering: each rule takes states that have the same row due, and
//! its tests keep out every other state that earlier rules have not settled.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::{Check, Feature, Rule, Test};
use crate::budget::{Budget, Interrupted};
use crate::model::{AutomatonId, Network, State};
use crate::strategy::table::Row;

/// Counts of features read. Up to the first, each row is tried for the next place, which gives the fewest rules. Up to
/// the second only the commonest is, and after it each state gets rules of its own, which takes no time.
const WORK_FOR_CHOOSING: usize = 10_000_000;
const WORK_FOR_MERGING: usize = 40_000_000;

pub struct Example<'a> {
    pub state: &'a State,
    /// The rows that it still needs, last first.
    pub due: Vec<usize>,
    /// Whether it does no harm if more rules fit it, once it has its own.
    pub admits_later_rules: bool,
}

struct Learner<'a> {
    network: &'a Network,
    features: Vec<Feature>,
    work: usize,
}

pub fn cover(
    network: &Network,
    rows: &IndexSet<Row>,
    mut examples: Vec<Example>,
    budget: &Budget,
) -> Result<Vec<Rule>, Interrupted> {
    let automata = (0..network.automata.len() as u32).map(|index| Feature::Automaton(AutomatonId(index)));
    let features = automata.chain((0..network.start.variables.len()).map(Feature::Slot)).collect();
    let (mut learner, mut rules) = (Learner { network, features, work: 0 }, Vec::new());
    while learner.work < WORK_FOR_MERGING {
        let mut demand: BTreeMap<usize, usize> = BTreeMap::new();
        examples.iter().filter_map(|it| it.due.last()).for_each(|&row| *demand.entry(row).or_default() += 1);
        let mut demand: Vec<(usize, usize)> = demand.into_iter().collect();
        demand.sort_by_key(|&(_, count)| Reverse(count));
        let mut best: Option<(usize, usize, usize, Vec<Test>)> = None;
        for (row, count) in demand {
            budget.spend(examples.len() as u64)?;
            let tests = learner.tests(&examples, row, &rows[row]);
            let taken = examples.iter().filter(|example| passes(&tests, example)).count();
            // A rule that takes most of the demand for its row clears the way for the others.
            if best.as_ref().is_none_or(|&(most, of, ..)| taken * of > most * count) {
                best = Some((taken, count, row, tests));
            }
            if taken == count || learner.work > WORK_FOR_CHOOSING {
                break;
            }
        }
        let Some((_, _, row, tests)) = best else { break };
        examples.iter_mut().filter(|example| passes(&tests, example)).for_each(|example| _ = example.due.pop());
        examples.retain(|example| !example.due.is_empty() || !example.admits_later_rules);
        rules.push(Rule { tests, row: rows[row].clone() });
    }
    for Example { state, due, .. } in examples {
        let tests: Vec<Test> = learner.features.iter().map(|&feature| is(feature, feature.of(state))).collect();
        rules.extend(due.into_iter().rev().map(|row| Rule { tests: tests.clone(), row: rows[row].clone() }));
    }
    Ok(rules)
}

fn is(feature: Feature, value: i64) -> Test {
    Test { feature, check: Check::Is, value }
}

fn passes(tests: &[Test], example: &Example) -> bool {
    tests.iter().all(|test| test.passes(example.state))
}

impl Learner<'_> {
    /// Tests that some of the states with this row due pass, and no others. The first is where the move begins.
    fn tests(&mut self, examples: &[Example], number: usize, row: &Row) -> Vec<Test> {
        let is_wanted = |example: &Example| example.due.last() == Some(&number);
        let source = row.action.as_ref().map(|action| self.network.edge(action.party[0]).source);
        let source = source.map(|id| is(Feature::Automaton(self.network.location(id).automaton), id.0.into()));
        let mut tests = Vec::from_iter(source);
        let near: Vec<&Example> = examples.iter().filter(|example| passes(&tests, example)).collect();
        let mut passing = near.clone();
        self.work += examples.len();
        while !passing.iter().all(|example| is_wanted(example)) {
            self.work += passing.len() * self.features.len();
            let test = self.best_test(&passing, is_wanted).expect("two states differ in some feature");
            passing.retain(|example| test.passes(example.state));
            tests.push(test);
        }
        let fixed = usize::from(source.is_some());
        for index in (fixed..tests.len()).rev() {
            self.work += near.len();
            let test = tests.remove(index);
            if near.iter().any(|example| !is_wanted(example) && passes(&tests, example)) {
                tests.insert(index, test);
            }
        }
        tests[fixed..].sort();
        tests
    }

    /// The test that best keeps the wanted states and drops the others. It keeps one and drops one at least.
    fn best_test(&self, examples: &[&Example], is_wanted: impl Fn(&Example) -> bool) -> Option<Test> {
        let wanted = examples.iter().filter(|example| is_wanted(example)).count() as i64;
        let others = examples.len() as i64 - wanted;
        let mut scored = Vec::new();
        for &feature in &self.features {
            let mut counts: BTreeMap<i64, [i64; 2]> = BTreeMap::new();
            for example in examples {
                counts.entry(feature.of(example.state)).or_default()[usize::from(!is_wanted(example))] += 1;
            }
            let mut below = [0, 0];
            for (value, here) in counts {
                let mut offer = |check, [kept, left]: [i64; 2]| {
                    // Losing a wanted state costs another rule, so it weighs more than keeping an unwanted one.
                    let score = i128::from(kept).pow(3) * i128::from(others - left);
                    scored.extend((score > 0).then_some((Reverse(score), check, Test { feature, check, value })));
                };
                offer(Check::Is, here);
                offer(Check::IsNot, [wanted - here[0], others - here[1]]);
                let from_here = [wanted - below[0], others - below[1]];
                below = [below[0] + here[0], below[1] + here[1]];
                if feature.is_ordered(self.network) {
                    offer(Check::AtLeast, from_here);
                    offer(Check::AtMost, below);
                }
            }
        }
        scored.into_iter().min().map(|(_, _, test)| test)
    }
}

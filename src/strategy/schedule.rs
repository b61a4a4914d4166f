//! Min's strategy where Max has no move: one play, as a table.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::table::{Action, Affine, Row, Strategy, Table};
use crate::game::{Decision, Referee, Round, Situation, Step};
use crate::geometry::{LinearConstraint, Rational, Relation};
use crate::model::{Network, Player, State};

/// The moves made from one state, each with the clocks on entry.
type Visits<'a> = Vec<(&'a [Rational], &'a Round)>;

/// The steps must be a legal play to a target, with no negative weight.
pub fn strategy(network: &Network, steps: &[Step]) -> Strategy {
    let whole = replayed(network, steps.iter());
    let referee = replayed(network, without_repeats(&whole).map(|index| &steps[index]));
    let mut visits: IndexMap<&State, Visits> = IndexMap::new();
    for (index, round) in referee.rounds().iter().enumerate() {
        let Situation { state, clocks } = &referee.after(index).at;
        visits.entry(state).or_default().push((clocks, round));
    }
    visits.entry(&referee.now().at.state).or_default();
    let table = |visits| Table { rows: rows(visits), bounds: Vec::new() };
    Strategy {
        player: Player::Min,
        aim: referee.total().expect("the play ends in a target"),
        margin: Rational::ZERO,
        horizon: None,
        lingers: false,
        tables: visits.iter().map(|(&state, visits)| (state.clone(), table(visits))).collect(),
    }
}

fn replayed<'a, 's>(network: &'a Network, steps: impl Iterator<Item = &'s Step>) -> Referee<'a> {
    let mut referee = Referee::new(network);
    steps.for_each(|step| referee.take(Decision::Move(step.clone())).expect("the play is legal"));
    referee
}

/// The moves that are left when each situation goes on as from its last visit. A table cannot tell two visits apart,
/// and what lies between them gains nothing.
fn without_repeats(referee: &Referee) -> impl Iterator<Item = usize> {
    let count = referee.rounds().len();
    let last: FxHashMap<&Situation, usize> = (0..=count).map(|index| (&referee.after(index).at, index)).collect();
    let resume = move |index: usize| Some(last[&referee.after(index).at]).filter(|&index| index < count);
    std::iter::successors(resume(0), move |index| resume(index + 1))
}

fn rows(visits: &Visits) -> Vec<Row> {
    let telling = telling_clocks(visits);
    let row = |(index, &(clocks, round)): (usize, &(&[Rational], &Round))| {
        let is_at = |&clock: &usize| {
            let mut coefficients = vec![Rational::ZERO; clocks.len()];
            coefficients[clock] = Rational::ONE;
            LinearConstraint { coefficients, relation: Relation::Equal, constant: clocks[clock].clone() }
        };
        let condition = telling.iter().filter(|_| index + 1 < visits.len()).map(is_at).collect();
        let action = Action { party: round.transition.party.clone(), delay: delay(clocks, round), approach: None };
        Row::new(condition, Some(action))
    };
    visits.iter().enumerate().map(row).collect()
}

/// Few clocks whose values tell all the visits apart.
fn telling_clocks(visits: &Visits) -> Vec<usize> {
    let classes = |chosen: &[usize]| {
        let readings = visits.iter().map(|(clocks, _)| chosen.iter().map(|&clock| &clocks[clock]).collect::<Vec<_>>());
        readings.collect::<rustc_hash::FxHashSet<_>>().len()
    };
    let mut chosen = Vec::new();
    while classes(&chosen) < visits.len() {
        let best = (0..visits[0].0.len()).rev().max_by_key(|&clock| classes(&[&chosen[..], &[clock]].concat()));
        chosen.push(best.expect("two visits differ in a clock"));
    }
    chosen
}

/// "Until `x` is 5" where the wait ends on such a border of the guard, as that reads better and suits more states.
fn delay(clocks: &[Rational], round: &Round) -> Affine {
    let mut constraints = round.transition.guards.iter().flatten().filter(|_| round.delay.is_positive());
    let border = constraints.find_map(|constraint| {
        let (clock, limit) = match (constraint.plus, constraint.minus) {
            (Some(clock), None) => (clock, constraint.bound.limit.clone()),
            (None, Some(clock)) => (clock, -&constraint.bound.limit),
            _ => return None,
        };
        (&clocks[clock.index()] + &round.delay == limit).then_some((clock, limit))
    });
    let mut delay = Affine { constant: round.delay.clone(), ..Affine::zero(clocks.len()) };
    if let Some((clock, limit)) = border {
        (delay.coefficients[clock.index()], delay.constant) = (-Rational::ONE, limit);
    }
    delay
}

//! Small changes that might rid a model of a witness. They are guesses, for the caller to check.

use crate::analysis::Bounded;
use crate::analysis::classes::{Evidence, Flaw, Turn, least_cycle_weight};
use crate::analysis::regions::{Sign, Units};
use crate::budget::Budget;
use crate::game::{EdgeId, Game};
use crate::geometry::{Bound, ClockConstraint, ClockSet, Rational};

/// The most guards to propose.
const MOST_GUARDS: usize = 6;

/// The edges are those of the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    AddToWeight { edge: EdgeId, change: Rational },
    AddToGuard { edge: EdgeId, constraint: ClockConstraint },
}

/// Ideas for a guard, and ideas for a weight, each with the mildest first.
pub fn repairs(bounded: &Bounded, units: &Units, evidence: &Evidence, budget: &Budget) -> [Vec<Repair>; 2] {
    let mut changes = Vec::new();
    for (index, sign) in Sign::BOTH.into_iter().enumerate() {
        // Of two cycles, the negative one is raised or the positive one lowered.
        let turn = evidence.turns.get(index).unwrap_or(&evidence.turns[0]);
        let other = evidence.turns.get(1 - index).filter(|_| evidence.flaw == Flaw::MixedSigns);
        changes.extend(weight_changes(&bounded.game, units, turn, other, sign, budget));
    }
    changes.sort_by_key(|(_, change)| change.abs());
    changes.dedup();
    let weights =
        changes.into_iter().map(|(edge, change)| Repair::AddToWeight { edge: bounded.model_edge(edge), change });
    let guards =
        evidence.turns.iter().flat_map(|turn| guards(bounded, units, turn).take(MOST_GUARDS / evidence.turns.len()));
    [guards.collect(), weights.collect()]
}

/// Gives one sign to the turns through the witness's regions, or to all turns along its edges.
fn weight_changes(
    game: &Game,
    units: &Units,
    turn: &Turn,
    other: Option<&Turn>,
    sign: Sign,
    budget: &Budget,
) -> Vec<(EdgeId, Rational)> {
    let edges: Vec<EdgeId> = turn.play.moves.iter().map(|step| step.edge).collect();
    let uses = |turn: &Turn, edge: EdgeId| {
        let declaration = game.edge(edge).declaration;
        turn.play.moves.iter().filter(|step| game.edge(step.edge).declaration == declaration).count() as i64
    };
    let drawbacks =
        |&edge: &EdgeId| (other.is_some_and(|other| uses(other, edge) > 0), game.edge(edge).weight.is_zero());
    let Some(edge) = edges.iter().copied().take(64).min_by_key(drawbacks) else { return Vec::new() };
    let in_regions = sign.times(&turn.weights.0).min(sign.times(&turn.weights.1));
    let leasts = [Some(in_regions), least_cycle_weight(game, units, &edges, sign, budget)];
    let change = |least: Rational| {
        let in_units = (Rational::ONE - least * &units.weight) / Rational::from(uses(turn, edge));
        (edge, sign.times(&(in_units.ceil() / &units.weight)))
    };
    leasts.into_iter().flatten().map(change).collect()
}

/// Keeps a clock that the cycle resets above or below the region in which the witness takes an edge.
fn guards<'a>(bounded: &'a Bounded, units: &'a Units, turn: &'a Turn) -> impl Iterator<Item = Repair> + 'a {
    let game = &*bounded.game;
    let resets =
        turn.play.moves.iter().fold(ClockSet::EMPTY, |resets, step| resets.union(game.edge(step.edge).resets.clocks()));
    let steps = turn.play.moves.iter().zip(&turn.regions);
    let timed = steps.filter(|(_, (state, _))| game.lets_time_pass(state.location));
    let rated = timed.filter(|(_, (state, _))| !game.location(state.location).rate.is_zero());
    rated.flat_map(move |(step, (state, firing))| {
        let entry = game.after_delay(state.location, state.region.zone(&units.time));
        let enabled = entry.and_then(|zone| game.firing_zone(step.edge, zone));
        let candidates = resets.without(bounded.dropped(state.location)).iter().flat_map(move |clock| {
            let (floor, is_integer) = (firing.floor(clock), firing.rank(clock) == 0);
            let limit = |limit: i64| Rational::from(limit) / &units.time;
            let at_least = |least| ClockConstraint::upper(clock, Bound::below(limit(least))).negated();
            let at_most = |most| ClockConstraint::upper(clock, Bound::at_most(limit(most)));
            let below = floor - i64::from(is_integer);
            [at_least(floor + 1), at_most(below), at_least(floor + 2), at_most(below - 1)]
        });
        // A guard that no play of the cycle can meet would delete the edge, not tighten it.
        let possible = candidates.filter(move |limit| enabled.as_ref().is_some_and(|zone| zone.admits(limit)));
        possible.map(move |constraint| Repair::AddToGuard { edge: bounded.model_edge(step.edge), constraint })
    })
}

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::game::{Configuration, Edge, FinalWeight, Location, LocationKind, Owed};
use crate::geometry::{Rational, Resets};

const MIN: LocationKind = LocationKind::Owned(Player::Min);
const MAX: LocationKind = LocationKind::Owned(Player::Max);

fn values(game: &Game, budget: &Budget) -> Result<Vec<Value>, Interrupted> {
    Ok(solve(game, game.location_ids(), budget)?.0)
}

fn start_value(game: &Game, budget: &Budget) -> Value {
    solve(game, [game.start.location], budget).unwrap().0.swap_remove(game.start.location.index())
}

fn target(weight: Value) -> LocationKind {
    LocationKind::Target(FinalWeight::Constant(weight))
}

fn number(integer: i64) -> Value {
    Value::Finite(integer.into())
}

/// The start is the first location.
fn game(kinds: Vec<LocationKind>, arcs: impl IntoIterator<Item = (usize, usize, Rational)>) -> Game {
    let location = |kind| Location {
        name: "".into(),
        state: Default::default(),
        kind,
        urgent: false,
        rate: Rational::ZERO,
        invariant: Vec::new(),
        declaration: 0,
    };
    let is_max: Vec<bool> = kinds.iter().map(|kind| *kind == MAX).collect();
    let edge = |(source, target, weight): (usize, usize, Rational)| Edge {
        source: LocationId(source as u32),
        target: LocationId(target as u32),
        guard: Vec::new(),
        resets: Resets::NONE,
        owner: if is_max[source] { Player::Max } else { Player::Min },
        owed: if is_max[source] { Owed::Always } else { Owed::Never },
        weight,
        declaration: 0,
        party: Default::default(),
    };
    let start = Configuration { location: LocationId(0), clocks: Vec::new() };
    let (locations, edges) = (kinds.into_iter().map(location).collect(), arcs.into_iter().map(edge).collect());
    Game::new(Vec::new(), locations, edges, start, Arc::default())
}

/// Value iteration from above, as Brihaye, Geeraerts, Haddad and Monmege give it: what sinks below every simple
/// path is `-inf`.
fn iterated(game: &Game) -> Vec<Value> {
    let at_end = |id| game.location(id).final_weight().map(|weight| weight.at(&[]));
    let mut values: Vec<Value> = game.location_ids().map(|id| at_end(id).unwrap_or(Value::PositiveInfinity)).collect();
    let floor = game.edges.iter().map(|edge| &edge.weight).chain(values.iter().filter_map(Value::finite));
    let floor = Value::Finite(-floor.map(Rational::abs).sum::<Rational>());
    loop {
        let next = |id: LocationId| {
            let moves = game.outgoing(id).map(|edge| game.edge(edge));
            let moves = moves.map(|edge| values[edge.target.index()].plus(&edge.weight));
            let best = if game.location(id).owner() == Some(Player::Min) { moves.min() } else { moves.max() };
            let best = at_end(id).or(best).unwrap_or(Value::PositiveInfinity);
            if best < floor { Value::NegativeInfinity } else { best }
        };
        let next: Vec<Value> = game.location_ids().map(next).collect();
        if std::mem::replace(&mut values, next) == values {
            return values;
        }
    }
}

/// `sign` is that of all cycles, or 0 for any. The edges into targets are multiplied by `exit_factor`.
fn random_game(random: &mut Rng, size: usize, sign: i64, exit_factor: i64) -> Game {
    let share_of_min = random.u8(2..8);
    let mut kinds: Vec<_> = (0..size).map(|_| if random.u8(..10) < share_of_min { MIN } else { MAX }).collect();
    let rare = [Value::NegativeInfinity, Value::PositiveInfinity].get(random.usize(..12)).cloned();
    kinds.extend([target(number(0)), target(rare.unwrap_or(number(random.i64(-5..5))))]);
    let heights: Vec<i64> = (0..size).map(|_| random.i64(-4..5)).collect();
    let (mut arcs, denominator) = (Vec::new(), random.i64(1..3));
    for tail in 0..size {
        for _ in 0..random.usize(1..4) {
            let head = random.usize(..size);
            let slack = if sign == 0 { random.i64(-2..5) } else { sign * random.i64(0..4) } * random.i64(0..2);
            if head != tail || kinds[tail] == MIN {
                arcs.push((tail, head, Rational::new(slack + heights[tail] - heights[head], denominator)));
            }
        }
        if random.u8(..10) < 7 {
            arcs.push((tail, size + random.usize(..2), (random.i64(-20..20) * exit_factor).into()));
        }
    }
    game(kinds, arcs)
}

#[test]
fn agrees_with_value_iteration() {
    let (mut random, mut seen) = (Rng::with_seed(4), [0; 3]);
    for case in 0..4500 {
        let size = random.usize(1..if case % 10 == 0 { 30 } else { 9 });
        let game = random_game(&mut random, size, case % 3 - 1, 1);
        let expected = iterated(&game);
        assert_eq!(values(&game, &Budget::unlimited()).unwrap(), expected, "{game:?}");
        assert_eq!(start_value(&game, &Budget::unlimited()), expected[0]);
        seen[usize::from(expected[0] > Value::NegativeInfinity)
            + usize::from(expected[0] == Value::PositiveInfinity)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn rounds_do_not_grow_with_the_exits() {
    let mut random = Rng::with_seed(5);
    for case in 0..600 {
        let (size, sign) = (random.usize(2..40), case % 2 * 2 - 1);
        let game = random_game(&mut random, size, sign, 1_000_000_000);
        let (_, rounds) = solve(&game, game.location_ids(), &Budget::unlimited()).unwrap();
        assert!(rounds <= if sign > 0 { 1 } else { 4 * (size as u64 + 2) }, "{rounds} rounds for {game:?}");
    }
}

#[test]
fn weights_beyond_machine_integers_stay_exact() {
    // Max leaves for -huge rather than let Min gain 1 on every lap; the loop of +1 puts the game outside the classes.
    let huge: Rational = "1e40".parse().unwrap();
    let arcs =
        [(0, 1, Rational::ZERO), (0, 0, Rational::ONE), (0, 2, Rational::ZERO), (1, 0, (-1).into()), (1, 2, -&huge)];
    let found = values(&game(vec![MIN, MAX, target(number(0))], arcs), &Budget::unlimited().with_work(1000));
    assert_eq!(found.unwrap()[0], Value::Finite(-huge));
}

#[test]
fn long_chains_take_linear_work() {
    const LINKS: usize = 50_000;
    let (budget, end) = (|| Budget::unlimited().with_work(200 * LINKS as u64), 2 * LINKS);
    let kinds = || [MIN, MAX].into_iter().cycle().take(end).chain([target(number(0))]).collect::<Vec<_>>();
    let line = (0..end).map(|node| (node, node + 1, Rational::ONE));
    assert_eq!(start_value(&game(kinds(), line), &budget()), number(end as i64));

    // Min may idle or go on, and Max may go on or back to the start. Each pair of steps gains 2, so he never goes back.
    for idling in [0, 1] {
        let link = |min: usize| [(min, min, idling), (min, min + 1, -1), (min + 1, min + 2, -1), (min + 1, 0, -1)];
        let way_out = |min: usize| (min, end, 0);
        let arcs = (0..end).step_by(2).flat_map(|min| link(min).into_iter().chain([way_out(min)]));
        let ring = game(kinds(), arcs.map(|(tail, head, weight)| (tail, head, Rational::from(weight))));
        assert_eq!(start_value(&ring, &budget()), number(-(end as i64)));
    }
}

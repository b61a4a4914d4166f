use fastrand::Rng;

use super::testing::timed_model;
use super::*;
use crate::compile::testing::game;
use crate::solve::testing::{shared_out, with_high_resets};
use crate::solve::{Method, Question};

fn timed_game(seed: u64) -> Game {
    let game = game(&timed_model(seed));
    let game = if seed % 7 < 5 { shared_out(game, seed) } else { game };
    if seed.is_multiple_of(5) { with_high_resets(game, seed) } else { game }
}

fn value(game: &Game) -> Result<Value, Failure> {
    super::value(game, &Budget::unlimited())
}

#[test]
fn federations_agree_with_iteration() {
    let (question, mut finite) = (Question { method: Method::Iterate, ..Question::default() }, 0);
    for seed in 0..300 {
        let game = timed_game(seed);
        let interval = crate::solve::solve(&game, &question, &Budget::unlimited().with_work(100_000), &|_| {}).interval;
        let value = value(&game).unwrap();
        assert!(interval.lower <= value && value <= interval.upper, "{seed}: {value} is not in {interval:?}");
        finite += u32::from(interval.is_exact() && value.finite().is_some());
    }
    assert!(finite > 60, "only {finite} games had a finite value");
}

#[test]
fn an_unbounded_clock_that_keeps_growing_is_widened() {
    let text = "clock x, y; min a rate 1 invariant x <= 1; target t; initial a;
                a -> a when x == 1 reset x; a -> t when y > 100;";
    assert_eq!(value(&game(text)), Ok(Rational::from(100).into()));
}

#[test]
fn numbers_beyond_machine_words_are_declined() {
    let text = "clock x; min a rate 1; target t; initial a; a -> t when x > 100000000000;";
    assert_eq!(value(&game(text)), Err(Failure::Unsuited));
}

#[test]
fn the_complement_holds_just_the_points_outside() {
    let (random, budget) = (&mut Rng::with_seed(5), Budget::unlimited());
    for _ in 0..300 {
        let size = random.u8(2..6);
        let domain =
            Matrix::from_fn(size.into(), |i, j| if i == 0 || i == j { Packed::ZERO } else { Packed::at_most(12) });
        let facet = |random: &mut Rng| {
            let (plus, step, bound) = (random.u8(..size), random.u8(1..size), 2 * random.i64(-4..5));
            Facet { plus, minus: (plus + step) % size, bound: Packed::new(bound, random.bool()) }
        };
        let zones: Vec<Facets> =
            (0..random.u8(..12)).map(|_| (0..random.u8(1..5)).map(|_| facet(random)).collect()).collect();
        let outside = complement(&domain, &zones, &budget).unwrap();
        for _ in 0..60 {
            let point: Vec<i64> = (0..size).map(|row| if row == 0 { 0 } else { random.i64(0..=12) }).collect();
            let point = Matrix::from_fn(size.into(), |i, j| Packed::at_most(point[i] - point[j]));
            let holds = |zones: &[Facets]| zones.iter().any(|zone| zone.iter().all(|facet| facet.holds_on(&point)));
            assert_ne!(holds(&zones), holds(&outside));
        }
    }
}

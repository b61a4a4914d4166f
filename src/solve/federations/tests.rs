use fastrand::Rng;

use super::*;
use crate::compile::testing::game;
use crate::geometry::Rational;
use crate::solve::testing::{shared_out, with_high_resets};
use crate::solve::{Method, Question};

/// A model with one rate and up to six clocks, whose moves are mostly legal and mostly lead onwards.
pub fn timed_model(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let (clocks, size, rate) = (1 + seed as usize % 6, random.usize(3..7), random.u8(..3));
    let bound = if clocks > 3 { 3 } else { 5 };
    let atom = |random: &mut Rng| {
        let (first, second) = (random.usize(..clocks), random.usize(..clocks));
        let minus = if first != second && random.u8(..4) == 0 { format!(" - x{second}") } else { String::new() };
        format!("x{first}{minus} {} {}", ["<", "<=", "<=", "==", ">=", ">=", ">"][random.usize(..7)], random.u8(1..3))
    };
    let mut lines: Vec<String> = (0..clocks).map(|clock| format!("clock x{clock} <= {bound};")).collect();
    for i in 0..size {
        let pace = if random.u8(..8) == 0 { "urgent".into() } else { format!("rate {rate}") };
        let limit = if random.u8(..3) == 0 { format!("invariant x{} <= 2", random.usize(..clocks)) } else { "".into() };
        lines.push(format!("{} l{i} {pace} {limit};", ["min", "max"][random.usize(..2)]));
        for k in 0..random.u8(2..=4) {
            let target = match i + random.usize(1..3) {
                _ if k > 0 && random.u8(..5) == 0 => format!("l{}", random.usize(..=i)),
                next if next < size => format!("l{next}"),
                _ => format!("t{}", random.usize(..6) / 5),
            };
            let atoms: Vec<String> = (0..random.u8(..2) + k.min(1)).map(|_| atom(random)).collect();
            let resets: Vec<String> = (0..clocks).filter(|_| random.u8(..4) == 0).map(|x| format!("x{x}")).collect();
            let guard = if atoms.is_empty() { String::new() } else { format!("when {}", atoms.join(" && ")) };
            let resets = if resets.is_empty() { String::new() } else { format!("reset {}", resets.join(", ")) };
            lines.push(format!("l{i} -> {target} {guard} {resets} weight {};", rate.min(1) * random.u8(..2)));
        }
    }
    let last = if rate == 0 || random.bool() { "inf" } else { "5/2" };
    lines.push(format!("target t0 final 1; target t1 final {last}; initial l0;"));
    lines.join("\n")
}

pub fn timed_game(seed: u64) -> Game {
    let game = game(&timed_model(seed));
    let game = if seed % 7 < 5 { shared_out(game, seed) } else { game };
    if seed % 5 == 0 { with_high_resets(game, seed) } else { game }
}

fn value(game: &Game) -> Result<Value, Failure> {
    let budget = Budget::unlimited();
    let hulls = Hulls::of(game, &budget)?;
    let units = Units::of(game, &hulls).expect("the game has one rate");
    let mut federations = Federations::new((game, &hulls, &units), |_| unreachable!(), false)?;
    assert!(federations.solve(|_| false, &budget)?);
    federations.start_value()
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
    assert_eq!(value(&game(text)), Err(Failure::TooLarge));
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

//! Laws that the value must obey, on seeded random games, and games whose value has a short argument.

mod resets;
mod rounds;

use std::ops::Range;

use super::iterate::Solver;
use super::testing::{tiny_model, unrolled, wide_model};
use super::*;
use crate::compile::testing::game;
use crate::game::{FinalWeight, LocationKind, Player};
use crate::geometry::{ClockConstraint, Rational, Value, Zone};

/// Enough for nearly every tiny game. The rest give wide bounds, which must be right all the same.
const WORK: u64 = 2_000_000;

fn ask(game: &Game, question: &Question) -> Interval {
    solve(game, question, &Budget::unlimited().with_work(WORK), &|_| {}).interval
}

fn bounds(game: &Game) -> Interval {
    ask(game, &Question { precision: Some(Rational::new(1, 100)), method: Method::Iterate, ..Question::default() })
}

fn number(text: &str) -> Value {
    Value::Finite(text.parse().unwrap())
}

/// Checks that `change` multiplies the value by `factor`, and that the check had teeth.
fn assert_scales(seeds: Range<u64>, factor: Rational, change: impl Fn(&str, u64) -> Game) {
    let mut exact = 0;
    for seed in seeds.clone() {
        let text = tiny_model(seed);
        let (before, after) = (bounds(&game(&text)), bounds(&change(&text, seed)));
        let scaled = |end: &Value| end.finite().map_or(end.clone(), |end| Value::Finite(end * &factor));
        assert!(
            scaled(&before.lower) <= after.upper && after.lower <= scaled(&before.upper),
            "{before:?}, {after:?}\n{text}"
        );
        exact += u64::from(before.is_exact() && after.is_exact());
    }
    assert!(exact * 10 >= (seeds.end - seeds.start) * 9, "only {exact} games were solved exactly");
}

/// Multiplies clock constants by `time`, and what a play weighs by `weight`.
fn rescaled(text: &str, time: &Rational, weight: &Rational) -> Game {
    fn stretch(constraints: &mut [ClockConstraint], time: &Rational) {
        constraints.iter_mut().for_each(|constraint| constraint.bound.limit = &constraint.bound.limit * time);
    }
    fn reweigh(last: &mut FinalWeight, time: &Rational, weight: &Rational) {
        match last {
            FinalWeight::Constant(Value::Finite(constant)) => *constant = &*constant * weight,
            FinalWeight::Constant(_) => {}
            FinalWeight::Affine { coefficients, constant } => {
                coefficients.iter_mut().for_each(|coefficient| *coefficient = &*coefficient * weight / time);
                *constant = &*constant * weight;
            }
            FinalWeight::Sum(terms) | FinalWeight::Min(terms) | FinalWeight::Max(terms) => {
                terms.iter_mut().for_each(|term| reweigh(term, time, weight));
            }
            FinalWeight::If { guard, then, otherwise } => {
                guard.iter_mut().for_each(|all| stretch(all, time));
                [then, otherwise].into_iter().for_each(|branch| reweigh(branch, time, weight));
            }
        }
    }
    let mut game = game(text);
    game.clocks.iter_mut().flat_map(|clock| &mut clock.bound).for_each(|bound| bound.limit = &bound.limit * time);
    for location in &mut game.locations {
        location.rate = &location.rate * weight / time;
        stretch(&mut location.invariant, time);
        if let LocationKind::Target(last) = &mut location.kind {
            reweigh(last, time, weight);
        }
    }
    for edge in &mut game.edges {
        edge.weight = &edge.weight * weight;
        stretch(&mut edge.guard, time);
    }
    game
}

#[test]
fn a_factor_on_all_weights_scales_the_value() {
    let factor = Rational::new(7, 3);
    assert_scales(0..200, factor.clone(), |text, _| rescaled(text, &Rational::ONE, &factor));
}

#[test]
fn the_unit_of_time_does_not_matter() {
    let units = [Rational::new(5, 7), Rational::from(1000)];
    assert_scales(200..400, Rational::ONE, |text, seed| rescaled(text, &units[seed as usize % 2], &Rational::ONE));
}

#[test]
fn numbers_at_the_edge_of_machine_integers_give_the_same_values() {
    let (time, weight) = (Rational::new((1 << 31) + 1, 3), Rational::from((1 << 62) - 1));
    assert_scales(400..460, weight.clone(), |text, _| rescaled(text, &time, &weight));
}

#[test]
fn names_and_the_order_of_items_do_not_matter() {
    assert_scales(500..700, Rational::ONE, |text, seed| {
        let renamed =
            (0..6).fold(text.to_owned(), |text, i| text.replace(&format!("l{i}"), &format!("room_{}", 5 - i)));
        let mut items: Vec<&str> = renamed.lines().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut items);
        game(&items.join("\n"))
    });
}

#[test]
fn the_order_of_up_to_six_clocks_does_not_matter() {
    for seed in 0..45 {
        let text = wide_model(seed);
        let reversed: Vec<&str> = text.lines().rev().collect();
        let (before, after) = (bounds(&game(&text)), bounds(&game(&reversed.join("\n"))));
        assert!(before.is_exact() && before == after, "{before:?}, {after:?}\n{text}");
    }
}

#[test]
fn an_extra_edge_for_min_never_raises_the_value() {
    let mut lowered = 0;
    for seed in 700..900 {
        let (text, random) = (tiny_model(seed), &mut fastrand::Rng::with_seed(seed));
        let plain = game(&text);
        let Some(source) = plain.locations.iter().find(|location| location.owner() == Some(Player::Min)) else {
            continue;
        };
        let target = &plain.locations[random.usize(..plain.locations.len())].name;
        let richer = game(&format!("{text}{} -> {target} weight {};", source.name, random.i32(-3..=3)));
        let (before, after) = (bounds(&plain), bounds(&richer));
        assert!(after.lower <= before.upper, "{before:?}, {after:?}\n{text}");
        lowered += u32::from(after.upper < before.lower);
    }
    assert!(lowered > 10);
}

#[test]
fn a_horizon_gives_the_value_of_the_unrolled_game() {
    for seed in 1000..1300 {
        let (game, horizon) = (game(&tiny_model(seed)), (seed % 7) as u32);
        let found = ask(&game, &Question { horizon: Some(horizon.into()), ..Question::default() });
        assert!(found.is_exact());
        assert_eq!(found, bounds(&unrolled(&game, horizon)), "seed {seed}");
    }
}

#[test]
fn the_solvers_for_no_clock_and_one_agree_with_the_general_one() {
    for seed in (1300..2300).filter(|seed| seed % 5 < 2) {
        let game = game(&tiny_model(seed));
        let (special, budget) = (bounds(&game), Budget::unlimited().with_work(WORK));
        let start = [(game.start.location, Zone::point(&game.start.clocks))];
        let mut solver = Solver::new(&game, &start, &Rational::new(1, 100), false, &budget).unwrap();
        (0..2).for_each(|_| _ = solver.refine(&|_, _| false, &budget));
        let general = solver.start_interval();
        assert!(special.lower <= general.upper && general.lower <= special.upper, "seed {seed}");
        assert!(general.width() <= number("1/100"), "seed {seed}: {general:?}");
    }
}

/// Max pays 1 on each lap until he accepts the exit, and Min can leave at any time, so the value is the exit's weight.
const PATIENCE: &str = "clock x <= 2, y <= 2; max offer; min reply; target done; initial reply;
    offer -> reply when x >= 1 reset x, y weight -1; offer -> done weight -1000000000000;
    reply -> offer reset x, y; reply -> done;";

#[test]
fn a_large_exit_is_not_approached_lap_by_lap() {
    assert_eq!(bounds(&game(PATIENCE)), Interval::exactly(number("-1000000000000")));
}

#[test]
fn a_free_cycle_beside_a_gaining_one_changes_nothing() {
    let text = format!("{PATIENCE} reply -> reply reset x, y;");
    assert_eq!(bounds(&game(&text)), Interval::exactly(number("-1000000000000")));
}

#[test]
fn rounding_settles_whatever_the_denominators_of_the_exits() {
    // With a fine of 4 |x - y/2 - c|, keeping the fine at v leads y to 2c - v/2, so the value is 4c/3.
    for (offset, value) in [("1/6", "2/9"), ("1/7", "4/21"), ("2/11", "8/33")] {
        let found =
            bounds(&game(&include_str!("../../../tests/models/halving.wtg").replace("1/6)", &format!("{offset})"))));
        assert!(found.lower <= number(value) && number(value) <= found.upper && found.width() <= number("1/100"));
    }
}

#[test]
fn a_gain_that_travels_against_the_order_of_the_sweeps_arrives() {
    // Going forwards costs 2 a step and going back 1, and either end is an exit. So from the middle Min goes back.
    for clocks in ["x <= 3", "x <= 3, y <= 3"] {
        let resets = clocks.replace(" <= 3", "");
        let text = format!(
            "clock {clocks}; target l[600]; initial l[300]; l[0] -> l[600] weight 5;
            for i in 0..599 {{ min l[i] rate 2; l[i] -> l[i + 1] when x >= 1 reset {resets}; }}
            for i in 1..599 {{ l[i] -> l[i - 1] reset {resets} weight 1; }}"
        );
        assert_eq!(bounds(&game(&text)), Interval::exactly(number("305")));
    }
}

#[test]
fn the_work_does_not_grow_with_a_clock_that_drifts_to_a_large_bound() {
    // y gains 1 on each lap, and Min may leave at once for 5.
    let text = "clock x <= 1, y <= 1000000000; min a; target t; initial a;
        a -> a when x == 1 reset x weight 1; a -> t weight 5;";
    assert_eq!(bounds(&game(text)), Interval::exactly(number("5")));
}

#[test]
fn a_lower_bound_of_minus_infinity_is_not_credited_to_max() {
    let game = game(&format!("{PATIENCE} reply -> done weight 5;"));
    let question = Question { threshold: Some(Rational::ONE), ..Question::default() };
    let answer = solve(&game, &question, &Budget::unlimited(), &|progress| {
        let has_no_lower_bound = progress.interval.lower == Value::NegativeInfinity;
        assert!(!(has_no_lower_bound && progress.proof.describe().1.contains("lower bound")));
    });
    assert!(answer.interval.upper <= number("1"));
}

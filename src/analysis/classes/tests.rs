//! Holds both classes against their definitions, on small random games.

mod brute_force;

use std::fmt::Write;

use super::*;
use crate::analysis::regions::{Component, Region};
use crate::compile::testing::game;
use crate::game::WitnessKind;
use crate::geometry::Rational;

const DIVERGENT: Class = Class::Divergent;
const ALMOST: Class = Class::AlmostDivergent;
const NEITHER: Class = Class::NotAlmostDivergent;

/// The greatest bound, by the number of clocks.
const SMALL_BOUNDS: [i64; 4] = [1, 7, 2, 1];

fn classify_within(game: &Game, work: u64) -> Classification {
    Classification::of(game, &Units::of(game), |_| true, &Budget::unlimited().with_work(work))
}

/// Both classes, once the evidence has been checked.
fn classes(game: &Game, work: u64) -> (Class, Class) {
    let found = classify_within(game, work);
    let classes = found.class.zip(found.per_cycle_class).expect("both classes are decided");
    let shown = found.evidence.iter().map(|evidence| evidence.flaw.classes());
    let shown = shown.fold((DIVERGENT, DIVERGENT), |worst, next| (worst.0.max(next.0), worst.1.max(next.1)));
    assert_eq!(shown, classes, "the evidence accounts for the classes");
    found.evidence.iter().for_each(|evidence| check_evidence(game, evidence));
    classes
}

fn check_evidence(game: &Game, evidence: &Evidence) {
    let units = Units::of(game);
    let mut weights = Vec::new();
    for turn in &evidence.turns {
        let (arrival, _) = game.replay(&turn.approach).unwrap();
        let (end, weight) = game.replay(&turn.play).unwrap();
        let [arrival_state, first, last] =
            [&arrival, &turn.play.start, &end].map(|at| (at.location, Region::containing(&at.clocks, &units.time)));
        assert!(turn.approach.start == game.start && !turn.play.moves.is_empty());
        assert!(arrival_state == first && first == last);
        assert!(arrival == turn.play.start || !game.start.clocks.iter().all(Rational::is_integer));
        let weight = weight.finite().unwrap().clone();
        assert!(turn.weights.0 <= weight && weight <= turn.weights.1);
        weights.push(weight * &units.weight);
    }
    match (evidence.flaw.kind(), &weights[..]) {
        (WitnessKind::Zero, [weight]) => assert!(weight.is_zero()),
        (WitnessKind::NearZero, [weight]) => assert!(!weight.is_zero() && weight.abs() < Rational::ONE),
        (WitnessKind::MixedSigns, [first, second]) => assert!(first.is_negative() && second.is_positive()),
        _ => panic!("{evidence:?}"),
    }
}

/// Unlike most games, these often have 0-cycles through weights other than 0.
fn random_game(random: &mut fastrand::Rng, bounds: [i64; 4]) -> (String, Game) {
    let clocks = &["x", "y", "z"][..[0, 1, 1, 2, 2, 2, 3][random.usize(..7)]];
    let (bound, size) = (random.i64(1..=bounds[clocks.len()]), random.usize(1..5));
    let (rates, weights) =
        [(-1..=1, -1..=1), (0..=1, -1..=2), (0..=0, 0..=1), (1..=2, -4..=0)][random.usize(..4)].clone();
    let mut text = String::from("initial l0;\n");
    for clock in clocks {
        writeln!(text, "clock {clock} {} {bound};", ["<", "<="][random.usize(..2)]).unwrap();
    }
    for location in 0..size {
        let clause = match random.usize(..8) {
            _ if clocks.is_empty() => String::new(),
            0 => " urgent".to_owned(),
            1 => format!(" rate {} invariant x <= {}", random.i64(rates.clone()), random.i64(1..=bound)),
            _ => format!(" rate {}", random.i64(rates.clone())),
        };
        writeln!(text, "min l{location}{clause};").unwrap();
        for index in 0..random.usize(1..3) {
            let target = if index == 0 { (location + 1) % size } else { random.usize(..size) };
            write!(text, "l{location} -> l{target} weight {} when true", random.i64(weights.clone())).unwrap();
            for _ in 0..random.usize(..=clocks.len().min(1) * 2) {
                let (clock, other) = (clocks[random.usize(..clocks.len())], clocks[random.usize(..clocks.len())]);
                let minus =
                    if clock != other && random.usize(..4) == 0 { format!(" - {other}") } else { String::new() };
                let comparison = ["<", "<=", "==", "==", ">=", ">"][random.usize(..6)];
                write!(text, " && {clock}{minus} {comparison} {}", random.i64(0..=bound)).unwrap();
            }
            let resets: Vec<&str> = clocks.iter().copied().filter(|_| random.bool()).collect();
            writeln!(text, "{}{};", if resets.is_empty() { "" } else { " reset " }, resets.join(", ")).unwrap();
        }
    }
    let mut game = game(&text);
    if random.usize(..4) == 0 {
        game.start.clocks.fill_with(|| Rational::new(random.i64(0..4), 4));
    }
    (text, game)
}

#[test]
fn classes_agree_with_an_enumeration_of_corner_cycles() {
    let (mut random, mut seen) = (fastrand::Rng::with_seed(7), std::collections::BTreeMap::new());
    for _ in 0..2500 {
        let (text, game) = random_game(&mut random, SMALL_BOUNDS);
        let expected = brute_force::classes(&game);
        assert_eq!(classes(&game, u64::MAX), expected, "from {:?}:\n{text}", game.start);
        *seen.entry(expected).or_insert(0) += 1;
    }
    assert!(seen.len() == 5 && seen.values().all(|&count| count >= 5), "every pair of classes occurs: {seen:?}");
}

#[test]
fn the_whole_region_game_gives_the_same_class_and_potentials_that_fit() {
    let (mut random, budget, mut kernel_moves) = (fastrand::Rng::with_seed(8), Budget::unlimited(), 0);
    for _ in 0..1000 {
        let (text, game) = random_game(&mut random, SMALL_BOUNDS);
        let regions = RegionGame::build(&game, Units::of(&game), &budget).unwrap();
        let (partition, mut worst) = (regions.components(|_| true), DIVERGENT);
        for index in 0..partition.count() {
            let Some(component) = Component::of(&regions, &partition, index, |_| true, &budget).unwrap() else {
                continue;
            };
            worst = worst.max(component.class());
            let transitions =
                component.corners.entered_states().into_iter().flat_map(|state| regions.transitions(state));
            for transition in transitions.filter(|&step| component.class() == ALMOST && component.is_in_kernel(step)) {
                let (before, after) =
                    (component.potentials(transition.source), component.potentials(transition.target));
                for step in regions.corner_moves(transition) {
                    assert_eq!(step.weight, &before[step.from] - &after[step.to], "{text}");
                    kernel_moves += usize::from(!step.weight.is_zero());
                }
            }
        }
        assert_eq!(worst, classes(&game, u64::MAX).0, "{text}");
    }
    assert!(kernel_moves > 100);
}

/// With two clocks up to 1000 there are six million regions to a location, far beyond the work allowed here.
#[test]
fn large_constants_are_decided_without_the_whole_region_game() {
    let check = |edges: &str, expected| {
        let game = game(&format!("clock x <= 1000, y <= 1000; min a rate 1; max b rate 2; min c; initial a; {edges}"));
        assert_eq!(classes(&game, 200_000), expected, "{edges}");
    };
    // Each turn takes 5 time units or more, however they are shared.
    check("a -> b reset y; b -> a when x >= 5 reset x;", (DIVERGENT, DIVERGENT));
    // At most 100 time units at rate 2 never make up for the reward.
    check("a -> b reset y; b -> a when x <= 100 reset x weight -300;", (DIVERGENT, DIVERGENT));
    // No turn brings `y` back to its region.
    check("a -> a when x >= 3 reset x weight -7;", (DIVERGENT, DIVERGENT));
    check("a -> c; c -> c when x >= 700 reset x, y; c -> a reset x weight 1;", (ALMOST, ALMOST));
    check("a -> b reset y; b -> a when x >= 200 reset x weight -500;", (NEITHER, NEITHER));
    check("a -> a when x == 700 reset x, y weight -700;", (ALMOST, ALMOST));
    // A turn from `d` need not take exactly the period, but the differences never add up.
    check("a -> d reset y; d -> a when x == 900 reset x weight -900; min d rate 1;", (ALMOST, NEITHER));
    check("a -> d reset y; d -> a when x >= 900 reset x weight -899; min d rate 1;", (DIVERGENT, NEITHER));
}

/// The cheap tests on locations leave these open, and their witnesses lie far from the guards' own constants.
#[test]
fn two_clocks_up_to_a_thousand_get_their_class() {
    let check = |edges: &str, expected| {
        let text = "clock x <= 1000, y <= 1000; min a; min b rate -1; min c rate -1 invariant y <= 954; initial a;";
        assert_eq!(classes(&game(&format!("{text} {edges}")), 20_000_000), expected, "{edges}");
    };
    // From `x = y = 0`, one cycle weighs 4 without waiting, and another 2 - 151.
    let (back, gaining) = ("b -> a reset x weight 1;", "a -> b when y - x == 151 reset x, y weight 1;");
    check(&format!("a -> b when x <= 560 reset x weight 3; {back} {gaining}"), (NEITHER, NEITHER));
    // `y` is never reset on the cycle, so its two waits together cost less than 1.
    check("a -> a reset x weight 1; a -> b reset x; b -> c reset x weight 2; c -> b reset x;", (DIVERGENT, DIVERGENT));
}

/// The cheap tests see constants many units apart here, which the enumeration could not afford.
#[test]
fn the_cheap_tests_promise_no_more_than_the_whole_region_game_shows() {
    let (mut random, budget, mut sharper, mut by_zones) = (fastrand::Rng::with_seed(10), Budget::unlimited(), 0, 0);
    for _ in 0..600 {
        let (text, game) = random_game(&mut random, [1, 12, 4, 2]);
        let (units, edges) = (Units::of(&game), (0..game.edges.len() as u32).map(EdgeId));
        let promised = Suspects::among(&game, &units, edges.collect(), &budget).unwrap();
        let everything =
            Suspects { edges: vec![true; game.edges.len()], at_worst: NEITHER, long_run_at_worst: NEITHER };
        let regions = RegionGame::build(&game, units, &budget).unwrap();
        let whole = Survey::of(&regions, &everything, &budget).unwrap().finish();
        let (class, per_cycle_class) = whole.class.zip(whole.per_cycle_class).unwrap();
        assert!(class <= promised.long_run_at_worst && per_cycle_class <= promised.at_worst, "{text}");
        assert_eq!(classes(&game, u64::MAX), (class, per_cycle_class), "{text}");
        sharper += usize::from(promised.long_run_at_worst < promised.at_worst);

        let (mut refined, reached) = (everything, reach::explore(&game, &budget, |_| Next::Continue).unwrap());
        let mut refinement = Refinement::new(&game, &refined, Some(&reached));
        for _ in 0..4 {
            refinement.split(&budget).unwrap();
            refinement.clear(&regions.units, &mut refined, &budget).unwrap();
        }
        assert!(class <= refined.long_run_at_worst && per_cycle_class <= refined.at_worst, "{text}");
        let on_fewer_edges = Survey::of(&regions, &refined, &budget).unwrap().finish();
        assert_eq!(on_fewer_edges.class.zip(on_fewer_edges.per_cycle_class), Some((class, per_cycle_class)), "{text}");
        by_zones += usize::from(refined.at_worst < promised.at_worst);
    }
    assert!(sharper > 10 && by_zones > 10, "{sharper}, {by_zones}");
}

#[test]
fn weights_beyond_machine_integers_are_exact() {
    let with_weight = |weight: &str| {
        let rate = "100000000000000000000000";
        game(&format!(
            "clock x <= 2; min a rate {rate}; initial a; a -> a when 1 <= x reset x weight -{rate} + {weight};"
        ))
    };
    assert_eq!(classes(&with_weight("1"), u64::MAX), (DIVERGENT, DIVERGENT));
    assert_eq!(classes(&with_weight("0"), u64::MAX), (NEITHER, NEITHER));
}

#[test]
fn the_unit_of_time_comes_from_every_clock_constant_but_not_from_the_start() {
    // A turn from `b` can be short, since `x` need only come back to the same region: (0, 1), but not (1/2, 1).
    let cycle = "clock x <= 1; min a rate 1; min b rate 1; initial a; a -> b; b -> a when x == 1 reset x; a -> t;";
    let mut whole_units = game(&format!("{cycle} target t;"));
    assert_eq!(classes(&whole_units, u64::MAX), (DIVERGENT, NEITHER));
    whole_units.start.clocks[0] = Rational::new(1, 2);
    assert_eq!(classes(&whole_units, u64::MAX), (DIVERGENT, NEITHER));
    let halves = game(&format!("{cycle} target t final if x <= 1/2 then 0 else 1;"));
    assert_eq!(classes(&halves, u64::MAX), (DIVERGENT, DIVERGENT));
}

#[test]
fn too_little_work_gives_no_class_or_the_right_one() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..300 {
        let (text, game) = random_game(&mut random, SMALL_BOUNDS);
        let (class, per_cycle_class) = classes(&game, u64::MAX);
        let hurried = classify_within(&game, random.u64(..600));
        assert!(hurried.class.is_none_or(|found| found == class), "{text}");
        assert!(hurried.per_cycle_class.is_none_or(|found| found == per_cycle_class), "{text}");
        assert_eq!(hurried.per_cycle_class.is_none(), hurried.stopped.is_some());
    }
}

use fastrand::Rng;

use super::*;
use crate::analysis::reach::testing::{GREATEST_CONSTANT, RandomModel, random_moves, random_walk};
use crate::compile::testing::game;
use crate::diagnostic::Code;
use crate::game::{Configuration, EdgeId, LocationId, Move, Player};
use crate::geometry::{Bound, Rational, Value};
use crate::solve::testing::{shared_out, with_high_resets};
use crate::solve::{Question, solve};

/// A game with bounds, or why there is none.
fn bound(model: Game, coverage: Coverage) -> Result<Bounded, Vec<Finding>> {
    let bounded = bounded(&Arc::new(model), coverage, &Budget::unlimited()).unwrap()?;
    match &bounded.unbounded {
        Some(unbounded) => Err(Vec::from_iter(unbounded.lost_clock.clone())),
        None => Ok(bounded),
    }
}

/// The two games have the same moves from `at`, with the same weights and ends, but for delays that a shorter one beats.
fn assert_same_moves(random: &mut Rng, bounded: &Bounded, at: &Configuration, text: &str) {
    let (model, game) = (&bounded.model, &bounded.game);
    let image = bounded.configuration(at).expect(text);
    assert!(game.invariant(image.location).all(|limit| limit.holds(&image.clocks)), "{at:?} in {text}");
    assert!(bounded.model_zone(image.location).unwrap().contains(&at.clocks));
    assert_eq!(bounded.configuration(&bounded.model_configuration(&image)).as_ref(), Some(&image), "{text}");
    let at_end = |game: &Game, at: &Configuration| Some(game.location(at.location).final_weight()?.at(&at.clocks));
    assert_eq!(at_end(model, at), at_end(game, &image), "{at:?} in {text}");

    let in_model = |step: &Move| {
        let (next, weight) = model.step(at, step).expect(text);
        (bounded.configuration(&next).expect(text), weight)
    };
    for step in random_moves(random, game, &image) {
        let original = Move { delay: step.delay.clone(), edge: bounded.model_edge(step.edge) };
        assert_eq!(game.step(&image, &step).unwrap(), in_model(&original), "{at:?} in {text}");
    }
    let is_max = model.location(at.location).owner() == Some(Player::Max);
    for step in random_moves(random, model, at) {
        let (next, weight) = in_model(&step);
        let is_as_good = |edge: EdgeId| {
            let delays = [Some(step.delay.clone()), game.delays(&image, edge).map(|delays| delays.pick())];
            let mut ends =
                delays.into_iter().flatten().filter_map(|delay| game.step(&image, &Move { delay, edge }).ok());
            ends.any(|(end, own)| end == next && if is_max { own >= weight } else { own <= weight })
        };
        let mut images = game.outgoing(image.location).filter(|&edge| bounded.model_edge(edge) == step.edge);
        assert!(images.any(is_as_good), "{step:?} from {at:?} in {text}");
    }
}

fn random_configuration(random: &mut Rng, game: &Game) -> Option<Configuration> {
    let location = LocationId(random.u32(..game.locations.len() as u32));
    let clocks: Vec<Rational> = game.clocks.iter().map(|_| Rational::new(random.i64(0..16), 2)).collect();
    game.invariant(location).all(|limit| limit.holds(&clocks)).then_some(Configuration { location, clocks })
}

#[test]
fn no_move_appears_and_no_useful_move_vanishes() {
    let (mut random, mut accepted, mut everywhere) = (Rng::with_seed(2), 0, 0);
    for case in 0..1200 {
        let text = RandomModel::new(&mut random).text();
        let mut model = game(&text);
        if case % 3 == 0 {
            model.start = random_configuration(&mut random, &model).unwrap_or(model.start.clone());
        }
        let coverage = if case % 2 == 0 { Coverage::Everywhere } else { Coverage::Reachable };
        let bounded = match bound(model.clone(), coverage) {
            Ok(bounded) => bounded,
            Err(refusals) => {
                refusals.iter().for_each(|refusal| assert_is_borne_out(&model, refusal, &text));
                continue;
            }
        };
        assert!(bounded.game.clocks.iter().all(|clock| clock.bound.is_some()));
        assert_eq!(bounded.configuration(&model.start).as_ref(), Some(&bounded.game.start));
        accepted += 1;
        everywhere += usize::from(bounded.coverage == Coverage::Everywhere);
        for _ in 0..8 {
            let anywhere =
                random_configuration(&mut random, &model).filter(|_| bounded.coverage == Coverage::Everywhere);
            for at in random_walk(&mut random, &model, anywhere.as_ref().unwrap_or(&model.start)) {
                assert_same_moves(&mut random, &bounded, &at, &text);
            }
        }
    }
    assert!(accepted > 700 && everywhere > 150, "{accepted} accepted, {everywhere} for all valuations");
}

fn assert_is_borne_out(model: &Game, refusal: &Finding, text: &str) {
    let end = refusal.trace.as_ref().map(|trace| model.replay(trace).expect(text).0);
    if refusal.diagnostic.code == Code::PaidWait {
        let end = end.expect(text);
        assert!(
            model.outgoing(end.location).filter_map(|edge| model.delays(&end, edge)).any(|all| all.latest.is_none())
        );
    }
}

/// Within a horizon, a limit on each delay that is above all constants changes no value, and it bounds every clock.
#[test]
fn values_are_those_under_generous_declared_bounds() {
    const HORIZON: i64 = 4;
    const DELAY: i64 = GREATEST_CONSTANT + 1;
    let value = |game: &Game| {
        let question = Question { horizon: Some(HORIZON as u64), ..Question::default() };
        let interval = solve(game, &question, &Budget::unlimited(), &|_| {}).interval;
        assert!(interval.is_exact());
        interval.upper
    };
    let (mut random, mut finite) = (Rng::with_seed(3), 0);
    for _ in 0..300 {
        let model = RandomModel::new(&mut random);
        let Ok(bounded) = bound(game(&model.text()), Coverage::Reachable) else { continue };
        let far = (HORIZON + 1) * DELAY;
        let clocks = format!("x <= {far}, y <= {}, wait <= {far}", model.bound.unwrap_or(far));
        let expected = value(&game(&model.text_with(&clocks, &format!("wait <= {DELAY}"), Some("wait"))));
        assert_eq!(value(&bounded.game), expected, "{}", model.text());
        finite += usize::from(expected.finite().is_some());
    }
    assert!(finite > 100, "{finite}");
}

fn with_network_rules(mut model: Game) -> Game {
    model.network = Arc::new(crate::model::Network { rules: Rules::Network, ..(*model.network).clone() });
    model
}

/// The two share no argument: one cuts long waits short, and the other follows them without end.
#[test]
fn bounding_and_unbounded_zones_give_the_same_values() {
    let (mut random, mut finite) = (Rng::with_seed(4), [0; 2]);
    let question = Question { precision: Some(Rational::new(1, 100)), ..Question::default() };
    let value = |game: &Game| solve(game, &question, &Budget::unlimited().with_work(500_000), &|_| {}).interval;
    for seed in 0..500 {
        let text = RandomModel::new(&mut random).text();
        let model = if seed % 2 == 0 { shared_out(game(&text), seed) } else { game(&text) };
        let model = with_network_rules(if seed % 3 == 0 { with_high_resets(model, seed) } else { model });
        let bounded = bounded(&Arc::new(model), Coverage::Reachable, &Budget::unlimited()).unwrap().unwrap();
        let (found, direct) = (value(&bounded.game), value(&bounded.model));
        assert!(found.lower <= direct.upper && direct.lower <= found.upper, "{seed}: {found:?}, {direct:?}\n{text}");
        let is_finite = found.is_exact() && direct.is_exact() && found.upper.finite().is_some();
        finite[usize::from(bounded.unbounded.is_some())] += u32::from(is_finite);
    }
    assert!(finite[0] > 80 && finite[1] > 20, "{finite:?}");
}

#[test]
fn in_a_network_passing_to_a_wait_that_pays_is_worth_infinity() {
    let value = |text: &str| {
        let model = Arc::new(with_network_rules(game(text)));
        let bounded = bounded(&model, Coverage::Reachable, &Budget::unlimited()).unwrap().unwrap();
        solve(&bounded.game, &Question::default(), &Budget::unlimited(), &|_| {}).interval.lower
    };
    let text = "clock x; min a; max b rate 1; target t; initial a; a -> b; b -> t when x >= 1;";
    assert_eq!(value(text), Value::PositiveInfinity);
    assert_eq!(value(&format!("{text} a -> t weight 50;")), Value::Finite(50.into()));
    assert_eq!(value(&text.replace("target t", "target t final -inf")), Value::NegativeInfinity);
}

#[test]
fn a_game_with_bounds_is_its_own_bounded_game() {
    let bounded =
        bound(game("clock x <= 1; max a rate 1; target t; initial a; a -> t;"), Coverage::Everywhere).unwrap();
    assert!(Arc::ptr_eq(&bounded.game, &bounded.model));
}

#[test]
fn clocks_that_invariants_limit_split_nothing() {
    let model = game(include_str!("../../../tests/models/task_graph.wtg"));
    let bounded = bound(model, Coverage::Reachable).unwrap();
    assert!(bounded.game.locations.len() <= bounded.model.locations.len());
    assert!(bounded.game.clocks.iter().all(|clock| clock.bound == Some(Bound::at_most(7.into()))));
}

#[test]
fn clocks_that_run_together_pass_their_ceilings_in_turn() {
    let text = "clock x[12]; target s[12]; initial s[0];
                for i in 0..11 { min s[i] rate 1; s[i] -> s[i + 1] when x[i] >= i + 1; }";
    assert!(bound(game(text), Coverage::Reachable).unwrap().game.locations.len() <= 13 * 13);
}

#[test]
fn a_ceiling_rises_to_the_limit_of_a_clock_that_a_final_weight_reads() {
    let text = "clock x, total; var laps: 0..300 = 0; max a invariant x <= 1; target t final total; initial a;
                a -> a when laps < 300 reset x set laps = laps + 1; a -> t;";
    let bounded = bound(game(text), Coverage::Everywhere).unwrap();
    assert_eq!(bounded.coverage, Coverage::Reachable);
    assert!(bounded.game.clocks[1].bound.as_ref().unwrap().admits(&301.into()));
}

#[test]
fn a_paid_wait_that_timing_rules_out_is_not_refused() {
    let text = "clock x, y; min a invariant x <= 1; min b urgent; max c rate 1; target t; initial a;
                a -> b; b -> c when y > 2; b -> t; c -> t;";
    assert_eq!(bound(game(text), Coverage::Everywhere).unwrap().coverage, Coverage::Reachable);
}

#[test]
fn a_difference_that_the_ceilings_decide_is_not_refused() {
    // Once `x` is above 2 on entry to `b`, the guard is false whatever `x` is.
    let text = "clock x, y; min a; min b; target t; initial a; a -> b reset y; b -> t when x - y <= 1;";
    assert_eq!(bound(game(text), Coverage::Reachable).unwrap().game.edges.len(), 3);
}

#[test]
fn each_refusal_is_mended_by_its_edit() {
    let cases = [
        (Code::PaidWait, "clock x; max a rate 2; target t; initial a; a -> t when x >= 1;"),
        (Code::PaidWait, "clock x[2]; min a invariant true => x[0] >= 0 rate -1; target t; initial a; a -> t;"),
        (Code::ClockWithoutLimit, "clock x; min a; target t final x; initial a; a -> t;"),
        (Code::ClockWithoutLimit, "clock x[2]; min a; target t final x[1]; initial a; a -> t;"),
        (
            Code::ClockWithoutLimit,
            "clock x, y; min a; min b; min c; target t; initial a; a -> b reset y; b -> c; c -> t when x - y <= 1;",
        ),
        (
            Code::ClockWithoutLimit,
            "clock x, y <= 1; min a; target t final -x; initial a; a -> a when y == 1 reset y; a -> t;",
        ),
    ];
    for (code, text) in cases {
        let refusals = bound(game(text), Coverage::Reachable).unwrap_err();
        let [Finding { diagnostic, .. }] = &refusals[..] else { panic!("{refusals:?}") };
        assert_eq!(diagnostic.code, code, "{text}");
        let mut mended = text.to_string();
        diagnostic.fixes[0]
            .edits
            .iter()
            .rev()
            .for_each(|edit| mended.replace_range(edit.span.range(), &edit.replacement));
        assert!(bound(game(&mended), Coverage::Reachable).is_ok(), "{mended}");
    }
}

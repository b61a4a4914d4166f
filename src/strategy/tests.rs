//! Strategies are played before a referee who knows only the rules, and held to the value that `solve` gives.

use std::sync::Arc;

use super::testing::{
    Solved, WORK, hold_to_the_value, patient_model, random_models, random_networks, solved, solved_within,
};
use super::{Contest, Contestant, Fate, Harvest, Strategy, demonstrate_infinity, schedule};
use crate::analysis::{Coverage, bounded};
use crate::budget::Budget;
use crate::compile::testing::game;
use crate::game::{Decision, EdgeId, Game, Player, Step, Turn};
use crate::geometry::{Rational, Value};
use crate::search;
use crate::solve::{Question, Tracker};

#[test]
fn on_random_games_both_strategies_are_within_epsilon_of_the_value() {
    hold_all(random_models(300));
}

#[test]
fn so_they_are_on_random_networks() {
    hold_all(random_networks(200));
}

/// Locations that no play reaches make a game large enough to be solved on lists.
#[test]
fn so_they_are_on_large_games_of_one_clock() {
    let small = random_models(400).filter(|text| text.contains("clock x") && !text.contains("clock y"));
    let patient = (0..10).map(|seed| patient_model(3 * seed));
    hold_all(small.chain(patient).map(|text| text + "for i in 0..500 { min idle[i]; }"));
}

#[test]
fn so_is_the_schedule_that_a_search_finds() {
    let mut played = 0;
    for text in random_models(300).chain(random_networks(300)) {
        let text = text.replace("max", "min").replace(" -1", " 1").replace(" -2", " 2").replace(" -3", " 3");
        let Some(Solved { model, value, .. }) = solved(&text).filter(|it| search::suits(&it.model.network).is_ok())
        else {
            continue;
        };
        let (network, budget) = (model.network.clone(), Budget::unlimited());
        let question = Question { precision: Some(Rational::new(1, 100)), ..Question::default() };
        let mut harvest = Harvest::new(&network, &question);
        let asked = harvest.next_question(0).unwrap();
        let tracker = Tracker::new(&asked, &|_| {});
        assert!(
            search::solve(&network, &tracker, &budget, &mut |game, play| harvest.keep_play(game, play)).stop.is_none()
        );
        harvest.interval = tracker.interval();
        let strategies = [Player::Min, Player::Max].map(|player| harvest.strategy(player, &budget).unwrap().ok());
        played += usize::from(strategies[0].is_some());
        hold_to_the_value(&Solved { model, value, strategies }, &text);
    }
    assert!(played > 100, "{played}");
}

#[test]
fn a_schedule_tells_visits_of_one_state_apart_and_skips_a_lap_that_changes_nothing() {
    let text =
        "clock x, y; min a rate 1; target g; initial a; a -> a when x <= 1 reset x; a -> g when y >= 2 && x == 0;";
    let model = game(text);
    let step = |(delay, edge): (i64, u32)| Step { delay: delay.into(), party: model.edge(EdgeId(edge)).party.clone() };
    let strategy = schedule::strategy(&model.network, &[(1, 0), (0, 0), (1, 0), (0, 1)].map(step));
    let mut contest = Contest::new(&model.network, Contestant::Following(&strategy), Contestant::Random, 0);
    while let Turn::Of(player) = contest.referee().turn() {
        contest.advance(player).unwrap();
    }
    assert_eq!((contest.referee().rounds().len(), strategy.rows().count()), (3, 3));
    assert_eq!(contest.referee().total(), Some(Rational::from(2).into()));
}

#[test]
fn so_they_are_under_a_horizon() {
    let mut counting = 0;
    for (text, horizon) in random_models(60).chain(random_networks(60)).zip((0..7).cycle()) {
        let Some(solved) = solved_within(&text, Some(horizon)) else { continue };
        hold_to_the_value(&solved, &text);
        counting += solved.strategies.iter().flatten().filter(|it| it.rows().any(|row| row.moves_left > 0)).count();
    }
    assert!(counting > 3, "{counting}");
}

/// In each model all of Min's ways weigh 0, and the soonest ends at the time given.
#[test]
fn among_equally_good_moves_min_takes_the_one_that_finishes_soonest() {
    let heading = "clock t <= 13; var p: 0..1 = 0; min idle; min far; max gate; target full; initial idle;";
    for (edges, time, moves) in [
        (&["idle -> idle when p == 0 && t == 10 set p = 1;", "idle -> full;"][..], 0, 1),
        (&["idle -> far;", "far -> full when t >= 9;", "idle -> full when t >= 2;"], 2, 1),
        (&["idle -> full when t >= 7;", "idle -> far when t >= 1;", "far -> full when t >= 3;"], 3, 2),
        (&["idle -> gate;", "gate -> full when t >= 12;", "idle -> far when t == 4;", "far -> full;"], 4, 2),
        (&["idle -> far;", "far -> full;", "far -> idle;", "idle -> full;"], 0, 1),
    ] {
        for lines in [edges.to_vec(), edges.iter().rev().copied().collect()] {
            let (model, min) = strategy_of_min(&format!("{heading} {}", lines.concat()));
            let mut contest = Contest::new(&model.network, Contestant::Following(&min), Contestant::Random, 0);
            while let Turn::Of(player) = contest.referee().turn() {
                contest.advance(player).unwrap();
            }
            assert_eq!(
                (&contest.referee().now().time, contest.referee().rounds().len()),
                (&time.into(), moves),
                "{lines:?}"
            );
        }
    }
}

fn hold_all(texts: impl Iterator<Item = String>) {
    let (mut games, mut played, mut with_allowance, mut with_margin) = (0, 0, 0, 0);
    for text in texts {
        games += 1;
        let Some(solved) = solved(&text) else { continue };
        hold_to_the_value(&solved, &text);
        played += 1;
        with_allowance += solved.strategies.iter().flatten().filter(|it| it.needs_allowance()).count();
        with_margin += solved.strategies.iter().flatten().filter(|it| it.loses_on_delays()).count();
    }
    let counts = format!("{played} of {games} played, {with_allowance} with an allowance, {with_margin} with a margin");
    assert!(played > games * 3 / 4 && with_allowance > games / 50 && with_margin > games / 50, "{counts}");
}

#[test]
fn so_they_are_where_min_must_count_laps() {
    let mut with_laps = 0;
    for (text, solved) in (0..60).map(patient_model).filter_map(|text| Some((text.clone(), solved(&text)?))) {
        hold_to_the_value(&solved, &text);
        let mut needs = solved.strategies[0].iter().flat_map(Strategy::rows).filter_map(|row| row.needs.as_ref());
        with_laps += usize::from(needs.any(|need| need.lap.is_some()));
    }
    assert!(with_laps > 0);
}

#[test]
fn so_they_are_on_the_known_games() {
    for text in [
        include_str!("../../tests/models/cliff.wtg"),
        include_str!("../../tests/models/halving.wtg"),
        include_str!("../../tests/models/idle_clock.wtg"),
        include_str!("../../tests/models/one_clock.wtg"),
        // A stubborn Max makes the play last 2W moves.
        &include_str!("../../tests/models/patience.wtg").replace("1000000000000", "1000"),
        include_str!("../../tests/models/seven_rates.wtg"),
        include_str!("../../tests/models/thirds_unbounded.wtg"),
        include_str!("../../tests/models/two_clocks.wtg"),
        include_str!("../../tests/models/zeno.wtg"),
    ] {
        hold_to_the_value(&solved(text).expect(text), text);
    }
}

fn strategy_of_min(text: &str) -> (Arc<Game>, Strategy) {
    let Solved { model, strategies: [min, _], .. } = solved(text).unwrap();
    (model, min.unwrap())
}

#[test]
fn min_outlasts_a_max_who_never_leaves() {
    let (model, min) =
        strategy_of_min(&include_str!("../../tests/models/patience.wtg").replace("1000000000000", "5000"));
    assert!(min.rows().count() <= 2);
    let mut contest = Contest::new(&model.network, Contestant::Following(&min), Contestant::Outside, 0);
    while let Turn::Of(player) = contest.referee().turn() {
        let back = contest.referee().options(player).find(|(transition, _)| transition.weight == -Rational::ONE);
        match back.map(|(transition, _)| Step { delay: Rational::ZERO, party: transition.party.clone() }) {
            Some(step) => contest.hand_in(Decision::Move(step)).unwrap(),
            None => _ = contest.advance(player).unwrap(),
        }
        assert!(contest.referee().rounds().len() <= 10_001);
    }
    assert_eq!(contest.referee().now().weight, Rational::from(-5000));
}

#[test]
fn free_cycles_and_loops_that_time_ends_need_no_memory() {
    for text in [
        "clock x <= 2; min a; min b; target t; initial a; a -> b reset x; b -> a; a -> t weight 9; b -> t weight 7;",
        "clock x <= 1, y <= 40; min work rate 1; max check urgent; target t; initial work;
         work -> check when x == 1 reset x; work -> t weight 100; check -> work when y < 30; check -> t;",
    ] {
        assert!(!strategy_of_min(text).1.needs_allowance(), "{text}");
    }
}

#[test]
fn every_infinite_value_is_explained_by_a_legal_play() {
    let mut infinite = 0;
    for text in random_models(150).chain(random_networks(100)) {
        let (model, budget) = (Arc::new(game(&text)), Budget::unlimited());
        let Ok(Ok(bounded)) = bounded(&model, Coverage::Reachable, &budget) else { continue };
        let value = crate::solve::solve(&bounded.game, &Question::default(), &budget.with_work(WORK), &|_| {}).interval;
        if !value.is_exact() || value.upper.finite().is_some() || bounded.unbounded.is_some() {
            continue;
        }
        infinite += 1;
        let shown = demonstrate_infinity(&bounded, &value.upper, &budget).expect(&text);
        let play = shown.referee.play_in(&model);
        assert_eq!(play.moves.len(), shown.referee.rounds().len(), "{text}");
        let (end, weight) = model.replay(&play).expect(&text);
        let is_target = model.location(end.location).is_target();
        match value.upper {
            Value::PositiveInfinity => assert!(!is_target || weight == Value::PositiveInfinity, "{text}"),
            _ => assert!(is_target && weight < Value::PositiveInfinity, "{text}"),
        }
        assert!(is_target == (shown.fate == Fate::Target) || value.upper == Value::NegativeInfinity, "{text}");
    }
    assert!(infinite > 15, "{infinite}");
}

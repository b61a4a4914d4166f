//! Strategies are played before a referee who knows only the rules, and held to the value that `solve` gives.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::analysis::{Coverage, bounded};
use crate::compile::testing::game;
use crate::game::{Game, Move, Referee, Turn};
use crate::solve::testing::tiny_model;

const WORK: u64 = 3_000_000;
/// What Min must get below where the value is `-inf`.
const THRESHOLD: i64 = -30;

pub struct Solved {
    pub model: Arc<Game>,
    pub value: Interval,
    pub strategies: [Option<Strategy>; 2],
}

fn epsilon() -> Rational {
    Rational::new(1, 100)
}

/// `None` if the model is refused, or the bounds do not meet in time.
pub fn solved(text: &str) -> Option<Solved> {
    let (model, budget) = (Arc::new(game(text)), Budget::unlimited().with_work(WORK));
    let bounded = bounded(&model, Coverage::Reachable, &budget).ok()?.ok()?;
    let mut question = Question { precision: Some(epsilon()), ..Question::default() };
    let value = crate::solve::solve(&bounded.game, &question, &budget, &|_| {}).interval;
    question.threshold = (value.upper == Value::NegativeInfinity).then(|| THRESHOLD.into());
    let synthesis = Synthesis::new(&bounded, &question, &budget, &|_| {}).ok()?;
    let value = value.intersection(synthesis.interval.clone());
    assert!(value.lower <= value.upper, "{text}");
    let strategies = [Player::Min, Player::Max].map(|player| match synthesis.strategy(player, &Budget::unlimited()) {
        Ok(Ok(strategy)) => Some(strategy),
        refusal => {
            assert_eq!(refusal, Ok(Err(Refusal::Hopeless)), "{text}");
            None
        }
    });
    Some(Solved { model, value, strategies })
}

/// Tiny models. In one of every three, the first clock has no bound. `WTGC_GAMES` asks for another count.
pub fn random_models(count: u64) -> impl Iterator<Item = String> {
    let count = std::env::var("WTGC_GAMES").ok().and_then(|count| count.parse().ok()).unwrap_or(count);
    (0..count).map(|seed| match tiny_model(seed) {
        text if seed % 3 == 0 && text.starts_with("clock x") => {
            format!("clock x;\n{}", text.split_once('\n').unwrap().1)
        }
        text => text,
    })
}

/// A move that avoids the targets if it can, at or near an end of its delays.
fn stubborn_move(referee: &Referee, random: &mut Rng) -> Move {
    let mut options: Vec<_> = referee.options().collect();
    random.shuffle(&mut options);
    let ends = |edge| referee.game.location(referee.game.edge(edge).target).is_target();
    let (edge, delays) = options.into_iter().min_by_key(|(edge, _)| ends(*edge)).unwrap();
    let latest = delays.latest.clone().filter(|latest| !latest.strict && random.bool());
    Move { delay: latest.map_or_else(|| delays.pick(), |latest| latest.limit), edge }
}

/// The weight of a play, which is `+inf` if it is cut short. On the way, what `player` guarantees never gets worse.
fn weight_of(mut contest: Contest, player: Player, seed: u64, text: &str) -> Value {
    let (most_moves, mut random) = (if player == Player::Min { 20_000 } else { 100 }, Rng::with_seed(seed));
    let mut promised = contest.guarantee(player).unwrap();
    for _ in 0..most_moves {
        match contest.referee().turn() {
            Turn::Target(_) => return promised,
            Turn::DeadEnd => break,
            Turn::Of(mover) if matches!(contest.contestant(mover), Contestant::Outside) => {
                contest.hand_in(stubborn_move(contest.referee(), &mut random)).unwrap()
            }
            Turn::Of(mover) => contest.advance(mover).unwrap_or_else(|fault| panic!("{mover:?}: {fault:?}\n{text}")),
        }
        let next = contest.guarantee(player).unwrap();
        let is_kept = if player == Player::Min { next <= promised } else { next >= promised };
        assert!(is_kept, "{player:?} guaranteed {promised}, and now {next}: {:?}\n{text}", contest.referee().play());
        promised = next;
    }
    Value::PositiveInfinity
}

fn hold_to_the_value(Solved { model, value, strategies: [min, max] }: &Solved, text: &str) {
    assert_eq!(
        (min.is_some(), max.is_some()),
        (value.upper != Value::PositiveInfinity, value.lower != Value::NegativeInfinity)
    );
    fn opponents(best: &Option<Strategy>) -> impl Iterator<Item = (Contestant<'_>, u64)> {
        best.iter().map(Contestant::Following).chain([Contestant::Random; 6]).chain([Contestant::Outside; 3]).zip(0..)
    }
    if let Some(min) = min {
        for (opponent, seed) in opponents(max) {
            let weight =
                weight_of(Contest::new(model, Contestant::Following(min), opponent, seed), Player::Min, seed, text);
            let limit = if value.upper == Value::NegativeInfinity {
                Rational::from(THRESHOLD).into()
            } else {
                value.lower.plus(&epsilon())
            };
            assert!(weight <= min.guarantee() && min.guarantee() <= limit, "Min gets {weight} at {value:?}\n{text}");
        }
    }
    if let Some(max) = max {
        for (opponent, seed) in opponents(min) {
            let weight =
                weight_of(Contest::new(model, opponent, Contestant::Following(max), seed), Player::Max, seed, text);
            let limit = value.upper.plus(&-epsilon());
            assert!(weight >= max.guarantee() && max.guarantee() >= limit, "Max gets {weight} at {value:?}\n{text}");
        }
    }
}

#[test]
fn on_random_games_both_strategies_are_within_epsilon_of_the_value() {
    let (mut games, mut played, mut with_allowance, mut with_margin) = (0, 0, 0, 0);
    for text in random_models(300) {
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

/// Mostly negative cycles, from which Max has exits that are far lower than Min's.
fn patient_model(seed: u64) -> String {
    let (random, is_timed) = (&mut Rng::with_seed(seed), seed.is_multiple_of(3));
    let mut text = format!("{} target t; initial l0;\n", if is_timed { "clock x <= 1;" } else { "" });
    for source in 0..5 {
        let (owner, exit) = if source % 2 == 0 { ("min", random.i32(0..9)) } else { ("max", random.i32(-400..-350)) };
        let rate = if is_timed { format!("rate {}", random.i32(-1..=1)) } else { String::new() };
        text += &format!("{owner} l{source} {rate}; l{source} -> t weight {exit};\n");
        for _ in 0..2 {
            let target = if source % 2 == 0 { 1 + 2 * random.u8(..2) } else { 2 * random.u8(..3) };
            let timing =
                ["", "when x > 0", "when x < 1 reset x", "reset x"][if is_timed { random.usize(..4) } else { 0 }];
            text += &format!("l{source} -> l{target} {timing} weight {};\n", random.i32(-4..=2));
        }
    }
    text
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
    let mut contest = Contest::new(&model, Contestant::Following(&min), Contestant::Outside, 0);
    while let Turn::Of(player) = contest.referee().turn() {
        let back = contest.referee().options().find(|(edge, _)| model.edge(*edge).weight == -Rational::ONE);
        match back {
            Some((edge, _)) => contest.hand_in(Move { delay: Rational::ZERO, edge }).unwrap(),
            None => contest.advance(player).unwrap(),
        }
        assert!(contest.referee().moves().len() <= 10_001);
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
    for text in random_models(150) {
        let (model, budget) = (Arc::new(game(&text)), Budget::unlimited());
        let Ok(Ok(bounded)) = bounded(&model, Coverage::Reachable, &budget) else { continue };
        let value = crate::solve::solve(&bounded.game, &Question::default(), &budget.with_work(WORK), &|_| {}).interval;
        if !value.is_exact() || value.upper.finite().is_some() {
            continue;
        }
        infinite += 1;
        let finding = explain_infinity(&bounded, &value.upper, &budget).expect(&text);
        let (end, weight) = model.replay(&finding.trace.unwrap()).expect(&text);
        let is_target = model.location(end.location).is_target();
        match value.upper {
            Value::PositiveInfinity => assert!(!is_target || weight == Value::PositiveInfinity, "{text}"),
            _ => assert!(is_target && weight < Value::PositiveInfinity, "{text}"),
        }
        assert!(!finding.diagnostic.labels.is_empty());
    }
    assert!(infinite > 15, "{infinite}");
}

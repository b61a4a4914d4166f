//! Random models, and the check that holds their strategies to the value before a referee who knows only the rules.

use std::sync::Arc;

use fastrand::Rng;

use super::{Contest, Contestant, Refusal, Strategy, Synthesis};
use crate::analysis::{Coverage, bounded};
use crate::budget::Budget;
use crate::compile::testing::game;
use crate::game::{Decision, Game, Player, Referee, Step, Turn};
use crate::geometry::{Rational, Value};
use crate::model::Network;
use crate::solve::testing::tiny_model;
use crate::solve::{Interval, Question};

pub const WORK: u64 = 3_000_000;
/// What Min must get below where the value is `-inf`.
const THRESHOLD: i64 = -30;

pub struct Solved {
    pub model: Arc<Game>,
    pub value: Interval,
    pub strategies: [Option<Strategy>; 2],
}

pub fn epsilon() -> Rational {
    Rational::new(1, 100)
}

/// `None` if the model is refused, or the bounds do not meet in time.
pub fn solved(text: &str) -> Option<Solved> {
    solved_within(text, None)
}

pub fn solved_within(text: &str, horizon: Option<u64>) -> Option<Solved> {
    let (model, budget) = (Arc::new(game(text)), Budget::unlimited().with_work(WORK));
    let bounded = bounded(&model, Coverage::Reachable, &budget).ok()?.ok()?;
    let mut question = Question { precision: Some(epsilon()), horizon, ..Question::default() };
    let value = crate::solve::solve(&bounded.game, &question, &budget, &|_| {}).interval;
    question.threshold = (value.upper == Value::NegativeInfinity).then(|| THRESHOLD.into());
    let synthesis = Synthesis::new(&bounded, &question, &budget, &|_| {}).ok()?;
    let value = value.intersection(synthesis.interval.clone());
    assert!(value.lower <= value.upper, "{text}");
    let strategies = [Player::Min, Player::Max].map(|player| synthesis.strategy(player, &Budget::unlimited()).unwrap());
    if strategies.contains(&Err(Refusal::EndlessWait)) {
        assert!(
            bounded.unbounded.as_ref().is_some_and(|it| !it.paid_waits.is_empty() || it.lost_clock.is_some()),
            "{text}"
        );
        return None;
    }
    let strategies = strategies.map(|it| it.inspect_err(|why| assert_eq!(*why, Refusal::Hopeless, "{text}")).ok());
    Some(Solved { model, value, strategies })
}

/// `WTGC_GAMES` asks for another count.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("WTGC_GAMES").ok().and_then(|count| count.parse().ok()).unwrap_or(usual)
}

/// Tiny models. In one of every three, the first clock has no bound.
pub fn random_models(count: u64) -> impl Iterator<Item = String> {
    seeds(count).map(model)
}

fn model(seed: u64) -> String {
    match tiny_model(seed) {
        text if seed.is_multiple_of(3) && text.starts_with("clock x") => {
            format!("clock x;\n{}", text.split_once('\n').unwrap().1)
        }
        text => text,
    }
}

/// Half of them are tiny models in which edges have changed hands, and half are networks of two automata.
pub fn random_networks(count: u64) -> impl Iterator<Item = String> {
    seeds(count).zip((0..).map(model)).map(|(seed, text)| {
        let random = &mut Rng::with_seed(!seed);
        if seed % 2 == 1 {
            return two_automata(random);
        }
        let mut owned =
            |edge: &str| edge.replace(';', ["", "", " by min", " by max", " by max"][random.usize(..5)]) + ";";
        text.lines().map(|line| if line.contains("->") { owned(line) } else { line.to_owned() } + "\n").collect()
    })
}

fn two_automata(random: &mut Rng) -> String {
    let (lowest, bound) = ([0, 0, -2][random.usize(..3)], ["", " <= 3", " <= 3"][random.usize(..3)]);
    let mut text = format!("var n: 0..2 = 0; sync go{};\n", ["", " broadcast"][random.usize(..2)]);
    for (name, other, mark) in [("A", "B", '!'), ("B", "A", '?')] {
        text += &format!("automaton {name} {{ clock x{bound}; initial l0; min l3;\n");
        for source in 0..3 {
            let (owner, deadline) = match random.u8(..6) {
                0 => ("min", "urgent".to_owned()),
                1..4 => ("min", format!("rate {}", random.i32(lowest..3))),
                _ => (
                    "max",
                    format!("rate {} invariant x <{} 2", random.i32(lowest..3), ["", "=", "="][random.usize(..3)]),
                ),
            };
            text += &format!("{owner} l{source} {deadline};\n");
            for count in 0..random.u8(2..4) {
                let target = if count == 0 { source + 1 } else { random.u8(..4) };
                let timing = format!("x {} {}", ["<", "<=", ">", ">=", "=="][random.usize(..5)], random.u8(1..3));
                let guard = match random.u8(..6) {
                    _ if count == 0 => ["true", "x > 0", "x >= 1"][random.usize(..3)].to_owned(),
                    0 => format!("n != {}", random.u8(..3)),
                    1 if !bound.is_empty() => format!("x <= {other}.x"),
                    _ => timing,
                };
                let extra = match random.u8(..6) {
                    _ if count == 0 => String::new(),
                    0 => format!("sync go{mark}"),
                    1 => format!("set n = {}", random.u8(..3)),
                    2 => "by min".to_owned(),
                    _ => "by max".to_owned(),
                };
                let reset = if count == 0 { "reset x" } else { ["", "", "reset x", "reset x = 1"][random.usize(..4)] };
                let (target, weight) =
                    (if extra == "by max" { target.max(source + 1) } else { target }, random.i32(lowest..4));
                text += &format!("l{source} -> l{target} when {guard} {extra} {reset} weight {weight};\n");
            }
        }
        text += "}\n";
    }
    text + ["target t when A.l3 && B.l3 final n;", "target t when A.l3;"][random.usize(..2)]
}

/// A decision that avoids the targets if it can, at or near an end of its delays.
fn stubborn(referee: &Referee, player: Player, random: &mut Rng) -> Decision {
    let mut options: Vec<_> = referee.options(player).collect();
    random.shuffle(&mut options);
    let ends = |state: &crate::model::State| referee.network.location(state.locations[0]).owner.is_none();
    let (transition, delays) = options.into_iter().min_by_key(|(transition, _)| ends(&transition.target)).unwrap();
    let near = |end: &Rational, inside: Rational| end + (inside - end) / Rational::from(1 << 20);
    let delay = match &delays.latest {
        Some(latest) if random.bool() && latest.strict => near(&latest.limit, delays.pick()),
        Some(latest) if random.bool() && !latest.strict => latest.limit.clone(),
        _ => near(&delays.earliest, delays.pick()),
    };
    // Long numbers would make a long play slow.
    let delay = if referee.rounds().len() < 6 || delay.is_integer() { delay } else { delays.pick() };
    Decision::Move(Step { delay, party: transition.party.clone() })
}

/// The weight of a play, which is `+inf` if it is cut short. On the way, what `player` guarantees never gets worse.
fn weight_of(mut contest: Contest, player: Player, horizon: Option<u64>, seed: u64, text: &str) -> Value {
    let (most_moves, mut random) = (if player == Player::Min { 20_000 } else { 100 }, Rng::with_seed(seed));
    let mut promised = contest.guarantee(player).unwrap();
    for _ in 0..most_moves {
        match contest.referee().turn() {
            Turn::Target(_) => return promised,
            Turn::DeadEnd => break,
            _ if horizon == Some(contest.referee().rounds().len() as u64) => break,
            Turn::Of(mover) if matches!(contest.contestant(mover), Contestant::Outside) => {
                contest.hand_in(stubborn(contest.referee(), mover, &mut random)).unwrap()
            }
            Turn::Of(mover) => {
                _ = contest
                    .advance(mover)
                    .unwrap_or_else(|fault| panic!("{mover:?}: {fault:?} at {:?}\n{text}", contest.referee().now()))
            }
        }
        let next = contest.guarantee(player).unwrap();
        let is_kept = if player == Player::Min { next <= promised } else { next >= promised };
        assert!(is_kept, "{player:?} guaranteed {promised}, and now {next}: {:?}\n{text}", contest.referee().rounds());
        promised = next;
    }
    Value::PositiveInfinity
}

pub fn hold_to_the_value(Solved { model, value, strategies: [min, max] }: &Solved, text: &str) {
    assert_eq!(
        (min.is_some(), max.is_some()),
        (value.upper != Value::PositiveInfinity, value.lower != Value::NegativeInfinity)
    );
    if let Some(min) = min {
        let limit = match value.upper {
            Value::NegativeInfinity => Rational::from(THRESHOLD).into(),
            _ => value.lower.plus(&epsilon()),
        };
        assert!(min.guarantee() <= limit, "Min guarantees {} at {value:?}\n{text}", min.guarantee());
        hold_to_its_guarantee(&model.network, min, max.as_ref(), text);
    }
    if let Some(max) = max {
        let limit = value.upper.plus(&-epsilon());
        assert!(max.guarantee() >= limit, "Max guarantees {} at {value:?}\n{text}", max.guarantee());
        hold_to_its_guarantee(&model.network, max, min.as_ref(), text);
    }
}

/// Against the `best` of the opponent, against random moves and against stubborn ones.
pub fn hold_to_its_guarantee(network: &Network, strategy: &Strategy, best: Option<&Strategy>, text: &str) {
    let (own, player) = (Contestant::Following(strategy), strategy.player);
    let others = best.map(Contestant::Following).into_iter().chain([Contestant::Random; 6]);
    for (other, seed) in others.chain([Contestant::Outside; 3]).zip(0..) {
        let (min, max) = if player == Player::Min { (own, other) } else { (other, own) };
        let weight = weight_of(Contest::new(network, min, max, seed), player, strategy.horizon, seed, text);
        let is_kept =
            if player == Player::Min { weight <= strategy.guarantee() } else { weight >= strategy.guarantee() };
        assert!(is_kept, "{player:?} guarantees {}, and gets {weight}\n{text}", strategy.guarantee());
    }
}

/// Mostly negative cycles, from which Max has exits that are far lower than Min's.
pub fn patient_model(seed: u64) -> String {
    let (random, is_timed) = (&mut Rng::with_seed(seed), seed.is_multiple_of(3));
    // A clock that nothing reads sends the game to iteration, which counts laps.
    let has_clock = seed % 3 < 2;
    let mut text = format!("{} target t; initial l0;\n", if has_clock { "clock x <= 1;" } else { "" });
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

use std::cell::RefCell;

use fastrand::Rng;

use super::late::late_network;
use super::symmetry::Symmetry;
use super::*;
use crate::compile::testing::game;
use crate::game::{Game, Player};
use crate::geometry::{Rational, Value};
use crate::solve::{Interval, Method, Progress, Question};

/// Rounds that begin with one state, so that tiny games go through all the steps.
const CRAWL: Pace = Pace { states: 1, work: 100_000, lookahead: 1 };

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn automaton(random: &mut Rng, rates: &[&str], weights: &[&str]) -> String {
    let mut text = format!("clock x{}; initial l0; min l3;\n", pick(random, &["", "", "", " <= 6"]));
    for source in 0..3 {
        let (rate, limit) = (pick(random, rates), pick(random, &["<= 2", "<= 2", "<= 3", "<= 3", "< 2"]));
        text += &match random.u8(..12) {
            0 => format!("{} l{source} urgent;\n", pick(random, &["min", "max"])),
            1..6 => format!("min l{source} rate {rate};\n"),
            _ => format!("max l{source} rate {rate} invariant x {limit};\n"),
        };
        let (guard, reset) =
            (pick(random, &["true", "true", "x >= 1", "x > 0"]), pick(random, &["reset x", "reset x", "reset x = 1"]));
        text += &format!("l{source} -> l{} when {guard} {reset} weight {};\n", source + 1, pick(random, weights));
        for _ in 0..random.u8(..3) {
            let guard = pick(random, &["true", "x < 1", "x <= 1", "x == 1", "x > 1", "x >= 2", "n == 0", "n == 1"]);
            let extra = pick(random, &["", "", "", "by min", "by max", "sync a!", "sync a?", "set n = 1", "set n = 0"]);
            let target = if random.u8(..6) == 0 { random.u8(..4) } else { random.u8(source + 1..4) };
            let (reset, weight) = (pick(random, &["", "reset x"]), pick(random, weights));
            text += &format!("l{source} -> l{target} when {guard} {extra} {reset} weight {weight};\n");
        }
    }
    text
}

/// Two automata, which are copies for odd seeds. What counts is arrival, time or any weight, in turn.
pub fn random_network(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let (base, rates, weights): (_, &[&str], &[&str]) = match seed % 3 {
        0 => (0, &["0"], &["0"]),
        1 => (2, &["0"], &["0", "0", "1"]),
        _ => (1, &["0", "1", "2"], &["0", "0", "1", "3"]),
    };
    let first = automaton(random, rates, weights);
    let automata = match seed % 2 {
        1 => format!("automaton A[i in 0..1] {{ {first} }} target done when A[0].l3 && A[1].l3;"),
        _ => {
            let second = automaton(random, rates, weights);
            format!("automaton A {{ {first} }} automaton B {{ {second} }} target done when A.l3 && B.l3 final n;")
        }
    };
    let crash = if seed % 4 == 1 { "target crash when A[0].l2 && A[1].l2 && n == 1 final inf;" } else { "" };
    format!("var n: 0..1 = 0; sync a; rate {base}; {automata} {crash}")
}

fn by_iteration(game: &Game) -> Interval {
    let (game, budget) = (Arc::new(game.clone()), Budget::unlimited().with_work(300_000));
    let Ok(Ok(bounded)) = crate::analysis::bounded(&game, crate::analysis::Coverage::Reachable, &budget) else {
        return Interval::UNKNOWN;
    };
    crate::solve::solve(&bounded.game, &Question { method: Method::Iterate, ..Question::default() }, &budget, &|_| {})
        .interval
}

/// The tracker itself refuses bounds that contradict each other.
fn solved(pace: Pace, network: &Arc<Network>, question: &Question, audience: Audience) -> (Interval, Ending) {
    let tracker = Tracker::new(question, &|_: Progress| {});
    let ending = solve_at(pace, network, &tracker, &Budget::unlimited(), audience);
    (tracker.interval(), ending)
}

/// Plays for `visit` each random network whose value iteration finds.
fn each_known(seeds: std::ops::Range<u64>, mut visit: impl FnMut(&str, &Game, &Value)) {
    for text in seeds.map(random_network) {
        let game = game(&text);
        let interval = by_iteration(&game);
        if interval.is_exact() {
            visit(&text, &game, &interval.lower);
        }
    }
}

#[test]
fn rounds_agree_with_iteration_on_the_whole_product() {
    let (mut finite, mut symmetric) = (0, 0);
    each_known(0..120, |text, game, value| {
        for pace in [CRAWL, Pace::USUAL] {
            let (interval, ending) = solved(pace, &game.network, &Question::default(), Audience::NONE);
            assert!(
                ending.stop.is_none() && interval == Interval::exactly(value.clone()),
                "{interval:?}, not {value}\n{text}"
            );
        }
        finite += u32::from(value.finite().is_some());
        symmetric += u32::from(Symmetry::of(&game.network, &Budget::unlimited()).is_some());
    });
    assert!(finite > 30 && symmetric > 30, "{finite} finite, {symmetric} symmetric");
}

#[test]
fn a_late_max_gets_no_more_than_the_value() {
    each_known(200..320, |text, game, value| {
        let late = Arc::new(late_network(&game.network, &Budget::unlimited()).unwrap());
        let (interval, _) = solved(Pace::USUAL, &late, &Question::default(), Audience::NONE);
        assert!(interval.lower <= *value, "{interval:?} is above {value}\n{text}");
    });
}

#[test]
fn the_last_evidence_has_the_value() {
    each_known(400..445, |text, game, value| {
        let games = RefCell::new([None, None]);
        let keep = |evidence| match evidence {
            Evidence::Upper(game) => games.borrow_mut()[0] = Some(game),
            Evidence::Lower(game) => games.borrow_mut()[1] = Some(game),
            Evidence::Late => games.borrow_mut()[1] = None,
        };
        solved(
            CRAWL,
            &game.network,
            &Question::default(),
            Audience { players: &[Player::Min, Player::Max], on_evidence: &keep },
        );
        assert_eq!(games.borrow()[0].is_some(), value.finite().is_some(), "{text}");
        for interval in games.borrow().iter().flatten().map(|game| by_iteration(game)) {
            assert!(interval.lower <= *value && *value <= interval.upper, "{interval:?}, not {value}\n{text}");
        }
    });
}

fn network(text: &str) -> Arc<Network> {
    let compilation = crate::compile::compile(text, &Default::default(), &Budget::unlimited()).unwrap();
    Arc::new(compilation.network.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics)))
}

fn figure(ending: &Ending, name: &str) -> usize {
    ending.statistics.iter().find(|(known, _)| *known == name).unwrap().1.parse().unwrap()
}

/// Jobs of the lengths 1 to 12 on one machine, with 2^12 sets of finished ones. Max may end each early.
const ONE_MACHINE: &str = "var busy: bool = false; rate 1;
    automaton Job[j in 1..12] { clock x; min waits; max runs invariant x <= j; min done; initial waits;
        waits -> runs when !busy reset x set busy = true; runs -> done when x >= j - 1 set busy = false; }
    target end when forall(j in 1..12: Job[j].done);";

#[test]
fn a_schedule_answers_before_the_states_are_explored() {
    let (interval, ending) = solved(Pace::USUAL, &network(ONE_MACHINE), &Question::default(), Audience::NONE);
    assert_eq!(interval, Interval::exactly(Rational::from(12 * 13 / 2).into()));
    assert!(figure(&ending, "states") < 1 << 12);
}

#[test]
fn a_winning_strategy_is_found_without_the_other_states() {
    let (interval, ending) =
        solved(Pace::USUAL, &network(&ONE_MACHINE.replace("rate 1;", "")), &Question::default(), Audience::NONE);
    assert_eq!(interval, Interval::exactly(Rational::ZERO.into()));
    assert!(figure(&ending, "states") < 1 << 12);
}

#[test]
fn automata_that_the_goal_or_the_owners_tell_apart_are_not_identical() {
    let model = |owner: &str, goal: &str| {
        format!(
            "automaton A {{ clock x; min a; min b; initial a; a -> b when x > 1; }}
             automaton B {{ clock x; min a; min b; initial a; a -> b {owner} when x > 1; }} target t when {goal};"
        )
    };
    let is_symmetric = |text: String| Symmetry::of(&network(&text), &Budget::unlimited()).is_some();
    assert!(is_symmetric(model("", "A.b && B.b")));
    assert!(!is_symmetric(model("", "A.b && B.a")) && !is_symmetric(model("by max", "A.b && B.b")));
}

#[test]
fn a_fault_counts_only_if_a_play_gets_to_it() {
    // `b` is entered with `y - x` at 1 or 3, so its zone also holds 2.
    let model = |gap: u8| {
        format!(
            "clock x, y; var n: 0..0 = 0; max a invariant y <= 3; min b; target t; initial a;
             a -> b when y == 1 reset x; a -> b when y == 3 reset x; b -> t; b -> t by max when y - x == {gap} set n = n + 1;"
        )
    };
    let (interval, ending) = solved(Pace::USUAL, &network(&model(2)), &Question::default(), Audience::NONE);
    assert!(ending.stop.is_none() && interval.is_exact());
    let Some(Stop::Faulty(fault)) =
        solved(Pace::USUAL, &network(&model(3)), &Question::default(), Audience::NONE).1.stop
    else {
        panic!("the fault is missed")
    };
    let (game, finding) = *fault;
    assert_eq!(game.replay(&finding.trace.unwrap()).unwrap().0.clocks[1], Rational::from(3));
}

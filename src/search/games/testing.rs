//! Random games with their values by iteration on the whole product, and runs of the search on them.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use super::rounds::Pace;
use super::{Audience, Ending, solve_at};
use crate::budget::Budget;
use crate::compile::testing::game;
use crate::game::Game;
use crate::geometry::Value;
use crate::model::Network;
use crate::solve::federations::testing::timed_model;
use crate::solve::{Interval, Method, Progress, Question, Tracker};

/// Rounds that begin with one state, so that tiny games go through all the steps.
const CRAWL: Pace = Pace { states: 1, work: 100_000, lookahead: 1 };
pub const PACES: [Pace; 2] = [CRAWL, Pace::USUAL];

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
fn random_network(seed: u64) -> String {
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

/// One automaton with up to six clocks, in which edges have changed hands. In half of them the rates differ.
fn many_clocks(seed: u64) -> String {
    let random = &mut Rng::with_seed(!seed);
    let line = |line: &str| match line.split_once(" rate ") {
        Some((before, after)) if seed / 6 % 2 == 1 => format!("{before} rate {}{}\n", random.u8(..3), &after[1..]),
        _ if line.contains("->") => line.replace(';', pick(random, &[";", ";", ";", " by min;", " by max;"])) + "\n",
        _ => format!("{line}\n"),
    };
    timed_model(seed).lines().map(line).collect()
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
pub fn solved(pace: Pace, network: &Arc<Network>, question: &Question, audience: Audience) -> (Interval, Ending) {
    solved_for(pace, network, &Tracker::new(question, &|_: Progress| {}), audience)
}

pub fn solved_for(pace: Pace, network: &Arc<Network>, tracker: &Tracker, audience: Audience) -> (Interval, Ending) {
    let ending = solve_at(pace, network, tracker, &Budget::unlimited(), audience);
    (tracker.interval(), ending)
}

/// Calls `visit` on each random game whose value iteration finds. `WTGC_GAMES` asks for another count.
pub fn each_known(seeds: Range<u64>, mut visit: impl FnMut(&str, &Game, &Value)) {
    let count = std::env::var("WTGC_GAMES").ok().and_then(|count| count.parse().ok());
    for seed in count.map_or(seeds.clone(), |count: u64| seeds.start..seeds.start + count) {
        let text = if seed % 2 == 0 { random_network(seed / 2) } else { many_clocks(seed / 2) };
        let game = game(&text);
        let interval = by_iteration(&game);
        if interval.is_exact() {
            visit(&text, &game, &interval.lower);
        }
    }
}

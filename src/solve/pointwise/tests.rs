//! The search against iteration, which computes whole functions by other means.

use super::search::Search;
use crate::budget::Budget;
use crate::compile::testing::game;
use crate::game::{Game, Player};
use crate::geometry::{Rational, Zone};
use crate::solve::iterate::Solver;
use crate::solve::testing::{tiny_model, unrolled, wide_model, with_high_resets};
use crate::solve::{Method, Proof, Question, Tracker, solve};

fn exactly() -> Question {
    Question { precision: Some(Rational::ZERO), ..Question::default() }
}

/// Checks the value of the start, and each node's lemmas at the corners and centres of the true pieces. Returns how
/// many finite bounds were met there.
fn assert_agrees(game: &Game, everywhere: bool, seed: u64) -> usize {
    let (budget, question) = (Budget::unlimited(), exactly());
    let mut roots = vec![(game.start.location, Zone::point(&game.start.clocks))];
    roots.extend(game.invariant_zone(game.start.location).filter(|_| everywhere).map(|all| (game.start.location, all)));
    let mut solver = Solver::new(game, &roots, &Rational::ONE, false, &budget).unwrap();
    solver.refine(&|_, _| false, &budget).unwrap();
    assert!(Search::suits(game, &solver.arena));
    let (mut search, tracker) = (Search::new(game, &solver.arena, &budget).unwrap(), Tracker::new(&question, &|_| {}));
    assert!((0..1000).any(|share| search.run(share * 2000, &tracker, &budget).unwrap()), "seed {seed}");
    assert_eq!(tracker.interval(), solver.start_interval(), "seed {seed}");
    let mut finite = 0;
    for ((node, function), lemmas) in solver.arena.nodes.iter().zip(&solver.upper).zip(&search.knowledge) {
        let cells = function.pieces().iter().map(|piece| &piece.cell);
        let points = cells.flat_map(|cell| cell.vertices().take(12).cloned().chain([cell.inner_point()]));
        for point in points.filter(|point| node.entry.cell.contains(point)) {
            let [upper, lower] = [Player::Min, Player::Max].map(|player| lemmas[player as usize].bound(&point, player));
            assert!(lower <= function.at(&point) && function.at(&point) <= upper, "seed {seed}, {point:?}");
            let is_proved = !game.location(node.location).is_target();
            finite += usize::from(is_proved && lower.finite().or(upper.finite()).is_some());
        }
    }
    finite
}

#[test]
fn lemmas_bound_the_value_and_meet_at_the_start() {
    let check = |seed: u64| {
        let mut game = game(&tiny_model(seed));
        match seed % 7 {
            0 => game = with_high_resets(game, seed),
            1 => game.clocks.iter_mut().for_each(|clock| clock.bound = None),
            _ => {}
        }
        assert_agrees(&unrolled(&game, 2 + (seed % 4) as u32), !seed.is_multiple_of(3), seed)
    };
    assert!((0..600).map(check).sum::<usize>() > 3000);
}

#[test]
fn so_they_do_with_up_to_six_clocks() {
    let check = |seed: u64| assert_agrees(&unrolled(&game(&wide_model(seed)), 3), seed.is_multiple_of(2), seed);
    assert!((0..30).map(check).sum::<usize>() > 300);
}

/// The players take turns through layers of three locations, with four clocks.
fn layers(mut seed: usize) -> Game {
    const DEPTH: usize = 8;
    let mut below = |limit: usize| {
        seed = (seed * 75 + 74) % 65537;
        seed % limit
    };
    let mut text = "clock x[4] <= 20; initial l0_0;".to_owned();
    for (layer, place) in (0..3 * DEPTH).map(|index| (index / 3, index % 3)) {
        text += &format!("{} l{layer}_{place} rate {} - 5;", ["min", "max"][layer % 2], below(15));
        for next in 0..3 {
            let guard = if next == place { String::new() } else { format!("when x[{}] < {}", below(4), 1 + below(19)) };
            let reset = Some(below(8)).filter(|&clock| clock < 4).map_or(String::new(), |it| format!("reset x[{it}]"));
            text += &format!("l{layer}_{place} -> l{}_{next} {guard} {reset} weight {};", layer + 1, below(20));
        }
    }
    for place in 0..3 {
        let terms: Vec<String> = (0..4).map(|clock| format!("({} - 6) * x[{clock}]", below(13))).collect();
        text += &format!("target l{DEPTH}_{place} final {};", terms.join(" + "));
    }
    game(&text)
}

#[test]
fn the_search_takes_over_where_functions_grow_large() {
    for seed in [1, 4] {
        let ask = |question: Question| solve(&layers(seed), &question, &Budget::unlimited(), &|_| {});
        let (chosen, iterated) = (ask(exactly()), ask(Question { method: Method::Iterate, ..exactly() }));
        assert_eq!((&chosen.interval, iterated.proof), (&iterated.interval, Proof::Fixpoint), "seed {seed}");
        assert_eq!(chosen.proof, Proof::Lemmas, "seed {seed}");
        let value = iterated.interval.upper.finite().unwrap();
        for (threshold, holds) in [(value.clone(), true), (value - Rational::new(1, 1000), false)] {
            let found = ask(Question { threshold: Some(threshold.clone()), ..Question::default() });
            assert_eq!(found.interval.is_at_most(&threshold), Some(holds), "seed {seed}");
        }
    }
}

//! States where both players move, against the rules of a round applied to a grid of delays.

use super::*;
use crate::game::{Configuration, Move};
use crate::geometry::{Cost, Function};
use crate::solve::iterate::Arena;
use crate::solve::operator::Node;
use crate::solve::testing::{shared_game, shared_out};

/// Delays are multiples of one over this. It divides the valuations finely enough to meet every jump, and both its sides.
const GRID: i64 = 32;

fn on_a_grid(game: &Game, arena: &Arena, node: &Node, after: &[Function], at: &Configuration) -> Value {
    let (mut proposing, mut worst) = (Value::PositiveInfinity, Value::NegativeInfinity);
    for delay in (0..=3 * GRID).map(|steps| Rational::new(steps, GRID)) {
        let mut least = Value::PositiveInfinity;
        for transition in &node.transitions {
            let Ok((next, weight)) = game.step(at, &Move { delay: delay.clone(), edge: transition.edge }) else {
                continue;
            };
            let point = arena.nodes[transition.target].entry.frame.point(&next.clocks);
            let total = after[transition.target].at(&point).plus(&weight);
            match game.edge(transition.edge).owner {
                Player::Min => least = least.min(total),
                Player::Max => worst = worst.max(total),
            }
        }
        proposing = proposing.min(least.max(worst.clone()));
    }
    if game.may_pass(at) { proposing.min(worst) } else { proposing }
}

#[test]
fn the_operator_agrees_with_a_round_on_a_grid_of_delays() {
    let (budget, mut finite) = (Budget::unlimited(), 0);
    for seed in 0..156 {
        let game = if seed < 150 { shared_game(seed) } else { shared_out(game(&wide_model(seed)), seed) };
        let mut random = fastrand::Rng::with_seed(seed);
        let roots: Vec<_> = game.location_ids().filter_map(|id| Some((id, game.invariant_zone(id)?))).collect();
        let arena = Arena::new(&game, &roots, &budget).unwrap();
        let round = |after: &[Function]| -> Vec<Function> {
            arena.nodes.iter().map(|node| node.apply(&game, |target| &after[target], &budget).unwrap()).collect()
        };
        let zero: Vec<_> =
            arena.nodes.iter().map(|node| Function::uniform(&node.entry, Cost::from_terms([]))).collect();
        let after = round(&round(&zero));
        let terms = after.iter().flat_map(Function::pieces).filter_map(|piece| piece.cost.terms(game.clocks.len()));
        let steepest = terms.map(|terms| terms.into_iter().skip(1).map(|slope| slope.abs()).sum::<Rational>()).max();
        for (node, image) in arena.nodes.iter().zip(round(&after)) {
            let location = game.location(node.location);
            let error = (steepest.clone().unwrap_or_default() + location.rate.abs()) / Rational::from(GRID);
            for _ in (0..6).filter(|_| location.kind == LocationKind::Shared) {
                let clocks: Vec<_> = game.clocks.iter().map(|_| Rational::new(random.i64(-2..7).max(0), 4)).collect();
                if !node.entry.zone.contains(&clocks) {
                    continue;
                }
                let exact = image.at(&node.entry.frame.point(&clocks));
                let at = Configuration { location: node.location, clocks };
                let sampled = on_a_grid(&game, &arena, node, &after, &at);
                assert!(
                    sampled.plus(&-&error) <= exact && exact <= sampled.plus(&error),
                    "{seed}, {at:?}: {exact}, {sampled}"
                );
                finite += u32::from(exact.finite().is_some());
            }
        }
    }
    assert!(finite > 1000, "{finite}");
}

#[test]
fn shared_games_without_clocks_agree_with_the_general_solver() {
    for seed in (0..2000).step_by(5) {
        let (game, budget) = (shared_game(seed), Budget::unlimited().with_work(WORK));
        let start = [(game.start.location, Zone::point(&[]))];
        let mut solver = Solver::new(&game, &start, &Rational::new(1, 100), false, &budget).unwrap();
        (0..2).for_each(|_| _ = solver.refine(&|_, _| false, &budget));
        assert_eq!(bounds(&game), solver.start_interval(), "seed {seed}");
    }
}

#[test]
fn the_unfolding_declines_a_game_that_is_not_turn_based() {
    let game = (0..).map(shared_game).find(|game| game.location(game.start.location).kind == LocationKind::Shared);
    let question = Question { method: Method::Unfold, ..Question::default() };
    let answer = solve(&game.unwrap(), &question, &Budget::unlimited(), &|_| {});
    assert_eq!((answer.obstacle, answer.interval), (Some(Obstacle::NotTurnBased), Interval::UNKNOWN));
}

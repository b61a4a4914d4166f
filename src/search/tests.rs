//! The search against value iteration, and each of its aids against the search without it.
//!
//! `WTGC_SEARCH_SEEDS=0..5000 cargo test --lib search::tests` makes a long run.

mod models;

use fastrand::Rng;

use super::*;
use crate::analysis::reach::testing::random_walk;
use crate::analysis::{Coverage, bounded};
use crate::compile::{Options, compile};
use crate::game::product::{Extent, Product};
use crate::geometry::Zone;
use crate::solve::{Interval, Method, Question};

const NO_AIDS: Aids = Aids { task: false, estimates: false, deadlines: false, symmetry: false };

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("WTGC_SEARCH_SEEDS") else { return 0..usual };
    let (first, end) = range.split_once("..").expect("a range such as 0..5000");
    first.parse().unwrap()..end.parse().unwrap()
}

fn network(text: &str) -> Arc<Network> {
    let compiled = compile(text, &Options::default(), &Budget::unlimited()).unwrap();
    Arc::new(compiled.network.unwrap_or_else(|| panic!("{:?} in {text}", compiled.diagnostics)))
}

struct Run {
    interval: Interval,
    ending: Ending,
    /// Of the last play.
    weight: Value,
}

impl Run {
    fn has(&self, figure: &str) -> bool {
        self.ending.statistics.iter().any(|(name, _)| *name == figure)
    }
}

fn run(network: &Arc<Network>, question: &Question, budget: &Budget, aids: Aids) -> Run {
    let (tracker, mut weight) = (Tracker::new(question, &|_| {}), Value::PositiveInfinity);
    let ending = solve_with(network, &tracker, budget, &mut |game, play| weight = game.replay(play).unwrap().1, aids);
    Run { interval: tracker.answer(Vec::new()).interval, ending, weight }
}

fn exact(network: &Arc<Network>, aids: Aids) -> Run {
    let found = run(network, &Question::default(), &Budget::unlimited(), aids);
    assert!(found.ending.stop.is_none() && found.interval.is_exact());
    assert!(
        found.interval.upper <= found.weight && found.weight <= found.interval.upper.plus(&Rational::new(1, 1_000_000))
    );
    found
}

fn value(text: &str) -> String {
    exact(&network(text), Aids::ALL).interval.upper.to_string()
}

fn product(network: &Arc<Network>) -> Game {
    Product::of(network, Extent::Reachable, &Budget::unlimited()).unwrap().game
}

#[test]
fn search_and_iteration_agree() {
    let (mut decided, mut finite) = (0, 0);
    for seed in seeds(200) {
        let text = models::network(&mut Rng::with_seed(seed));
        let (network, budget) = (network(&text), Budget::unlimited().with_work(20_000_000));
        let value = exact(&network, Aids::ALL).interval.upper;
        assert_eq!(exact(&network, NO_AIDS).interval.upper, value, "seed {seed}: {text}");
        let Ok(Ok(bounded)) = bounded(&Arc::new(product(&network)), Coverage::Reachable, &budget) else { continue };
        let question = Question { method: Method::Iterate, ..Question::default() };
        let iterated = crate::solve::solve(&bounded.game, &question, &budget, &|_| {}).interval;
        assert!(
            iterated.lower <= value && value <= iterated.upper,
            "seed {seed}: {value} outside {iterated:?} in {text}"
        );
        decided += usize::from(question.is_answered_by(&iterated));
        finite += usize::from(value.finite().is_some());
    }
    println!("iteration decided {decided} values, and {finite} are finite");
    assert!(10 * decided >= 9 * seeds(200).count() && 4 * finite >= decided);
}

#[test]
fn no_estimate_exceeds_the_value_of_its_configuration() {
    let mut positive = 0;
    for seed in seeds(80) {
        let random = &mut Rng::with_seed(seed);
        let text = if seed % 2 == 0 { models::network(random) } else { models::shop(random, 2) };
        let network = network(&text);
        let (game, bounds) = (product(&network), LowerBounds::of(&network, &Budget::unlimited()).unwrap().unwrap());
        for at in random_walk(random, &game, &game.start) {
            let start = game.location(at.location).state.clone();
            let estimate = bounds.at(&start, &Zone::point(&at.clocks));
            let moved = Arc::new(Network { start, start_clocks: at.clocks.clone(), ..Network::clone(&network) });
            assert!(estimate <= exact(&moved, NO_AIDS).interval.upper, "seed {seed}: {estimate} at {at:?} in {text}");
            positive += usize::from(estimate.finite().is_some_and(Rational::is_positive));
        }
    }
    assert!(positive > seeds(80).count());
}

#[test]
fn no_aid_changes_a_value() {
    let (only, mut used) = (Aids { task: true, ..NO_AIDS }, [0; 3]);
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        let text = if seed % 4 == 0 { models::twins(random) } else { models::shop(random, 3) };
        let network = network(&text);
        let value = exact(&network, NO_AIDS).interval;
        let each =
            [Aids { estimates: true, ..only }, Aids { deadlines: true, ..only }, Aids { symmetry: true, ..only }];
        for aids in each.into_iter().chain([Aids::ALL]) {
            let found = exact(&network, aids);
            assert_eq!(found.interval, value, "seed {seed} with {aids:?}: {text}");
            let figures = ["resources", "harmless deadlines", "interchangeable"];
            used.iter_mut().zip(figures).for_each(|(count, figure)| *count += usize::from(found.has(figure)));
        }
    }
    assert!(used.iter().all(|&count| 4 * count >= seeds(100).count()), "{used:?}");
}

#[test]
fn thresholds_precisions_and_little_memory_keep_the_value_within_the_bounds() {
    let mut in_depth = 0;
    for seed in seeds(80) {
        let random = &mut Rng::with_seed(seed);
        let text = if seed % 2 == 0 { models::network(random) } else { models::shop(random, 3) };
        let network = network(&text);
        let value = exact(&network, NO_AIDS).interval.upper;
        let near = value.finite().cloned().unwrap_or_default() + Rational::new(random.i64(-2..3), 2);
        let questions = [
            (Question { threshold: Some(near), ..Question::default() }, Budget::unlimited()),
            (
                Question { precision: Some(Rational::new(random.i64(0..9), 2)), ..Question::default() },
                Budget::unlimited(),
            ),
            (Question::default(), Budget::unlimited().with_memory(random.u64(1_000..8_000))),
        ];
        for (question, budget) in questions {
            let found = run(&network, &question, &budget, Aids { estimates: seed % 4 < 2, ..Aids::ALL });
            assert!(
                found.interval.lower <= value && value <= found.interval.upper,
                "seed {seed}: {question:?} in {text}"
            );
            assert!(question.is_answered_by(&found.interval));
            in_depth += usize::from(found.has("nodes best first, then depth first"));
        }
    }
    assert!(8 * in_depth >= seeds(80).count());
}

#[test]
fn an_infimum_is_approached_and_an_attained_one_is_met() {
    let strict = network("clock x; min a rate 3; target t; initial a; a -> t when x > 2;");
    let found = exact(&strict, Aids::ALL);
    assert!(found.interval.upper.to_string() == "6" && found.weight > found.interval.upper);
    let text =
        "clock x; min a rate 1; min b rate 1; target t; initial a; a -> b when x > 0 && x < 1; b -> t when x >= 1;";
    assert_eq!(exact(&network(text), Aids::ALL).weight.to_string(), "1");
}

#[test]
fn a_clock_that_grows_for_ever_leaves_finitely_many_zones() {
    let model = |guard: &str| {
        format!(
            "clock x, y, z; min a rate 1 invariant x <= 1; min b rate 2; target t; initial a;
             a -> b when x == 1 reset x; b -> a when x <= 1 reset x; a -> t when {guard};"
        )
    };
    // `y` and `z` never differ.
    assert_eq!(value(&model("y - z > 0 && y >= 3")), "+inf");
    assert_eq!(value(&model("y - x >= 7")), "7");
}

#[test]
fn a_fault_is_reported_with_the_play_that_meets_it() {
    let text = "clock x; var n: 0..2 = 0; min a rate 1; target t; initial a;
                a -> a when x >= 1 reset x set n = n + 1; a -> t when n == 2 && x >= 5;";
    let found = run(&network(text), &Question::default(), &Budget::unlimited(), Aids::ALL);
    let Some(Stop::Faulty(fault)) = found.ending.stop else { panic!("no fault") };
    assert_eq!(fault.1.trace.map(|play| play.moves.len()), Some(2));
}

#[test]
fn what_the_search_cannot_solve_is_declined() {
    let reason =
        |items: &str| suits(&network(&format!("clock x; var n: 0..3 = 0; target t; initial a; {items}"))).err();
    assert_eq!(reason("max a; a -> t;"), Some(Decline::MaxMoves));
    assert_eq!(reason("min a; a -> a when n < 3 set n = n + 1; a -> t weight 2 - n;"), Some(Decline::NegativeWeight));
    assert_eq!(reason("min a; a -> a when n < 3 set n = n + 1; a -> t when n < 3 weight 2 - n;"), None);
    assert_eq!(reason("min a; target u final x; a -> u;"), Some(Decline::FinalWeightReadsClock));
    let large = network("clock x; min a rate 1; target t; initial a; a -> t when x >= 100000000000000000000;");
    let stop = run(&large, &Question::default(), &Budget::unlimited(), Aids::ALL).ending.stop;
    assert!(matches!(stop, Some(Stop::Declined(Decline::LargeNumbers))));
}

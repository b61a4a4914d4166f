//! The search against value iteration, and each of its aids against the search without it.
//!
//! `WTGC_SEARCH_SEEDS=0..5000 cargo test --release --lib search::tests` makes a long run.

mod models;

use fastrand::Rng;

use super::*;
use crate::analysis::reach::testing::random_walk;
use crate::analysis::{Coverage, bounded};
use crate::compile::{Options, compile};
use crate::game::product::{Extent, Product};
use crate::geometry::Zone;
use crate::solve::{Interval, Method, Question};

/// The task only tells which constants lie ahead of the clocks.
const NO_AIDS: Aids = Aids { task: true, estimates: false, deadlines: false, releases: false, symmetry: false };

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

fn exact(network: &Arc<Network>, aids: Aids, text: &str) -> Run {
    let found = run(network, &Question::default(), &Budget::unlimited().with_work(200_000_000), aids);
    let (value, tolerance) = (&found.interval.upper, Rational::new(1, 1_000_000));
    assert!(found.ending.stop.is_none() && found.interval.is_exact(), "{:?} with {aids:?} in {text}", found.interval);
    assert!(
        *value <= found.weight && found.weight <= value.plus(&tolerance),
        "{} with {aids:?} in {text}",
        found.weight
    );
    found
}

/// Networks and shops by turns.
fn mixed(seed: u64, jobs: usize) -> (Rng, String) {
    let mut random = Rng::with_seed(seed);
    let text = if seed.is_multiple_of(2) { models::network(&mut random) } else { models::shop(&mut random, jobs) };
    (random, text)
}

fn value(text: &str) -> String {
    exact(&network(text), Aids::ALL, text).interval.upper.to_string()
}

fn product(network: &Arc<Network>) -> Game {
    Product::of(network, Extent::Reachable, &Budget::unlimited()).unwrap().game
}

#[test]
fn search_and_iteration_agree() {
    let (mut decided, mut finite) = (0, 0);
    for seed in seeds(200) {
        let text = models::network(&mut Rng::with_seed(seed));
        let (network, budget) = (network(&text), Budget::unlimited().with_work(5_000_000));
        let value = exact(&network, Aids::ALL, &text).interval.upper;
        assert_eq!(exact(&network, NO_AIDS, &text).interval.upper, value, "seed {seed}: {text}");
        // Without a task, a difference that is compared with a variable may leave countless zones.
        let brief = Budget::unlimited().with_work(50_000);
        let bare = run(&network, &Question::default(), &brief, Aids { task: false, ..NO_AIDS }).interval;
        assert!(bare.lower <= value && value <= bare.upper, "seed {seed}: {value} outside {bare:?} in {text}");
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
fn no_state_that_plays_reach_has_local_states_that_exclude_each_other() {
    let mut excluded = 0;
    for seed in seeds(100) {
        let (_, text) = mixed(seed, 2);
        let network = network(&text);
        let task = Task::of(&network, &Budget::unlimited()).unwrap().unwrap();
        for location in &Product::of(&network, Extent::Exact, &Budget::unlimited()).unwrap().game.locations {
            let locals: Vec<usize> =
                task.components.iter().map(|it| it.local_state(&location.state).unwrap()).collect();
            let is_paired = |&one: &usize| locals.iter().all(|&other| task.pairs.with(one).contains(other));
            assert!(locals.iter().all(is_paired), "seed {seed}: {} in {text}", location.name);
        }
        let held = |range: std::ops::Range<usize>| range.filter(|&it| task.pairs.with(it).contains(it));
        let excludes_earlier = |component: &task::Component| {
            held(component.local_states())
                .any(|one| held(0..component.first).any(|it| !task.pairs.with(one).contains(it)))
        };
        excluded += usize::from(task.components.iter().any(excludes_earlier));
    }
    assert!(4 * excluded >= seeds(100).count());
}

#[test]
fn no_estimate_exceeds_the_value_of_its_configuration() {
    let mut positive = 0;
    for seed in seeds(80) {
        let (mut random, text) = mixed(seed, 2);
        let network = Arc::new(meter::metered(&network(&text)).into_owned());
        let (game, bounds) = (product(&network), LowerBounds::of(&network, &Budget::unlimited()).unwrap().unwrap());
        for at in random_walk(&mut random, &game, &game.start) {
            let start = game.location(at.location).state.clone();
            let estimate = bounds.at(&start, &Zone::point(&at.clocks));
            let moved = Arc::new(Network { start, start_clocks: at.clocks.clone(), ..Network::clone(&network) });
            let value = exact(&moved, NO_AIDS, &text).interval.upper;
            assert!(estimate <= value, "seed {seed}: {estimate} at {at:?} in {text}");
            positive += usize::from(estimate.finite().is_some_and(Rational::is_positive));
        }
    }
    assert!(positive > seeds(80).count());
}

/// Holds the search with some aids against that without, on models of which a fair share show each of the `figures`.
fn keeps_values(aids: Aids, figures: &[&str], model: fn(&mut Rng) -> String) {
    let (mut used, seeds) = (vec![0; figures.len()], seeds(36));
    for seed in seeds.clone() {
        let text = model(&mut Rng::with_seed(seed));
        let network = network(&text);
        let found = exact(&network, aids, &text);
        assert_eq!(found.interval, exact(&network, NO_AIDS, &text).interval, "seed {seed}: {text}");
        used.iter_mut().zip(figures).for_each(|(count, figure)| *count += usize::from(found.has(figure)));
    }
    assert!(used.iter().all(|&count| 12 * count >= seeds.clone().count()), "{figures:?}: {used:?}");
}

#[test]
fn resources_and_horizons_keep_values() {
    keeps_values(Aids { estimates: true, ..NO_AIDS }, &["resources", "horizons"], |random| models::shop(random, 3));
}

#[test]
fn ignoring_harmless_deadlines_keeps_values() {
    keeps_values(Aids { deadlines: true, ..NO_AIDS }, &["harmless deadlines"], |random| models::shop(random, 3));
    keeps_values(Aids { deadlines: true, ..NO_AIDS }, &["harmless deadlines"], models::timers);
}

#[test]
fn putting_releases_first_keeps_values() {
    let aids = Aids { deadlines: true, releases: true, ..NO_AIDS };
    keeps_values(aids, &["moves put off"], |random| models::shop(random, 3));
    keeps_values(aids, &["moves put off"], models::timers);
}

#[test]
fn ordering_interchangeable_components_keeps_values() {
    keeps_values(Aids { symmetry: true, ..NO_AIDS }, &["interchangeable"], models::twins);
}

#[test]
fn all_aids_together_keep_values() {
    keeps_values(Aids::ALL, &["resources", "moves put off", "interchangeable"], |random| models::shop(random, 3));
    keeps_values(Aids::ALL, &["moves put off"], models::timers);
}

#[test]
fn thresholds_precisions_and_little_memory_keep_the_value_within_the_bounds() {
    let mut in_depth = 0;
    for seed in seeds(80) {
        let (mut random, text) = mixed(seed, 3);
        let network = network(&text);
        let value = exact(&network, NO_AIDS, &text).interval.upper;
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
            assert!(question.is_answered_by(&found.interval), "seed {seed}: {question:?} in {text}");
            in_depth += usize::from(found.has("nodes best first, then depth first"));
        }
    }
    assert!(8 * in_depth >= seeds(80).count());
}

#[test]
fn an_infimum_is_approached_and_an_attained_one_is_met() {
    let strict = "clock x; min a rate 3; target t; initial a; a -> t when x > 2;";
    let found = exact(&network(strict), Aids::ALL, strict);
    assert!(found.interval.upper.to_string() == "6" && found.weight > found.interval.upper);
    let text =
        "clock x; min a rate 1; min b rate 1; target t; initial a; a -> b when x > 0 && x < 1; b -> t when x >= 1;";
    assert_eq!(exact(&network(text), Aids::ALL, text).weight.to_string(), "1");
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
fn a_final_weight_that_tells_the_time_is_paid_as_a_rate() {
    let model = "clock now, x; min a rate 1; min b; target t final 2 * now + 1; initial a;
                 a -> t when now >= 3; a -> b when now >= 1 reset x; b -> t when x >= 4;";
    // 3 + 2 * 3 + 1 at once, or 1 + 2 * 5 + 1 by way of `b`.
    assert_eq!(value(model), "10");
    assert_eq!(value(&model.replace("x >= 4", "x >= 2")), "8");
}

#[test]
fn one_rate_may_be_a_sum_of_fractions() {
    assert_eq!(value("clock x; rate 1; min a rate 1/2; target t; initial a; a -> t when x >= 2;"), "3");
}

#[test]
fn a_count_of_finished_jobs_gives_the_estimate_that_their_locations_would() {
    let network = network(
        "var count: 0..3 = 0; var busy: bool = false; rate 1;
         automaton Job[j in 1..3] { clock x; min a; min b; min c; initial a;
           a -> b when !busy reset x set busy = true; b -> c when x >= j set busy = false, count = count + 1; }
         target done when count == 3;",
    );
    let bounds = LowerBounds::of(&network, &Budget::unlimited()).unwrap().unwrap();
    assert_eq!(bounds.at(&network.start, &Zone::point(&network.start_clocks)).to_string(), "6");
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
    assert_eq!(reason("min a; target u final x; a -> a reset x; a -> u;"), Some(Decline::FinalWeightReadsClock));
    let large = network("clock x; min a rate 1; target t; initial a; a -> t when x >= 100000000000000000000;");
    let stop = run(&large, &Question::default(), &Budget::unlimited(), Aids::ALL).ending.stop;
    assert!(matches!(stop, Some(Stop::Declined(Decline::LargeNumbers))));
}

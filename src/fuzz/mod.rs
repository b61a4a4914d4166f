//! Feeds mutated files to every stage. Nothing may panic, ignore a cancellation, or point outside the text.
//!
//! `WTGC_FUZZ_SEEDS=0..200000 cargo test --lib fuzz` makes a long run. A failure names its seed.

mod mutate;

use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, thread};

use fastrand::Rng;

use crate::analysis::Bounded;
use crate::budget::Budget;
use crate::compile;
use crate::game::{Finding, Player, Turn};
use crate::geometry::Rational;
use crate::pipeline::{Effort, Options, Pipeline, Purpose};
use crate::report::strategy::file;
use crate::report::{Document, human, json, plot, values};
use crate::solve::{self, Interval, Method, Question};
use crate::source::Source;
use crate::strategy::{Contest, Contestant};
use crate::syntax;
use crate::uppaal::{Appendix, Choice, Request};

const WORK: u64 = 100_000;
/// As the command has.
const STACK_BYTES: usize = 64 << 20;

/// A count of work does not bound the time where numbers grow, so a case that lasts this long is cancelled.
const PATIENCE: Duration = Duration::from_millis(500);
/// Only a loop that never looks at its budget goes on for this long after that.
const HANG: Duration = Duration::from_secs(60);

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = env::var("WTGC_FUZZ_SEEDS") else { return usual };
    let ends = text.split_once("..").and_then(|(first, last)| Some(first.parse().ok()?..last.parse().ok()?));
    ends.expect("WTGC_FUZZ_SEEDS is a range such as 0..1000")
}

/// The files of these folders whose names end in one of these ways.
fn models(folders: &[&str], endings: &[&str]) -> Vec<String> {
    let folders = folders.iter().map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<_> = folders.flat_map(|it| fs::read_dir(it).unwrap()).map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| endings.iter().any(|ending| extension == *ending)));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// Runs `test` on a mutant for each seed, with the index of its original. Returns how often it returned true.
fn fuzz(
    originals: &[String],
    seeds: Range<u64>,
    test: impl Fn(usize, Vec<u8>, &Budget) -> bool + Clone + Send + 'static,
) -> usize {
    let (mut accepted, mut failures) = (0, Vec::new());
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let original = random.usize(..originals.len());
        let bytes = mutate::mutant(&mut random, &originals[original]);
        let (test, input, (sender, receiver)) = (test.clone(), bytes.clone(), mpsc::channel());
        let budget = Budget::unlimited();
        let shared = budget.clone();
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || sender.send(test(original, input, &shared)))
            .unwrap();
        let result = receiver.recv_timeout(PATIENCE);
        budget.cancel();
        match result.or_else(|_| receiver.recv_timeout(HANG)) {
            Ok(is_accepted) => accepted += usize::from(is_accepted),
            Err(RecvTimeoutError::Timeout) => panic!("seed {seed} hangs:\n{}", String::from_utf8_lossy(&bytes)),
            Err(RecvTimeoutError::Disconnected) => {
                eprintln!("seed {seed} fails:\n{}", String::from_utf8_lossy(&bytes));
                failures.push(seed);
            }
        }
    }
    assert!(failures.is_empty(), "these seeds fail: {failures:?}");
    accepted
}

/// Returns whether the model got as far as the solver.
fn run_model(bytes: Vec<u8>, query: Option<&str>, budget: &Budget) -> bool {
    let Ok(source) = Source::decode(bytes) else { return false };
    let document = Document { name: "fuzz.wtg".into(), source };
    let text = document.source.text();
    check_formatting(text);

    let new_pipeline = || {
        let (pipeline, origin) = (Pipeline::new(budget.with_work(WORK)), text.len() + 1);
        let choice = query.map_or(Choice::Usual, |query| Choice::Given(Appendix { text: query.to_owned(), origin }));
        pipeline.request(Request { choice, ..Request::default() });
        pipeline
    };
    let pipeline = new_pipeline();
    let bounded = pipeline.prepare(text, &Options::default()).ok();
    if let Some(bounded) = &bounded {
        pipeline.classify(bounded, Effort::Brief, None);
        let value = check_bounds(text, bounded, &new_pipeline, budget);
        pipeline.explain_infinity(bounded, &value);
    }
    let outcome = pipeline.outcome();
    let game = outcome.game.as_deref();
    // The command draws what is said of a given query on the query's own text.
    let is_on_query = |finding: &&Finding| {
        query.is_some() && finding.diagnostic.labels.iter().any(|label| label.span.range().start > text.len())
    };
    for finding in outcome.findings.iter().filter(|finding| !is_on_query(finding)) {
        let edits = finding.diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
        for span in finding.diagnostic.labels.iter().map(|label| label.span).chain(edits) {
            assert!(text.get(span.range()).is_some(), "{finding:?} points outside the text");
        }
        for play in finding.trace.iter().chain(finding.witness.iter().flat_map(|witness| &witness.plays)) {
            assert!(game.is_some_and(|game| game.replay(play).is_ok()), "{finding:?} has an illegal play");
        }
        let drawn =
            human::drawn(&document, finding, game, false) + &json::to_text(&json::finding(&document, finding, game));
        assert!(!drawn.contains(|character: char| character.is_control() && character != '\n'), "{drawn:?}");
    }
    bounded.is_some()
}

fn check_formatting(text: &str) {
    let parsed = syntax::parse(text);
    if parsed.errors.is_empty() {
        let formatted = syntax::format(text, &parsed);
        let again = syntax::parse(&formatted);
        assert!(again.errors.is_empty(), "formatting broke the model:\n{formatted}");
        assert_eq!(syntax::format(&formatted, &again), formatted);
    }
}

/// Each route proves its bounds, so they must all have a point in common.
fn check_bounds(text: &str, bounded: &Bounded, new_pipeline: &dyn Fn() -> Pipeline, budget: &Budget) -> Interval {
    let question = Question { precision: Some(Rational::new(1, 100)), ..Question::default() };
    let mut all: Vec<Interval> = Vec::from([Method::Auto, Method::Unfold].map(|method| {
        let question = Question { method, ..question.clone() };
        solve::solve(&bounded.game, &question, &budget.with_work(WORK), &|_| {}).interval
    }));
    let (pipeline, by_search) = (new_pipeline(), Question { method: Method::Search, ..question.clone() });
    let prepared = pipeline.prepare_for(text, &Options::default(), &by_search, Purpose::Value);
    all.extend(prepared.and_then(|prepared| pipeline.answer(&prepared, &by_search)).map(|answer| answer.interval));
    let pipeline = new_pipeline();
    if let Ok((everywhere, _)) = pipeline.prepare_everywhere(text, &Options::default())
        && let Ok(found) = solve::model_values(&everywhere, |_| true, &question, pipeline.budget(), &|_| {})
    {
        let (game, locations) = (&everywhere.model, Vec::from_iter(&found.locations));
        assert!(game.clocks.is_empty() || plot::svg(game, &locations).contains("</svg>"));
        assert!(!values::text(game, &found).is_empty());
        all.push(found.start);
    }
    let common = all.iter().cloned().fold(Interval::UNKNOWN, Interval::intersection);
    assert!(common.lower <= common.upper, "{all:?} contradict each other");
    common
}

#[test]
fn mutated_models_are_survived() {
    let seeds = seeds(0..300);
    let count = seeds.clone().count();
    let solved = fuzz(&models(&["tests/models", "examples"], &["wtg"]), seeds, |_, bytes, budget| {
        run_model(bytes, None, budget)
    });
    assert!(solved >= count / 10, "only {solved} of {count} mutants got past the compiler");
}

#[test]
fn mutated_uppaal_files_are_survived() {
    // The textual files come first, and hold no query.
    const QUERIES: [&str; 2] = ["E<> User.done", "control: A<> forall (f : floor_t) Rider(f).inside"];
    let originals = [models(&["tests/uppaal"], &["ta", "xta"]), models(&["examples"], &["xml"])].concat();
    let seeds = seeds(0..600);
    let count = seeds.clone().count();
    let solved = fuzz(&originals, seeds, |index, bytes, budget| run_model(bytes, QUERIES.get(index).copied(), budget));
    assert!(solved >= count / 25, "only {solved} of {count} mutants got past the compiler");
}

/// Returns whether the file was accepted. It is then played, and may fail, but only by legal moves.
fn run_strategy(model: &str, bytes: &[u8]) -> bool {
    let (game, document) = (compile::testing::game(model), Document::new("fuzz.wtg", model));
    let products = std::iter::once(std::sync::Arc::new(game.clone()));
    let Ok(strategy) = file::load((bytes, "fuzz.json"), &document, &game.network, products) else { return false };
    let sides = [Contestant::Following(&strategy), Contestant::Random];
    let [min, max] = if strategy.player == Player::Min { sides } else { [sides[1], sides[0]] };
    for seed in 0..2 {
        let mut contest = Contest::new(&game.network, min, max, seed);
        for _ in 0..30 {
            let Turn::Of(player) = contest.referee().turn() else { break };
            contest.guarantee(strategy.player);
            if contest.advance(player).is_err() {
                break;
            }
        }
        assert_eq!(contest.referee().play_in(&game).moves.len(), contest.referee().rounds().len());
    }
    true
}

#[test]
fn mutated_strategies_are_survived() {
    let read = |name: &str| fs::read_to_string(format!("{}/tests/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let models = ["models/thirds.wtg", "strategies/laps.wtg", "strategies/bottomless.wtg"].map(read);
    let files = ["thirds", "laps", "bottomless"].map(|name| read(&format!("strategies/{name}.json")));
    let seeds = seeds(0..600);
    let count = seeds.clone().count();
    let played = fuzz(&files, seeds, move |index, bytes, _| run_strategy(&models[index], &bytes));
    assert!(played >= count / 50, "only {played} of {count} mutants were loaded");
}

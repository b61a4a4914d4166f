//! Mistakes that tools of this kind have made, and the examples.

use crate::support::{Run, model, number, wtgc, wtgc_with_input};

const PRELUDE: &str = "clock x <= 4; target t; initial a;\n";

fn run(rest: &str, arguments: &[&str]) -> Run {
    wtgc_with_input(&[&["-", "--json"], arguments].concat(), format!("{PRELUDE}{rest}"))
}

#[track_caller]
fn assert_value(run: &Run, value: &str) {
    assert_eq!((run.code, run.bounds()), (0, [number(value), number(value)]), "{run:#?}");
}

/// The lines of the labels of the first diagnostic with this code.
#[track_caller]
fn labelled_lines(run: &Run, code: &str) -> Vec<u64> {
    let json = run.json();
    let diagnostic = json["diagnostics"].as_array().unwrap().iter().find(|diagnostic| diagnostic["code"] == code);
    let labels = diagnostic.unwrap_or_else(|| panic!("no {code}: {run:#?}"))["labels"].as_array().unwrap();
    labels.iter().map(|label| label["line"].as_u64().unwrap()).collect()
}

#[test]
fn negated_and_disjunctive_guards() {
    assert_value(&run("min a rate 1; a -> t when !(x <= 1) && x != 2;", &[]), "1");
    assert_value(&run("max a rate 1; a -> t when !(x > 3 || x < 1) && (x < 2 || x == 5/2);", &[]), "5/2");
    assert_value(&run("min a rate 1; a -> t when x < 3 => x == 7/2;", &[]), "3");
    assert_value(&run("min a urgent; a -> t when x != 0;", &[]), "+inf");
}

#[test]
fn a_guard_that_is_plain_false() {
    let run = run("max a;\na -> t when false weight 9;\na -> t;", &[]);
    assert_value(&run, "0");
    assert_eq!(labelled_lines(&run, "W0202")[0], 3);
}

#[test]
fn an_unused_clock_that_is_reset_or_named_in_the_start() {
    assert_value(&run("clock y; min a; a -> t reset y;", &["--at", "a:y=1"]), "0");
    assert_value(&run("clock y; min a; a -> t;", &["--at", "a:y=1000"]), "0");
}

#[test]
fn the_next_invariant_blocks_the_only_move() {
    let run = run("min a;\nmin b invariant x < 1;\na -> b when x > 2;\nb -> t;", &[]);
    assert_value(&run, "+inf");
    assert_eq!(labelled_lines(&run, "W0202"), [4, 3]);
    assert_eq!(labelled_lines(&run, "W0201")[0], 2);
}

#[test]
fn an_infinite_result_is_no_number() {
    assert_value(&run("min a; a -> a;", &[]), "+inf");
    assert_value(&run("min a; a -> a weight -1; a -> t;", &[]), "-inf");
    assert!(wtgc_with_input(&["-"], format!("{PRELUDE}min a; a -> a;")).stdout.contains("+inf"));
}

#[test]
fn a_threshold_equal_to_the_value_holds() {
    for guard in ["x >= 1/3", "x > 1/3"] {
        let text = format!("min a rate 1; a -> t when {guard};");
        let run_with = |threshold| run(&text, &["--threshold", threshold]);
        assert_eq!((run_with("1/3").code, run_with("0.3333").code), (0, 4));
        assert_eq!(run_with("1/3").json()["at_most_threshold"], true);
    }
}

#[test]
fn every_kind_of_error_exits_1() {
    let faults = [
        "min a; a -> t when;",
        "min a; a -> nowhere;",
        "min a; a -> t when x + 1;",
        "var n: 0..1 = 1; min a; a -> t set n = n + 1;",
    ];
    for fault in faults {
        assert_eq!(run(fault, &[]).code, 1, "{fault}");
        assert_eq!(wtgc_with_input(&["-"], format!("{PRELUDE}{fault}")).code, 1, "{fault}");
    }
}

#[test]
fn a_final_weight_may_read_a_clock_that_grows_without_limit() {
    // Min leaves at once.
    assert_value(&run("clock y; min a; target u final y; a -> a reset x; a -> u;", &[]), "0");
}

#[test]
fn a_wait_that_pays_for_ever_is_refused_at_the_edge_and_the_rate() {
    let run = wtgc(&[&model("waits_forever.wtg"), "--json"]);
    assert_eq!((run.code, labelled_lines(&run, "E0210")), (1, vec![8, 4]));
}

#[test]
fn a_start_above_every_constant() {
    let text = "clock x, y; min a rate 1; target t final if x > 2 then 5 else 0; initial a; a -> t when y >= 1;";
    assert_value(&wtgc_with_input(&["-", "--json", "--at", "a:x=1000,y=1/4"], text), "23/4");
    let text = "clock x; min a urgent; target t final 2 * x; initial a; a -> t;";
    assert_value(&wtgc_with_input(&["-", "--json", "--at", "a:x=1001/3"], text), "2002/3");
}

#[test]
fn warnings_can_be_allowed_or_denied() {
    let text = "min a; a -> t;\na -> t when x > 5;";
    assert_eq!(run(text, &["--deny-warnings"]).code, 1);
    assert_eq!(run(&format!("{text} // allow(W0202)"), &["--deny-warnings"]).code, 0);
}

/// An example opens with `// Answer: VALUE`, and perhaps `// Answer with ARGUMENTS: VALUE`.
#[test]
fn each_example_has_the_answers_that_it_states_and_no_modelling_mistake() {
    let mut checked = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "wtg") || path.ends_with("broken_commute.wtg") {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.starts_with("// Question: ") && text.contains("\n// Answer: "), "{path:?}");
        for line in text.lines().filter_map(|line| line.strip_prefix("// Answer")) {
            let (arguments, value) = line.trim_start_matches(" with").rsplit_once(": ").unwrap();
            let words = [path.to_str().unwrap(), "--json"].into_iter().chain(arguments.split_whitespace());
            let run = wtgc(&words.collect::<Vec<_>>());
            assert_value(&run, value);
            let is_quiet = !run.codes().iter().any(|code| code.starts_with("W02"));
            assert!(is_quiet || value == "+inf", "{path:?}: {run:#?}");
        }
        checked += 1;
    }
    assert!(checked >= 8);
}

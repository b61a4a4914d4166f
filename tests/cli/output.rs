//! What is printed, and where: results, diagnostics, JSON and colour.

use serde_json::json;

use crate::support::{command, model, wtgc, wtgc_with_input};

/// The second edge can never be taken.
const DEAD_EDGE: &str = "clock x <= 2;\nmin a;\ntarget t;\ninitial a;\na -> t;\na -> t when x > 3;\n";

#[test]
fn a_value_is_a_fraction_with_a_decimal_beside_it() {
    let run = wtgc(&[&model("thirds.wtg")]);
    assert!(run.stdout.starts_with("class: divergent\nvalue: 43/3 ≈ 14.3333\nproved by: "), "{run:#?}");
    assert_eq!(run.stderr, "");
}

#[test]
fn a_diagnostic_is_drawn_on_the_source_or_given_one_line() {
    let text = "clock x <= 2;\nmin home;\ntarget t;\ninitial home;\n/* é */ hom -> t;\n";
    let run = wtgc_with_input(&["-"], text);
    assert!(run.code == 1 && run.stdout.is_empty() && run.stderr.starts_with("error[E0101]: "), "{run:#?}");
    assert!(["<stdin>:5:9", " 5 │ /* é */ hom -> t;", "`home`"].iter().all(|part| run.stderr.contains(part)));

    let run = wtgc_with_input(&["-", "--message-format", "short"], text);
    assert!(run.stderr.starts_with("<stdin>:5:9: error[E0101]: ") && run.stderr.lines().count() == 1, "{run:#?}");

    let run = wtgc_with_input(&["-", "--json"], text);
    let label = &run.json()["diagnostics"][0]["labels"][0];
    assert_eq!(["line", "column", "end_line", "end_column"].map(|key| label[key].clone()), [5, 9, 5, 12]);
    assert!(run.code == 1 && run.json()["schema"] == 1);
}

#[test]
fn a_play_names_its_edges_and_variables() {
    let text = "clock x <= 3;\nvar n: 0..1 = 0;\nmax a rate 2;\nmax b;\ntarget t;\ninitial a;\na -> t;\n\
                for i in 5..5 { a -> b when x == 3/2 set n = 1 - n weight i; }";
    let report = wtgc_with_input(&["check", "-", "--json"], text).json();
    let dead_end = report["diagnostics"].as_array().unwrap().iter().find(|found| found["code"] == "W0201").unwrap();
    let play = json!({
        "start": { "location": "a", "clocks": { "x": "0" }, "variables": { "n": 0 } },
        "steps": [{
            "delay": "3/2", "line": 8, "column": 17, "indices": { "i": 5 },
            "to": "b", "clocks": { "x": "3/2" }, "variables": { "n": 1 },
        }],
        "weight": "8",
    });
    assert_eq!(dead_end["trace"], play);
    let run = wtgc_with_input(&["check", "-"], text);
    assert!(run.stderr.contains("wait 3/2, then go to b with n = 1, x = 3/2 (line 8, i = 5)"), "{run:#?}");
}

#[test]
fn after_twenty_errors_the_rest_are_counted() {
    let edges: String = (0..50).map(|index| format!("a -> t weight unknown{index};\n")).collect();
    let text = format!("min a; target t; initial a;\n{edges}");
    let run = wtgc_with_input(&["-"], &text);
    assert!(run.stderr.matches("error[").count() == 20 && run.stderr.ends_with("... and 30 more errors\n"), "{run:#?}");
    let run = wtgc_with_input(&["-", "--json"], &text);
    assert!(run.codes().len() == 20 && run.json()["omitted_diagnostics"] == 30, "{run:#?}");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "min a; target t; initial a; /* \x1b[2J \u{9b}1m \u{202e} */ a -> \x07\u{9b} t;";
    for arguments in [&["-"][..], &["-", "--json"], &["-", "--message-format", "short"], &["no\x1b[2Jfile"]] {
        let run = wtgc_with_input(arguments, text);
        let is_raw = |character: char| character.is_control() && character != '\n' || character == '\u{202e}';
        assert!(run.code == 1 && !run.stderr.contains(is_raw) && !run.stdout.contains(is_raw), "{run:#?}");
    }
}

#[test]
fn colour_is_used_only_when_asked_for_in_a_pipe() {
    let stderr = |arguments: &[&str]| command().arg(model("one_clock.wtg")).args(arguments).output().unwrap().stderr;
    assert!(stderr(&["--color", "always"]).contains(&0x1b));
    assert!(!stderr(&["--color", "never"]).contains(&0x1b) && !stderr(&[]).contains(&0x1b));
}

#[test]
fn warnings_can_be_hidden_allowed_or_denied() {
    let run = wtgc_with_input(&["-"], DEAD_EDGE);
    assert!(run.code == 0 && run.stderr.starts_with("warning[W0202]"), "{run:#?}");
    let quiet = wtgc_with_input(&["-", "--quiet"], DEAD_EDGE);
    assert!(quiet.stderr.is_empty() && quiet.stdout == run.stdout, "{quiet:#?}");

    let denied = wtgc_with_input(&["-", "--deny-warnings", "--json"], DEAD_EDGE);
    assert!(denied.code == 1 && denied.codes() == ["W0202", "E0508"], "{denied:#?}");
    let allowed = wtgc_with_input(&["-", "--deny-warnings"], DEAD_EDGE.replace("> 3;", "> 3; // allow(W0202)"));
    assert!(allowed.code == 0 && allowed.stderr.is_empty(), "{allowed:#?}");
}

#[test]
fn syntax_only_does_not_explore() {
    let text = "var n: 0..1 = 0; min a; target t; initial a; a -> a set n = n + 1; a -> t;";
    assert_eq!(wtgc_with_input(&["check", "-"], text).code, 1);
    assert_eq!(wtgc_with_input(&["check", "-", "--syntax-only"], text).code, 0);
    assert_eq!(wtgc_with_input(&["check", "-", "--syntax-only"], text.replace("n + 1", "true")).code, 1);
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let run = |threads| wtgc(&[&model("two_clocks.wtg"), "--json", "--stats", "--threads", threads]);
    let (one, three) = (run("1"), run("3"));
    assert_eq!(one.stdout, three.stdout);
    assert!(one.json()["statistics"]["clocks"] == "2" && one.stderr.contains("time: "), "{one:#?}");
}

#[test]
fn the_environment_colours_the_diagnostics_as_it_does_the_help() {
    let force = ("CLICOLOR_FORCE", "1");
    for (variables, is_colored) in
        [(&[force][..], true), (&[force, ("NO_COLOR", "1")], false), (&[("CLICOLOR", "1")], false)]
    {
        let output = |word: &str| command().arg(word).envs(variables.iter().copied()).output().unwrap();
        assert_eq!(output("--help").stdout.contains(&0x1b), is_colored, "{variables:?}");
        assert_eq!(output(&model("one_clock.wtg")).stderr.contains(&0x1b), is_colored, "{variables:?}");
    }
}

#[test]
fn integers_too_wide_for_a_double_are_also_given_as_strings() {
    let text = "const BIG = 9007199254740993; var n: 0..BIG = 1; var b: bool = true; min a; target t; initial a;
        for i in BIG..BIG { a -> t set n = i; }";
    let play = &wtgc_with_input(&["play", "-", "--json"], text).json()["play"];
    assert_eq!(play["start"].get("variables_as_strings"), None);
    let step = &play["steps"][0];
    assert_eq!(step["variables"], json!({ "n": 9007199254740993_i64, "b": true }));
    assert_eq!(step["variables_as_strings"], json!({ "n": "9007199254740993", "b": true }));
    assert_eq!(step["indices_as_strings"], json!({ "i": "9007199254740993" }));
}

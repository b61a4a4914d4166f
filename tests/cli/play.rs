//! `wtgc play`.

use crate::support::{Run, model, number, wtgc, wtgc_with_input};

fn weight(run: &Run) -> String {
    assert_eq!(run.code, 0, "{run:#?}");
    run.json()["play"]["weight"].as_str().unwrap().to_owned()
}

#[test]
fn best_play_gives_the_published_values() {
    for (name, value) in [("thirds.wtg", "43/3"), ("ride_sharing.wtg", "3/2"), ("task_graph.wtg", "12")] {
        let run = wtgc(&["play", &model(name), "--json"]);
        assert_eq!((weight(&run).as_str(), &run.json()["play_end"]), (value, &"target".into()));
    }
}

#[test]
fn a_seed_fixes_the_random_play() {
    let play =
        |seed| wtgc(&["play", &model("ride_sharing.wtg"), "--against", "random", "--player", "max", "--seed", seed]);
    assert_eq!(play("1").stdout, play("1").stdout);
    let moves = |seed| play(seed).stdout.split_once("start in").unwrap().1.to_owned();
    assert!(["2", "3", "4", "5"].iter().any(|seed| moves(seed) != moves("1")));
}

#[test]
fn a_person_is_corrected_and_can_undo() {
    let moves = "undo\n7\nfly\n1\n1 5/2\n1 -1\n1 soon\n1 1\nundo\nl1 4/3\n1\n1 2/3\n";
    let arguments = ["play", &model("thirds.wtg"), "--against", "human", "--player", "min", "--json"];
    let run = wtgc_with_input(&arguments, moves);
    assert_eq!(run.json()["play"]["steps"][0]["delay"], "4/3");
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn the_end_of_input_and_the_limit_of_moves_stop_a_play() {
    let run = wtgc_with_input(&["play", &model("thirds.wtg"), "--against", "human", "--json"], b"\xff\xfe\n");
    assert_eq!((weight(&run).as_str(), &run.json()["play_end"]), ("20/3", &"stopped".into()));
    let run = wtgc(&["play", &model("traps.wtg"), "--at", "stubborn", "--max-moves", "7"]);
    assert!(run.code == 0 && run.stdout.contains("Stopped at the limit of 7 moves"), "{run:#?}");
    assert_eq!(wtgc(&["play", "-", "--against", "human"]).code, 2);
}

#[test]
fn min_answers_a_wait_far_past_every_constant() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.wtg");
    let text = "clock x; max a; min b rate 1; target t; initial a; a -> b; b -> t when x >= 2;";
    std::fs::write(&path, text).unwrap();
    for (delay, expected) in [("1/2", "3/2"), ("1000000", "0")] {
        let arguments = ["play", path.to_str().unwrap(), "--against", "human", "--json"];
        assert_eq!(weight(&wtgc_with_input(&arguments, format!("1 {delay}"))), expected);
    }
}

#[test]
fn a_saved_strategy_plays_the_same_and_only_in_its_own_game() {
    let folder = tempfile::tempdir().unwrap();
    let (path, game) = (folder.path().join("s.json"), model("two_clocks.wtg"));
    let path = path.to_str().unwrap();
    assert_eq!(wtgc(&["strategy", &game, "-o", path]).code, 0);
    for against in ["best", "random"] {
        let play = |more: &[&str]| wtgc(&[&["play", &game, "--json", "--against", against], more].concat()).json();
        assert_eq!(play(&["--strategy", path])["play"], play(&[])["play"]);
    }
    let text = std::fs::read_to_string(&game).unwrap();
    let reformatted = format!("\n\n/* moved */ {}", text.replace('\n', "\n\n"));
    assert_eq!(wtgc_with_input(&["play", "-", "--strategy", path], reformatted).code, 0);
    for run in [
        wtgc_with_input(&["play", "-", "--strategy", path, "--json"], text.replace("weight -2", "weight -1")),
        wtgc(&["play", &game, "--strategy", path, "--json", "--at", "l0:x2=1/2"]),
    ] {
        assert_eq!((run.code, run.codes().last().unwrap().as_str()), (1, "E0412"));
    }
}

/// These files were written by the first release, and are never to be made again.
#[test]
fn files_of_version_1_still_load() {
    for (game, file, limit) in [
        ("tests/strategies/bottomless.wtg", "tests/strategies/bottomless.json", "-10"),
        ("tests/strategies/laps.wtg", "tests/strategies/laps.json", "-380"),
        ("tests/models/thirds.wtg", "tests/strategies/thirds.json", "43/3"),
    ] {
        let run = wtgc(&["play", game, "--strategy", file, "--against", "random", "--json"]);
        assert_eq!(run.json()["play_end"], "target", "{run:#?}");
        assert!(number(&weight(&run)) <= number(limit));
    }
}

#[test]
fn a_bad_file_is_named_with_its_fault() {
    let good = std::fs::read_to_string("tests/strategies/thirds.json").unwrap();
    for (file, code, cause) in [
        (String::new(), "E0411", "not a strategy file"),
        ("{}".to_owned(), "E0411", "not a strategy file"),
        (good[..300].to_owned(), "E0411", "cut short"),
        (good.replace("\"version\": 1", "\"version\": 3"), "E0411", "needs a newer wtgc"),
        (good.replace("\"4/3\"", "\"4/0\""), "E0411", "expected a fraction"),
        (good.replace("\"4/3\"", "\"5/2\""), "E0413", "the guard `x <= 2` does not hold"),
        (good.replace("\"4/3\"", "\"1\""), "E0413", "guarantees 43/3, but gets 16"),
    ] {
        let run = wtgc_with_input(&["play", &model("thirds.wtg"), "--strategy", "-"], file);
        assert!(run.code == 1 && run.stderr.contains(code) && run.stderr.contains(cause), "{run:#?}");
    }
}

const GATE: [&str; 3] = ["tests/strategies/gate.wtg", "--strategy", "tests/strategies/gate.json"];

/// The cart docks at 3, for 6. The crane lifts just over 1 later, for 1, and the final weight is 1.
#[test]
fn a_file_of_version_2_still_loads() {
    let run = wtgc(&[&["play", "--json"], &GATE[..]].concat());
    assert!(number("8") < number(&weight(&run)) && number(&weight(&run)) <= number("8000001/1000000"));
}

#[test]
fn a_person_passes_as_min_and_answers_as_max() {
    let text = "clock x; max low rate 1 invariant x <= 4; target win; initial low;
low -> win by min when x >= 2 weight 3;
low -> win when x >= 1;";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.wtg").display().to_string();
    let play = |text: &str, player, typed| {
        std::fs::write(&path, text).unwrap();
        wtgc_with_input(&["play", &path, "--against", "human", "--player", player, "--json"], typed)
    };
    let run = play(text, "min", "pass\n");
    assert!(weight(&run) == "4" && run.stderr.contains("[pass] leave the move to Max"), "{run:#?}");
    let free = text.replace("weight 3", "");
    let run = play(&free, "max", "1 3\n1 3/2\n");
    assert!(weight(&run) == "3/2" && run.stderr.contains("Min moves after 2, so a delay of 3 is too late"), "{run:#?}");
    assert_eq!(weight(&play(&free, "max", "pass\n")), "2");
}

#[test]
fn a_play_is_a_schedule_a_spreadsheet_and_a_chart() {
    let folder = tempfile::tempdir().unwrap();
    let [csv, svg] = ["p.csv", "p.svg"].map(|name| folder.path().join(name).display().to_string());
    let run = wtgc(&[&["play", "--csv", &csv, "--timeline", &svg], &GATE[..]].concat());
    let first = "   1          3  Max          6  Cart.riding -> docked (line 12) with Crane.idle -> ready";
    assert!(run.stdout.contains(first), "{run:#?}");
    assert!(run.stdout.lines().filter(|line| !line.contains("saved in")).all(|line| line.chars().count() <= 100));
    let [csv, svg] = [csv, svg].map(|path| std::fs::read_to_string(path).unwrap());
    let edges = "Cart.riding -> docked (line 12) with Crane.idle -> ready (line 21)";
    assert!(csv.lines().count() == 3 && csv.contains(&format!("\n1,3,3,Max,{edges},Crane.y = 1,6,6,")), "{csv}");
    assert!(["Cart", "Crane", "riding", "Max moves"].iter().all(|word| svg.contains(word)), "{svg}");
    assert_eq!(wtgc(&[&["play", "--csv", GATE[2]], &GATE[..]].concat()).code, 2);
}

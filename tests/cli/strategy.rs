//! `wtgc strategy`, and the notes on infinite values.

use serde_json::json;

use crate::support::{Run, model, wtgc, wtgc_with_input};

fn table(arguments: &[&str]) -> String {
    let run = wtgc(&[&["strategy", "-q"], arguments].concat());
    assert_eq!(run.code, 0, "{run:#?}");
    run.stdout.split_once("\n\n").unwrap().1.to_owned()
}

#[test]
fn the_table_for_thirds_waits_until_four_thirds() {
    for name in ["thirds.wtg", "thirds_unbounded.wtg"] {
        let table = table(&[&model(name)]);
        assert!(table.contains("weighs at most 43/3"), "{table}");
        assert!(table.contains("in l0, while x <= 4/3: wait 4/3 - x, then take l0 -> l1 (line 11)\n"), "{table}");
        assert_eq!(table.lines().filter(|line| line.starts_with("in ")).count(), 3, "{table}");
    }
}

#[test]
fn patience_takes_two_rows_and_an_allowance() {
    let expected = "\
Min's strategy: every play ends in a target and weighs at most -1000000000000.

in reply, if allowance >= 0: take reply -> done (line 13)
in reply, otherwise: take reply -> offer (line 12)

The allowance is -1000000000000 minus the weight so far. Follow the first row that applies.
";
    assert_eq!(table(&[&model("patience.wtg")]), expected);
}

#[test]
fn a_strict_guard_costs_the_margin_and_forbids_an_exact_strategy() {
    let traps = model("traps.wtg");
    let table = table(&[&traps, "--approx", "1/100"]);
    assert!(table.contains("at most 1 + 1/100") && table.contains("wait just over 1 - x"), "{table}");
    let exact = wtgc(&["strategy", &traps, "--approx", "0", "--json"]);
    assert_eq!((exact.code, exact.codes().last().unwrap().as_str()), (2, "E0410"));
    assert_eq!(wtgc(&["strategy", &model("thirds.wtg"), "--approx", "0"]).code, 0);
}

#[test]
fn infinite_values_have_a_strategy_for_the_winner_alone() {
    let game = model("one_clock.wtg");
    assert!(table(&[&game, "--at", "l1"]).contains("take l1 -> l1 (line 11)"));
    assert!(table(&[&game, "--at", "l5", "--threshold", "-50"]).contains("if allowance >="));
    for arguments in [["l1", "--player", "min"], ["l5", "--player", "max"], ["l5", "--player", "min"]] {
        let run = wtgc(&[&["strategy", &game, "--json", "--at"], &arguments[..]].concat());
        assert_eq!((run.code, run.codes().last().unwrap().as_str()), (2, "E0410"));
    }
}

#[test]
fn the_file_says_what_the_table_says() {
    let file = wtgc(&["strategy", &model("thirds.wtg"), "-o", "-"]).json();
    assert_eq!((&file["format"], &file["version"], &file["aim"]), (&json!("wtgc-strategy"), &json!(1), &json!("43/3")));
    let row = &file["tables"][0]["rows"][0];
    assert_eq!(row["where"], json!([{ "coefficients": { "x": "1" }, "op": "<=", "constant": "4/3" }]));
    assert_eq!(row["delay"], json!({ "coefficients": { "x": "-1" }, "constant": "4/3" }));
    assert_eq!((&row["edge"]["to"], &row["edge"]["resets"]), (&json!("l1"), &json!(["y"])));
    assert_eq!(wtgc(&["strategy", &model("thirds.wtg"), "--json"]).json()["strategy"], file);
}

#[test]
fn states_that_do_the_same_share_a_row() {
    let text = "automaton Lamp[i in 0..3] { clock x; max off invariant x <= 1; min on rate 1; min done; initial off;
        off -> on; on -> done; }
        target dark when forall(i in 0..3: Lamp[i].done);";
    let run = wtgc_with_input(&["strategy", "-", "-q"], text);
    let rows: Vec<&str> = run.stdout.lines().filter(|line| line.starts_with("when")).collect();
    assert_eq!(rows.len(), 4, "{run:#?}");
    assert!(rows.contains(&"when Lamp[0].on: take Lamp[0].on -> done (line 2) at once"), "{run:#?}");
    assert!(run.stdout.contains("unless Max moves first") && run.stdout.contains("leave the move to Max"));
}

/// Each turn gains 1, and the last move must be the one that leaves.
#[test]
fn under_a_horizon_min_counts_her_moves() {
    let text = "min shop; target home; initial shop;\nshop -> shop weight -1;\nshop -> home;";
    let run = wtgc_with_input(&["strategy", "-", "--horizon", "9"], text);
    let rows = "in shop, with 2 or more moves left: take shop -> shop (line 2)\nin shop, otherwise: take shop -> home";
    assert!(run.stdout.contains("within 9 moves and weighs at most -8") && run.stdout.contains(rows), "{run:#?}");
    assert_eq!(wtgc_with_input(&["play", "-", "--horizon", "9", "--json"], text).json()["play"]["weight"], "-8");
    let values = wtgc_with_input(&["values", "-", "--horizon", "9", "--json"], text).json();
    assert_eq!(values["locations"][0]["upper"][0]["constant"], "-8", "{values}");
}

#[test]
fn the_manual_s_controller_drives_its_plant() {
    let page = include_str!("../../docs/strategies.md");
    let block = |opening| page.split("```").find_map(|block| block.strip_prefix(opening)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let controller = folder.path().join("kiln.c").display().to_string();
    assert_eq!(wtgc_with_input(&["strategy", "-", "--emit", "c", "-o", &controller], block("wtg\n")).code, 0);
    std::fs::write(folder.path().join("plant.c"), block("c\n")).unwrap();
    let mut shell = std::process::Command::new("sh");
    let run: Run = shell.args(["-c", "cc -std=c99 plant.c && ./a.out"]).current_dir(&folder).output().unwrap().into();
    assert_eq!(run.stdout, "2 trip\n5 finish: tripped -> done (line 8)\n", "{run:#?}");
}

#[test]
fn a_lost_network_is_explained_by_max_s_interruption() {
    let text = "sync jam; target sent when Phone.done;
automaton Phone { clock x; min idle; min done; min dead; initial idle;
    idle -> done when x >= 2;
    idle -> dead sync jam?; }
automaton Jammer { min on; initial on;
    on -> on by max sync jam!; }";
    insta::assert_snapshot!(explanation(wtgc_with_input(&["-"], text)));
}

#[test]
fn the_model_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("m.wtg"), "min a; target t; initial a; a -> t;");
    std::fs::write(&path, text).unwrap();
    let path = path.to_str().unwrap();
    assert_eq!(wtgc(&["strategy", path, "-o", path]).code, 2);
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

/// The note, from its heading on.
fn explanation(run: Run) -> String {
    assert_eq!(run.code, 0, "{run:#?}");
    run.stderr[run.stderr.find("note[N040").unwrap_or_else(|| panic!("{run:#?}"))..].to_owned()
}

#[test]
fn infinite_values_are_explained_in_the_source() {
    for (name, file, start) in [
        ("max_holds_a_cycle", "one_clock.wtg", "l1"),
        ("min_repeats_a_cycle", "one_clock.wtg", "l5"),
        ("no_target_is_reachable", "traps.wtg", "sealed"),
        ("a_target_is_bottomless", "traps.wtg", "cornered"),
    ] {
        insta::assert_snapshot!(name, explanation(wtgc(&[&model(file), "--at", start])));
    }
    let late =
        "clock x <= 3;\nmax road;\nmin door;\ntarget home;\ninitial road;\nroad -> door;\ndoor -> home when x <= 2;\n";
    insta::assert_snapshot!("max_steers_into_a_dead_end", explanation(wtgc_with_input(&["-"], late)));
}

#[test]
fn a_horizon_that_is_too_short_is_not_blamed_on_max() {
    let run = wtgc(&[&model("thirds.wtg"), "--horizon", "1", "--json"]);
    assert_eq!(run.json()["value"]["upper"], "+inf");
    assert!(!run.codes().contains(&"N0401".to_owned()));
}

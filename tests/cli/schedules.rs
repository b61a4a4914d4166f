//! Strategies and plays that come from a search, where the product is too large to write out.

use crate::support::{Run, number, wtgc};

/// A shop of identical jobs that visit the machines in one order. With steps of length 1 to `steps`, the last machine
/// is the bottleneck: it waits for the first job, and then never again.
fn flow_shop(jobs: usize, steps: usize) -> (Vec<String>, String) {
    let rows = |row: Vec<usize>| format!("{:?}", vec![row; jobs]);
    let (machines, times) = (rows((0..steps).collect()), rows((1..=steps).collect()));
    let arguments = ["examples/job_shop.wtg".into(), format!("-DMACHINE={machines}"), format!("-DTIME={times}")];
    (arguments.into(), (steps * (steps - 1) / 2 + jobs * steps).to_string())
}

fn run(command: &[&str], model: &[String]) -> Run {
    wtgc(&command.iter().copied().chain(model.iter().map(String::as_str)).chain(["--json"]).collect::<Vec<_>>())
}

#[test]
fn a_large_shop_s_schedule_is_saved_and_plays_to_its_value() {
    let ((model, length), folder) = (flow_shop(6, 6), tempfile::tempdir().unwrap());
    let path = folder.path().join("shop.json").display().to_string();
    let saved = run(&["strategy", "-o", &path], &model);
    assert!(saved.code == 0 && saved.codes() == ["N0207"] && saved.json()["guarantee"] == length, "{saved:#?}");
    for command in [&["play"][..], &["play", "--strategy", &path, "--against", "random"]] {
        let played = run(command, &model);
        assert!(played.code == 0 && played.json()["play"]["weight"] == length, "{played:#?}");
    }
}

#[test]
fn a_model_that_the_first_release_solved_in_a_second_is_still_saved_as_version_1() {
    for owner in ["min", "max"] {
        let text = format!(
            "var n: 0..150000 = 0; {owner} a; target g; initial a;
            a -> a when n < 150000 set n = n + 1; a -> g when n == 3 || n == 150000 weight 1;"
        );
        let saved = crate::support::wtgc_with_input(&["strategy", "-", "--player", owner, "-o", "-"], text);
        assert!(saved.code == 0 && saved.json()["version"] == 1 && saved.json()["aim"] == "1", "{}", saved.stderr);
    }
}

#[test]
fn a_lost_network_gives_max_s_strategy_and_is_explained_once() {
    // Max can leave for a dead end before Min may move.
    let text = "automaton A { clock x; min a; min b; min bad; initial a;
        a -> b when x >= 2; a -> bad by max when x <= 1; } target g when A.b;";
    for method in ["auto", "search"] {
        let run = crate::support::wtgc_with_input(&["strategy", "-", "--method", method, "--json"], text);
        assert!(run.code == 0 && run.json()["strategy"]["player"] == "max", "{run:#?}");
        assert_eq!(run.codes(), ["W0201", "N0401"]);
    }
}

#[test]
fn a_threshold_just_above_an_infimum_is_kept_by_the_schedule() {
    let text = "clock x; min a rate 1; target g; initial a; a -> g when x > 1;";
    let run = |more: &[&str]| {
        crate::support::wtgc_with_input(&[&["strategy", "-", "--method", "search", "--json"], more].concat(), text)
    };
    let threshold = "1000000001/1000000000";
    let found = run(&["--threshold", threshold]);
    let guarantee = number(found.json()["guarantee"].as_str().unwrap());
    assert!(found.code == 0 && number("1") < guarantee && guarantee <= number(threshold), "{found:#?}");
    assert_eq!(run(&["--approx", "0"]).code, 2);
}

/// Fifteen jobs on fifteen machines, in scrambled orders, are far beyond a proof.
#[test]
fn the_best_schedule_so_far_is_kept_at_a_limit() {
    let table = |entry: &dyn Fn(usize, usize) -> usize| {
        format!("{:?}", (0..15).map(|job| (0..15).map(|step| entry(job, step)).collect()).collect::<Vec<Vec<_>>>())
    };
    let machines = table(&|job, step| (step * [1, 2, 4, 7, 8, 11, 13][job % 7] + job / 4) % 15);
    let times = table(&|job, step| 1 + (job * 37 + step * 53 + job * step * 29) % 97);
    let model = ["examples/job_shop.wtg".into(), format!("-DMACHINE={machines}"), format!("-DTIME={times}")];
    // A slow machine needs longer for the first schedule.
    let mut runs = ["2", "8", "32"].into_iter().map(|seconds| run(&["play", "--timeout", seconds], &model));
    let played = runs.find(|run| run.bounds()[1] != number("+inf")).expect("a first schedule");
    assert!(played.code == 3 && played.codes().contains(&"E0504".into()), "{played:#?}");
    assert_eq!(played.json()["play"]["weight"], played.json()["value"]["upper"]);
    assert_eq!(played.json()["play_end"], "target");
}

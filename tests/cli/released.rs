//! Strategy files that release 0.1.0 saved, each beside its model as it was then. Neither may ever be edited.

use crate::support::{number, wtgc};

const FOLDER: &str = "tests/strategies/released";

/// The name of the model, and the player, of each file.
fn saved() -> Vec<(String, String)> {
    let files = std::fs::read_dir(format!("{}/{FOLDER}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let split = |name: String| name.strip_suffix(".json")?.split_once('.').map(|(a, b)| (a.to_owned(), b.to_owned()));
    names.filter_map(split).collect()
}

/// `pruned_5` has an edge that the release found time to rule out. In `pruned_1000000` it gave up looking, and kept it.
#[test]
fn released_files_load_and_keep_their_guarantees() {
    let saved = saved();
    assert_eq!(saved.len(), 22);
    for (name, player) in saved {
        let (model, file) = (format!("{FOLDER}/{name}.wtg"), format!("{FOLDER}/{name}.{player}.json"));
        let run = wtgc(&["play", &model, "--strategy", &file, "--against", "random", "--max-moves", "200", "--json"]);
        let json = run.json();
        assert_eq!((run.code, json["play_end"].as_str()), (0, Some("target")), "{file}: {run:#?}");
        let [weight, guarantee] = [&json["play"]["weight"], &json["guarantee"]].map(|it| number(it.as_str().unwrap()));
        assert!(if player == "min" { weight <= guarantee } else { weight >= guarantee }, "{file}: {run:#?}");
    }
}

#[test]
fn a_released_file_is_refused_for_another_game() {
    let (model, file) = (format!("{FOLDER}/pruned_5.wtg"), format!("{FOLDER}/pruned_1000000.min.json"));
    let run = wtgc(&["play", &model, "--strategy", &file, "--against", "random", "--json"]);
    assert_eq!((run.code, run.codes().last().unwrap().as_str()), (1, "E0412"));
}

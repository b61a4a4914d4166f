use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{load, to_json, to_text};
use crate::compile::testing::game;
use crate::diagnostic::Code;
use crate::game::{Game, Player, Turn};
use crate::report::Document;
use crate::strategy::testing::{random_models, random_networks, solved};
use crate::strategy::{Contest, Contestant, Strategy};

fn loaded(file: &str, text: &str, game: &Arc<Game>) -> Result<Strategy, Code> {
    let (document, products) = (Document::new("m.wtg", text), std::iter::once(game.clone()));
    load((file.as_bytes(), "s.json"), &document, &game.network, products).map_err(|error| error.code)
}

#[test]
fn a_strategy_that_is_saved_and_loaded_is_the_same() {
    let mut counts = [0, 0];
    for text in random_models(100).chain(random_networks(40)) {
        let (Some(solved), document) = (solved(&text), Document::new("m.wtg", &text)) else { continue };
        for mut strategy in solved.strategies.into_iter().flatten() {
            let file = to_json(&document, &solved.model.network, Some(&solved.model), &strategy);
            // Version 1 has no empty tables, and version 2 no bounds.
            match file["version"] == 1 {
                true => strategy.tables.retain(|_, table| *table != Default::default()),
                false => strategy.tables.values_mut().for_each(|table| table.bounds.clear()),
            }
            assert_eq!(loaded(&to_text(&file), &text, &solved.model), Ok(strategy), "{text}");
            counts[usize::from(file["version"] == 2)] += 1;
        }
    }
    assert!(counts[0] > 100 && counts[1] > 30, "{counts:?}");
}

const GATE: [&str; 2] =
    [include_str!("../../../../tests/strategies/gate.wtg"), include_str!("../../../../tests/strategies/gate.json")];

#[test]
fn version_2_knows_its_model_by_meaning() {
    let [text, file] = GATE;
    let fit = |old: &str, new: &str| {
        assert!(text.contains(old), "{old}");
        let text = text.replace(old, new);
        loaded(file, &text, &Arc::new(game(&text))).map(drop)
    };
    let (first, rest) = text.split_once("automaton Crane").unwrap();
    for (old, new) in [("x >= 1", "!(x < 2 - 1)"), ("lift: ", ""), (text, &format!("automaton Crane{rest}{first}"))] {
        assert_eq!(fit(old, new), Ok(()), "{new}");
    }
    for (old, new) in [
        ("x >= 1", "x > 1"),
        ("rate 2", "rate 3"),
        ("weight 5", "weight 4"),
        ("by max", "by min"),
        ("max riding", "min riding"),
        ("reset y = 1", "reset y"),
        ("load = full", "load = empty"),
        ("Crane", "Hoist"),
        ("final 1", "final 2"),
    ] {
        assert_eq!(fit(old, new), Err(Code::ForeignStrategy), "{new}");
    }
}

fn pointers(value: &Json, path: String, found: &mut Vec<String>) {
    match value {
        Json::Array(items) => items.iter().enumerate().for_each(|(at, it)| pointers(it, format!("{path}/{at}"), found)),
        Json::Object(fields) => fields.iter().for_each(|(key, it)| pointers(it, format!("{path}/{key}"), found)),
        _ => {}
    }
    found.push(path);
}

#[test]
fn a_damaged_file_is_refused_or_can_be_played() {
    damage_everywhere(GATE[0], GATE[1]);
    damage_everywhere(
        include_str!("../../../../tests/strategies/laps.wtg"),
        include_str!("../../../../tests/strategies/laps.json"),
    );
    damage_everywhere(
        include_str!("../../../../tests/strategies/bottomless.wtg"),
        include_str!("../../../../tests/strategies/bottomless.json"),
    );
}

fn damage_everywhere(text: &str, whole: &str) {
    let game = Arc::new(game(text));
    let (file, mut places): (Json, _) = (serde_json::from_str(whole).unwrap(), Vec::new());
    pointers(&file, String::new(), &mut places);
    let damage = [json!(null), json!("0"), json!("-7/2"), json!("1/0"), json!("+inf"), json!(-1), json!([]), json!({})];
    let changed = places.iter().flat_map(|place| damage.iter().map(move |new| (place, new))).map(|(place, new)| {
        let mut file = file.clone();
        *file.pointer_mut(place).unwrap() = new.clone();
        file.to_string()
    });
    let cut = (0..whole.len() - 2).step_by(37).map(|length| whole[..length].to_owned());
    let (mut refused, mut played) = (0, 0);
    for damaged in changed.chain(cut).chain(["{\"a\":".repeat(100_000)]) {
        let Ok(strategy) = loaded(&damaged, text, &game) else {
            refused += 1;
            continue;
        };
        let mut contest = Contest::new(&game.network, Contestant::Following(&strategy), Contestant::Random, played);
        while let (Turn::Of(player), 0..30) = (contest.referee().turn(), contest.referee().rounds().len())
            && contest.advance(player).is_ok()
        {
            assert!(contest.guarantee(Player::Min).is_some());
        }
        assert_eq!(contest.referee().play_in(&game).moves.len(), contest.referee().rounds().len());
        played += 1;
    }
    assert!(refused > played && played > 20, "{refused} refused, {played} played");
}

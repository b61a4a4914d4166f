use serde_json::{Value as Json, json};

use super::{load, to_json};
use crate::game::{Player, Turn};
use crate::report::Document;
use crate::strategy::tests::{random_models, solved};
use crate::strategy::{Contest, Contestant};

#[test]
fn a_strategy_that_is_saved_and_loaded_is_the_same() {
    let mut count = 0;
    for text in random_models(100) {
        let (Some(solved), document) = (solved(&text), Document::new("m.wtg", &text)) else { continue };
        for strategy in solved.strategies.iter().flatten() {
            let file = to_json(&document, &solved.model, strategy).to_string();
            assert_eq!(load(file.as_bytes(), "s.json", &document, &solved.model).as_ref(), Ok(strategy), "{text}");
            count += 1;
        }
    }
    assert!(count > 100);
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
    let (game, document) = (crate::compile::testing::game(text), Document::new("m.wtg", text));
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
        let Ok(strategy) = load(damaged.as_bytes(), "s.json", &document, &game) else {
            refused += 1;
            continue;
        };
        let mut contest = Contest::new(&game, Contestant::Following(&strategy), Contestant::Random, played);
        while let (Turn::Of(player), 0..30) = (contest.referee().turn(), contest.referee().moves().len())
            && contest.advance(player).is_ok()
        {
            assert!(contest.guarantee(Player::Min).is_some());
        }
        assert!(game.replay(&contest.referee().play()).is_ok());
        played += 1;
    }
    assert!(refused > played && played > 20, "{refused} refused, {played} played");
}

//! Navigation, hover, completion and formatting, on a text that has errors wherever they do not need the game.

use serde_json::{Value as Json, json};

use super::client::{Client, URI};
use super::{at, edited, fields, range, read_model};

/// `wait` is a clock, a location and a label; there are two variables `i`; and the last edge is unfinished.
const MODEL: &str = "clock wait <= 2;\r
const TOLL = 1/4 + 0.25;\r
var laps: 0..3 = 1;\r
min wait rate TOLL;\r
target goal;\r
initial wait;\r
for i in 0..1 { max stage[i] rate i; }\r
for i in 0..1 { /* 𝑥 */ wait -> stage[i] weight TOLL; }\r
wait: wait -> goal when wait >= 1 set laps = 0;\r
stage[0]  -> goal when laps > ;\r
";

fn hover(client: &mut Client, text: &str, marked: &str) -> String {
    client.ask("hover", at(text, marked))["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn rename(client: &mut Client, marked: &str, name: &str) -> Json {
    client.ask("rename", json!({ "position": range(MODEL, marked)["start"], "newName": name }))
}

#[test]
fn definitions_respect_namespaces_and_scopes() {
    let mut client = Client::with_text(MODEL);
    for (used, declared) in [
        ("when «wait»", "clock «wait»"),
        ("*/ «wait»", "min «wait»"),
        ("«i»] weight", "for «i» in 0..1 { /*"),
        ("weight TOLL«»", "const «TOLL»"),
        ("«laps» > ;", "var «laps»"),
    ] {
        assert_eq!(client.ask("definition", at(MODEL, used)), json!({ "uri": URI, "range": range(MODEL, declared) }));
    }
    assert_eq!(client.ask("definition", at(MODEL, "𝑥")), Json::Null);
}

#[test]
fn references_include_those_in_broken_items() {
    let mut client = Client::with_text(MODEL);
    let all = ["target «goal»", "«goal» when wait", "«goal» when laps"].map(|marked| range(MODEL, marked));
    for (with_declaration, expected) in [(true, &all[..]), (false, &all[1..])] {
        let asked = json!({ "position": all[1]["start"], "context": { "includeDeclaration": with_declaration } });
        assert_eq!(fields(&client.ask("references", asked), "/range"), expected);
    }
    assert_eq!(fields(&client.ask("documentHighlight", at(MODEL, "goal")), "/range"), all);
}

#[test]
fn renaming_touches_one_name_only() {
    let mut client = Client::with_text(MODEL);
    assert_eq!(client.ask("prepareRename", at(MODEL, "when w«ait")), range(MODEL, "when «wait»"));
    let renamed = edited(MODEL, &rename(&mut client, "when «wait»", "goal")["changes"][URI]);
    assert_eq!(renamed, MODEL.replace("clock wait", "clock goal").replace("when wait", "when goal"));
    let renamed = edited(MODEL, &rename(&mut client, "rate «i»", "é")["changes"][URI]);
    assert_eq!(renamed, MODEL.replace("i in 0..1 { max stage[i] rate i", "é in 0..1 { max stage[é] rate é"));
}

#[test]
fn a_name_that_would_break_the_model_is_refused() {
    let mut client = Client::with_text(MODEL);
    for (name, reason) in [
        ("laps", "already the variable"),
        ("i", "already"),
        ("rate", "keyword"),
        ("2x", "not a name"),
        ("", "not a name"),
    ] {
        assert!(rename(&mut client, "TOLL", name)["message"].as_str().unwrap().contains(reason), "{name}");
    }
}

#[test]
fn hover_gives_kind_type_and_value() {
    let mut client = Client::with_text(MODEL);
    assert_eq!(hover(&mut client, MODEL, "rate «TOLL»"), "TOLL (constant: number = 1/2)");
    assert_eq!(hover(&mut client, MODEL, "when «wait»"), "wait (clock <= 2)");
    assert_eq!(hover(&mut client, MODEL, "«laps» >"), "laps (variable: 0..3, at first 1)");
    assert_eq!(hover(&mut client, MODEL, "«stage»[0]"), "stage (location of Max)");
    assert!(hover(&mut client, MODEL, "when").starts_with("The guard"));
}

#[test]
fn the_value_is_shown_on_initial_and_value_functions_on_hover() {
    let text = read_model("thirds.wtg");
    let mut client = Client::spawn();
    let offered = client.initialize(json!({ "textDocument": { "inlayHint": {} } }));
    assert_eq!((&offered["inlayHintProvider"], &offered["codeLensProvider"]), (&json!(true), &Json::Null));
    client.open(&text);
    let hints = client.ask("inlayHint", json!({ "range": range(&text, &text) }));
    assert_eq!(fields(&hints, "/position"), [range(&text, "initial l0;")["end"].clone()]);
    assert_eq!(hints[0]["label"], "value: 43/3 ≈ 14.3333, class: divergent");
    assert_eq!(client.ask("codeLens", json!({}))[0]["command"]["title"], hints[0]["label"]);
    // In l2 Min waits until x = 2 at the rate 10, and then pays 1. She is stuck if y would pass 3 meanwhile.
    let function = hover(&mut client, &text, "-> «l2»");
    for piece in ["x <= 2 && x - y >= -1: 21 - 10x", "x - y < -1: +inf", "x >= 2: 1"] {
        assert!(function.contains(piece), "{function}");
    }

    client.change(range(&text, "weight «7»"), "seven");
    assert_eq!(hover(&mut client, &text, "-> «l2»"), "l2 (location of Min)");
    assert_eq!(client.ask("codeLens", json!({})), json!([]));
}

#[test]
fn symbols_list_the_declarations() {
    let symbols = Client::with_text(MODEL).ask("documentSymbol", json!({}));
    assert_eq!(fields(&symbols, "/name"), ["wait", "TOLL", "laps", "wait", "goal", "stage", "wait"]);
    assert_eq!(symbols[4]["location"]["range"], range(MODEL, "target goal;"));
}

#[test]
fn semantic_tokens_tell_equal_names_apart() {
    let mut client = Client::spawn();
    let legend = client.initialize(json!({}))["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    client.open("clock a;\r\n/* 𝑥 */ min a invariant a < 1; const BC = 1;\n?");
    let data: Vec<usize> =
        serde_json::from_value(client.ask("semanticTokens/full", json!({}))["data"].clone()).unwrap();
    let tokens: Vec<_> =
        data.chunks(5).map(|it| (it[0], it[1], it[2], legend[it[3]].as_str().unwrap(), it[4])).collect();
    assert_eq!(
        tokens,
        [(0, 6, 1, "property", 1), (1, 13, 1, "type", 1), (0, 12, 1, "property", 0), (0, 13, 2, "variable", 3)]
    );
}

#[test]
fn completion_offers_what_may_come_next() {
    let mut client = Client::with_text(MODEL);
    let mut offers = |typed: &str| {
        let text = format!("{MODEL}{typed}");
        client.change(Json::Null, &text);
        fields(&client.ask("completion", at(&text, &format!("{text}«»"))), "/label")
    };
    assert_eq!(offers("wait -> g"), ["wait", "goal", "stage"]);
    assert_eq!(offers("wait -> goal when laps > 1 "), ["reset", "set", "weight", "sync", "by"]);
    assert_eq!(offers("wait -> goal reset "), ["wait"]);
    assert_eq!(offers("wait -> goal set laps = 1, "), ["laps"]);
    assert_eq!(offers("target end f"), ["final", "invariant", "when"]);
    assert_eq!(offers("let a = if true "), ["then"]);
    assert_eq!(offers("min b rate 2 * ")[..4], ["wait", "TOLL", "laps", "min"]);
    assert!(offers("cl").contains(&json!("clock")));
    assert!(offers("// wait -> ").is_empty() && offers("const ").is_empty());
    client.change(Json::Null, MODEL);
    assert!(fields(&client.ask("completion", at(MODEL, "«TOLL»; }")), "/label").contains(&json!("i")));
}

#[test]
fn formatting_leaves_only_the_broken_item_alone() {
    let text = "min  a ;// é  \r\n\r\n\r\na  ->  ;\r\n/* 𝑥 */target t;";
    let edits =
        Client::with_text(text).ask("formatting", json!({ "options": { "tabSize": 2, "insertSpaces": false } }));
    assert_eq!(edited(text, &edits), "min a; // é\r\n\r\na  ->  ;\r\n/* 𝑥 */ target t;\r\n");
}

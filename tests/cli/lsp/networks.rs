//! The editor's features on a network, in which one spelling has several meanings.

use serde_json::{Value as Json, json};

use super::client::{Client, URI};
use super::{at, edited, fields, range};

const MODEL: &str = "enum Stage { early, late }
sync go[2] urgent;
fn twice(x) = 2 * x;
automaton Job[j in 0..1] {
    clock x <= 3;
    var stage: Stage = early;
    min idle;
    min done;
    initial idle;
    idle -> done when stage == early sync go[j]! set stage = late;
}
automaton Gate {
    clock x;
    min idle rate 1;
    initial idle;
    for k in 0..1 { idle -> idle sync go[k]? weight twice(k + 1); }
}
target end when Job[0].done && Job[1].done final Gate.x;
";

#[test]
fn a_member_leads_to_its_own_automaton() {
    let mut client = Client::with_text(MODEL);
    for (used, declared) in [
        ("Gate.«x»", "clock «x»;"),
        ("Job[1].«done»", "min «done»"),
        ("«Job»[0]", "automaton «Job»"),
        ("-> «idle» sync", "min «idle» rate"),
        ("2 * «x»", "twice(«x»)"),
        ("go[«j»]", "Job[«j» in"),
        ("«twice»(k", "fn «twice»"),
        ("= «late»", "«late» }"),
        ("«go»[k]", "sync «go»[2]"),
    ] {
        assert_eq!(client.ask("definition", at(MODEL, used))["range"], range(MODEL, declared), "{used}");
    }
}

#[test]
fn renaming_stays_within_an_automaton() {
    let mut client = Client::with_text(MODEL);
    let mut rename =
        |marked, name| client.ask("rename", json!({ "position": range(MODEL, marked)["start"], "newName": name }));
    let renamed = edited(MODEL, &rename("Gate.«x»", "stage")["changes"][URI]);
    assert_eq!(renamed, MODEL.replace("clock x;", "clock stage;").replace("Gate.x", "Gate.stage"));
    for (marked, name) in [("Gate.«x»", "idle"), ("Gate.«x»", "late"), ("min «done»", "stage"), ("fn «twice»", "abs")]
    {
        assert!(rename(marked, name)["message"].is_string(), "{name}");
    }
}

#[test]
fn hover_knows_the_new_kinds() {
    let mut client = Client::with_text(MODEL);
    for (marked, shown) in [
        ("«go»[j]", "go (array of 2 × urgent channel)"),
        ("«Job»[1]", "Job (automaton: one for each of 0..1)"),
        ("set «stage»", "stage (variable: Stage, at first early)"),
        ("«twice»(k", "twice (function: twice(x))"),
        ("= «late»", "late (enum value: Stage)"),
        ("«urgent»", "No time passes while the channel can be used."),
    ] {
        assert_eq!(client.ask("hover", at(MODEL, marked))["contents"]["value"], shown);
    }
}

#[test]
fn the_outline_nests_and_the_value_stands_on_the_target() {
    let mut client = Client::spawn();
    client.initialize(json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }));
    client.open(MODEL);
    let symbols = client.ask("documentSymbol", json!({}));
    assert_eq!(fields(&symbols, "/name"), ["Stage", "go", "twice", "Job", "Gate", "end"]);
    assert_eq!(fields(&symbols[3]["children"], "/name"), ["x", "stage", "idle", "done"]);
    let lens = &client.ask("codeLens", json!({}))[0];
    assert_eq!(lens["range"]["start"], range(MODEL, "target")["start"]);
    // Both jobs go at once, for 2 and 4.
    assert!(lens["command"]["title"].as_str().unwrap().starts_with("value: 6,"), "{lens}");
}

#[test]
fn completion_follows_scopes_and_members() {
    let mut client = Client::with_text(MODEL);
    let mut offers = |typed: &str| {
        let text = MODEL.replace("    for k", &format!("{typed}\n; for k"));
        client.change(Json::Null, &text);
        fields(&client.ask("completion", at(&text, &format!("{typed}«»\n;"))), "/label")
    };
    assert_eq!(offers("idle -> "), ["idle"]);
    assert_eq!(offers("idle -> idle when Job[0]."), ["x", "stage", "idle", "done"]);
    assert_eq!(offers("idle -> idle sync "), ["go"]);
    assert_eq!(offers("idle -> idle by "), ["min", "max"]);
    assert_eq!(offers("idle -> idle by max sync go[0]! "), ["when", "reset", "set", "weight"]);
    assert_eq!(offers("var s: "), ["bool", "Stage"]);
}

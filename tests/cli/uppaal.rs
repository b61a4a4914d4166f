//! UPPAAL's files through the command. The examples' comments derive their values.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{number, wtgc, wtgc_with_input};

const COURIER: &str = "examples/courier.xml";
const SHOP: &str = "examples/print_shop.xml";
const WALK: &str = "const int D = 2; clock x; int[0,1] n;
process P() { state a, b, c; init a; trans a -> b { guard x >= D; assign n++; }, b -> c { assign n++; }; }
system P;";

#[test]
fn the_examples_have_their_values() {
    for (arguments, value) in [
        (&[COURIER][..], "12"),
        (&[COURIER, "--minimize", "time"], "8"),
        (&[COURIER, "--query", "2"], "20"),
        (&[COURIER, "--query", "2", "-D", "DEADLINE=12"], "12"),
        (&[COURIER, "--at", "Courier.van,Courier.x=1/2"], "15"),
        (&[SHOP], "18"),
        (&[SHOP, "--minimize", "time"], "6"),
        (&[SHOP, "--query", "2"], "33"),
        (&[SHOP, "-D", "PAGES={1,1,1}"], "6"),
    ] {
        let run = wtgc(&[arguments, &["--json"]].concat());
        assert_eq!((run.code, run.bounds()), (0, [number(value), number(value)]), "{arguments:?}");
    }
}

#[test]
fn an_unsatisfied_query_is_an_answer() {
    let run = wtgc(&[COURIER, "--query", "control_t*(7, 0): A<> Courier.delivered", "--json"]);
    assert_eq!((run.code, &run.json()["satisfied"]), (0, &json!(false)));
    assert_eq!(run.json()["query"], "control_t*(7, 0): A<> Courier.delivered");
}

#[test]
fn every_command_takes_them_but_the_formatter() {
    for command in ["check", "values", "strategy", "graph"] {
        let run = wtgc(&[command, COURIER]);
        assert!(run.code == 0 && run.stdout.contains("Courier"), "{run:#?}");
    }
    let run = wtgc_with_input(&["fmt", "-"], WALK);
    assert!(run.code == 1 && run.stdout == WALK && run.stderr.contains("E0007"), "{run:#?}");
}

#[test]
fn queries_come_from_the_file_beside_the_model() {
    let folder = TempDir::new().unwrap();
    let (model, queries) = (folder.path().join("walk.xta"), folder.path().join("walk.q"));
    fs::write(&model, WALK).unwrap();
    let model = model.to_str().unwrap();
    assert_eq!(wtgc(&[model, "--json"]).codes(), ["E0604"]);
    assert_eq!(wtgc(&["check", "--syntax-only", model]).code, 0);

    fs::write(&queries, "A[] not deadlock\nE<> P.b\ncontrol: A<> P.b\n\nA[] P.a\nE<> P.d\nE<> P.c\n").unwrap();
    assert_eq!(wtgc(&[model, "--json"]).json()["query"], "control: A<> P.b");
    let run = wtgc(&["queries", model, "--json"]);
    let verdicts: Vec<_> = run.json()["queries"].as_array().unwrap().iter().map(|row| row["verdict"].clone()).collect();
    assert_eq!(verdicts, ["skipped", "satisfied", "satisfied", "not satisfied", "failed", "failed"]);
    assert_eq!((run.code, run.codes()), (1, vec!["E0101".to_owned(), "E0115".to_owned()]));
    assert!(run.stderr.contains("walk.q:6:7"), "{}", run.stderr);
    assert_eq!(run.json()["diagnostics"][1]["trace"]["steps"][0]["to"], "P.b");
}

#[test]
fn a_column_counts_the_escapes_of_the_xml() {
    let text = fs::read_to_string(COURIER).unwrap().replace("12 &amp;&amp; cost'", "12 &amp;&amp; y'");
    let (line, row) = (1..).zip(text.lines()).find(|(_, row)| row.contains("y'")).unwrap();
    let found = wtgc_with_input(&["-", "--json"], &text).json()["diagnostics"][0].clone();
    let label = &found["labels"][0];
    assert_eq!((&label["line"], &label["column"]), (&json!(line), &json!(row.find("y'").unwrap() + 1)));
    assert_eq!(found["notes"], json!(["in the location `bike`", "in the template `Courier`"]));
}

#[test]
fn wrong_arguments_are_wrong_usage() {
    for (arguments, says) in [
        (&[COURIER, "--query", "5"][..], "from 1 to 4"),
        (&[COURIER, "--minimize", "fuel"], "no `fuel`"),
        (&[COURIER, "-D", "DEADLIEN=3"], "did you mean `DEADLINE`"),
        (&[COURIER, "-D", "DEADLINE=1+"], "-D DEADLINE=1+"),
        (&[COURIER, "--at", "Courier.car"], "no location or variable `car`"),
        (&["examples/thirds.wtg", "--query", "1"], "for UPPAAL models"),
        (&["queries", "examples/thirds.wtg"], "only a UPPAAL model"),
    ] {
        let run = wtgc(arguments);
        assert!(run.code == 2 && run.stderr.contains(says), "{run:#?}");
    }
}

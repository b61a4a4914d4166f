//! `wtgc graph`.

use insta::assert_snapshot;

use crate::support::{model, wtgc, wtgc_with_input};

fn draw(name: &str, stage: &str) -> String {
    let run = wtgc(&["graph", &model(name), "--stage", stage]);
    assert_eq!(run.code, 0, "{run:#?}");
    run.stdout
}

#[test]
fn game() {
    assert_snapshot!(draw("one_clock.wtg", "game"));
}

#[test]
fn regions() {
    assert_snapshot!(draw("two_clocks.wtg", "regions"));
}

#[test]
fn corners() {
    assert_snapshot!(draw("zeno.wtg", "corners"));
}

#[test]
fn unfolding() {
    assert_snapshot!(draw("two_clocks.wtg", "unfolding"));
}

#[test]
fn a_game_outside_the_classes_has_no_unfolding() {
    let run = wtgc(&["graph", &model("zeno.wtg"), "--stage", "unfolding", "--json"]);
    assert_eq!((run.code, run.codes()), (3, vec!["W0301".to_owned(), "E0307".to_owned()]));
}

#[test]
fn a_large_graph_is_refused_with_its_size_unless_forced() {
    let chain = "initial s[0]; target s[300]; for i in 0..299 { min s[i]; s[i] -> s[i + 1]; }";
    for stage in ["game", "regions", "corners", "unfolding"] {
        let run = wtgc_with_input(&["graph", "-", "--stage", stage], chain);
        assert!(run.code == 3 && run.stdout.is_empty(), "{run:#?}");
        assert!(run.stderr.contains("301 nodes and 300 arrows") && run.stderr.contains("--force"), "{run:#?}");
        let forced = wtgc_with_input(&["graph", "-", "--stage", stage, "--force", "--json"], chain).json();
        assert_eq!(forced["dot"].as_str().unwrap().matches("shape=circle").count(), 300);
    }
}

#[test]
fn the_text_of_a_model_cannot_break_out_of_a_label() {
    let text = "clock x <= 1; min node; target edge final x /*\"];\\N&lt;*/ + 1; initial node; node -> edge;";
    let run = wtgc_with_input(&["graph", "-"], text);
    assert!(run.stdout.contains(r#"label="edge\nfinal x\n/*\"];\\N&amp;lt;*/ +\n1"];"#), "{run:#?}");
}

#[test]
fn what_xml_forbids_stays_out_of_a_picture() {
    let text = "clock x <= 1; target t final x /*\u{fffe}\u{ffff}\u{1}*/ + 1; initial t;";
    let run = wtgc_with_input(&["graph", "-"], text);
    assert!(run.stdout.contains("/*\u{fffd}\u{fffd}␁*/"), "{run:#?}");
}

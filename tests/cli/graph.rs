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

/// A worker and the crew can hand a job to and fro for nothing, which is the witness.
const CREW: &str = "const TIME = [3, 5]; const RATE = 2; var jobs: 0..2 = 0; sync take[2]; rate RATE;
    automaton Worker[w in 0..1] {
        clock x;
        min idle;
        max busy invariant x <= TIME[w];
        initial idle;
        idle -> busy sync take[w]? reset x;
        busy -> idle when x >= 1 /* or later */ && jobs < 2 set jobs = jobs + 1 weight w;
        idle -> idle when w == 1;
    }
    automaton Boss {
        min here committed;
        min away;
        initial here;
        for k in 0..1 { hand[k]: here -> away sync take[k]!; }
        away -> here by max when Worker[0].idle && Worker[1].idle weight RATE;
    }
    target done when jobs == 2;";

/// Each arrow of a picture, as the words of its label and its other attributes.
fn arrows(arguments: &[&str], text: &str) -> Vec<String> {
    let run = wtgc_with_input(&[&["graph", "-"], arguments].concat(), text);
    assert_eq!(run.code, 0, "{run:#?}");
    let labels = run.stdout.lines().filter_map(|line| line.split_once(" [label=")?.1.strip_suffix("];"));
    let words = |label: &str| label.replace("\\n", " ").replace("&amp;", "&").replace('"', "");
    labels.map(|label| words(label).split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_network_is_drawn_as_it_is_written() {
    let expected = [
        "take[0]? x := 0",
        "x >= 1 && jobs < 2 jobs := jobs + 1 weight 0 , style=dashed",
        "take[1]? x := 0",
        ", color=#d55e00, fontcolor=#d55e00, penwidth=2",
        "x >= 1 && jobs < 2 jobs := jobs + 1 weight 1 , style=dashed",
        "for k (2 edges): hand: take[k]!",
        "Worker[0].idle && Worker[1].idle weight RATE , style=dashed",
    ];
    assert_eq!(arrows(&[], CREW), expected);
    assert_eq!(arrows(&["--automaton", "Worker[1]", "--automaton", "Boss"], CREW), expected[2..]);
    let dot = wtgc_with_input(&["graph", "-"], CREW).stdout;
    let parts = [r"Worker[1]\nclock x", r"busy\nx <= 3", r"busy\nx <= 5", r"here\ncommitted", "done when jobs == 2"];
    assert!(parts.iter().all(|part| dot.contains(part)) && dot.matches("subgraph").count() == 3, "{dot}");

    let run = wtgc_with_input(&["graph", "-", "--automaton", "Bos"], CREW);
    assert!(run.code == 2 && run.stderr.contains("did you mean `Boss`"), "{run:#?}");
}

#[test]
fn a_move_of_the_product_names_each_party() {
    let found = arrows(&["--stage", "product"], CREW);
    assert_eq!(found[0], "hand[0]: Boss.here -> away Worker[0].idle -> busy Worker[0].x := 0");
    // The idle worker's loop gives Min a move there too.
    assert!(
        found.iter().any(|arrow| arrow.starts_with("Worker[0].busy -> idle") && arrow.ends_with("dashed")),
        "{found:#?}"
    );
}

#[test]
fn the_automata_are_drawn_without_their_product() {
    let text = "automaton Bit[b in 0..39] { min off; min on; initial off; off -> on; on -> off; }
        target full when forall(b in 0..39: Bit[b].on);";
    assert_eq!(arrows(&[], text).len(), 80);
    let text = text.replace("39", "199");
    assert_eq!(arrows(&["--force"], &text).len(), 400);
    let run = wtgc_with_input(&["graph", "-", "--json"], text);
    assert!(
        run.codes() == ["N0512"] && run.json()["dot"].as_str().unwrap().matches("subgraph").count() == 1,
        "{run:#?}"
    );
}

#[test]
fn an_automaton_whose_game_is_too_large_can_be_drawn_as_it_is_written() {
    let text = "var n: 0..999 = 0; min a; target t; initial a; a -> a when n < 999 set n = n + 1; a -> t;";
    let run = wtgc_with_input(&["graph", "-"], text);
    assert!(run.code == 3 && run.stderr.contains("`--stage automata`"), "{run:#?}");
    assert_eq!(arrows(&["--stage", "automata"], text), ["n < 999 n := n + 1", ""]);
}

#[test]
fn tikz_has_the_nodes_and_arrows_of_every_stage() {
    let two_clocks = std::fs::read_to_string(model("two_clocks.wtg")).unwrap();
    let stages = ["automata", "game", "regions", "corners", "unfolding"].map(|stage| (stage, &*two_clocks));
    for (stage, text) in stages.into_iter().chain([("automata", CREW), ("game", CREW)]) {
        let [dot, tikz] = ["dot", "tikz"].map(|format| {
            let run = wtgc_with_input(&["graph", "-", "--stage", stage, "--format", format, "--json"], text);
            run.json()[format].as_str().unwrap_or_else(|| panic!("{run:#?}")).to_owned()
        });
        let count = |text: &str, parts: &[&str]| {
            text.lines().filter(|line| parts.iter().all(|part| line.contains(part))).count()
        };
        assert_eq!(count(&tikz, &[r"\node[", "] (n"]), count(&dot, &["[shape=", "label="]), "{tikz}");
        assert_eq!(count(&tikz, &[r"\draw[edge", "] (n"]), count(&dot, &[" -> n", "[label="]), "{tikz}");
        assert_eq!(count(&tikz, &[r"\draw[edge, dashed"]), count(&dot, &["style=dashed"]), "{tikz}");
        assert!(tikz.matches('{').count() == tikz.matches('}').count() && !tikz.contains("NaN"), "{tikz}");
    }
}

#[test]
fn a_uppaal_model_is_drawn_as_its_editor_shows_it() {
    let courier = std::fs::read_to_string("examples/courier.xml").unwrap();
    let expected = ["x = 0", "x = 0, cost += 4", "x >= 9 , style=dashed", "x >= 3 , style=dashed"];
    let without_queries = format!("{}</nta>", courier.split_once("<queries>").unwrap().0);
    for text in [&courier, &without_queries, &courier.replace("x &gt;= 9", "<![CDATA[ x >= 9 ]]>")] {
        assert_eq!(arrows(&[], text), expected);
    }
    // This query gives every edge to Min, which is not how they are written.
    let dot = wtgc_with_input(&["graph", "-", "--query", "4"], &courier).stdout.replace("\\n", " ");
    assert!(dot.contains("bike x <= 12 &amp;&amp; cost' == 1") && dot.contains("E<> Courier.delivered"), "{dot}");
    assert_eq!(dot.matches("style=dashed").count(), 2);

    let idle =
        "clock x; process P() { state a, b; init a; trans a -> b { guard x >= 1; }, a -> a { select i: int[0, 2]; }; }
        system P; query { control: A<> P.b && x < 9 }";
    assert_eq!(arrows(&[], idle), ["x >= 1", "for i (3 edges): , color=#d55e00, fontcolor=#d55e00, penwidth=2"]);
}

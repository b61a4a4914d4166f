//! The language as a user meets it: the manual's models, files as they are saved, and whole messages.

use crate::support::{Run, number, wtgc_with_input};

fn solve(model: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    wtgc_with_input(&[&["-", "--json"], arguments].concat(), model)
}

#[track_caller]
fn assert_value(run: &Run, value: &str) {
    assert_eq!(run.bounds(), [number(value), number(value)], "{run:#?}");
}

#[test]
fn the_models_of_the_manual_are_right_and_quiet() {
    // In turn:
    // - Min leaves at 1 for 5 + 1/2, and Max waits 2 at rate -1 for a final weight of 7.
    // - The short job first, with one failure: 2 * 2 * 2 + 3, or 2 * 2 + 2 * 3.
    // - One unit of time at each of the rates 3, 2 and 1.
    // - The machine is busy for 1 and then for 2, at the rate 1 + 2.
    // - With x = y, the weight 2 - x + (x - 1) is 1 from x = 1 to 2.
    // - Two rounds fit before the deadline.
    let values = ["21/2", "11", "6", "9", "1", "-2"];
    let manual = include_str!("../../docs/language.md");
    let models: Vec<_> = manual.split("```wtg").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(models.len(), values.len());
    for (model, value) in models.into_iter().zip(values) {
        assert_value(&solve(model, &["--deny-warnings"]), value);
    }
}

#[test]
fn faults_of_similar_tools_are_not_repeated() {
    for (items, arguments, value) in [
        ("min a rate 1; a -> t when !(x <= 1) && x != 2;", &[][..], "1"),
        ("max a rate 1; a -> t when x < 1 || x == 2;", &[], "2"),
        ("max a; a -> t when false weight 9; a -> t;", &[], "0"),
        ("clock y; min a; a -> t reset y;", &["--at", "a:y=1"], "0"),
        ("min a; min b invariant x < 1; a -> b when x > 2; b -> t;", &[], "+inf"),
        ("min a; a -> a;", &[], "+inf"),
        ("min a rate 1; a -> t when x >= 1/3;", &["--threshold", "1/3"], "1/3"),
    ] {
        let run = solve(format!("clock x <= 4; target t; initial a; {items}"), arguments);
        assert_value(&run, value);
        assert_eq!(run.code, 0);
    }
}

#[test]
fn an_error_exits_with_1_in_the_model_and_with_2_in_an_argument() {
    let model = "const N = 1; min a; target t; initial a; a -> t weight 1 / N;";
    for (arguments, code, exit) in
        [(["-D", "N=0"], "E0118", 1), (["-D", "M=0"], "E0130", 2), (["--at", "b"], "E0131", 2)]
    {
        let run = solve(model, &arguments);
        assert_eq!((run.codes(), run.code), (vec![code.to_owned()], exit));
    }
}

const CLEAN: &str =
    "// Un café.\nclock x <= 3;\nmin café rate -1;\ntarget t;\ninitial café;\ncafé -> t when x <= 2 weight 5;\n";

/// The ways in which one text may be saved, without a change to any line or column.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace(' ', "\u{200b}").into(),
        text.replace('-', "–").into(),
        text.replace("initial café", "initial cafe\u{301}").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    for (index, (right, wrong)) in
        savings(CLEAN).iter().zip(savings(&CLEAN.replace("weight 5", "weight K"))).enumerate()
    {
        let run = solve(right, &[]);
        assert_value(&run, "3");
        assert_eq!(run.codes().contains(&"N0010".to_owned()), index == 4, "{run:#?}");
        let json = solve(wrong, &[]).json();
        let label = &json["diagnostics"].as_array().unwrap().last().unwrap()["labels"][0];
        assert_eq!((&label["line"], &label["column"]), (&6.into(), &30.into()), "{index}: {json:#}");
    }
    assert_value(&solve(CLEAN.replace("<=", "≤").replace("->", "→"), &["--at", "cafe\u{301}:\u{a0}x=3∕2"]), "9/2");
}

fn messages(model: &str) -> String {
    format!("{model}\n{}", wtgc_with_input(&["check", "-"], model).stderr)
}

#[test]
fn habits_from_other_tools() {
    insta::assert_snapshot!(messages(
        "# A courier
clock x <= 3;
Min home rate 0,5;
max road invariant x =< 2
target goal final 2x;
initial Home;
home -> road when x = 1 and not x > 2 x := 0;
road -> gaol;
"
    ));
}

#[test]
fn errors_of_type() {
    insta::assert_snapshot!(messages(
        "clock x <= 3, y <= 3;
var n: 0..2 = 0;
const LATE = x > 2;
min stage[0] rate x invariant x < 1 || y < 1;
target goal final min(x, inf);
initial stage[0];
stage[0] -> stage[n] when x + y <= 3 set n = n > 0;
goal -> goal;
"
    ));
}

#[test]
fn a_fault_with_its_play() {
    insta::assert_snapshot!(messages(
        "clock x <= 2;
var stock[2]: 0..2 = 0;
min shop;
target closed final -stock[0] - stock[1];
initial shop;
for item in 0..1 {
    order[item]: shop -> shop when x > 1 reset x set stock[item] = stock[item] + 1 + item;
}
shop -> closed;
"
    ));
}

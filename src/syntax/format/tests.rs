use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::compile::testing::game;
use crate::syntax::{Token, lex, parse};

fn format(text: &str) -> String {
    super::format(text, &parse(text))
}

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    assert_eq!(format(text), expected);
    assert_eq!(format(expected), expected);
}

#[test]
fn spaces_follow_the_tokens() {
    assert_formats("clock x<=3,y [ 2 ] ;var n:- 1 .. 2=0;", "clock x <= 3, y[2];\nvar n: -1..2 = 0;\n");
    assert_formats(
        "go [i] :a->b when ! ( x<1 )&&y≥0.50 weight- min ( 1 ,2 )--3;",
        "go[i]: a -> b when !(x < 1) && y ≥ 0.50 weight -min(1, 2) - -3;\n",
    );
    assert_formats("let a=sum(i in 0..2:[1,2] [i]);", "let a = sum(i in 0..2: [1, 2][i]);\n");
}

#[test]
fn only_a_true_fraction_is_written_as_one() {
    assert_formats("let a = x-1 / 2+x/2/3+x/-2/3;", "let a = x - 1/2 + x / 2 / 3 + x / -2 / 3;\n");
}

#[test]
fn loops_indent_and_blank_lines_are_kept_singly() {
    assert_formats(
        "\n\nfor i in 0..1{\n\nmin a[i];\n\n\n\nfor j in 0..1 {\n}\n\n}max b;",
        "for i in 0..1 {\n    min a[i];\n\n    for j in 0..1 {}\n}\nmax b;\n",
    );
    assert_formats(" \n", "");
}

#[test]
fn networks_are_laid_out_like_loops() {
    assert_formats(
        "enum E{a,b}automaton P [ i in 0..1 ]{a->b when!P [0] . a sync go [i] !by max;b->a sync go ?reset x=2;}",
        "enum E { a, b }\nautomaton P[i in 0..1] {\n    a -> b when !P[0].a sync go[i]! by max;\n    \
         b -> a sync go? reset x = 2;\n}\n",
    );
}

#[test]
fn comments_stay_in_their_places() {
    assert_formats(
        "/* a */ min a;   // b  \n\n  // c\nfor i in 0..1 { // d\n// e\n}\na->a/* f */when x<1 // g\n// h\nreset x;",
        "/* a */ min a; // b\n\n// c\nfor i in 0..1 { // d\n    // e\n}\n\
         a -> a /* f */\n    when x < 1 // g\n    // h\n    reset x;\n",
    );
}

#[test]
fn line_ends_are_kept() {
    for end in ["\r\n", "\r"] {
        assert_formats(&"/*\n*/\nmin a;max b;\n\n".replace('\n', end), &"/*\n*/\nmin a;\nmax b;\n".replace('\n', end));
    }
}

#[test]
fn long_items_break_by_clause_and_then_by_operator() {
    let expected = "\
const TABLE = [
    [1000000000, 1000000000, 1000000000, 1000000000],
    [
        1000000000, 1000000000, 1000000000, 1000000000, 1000000000, 1000000000, 1000000000, -1/2,
        1000000000
    ]
];
depart: station -> track
    when the_doors_are_closed && the_signal_is_green && x >= 2
        || the_driver_overrides_the_signal && x >= 5
    reset x
    set passengers_on_board = passengers_on_board + passengers_on_the_platform,
        passengers_on_the_platform = 0
    weight if the_train_is_running_late then the_fine_for_being_late
        else if the_train_is_empty then the_cost_of_an_empty_run
        else 0;
";
    assert_formats(&expected.replace('\n', " "), expected);
}

#[test]
fn items_with_syntax_errors_are_copied() {
    assert_formats(
        "min  a;\nfor i in 0..1 {\na ->  ? \n b;\nmax  b;}",
        "min a;\nfor i in 0..1 {\n    a ->  ? \n b;\n    max b;\n}\n",
    );
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = select(&["x", "1", "0.50", "- 1 / 3", "true", "∞", "a_name_long_enough_to_fill_a_line", "é [ 1 ]"][..]);
    leaf.prop_map(String::from).prop_recursive(4, 32, 3, |inner| {
        let shapes = &[
            "A + B - C",
            "A * B / C",
            "A && B || C",
            "A ≤ B => C",
            "( if A then B else C )",
            "[ A , B , C , ]",
            "min ( A , B ) [ C ]",
            "sum ( i in A .. B : C )",
            "! ( A ) % - ( B )",
            "P [ A ] . at [ B ] && ! committed",
        ];
        (select(&shapes[..]), inner.clone(), inner.clone(), inner)
            .prop_map(|(shape, a, b, c)| shape.replace('A', &a).replace('B', &b).replace('C', &c))
    })
}

fn gaps() -> impl Strategy<Value = Vec<&'static str>> {
    let unusual = &["\n", "\r\n\r\n", "\t", " // c \n", "\n\n// c\r", " /* c */ ", "\n/* c */ ", " /* c\r\n */\n"];
    let gap = prop_oneof![12 => Just(" "), 1 => select(&unusual[..])];
    prop::collection::vec(gap, 1..200)
}

/// Any items, with any white space and comments between their tokens.
fn text() -> impl Strategy<Value = String> {
    let shapes = &[
        "clock x <= A , y [ B ] ;",
        "const c = A ;",
        "var n : 0 .. A = B ;",
        "max a [ A ] urgent invariant B ;",
        "go : a -> b when A reset x , y set n = B , m = 1 ;",
        "for i in 0 .. A { for j in 0 .. 1 { } a → b weight B ; }",
        "automaton P [ i in 0 .. A ] { min a committed ; a -> a sync go [ i ] ! by max reset x = B ; }",
        "automaton Q { a -> a sync go ? set for i in 0 .. A : g [ i ] [ 0 ] = B , n = 1 ; }",
        "enum E { a_name_long_enough_to_fill_a_line , another_name_that_is_as_long , and_a_third_one_to_overflow , b , }",
        "fn f ( i , k ) = A ; sync go [ B ] urgent broadcast ; rate A ; var e [ 1 ] [ 2 ] : E = b ;",
    ];
    let item = (select(&shapes[..]), expression(), expression())
        .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b));
    (prop::collection::vec(item, 0..4), gaps()).prop_map(|(items, gaps)| {
        items.join(" ").split(' ').zip(gaps.iter().cycle()).flat_map(|(token, gap)| [*gap, token]).collect()
    })
}

fn spellings(text: &str) -> Vec<(Token, String)> {
    lex(text).map(|(token, span)| (token, text[span.range()].split_whitespace().collect())).collect()
}

const MODELS: &[&str] = &[
    include_str!("../../../tests/models/halving.wtg"),
    include_str!("../../../tests/models/idle_clock.wtg"),
    include_str!("../../../tests/models/ride_sharing.wtg"),
    include_str!("../../../tests/models/task_graph.wtg"),
    include_str!("../../../tests/models/traps.wtg"),
];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn formatting_leaves_the_game_unchanged(model in select(MODELS), gaps in gaps()) {
        let tokens = lex(model).filter(|(token, _)| !token.is_comment()).map(|(_, span)| &model[span.range()]);
        let scrambled: String = tokens.zip(gaps.iter().cycle()).flat_map(|(token, gap)| [*gap, token]).collect();
        let [before, after] = [model, &format(&scrambled)].map(|text| {
            let game = game(text);
            let clocks: Vec<_> = game.clocks.into_iter().map(|clock| (clock.name, clock.bound)).collect();
            (clocks, game.locations, game.edges, game.start)
        });
        prop_assert_eq!(before, after);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn formatting_keeps_every_token_and_is_idempotent(text in text()) {
        prop_assert_eq!(parse(&text).errors, []);
        let formatted = format(&text);
        prop_assert_eq!(spellings(&formatted), spellings(&text));
        prop_assert_eq!(format(&formatted), formatted);
    }

    #[test]
    fn a_damaged_text_keeps_every_token(
        text in text(),
        place: prop::sample::Index,
        cut in 0..8usize,
        junk in select(&["", ";", "{", "}", " # c\n", "/*", ": =", "- >", " and ", "2x"][..]),
    ) {
        let start = text.floor_char_boundary(place.index(text.len() + 1));
        let damaged = [&text[..start], junk, &text[text.floor_char_boundary(start + cut)..]].concat();
        prop_assert_eq!(spellings(&format(&damaged)), spellings(&damaged));
    }
}

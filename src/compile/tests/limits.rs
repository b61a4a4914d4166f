use super::*;
use crate::budget::{Budget, Interrupted};
use crate::compile::testing::game;
use crate::compile::{Options, compile};
use crate::game::product::{Extent, Product};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn long_and_flat_is_fine() {
    let weight = |items: String| game(&format!("{BASE}{items}")).edges[0].weight.to_string();
    assert_eq!(weight(format!("a -> t weight 0{};", " + 1".repeat(500_000))), "500000");
    assert_eq!(weight(format!("a -> t weight {} 7;", "if false then 0 else ".repeat(20_000))), "7");
    assert_eq!(weight(format!("a -> t when x < 1{};", " && y < 1 => x < 2".repeat(20_000))), "0");
    let chain = numbered(50_000, |i| format!("const K{} = K{i} + 1;", i - 1));
    assert_eq!(weight(format!("a -> t weight K0; {chain} const K50000 = 0;")), "50000");
}

/// A test's thread has the smallest stack that the compiler runs on.
#[test]
fn the_deepest_expressions_fit_the_stack() {
    for (open, close, depth) in
        [("(", ")", 390), ("1 + (", ")", 195), ("max(y, ", ")", 390), ("(if y < 1 then 1 else ", ")", 130)]
    {
        let lets = numbered(195, |i| format!("let k{i} = k{};", i - 1));
        game(&format!("{BASE}let k0 = x; {lets} target u final {};", nested(open, "k195", close, depth)));
    }
    let lets = numbered(295, |i| format!("let k{i} = k{} && x < {i};", i - 1));
    game(&format!("{BASE}let k0 = y < 1; {lets} a -> t when k295;"));
    game(&format!("{BASE}target u final {} 0;", "if x < 1 then 1 else ".repeat(590)));
}

#[test]
fn each_limit_is_one_clear_error() {
    let doubling = |keyword: &str, operator: &str| {
        format!("{keyword} k0 = 3;{}", numbered(80, |i| format!("{keyword} k{i} = k{0} {operator} k{0};", i - 1)))
    };
    for (items, words) in [
        (format!("a -> t weight {};", nested("(", "1", ")", 200_000)), "nested"),
        (format!("a -> t weight {}1;", "-".repeat(200_000)), "nested"),
        (format!("a -> t weight a{};", "[0]".repeat(50_000)), "nested"),
        (nested("for i in 0..0 {", "", "}", 20_000), "nested"),
        (format!("target u final {} 0;", "if x < 1 then 1 else ".repeat(5000)), "nested"),
        (format!("let k0 = 1;{}", numbered(5000, |i| format!("let k{i} = k{};", i - 1))), "nested"),
        (format!("a -> t weight {};", "9".repeat(5000)), "digits"),
        ("a -> t weight 1e999999999999999999999;".to_owned(), "digits"),
        (doubling("const", "*"), "digits"),
        (doubling("let", "+"), "operands"),
        ("clock z[63], w, v;".to_owned(), "clocks"),
        ("var v[1000000000]: bool = true;".to_owned(), "elements"),
        (format!("const A0 = [1];{}", numbered(99, |i| format!("const A{i} = [A{0}, A{0}];", i - 1))), "levels"),
        ("for i in 0..1000000000000 {}".to_owned(), "loops"),
        ("for i in 0..99999 { for j in 0..999999 {} }".to_owned(), "loops"),
        ("const K = sum(i in 0..1000000000000: 1);".to_owned(), "steps"),
        ("clock z[40]; a -> t when forall(i in 0..39: z[i] != 1);".to_owned(), "disjunctive"),
        (format!("target u final {};", nested("abs(", "x", " - 1)", 99)), "parts"),
        ("a -> t when forall(i in 0..9999: x < i || 1 / 0 > 0);".to_owned(), "cases"),
    ] {
        let error = only_error(&format!("{BASE}{items}"));
        assert!(
            matches!(error.code, Code::TextTooLarge | Code::ModelTooLarge) && error.message.contains(words),
            "{error:#?}"
        );
    }
    assert_eq!(
        only_error(&format!("{BASE}a -> t weight {};", nested("(", "+", ")", 100_000))).code,
        Code::UnexpectedToken
    );
}

#[test]
fn a_text_of_nothing_but_errors_is_left_unread() {
    let errors = errors(&nested("a {", "", "}", 200_000));
    assert_eq!((errors.len(), errors[10_000].code), (10_001, Code::TextTooLarge));
}

#[test]
fn exploration_obeys_its_budget() {
    let text = "var n: 0..1000000000 = 0; min a; initial a; a -> a set n = n + 1;";
    let budget = Budget::unlimited().with_work(10_000);
    let network = compile(text, &Options::default(), &budget).unwrap().network.unwrap().into();
    let result = Product::of(&network, Extent::Reachable, &budget);
    assert_eq!(result.err().and_then(|fault| fault.diagnostic().err()), Some(Interrupted::OutOfWork));
}

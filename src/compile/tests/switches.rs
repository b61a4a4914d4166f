use super::*;
use crate::compile::testing::game;

/// The labels of the edges that are switched off, and then the names of such locations.
fn off(items: &str) -> String {
    let text = format!("{BASE}const OFF = false; const NONE = 0; const TWO = 2; {items}");
    let crate::game::Game { declarations, omissions, .. } = game(&text);
    let edges =
        declarations.edges.iter().zip(&omissions.is_edge_off).filter(|(_, off)| **off).map(|(edge, _)| edge.span);
    let locations = declarations.locations.iter().zip(&omissions.is_location_off).filter(|(_, off)| **off);
    let locations = locations.map(|(location, _)| location.name);
    edges.chain(locations).map(|span| &text[span.range()][..1]).collect()
}

#[test]
fn a_constant_can_switch_an_edge_off() {
    assert_eq!(off("p: a -> t when OFF && x < 1; q: a -> t when false; r: a -> t when !OFF;"), "p");
    assert_eq!(off("var n: 0..NONE = 0; p: a -> a when n < NONE set n = n + 1;"), "p");
    assert_eq!(off("var n: 0..9 = NONE; p: a -> a when n > 0 set n = n - 1;"), "p");
    assert_eq!(off("for i in 1..NONE { min s[i]; p: a -> s[i]; }"), "ps");
}

#[test]
fn a_mistake_is_not_a_switch() {
    assert_eq!(off("var n: 0..3 = 0; p: a -> t when n == TWO;"), "");
    assert_eq!(off("p: a -> t when x < NONE; for i in 0..TWO { q[i]: a -> t when i > 5; }"), "");
}

#[test]
fn what_only_a_switched_off_edge_leads_to_is_off_too() {
    assert_eq!(off("min b; min c; min d; p: a -> b when OFF; q: b -> c; r: c -> t; s: a -> t; u: d -> t;"), "pqrbc");
    assert_eq!(
        off("var broken: bool = false; min b; p: a -> a when OFF set broken = true; q: a -> b when broken;"),
        "pqb"
    );
}

use super::*;
use crate::analysis::reach::testing::{RandomModel, random_moves, random_walk};
use crate::compile::testing::game;
use crate::diagnostic::Code::{self, AvoidableDeadEnd, DeadEdge, DeadEnd, NoDeadline, TimeStops, UnreachableLocation};

fn findings(text: &str) -> Vec<Finding> {
    lints(&game(text), false, false, &Budget::unlimited())
}

/// Each warning's code, with the text under its first label.
#[track_caller]
fn assert_warns(text: &str, expected: &[(Code, &str)]) {
    let text = format!("target t; initial a; {text}");
    let shown = |finding: &Finding| (finding.diagnostic.code, &text[finding.diagnostic.labels[0].span.range()]);
    assert_eq!(findings(&text).iter().map(shown).collect::<Vec<_>>(), expected);
}

#[test]
fn a_dead_edge_comes_with_its_reason() {
    let cases = [
        ("a -> t when false;", "its guard is unsatisfiable"),
        ("a -> t when x < 1 && x > 2;", "its guard is unsatisfiable"),
        ("var n: 0..1 = 0; a -> t when n == 1;", "its guard is unsatisfiable"),
        ("a -> t when x > 3;", "timing rules it out"),
        ("a -> t when x < 1 && y > 2;", "timing rules it out"),
        ("min b invariant x < 1; a -> b reset x; b -> t; a -> b when y > 2;", "the next location's invariant"),
    ];
    for (rest, reason) in cases {
        let found = findings(&format!("clock x, y; min a invariant x <= 3; target t; initial a; a -> t; {rest}"));
        let [Finding { diagnostic, .. }] = &found[..] else { panic!("{rest}: {found:?}") };
        assert!(diagnostic.code == DeadEdge && diagnostic.message.contains(reason), "{rest}: {diagnostic:?}");
    }
}

#[test]
fn what_lies_behind_a_dead_edge_is_unreachable_and_its_edges_are_not_blamed() {
    let text = "clock x; min a invariant x <= 1; min b; a -> t; a -> b when x > 2; b -> t when x > 5;";
    assert_warns(text, &[(UnreachableLocation, "b"), (DeadEdge, "a -> b")]);
    assert_warns("min a; min b; a -> t; b -> t;", &[(UnreachableLocation, "b")]);
}

#[test]
fn only_a_reachable_dead_end_counts() {
    assert_warns("clock x; min a; max b; a -> b; b -> t when x < 1;", &[(AvoidableDeadEnd, "b")]);
    assert_warns("clock x; min a; max b; a -> b when x < 1; b -> t when x < 1;", &[]);
    assert_warns("clock x; min a; max b urgent; a -> b; b -> t when x >= 1;", &[(AvoidableDeadEnd, "b")]);
    assert_warns("min a; max b; a -> b; a -> t;", &[(AvoidableDeadEnd, "b")]);
}

#[test]
fn a_dead_end_is_a_warning_if_max_can_steer_into_it_or_it_makes_the_value_infinite() {
    assert_warns(
        "clock x <= 5; min a; min late; a -> t; a -> late; late -> t when x <= 1;",
        &[(AvoidableDeadEnd, "late")],
    );
    assert_warns("min a; max b; min c; a -> t; a -> b; b -> c; b -> t;", &[(DeadEnd, "c")]);
    assert_warns("min a; max b; min c; a -> t; a -> b; b -> c;", &[(AvoidableDeadEnd, "c")]);
    assert_warns("clock x <= 5; max a; min b; min c; a -> b; b -> c; c -> t when x < 1;", &[(DeadEnd, "c")]);
    // The first play that is found loses by Min's delay, but Max's delay would do as well.
    assert_warns("clock x <= 5; min a; max b; min c; a -> c; a -> b; b -> c; c -> t when x < 1;", &[(DeadEnd, "c")]);
    assert_warns("min a; min b; a -> b;", &[(UnreachableLocation, "t"), (DeadEnd, "b")]);
}

#[track_caller]
fn assert_network_warns(text: &str, expected: &[(Code, &str)]) {
    let found = findings(text);
    let shown: Vec<_> =
        found.iter().map(|it| (it.diagnostic.code, &text[it.diagnostic.labels[0].span.range()])).collect();
    assert_eq!(shown, expected);
    let mut timed = found.iter().filter(|it| matches!(it.diagnostic.code, TimeStops | NoDeadline | DeadEnd));
    assert!(timed.all(|it| it.trace.as_ref().is_some_and(|play| game(text).replay(play).is_ok())));
}

#[test]
fn time_that_stops_for_want_of_a_partner_is_told_from_other_dead_ends() {
    let model = |ready: u32| {
        format!(
            "clock x; sync go; target t when A.done;
             automaton A {{ max a invariant x <= 3; min done; initial a; a -> done sync go!; }}
             automaton B {{ min b; min c; initial b; b -> c when x >= {ready}; c -> c sync go?; }}"
        )
    };
    let found = findings(&model(5));
    assert_eq!(found.iter().filter(|it| it.diagnostic.code == TimeStops).count(), 1, "{found:?}");
    assert_network_warns(&model(2), &[]);
}

#[test]
fn a_max_location_needs_a_deadline_only_while_others_move() {
    let model = |clause: &str, edge: &str| {
        format!(
            "clock x, y; target t when A.done; automaton A {{ max a {clause}; min done; initial a; a -> done; }}
             automaton B {{ min b; initial b; {edge} }}"
        )
    };
    assert_network_warns(&model("", "b -> b when y >= 1 reset y;"), &[(NoDeadline, "a")]);
    assert_network_warns(&model("invariant x <= 3", "b -> b when y >= 1 reset y;"), &[]);
    assert_network_warns(&model("", ""), &[]);
}

#[test]
fn both_ends_of_a_channel_count_as_taken() {
    let model = |guard: &str| {
        format!(
            "var n: 0..1 = 0; sync go; target t when A.done;
             automaton A {{ min a; min done; initial a; a -> done sync go!; a -> done; }}
             automaton B {{ min b; initial b; b -> b when {guard} sync go?; }}"
        )
    };
    assert_network_warns(&model("n == 0"), &[]);
    assert_network_warns(&model("n == 1"), &[(DeadEdge, "a -> done"), (DeadEdge, "b -> b")]);
}

#[test]
fn an_item_in_a_loop_is_dead_only_in_every_iteration() {
    let start = "clock x; min a invariant x <= 2; a -> t;";
    assert_warns(&format!("{start} for i in 0..5 {{ min b[i]; a -> b[i] when x >= i; b[i] -> t; }}"), &[]);
    assert_warns(&format!("{start} for i in 3..5 {{ a -> a when x >= i; }}"), &[(DeadEdge, "a -> a")]);
}

#[test]
fn a_switch_that_is_off_is_no_mistake() {
    let start = "const FAULTS = 0; clock x; var faults: 0..FAULTS = 0; min a; a -> t when x > 1;";
    assert_warns(&format!("{start} min b; a -> b when faults < FAULTS set faults = faults + 1; b -> t;"), &[]);
    assert_warns(&format!("{start} for i in 1..FAULTS {{ min b[i]; a -> b[i]; b[i] -> t; }}"), &[]);
    let later =
        "var broken: bool = false; min b; a -> a when FAULTS > 0 set broken = true; a -> b when broken; b -> t;";
    assert_warns(&format!("{start} {later}"), &[]);
}

#[test]
fn a_search_that_runs_out_of_work_claims_nothing() {
    let text =
        "clock x, y; min a invariant x <= 1; min b; a -> a when x == 1 reset x; a -> b when y > 1000000000; b -> t;";
    assert_warns(text, &[]);
}

#[test]
fn random_plays_bear_the_warnings_out() {
    let (mut random, mut counts) = (fastrand::Rng::with_seed(4), std::collections::BTreeMap::new());
    for _ in 0..600 {
        let text = RandomModel::new(&mut random).text();
        let (game, found) = (game(&text), findings(&text));
        let warns = |code: Code, span| {
            found.iter().any(|it| it.diagnostic.code == code && it.diagnostic.labels[0].span == span)
        };
        let noted =
            found.iter().filter(|it| it.diagnostic.code == AvoidableDeadEnd).flat_map(|it| &it.diagnostic.labels);
        let noted: Vec<_> = noted.map(|label| label.span).collect();
        for at in (0..10).flat_map(|_| random_walk(&mut random, &game, &game.start)).collect::<Vec<_>>() {
            let (location, moves) = (game.location(at.location), random_moves(&mut random, &game, &at));
            let name = game.declarations.locations[location.declaration as usize].name;
            assert!(!warns(UnreachableLocation, name), "{text}");
            assert!(
                !moves.is_empty() || location.is_target() || warns(DeadEnd, name) || noted.contains(&name),
                "{at:?} in {text}"
            );
            for step in moves {
                assert!(
                    !warns(DeadEdge, game.declarations.edges[game.edge(step.edge).declaration as usize].arrow),
                    "{text}"
                );
            }
        }
        for finding in &found {
            *counts.entry(finding.diagnostic.code).or_insert(0) += 1;
            let end = finding.trace.as_ref().map(|trace| game.replay(trace).expect(&text).0);
            if finding.diagnostic.code == DeadEnd {
                assert!(random_moves(&mut random, &game, &end.expect(&text)).is_empty(), "{text}");
            }
        }
    }
    assert!(counts.remove(&AvoidableDeadEnd) > Some(20), "{counts:?}");
    assert!(counts.len() == 3 && counts.values().all(|&count| count > 100), "{counts:?}");
}

use super::*;
use crate::budget::Budget;
use crate::compile::testing::{game, game_with};
use crate::compile::{Options, compile};
use crate::model::{Network, Player, Rules};

fn network(text: &str) -> Network {
    let compiled = compile(text, &Options::default(), &Budget::unlimited()).unwrap();
    compiled.network.unwrap_or_else(|| panic!("{:#?}", compiled.diagnostics))
}

#[test]
fn the_new_expressions_have_their_values() {
    let declarations = "enum Stage { early, late } var stage: Stage = late; const FIRST = early;
        var v[3]: 0..9 = [4, 7, 5]; var g[2][len(v)]: 0..9 = [[1, 2, 3], [4, 5, 6]]; var n: 0..2 = 1;
        const LAST = len(g[0]) - 1; const len = 10; const by = 1; const committed = 2; const broadcast = 3;
        fn twice(x) = 2 * x; fn total(a) = sum(i in 0..len(a) - 1: a[i]); fn up_to(k) = sum(i in 0..k: i);";
    for (expression, value) in [
        ("len(v) + len([[1], [2]]) + len(Stage) + LAST + len", "19"),
        ("max(i in 0..2: v[i]) - min(i in 0..LAST: g[n][i])", "3"),
        ("max(i in 1..100000: i % 777)", "776"),
        ("twice(twice(n + 1))", "8"),
        ("total(v) + total(g[n]) + total([1, 1])", "33"),
        ("sum(i in 1..3: up_to(i)) + up_to(n)", "11"),
        ("[10, 20][stage] + [1, 2][FIRST]", "21"),
        ("if stage != FIRST && stage > early then 1 else 0", "1"),
        ("by + committed * broadcast by max", "7"),
    ] {
        let game = game(&format!("{BASE}{declarations} a -> t weight {expression};"));
        assert_eq!(game.edges[0].weight.to_string(), value, "{expression}");
    }
}

#[test]
fn a_let_in_a_loop_follows_the_iteration() {
    let items = "fn f(k) = k; for i in 1..2 { let tens = 10 * f(i); fn g(i) = tens + i;
        for k in 1..2 { a -> t weight both; let both = g(k); } }";
    let weights: Vec<_> = game(&format!("{BASE}{items}")).edges.iter().map(|edge| edge.weight.to_string()).collect();
    assert_eq!(weights, ["11", "12", "21", "22"]);
}

#[test]
fn assignments_in_a_loop_are_simultaneous() {
    let game = game(&format!(
        "{BASE}var q[4]: 0..9 = [1, 2, 3, 4]; var g[2][2]: 0..9 = 0;
        a -> t set for i in 0..2: q[i] = q[i + 1], q[3] = 0, for i in 0..1: for k in 0..i: g[i][k] = q[i + k];"
    ));
    assert_eq!(game.describe_location(game.edges[0].target), "`t` with q = [2, 3, 4, 0], g = [[1, 0], [2, 3]]");
}

const JOBS: &str = "const K = 100; var pick: 1..2 = 2;
    automaton Job[j in 1..2] {
        const K = 10 * j; clock x <= K; var n[j]: 0..K = K - 1; let more = n[0] + j;
        for k in 0..j { min s[k]; }
        initial s[j];
    }
    automaton Gate { const SPEED = 1; min open; min shut; initial open; open -> shut weight WEIGHT; }";

#[test]
fn each_copy_has_its_own_constants_and_storage() {
    let jobs = network(&JOBS.replace("WEIGHT", "0"));
    assert_eq!(&*jobs.state_name(&jobs.start), "Job[1].s[1], Job[2].s[2], Gate.open");
    assert_eq!(jobs.variables_text(&jobs.start), "pick = 2, Job[1].n = [9], Job[2].n = [19, 19]");
    let clocks = jobs.clocks.iter().map(|clock| format!("{} <= {}", clock.name, clock.bound.as_ref().unwrap().limit));
    assert_eq!(clocks.collect::<Vec<_>>(), ["Job[1].x <= 10", "Job[2].x <= 20"]);
    for (expression, value) in [
        ("K + Job[1].K", "110"),
        ("Job[1].more + Job[pick].more", "31"),
        ("Job[pick].n[pick - 1] + len(Job) + len(Job[pick].n)", "23"),
        ("sum(j in 1..2: if Job[j].s[j] && !Job[j].s[0] then 1 else 0)", "2"),
        ("if Job[pick].s[pick] && !Job[pick].s[pick - 1] && Gate.open then 1 else 0", "1"),
    ] {
        assert_eq!(game(&JOBS.replace("WEIGHT", expression)).edges[0].weight.to_string(), value, "{expression}");
    }
}

#[test]
fn arguments_reach_into_automata() {
    let text = JOBS.replace("WEIGHT", "K + SPEED + Job[2].K");
    let weight = |overrides| game_with(&text, overrides, None).edges[0].weight.to_string();
    assert_eq!(weight(&["K=0", "SPEED=5"]), "25");
    assert_eq!(weight(&["Job.K=j + 1", "Gate.SPEED=0"]), "103");
    let game = game_with(&text, &[], Some("Job[2].s[0], Gate.shut: Job[2].x=1/2, Job[2].n=[1, 2], pick=1"));
    assert_eq!(game.network.state_name(&game.network.start).as_ref(), "Job[1].s[1], Job[2].s[0], Gate.shut");
    assert_eq!(game.network.variables_text(&game.network.start), "pick = 1, Job[1].n = [9], Job[2].n = [1, 2]");
    assert_eq!(format!("{:?}", game.start.clocks), "[0, 1/2]");
    for (start, words) in [
        ("shut", "Gate.shut"),
        ("x=1", "Job[1].x"),
        ("Gate.shot", "did you mean `shut`"),
        ("Job[3].s[0]", "out of range"),
        ("Job[1].s[2]", "unknown location `s[2]`"),
        ("Job[pick].s[0]", "cannot read the variable"),
        ("Gate.open,Gate.shut", "two locations"),
        ("Job[1].x=11", "bound"),
        ("Job[1].K=1", "-D"),
    ] {
        let findings = compilation(&text, &[], Some(start)).findings;
        let [finding] = &findings[..] else { panic!("{start}\n{findings:#?}") };
        let error = &finding.diagnostic;
        assert!(
            error.code == Code::BadStart && format!("{} {:?}", error.message, error.help).contains(words),
            "{error:#?}"
        );
    }
}

#[test]
fn an_edge_is_its_sources_owners_unless_it_receives_or_says_otherwise() {
    let edges =
        "a -> a; a -> a by max; a -> a sync go? by max; b -> b; b -> b by min; b -> b sync go!; b -> b sync go?;";
    let built = network(&format!("sync go; automaton P[i in 0..0] {{ min a; max b; initial a; {edges} }}"));
    let are_his: Vec<_> = built.edges.iter().map(|edge| edge.owner == Player::Max).collect();
    assert_eq!(are_his, [false, true, true, true, false, true, false]);
}

#[test]
fn anything_that_came_with_networks_changes_the_rules() {
    assert_eq!(network(&format!("{BASE}var v[2]: bool = true; let k = max(1, 2); a -> t reset x;")).rules, Rules::Core);
    for item in [
        "a -> t by min;",
        "min b committed;",
        "rate 1;",
        "target u when false;",
        "sync go;",
        "enum E { p }",
        "fn f() = 1;",
        "const K = len([1]);",
        "const K = max(i in 0..1: i);",
        "var v[1]: bool = [true];",
        "var v[1][1]: bool = true;",
        "var n: 0..1 = 0; a -> t set for i in 0..0: n = i;",
        "for i in 0..1 { let k = i; }",
        "a -> t reset x = 0;",
    ] {
        assert_eq!(network(&format!("{BASE}{item}")).rules, Rules::Network, "{item}");
    }
}

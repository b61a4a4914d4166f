use super::*;
use crate::diagnostic::Code::*;

/// A line is put inside `Job` if it starts with `>`, and otherwise at the top level.
fn model(line: &str) -> String {
    let (inside, outside) = line.strip_prefix('>').map_or(("", line), |inside| (inside, ""));
    format!(
        "enum Stage {{ early, late }} enum Side {{ left, right }} var stage: Stage = early; var g: 0..1 = 0;
        sync go; sync take[2]; sync now urgent;
        automaton Gate {{ clock y; var n: 0..1 = 0; min open; initial open; open -> open sync go?; }}
        automaton Job[j in 1..2] {{ clock x; var k: 0..1 = 0; min a; min s[0]; initial a; {inside} }}
        {outside}"
    )
}

#[test]
fn members_are_resolved() {
    assert_errors_in(
        model,
        &[
            ("target t when Gate.opne;", UnknownName, "opne"),
            ("target t when Gaet.open;", UnknownName, "Gaet"),
            ("target t when open;", UnknownName, "open"),
            ("target t when n == 0;", UnknownName, "n"),
            ("target t when Job.a;", TypeMismatch, "Job"),
            ("target t when Gate[0].open;", TypeMismatch, "Gate[0]"),
            ("target t when Job[1].s;", UnknownName, "Job[1].s"),
            ("target t when Gate;", TypeMismatch, "Gate"),
            ("target t when g.a;", TypeMismatch, "g"),
            ("target t when Job[3].a;", BadIndex, "3"),
            ("target t when Job[1].s[g + 1];", BadIndex, "g + 1"),
            ("target t when Gate.y > 1;", MisplacedClock, "Gate.y > 1"),
            ("const K = Gate.n;", NotConstant, "Gate.n"),
            (">min k; a -> a when Job[1].k;", DuplicateName, "k"),
            (">a -> open;", UnknownName, "open"),
            (">a -> a when x + Gate.y < 1;", ClockComparison, "x + Gate.y < 1"),
        ],
    );
}

#[test]
fn edges_keep_to_the_rules_of_networks() {
    assert_errors_in(
        model,
        &[
            (">a -> a set Gate.n = 1;", ForeignWrite, "Gate.n"),
            (">a -> a reset Job[1].x;", ForeignWrite, "Job[1].x"),
            (">a -> a set j = 1;", TypeMismatch, "j"),
            (">a -> a by min sync go?;", OwnedReceiver, "by min"),
            (">a -> a when x > 1 sync now!;", UrgentGuard, "x > 1"),
            (">a -> a sync og!;", UnknownName, "og"),
            (">a -> a sync g!;", TypeMismatch, "g"),
            (">a -> a sync take!;", TypeMismatch, "take"),
            (">a -> a sync go[0]!;", TypeMismatch, "go"),
            (">a -> a sync take[j]!;", BadIndex, "j"),
            (">a -> a when go;", TypeMismatch, "go"),
            (">a -> a sync go! sync now!;", MisplacedClause, "sync now!"),
            (">min b by max;", MisplacedClause, "by max"),
            (">a -> a reset x = Gate.y;", MisplacedClock, "Gate.y"),
            (">a -> a reset x = -j;", OutOfRange, "x = -j"),
            (">a -> a set for i in 0..k: g = i;", NotConstant, "k"),
        ],
    );
    assert_eq!(errors(&model(">a -> a reset Job[j].x set Job[j].k = 1;")), []);
}

#[test]
fn each_item_has_its_place() {
    assert_errors_in(
        model,
        &[
            ("min b; max c; initial b; b -> c;", MisplacedItem, "min b;"),
            ("target t;", MisplacedItem, "target t;"),
            ("target t when true invariant true;", MisplacedClause, "invariant true"),
            (">target t; a -> t;", MisplacedItem, "target t;"),
            (">rate 1;", MisplacedItem, "rate 1;"),
            (">sync own broadcast; a -> a sync own!;", MisplacedItem, "sync own broadcast;"),
            (">automaton Inner { min b; initial b; }", MisplacedItem, "automaton Inner"),
            ("for i in 0..1 { automaton P { min b rate i; initial b; } }", MisplacedItem, "automaton P"),
            ("automaton P { min b; }", InitialCount, "b"),
            (">initial s[0];", InitialCount, "initial s[0];"),
            ("automaton Gate { min b; initial b; }", DuplicateName, "Gate"),
            ("automaton P[g in 0..1] { min b; initial b; }", DuplicateName, "g"),
            ("automaton P[i in 0..g] { min b; initial b; }", NotConstant, "g"),
            (">var m: 0..2 = j + 1;", OutOfRange, "j + 1"),
            (">const K = 1 / 0;", DivisionByZero, "0"),
            ("automaton P { clock z; min b invariant z > 0; initial b; }", IllegalStart, "initial b;"),
            (
                "automaton P[i in 0..1000000000000] { min b; initial b; }",
                ModelTooLarge,
                "automaton P[i in 0..1000000000000]",
            ),
            ("automaton P[i in 1..70] { clock z; min b; initial b; }", ModelTooLarge, "z"),
            (">a -> a set for i in 0..1000000000000: g = 0;", ModelTooLarge, "0..1000000000000"),
        ],
    );
    assert_eq!(only_error("automaton P[i in 1..0] { min a; initial a; }").code, OutOfRange);
    assert_eq!(only_error(&model(">var m: 0..2 = j + 1;")).notes, ["in `Job[2]`"]);
}

#[test]
fn an_enum_is_a_type_of_its_own() {
    assert_errors_in(
        model,
        &[
            ("target t when stage == left;", TypeMismatch, "left"),
            ("target t when stage == 1;", TypeMismatch, "1"),
            ("target t when g == late;", TypeMismatch, "late"),
            ("target t when stage;", TypeMismatch, "stage"),
            ("rate stage + 1;", TypeMismatch, "stage"),
            ("const A = [early, 1];", TypeMismatch, "1"),
            ("let s = if g == 0 then early else left;", TypeMismatch, "left"),
            ("var s: Stage = 0;", TypeMismatch, "0"),
            ("var s: Stgae = early;", UnknownName, "Stgae"),
            ("enum Other { late }", DuplicateName, "late"),
            (">a -> a set stage = right;", TypeMismatch, "right"),
        ],
    );
}

#[test]
fn functions_and_arrays_are_checked() {
    assert_errors(&[
        ("fn f(i) = f(i - 1) + f(i - 2); a -> t weight f(3);", CircularDefinition, "f"),
        ("fn f(i) = g(i); fn g(i) = f(i); a -> t weight g(1);", CircularDefinition, "f"),
        ("fn f(i) = i + K; a -> t weight f(1) + f(2);", UnknownName, "K"),
        ("fn f(i) = i + 1; a -> t weight f(1) + f(true);", TypeMismatch, "i"),
        ("fn f(i) = i; a -> t weight f(1, 2);", TypeMismatch, "f(1, 2)"),
        ("fn f(i) = i; a -> t weight f;", TypeMismatch, "f"),
        ("fn f(i) = i; a -> t weight f(x);", MisplacedClock, "f(x)"),
        ("fn f(i, i) = 1;", DuplicateName, "i"),
        ("fn f() = i; for i in 0..1 { a -> t weight f(); }", UnknownName, "i"),
        ("for i in 0..1 { let k = i; } a -> t weight k;", UnknownName, "k"),
        ("for i in 0..1 { let x = i; }", DuplicateName, "x"),
        ("a -> t weight len(3);", TypeMismatch, "3"),
        ("var v[len(v)]: bool = true;", CircularDefinition, "v"),
        ("a -> t weight min(i in 1..0: i);", OutOfRange, "min(i in 1..0: i)"),
        ("var v[3]: 0..5 = [1, 2];", TypeMismatch, "[1, 2]"),
        ("var v[2]: 0..5 = [1, 6];", OutOfRange, "[1, 6]"),
        ("var v[2]: 0..5 = [1, true];", TypeMismatch, "[1, true]"),
        ("var v[2][2]: 0..5 = [1, 2];", TypeMismatch, "[1, 2]"),
        ("var v[2][2]: 0..5 = 0; a -> t set v[0] = 1;", TypeMismatch, "v[0]"),
        ("var v[1000][1000]: bool = true;", ModelTooLarge, "1000"),
        ("var n: 0..1 = 0; a -> t set for i in 0..1: n = i;", ConflictingAssignments, "n = i"),
        ("target u when x < 1; a -> u;", MisplacedClause, "when x < 1"),
        ("target t when true;", DuplicateName, "t"),
    ]);
}

#[test]
fn functions_that_call_each_other_are_limited() {
    let chain = |count: usize, body: &str| {
        let function = |i: usize| format!("fn f{i}(k) = {};", body.replace('f', &format!("f{}", i - 1)));
        format!("{BASE}fn f0(k) = k; {} a -> t weight f{count}(1);", (1..=count).map(function).collect::<String>())
    };
    for text in [chain(80, "f(k) + f(k)"), chain(80, "f(k + k)"), chain(80, "f(f(k))"), chain(5000, "f(k)")] {
        assert_eq!(only_error(&text).code, ModelTooLarge);
    }
    assert_eq!(errors(&chain(150, "f(k) + 1")), []);
}

#[test]
fn slips_in_networks_are_mended() {
    for (slip, right) in [
        ("process P { min b; initial b; }", "automaton P { min b; initial b; }"),
        ("process P() { min b; initial b; }", "automaton P { min b; initial b; }"),
        ("automaton P(i in 0..1) { min b; initial b; }", "automaton P[i in 0..1] { min b; initial b; }"),
        ("automaton P { min b; initial b; };", "automaton P { min b; initial b; }"),
        ("automaton P { min b; }", "automaton P { min b; initial b; }"),
        (">a -> a by min sync go?;", ">a -> a sync go?;"),
        ("target t when Gate.Open;", "target t when Gate.open;"),
    ] {
        assert_eq!(mended(&model(slip)), model(right));
        assert_eq!(errors(&model(right)), []);
    }
    let unclosed = only_error("automaton P { min a; initial a;\nautomaton Q { min a; initial a; }");
    assert_eq!((&*unclosed.message, unclosed.labels[0].span.start), ("this automaton is never closed", 12));
    let stopwatch = only_error(&model(">min b invariant x' == 0;"));
    assert!(stopwatch.help.unwrap().contains("no clock can be stopped"));
}

#[test]
fn a_channel_needs_two_automata() {
    let network = |channel: &str, p: &str, q: &str| {
        format!("sync go{channel}; automaton P {{ min a; initial a; {p} }} automaton Q {{ min a; initial a; {q} }}")
    };
    let (sends, receives) = ("a -> a sync go!;", "a -> a sync go?;");
    for (text, words) in [
        (network("", "", ""), "nobody sends or receives"),
        (network("", sends, sends), "nobody receives"),
        (network(" broadcast", "", receives), "nobody sends"),
        (network("", &format!("{sends}{receives}"), ""), "only one automaton"),
    ] {
        let [warning] = &diagnostics(&text)[..] else { panic!("{text}") };
        assert!(warning.code == LonelyChannel && warning.message.contains(words), "{warning:#?}");
        assert_eq!(diagnostics(&fixed(&text, warning)), []);
    }
    assert_eq!(diagnostics(&network("", sends, receives)), []);
    assert_eq!(diagnostics(&network(" urgent broadcast", sends, "")), []);
    assert_eq!(diagnostics(&format!("sync go; automaton P[i in 0..1] {{ min a; initial a; {sends}{receives} }}")), []);
    let unused = diagnostics(&format!("{BASE}fn f(i) = i; enum E {{ p }} enum F {{ q }} a -> t when q == q;"));
    assert_eq!(unused.iter().map(|warning| warning.code).collect::<Vec<_>>(), [UnusedConstant; 2]);
}

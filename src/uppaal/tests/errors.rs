use super::{errors, one_edge, run};
use crate::diagnostic::Code::{self, *};

/// The first error must have this code, and its first label this text.
#[track_caller]
fn fails(model: &str, query: &str, code: Code, marked: &str) {
    let outcome = run(model, query, None);
    let Some(error) = errors(&outcome).first().copied() else { panic!("no error in {model}") };
    let all = format!("{model} {query}");
    assert_eq!((error.code, &all[error.labels[0].span.range()]), (code, marked), "{error:#?}");
}

#[test]
fn names_and_types() {
    for (declarations, labels, code, marked) in [
        ("int count;", "guard cuont > 0;", UnknownName, "cuont"),
        ("int n; bool n;", "", DuplicateName, "n"),
        ("int f(int n) { return f(n - 1); }", "", UnknownName, "f"),
        ("void unused() { int a[2]; a = 1; }", "", TypeMismatch, "1"),
        ("const int N = 1;", "assign N = 2;", TypeMismatch, "N"),
        ("int n; int a[n];", "assign n++;", NotConstant, "n"),
        ("int a[2] = {1, 2, 3};", "", TypeMismatch, "{1, 2, 3}"),
        ("int[0,3] n = 4;", "", OutOfRange, "4"),
        ("int n;", "sync n!;", TypeMismatch, "n"),
        ("struct { int k; } s;", "guard s.v;", UnknownName, "v"),
        ("typedef scalar[2] s; s a;", "guard a + 1 > 0;", TypeMismatch, "a"),
        ("void f(int &x) {}", "assign f(3);", TypeMismatch, "3"),
        ("int n;", "guard n = 1;", MisplacedEffect, "n = 1"),
        ("int n; bool f() { n++; return true; }", "guard f();", MisplacedEffect, "f()"),
        ("int n\nint m;", "", MissingSemicolon, ""),
        ("int n = (1 + ;", "", UnexpectedToken, ";"),
        ("int n = 1 @ 2;", "", UnknownCharacter, "@"),
    ] {
        fails(&one_edge(declarations, labels), "E<> P.b", code, marked);
    }
}

#[test]
fn faults_of_a_play() {
    for (declarations, update, code, marked) in [
        ("int n = 32767;", "n += 1", OutOfRange, "n += 1"),
        ("int a[2], i;", "i = 2, a[i] = 0", BadIndex, "i"),
        ("int n;", "n = 1 / n", DivisionByZero, "n"),
        ("clock x; int n;", "n = 1, x = -n", OutOfRange, "x = -n"),
        ("int n; int f(int[0,1] k) { return k; }", "n = 2, n = f(n)", OutOfRange, "n"),
        ("int n; int[0,1] f() { return n; }", "n = 2, n = f()", OutOfRange, "n"),
        ("int n; int f() { if (n > 0) return 1; }", "n = f()", FaultyFunction, "f"),
        ("void spin() { while (true) {} }", "spin()", FaultyFunction, "true"),
        ("int n; void f() { assert(n > 0); n++; }", "f()", FaultyFunction, "n > 0"),
    ] {
        fails(&one_edge(declarations, &format!("assign {update};")), "E<> P.b", code, marked);
        assert!(
            errors(&run(&one_edge(declarations, &format!("guard false; assign {update};")), "E<> P.b", None))
                .is_empty()
        );
    }
}

#[test]
fn what_could_change_the_answer_is_refused() {
    for (declarations, labels, marked) in [
        ("double d;", "guard d > 1;", "d"),
        ("clock x;", "guard x > 1.5;", "1.5"),
        ("hybrid clock h;", "guard h > 1;", "h"),
        ("double d; int n; void f() { if (d > 1) n++; }", "assign f();", "d"),
        ("clock x; int n;", "assign n = x;", "x"),
        ("clock x, y;", "guard x > 1; assign x = y;", "x = y"),
        ("clock x; urgent chan c;", "guard x > 1; sync c!;", "x > 1"),
        ("", "assign cost = 3;", "cost = 3"),
        ("import \"lib.so\" { int f(); };", "", "import"),
    ] {
        fails(&one_edge(declarations, labels), "E<> P.b", UnsupportedFeature, marked);
    }
    let stopwatch = "clock x; process P() { state a { x' == 0 }; init a; } system P;";
    fails(stopwatch, "E<> x > 1", UnsupportedFeature, "x' == 0");
    assert!(super::holds(stopwatch, "E<> P.a"));
}

#[test]
fn queries_that_are_not_ours() {
    let ours = one_edge("", "");
    for query in [
        "control: A[] P.a",
        "control: A[ P.a W P.b ]",
        "A[] not deadlock",
        "E[] P.a",
        "P.a --> P.b",
        "{ P.a } control: A<> P.b",
        "E<> control: A<> P.b",
        "E<> P.b under S",
        "Pr[#<=10](<> P.b)",
        "strategy S = minE(cost) [<=10] : <> P.b",
        "sup: 1",
    ] {
        fails(&ours, query, UnansweredQuery, query);
    }
    fails("clock x; process P() { state a { !(x >= 1) }; init a; } system P;", "A<> P.a", UnansweredQuery, "A<> P.a");
    let ranked = "process P() { state a; init a; } Q = P(); system P < Q;";
    fails(ranked, "control: A<> P.a", UnansweredQuery, "control: A<> P.a");
}

#[test]
fn sizes_are_limited() {
    fails(&one_edge("int a[1000000000];", ""), "E<> P.b", ModelTooLarge, "1000000000");
    fails(&one_edge("", "select i : int, j : int;"), "E<> P.b", ModelTooLarge, "int");
    fails("process P(const int[0,20000] i) { state a; init a; } system P;", "E<> true", ModelTooLarge, "P");
    let doubling: String = (1..60).map(|i| format!("bool f{i}(bool a) {{ return f{}(a == a); }}", i - 1)).collect();
    for declarations in [
        format!("int n = {}1;", "-".repeat(9000).replace('-', "- ")),
        format!("int n = {}1{};", "(".repeat(9000), ")".repeat(9000)),
        format!("void f() {{ {} ; }}", "if (true)".repeat(9000)),
        format!("bool f0(bool a) {{ return a; }} {doubling}"),
    ] {
        assert_eq!(errors(&run(&one_edge(&declarations, ""), "E<> P.b", None))[0].code, ModelTooLarge);
    }
}

#[test]
fn errors_point_into_the_xml() {
    let changed = |old, new| include_str!("../../../examples/courier.xml").replace(old, new);
    fails(&changed("12 &amp;&amp; cost'", "12 &amp;&amp; cots'"), "", UnknownName, "cots");
    fails(&changed("x &gt;= 9", "x &gt;= &lt;= 9"), "", UnexpectedToken, "&lt;=");
    fails(&changed("<target ref=\"id1\"/>", "<target ref=\"id9\"/>"), "", UnknownName, "ref=\"id9\"");
    fails(&changed("<init ref=\"id0\"/>", "<init ref=\"id0\"/><timer/>"), "", BrokenDocument, "<timer/>");
    fails(&changed("<nta>", "<!DOCTYPE nta [<!ENTITY a 'b'>]><nta>"), "", BrokenXml, "<!ENTITY");
}

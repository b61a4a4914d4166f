use super::{errors, holds, one_edge, run, value};
use crate::diagnostic::Code;
use crate::uppaal::is_uppaal;
use crate::uppaal::syntax::query;

const COURIER: &str = include_str!("../../../examples/courier.xml");

#[test]
fn the_old_syntax_is_read() {
    let model = "const N 2, M N + 1; const T[2] {4, 5}; int v := 1; clock x; chan c;
        process P(int shared; const k, l) { state a { x <= M, x <= 9 }, b, for; init a;
            trans a -> b { guard x => k, shared == 1; assign shared := T[l], x := 0; }, -> for { guard x > M; }; }
        process Q { state a; init a; }
        P1 := P(v, N, 1); system P1, Q;";
    assert_eq!(value(model, "E<> v == 5", Some("time")), "2");
    assert!(!holds(model, "E<> P1.for"));
}

#[test]
fn words_that_later_versions_reserve_are_names() {
    let model =
        one_edge("int sum, exit, log, progress, xor, string; chan priority;", "assign sum = 1, xor = sum + exit;");
    assert!(holds(&format!("{model} progress {{ sum; }} gantt {{ P: P.a -> 1; }} query {{ E<> xor == 1 }}"), ""));
}

#[test]
fn a_word_that_old_versions_group_differently_is_pointed_out() {
    let is_doubtful = |guard: &str| {
        let outcome = run(&one_edge("bool a, b, c;", &format!("guard {guard};")), "E<> P.b", None);
        outcome.findings.iter().any(|finding| finding.diagnostic.code == Code::LooseWord)
    };
    for guard in [
        "not a && b",
        "not a == b",
        "a and b || c",
        "a || b and c",
        "a imply b || c",
        "a or b ? a : c",
        "c && not a || b",
    ] {
        assert!(is_doubtful(guard), "{guard}");
    }
    for guard in [
        "not a and b",
        "(not a) && b",
        "a && not b",
        "a && b and c",
        "a || b imply c",
        "a == b or c && a",
        "a and (b || c)",
    ] {
        assert!(!is_doubtful(guard), "{guard}");
    }
}

#[test]
fn a_query_file_has_a_query_on_each_line() {
    let file =
        "// one\r\n/* two\n lines */\n\nE<> a /* in */ &&\\\r\n  b // after\nA[] not deadlock\rcontrol: A[ U U A[0] ]";
    let queries = query::lines(file, 0);
    let shown: Vec<_> = queries.iter().map(|query| (query.text.as_str(), query.formula.is_ok())).collect();
    assert_eq!(shown, [("E<> a && b", true), ("A[] not deadlock", false), ("control: A[ U U A[0] ]", true)]);
}

#[test]
fn files_are_told_apart_by_their_content() {
    assert!(is_uppaal(COURIER) && is_uppaal(&one_edge("", "")) && is_uppaal("/* c */ process P { state a,"));
    assert!(!is_uppaal("process P { min a; initial a; }"));
    assert!(!is_uppaal("// process P() {\nmin process; target system; initial process; process -> system;"));
}

#[test]
fn xml_may_be_written_in_other_ways() {
    let doctype = "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'flat-1_2.dtd'>\n<nta>";
    for text in [
        format!("\n {}", COURIER.replace('\n', "\r\n")),
        COURIER.replace("<nta>", doctype),
        COURIER.replace("x &lt;= 12 &amp;&amp;", "<![CDATA[x <= 12 &&]]><!-- c -->"),
        COURIER.replace("x &gt;= 9", "x &#62;= /* c */\n 9 // c"),
        COURIER.replace(
            "</transition>",
            "<label kind='select'/><label kind='guard'> </label><nail x='1' y='2'/></transition>",
        ),
    ] {
        assert_eq!(value(&text, "", None), "12");
    }
}

#[test]
fn no_part_of_a_file_passes_for_the_whole() {
    for end in (1..COURIER.trim_end().len()).step_by(7) {
        let outcome = run(&COURIER[..end], "", None);
        let [error] = errors(&outcome)[..] else { panic!("{outcome:?}") };
        let line = |at: usize| COURIER[..at].trim_end().lines().count();
        assert_eq!((error.code, line(error.labels[0].span.end as usize)), (Code::BrokenXml, line(end)), "{error:?}");
    }
}

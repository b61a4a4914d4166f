use super::*;

#[test]
fn each_slip_has_one_error_whose_fix_mends_it() {
    let base = format!("{BASE}var n: 0..3 = 0; var on: bool = true; clock z[2];\n");
    for (slip, right) in [
        ("Min b; b -> t;", "min b; b -> t;"),
        ("a -> t When x < 1;", "a -> t when x < 1;"),
        ("var b: Bool = true;", "var b: bool = true;"),
        ("a -> t weigth 3;", "a -> t weight 3;"),
        ("a -> t guard x < 1;", "a -> t when x < 1;"),
        ("a -> t when x = 1;", "a -> t when x == 1;"),
        ("a -> t when x = 0 && y < 1;", "a -> t when x == 0 && y < 1;"),
        ("a -> t when x =< 1;", "a -> t when x <= 1;"),
        ("a -> t when on && x => 1 && y < 1;", "a -> t when on && x >= 1 && y < 1;"),
        ("a -> t when x <> 1;", "a -> t when x != 1;"),
        ("a -> t when x < 1 and (y < 2);", "a -> t when x < 1 && (y < 2);"),
        ("a -> t when x < 1\n  OR y < 2;", "a -> t when x < 1\n  || y < 2;"),
        ("a -> t when not x < 1 && y < 2;", "a -> t when !(x < 1) && y < 2;"),
        ("a -> t when not (x < 1);", "a -> t when ! (x < 1);"),
        ("a -> t when not on weight 1;", "a -> t when !on weight 1;"),
        ("a -> t when x < 1 & y < 2;", "a -> t when x < 1 && y < 2;"),
        ("a -> t when x < 1 | y < 2;", "a -> t when x < 1 || y < 2;"),
        ("a -> t when x < 1, y < 2;", "a -> t when x < 1 && y < 2;"),
        ("a -> t x := 0;", "a -> t reset x;"),
        ("a -> t when x > 1, z[n] := 0 weight 1;", "a -> t when x > 1 reset z[n] weight 1;"),
        ("a -> t reset x := 0;", "a -> t reset x;"),
        ("a -> t reset y, x := 0;", "a -> t reset y, x;"),
        ("a -> t x := 2;", "a -> t reset x = 2;"),
        ("a -> t set x = 2;", "a -> t reset x = 2;"),
        ("a -> t reset n = 2;", "a -> t set n = 2;"),
        ("a -> t reset x, z;", "a -> t reset x, z[0], z[1];"),
        ("max a -> t when x < 1;", "a -> t by max when x < 1;"),
        ("max go: a -> t;", "go: a -> t by max;"),
        ("controllable a -> t;", "a -> t by min;"),
        ("uncontrollable b;", "max b;"),
        ("a -> t uncontrollable;", "a -> t by max;"),
        ("a -> t controllable = false weight 1;", "a -> t by max weight 1;"),
        ("a -> t max;", "a -> t by max;"),
        ("a -> t by Max;", "a -> t by max;"),
        ("a -u-> t;", "a -> t by max;"),
        ("min b comitted;", "min b committed;"),
        ("a -> t weight on ? 1 : 2;", "a -> t weight if on then 1 else 2;"),
        ("a -> t weight 1 + (n > 0 && on?1:2);", "a -> t weight 1 + (if n > 0 && on then 1 else 2);"),
        ("a -> t weight sum(i in 0..2: n == i);", "a -> t weight sum(i in 0..2: if n == i then 1 else 0);"),
        ("chan go;", "sync go;"),
        ("urgent broadcast chan go, stop[2];", "sync go urgent broadcast; sync stop[2] urgent broadcast;"),
        ("sync broadcast go;", "sync go broadcast;"),
        ("sync go, stop;", "sync go; sync stop;"),
        ("sync go\nsync stop;", "sync go;\nsync stop;"),
        ("min b\nsync go;", "min b;\nsync go;"),
        ("min b\ncommitted -> t; min committed;", "min b;\ncommitted -> t; min committed;"),
        ("sync go broadcast; a -> t go! weight 1;", "sync go broadcast; a -> t sync go! weight 1;"),
        ("function f(i) = i;", "fn f(i) = i;"),
        ("enum E { p, q };", "enum E { p, q }"),
        ("enum E { p q }", "enum E { p, q }"),
        ("enum E { p, q;", "enum E { p, q }"),
        ("enum E { p, q\nvar e: E = p;", "enum E { p, q }\nvar e: E = p;"),
        ("enum E { p } var e: E = E.p;", "enum E { p } var e: E = p;"),
        ("a -> t set x := 0;", "a -> t reset x;"),
        ("a -> t set x = 0;", "a -> t reset x;"),
        ("a -> t reset n;", "a -> t set n = 0;"),
        ("a -> t n := n + 1;", "a -> t set n = n + 1;"),
        ("a -> t set n++;", "a -> t set n = n + 1;"),
        ("a -> t set n += 2;", "a -> t set n = n + 2;"),
        ("a -> t set n == 2;", "a -> t set n = 2;"),
        ("const K := 2;", "const K = 2;"),
        ("a -> t weight 1,5;", "a -> t weight 1.5;"),
        ("clock w <= 0,5;", "clock w <= 0.5;"),
        ("a -> t weight .5;", "a -> t weight 0.5;"),
        ("a -> t when 2x < 3;", "a -> t when 2 * x < 3;"),
        ("target u final 2(x + 1);", "target u final 2 * (x + 1);"),
        ("a -> t; # it's over; go on", "a -> t; // it's over; go on"),
        ("a -> t", "a -> t;"),
        ("a -> t weight 2 // two\na -> t;", "a -> t weight 2; // two\na -> t;"),
        ("a -> t when on.\na -> t;", "a -> t when on;\na -> t;"),
        ("a -> t when on. min b;", "a -> t when on; min b;"),
        ("a -> t weight 5.;", "a -> t weight 5;"),
        ("min b rate 1 max c;", "min b rate 1; max c;"),
        ("for i in 0..1 { a -> t }", "for i in 0..1 { a -> t; }"),
        ("for i in 0..1 { a -> t; };", "for i in 0..1 { a -> t; }"),
        ("for (i in 0..1) { a -> t weight i; }", "for i in 0..1 { a -> t weight i; }"),
        ("a -> t when (x < 1;", "a -> t when (x < 1);"),
        ("a --> t;", "a -> t;"),
        ("a -> T; a -> T;", "a -> t; a -> t;"),
        ("a -> t when X < 1 reset X;", "a -> t when x < 1 reset x;"),
        ("a -> t when True;", "a -> t when true;"),
        ("a -> t rate 1;", "a -> t weight 1;"),
        ("const int K = 3;", "const K = 3;"),
        ("const K = {{1, 2}, {3, 4}};", "const K = [[1, 2], [3, 4]];"),
        ("var m: [0..3] = 0;", "var m: 0..3 = 0;"),
        ("min b, c;", "min b; min c;"),
        ("min final; a -> final; final -> t;", "min final_; a -> final_; final_ -> t;"),
    ] {
        let text = mended(&format!("{base}{slip}"));
        assert_eq!(&text[base.len()..], right);
        assert_eq!(errors(&text), [], "{right}");
    }
}

#[test]
fn no_error_follows_from_what_cannot_be_mended() {
    assert_errors(&[
        ("const K = 1 +; a -> t weight K;", Code::UnexpectedToken, ";"),
        ("min b rate @; a -> b;", Code::UnknownCharacter, "@"),
        ("for i in 0.. { min s[i]; } a -> s[0];", Code::UnexpectedToken, "{"),
        ("for i in 0..1 min s[i]; s[i] -> t; }", Code::UnexpectedToken, "min"),
        ("for i in 0..1 { min s[i]; min b;", Code::UnclosedDelimiter, "{"),
        ("a -> b; a -> /* t; min b;", Code::UnclosedDelimiter, "/*"),
        ("enum { p, q } var e: 0..1 = p;", Code::UnexpectedToken, "{"),
        ("enum E { p, 1, q } var e: E = q;", Code::UnexpectedToken, "1"),
        ("fn f(i) = i +; a -> t weight f(1);", Code::UnexpectedToken, ";"),
        ("sync go; a -> t sync go;", Code::UnexpectedToken, ";"),
        ("a -> t; }", Code::UnexpectedToken, "}"),
    ]);
}

#[test]
fn one_run_reports_every_independent_error() {
    let text = format!("{BASE}Min b rate y;\na -> c when x = 1;\nconst K = ;\nt -> a weight K;");
    let codes: Vec<_> = errors(&text).iter().map(|error| error.code).collect();
    use Code::*;
    assert_eq!(codes, [ForeignSpelling, MisplacedClock, UnknownName, ForeignSpelling, UnexpectedToken, EdgeFromTarget]);
}

#[test]
fn slips_side_by_side_are_told_apart() {
    let errors = errors(&format!("{BASE}a -> t when x = 1 and not 2y > 0,5 x := 0\nMin b;"));
    let fixes: Vec<_> = errors.iter().map(|error| error.fixes[0].edits[0].replacement.trim()).collect();
    assert_eq!(fixes, ["==", "&&", "!(2y > 0,5)", "*", "0.5", "reset x", ";", "min"]);
}

#[test]
fn a_model_without_any_semicolon_has_one_error_for_each_item() {
    let errors = errors(&format!("{BASE}{}", "a -> t when x < 1\n".repeat(3000)));
    assert_eq!(errors.len(), 3000);
    assert!(errors.iter().all(|error| error.code == Code::MissingSemicolon));
}

#[test]
fn files_of_other_tools_are_named() {
    for (tool, text) in [
        ("UPPAAL", "<?xml version=\"1.0\"?>\n<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD'>\n<nta></nta>"),
        ("UPPAAL", "clock x;\nprocess P() { state a, b; init a; trans a -> b { guard x < 1; }; }\nsystem P;"),
        ("PRISM", "// A game.\ntptg\nplayer p [go] endplayer"),
        ("PRISM", "const int N = 2;\nmodule m\n s: [0..N] init 0;\n [] s=0 -> (s'=1);\nendmodule"),
    ] {
        let error = only_error(text);
        assert!(error.code == Code::ForeignFile && error.message.contains(tool), "{error:#?}");
    }
    assert_eq!(errors("min process; target endmodule; initial process; process -> endmodule;"), []);
}

//! No text makes the front end panic, or point outside it.

use fastrand::Rng;

use crate::budget::Budget;
use crate::compile::testing::compilation_of;
use crate::compile::{Options, check};
use crate::game::product::Extent;
use crate::syntax::{KEYWORDS, lex};

const MODEL: &str =
    "clock x <= 3, é[2]; const C = [[1, 2.5], [true]]; const N = 2; var n: 0..N = 0; var v[N]: bool = false;
    let late = x > 1 => exists(i in 0..1: é[i] - x >= C[0][i]); // a comment
    max b urgent; target t final if late then inf else abs(x - 1) + min(é[0], 2) / 3; initial s[0];
    for i in 0..N {
        min s[i] rate -n % 2 invariant v[0] => x <= i + 1;
        go[i]: s[i] -> s[i + 1] when i < N && !late reset é[n % 2], x set n = n + 1, v[i] = n == 1 weight floor(i / 2);
        s[i] -> b;
    }
    b -> t when 1 <= x < 3 || v[1];";

const NETWORK: &str = "const N = 2; enum Stage { early, late } var stage[N]: Stage = [early, late];
    sync go[N]; sync all urgent broadcast; rate len(stage); fn both(a, b) = a && b;
    automaton Job[j in 0..N - 1] {
        clock x <= 3; var g[2][2]: 0..3 = j; min s[0] committed; max s[1] invariant x <= 2; initial s[0];
        s[0] -> s[1] sync go[j]! reset x = 1 set for i in 0..1: g[i][j] = max(k in 0..1: g[k][0]);
        for i in 0..1 { let k = 1 - i; s[1] -> s[k] by max when Gate.open sync all? set stage[j] = late; }
    }
    automaton Gate { min open; initial open; open -> open sync go[Job[0].g[0][0]]?; open -> open sync all!; }
    target t when both(Job[1].s[1], stage[0] == late) final Job[0].x;";

const PIECES: &[&str] = &[
    ":=",
    "=<",
    "&",
    "|",
    "not",
    "and",
    "#",
    "/*",
    ".",
    ",",
    "{",
    "}",
    "0",
    "1,5",
    "2x",
    "++",
    "-=",
    "Min",
    "by",
    "committed",
    "chan",
    "process",
    "?",
    "controllable",
    "\r",
    "\u{0}",
    "∞",
    "9223372036854775807",
];

#[test]
fn mutated_models_get_diagnostics_that_lie_in_the_text() {
    mutate(MODEL);
}

#[test]
fn mutated_networks_get_diagnostics_that_lie_in_the_text() {
    mutate(NETWORK);
}

fn mutate(model: &str) {
    let mut random = Rng::with_seed(9);
    let words: Vec<_> = lex(model).map(|(_, span)| span).collect();
    let mut compiled = 0;
    for _ in 0..1500 {
        let mut text = model.to_owned();
        let mut places: Vec<_> = (0..random.usize(1..4)).map(|_| random.usize(..words.len())).collect();
        places.sort_unstable();
        places.dedup();
        for span in places.into_iter().rev().map(|place| words[place]) {
            let piece = match random.u8(..6) {
                0 => "",
                1 => PIECES[random.usize(..PIECES.len())],
                2 => KEYWORDS[random.usize(..KEYWORDS.len())],
                _ => &model[words[random.usize(..words.len())].range()],
            };
            match random.u8(..30) {
                0 => text.truncate(span.end as usize),
                1..10 => text.insert_str(span.start as usize, &format!("{piece} ")),
                _ => text.replace_range(span.range(), piece),
            }
        }
        let (options, budget) = (Options::default(), Budget::unlimited());
        let (checked, compilation) =
            (check(&text, &options, &budget).unwrap(), compilation_of(&text, &options, Extent::Reachable));
        compiled += usize::from(compilation.game.is_some());
        assert!(compilation.game.is_some() || !compilation.findings.is_empty(), "{text}");
        for diagnostic in compilation.findings.iter().map(|finding| &finding.diagnostic).chain(&checked.diagnostics) {
            let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
            let mut spans = diagnostic.labels.iter().map(|label| label.span).chain(edits);
            assert!(
                !diagnostic.labels.is_empty() && spans.all(|span| text.get(span.range()).is_some()),
                "{text}\n{diagnostic:#?}"
            );
        }
        assert!(
            checked.symbols.references.iter().all(|reference| text.get(reference.span.range()).is_some()),
            "{text}"
        );
    }
    assert!(compiled > 15, "only {compiled} of the mutants reach the last stage");
}

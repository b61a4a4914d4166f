//! Models whose values depend on clocks that nothing limits.

use crate::support::{Run, wtgc_with_input};

fn run(command: &str, model: &str) -> Run {
    wtgc_with_input(&[command, "-", "--json"], model)
}

const ANSWERED: [(&str, &str); 7] = [
    ("clock x; max a; target g final min(x, 2); initial a; a -> g;", "2"),
    (
        "clock x <= 4, y <= 4, z; min a; target g final if x <= 2 || y >= 1 then 0 else z; initial a;
         a -> a reset x, y; a -> g;",
        "0",
    ),
    ("clock x, y; min a invariant x <= 1; max b; target g final x - y; initial a; a -> b reset y; b -> g;", "0"),
    (
        "clock x, y; min a rate 1; max b; min c; target g; initial a; a -> b reset y; b -> c; c -> g when x - y >= 1;",
        "1",
    ),
    ("clock x; min a; target g final abs(x - 1000) + 3; initial a; a -> g;", "3"),
    ("clock x; max a; target g final x; initial a; a -> g;", "+inf"),
    ("clock x, y <= 1; min a; target g final -x; initial a; a -> a when y == 1 reset y; a -> g;", "-inf"),
];

#[test]
fn a_clock_that_is_read_needs_no_limit() {
    for (model, value) in ANSWERED {
        for command in ["solve", "values"] {
            let run = run(command, model);
            assert!(run.code == 0 && run.json()["value"]["lower"] == value, "{model}: {run:#?}");
            assert_eq!(run.json()["value"]["upper"], value, "{model}");
        }
        assert_eq!(run("check", model).code, 0, "{model}");
    }
}

#[test]
fn a_value_function_may_go_on_without_end() {
    let run = wtgc_with_input(&["values", "-"], "clock x; min a; target g final abs(x - 2); initial a; a -> g;");
    assert!(run.code == 0 && run.stdout.contains("x - 2"), "{run:#?}");
}

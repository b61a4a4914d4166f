//! `wtgc values`: its formulas, their agreement with `--at`, and its pictures.

use std::collections::BTreeMap;

use num_rational::BigRational;
use serde_json::Value as Json;

use crate::support::{Number, model, number, wtgc, wtgc_with_input};

type Valuation = BTreeMap<String, BigRational>;

fn dot(coefficients: &Json, at: &Valuation) -> BigRational {
    let terms = coefficients.as_object().unwrap().iter();
    terms.map(|(clock, factor)| factor.as_str().unwrap().parse::<BigRational>().unwrap() * &at[clock]).sum()
}

/// The value of the pieces that hold the valuation, which must agree.
fn evaluate(pieces: &Json, at: &Valuation) -> Option<Number> {
    let holds = |constraint: &Json| {
        let left = Number::Finite(dot(&constraint["coefficients"], at));
        let order = left.cmp(&number(constraint["constant"].as_str().unwrap()));
        match constraint["op"].as_str().unwrap() {
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            "==" => order.is_eq(),
            other => panic!("{other}"),
        }
    };
    let around = pieces.as_array().unwrap().iter().filter(|piece| piece["where"].as_array().unwrap().iter().all(holds));
    let values = around.map(|piece| match number(piece["constant"].as_str().unwrap()) {
        Number::Finite(constant) => Number::Finite(constant + dot(&piece["coefficients"], at)),
        infinite => infinite,
    });
    values.reduce(|first, second| if first == second { first } else { panic!("pieces disagree at {at:?}") })
}

#[test]
fn the_functions_agree_with_single_starts() {
    let mut random = fastrand::Rng::with_seed(6);
    for (name, clocks, largest) in [
        ("one_clock.wtg", &["x"][..], 3),
        ("seven_rates.wtg", &["x"], 1),
        ("traps.wtg", &["x"], 2),
        ("two_clocks.wtg", &["x1", "x2"], 2),
        ("halving.wtg", &["x", "y"], 2),
        ("thirds_unbounded.wtg", &["x", "y"], 6),
        ("idle_clock.wtg", &["x", "y"], 9),
    ] {
        let run = wtgc(&["values", &model(name), "--json", "--approx", "1/1000", "--timeout", "30"]);
        assert!(run.code == 0 && run.json()["coverage"] == "everywhere", "{run:#?}");
        let entries = run.json()["locations"].as_array().unwrap().clone();
        for entry in entries.iter().cycle().take(24) {
            // Small denominators fall on borders often.
            let parts = [1, 2, 3, 4, 12][random.usize(..5)];
            let mut pick = || BigRational::new(random.i32(0..=largest * parts).into(), parts.into());
            let at: Valuation = clocks.iter().map(|clock| (clock.to_string(), pick())).collect();
            let variables =
                entry["variables"].as_object().unwrap().iter().map(|(name, value)| format!("{name}={value}"));
            let settings: Vec<_> =
                at.iter().map(|(clock, value)| format!("{clock}={value}")).chain(variables).collect();
            let start = format!("{}:{}", entry["name"].as_str().unwrap(), settings.join(","));
            let single = wtgc(&[&model(name), "--json", "--approx", "1/1000", "--at", &start]);
            let (Some(lower), Some(upper)) = (evaluate(&entry["lower"], &at), evaluate(&entry["upper"], &at)) else {
                assert!([1, 2].contains(&single.code), "{name} has no piece for {start}");
                continue;
            };
            let [least, most] = single.bounds();
            assert!(lower <= upper && lower <= most && least <= upper, "{name} at {start}: {lower:?}, {upper:?}");
            if let (Number::Finite(lower), Number::Finite(upper)) = (&lower, &upper) {
                assert!(Number::Finite(upper - lower) <= number("1/1000"), "{name} at {start}");
            } else {
                assert_eq!(lower, upper, "{name} at {start}");
            }
        }
    }
}

fn rows(arguments: &[&str], input: &str) -> Vec<String> {
    let run = wtgc_with_input(&[&["values"], arguments].concat(), input);
    assert_eq!(run.code, 0, "{run:#?}");
    run.stdout.lines().filter(|line| line.starts_with(' ')).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn the_papers_function_is_written_in_three_pieces() {
    let found = rows(&[&model("one_clock.wtg"), "--location", "l2"], "");
    assert_eq!(found, ["x <= 2/3: x + 1", "2/3 <= x <= 1: 3 - 2x", "x >= 1: 1"]);
}

#[test]
fn the_published_corners_are_found() {
    let found = rows(&[&model("seven_rates.wtg"), "--location", "l1"], "");
    let conditions: Vec<&str> = found.iter().map(|row| row.split(':').next().unwrap()).collect();
    assert_eq!(conditions, ["x <= 1/4", "1/4 <= x <= 1/2", "1/2 <= x <= 3/4", "3/4 <= x <= 9/10", "x >= 9/10"]);
}

#[test]
fn pieces_run_on_past_the_constants_of_an_unbounded_clock() {
    let text = "clock x; min a rate 2; target t; initial a; a -> t when x >= 1; a -> t when x == 5 weight 1;";
    assert_eq!(rows(&["-", "--location", "a"], text), ["x <= 1: 2 - 2x", "x >= 1: 0"]);
}

#[test]
fn where_only_reachable_valuations_are_sound_it_says_so() {
    // From `b` with x > 1, which no play reaches, the second edge would put `n` out of its range.
    let text = "clock x <= 2; var n: 0..0 = 0; min a urgent; min b urgent; target t; initial a;
        a -> b; b -> t weight 4; b -> t when x > 1 set n = n + 1;";
    let run = wtgc_with_input(&["values", "-", "--json"], text);
    assert!(run.json()["coverage"] == "reachable" && run.codes().contains(&"N0511".into()), "{run:#?}");
    assert_eq!(rows(&["-", "--location", "b"], text), ["x == 0: 4"]);
}

#[test]
fn an_unknown_location_is_corrected() {
    let run = wtgc(&["values", &model("ride_sharing.wtg"), "--location", "road_ab"]);
    assert!(run.code == 2 && run.stderr.contains("did you mean `road_AB`"), "{run:#?}");
}

/// The texts of a plot.
fn plot(arguments: &[&str], input: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg").display().to_string();
    let run = wtgc_with_input(&[&["values", "--plot", &path], arguments].concat(), input);
    assert_eq!(run.code, 0, "{run:#?}");
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>"));
    svg.lines().filter(|line| !line.starts_with('<')).map(str::to_owned).collect()
}

#[test]
fn plots_mark_breakpoints_infinities_and_slices() {
    let has = |texts: &[String], wanted: &[&str]| wanted.iter().all(|text| texts.contains(&text.to_string()));
    let texts = plot(&[&model("one_clock.wtg")], "");
    assert!(has(&texts, &["l2", "2/3", "5/3", "+∞", "−∞"]), "{texts:?}");

    let text = "clock x <= 1, y <= 1, z <= 1; target t final max(x, y); initial t;";
    let texts = plot(&["-", "--at", "t:z=3/4"], text);
    assert!(has(&texts, &["t", "z = 3/4", "A", "B"]) && !has(&texts, &["C"]), "{texts:?}");
}

/// Waiting costs `n` until `x` is 2, and only `late` reads `y`.
const COUNTER: &str = "clock x <= 2, y <= 2; var n: 0..3 = 0; var seen[2]: bool = false; initial idle;
    min idle rate n; target done; target late final max(x, y);
    idle -> idle when n < 3 set n = n + 1, seen[n % 2] = true; idle -> done when x == 2 reset y;
    idle -> late weight 9;";

#[test]
fn a_location_can_be_picked_with_the_values_of_variables() {
    let picked = |typed: &str| {
        let json = wtgc_with_input(&["values", "-", "--json", "--location", typed], COUNTER).json();
        let entries = json["locations"].as_array().unwrap_or_else(|| panic!("{json}")).iter();
        entries
            .map(|entry| format!("{} {}", entry["name"].as_str().unwrap(), entry["variables"]["n"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(picked("idle:n=3"), ["idle 3"]);
    assert_eq!(picked("n = 0"), ["idle 0", "done 0", "late 0"]);
    assert_eq!(picked("idle:seen[1]=true"), ["idle 2", "idle 3"]);
    assert_eq!(picked("done with n = 1, seen = [true, false]"), ["done 1"]);
    for (typed, cause) in [
        ("idle:n=0,seen[0]=true", "no play reaches"),
        ("idle:n=4", "from 0 to 3"),
        ("idle:sen=[true,true]", "did you mean `seen`"),
        ("idle:seen=true", "needs 2 values"),
        ("idle:seen[2]=true", "no such element"),
        ("idle:seen[0]=1", "one of false, true"),
        ("idle:x=1", "is a clock"),
        (":", "names nothing"),
    ] {
        let run = wtgc_with_input(&["values", "-", "--location", typed], COUNTER);
        assert!(run.code == 2 && run.stderr.contains(cause), "{run:#?}");
    }
}

#[test]
fn a_clock_that_does_not_matter_has_no_axis() {
    let text =
        "clock x <= 2, y; var n: 0..3 = 3; min idle rate n; target done; target far invariant y <= 2 final max(x, y);
        initial idle; idle -> done when x == 2; idle -> far reset y weight 9;";
    let texts = |location: &str| plot(&["-", "--location", location], text);
    let axes =
        |texts: &[String]| ["x", "y"].map(|clock| texts.iter().any(|text| text.trim_end_matches(" → ∞") == clock));
    let line = texts("idle:n=3");
    // It falls from 3 * 2 to 0.
    assert!(axes(&line) == [true, false] && line.contains(&"6".into()), "{line:?}");
    assert!(line.contains(&"n = 3, y does not matter".into()), "{line:?}");
    assert_eq!(texts("done"), ["done", "n = 3, no clock matters", "0"]);
    assert_eq!(axes(&texts("far")), [true, true]);
}

#[test]
fn a_plot_of_two_clocks_shows_on_which_side_a_border_is_strict() {
    // The positions of the dashes inside the frame, whose middle is at 216.
    let dashes = |test: &str| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plot.svg").display().to_string();
        let text = format!("clock x <= 2, y <= 2; target t final if {test}; initial t;");
        assert_eq!(wtgc_with_input(&["values", "-", "--plot", &path], text).code, 0);
        let svg = std::fs::read_to_string(path).unwrap();
        let starts = svg.lines().filter_map(|line| line.split_once("stroke-width=\"2\" points=\"")?.1.split_once(','));
        starts.map(|(x, _)| x.parse::<i32>().unwrap()).filter(|&x| x < 356).collect::<Vec<_>>()
    };
    let (left, right) = (dashes("x < 1 then y else 5"), dashes("x <= 1 then y else 5"));
    assert!(!left.is_empty() && left.iter().all(|x| (206..216).contains(x)), "{left:?}");
    assert!(!right.is_empty() && right.iter().all(|x| (217..226).contains(x)), "{right:?}");
    assert_eq!(dashes("x < 1 then y + 1 else y + x"), [0; 0], "a continuous function has no strict border");
}

#[test]
fn states_of_a_network_are_picked_by_any_of_its_automata() {
    let text = "enum Mood { calm, cross } var mood: Mood = calm; rate 1;
        automaton Job[j in 0..1] { clock x; min run invariant x <= 2 + j; min end; initial run;
            run -> end when x == 2 + j set mood = cross; }
        target over when Job[0].end && Job[1].end;";
    let picked = |typed: &str| {
        let json = wtgc_with_input(&["values", "-", "--json", "--location", typed], text).json();
        let entries = json["locations"].as_array().unwrap_or_else(|| panic!("{json}")).iter();
        entries.map(|entry| entry["name"].as_str().unwrap().replace("Job", "")).collect::<Vec<_>>()
    };
    assert_eq!(picked("Job[1].run"), ["[0].run, [1].run", "[0].end, [1].run"]);
    assert_eq!(picked("Job.end, run"), ["[0].end, [1].run"]);
    assert_eq!(picked("mood=calm"), ["[0].run, [1].run"]);
    assert_eq!(picked("over"), ["[0].end, [1].end"]);
    // Only the second job is left, and it ends when its clock is at 3.
    assert_eq!(rows(&["-", "--location", "Job[0].end,Job[1].run"], text), ["everywhere: 3 - Job[1].x"]);
    let texts = plot(&["-", "--location", "Job[0].end,Job[1].run"], text);
    assert!(texts.contains(&"mood = cross, Job[0].x does not matter".into()), "{texts:?}");
}

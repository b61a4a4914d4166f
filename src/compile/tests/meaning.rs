use super::*;
use crate::compile::Options;
use crate::compile::testing::{compilation_of, game};
use crate::game::EdgeId;
use crate::game::product::Extent;
use crate::geometry::{Rational, Value};
use crate::model::Obstacle;

/// An expression in `x` and `y`, and the same in Rust. Quarters are exact in floating point.
type Case<T> = (&'static str, fn(f32, f32) -> T);

/// The points of a grid that holds every border of the tests below, and a point on each side of it.
fn grid() -> impl Iterator<Item = (f32, f32, [Rational; 2])> {
    (0..=16).flat_map(|x| {
        (0..=16).map(move |y| (x as f32 / 4.0, y as f32 / 4.0, [Rational::new(x, 4), Rational::new(y, 4)]))
    })
}

#[test]
fn numbers_are_exact() {
    for (expression, value) in [
        ("1/3 + 0.25 * 2 - 1e-1", "11/15"),
        ("2 - 3 - 4", "-5"),
        ("12 / 2 / 3", "2"),
        ("-1 % 3", "2"),
        ("7/2 % -1", "-1/2"),
        ("floor(-1/2) + 10 * ceil(1/2) + abs(-100)", "109"),
        ("min(3, 1, 2) + max(-1, -2)", "0"),
        ("sum(i in 1..4: sum(j in 1..i: j))", "20"),
        ("sum(i in 1..0: 1 / 0)", "0"),
        ("[[1], [2, 3]][1][1] + [true, 4][1]", "7"),
        ("if false => false => false then 1 else 0", "1"),
        ("if true || false && false then 1 else 0", "1"),
        ("if 1 < 2 < 2 then 1 else if (1 < 2) == true then 2 else 1 / 0", "2"),
        ("if forall(i in 0..2: exists(j in 0..2: i + j == 2)) then 1 else 0", "1"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("LATER + twice", "9"),
    ] {
        let game = game(&format!("{BASE}a -> t weight {expression}; let twice = 2 * LATER; const LATER = 3;"));
        assert_eq!(game.edges[0].weight.to_string(), value, "{expression}");
    }
}

#[test]
fn a_guard_is_the_union_of_its_edges() {
    let cases: [Case<bool>; 9] = [
        ("!(x <= 1) && x != 2", |x, _| x > 1.0 && x != 2.0),
        ("1 <= x < 3 && x <= y + 1", |x, y| (1.0..3.0).contains(&x) && x <= y + 1.0),
        ("2 * x < 3 || -y / 2 <= -1", |x, y| x < 1.5 || y >= 2.0),
        ("x > 1 => y > 1 => x == y", |x, y| x <= 1.0 || y <= 1.0 || x == y),
        ("(x < 1) != (y < 2)", |x, y| (x < 1.0) != (y < 2.0)),
        ("if x < 2 then y > 1 else 3 * y - 3 * x >= 1.5", |x, y| if x < 2.0 { y > 1.0 } else { y - x >= 0.5 }),
        ("exists(i in 0..2: 2 * i == x) && x + y - y >= 0", |x, _| x % 2.0 == 0.0),
        ("x - x < 1 && 0 - y > -1", |_, y| y < 1.0),
        ("x − y ≥ 1 ∧ ¬(x ≠ 3) ∨ y ≤ 0", |x, y| x - y >= 1.0 && x == 3.0 || y <= 0.0),
    ];
    for (guard, holds) in cases {
        let game = game(&format!("{BASE}a -> t when {guard};"));
        for (x, y, at) in grid() {
            let is_enabled = game.edges.iter().any(|edge| edge.guard.iter().all(|constraint| constraint.holds(&at)));
            assert_eq!(is_enabled, holds(x, y), "{guard} at {x}, {y}");
        }
    }
}

#[test]
fn a_final_weight_is_piecewise_affine() {
    let cases: [Case<f32>; 4] = [
        ("2 * x - y / 2 + 1", |x, y| 2.0 * x - y / 2.0 + 1.0),
        ("1 - 2 * min(x, y, 1) + abs(x - 2)", |x, y| 1.0 - 2.0 * x.min(y).min(1.0) + (x - 2.0).abs()),
        ("-(if x < 1 || y == 2 then max(x, y) else 3)", |x, y| if x < 1.0 || y == 2.0 { -x.max(y) } else { -3.0 }),
        ("if x > 3 then inf else if y > x then -∞ else x", |x, y| {
            if x > 3.0 {
                f32::MAX
            } else if y > x {
                f32::MIN
            } else {
                x
            }
        }),
    ];
    for (weight, expected) in cases {
        let game = game(&format!("{BASE}target u final {weight};"));
        for (x, y, at) in grid() {
            let expected = match expected(x, y) {
                f32::MAX => Value::PositiveInfinity,
                f32::MIN => Value::NegativeInfinity,
                number => Rational::new((number * 8.0) as i64, 8).into(),
            };
            assert_eq!(game.locations[2].final_weight().unwrap().at(&at), expected, "{weight} at {x}, {y}");
        }
    }
}

#[test]
fn assignments_are_simultaneous() {
    let game = game(
        "var m: 0..1 = 0; var floor: 0..1 = 1; min a; target t; initial a; a -> t set m = floor, floor = m weight m;",
    );
    assert_eq!(game.describe_location(game.edges[0].target), "`t` with m = 1, floor = 0");
    assert!(game.edges[0].weight.is_zero());
}

#[test]
fn loops_name_their_locations_and_edges() {
    let game = game(
        "initial s[0]; for i in 0..2 { min s[i]; go[2 * i]: s[i] -> s[i + 1] when i < 2; } min café; s[2] -> cafe\u{301};",
    );
    let edges: Vec<_> = (0..game.edges.len() as u32).map(|edge| game.describe_edge(EdgeId(edge))).collect();
    assert_eq!(edges, ["`go[0]: s[0] -> s[1]` (i = 0)", "`go[2]: s[1] -> s[2]` (i = 1)", "`s[2] -> café`"]);
}

#[test]
fn timing_limits_the_combinations_unless_every_valuation_is_wanted() {
    let text = |range| format!("{BASE}var n: 0..{range} = 0; a -> a when x >= 2 && n < 5 reset x set n = n + 1;");
    let sizes = |text: &str| {
        let compiled = compilation_of(text, &Options::default(), Extent::EveryValuation);
        (compiled.listed, compiled.game.unwrap().locations.len(), compiled.every_valuation)
    };
    assert_eq!(game(&text(9)).locations.len(), 3);
    assert_eq!(sizes(&text(9)), (3, 6, true));
    assert_eq!(sizes(&text(2)), (3, 3, false));
}

#[test]
fn large_constants_do_not_hold_up_a_model_without_faults() {
    let ticks = "clock x, y; var n: 0..1 = 0; min a; target t; initial a; a -> a when x == 1 reset x;";
    assert_eq!(game(&format!("{ticks} a -> t when x == 0 && y == 1000000000 set n = 1;")).locations.len(), 2);
}

#[test]
fn an_edge_that_is_left_out_says_why() {
    let game = game(&format!(
        "{BASE}var n: 0..1 = 0; min b invariant x < 1;
         a -> t when n == 1; a -> t when false; a -> t when x < 1 && x > 2; a -> t when x > y; a -> b when x > 2; b -> t;"
    ));
    use Obstacle::*;
    let obstacles: Vec<_> = game.omissions.obstacles.clone();
    assert_eq!(
        obstacles,
        [Some(Variables), Some(Unsatisfiable), Some(Unsatisfiable), Some(Timing), Some(NextInvariant), None]
    );
}

use super::{holds, one_edge, value};

fn single(locations: &str, edges: &str) -> String {
    format!("clock x; int n; process P() {{ state {locations}; init a; trans {edges}; }} system P;")
}

#[test]
fn the_environment_moves_only_when_it_must() {
    let reach = |locations, edges| holds(&single(locations, edges), "control: A<> P.b");
    assert!(!reach("a, b", "a -u-> b {}"));
    assert!(reach("a { x <= 2 }, b", "a -u-> b {}"));
    assert!(!reach("a { x < 2 }, b", "a -u-> b {}"));
    assert!(!reach("a { x <= 2 }, b", "a -u-> b { guard x <= 1; }"));
    // A controllable edge at the deadline lets it off, and one before the deadline does not.
    assert!(!reach("a { x <= 2 }, b, c", "a -u-> b {}, a -> c {}"));
    assert!(reach("a { x <= 2 }, b, c", "a -u-> b {}, a -> c { guard x < 2; }"));
    // It wins ties.
    assert!(!reach("a, b, c", "a -> b { guard x >= 1; }, a -u-> c { guard x >= 1; }"));
    assert!(reach("a, b, c", "a -> b { guard x >= 1; }, a -u-> c { guard x > 1; }"));
}

#[test]
fn formulas_count_during_delays() {
    let model = single("a, b, c", "a -> b { guard x >= 3; }, a -u-> c { guard x >= 2; }");
    assert!(holds(&model, "control: A<> P.a && x >= 2"));
    assert!(!holds(&model, "control: A<> P.a && x > 2"));
    let model = single("a, b", "a -> b { guard x >= 3; assign n = 1; }");
    assert!(holds(&model, "control: A[ x <= 3 U P.b ]"));
    assert!(!holds(&model, "control: A[ x < 3 U P.b ]"));
    assert!(!holds(&model, "control: A[ x != 1 U P.b ]"));
    assert!(!holds(&model, "control: A[ n == 0 U P.b ]"));
    assert!(holds(&model, "A[] P.b imply x >= 3") && !holds(&model, "A[] P.b imply x > 3"));
    assert!(holds(&model, "A<> x > 5") && !holds(&model, "A<> P.b"));
    assert!(holds(&single("a, b; commit a", "a -> b {}"), "E<> P.a && x == 0"));
}

#[test]
fn a_time_limit_must_be_attained() {
    let (closed, open) = (single("a, b", "a -> b { guard x >= 3; }"), single("a, b", "a -> b { guard x > 3; }"));
    assert_eq!(value(&open, "control_t*(9, 0): A<> P.b", None), "3");
    let within = |model, limit| holds(model, &format!("control_t*({limit}): A<> P.b"));
    assert_eq!([2, 3, 4].map(|limit| within(&closed, limit)), [false, true, true]);
    assert_eq!([2, 3, 4].map(|limit| within(&open, limit)), [false, false, true]);
}

#[test]
fn senders_update_first_and_then_receivers_in_order() {
    let model = "int n; broadcast chan c;
        process R(const int k) { state a, b; init a; trans a -> b { sync c?; assign n = n * 10 + k; }; }
        process S() { state a, b; init a; trans a -> b { sync c!; assign n = 1; }; }
        A = R(2); B = R(3); system B, S, A;";
    assert!(holds(model, "A[] S.b imply n == 132"));
}

#[test]
fn priorities_block_moves_and_not_delays() {
    let model = |list: &str, system: &str| {
        format!(
            "clock x; int[0,1] n; broadcast chan c, d; {list}
            process P() {{ state a, b; init a; trans a -> b {{ guard x <= 2; sync c!; assign n++; }}; }}
            process Q() {{ state a, b; init a; trans a -> b {{ guard n == 0; sync d!; }}; }} system {system};"
        )
    };
    let first_move = |list, system| value(&model(list, system), "E<> Q.b", Some("time"));
    assert_eq!(first_move("", "P, Q"), "0");
    assert_eq!(first_move("", "Q < P"), "2");
    assert_eq!(first_move("chan priority d < c;", "P < Q"), "2");
    assert_eq!(first_move("chan priority c < default;", "Q < P"), "0");
    // A blocked move has no fault either.
    let blocked = "int[0,0] n; process P() { state a; init a; trans a -> a { assign n++; }; }
        process Q() { state a; init a; trans a -> a {}; } system P < Q;";
    assert!(holds(blocked, "A[] n == 0"));
}

#[test]
fn templates_take_values_references_and_free_parameters() {
    let model = "typedef scalar[2] id_t; int total, own[3];
        process T(const id_t id, int step, int &mine) { state a, b; init a; trans a -> b { assign step++, total += step, mine++; }; }
        process U(const int[1,2] i, bool b) { state a; init a; }
        Half(const id_t j, const int[0,1] k) = T(j, 10 * k, own[k + 1]); system Half, U;";
    assert!(holds(
        model,
        "E<> total == 2 * 1 + 2 * 11 && own[0] == 0 && own[1] == 2 && U(2, 1).b && Half(1, 1).step == 11"
    ));
    assert!(holds(model, "A[] forall (i : int[1,2]) i < 2 imply U(i + 1, 0).a"));
}

#[test]
fn a_hybrid_clock_runs_at_its_stated_rate_or_at_1() {
    let model = |other: &str| {
        format!(
            "clock x; hybrid clock h; const double RATE = 0.25 * 2;
            process P() {{ state a {{ h' == RATE }}, b, c; init a; trans a -> b {{ guard x >= 4; assign h = h + 7; }}, b -> c {{ guard x >= 5; assign x = 0; }}; }}
            process Q() {{ state a, b {{ {other} }}; init a; }} system P, Q;"
        )
    };
    // All of the 5 time units can pass in `a`.
    assert_eq!(value(&model("true"), "E<> P.c", Some("h")), "19/2");
    assert_eq!(value(&model("h' == 3"), "E<> P.c && x >= 1", Some("h")), "21/2");
    assert_eq!(value(&model("true"), "E<> P.c", None), "0");
}

#[test]
fn a_branch_is_the_environment_s_and_takes_no_move_of_its_own() {
    let model = "int n; process P() { state a, b, c; branchpoint p; init a;
        trans a -> p { assign n = 1; }, p -> b { assign n += 1, cost += 2; probability 9; }, p -> c { assign n += 2, cost += 5; }; } system P;";
    assert_eq!(value(model, "E<> n > 0", None), "2");
    assert_eq!(value(model, "control: A<> n > 0", None), "5");
    assert!(
        !holds(model, "control: A<> P.b") && !holds(model, "control: A<> !P.a && n < 2") && !holds(model, "E<> n == 1")
    );
    assert!(holds(model, "control: A[ P.a || n > 1 U n > 1 ]"));
}

#[test]
fn meta_variables_count_only_where_they_are_read() {
    let counting = "meta int[0,2] steps; process P() { state a; init a; trans a -> a { assign steps++; }; } system P;";
    assert!(holds(counting, "A[] P.a"));
    assert!(holds(&one_edge("meta int m, k; int n;", "assign m = 2, k = m, n = k;"), "E<> n == 2"));
}

#[test]
fn the_hooks_run_once_for_each_move() {
    let model = "int n; chan c; before_update { n = n * 10 + 1 } after_update { n = n * 10 + 4 }
        process S() { state a, b; init a; trans a -> b { sync c!; assign n = n * 10 + 2; }; }
        process R() { state a, b; init a; trans a -> b { sync c?; assign n = n * 10 + 3; }; } system R, S;";
    assert!(holds(model, "E<> n == 1234"));
}

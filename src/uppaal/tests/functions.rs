use super::{holds, one_edge, value};
use crate::budget::Budget;
use crate::model::{Expression, Update};
use crate::uppaal::{Options, Request, compile};

#[track_caller]
fn after(declarations: &str, update: &str, condition: &str) {
    let model = one_edge(declarations, &format!("assign {update};"));
    assert!(holds(&model, &format!("E<> P.b && ({condition})")), "{update}");
    assert!(!holds(&model, &format!("E<> P.b && !({condition})")), "{update}");
}

#[test]
fn operators_are_those_of_c() {
    for (expression, result) in [
        ("-n / 2", -3),
        ("-n % 4", -3),
        ("n % -4", 3),
        ("1 + n * 2 << 1", 30),
        ("n & 3 | 8 ^ 1", 11),
        ("n <? 3 + 1", 4),
        ("n >? 9", 9),
        ("n - 2 - 1", 4),
        ("(n > 1) + (n > 2) + !n", 2),
        ("n == true", 0),
        ("n > 9 ? 1 : n > 5 ? 2 : 3", 2),
        ("n < 0 imply 1 / 0", 1),
        ("n xor 1", 0),
        ("abs(2 - n) + 2 ** 3", 13),
        ("1 + sum (i : int[1,3]) i * n", 43),
        ("n > 0 && exists (i : int[0,9]) i == n || i == 100", 1),
        ("INT8_MAX", 127),
    ] {
        after("int n, r;", &format!("n = 7, r = {expression}"), &format!("r == {result}"));
    }
}

#[test]
fn updates_run_from_left_to_right() {
    after("int a, b, c;", "a = 1, b = a + 1, a := b * 3, c = (b += 2) + a", "a == 6 && b == 4 && c == 10");
    after("int q[3], n;", "q[n++] = 5, q[n++] += 2, q[--n]++", "n == 1 && q[0] == 5 && q[1] == 3");
    after("int a, b; bool t;", "t = 5, (t ? a : b) = 2, t ? b++ : a++", "t == 1 && a == 2 && b == 1");
}

#[test]
fn loops_and_jumps() {
    let sort = "int a[4] = {3, 1, 4, 2};
        void swap(int &x, int &y) { int t = x; x = y; y = t; }
        void sort() { int i, j; for (i = 0; i < 4; i++) for (j = 3; j > i; j--) if (a[j] < a[j - 1]) swap(a[j], a[j - 1]); }";
    after(sort, "sort()", "forall (i : int[0,3]) a[i] == i + 1");
    let gcd = "int r; int gcd(int a, int b) { while (b != 0) { int t = a % b; a = b; b = t; } return a; }";
    after(gcd, "r = 12, r = gcd(r, gcd(r + 6, 45)) + gcd(r, 8)", "r == 3 + 4");
    let odd = "int r; void f() { for (i : int[1,9]) { if (i % 2 == 0) continue; if (i > 5) break; r += i; } do r++; while (r < 0); }";
    after(odd, "f()", "r == 1 + 3 + 5 + 1");
    let first = "int r; int f(int n) { for (i : int[0,9]) if (i * i > n) return i; return -1; }";
    after(first, "r = 10, r = f(r) * 10 + f(r * r)", "r == 39");
}

#[test]
fn a_reference_is_fixed_when_the_call_is_made() {
    after("int a[2], i; void f(int &x) { i = 1; x = 7; }", "f(a[i])", "a[0] == 7 && a[1] == 0");
    after("int n, r; int f(const int &x) { n = 2; return x; }", "r = f(n)", "r == 2");
    after("int n, r; int f(int x) { n = 2; return x; }", "r = f(n)", "r == 0");
    after("int r; void inc(int &x) { x++; } int f() { int l = 1; inc(l); inc(l); return l; }", "r = f()", "r == 3");
}

#[test]
fn structs_and_arrays_are_values() {
    let types = "typedef struct { int k; bool v[2]; } s_t; s_t all[int[1,2]] = {{1, {true, false}}, {k: 2, v: {0, 1}}}; int i = 1;
        s_t make(int k) { s_t s = {k, {true, k > 5}}; return s; }
        int key(s_t s) { s.k++; return s.k; }";
    after(types, "all[i++] = all[2], all[2].k = 9", "i == 2 && all[1].k == 2 && all[1].v[1] && all[1] != all[2]");
    after(types, "all[1] = make(i + 6), all[2] = make(7)", "all[1] == all[2] && all[1].v[1] && make(i).k == 1");
    after(types, "all[2].k = 5, i = key(all[i + 1])", "i == 6 && all[2].k == 5");
    after(types, "all[2] = i > 0 ? make(i + 2) : all[1], i = 0", "all[2].k == 3");
    // The index is worked out once, before the first field changes it.
    after(types, "all[all[1].k] = all[2]", "all[1].k == 2 && all[1].v[1]");
}

#[test]
fn a_function_sees_the_names_from_before_it() {
    let model = "int n = 1; process P() { int f() { return n; } int n = 2; state a, b; init a;
        trans a -> b { guard f() == 1 && n == 2; }; } system P;";
    assert!(holds(model, "E<> P.b && P.f() == 1"));
}

#[test]
fn functions_set_clocks_and_pay() {
    let model = "clock x; int n; void go(clock &c) { if (n++ == 0) { c = 2; cost += 5; } }
        process P() { state a, b { cost' == 1 }, c; init a; trans a -> b { assign go(x); }, b -> c { guard x >= 6; }; } system P;";
    assert_eq!(value(model, "E<> P.c", None), "9");
}

#[test]
fn what_only_doubles_depend_on_is_dropped() {
    let declarations = "double d; hybrid clock h; int n; double f(double v) { if (v > 0.5) return sqrt(v); return h; }
        void g() { if (d > 1.0) d = 0; n++; }";
    after(declarations, "d = f(d) * random(2), h = 3.5, g()", "n == 1");
}

#[test]
fn simple_functions_leave_no_program() {
    let text = include_str!("../../../examples/print_shop.xml");
    let options = Options { overrides: &[], start: None, request: &Request::default() };
    let network = compile(text, options, &Budget::unlimited()).unwrap().network.unwrap();
    assert!(network.observer.is_none() && network.edges.len() == 9);
    assert!(network.edges.iter().flat_map(|edge| &edge.updates).all(|update| !matches!(update, Update::Run(_))));
    let mut open: Vec<_> = network.locations.iter().flat_map(|location| location.invariant).collect();
    while let Some(id) = open.pop() {
        assert!(!matches!(network.code[id], Expression::Program(_)));
        network.code[id].each_part(|part| open.push(part));
    }
}

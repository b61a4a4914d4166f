//! Random models for one player, as text.

use fastrand::Rng;

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// `text`, one time in `odds`.
fn seldom(random: &mut Rng, odds: u8, text: &str) -> String {
    if random.u8(..odds) == 0 { text.to_owned() } else { String::new() }
}

fn atom(random: &mut Rng, comparisons: &[&str]) -> String {
    let term = pick(random, &["x", "x", "x", "x", "now", "now", "x - now", "now - x"]);
    format!("{term} {} {}", pick(random, comparisons), pick(random, &["1", "1", "2", "2", "3", "3/2", "n", "n + 1"]))
}

/// The body of an automaton with the clock `x`, which ends in `l2`. `own` is what it may set `n` to.
fn automaton(random: &mut Rng, has_rates: bool, own: &str) -> String {
    let mut text = format!("clock x{}; initial l0;\n", seldom(random, 8, " <= 4"));
    for index in 0..3 {
        let time = match random.u8(..12) {
            0 if index == 1 => "urgent".to_owned(),
            1 if index == 1 => "committed".to_owned(),
            _ if has_rates => format!("rate {}", pick(random, &["0", "1", "2", "3", "1/2", "n"])),
            _ => String::new(),
        };
        let invariant =
            format!(" invariant x {} {}", pick(random, &["<=", "<=", "<"]), pick(random, &["2", "3", "n + 1"]));
        text += &format!("min l{index} {time}{};\n", seldom(random, 3, &invariant));
    }
    for edge in 0..random.usize(3..6) {
        let (source, target) = if edge < 2 { (edge, edge + 1) } else { (random.usize(..3), random.usize(..3)) };
        // The way to the end is often left free of others, so that many values are finite.
        let is_free = edge < 2 && random.u8(..3) > 0;
        let tests = ["true", "true", "true", "true", "n != 1", "n == 0", &format!("n == {own}")];
        let mut guard = pick(random, if is_free { &tests[..1] } else { &tests }).to_owned();
        let syncs = ["", "", "", "", "", "", "sync a!", "sync a?", "sync b!", "sync b?", "sync u!", "sync u?"];
        let sync = pick(random, if is_free { &syncs[..1] } else { &syncs });
        for _ in 0..if sync.contains('u') { 0 } else { random.usize(..3) } {
            guard = format!(
                "({guard}) {} {}",
                pick(random, &["&&", "&&", "&&", "||"]),
                atom(random, &["<", "<=", "==", ">=", ">=", ">"])
            );
        }
        let reset = pick(random, &["", "", "", "reset x", "reset x", "reset x = 1"]);
        // A receiver sets nothing, so that no move sets `n` twice.
        let set = if sync.ends_with('?') {
            String::new()
        } else {
            pick(random, &["", "", "", "set n = 0", &format!("set n = {own}")]).to_owned()
        };
        let weight = pick(random, &["0", "0", "1", "2", "1/3", "n"]);
        text += &format!("l{source} -> l{target} when {guard} {sync} {reset} {set} weight {weight};\n");
    }
    text
}

const SHARED: &str = "clock now; var n: 0..3 = 0; sync a; sync u urgent;";

/// With strict guards, diagonals, unbounded clocks and all kinds of channel.
pub fn network(random: &mut Rng) -> String {
    let (has_rates, count) = (random.u8(..3) > 0, random.usize(1..3));
    let mut text = format!("{SHARED} sync b broadcast; rate {};\n", pick(random, &["0", "1", "2/3"]));
    for index in 0..count {
        let own = pick(random, &["1", "2", "(n + 1) % 3"]);
        text += &format!("automaton A{index} {{\n{}}}\n", automaton(random, has_rates, own));
    }
    let ended: Vec<String> = (0..count).map(|index| format!("A{index}.l2")).collect();
    text + &format!("target done when {} final {};\n", ended.join(" && "), pick(random, &["0", "0", "n"]))
        + &seldom(random, 6, "target crash when A0.l1 && n == 2 final 5;")
}

/// Copies of one automaton, which may tell themselves apart by `n`, or be told apart by the target.
pub fn twins(random: &mut Rng) -> String {
    let has_rates = random.bool();
    let mut body = automaton(random, has_rates, "p");
    if random.u8(..4) > 0 {
        body = body
            .replace("n + 1", "2")
            .replace("n != 1", "n != p")
            .replace("rate n", "rate 1")
            .replace("weight n", "weight 1");
        body = ["<", "=", ">"].iter().fold(body, |body, sign| body.replace(&format!("{sign} n"), &format!("{sign} 1")));
    }
    let goal = pick(
        random,
        &["forall(p in 1..2: A[p].l2)", "sum(p in 1..2: if A[p].l2 then 1 else 0) > 1", "A[1].l2 && A[2].l1"],
    );
    format!("{SHARED} sync b; rate 1; automaton A[p in 1..2] {{\n{body}}}\ntarget done when {goal};")
}

/// Automata whose steps have exact lengths, with a few edges and clauses that may make one depend on another.
pub fn timers(random: &mut Rng) -> String {
    let mut text = format!("clock now; var n: 0..2 = 0; sync a; rate {};\n", pick(random, &["1", "1", "1", "0"]));
    let count = random.usize(2..4);
    for index in 0..count {
        let other = format!("A{}", (index + 1) % count);
        let guards = [
            "n == 0",
            "n != 1",
            "now >= 2",
            "now <= 3",
            "x <= 1",
            "x > 1",
            "now - x >= 1",
            "@.l1",
            "!@.l1",
            "!@.l2",
            "@.l2",
            "@.x <= 1",
        ];
        let guards = guards.map(|guard| format!("&& {}", guard.replace('@', &other)));
        let edge = |random: &mut Rng, odds: u8| {
            let guard = &guards[random.usize(..guards.len())];
            let effect = pick(
                random,
                &["set n = 1", "set n = 0", "set n = (n + 1) % 3", "weight 2", "weight n", "sync a!", "sync a?"],
            );
            format!("{} {}", seldom(random, odds, guard), seldom(random, odds, effect))
        };
        text += &format!("automaton A{index} {{ clock x; initial l0;\n");
        for step in [0, 2] {
            let (length, during, after) = (random.u8(1..5), step + 1, step + 2);
            let clause =
                pick(random, &["rate 1", "rate n", "urgent", "committed", "invariant now <= 4", "invariant x <= 3"]);
            text += &format!(
                "min l{step} {}; min l{during} {} invariant x <= {length};\n",
                seldom(random, 8, clause),
                seldom(random, 8, "rate 2")
            );
            text += &format!("l{step} -> l{during} when true {} reset x;\n", edge(random, 2));
            let reset = seldom(random, 8, "reset x");
            text += &format!("l{during} -> l{after} when x == {length} {} {reset};\n", edge(random, 4));
            let choice = format!(
                "l{during} -> l{} when x == {} {};\n",
                random.u8(..5),
                length - random.u8(..2),
                edge(random, 3)
            );
            text += &seldom(random, 6, &choice);
        }
        text += "min l4; }\n";
    }
    let ended: Vec<String> =
        (0..count).map(|it| format!("(A{it}.l4 {})", seldom(random, 10, &format!("|| A{it}.l3")))).collect();
    text + &format!("target done when {} {};", ended.join(" && "), seldom(random, 10, "final n"))
}

/// A job shop on two machines in one of four styles, often with a twist that breaks what holds of a plain one.
pub fn shop(random: &mut Rng, jobs: usize) -> String {
    let mut table = |values: std::ops::Range<u8>| -> Vec<[u8; 2]> {
        (0..jobs).map(|_| [(); 2].map(|()| random.u8(values.clone()))).collect()
    };
    let (mut machines, mut times) = (table(0..2), table(1..5));
    if random.u8(..3) == 0 {
        (machines[1], times[1]) = (machines[0], times[0]);
    }
    let (last, twist, limit) = (jobs - 1, random.u8(..18), random.usize(2 * jobs..5 * jobs));
    let on = |number: u8, text: &'static str| if twist == number { text } else { "" };
    let head = format!(
        "const M = {machines:?}; const T = {times:?}; clock now {}; var n: 0..1 = 0; var count: 0..{jobs} = 0; rate {};\n",
        seldom(random, 6, &format!("<= {limit}")),
        pick(random, &["1", "1", "1", "3/2", "0"])
    );
    let may_start =
        [on(0, "&& now >= 2 * j"), on(1, "&& (k == 0 || X <= 1)"), on(2, "&& n == j % 2"), on(3, "&& now <= 7")]
            .concat();
    let may_end = [
        if twist == 4 { "X >= T[j][k]" } else { "X == T[j][k]" },
        on(5, "&& (n == 0 || j == 0)"),
        on(11, "&& now >= 3"),
    ]
    .concat();
    let on_end = [on(1, "reset X"), on(6, "weight j")].concat();
    let also = [on(2, ", n = 1 - n"), on(5, ", n = 1 - n"), on(13, ", count = count + k")].concat();
    let (style, goal) = (random.u8(..4), |plain: String| if twist == 13 { format!("count == {jobs}") } else { plain });
    if style == 0 {
        return head + &format!(
            "clock x[{jobs}]; var busy[2]: bool = false; var step[{jobs}]: 0..2 = 0; var runs[{jobs}]: bool = false;
             min shop rate {} invariant forall(j in 0..{last}: !runs[j] || x[j] <= T[j][step[j]]); target done {}; initial shop;
             for j in 0..{last} {{ for k in 0..1 {{
               shop -> shop when step[j] == k && !runs[j] && !busy[M[j][k]] {may_start} reset X set runs[j] = true, busy[M[j][k]] = true;
               shop -> shop when step[j] == k && runs[j] && {may_end} {on_end} set runs[j] = false, step[j] = k + 1, busy[M[j][k]] = false {also};
             }} }}
             shop -> done when {} {};",
            if twist == 7 { format!("sum(j in 0..{last}: if step[j] < 2 then j else 0)") } else { "0".to_owned() },
            on(14, "final now"),
            goal(format!("forall(j in 0..{last}: step[j] == 2)")),
            seldom(random, 3, &format!("&& now < {limit}")),
        )
        .replace('X', "x[j]");
    }
    let set_also = also.replacen(',', " set", 1);
    let (lock, take, give) = match style {
        1 => (
            "var busy[2]: bool = false;",
            "&& !busy[M[j][k]] set busy[M[j][k]] = true",
            format!("set busy[M[j][k]] = false {also}"),
        ),
        2 => (
            "sync take[2]; sync give[2]; automaton Machine[m in 0..1] { min idle; min busy; initial idle;
             idle -> busy sync take[m]?; busy -> idle sync give[m]?; }",
            "sync take[M[j][k]]!",
            format!("sync give[M[j][k]]! {set_also}"),
        ),
        _ => (
            "sync take[2]; sync give[2]; var length[2]: 0..4 = 0;
             automaton Machine[m in 0..1] { clock y; min idle; min busy invariant y <= length[m]; initial idle;
             idle -> busy sync take[m]? reset y; busy -> idle when y == length[m] sync give[m]!; }",
            "sync take[M[j][k]]! set length[M[j][k]] = T[j][k]",
            format!("sync give[M[j][k]]? {set_also}"),
        ),
    };
    let (deadline, may_end) = match style {
        3 => ("", may_end.replace("X == T[j][k]", "true")),
        _ => ("invariant x <= T[j][k]", may_end),
    };
    head + &format!(
        "{lock} automaton Job[j in 0..{last}] {{ clock x; initial waits[0]; min waits[2] {};
         for k in 0..1 {{
           min waits[k] {}; min runs[k] {} {deadline};
           waits[k] -> runs[k] when true {may_start} {take} reset x;
           runs[k] -> waits[k + 1] when {may_end} {on_end} {give};
         }} }}
         target done when {} {};",
        on(12, "rate 2"),
        [on(7, "rate j + k"), on(8, "invariant now <= 6")].concat(),
        on(9, "rate 2"),
        goal(format!("forall(j in 0..{last}: Job[j].waits[2] {})", on(10, "|| j == 0 && Job[j].runs[1]"))),
        on(14, "final now"),
    )
    .replace('X', "x")
}

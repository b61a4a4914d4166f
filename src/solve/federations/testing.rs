//! Random games that federations solve.

use fastrand::Rng;

/// A model with one rate and up to six clocks, whose moves are mostly legal and mostly lead onwards.
pub fn timed_model(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let (clocks, size, rate) = (1 + seed as usize % 6, random.usize(3..7), random.u8(..3));
    let bound = if clocks > 3 { 3 } else { 5 };
    let atom = |random: &mut Rng| {
        let (first, second) = (random.usize(..clocks), random.usize(..clocks));
        let minus = if first != second && random.u8(..4) == 0 { format!(" - x{second}") } else { String::new() };
        format!("x{first}{minus} {} {}", ["<", "<=", "<=", "==", ">=", ">=", ">"][random.usize(..7)], random.u8(1..3))
    };
    let mut lines: Vec<String> = (0..clocks).map(|clock| format!("clock x{clock} <= {bound};")).collect();
    for i in 0..size {
        let pace = if random.u8(..8) == 0 { "urgent".into() } else { format!("rate {rate}") };
        let limit = if random.u8(..3) == 0 { format!("invariant x{} <= 2", random.usize(..clocks)) } else { "".into() };
        lines.push(format!("{} l{i} {pace} {limit};", ["min", "max"][random.usize(..2)]));
        for k in 0..random.u8(2..=4) {
            let target = match i + random.usize(1..3) {
                _ if k > 0 && random.u8(..5) == 0 => format!("l{}", random.usize(..=i)),
                next if next < size => format!("l{next}"),
                _ => format!("t{}", random.usize(..6) / 5),
            };
            let atoms: Vec<String> = (0..random.u8(..2) + k.min(1)).map(|_| atom(random)).collect();
            let resets: Vec<String> = (0..clocks).filter(|_| random.u8(..4) == 0).map(|x| format!("x{x}")).collect();
            let guard = if atoms.is_empty() { String::new() } else { format!("when {}", atoms.join(" && ")) };
            let resets = if resets.is_empty() { String::new() } else { format!("reset {}", resets.join(", ")) };
            lines.push(format!("l{i} -> {target} {guard} {resets} weight {};", rate.min(1) * random.u8(..2)));
        }
    }
    let last = if rate == 0 || random.bool() { "inf" } else { "5/2" };
    lines.push(format!("target t0 final 1; target t1 final {last}; initial l0;"));
    lines.join("\n")
}

//! The search over zones against a search over regions, on random models with unbounded clocks and diagonal guards.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;

const CLOCKS: [&str; 3] = ["x", "y", "z"];
/// A unit of time. Fractional parts are kept even, so that there is a delay into each region.
const UNIT: i64 = 8;
const GREATEST: i64 = 3;
const TOP: i64 = 3;

type Valuation = [i64; 3];

struct Atom(usize, Option<usize>, &'static str, i64);

impl Atom {
    fn random(random: &mut Rng, operators: &[&'static str], diagonals: bool) -> Atom {
        let plus = random.usize(..3);
        let minus = (diagonals && random.u8(..3) == 0).then(|| (plus + random.usize(1..3)) % 3);
        Atom(plus, minus, operators[random.usize(..operators.len())], random.i64(i64::from(minus.is_none())..=GREATEST))
    }

    fn text(&self) -> String {
        format!(" && {} - {} {} {}", CLOCKS[self.0], self.1.map_or("0", |minus| CLOCKS[minus]), self.2, self.3)
    }

    fn holds(&self, at: &Valuation) -> bool {
        let order = (at[self.0] - self.1.map_or(0, |minus| at[minus])).cmp(&(self.3 * UNIT));
        self.2.contains(["<", "=", ">"][(order as i8 + 1) as usize])
    }
}

struct Edge {
    ends: (usize, usize),
    guard: Vec<Atom>,
    resets: Vec<usize>,
    counts: bool,
}

/// One valuation for each class that the constraints cannot tell apart.
fn representative(mut at: Valuation) -> Valuation {
    let fractions: BTreeSet<_> = at.iter().map(|value| value % UNIT).chain([0]).collect();
    at = at.map(|value| value - value % UNIT + 2 * fractions.range(..value % UNIT).count() as i64);
    let gap_below =
        |at: &Valuation, value: i64| value - at.iter().copied().filter(|&other| other < value).max().unwrap_or(0);
    while let Some(&far) = at.iter().find(|&&value| gap_below(&at, value) > (GREATEST + 1) * UNIT) {
        at = at.map(|value| if value >= far { value - UNIT } else { value });
    }
    at
}

/// The locations with their counts, or `None` if the count can pass its range.
fn reachable(invariants: &[Option<Atom>], edges: &[Edge]) -> Option<BTreeSet<(usize, i64)>> {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![(0, 0, [0; 3])]);
    let is_legal = |location: usize, at: &Valuation| invariants[location].iter().all(|atom| atom.holds(at));
    while let Some((location, count, at)) = waiting.pop() {
        if !is_legal(location, &at) || !seen.insert((location, count, at)) {
            continue;
        }
        waiting.extend((1..=UNIT).map(|delay| (location, count, representative(at.map(|value| value + delay)))));
        for edge in edges.iter().filter(|edge| edge.ends.0 == location && edge.guard.iter().all(|atom| atom.holds(&at)))
        {
            let next =
                representative(std::array::from_fn(|clock| if edge.resets.contains(&clock) { 0 } else { at[clock] }));
            if edge.counts && count == TOP && is_legal(edge.ends.1, &next) {
                return None;
            }
            waiting.push((edge.ends.1, count + i64::from(edge.counts), next));
        }
    }
    Some(seen.into_iter().map(|(location, count, _)| (location, count)).collect())
}

#[test]
fn exactly_the_reachable_combinations_and_faults_are_found() {
    let (mut random, mut faulty) = (Rng::with_seed(5), 0);
    for round in 0..150 {
        let random = &mut random;
        let invariants: Vec<_> =
            (0..4).map(|_| random.bool().then(|| Atom::random(random, &["<", "<="], false))).collect();
        let edge = |_| Edge {
            ends: (random.usize(..4), random.usize(..4)),
            guard: (0..random.usize(1..3))
                .map(|_| Atom::random(random, &["<", "<=", "==", ">=", ">"], round % 2 == 0))
                .collect(),
            resets: (0..3).filter(|_| random.u8(..3) == 0).collect(),
            counts: random.u8(..4) == 0,
        };
        let edges: Vec<_> = (0..10).map(edge).collect();
        let mut text = format!("clock x, y, z; var n: 0..{TOP} = 0; initial s[0];\n");
        for (index, invariant) in invariants.iter().enumerate() {
            text +=
                &format!("min s[{index}] invariant true{};\n", invariant.iter().map(Atom::text).collect::<String>());
        }
        for Edge { ends: (source, target), guard, resets, counts } in &edges {
            let guard: String = guard.iter().map(Atom::text).collect();
            let resets = resets.iter().map(|&clock| CLOCKS[clock]).collect::<Vec<_>>().join(", ");
            let reset = if resets.is_empty() { "" } else { "reset" };
            text += &format!(
                "s[{source}] -> s[{target}] when true{guard} {reset} {resets} set n = n + {};\n",
                u8::from(*counts)
            );
        }
        let compiled = compilation(&text, &[], None);
        let found = compiled
            .game
            .map(|game| game.locations.iter().map(|it| (it.declaration as usize, it.state.variables[0])).collect());
        assert_eq!(found, reachable(&invariants, &edges), "{text}");
        if let Some(game) = compiled.traced {
            faulty += 1;
            for finding in compiled.findings {
                let end = game.replay(&finding.trace.expect("a play")).expect("a legal play").0;
                assert_eq!(game.location(end.location).state.variables[0], TOP, "{text}");
            }
        }
    }
    assert!((15..135).contains(&faulty), "the models should be of both kinds, but {faulty} are faulty");
}

//! Both classes straight from their definitions, for small games with integer constants.
//!
//! It shares only the rules of the game with the code under test. A region is one of its points, every transition and
//! every corner move is listed, and corner cycles of all lengths are weighed by Floyd-Warshall.

use std::collections::{BTreeSet, HashMap};

use crate::analysis::Class;
use crate::game::{Configuration, Game, Move};
use crate::geometry::Rational;

/// Clock values are in eighths. Up to three different fractional parts become 2, 4 and 6 eighths.
const EIGHTHS: i64 = 8;

fn representative(point: &[i64]) -> Vec<i64> {
    let fractions: BTreeSet<i64> = point.iter().map(|value| value % EIGHTHS).chain([0]).collect();
    point
        .iter()
        .map(|value| value / EIGHTHS * EIGHTHS + 2 * fractions.range(..value % EIGHTHS).count() as i64)
        .collect()
}

/// The integer points in the closure of a point's region.
fn corners(point: &[i64]) -> BTreeSet<Vec<i64>> {
    (0..EIGHTHS).map(|shift| point.iter().map(|value| (value + shift) / EIGHTHS).collect()).collect()
}

#[derive(Clone, Copy)]
struct Arc {
    transition: usize,
    from: usize,
    to: usize,
    weight: i64,
}

/// The region state of each corner, and the corner moves.
fn corner_graph(game: &Game) -> (Vec<usize>, Vec<Arc>) {
    let exact = |eighths: i64| Rational::new(eighths, EIGHTHS);
    let eighths = |clocks: &[Rational]| clocks.iter().map(|x| (x / exact(1)).to_i64().unwrap()).collect::<Vec<_>>();
    let mut states = vec![(game.start.location, representative(&eighths(&game.start.clocks)))];
    let (mut nodes, mut state_of, mut arcs, mut transitions) = (HashMap::new(), Vec::new(), Vec::new(), HashMap::new());
    let mut node = |state: usize, corner: Vec<i64>| {
        *nodes.entry((state, corner)).or_insert_with(|| {
            state_of.push(state);
            state_of.len() - 1
        })
    };
    let mut source = 0;
    while let Some((location, point)) = states.get(source).cloned() {
        let at = Configuration { location, clocks: point.iter().map(|&value| exact(value)).collect() };
        for (edge, delay) in game.outgoing(location).flat_map(|edge| (0..8 * EIGHTHS).map(move |delay| (edge, delay))) {
            let Ok((next, _)) = game.step(&at, &Move { delay: exact(delay), edge }) else { continue };
            let state = (next.location, representative(&eighths(&next.clocks)));
            let target = states.iter().position(|known| *known == state).unwrap_or_else(|| {
                states.push(state);
                states.len() - 1
            });
            let firing = representative(&point.iter().map(|value| value + delay).collect::<Vec<_>>());
            let transition = transitions.len();
            if *transitions.entry((source, firing.clone(), edge)).or_insert(transition) != transition {
                continue;
            }
            let longest = if game.lets_time_pass(location) { 8 } else { 0 };
            for (corner, wait) in
                corners(&point).iter().flat_map(|corner| (0..=longest).map(move |wait| (corner, wait)))
            {
                let mut reached: Vec<i64> = corner.iter().map(|value| value + wait).collect();
                if corners(&firing).contains(&reached) {
                    game.edge(edge).resets.clocks().iter().for_each(|clock| reached[clock.index()] = 0);
                    let weight = &game.location(location).rate * Rational::from(wait) + &game.edge(edge).weight;
                    let (from, to) = (node(source, corner.clone()), node(target, reached));
                    arcs.push(Arc { transition, from, to, weight: weight.to_i64().unwrap() });
                }
            }
        }
        source += 1;
    }
    (state_of, arcs)
}

const FAR: i64 = 1 << 40;

/// The least weights of non-empty walks, or `FAR`. Under a negative cycle, its nodes have negative walks to themselves.
fn walks(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, i64)>) -> Vec<Vec<i64>> {
    let mut least = vec![vec![FAR; nodes]; nodes];
    arcs.into_iter().for_each(|(from, to, weight)| least[from][to] = least[from][to].min(weight));
    for via in 0..nodes {
        let onward = least[via].clone();
        for row in least.iter_mut().filter(|row| row[via] < FAR) {
            let first = row[via];
            for (known, second) in row.iter_mut().zip(&onward).filter(|(_, second)| **second < FAR) {
                *known = (first + second).clamp(-FAR, *known);
            }
        }
    }
    least
}

/// The class of one component, where a turn is a corner walk between two nodes that are `alike`.
fn class(nodes: usize, arcs: &[Arc], alike: impl Fn(usize, usize) -> bool, is_level: impl Fn(&[Arc]) -> bool) -> Class {
    let pairs: Vec<_> =
        (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|&(a, b)| alike(a, b)).collect();
    let for_sign = |sign: i64| {
        let least = walks(nodes, arcs.iter().map(|arc| (arc.from, arc.to, sign * arc.weight)));
        match pairs.iter().map(|&(a, b)| least[a][b]).min().unwrap().signum() {
            1 => return Class::Divergent,
            -1 => return Class::NotAlmostDivergent,
            _ => {}
        }
        let between = |a: usize, b: usize| if a == b { 0 } else { least[a][b] };
        let closes =
            |arc: &&Arc| pairs.iter().any(|&(a, b)| between(a, arc.from) + sign * arc.weight + between(arc.to, b) == 0);
        let on_zero: BTreeSet<usize> = arcs.iter().filter(closes).map(|arc| arc.transition).collect();
        let kernel: Vec<Arc> = arcs.iter().filter(|arc| on_zero.contains(&arc.transition)).copied().collect();
        if is_level(&kernel) { Class::AlmostDivergent } else { Class::NotAlmostDivergent }
    };
    for_sign(1).min(for_sign(-1))
}

/// The long-run class and the per-cycle class.
pub fn classes(game: &Game) -> (Class, Class) {
    let (state_of, arcs) = corner_graph(game);
    let (nodes, states) = (state_of.len(), state_of.iter().max().map_or(0, |last| last + 1));
    let paths = walks(states, arcs.iter().map(|arc| (state_of[arc.from], state_of[arc.to], 0)));
    let are_joined = |a: usize, b: usize| paths[a][b] < FAR && paths[b][a] < FAR;
    let same_state = |a: usize, b: usize| state_of[a] == state_of[b];

    // A potential exists just if no cycle is negative once each arc may also be undone.
    let has_potential = |kernel: &[Arc]| {
        let least = walks(
            nodes,
            kernel.iter().flat_map(|arc| [(arc.from, arc.to, arc.weight), (arc.to, arc.from, -arc.weight)]),
        );
        (0..nodes).all(|node| least[node][node] >= 0)
    };
    let turns_weigh_zero = |kernel: &[Arc]| {
        [1, -1].into_iter().all(|sign| {
            let least = walks(nodes, kernel.iter().map(|arc| (arc.from, arc.to, sign * arc.weight)));
            (0..nodes).all(|a| (0..nodes).all(|b| !same_state(a, b) || least[a][b] >= 0))
        })
    };
    let mut worst = (Class::Divergent, Class::Divergent);
    for root in (0..states).filter(|&root| (0..states).find(|&other| are_joined(root, other)) == Some(root)) {
        let is_inside = |arc: &&Arc| are_joined(root, state_of[arc.from]) && are_joined(root, state_of[arc.to]);
        let inside: Vec<Arc> = arcs.iter().filter(is_inside).copied().collect();
        worst.0 = worst.0.max(class(nodes, &inside, |a, b| a == b, has_potential));
        worst.1 = worst.1.max(class(nodes, &inside, same_state, turns_weigh_zero));
    }
    worst
}

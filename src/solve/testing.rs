//! Small random models, for property tests.

use fastrand::Rng;

use crate::compile::testing::game;
use crate::game::{Edge, Game, LocationId, LocationKind, Owed, Player};
use crate::geometry::{Bound, ClockConstraint, ClockId, Rational};

/// Locations, clocks and the clocks' bound.
const SHAPES: [(usize, usize, i32); 5] = [(6, 0, 2), (6, 1, 3), (4, 2, 2), (5, 2, 1), (3, 3, 1)];
const WIDE_SHAPES: [(usize, usize, i32); 3] = [(5, 4, 2), (4, 5, 2), (4, 6, 1)];
const CLOCKS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

/// The text of a model, one item a line. It may have strict and diagonal guards, urgency, invariants, dead ends, mixed
/// signs and infinite final weights. `seed % 5` picks its shape: no clock, one, two, two or three.
pub fn tiny_model(seed: u64) -> String {
    model(seed, SHAPES[seed as usize % SHAPES.len()])
}

/// The same with four, five or six clocks, by `seed % 3`.
pub fn wide_model(seed: u64) -> String {
    model(seed, WIDE_SHAPES[seed as usize % WIDE_SHAPES.len()])
}

fn model(seed: u64, (size, clocks, bound): (usize, usize, i32)) -> String {
    let (random, clocks) = (&mut Rng::with_seed(seed), &CLOCKS[..clocks]);
    let weights = pick(random, &[-3..=3, 0..=3, -3..=0, -1..=4]);
    let (is_flat, forward) = (random.u8(..10) < 3, pick(random, &[4, 7, 9]));
    let comparison = if bound > 1 { pick(random, &["<", "<="]) } else { "<=" };
    let mut lines: Vec<String> = clocks.iter().map(|clock| format!("clock {clock} {comparison} {bound};")).collect();
    for i in 0..size {
        let pace = match random.u8(..8) {
            _ if clocks.is_empty() => String::new(),
            0 => " urgent".into(),
            _ if is_flat => String::new(),
            _ => format!(" rate {}", random.i32(-3..=3)),
        };
        let has_invariant = i > 0 && !clocks.is_empty() && random.u8(..10) == 0;
        let invariant =
            if has_invariant { format!(" invariant {}", atom(random, clocks, bound)) } else { String::new() };
        lines.push(format!("{} l{i}{pace}{invariant};", pick(random, &["min", "max"])));
    }
    lines.push(format!("target t0 final {};", final_weight(random, clocks, bound)));
    let last =
        if random.u8(..6) == 0 { pick(random, &["inf", "-inf"]).into() } else { final_weight(random, clocks, bound) };
    lines.extend([format!("target t1 final {last};"), "initial l0;".into()]);
    for i in 0..size {
        for k in 0..random.u8(2..=3) {
            let target = match random.usize(..6) {
                _ if k > 0 && random.u8(..10) >= forward => format!("l{}", random.usize(..=i)),
                step @ 0..4 if i + 1 + step / 2 < size => format!("l{}", i + 1 + step / 2),
                other => format!("t{}", other % 2),
            };
            let atoms = if clocks.is_empty() { 0 } else { pick(random, &[0, 0, 1]) + usize::from(k > 0) };
            let guard: Vec<String> = (0..atoms).map(|_| atom(random, clocks, bound)).collect();
            let resets: Vec<&str> = clocks.iter().copied().filter(|_| random.u8(..3) == 0).collect();
            let weight =
                if is_flat && random.u8(..10) < 7 { 0 } else { random.i32(weights.clone()) * pick(random, &[1, 3]) };
            let clauses = clause("when", guard.join(" && ")) + &clause("reset", resets.join(", "));
            lines.push(format!("l{i} -> {target}{clauses} weight {weight};"));
        }
    }
    lines.join("\n") + "\n"
}

/// A tiny model with its moves shared out anew in most locations.
pub fn shared_game(seed: u64) -> Game {
    shared_out(game(&tiny_model(seed)), seed)
}

pub fn shared_out(mut game: Game, seed: u64) -> Game {
    let random = &mut Rng::with_seed(!seed);
    let clocks: Vec<Option<ClockId>> = ClockId::all(game.clocks.len()).map(Some).chain([None]).collect();
    for id in game.location_ids() {
        if game.location(id).is_target() || random.u8(..5) == 0 {
            continue;
        }
        game.locations[id.index()].kind = LocationKind::Shared;
        for edge in game.outgoing(id) {
            let bound = Bound { limit: random.i64(-1..2).into(), strict: random.bool() };
            let case = vec![ClockConstraint { plus: pick(random, &clocks), minus: pick(random, &clocks), bound }];
            let sometimes = if case[0].plus == case[0].minus { Owed::Never } else { Owed::Where([case].into()) };
            let edge = &mut game.edges[edge.index()];
            edge.owner = pick(random, &[Player::Min, Player::Max]);
            let owed = pick(random, &[Owed::Never, Owed::Never, Owed::Always, sometimes]);
            edge.owed = if edge.owner == Player::Max { owed } else { Owed::Never };
        }
    }
    game
}

/// Some resets are to 1/2, 1 or 2 instead, which may be above the clock's bound.
pub fn with_high_resets(mut game: Game, seed: u64) -> Game {
    let random = &mut Rng::with_seed(!seed);
    for edge in &mut game.edges {
        for clock in edge.resets.clocks().iter() {
            edge.resets.set(clock, Rational::new(pick(random, &[0, 0, 0, 1, 2, 2, 4]), 2));
        }
    }
    game
}

/// A copy of the game for each number of moves made. The last copy has no edges.
pub fn unrolled(game: &Game, horizon: u32) -> Game {
    let size = game.locations.len() as u32;
    let locations = (0..=horizon).flat_map(|_| game.locations.clone()).collect();
    let copy = |edge: &Edge, made: u32| {
        let (source, target) = (LocationId(edge.source.0 + made * size), LocationId(edge.target.0 + (made + 1) * size));
        Edge { source, target, ..edge.clone() }
    };
    let edges = (0..horizon).flat_map(|made| game.edges.iter().map(move |edge| copy(edge, made))).collect();
    Game::new(game.clocks.clone(), locations, edges, game.start.clone(), game.network.clone())
}

fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}

fn clause(keyword: &str, body: String) -> String {
    if body.is_empty() { body } else { format!(" {keyword} {body}") }
}

fn atom(random: &mut Rng, clocks: &[&str], bound: i32) -> String {
    let (first, second) = (pick(random, clocks), pick(random, clocks));
    let term = if first != second && random.u8(..4) == 0 { format!("{first} - {second}") } else { first.into() };
    let comparison = pick(random, &["<", "<=", "<=", "==", ">=", ">"]);
    format!("{term} {comparison} {}", random.i32(i32::from(comparison == "<")..=bound - i32::from(comparison == ">")))
}

fn final_weight(random: &mut Rng, clocks: &[&str], bound: i32) -> String {
    let [first, second] = [(); 2].map(|()| {
        let terms: String = clocks.iter().map(|clock| format!("{} * {clock} + ", random.i32(-3..=3))).collect();
        format!("{terms}{}", random.i32(-2..=2))
    });
    match random.u8(..6) {
        0 => "0".into(),
        1 => format!("abs({first})"),
        2 => format!("min({first}, {second})"),
        3 if !clocks.is_empty() => format!("if {} then {first} else {second}", atom(random, clocks, bound)),
        _ => first,
    }
}

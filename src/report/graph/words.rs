//! The lines of text on nodes, arrows and frames.

use crate::analysis::Class;
use crate::analysis::regions::{Component, Region, RegionGame, Sign, StateId};
use crate::game::{Clock, EdgeId, FinalWeight, Game, LocationId};
use crate::geometry::{Bound, ClockConstraint, ClockId, Rational};

/// A clause in a node is wrapped to this width, or it would blow its circle up.
pub const NODE_WIDTH: usize = 16;
const MOST_LINES: usize = 6;

/// `x <= 2, y`, unless there is none.
pub fn clock_list<'a>(clocks: impl IntoIterator<Item = &'a Clock>) -> Option<String> {
    let clocks = clocks.into_iter().map(|clock| match &clock.bound {
        Some(bound) => format!("{} <{} {}", clock.name, if bound.strict { "" } else { "=" }, bound.limit),
        None => clock.name.clone(),
    });
    clocks.reduce(|list, clock| format!("{list}, {clock}"))
}

/// The location of each automaton, the variables and the rate.
pub fn location(game: &Game, id: LocationId) -> Vec<String> {
    let location = game.location(id);
    let variables =
        game.variables_at(id).map(|(variable, elements)| format!("{} = {}", variable.name, variable.show(elements)));
    let names = location.state.locations.iter().map(|&local| game.network.location_name(local).to_string());
    let mut lines: Vec<String> = names.chain(variables).collect();
    let goal = game.network.goals.iter().find(|goal| location.is_target() && goal.declaration == location.declaration);
    lines.extend(goal.map(|goal| format!("target {}", goal.name)));
    lines.extend((!location.rate.is_zero()).then(|| format!("rate {}", location.rate)));
    lines.extend(location.urgent.then(|| "urgent".to_owned()));
    lines
}

/// The final weight as the model spells it, unless it is 0.
pub fn final_weight(game: &Game, id: LocationId, text: &str) -> Vec<String> {
    let location = game.location(id);
    match (location.final_weight(), game.declarations.locations[location.declaration as usize].final_weight) {
        (Some(FinalWeight::Constant(value)), _) if *value == Rational::ZERO.into() => Vec::new(),
        (Some(FinalWeight::Constant(value)), _) => vec![format!("final {value}")],
        (_, Some(span)) => wrapped(&format!("final {}", &text[span.range()]), NODE_WIDTH),
        (_, None) => Vec::new(),
    }
}

/// In lines of about `width` characters, and cut short if they are many.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["…".to_owned()]);
    }
    lines
}

/// A conjunction, with the two bounds of a clock or a difference joined: `x == 1`, `1 < x <= 2`.
pub fn conjunction(game: &Game, constraints: &[ClockConstraint]) -> Vec<String> {
    let (mut rest, mut lines) = (constraints.to_vec(), Vec::new());
    while !rest.is_empty() {
        let first = rest.remove(0);
        let opposite = rest.iter().position(|other| (other.plus, other.minus) == (first.minus, first.plus));
        let Some(second) = opposite.map(|index| rest.remove(index)) else {
            let is_at_zero = first.minus.is_none() && first.bound == Bound::ZERO;
            let text = game.constraint_text(&first);
            lines.push(if is_at_zero { text.replace("<=", "==") } else { text });
            continue;
        };
        let (upper, lower) = if first.plus.is_some() { (first, second) } else { (second, first) };
        let (least, text) = (-&lower.bound.limit, game.constraint_text(&upper));
        lines.push(match (lower.bound.strict, upper.bound.strict) {
            (false, false) if least == upper.bound.limit => text.replace("<=", "=="),
            (false, _) => format!("{least} <= {text}"),
            (true, _) => format!("{least} < {text}"),
        });
    }
    lines
}

/// The label and the guard, above the resets and the weight.
pub fn guarded_edge(game: &Game, id: EdgeId) -> Vec<String> {
    let guard = conjunction(game, &game.edge(id).guard);
    let guard = guard.chunks(2).map(|pair| pair.join(", "));
    labels(game, id).chain(guard).chain(effects(game, id)).collect()
}

/// The label, above the resets and the weight.
pub fn edge(game: &Game, id: EdgeId) -> Vec<String> {
    labels(game, id).chain(effects(game, id)).collect()
}

/// Of a single automaton, the label. In a network, what each party does.
fn labels(game: &Game, id: EdgeId) -> impl Iterator<Item = String> {
    let network = &game.network;
    game.edge(id).party.iter().filter_map(|&edge| match network.automata.len() {
        1 => network.edge(edge).label.as_ref().map(|label| format!("{label}:")),
        _ => Some(network.edge_text(edge)),
    })
}

fn effects(game: &Game, id: EdgeId) -> Option<String> {
    let edge = game.edge(id);
    let name = |clock: ClockId| game.clocks[clock.index()].name.as_str();
    let zeroed: Vec<&str> = edge.resets.iter().filter(|(_, value)| value.is_zero()).map(|set| name(set.0)).collect();
    let others = edge.resets.positive().iter().map(|(clock, value)| format!("{} := {value}", name(*clock)));
    let zeroed = (!zeroed.is_empty()).then(|| format!("{} := 0", zeroed.join(", ")));
    let resets = zeroed.into_iter().chain(others).reduce(|all, one| format!("{all}, {one}"));
    let weight = (!edge.weight.is_zero()).then(|| format!("weight {}", edge.weight));
    resets.into_iter().chain(weight).reduce(|resets, weight| format!("{resets}; {weight}"))
}

/// Each clock's interval, and then the order of the fractional parts.
fn region(regions: &RegionGame, region: &Region) -> Vec<String> {
    let name = |clock: ClockId| &regions.game.clocks[clock.index()].name;
    let time = |units: i64| Rational::from(units) / &regions.units.time;
    let interval = |clock| match (region.rank(clock), region.floor(clock)) {
        (0, floor) => format!("{} = {}", name(clock), time(floor)),
        (_, floor) => format!("{} < {} < {}", time(floor), name(clock), time(floor + 1)),
    };
    let mut fractional: Vec<ClockId> = region.clocks().filter(|&clock| region.rank(clock) > 0).collect();
    fractional.sort_by_key(|&clock| region.rank(clock));
    let order = fractional.windows(2).map(|pair| {
        let relation = if region.rank(pair[0]) == region.rank(pair[1]) { "=" } else { "<" };
        let (first, second) = (name(pair[0]), name(pair[1]));
        match region.floor(pair[0]) - region.floor(pair[1]) {
            0 => format!("{first} {relation} {second}"),
            ahead if ahead > 0 => format!("{first} {relation} {second} + {}", time(ahead)),
            ahead => format!("{first} + {} {relation} {second}", time(-ahead)),
        }
    });
    region.clocks().map(interval).chain(order).collect()
}

pub fn state(regions: &RegionGame, id: StateId) -> Vec<String> {
    [location(regions.game, regions.state(id).location), region(regions, regions.region(id))].concat()
}

/// A state, and one of its corners if it has several.
pub fn corner(regions: &RegionGame, id: StateId, corner: usize) -> Vec<String> {
    let (mut lines, region) = (state(regions, id), regions.region(id));
    let values = region.corner(corner).map(|value| (Rational::from(value) / &regions.units.time).to_string());
    lines.extend((region.dimension() > 0).then(|| format!("at ({})", values.collect::<Vec<_>>().join(", "))));
    lines
}

pub fn component(component: &Component) -> Vec<String> {
    let cycles = match (component.sign(), component.class() == Class::Divergent) {
        (None, _) => "cycles of both signs",
        (Some(Sign::Positive), true) => "cycles > 0",
        (Some(Sign::Positive), false) => "cycles >= 0",
        (Some(Sign::Negative), true) => "cycles < 0",
        (Some(Sign::Negative), false) => "cycles <= 0",
    };
    vec![component.class().as_str().to_owned(), cycles.to_owned()]
}

//! A digest of what a game means. Saved strategies hold it, so the text that is hashed here must never change.
//!
//! That text is a sorted list of facts about the compiled game, with constraints as canonical zones. So layout,
//! comments, labels, the order of items and the spelling of constants and guards leave no trace in it.

use std::collections::BTreeMap;

use crate::game::{Game, LocationId, LocationKind};
use crate::geometry::Zone;
use crate::report::strategy::file::facts::{clock_name, final_weight, hash, sorted, zone_of, zones};

fn place(game: &Game, id: LocationId) -> String {
    let variables = game.variables_at(id).map(|(variable, elements)| {
        format!("{}={}", variable.name, elements.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
    });
    format!("{}{}", game.location(id).name, sorted(variables))
}

fn facts_of(game: &Game, id: LocationId) -> String {
    let location = game.location(id);
    let kind = match &location.kind {
        LocationKind::Target(weight) => format!("target {}", final_weight(&game.clocks, weight)),
        LocationKind::Shared => format!("shared rate {}", location.rate),
        LocationKind::Owned(owner) if game.lets_time_pass(id) => format!("{} rate {}", owner.name(), location.rate),
        LocationKind::Owned(owner) => format!("{} urgent", owner.name()),
    };
    let mut effects: BTreeMap<String, Vec<Zone>> = BTreeMap::new();
    for edge in game.outgoing(id) {
        let Some(firing) = zone_of(&game.clocks, game.firing_condition(edge)) else { continue };
        let edge = game.edge(edge);
        let resets = sorted(edge.resets.clocks().iter().map(|clock| clock_name(&game.clocks, Some(clock)).to_owned()));
        effects.entry(format!("{} {resets} {}", place(game, edge.target), edge.weight)).or_default().push(firing);
    }
    let edges =
        sorted(effects.into_iter().map(|(effect, firing)| format!("({effect} {})", zones(&game.clocks, firing))));
    format!("{} {kind} {} {edges}\n", place(game, id), zones(&game.clocks, game.invariant_zone(id)))
}

/// It covers the locations that edges lead to from the start.
pub fn digest(game: &Game) -> String {
    let (mut is_seen, mut open, mut facts) = (vec![false; game.locations.len()], vec![game.start.location], Vec::new());
    while let Some(id) = open.pop() {
        if !std::mem::replace(&mut is_seen[id.index()], true) {
            facts.push(facts_of(game, id));
            open.extend(game.outgoing(id).map(|edge| game.edge(edge).target));
        }
    }
    hash(facts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::testing::game;

    const MODEL: &str = "clock x <= 3, y; min a rate 2; max b invariant y <= 2; target t final min(x, 1); initial a;
        a -> b when x > 1 reset y weight 1/2; b -> t when x < 1 || y == 2;";

    #[test]
    fn spelling_and_order_leave_no_trace() {
        let respelt = "// The same game.
            const HALF = 0.5; initial a; clock y; clock x ≤ 3; target t final min(1, x);
            b -> t when y >= 2; b -> t when !(x >= 1); max b invariant y <= 2 && x <= 5; min a rate 4 * HALF;
            go: a -> b weight HALF reset y when 1 < x;";
        assert_eq!(digest(&game(MODEL)), digest(&game(respelt)));
    }

    #[test]
    fn each_change_of_meaning_does() {
        for (old, new) in [
            ("x <= 3", "x < 3"),
            ("min a", "max a"),
            ("rate 2", "rate 3"),
            ("rate 2", "urgent"),
            ("y <= 2", "y <= 3"),
            ("min(x", "max(x"),
            ("x > 1", "x >= 1"),
            ("reset y", "reset x, y"),
            ("1/2", "1/3"),
            ("y == 2", "y == 1"),
        ] {
            assert_ne!(digest(&game(MODEL)), digest(&game(&MODEL.replace(old, new))), "{new}");
        }
    }
}

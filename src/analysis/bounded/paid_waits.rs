//! Edges that can be taken after any delay, however long, where waiting pays their owner.

use std::collections::BTreeMap;

use super::messages::{self, Encounter};
use crate::analysis::reach::{Next, explore};
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Finding, Game, Owed, Player};
use crate::geometry::{Rational, Zone};

/// Once one is found, the search looks at this many more moves for others. More delays the message.
const MOVES_AFTER_THE_FIRST: u32 = 2_000;

fn is_paid_wait(model: &Game, id: EdgeId) -> bool {
    let edge = model.edge(id);
    let rate = &model.location(edge.source).rate;
    // Min's proposal limits Max's wait, unless she passes.
    let may_pass = || model.outgoing(edge.source).any(|other| model.edge(other).owed != Owed::Never);
    model.lets_time_pass(edge.source)
        && if edge.owner == Player::Max { rate.is_positive() } else { rate.is_negative() }
        && model.firing_condition(id).all(|limit| limit.plus.is_none() || limit.minus.is_some())
        && (edge.owner == Player::Min || may_pass())
        && model.firing_zone(id, Zone::universe(model.clocks.len())).is_some()
}

/// Whether there is one, reached or not.
pub fn has_any(model: &Game) -> bool {
    (0..model.edges.len() as u32).any(|edge| is_paid_wait(model, EdgeId(edge)))
}

/// Those that plays take: one error for each declared edge, in the order of the text.
pub fn reached(model: &Game, constants: &[Rational], budget: &Budget) -> Result<Vec<(Player, Finding)>, Interrupted> {
    let (mut found, mut moves_left) = (BTreeMap::new(), MOVES_AFTER_THE_FIRST);
    if has_any(model) {
        explore(model, budget, |arrival| {
            moves_left -= u32::from(!found.is_empty());
            if let Some(id) = arrival.edge().filter(|&edge| is_paid_wait(model, edge)) {
                found.entry(model.edge(id).declaration).or_insert_with(|| {
                    let wait = Encounter::on_last_edge(model, &arrival.path());
                    (model.edge(id).owner, messages::paid_wait(model, constants, wait))
                });
            }
            if moves_left == 0 { Next::Stop } else { Next::Continue }
        })?;
    }
    Ok(found.into_values().collect())
}

//! Strategies from what the search for two players has explored.

use super::synthesis::{Refusal, Synthesis};
use super::table::Strategy;
use crate::analysis::{self, Coverage};
use crate::budget::{Budget, Interrupted};
use crate::geometry::Value;
use crate::model::{Network, Player};
use crate::search::games::Evidence;
use crate::solve::Question;

/// The player's strategy for `bound`, which rests on the evidence. The question is the one that the search was asked.
pub fn strategy(
    _network: &Network,
    (_bound, evidence): (&Value, &Evidence),
    player: Player,
    question: &Question,
    budget: &Budget,
) -> Result<Result<Strategy, Refusal>, Interrupted> {
    let (Evidence::Upper(game) | Evidence::Lower(game)) = evidence else { return Ok(Err(Refusal::Hopeless)) };
    let Ok(bounded) = analysis::bounded(game, Coverage::Reachable, budget)? else {
        return Ok(Err(Refusal::EndlessWait));
    };
    Synthesis::new(&bounded, question, budget, &|_| {})?.strategy(player, budget)
}

//! Warnings about dead ends, edges that are never taken and locations that are never reached.
//!
//! They are about declarations: one in a loop, or in a model with variables, is dead only if all its instances are.
//! The search behind them has a limit on its work, and what it has not proved by then goes unsaid.

mod dead_edge;
mod dead_end;
mod deadlines;
mod steering;
mod survey;
#[cfg(test)]
mod tests;
mod unreachable;

use crate::budget::Budget;
use crate::game::{Finding, Game, Player};
use crate::model::Rules;

/// The work that the search may take: this much, and a share for each edge and entry of a zone's matrix.
const WORK: u64 = 1_000_000;
const WORK_FOR_EACH_EDGE: u64 = 16;
/// The most of that share where a search is waiting to begin. More finds the warnings of larger networks.
const BRIEF_WORK: u64 = 1_000_000;

/// At most one finding of a kind for each declaration, in the order of the text.
///
/// It is no mistake that much is out of reach where the start was moved away from the model's own, or where a query
/// ends the play. Nor is a deadlock, unless the query is about a game. The one note is on dead ends that Min avoids.
pub fn lints(game: &Game, start_is_moved: bool, is_brief: bool, budget: &Budget) -> Vec<Finding> {
    let size = game.edges.len() as u64 * (game.clocks.len() as u64 + 1).pow(2);
    let share = (WORK_FOR_EACH_EDGE * size).min(if is_brief { BRIEF_WORK } else { u64::MAX });
    let work = || budget.with_work(WORK + share);
    let is_partial = start_is_moved || game.network.rules == Rules::Uppaal;
    if game.network.rules == Rules::Uppaal && game.edges.iter().all(|edge| edge.owner == Player::Min) {
        return Vec::new();
    }
    let survey = survey::Survey::of(game, !is_partial, &work());
    let mut findings = dead_edge::findings(game, &survey, is_partial);
    findings.extend(dead_end::findings(game, &survey, &work()));
    findings.extend(unreachable::findings(game, &survey));
    findings.extend(deadlines::missing(game, &work()));
    findings.sort_by_key(|finding| finding.diagnostic.labels[0].span);
    findings
}

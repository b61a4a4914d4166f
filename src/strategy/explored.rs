//! Strategies from what the search for two players has explored.
//!
//! The game of the evidence is solved once more, with a record of the choices: by federations if they apply, and
//! otherwise by iteration.

use std::sync::Arc;

use super::synthesis::{Refusal, Synthesis, with_margin};
use super::table::{Strategy, Tables};
use super::zones;
use crate::analysis::{self, Coverage};
use crate::budget::{Budget, Interrupted};
use crate::game::Game;
use crate::geometry::{Rational, Value};
use crate::model::Player;
use crate::search::games::Evidence;
use crate::solve::Question;
use crate::solve::federations::Failure;

/// The player's strategy for `bound`, which rests on the evidence. `is_exact` tells whether that is the value.
pub fn strategy(
    (bound, evidence): (&Value, &Evidence),
    player: Player,
    (question, is_exact): (&Question, bool),
    budget: &Budget,
) -> Result<Result<Strategy, Refusal>, Interrupted> {
    let (aim, lingers) = (bound.clone(), player == Player::Max);
    let blank = Strategy { player, aim, margin: Rational::ZERO, horizon: None, lingers, tables: Tables::new() };
    let (Evidence::Upper(game) | Evidence::Lower(game)) = evidence else { return Ok(Ok(blank)) };
    match zones::tables(game, player, bound, budget) {
        Ok(Some(tables)) => Ok(with_margin(Strategy { tables, ..blank }, question, is_exact)),
        Ok(None) => Ok(Err(Refusal::EndlessWait)),
        Err(Failure::Unsuited) => by_iteration(game, blank, (question, is_exact), budget),
        Err(Failure::Interrupted(why)) => Err(why),
    }
}

fn by_iteration(
    game: &Arc<Game>,
    Strategy { player, aim, lingers, .. }: Strategy,
    (question, is_exact): (&Question, bool),
    budget: &Budget,
) -> Result<Result<Strategy, Refusal>, Interrupted> {
    let Ok(bounded) = analysis::bounded(game, Coverage::Reachable, budget)? else {
        return Ok(Err(Refusal::EndlessWait));
    };
    // The search has had half of the precision. A threshold on the other side says nothing about this game.
    let half = (!is_exact).then(|| question.tolerance() / Rational::from(2));
    let is_met = |threshold: &Rational| (aim <= threshold.clone().into()) == (player == Player::Min);
    let threshold = question.threshold.clone().filter(is_met);
    let is_wanted = |_: &Rational| threshold.is_none() || question.precision.is_some();
    let precision = half.filter(is_wanted).or(question.precision.clone());
    let question = Question { precision, threshold, ..question.clone() };
    let found = Synthesis::new(&bounded, &question, budget, &|_| {})?.strategy(player, budget)?;
    Ok(found.map(|mut strategy| {
        // Max's bounds do not hold for a play that has left the game and come back.
        strategy.tables.values_mut().filter(|_| lingers).for_each(|table| table.bounds.clear());
        Strategy { lingers, ..strategy }
    }))
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::search::games::Audience;
    use crate::search::games::testing::{PACES, each_known, solved_for};
    use crate::solve::Tracker;
    use crate::strategy::testing::{epsilon, hold_to_its_guarantee};

    #[test]
    fn where_max_may_wait_for_ever_he_waits_long_enough() {
        let text = |exit: &str| {
            format!(
                "rate 1; automaton A {{ clock x; min a; max b; min c; initial a; a -> b; b -> c; {exit} }}
                 target t when A.c;"
            )
        };
        let of_max = |text: &str, bound: Value| {
            let game = Arc::new(crate::compile::testing::game(text));
            let (evidence, question) = (Evidence::Lower(game.clone()), Question::default());
            (game, strategy((&bound, &evidence), Player::Max, (&question, true), &Budget::unlimited()).unwrap())
        };
        assert_eq!(of_max(&text(""), Value::PositiveInfinity).1, Err(Refusal::EndlessWait));
        let text = text("a -> c when x >= 70;");
        let (game, found) = of_max(&text, Rational::from(70).into());
        hold_to_its_guarantee(&game.network, &found.unwrap(), None, &text);
    }

    /// Each bound on the way counts, since a limit may make it the last.
    #[test]
    fn every_bound_of_the_search_has_a_strategy_that_secures_it() {
        let (question, budget) = (Question { precision: Some(epsilon()), ..Question::default() }, Budget::unlimited());
        let (exactly, mut counts) = (Question::default(), [0; 4]);
        each_known(1000..1120, |text, game, value| {
            for pace in PACES {
                let (tracker, found) = (Tracker::new(&exactly, &|_| {}), RefCell::new([Vec::new(), Vec::new()]));
                let on_evidence = &|evidence| {
                    let (player, bound) = match evidence {
                        Evidence::Upper(_) => (Player::Min, tracker.interval().upper),
                        _ => (Player::Max, tracker.interval().lower),
                    };
                    let made = strategy((&bound, &evidence), player, (&question, true), &budget).unwrap();
                    found.borrow_mut()[player as usize].push((bound, made.expect(text)));
                };
                solved_for(
                    pace,
                    &game.network,
                    &tracker,
                    Audience { players: &[Player::Min, Player::Max], on_evidence },
                );
                let [hers, his] = found.into_inner();
                assert_eq!(hers.last().map_or(&Value::PositiveInfinity, |last| &last.0), value, "{text}");
                for (own, opposed) in [(&hers, &his), (&his, &hers)] {
                    for (bound, strategy) in own {
                        let limit = bound.plus(&strategy.against_player(epsilon()));
                        let order = strategy.guarantee().cmp(&limit);
                        assert!(if strategy.player == Player::Min { order.is_le() } else { order.is_ge() }, "{text}");
                        hold_to_its_guarantee(&game.network, strategy, opposed.last().map(|last| &last.1), text);
                        counts[0] += u32::from(bound != value);
                        counts[1] += u32::from(strategy.loses_on_delays());
                        counts[2] += u32::from(*bound == Value::PositiveInfinity);
                    }
                }
                counts[3] += u32::from(his.last().is_some_and(|last| last.0 == *value && value.finite().is_some()));
            }
        });
        assert!(counts.iter().all(|&count| count > 10), "early, with a margin, lost, finite: {counts:?}");
    }
}

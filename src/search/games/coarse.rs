//! What federations tell about a game with several rates, long before iteration does.
//!
//! Raising every rate to the greatest gives an upper bound. Dropping all finite weights gives a lower one, which is
//! `+inf` where Min cannot arrive.

use std::sync::Arc;

use super::{Evidence, Halt, Reporter};
use crate::budget::Budget;
use crate::game::{Game, Player};
use crate::geometry::{Rational, Value};
use crate::solve::Proof;
use crate::solve::federations::{self, Failure};

/// For a game with all of Max's moves. Tells whether the bound is finite.
pub fn report_upper(game: &Game, reporter: &Reporter, budget: &Budget) -> Result<bool, Halt> {
    let waiting = game.location_ids().filter(|&id| game.lets_time_pass(id) && !game.location(id).is_target());
    let greatest = waiting.map(|id| game.location(id).rate.clone()).max().filter(Rational::is_positive);
    let (mut heavy, rate) = (game.clone(), greatest.unwrap_or(Rational::ONE));
    heavy.locations.iter_mut().for_each(|location| location.rate = rate.clone());
    let Some(upper @ Value::Finite(_)) = value(&heavy, budget)? else { return Ok(false) };
    reporter.upper(&upper, Proof::ExploredPart);
    reporter.hand_over(Player::Min, || Evidence::Upper(Arc::new(heavy)));
    Ok(true)
}

/// For a game with all of Min's moves.
pub fn report_loss(game: &Game, reporter: &Reporter, budget: &Budget) -> Result<(), Halt> {
    let light = federations::weightless(game);
    if value(&light, budget)? == Some(Value::PositiveInfinity) {
        reporter.lower(&Value::PositiveInfinity, Proof::Federations);
        reporter.hand_over(Player::Max, || Evidence::Lower(Arc::new(light)));
    }
    Ok(())
}

fn value(game: &Game, budget: &Budget) -> Result<Option<Value>, Halt> {
    match federations::value(game, budget) {
        Ok(value) => Ok(Some(value)),
        Err(Failure::Unsuited) => Ok(None),
        Err(Failure::Interrupted(why)) => Err(why.into()),
    }
}

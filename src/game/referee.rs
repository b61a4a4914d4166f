//! A play in progress. Each move is checked against the rules of the game, whoever proposes it.

use super::{Configuration, DelayInterval, EdgeId, Game, IllegalMove, Move, Play, Player};
use crate::geometry::{Rational, Value};

/// Where a play stands.
#[derive(Clone, Debug)]
pub struct Standing {
    pub at: Configuration,
    /// Of the moves so far.
    pub weight: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Turn {
    Of(Player),
    /// With the final weight.
    Target(Value),
    DeadEnd,
}

#[derive(Clone)]
pub struct Referee<'a> {
    pub game: &'a Game,
    moves: Vec<Move>,
    /// Before each move, and after the last.
    standings: Vec<Standing>,
}

impl<'a> Referee<'a> {
    pub fn new(game: &'a Game) -> Referee<'a> {
        Referee {
            game,
            moves: Vec::new(),
            standings: vec![Standing { at: game.start.clone(), weight: Rational::ZERO }],
        }
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// Where the play stood after this many moves.
    pub fn after(&self, moves: usize) -> &Standing {
        &self.standings[moves]
    }

    pub fn now(&self) -> &Standing {
        self.after(self.moves.len())
    }

    /// The edges that can be taken now, each with its delays.
    pub fn options(&self) -> impl Iterator<Item = (EdgeId, DelayInterval)> {
        let at = &self.now().at;
        self.game.outgoing(at.location).filter_map(move |edge| Some((edge, self.game.delays(at, edge)?)))
    }

    pub fn turn(&self) -> Turn {
        let at = &self.now().at;
        let location = self.game.location(at.location);
        let may_propose = || self.options().any(|(edge, _)| self.game.edge(edge).owner == Player::Min);
        match location.final_weight() {
            Some(weight) => Turn::Target(weight.at(&at.clocks)),
            None if may_propose() => Turn::Of(Player::Min),
            None if self.game.may_pass(at) => Turn::Of(Player::Max),
            None => Turn::DeadEnd,
        }
    }

    /// Makes the move, or leaves the play as it is.
    pub fn take(&mut self, step: Move) -> Result<(), IllegalMove> {
        let (at, weight) = self.game.step(&self.now().at, &step)?;
        self.standings.push(Standing { at, weight: weight + &self.now().weight });
        self.moves.push(step);
        Ok(())
    }

    /// Takes back all but the first `moves`.
    pub fn rewind(&mut self, moves: usize) {
        self.moves.truncate(moves);
        self.standings.truncate(moves + 1);
    }

    pub fn play(&self) -> Play {
        Play { start: self.game.start.clone(), moves: self.moves.clone() }
    }
}

impl Player {
    pub fn name(self) -> &'static str {
        if self == Player::Min { "Min" } else { "Max" }
    }

    pub fn opponent(self) -> Player {
        if self == Player::Min { Player::Max } else { Player::Min }
    }
}

impl Game {
    /// Whether two edges differ in nothing that a play can tell but their guards.
    pub fn have_same_effect(&self, first: EdgeId, second: EdgeId) -> bool {
        let effect = |id: EdgeId| {
            let edge = self.edge(id);
            (edge.source, edge.target, &edge.resets, &edge.weight, edge.owner)
        };
        effect(first) == effect(second)
    }
}

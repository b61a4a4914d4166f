//! Two contestants before a referee.

use fastrand::Rng;

use super::execute::Memory;
use super::table::Strategy;
use crate::game::{DelayInterval, Game, IllegalMove, Move, Player, Referee, Standing};
use crate::geometry::{Rational, Value};

/// A random delay without a limit is at most this far past the earliest.
const LONGEST_RANDOM_WAIT: i64 = 10;

#[derive(Clone, Copy)]
pub enum Contestant<'a> {
    Following(&'a Strategy),
    Random,
    /// Its moves are handed in.
    Outside,
}

/// How a strategy failed.
#[derive(Clone, Debug)]
pub enum Fault {
    NoRow,
    Illegal(Move, IllegalMove),
}

#[derive(Clone)]
struct Minds {
    /// Min's, then Max's.
    memories: [Memory; 2],
    random: Rng,
}

pub struct Contest<'a> {
    referee: Referee<'a>,
    contestants: [Contestant<'a>; 2],
    /// Before each move, and after the last, so that moves can be taken back.
    minds: Vec<Minds>,
}

impl<'a> Contest<'a> {
    pub fn new(game: &'a Game, min: Contestant<'a>, max: Contestant<'a>, seed: u64) -> Contest<'a> {
        let minds = vec![Minds { memories: Default::default(), random: Rng::with_seed(seed) }];
        Contest { referee: Referee::new(game), contestants: [min, max], minds }
    }

    pub fn referee(&self) -> &Referee<'a> {
        &self.referee
    }

    pub fn contestant(&self, player: Player) -> Contestant<'a> {
        self.contestants[player as usize]
    }

    fn minds(&self) -> &Minds {
        &self.minds[self.referee.moves().len()]
    }

    /// Lets the contestant whose turn it is move.
    pub fn advance(&mut self, player: Player) -> Result<(), Fault> {
        let (mut minds, Standing { at, weight }) = (self.minds().clone(), self.referee.now());
        let step = match self.contestant(player) {
            Contestant::Following(strategy) => {
                strategy.choose(self.referee.game, at, weight, &mut minds.memories[player as usize])
            }
            Contestant::Random => random_move(&self.referee, &mut minds.random),
            Contestant::Outside => None,
        };
        let step = step.ok_or(Fault::NoRow)?;
        self.referee.take(step.clone()).map_err(|why| Fault::Illegal(step, why))?;
        self.minds.push(minds);
        Ok(())
    }

    pub fn hand_in(&mut self, step: Move) -> Result<(), IllegalMove> {
        let minds = self.minds().clone();
        self.referee.take(step).map(|()| self.minds.push(minds))
    }

    pub fn rewind(&mut self, moves: usize) {
        self.referee.rewind(moves);
        self.minds.truncate(moves + 1);
    }

    /// What the player's strategy, if there is one, still guarantees for the whole play.
    pub fn guarantee(&self, player: Player) -> Option<Value> {
        let (Contestant::Following(strategy), now) = (self.contestant(player), self.referee.now()) else { return None };
        Some(match self.referee.game.location(now.at.location).final_weight() {
            Some(last) => last.at(&now.at.clocks).plus(&now.weight),
            None => strategy.guarantee_at(&now.at, &now.weight, &self.minds().memories[player as usize]),
        })
    }
}

fn random_move(referee: &Referee, random: &mut Rng) -> Option<Move> {
    let options: Vec<_> = referee.options().collect();
    let (edge, delays) = options.get(random.u32(..options.len().max(1) as u32) as usize)?;
    Some(Move { delay: random_delay(delays, random), edge: *edge })
}

/// Often an end of the interval, where strategies are most likely to be wrong; otherwise a point of a binary grid.
fn random_delay(delays: &DelayInterval, random: &mut Rng) -> Rational {
    let far = || &delays.earliest + Rational::from(LONGEST_RANDOM_WAIT);
    let (latest, excludes_latest) =
        delays.latest.as_ref().map_or((far(), false), |end| (end.limit.clone(), end.strict));
    match random.u8(..4) {
        _ if latest == delays.earliest => latest,
        0 if !delays.excludes_earliest => delays.earliest.clone(),
        1 if !excludes_latest => latest,
        _ => {
            let (length, mut density) = (latest - &delays.earliest, Rational::ONE);
            while &length * &density < Rational::from(16) {
                density = density * Rational::from(2);
            }
            // Rounding moves it by less than a sixteenth of the length, so it stays inside.
            let point = &delays.earliest + length * Rational::new(random.i64(2..=31), 32);
            (point * &density).floor() / density
        }
    }
}

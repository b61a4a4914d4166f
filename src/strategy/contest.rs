//! Two contestants before a referee.

use fastrand::Rng;

use super::execute::Memory;
use super::table::Strategy;
use crate::game::{Decision, DelayInterval, Objection, Referee, Step};
use crate::geometry::{Rational, Value};
use crate::model::{Network, Player};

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
    Illegal(Decision, Objection),
}

/// What the contestants carry from one decision to the next.
#[derive(Clone)]
struct Memories {
    /// Min's, then Max's.
    of_players: [Memory; 2],
    random: Rng,
}

pub struct Contest<'a, 's> {
    referee: Referee<'a>,
    contestants: [Contestant<'s>; 2],
    memories: Memories,
    /// As each round began, so that moves can be taken back.
    history: Vec<Memories>,
}

impl<'a, 's> Contest<'a, 's> {
    pub fn new(network: &'a Network, min: Contestant<'s>, max: Contestant<'s>, seed: u64) -> Self {
        let memories = Memories { of_players: Default::default(), random: Rng::with_seed(seed) };
        Contest { referee: Referee::new(network), contestants: [min, max], history: vec![memories.clone()], memories }
    }

    pub fn referee(&self) -> &Referee<'a> {
        &self.referee
    }

    pub fn into_referee(self) -> Referee<'a> {
        self.referee
    }

    /// The new contestant remembers nothing.
    pub fn replace(&mut self, player: Player, contestant: Contestant<'s>) {
        (self.contestants[player as usize], self.memories.of_players[player as usize]) =
            (contestant, Memory::default());
    }

    pub fn contestant(&self, player: Player) -> Contestant<'s> {
        self.contestants[player as usize]
    }

    /// Lets the contestant whose turn it is decide, and returns the decision.
    pub fn advance(&mut self, player: Player) -> Result<Decision, Fault> {
        let decision = match self.contestant(player) {
            Contestant::Following(strategy) => {
                strategy.choose(&self.referee, &mut self.memories.of_players[player as usize])
            }
            Contestant::Random => random_decision(&self.referee, player, &mut self.memories.random),
            Contestant::Outside => None,
        };
        let decision = decision.ok_or(Fault::NoRow)?;
        match self.hand_in(decision.clone()) {
            Ok(()) => Ok(decision),
            Err(why) => Err(Fault::Illegal(decision, why)),
        }
    }

    pub fn hand_in(&mut self, decision: Decision) -> Result<(), Objection> {
        self.referee.take(decision)?;
        self.history.resize(self.referee.rounds().len() + 1, self.memories.clone());
        Ok(())
    }

    pub fn rewind(&mut self, moves: usize) {
        self.referee.rewind(moves);
        self.history.truncate(moves + 1);
        self.memories = self.history[moves].clone();
    }

    /// What the player's strategy, if there is one, guaranteed for the whole play as this round began.
    pub fn guarantee(&self, player: Player) -> Option<Value> {
        let (Contestant::Following(strategy), now) = (self.contestant(player), self.referee.now()) else { return None };
        Some(match &self.referee.prospect().ending {
            Some((last, _)) => last.plus(&now.weight),
            None => strategy.guarantee_at(now, &self.history.last()?.of_players[player as usize]),
        })
    }
}

/// Leaving the move to the other player counts as one more option.
fn random_decision(referee: &Referee, player: Player, random: &mut Rng) -> Option<Decision> {
    let options: Vec<_> = referee.options(player).collect();
    let count = options.len() + usize::from(referee.may_leave());
    let index = (count > 0).then(|| random.u32(..count as u32))?;
    Some(options.get(index as usize).map_or(Decision::Leave, |(transition, delays)| {
        Decision::Move(Step { delay: random_delay(delays, random), party: transition.party.clone() })
    }))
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

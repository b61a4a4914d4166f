//! Passes bounds on to the tracker, and what they rest on to whoever makes strategies.

use std::cell::RefCell;
use std::sync::Arc;

use super::explored::Explored;
use crate::game::{Game, LocationId, Player};
use crate::geometry::Value;
use crate::solve::{Interval, Progress, Proof, Tracker};

pub const PHASE: &str = "solving the explored states";

/// What the best bound so far rests on. The games' locations are states of the network, and their edges its moves.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// A game with all of Max's moves, in which Min can secure the upper bound. What she does there works in the model.
    Upper(Arc<Game>),
    /// A game with all of Min's moves, in which Max can secure the lower bound. Beyond its targets he may do anything.
    Lower(Arc<Game>),
    /// Max secures the lower bound if he never interrupts, and takes an owed move as late as one is legal.
    Late,
}

/// Who wants strategies. Either player's costs the use of symmetry, and Max's needs more states than Min's.
#[derive(Clone, Copy)]
pub struct Audience<'a> {
    pub players: &'a [Player],
    /// Gets what each better bound of those players rests on.
    pub on_evidence: &'a dyn Fn(Evidence),
}

impl Audience<'_> {
    pub const NONE: Audience<'static> = Audience { players: &[], on_evidence: &|_| {} };
}

pub struct Reporter<'a> {
    pub tracker: &'a Tracker<'a>,
    pub audience: Audience<'a>,
    /// The bounds whose evidence has been handed over.
    known: RefCell<Interval>,
}

impl<'a> Reporter<'a> {
    pub fn new(tracker: &'a Tracker<'a>, audience: Audience<'a>) -> Reporter<'a> {
        Reporter { tracker, audience, known: RefCell::new(Interval::UNKNOWN) }
    }

    /// These all tell whether the question is answered now.
    pub fn report(&self, interval: Interval, proof: Proof) -> bool {
        self.tracker.report(Progress { phase: PHASE, interval, proof })
    }

    pub fn upper(&self, upper: &Value, proof: Proof) -> bool {
        self.report(Interval { upper: upper.clone(), ..Interval::UNKNOWN }, proof)
    }

    pub fn lower(&self, lower: &Value, proof: Proof) -> bool {
        Reporter::lower_to(self.tracker, lower, proof)
    }

    pub fn lower_to(tracker: &Tracker, lower: &Value, proof: Proof) -> bool {
        tracker.report(Progress {
            phase: PHASE,
            interval: Interval { lower: lower.clone(), ..Interval::UNKNOWN },
            proof,
        })
    }

    /// Follows each step that may have improved the player's bound, and does nothing if it has not.
    pub fn hand_over(&self, player: Player, evidence: impl FnOnce() -> Evidence) {
        if !self.audience.players.contains(&player) {
            return;
        }
        let (Interval { lower, upper }, mut known) = (self.tracker.interval(), self.known.borrow_mut());
        let (known, bound) = match player {
            Player::Min => (&mut known.upper, upper),
            Player::Max => (&mut known.lower, lower),
        };
        if std::mem::replace(known, bound.clone()) != bound {
            (self.audience.on_evidence)(evidence());
        }
    }

    pub fn hand_over_sub_game(&self, player: Player, explored: &Explored, frontier: impl Fn(LocationId) -> Value) {
        let kind = if player == Player::Min { Evidence::Upper } else { Evidence::Lower };
        self.hand_over(player, || kind(Arc::new(explored.sub_game(frontier))));
    }
}

//! A play in progress. Each decision is checked against the rules of the model, whoever makes it.
//!
//! In a round Min proposes a move, or passes if Max owes one. Max then lets her move happen, or plays one of his own
//! that is no later. The referee asks a player only if he or she has a move.

use std::sync::Arc;

use super::product::Graph;
use super::prospect::{Objection, Prospect, Situation, Step};
use super::{DelayInterval, Game, Move, Play};
use crate::budget::Budget;
use crate::geometry::{Bound, Rational, Value};
use crate::model::{Evaluated, Network, Player, Transition};

/// Where a play stands between two rounds.
#[derive(Clone, Debug)]
pub struct Standing {
    pub at: Situation,
    pub time: Rational,
    /// Of the moves so far.
    pub weight: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    Move(Step),
    /// Min passes, or Max lets her proposal happen.
    Leave,
}

/// A move that has been made.
#[derive(Clone, Debug)]
pub struct Round {
    pub delay: Rational,
    pub transition: Transition,
    /// Whether Max made it in place of a move that Min had proposed.
    pub interrupts: bool,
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
    pub network: &'a Network,
    rounds: Vec<Round>,
    /// Before each move, and after the last.
    standings: Vec<Standing>,
    prospect: Prospect,
    /// What Min has decided in this round.
    pending: Option<Decision>,
}

impl<'a> Referee<'a> {
    pub fn new(network: &'a Network) -> Referee<'a> {
        let at = Situation { state: network.start.clone(), clocks: network.start_clocks.clone() };
        let standings = vec![Standing { at, time: Rational::ZERO, weight: Rational::ZERO }];
        let mut referee =
            Referee { network, rounds: Vec::new(), standings, prospect: Prospect::default(), pending: None };
        referee.begin_round();
        referee
    }

    fn begin_round(&mut self) {
        (self.prospect, self.pending) = (Prospect::new(self.network, &self.now().at), None);
        if self.prospect.may_pass && self.options(Player::Min).next().is_none() {
            self.pending = Some(Decision::Leave);
        }
    }

    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// Where the play stood after this many moves.
    pub fn after(&self, moves: usize) -> &Standing {
        &self.standings[moves]
    }

    pub fn now(&self) -> &Standing {
        self.after(self.rounds.len())
    }

    pub fn prospect(&self) -> &Prospect {
        &self.prospect
    }

    /// The move of Min's that Max is to answer, unless she has passed.
    pub fn proposal(&self) -> Option<&Step> {
        if let Some(Decision::Move(step)) = &self.pending { Some(step) } else { None }
    }

    /// The player's moves with their delays, one for each case of a guard. None is later than Min's proposal.
    pub fn options(&self, player: Player) -> impl Iterator<Item = (&Transition, DelayInterval)> {
        let own = self.prospect.openings.iter().filter(move |opening| opening.transition.owner == player);
        let all = own.flat_map(|opening| opening.delays.iter().map(|delays| (&opening.transition, delays.clone())));
        all.filter_map(|(transition, mut delays)| {
            let Some(Step { delay, .. }) = self.proposal() else { return Some((transition, delays)) };
            delays.latest = delays.latest.into_iter().chain([Bound::at_most(delay.clone())]).min();
            let is_in_time = delays.earliest < *delay || delays.earliest == *delay && !delays.excludes_earliest;
            is_in_time.then_some((transition, delays))
        })
    }

    pub fn turn(&self) -> Turn {
        match &self.prospect.ending {
            Some((weight, _)) => Turn::Target(weight.clone()),
            None if self.pending.is_some() => Turn::Of(Player::Max),
            None if self.options(Player::Min).next().is_some() => Turn::Of(Player::Min),
            None => Turn::DeadEnd,
        }
    }

    /// Whether the player whose turn it is may leave the move to the other.
    pub fn may_leave(&self) -> bool {
        if self.pending.is_none() { self.prospect.may_pass } else { self.proposal().is_some() }
    }

    /// Whether the player whose turn it is may decide so.
    pub fn check(&self, decision: &Decision) -> Result<(), Objection> {
        let Turn::Of(player) = self.turn() else { return Err(Objection::NoSuchMove) };
        let Decision::Move(step) = decision else { return self.may_leave().then_some(()).ok_or(Objection::MustMove) };
        self.prospect.outcome(&self.now().at, player, step)?;
        match self.proposal() {
            Some(proposal) if step.delay > proposal.delay => Err(Objection::TooLate(proposal.delay.clone())),
            _ => Ok(()),
        }
    }

    /// Carries out the decision of the player whose turn it is, or leaves the play as it is.
    pub fn take(&mut self, decision: Decision) -> Result<(), Objection> {
        self.check(&decision)?;
        match (self.pending.take(), decision) {
            (Some(hers), Decision::Move(step)) => self.make(Player::Max, &step, hers != Decision::Leave),
            (Some(Decision::Move(step)), Decision::Leave) => self.make(Player::Min, &step, false),
            (_, decision) => {
                self.pending = Some(decision);
                if self.options(Player::Max).next().is_some() { Ok(()) } else { self.take(Decision::Leave) }
            }
        }
    }

    fn make(&mut self, player: Player, step: &Step, interrupts: bool) -> Result<(), Objection> {
        let now = self.now();
        let (at, transition, weight) = self.prospect.outcome(&now.at, player, step)?;
        let next = Standing { at, time: &now.time + &step.delay, weight: weight + &now.weight };
        self.rounds.push(Round { delay: step.delay.clone(), transition: transition.clone(), interrupts });
        self.standings.push(next);
        self.begin_round();
        Ok(())
    }

    /// Takes back all but the first `moves`, and any proposal.
    pub fn rewind(&mut self, moves: usize) {
        self.rounds.truncate(moves);
        self.standings.truncate(moves + 1);
        self.begin_round();
    }

    /// What the play weighs, if it is over.
    pub fn total(&self) -> Option<Value> {
        match self.turn() {
            Turn::Target(last) => Some(last.plus(&self.now().weight)),
            Turn::DeadEnd => Some(Value::PositiveInfinity),
            Turn::Of(_) => None,
        }
    }

    /// The part of the product that holds the play. `network` must be the referee's.
    pub fn trodden_game(&self, network: &Arc<Network>, budget: &Budget) -> Evaluated<Game> {
        let mut graph = Graph::new(network, budget)?;
        for standing in &self.standings[..self.rounds.len()] {
            let location = graph.location(&standing.at.state)?;
            graph.expand(location)?;
        }
        Ok(graph.game)
    }

    /// The same moves in a product of the model, as far as that has them.
    pub fn play_in(&self, game: &Game) -> Play {
        let mut at = game.start.clone();
        let moves = self.rounds.iter().map_while(|Round { delay, transition, .. }| {
            let edges = game.outgoing(at.location).filter(|&id| game.edge(id).party == transition.party);
            let mut moves = edges.map(|edge| Move { delay: delay.clone(), edge });
            let (next, step) = moves.find_map(|step| Some((game.step(&at, &step).ok()?.0, step)))?;
            at = next;
            Some(step)
        });
        Play { start: game.start.clone(), moves: moves.collect() }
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

//! The one-move operator `F` (the paper's §2.8, with interruptions and passing) on one zone of one location.
//!
//! Min either proposes a move, which Max may forestall ([`Race`]), or passes, where a move of his is owed. Max's
//! supremum is Min's infimum of the negated weights. Passing where she may not is worth `+inf`, which is not what an
//! empty supremum gives, so those valuations are added as pieces of their own.

use super::final_weight::final_function;
use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game, LocationId, Owed, Player};
use crate::geometry::{
    Cell, Cost, Domain, Frame, Function, Halfspace, Piece, Race, Resets, Substitution, Waiting, Zone, spread,
};

/// A location with a zone in which it is entered.
pub struct Node {
    pub location: LocationId,
    pub entry: Domain,
    /// Where delays lead, and the way back to the frame of `entry`. `None` if no time can pass.
    future: Option<(Domain, Substitution)>,
    pub transitions: Vec<Transition>,
    /// The parts of `entry` from which no owed move is legal after any delay.
    pub no_passing: Vec<Zone>,
}

/// An edge, taken from part of a node's future into one other node.
pub struct Transition {
    pub edge: EdgeId,
    pub target: usize,
    pub firing: Cell,
    /// From the target's frame to that of `firing`.
    pub back: Substitution,
    /// Cut the valuations after the edge out of the target's zone.
    landing: Vec<Halfspace>,
}

impl Transition {
    /// The valuations at which the edge leads into `piece`, with its cost after the edge.
    pub fn before(&self, piece: &Piece) -> Option<Piece> {
        if self.landing.iter().any(|border| piece.cell.vertices().all(|vertex| !border.contains(vertex))) {
            return None;
        }
        if self.back.is_identity() {
            return Some(Piece { cell: piece.cell.roomy_copy().cut_by(&self.landing)?, cost: piece.cost.clone() });
        }
        piece.pulled_back(&self.back, &self.firing)
    }
}

impl Node {
    /// A node without transitions. The zone must satisfy the invariant.
    pub fn new(game: &Game, location: LocationId, zone: Zone) -> Node {
        let entry = Domain::new(zone);
        let waits = !game.location(location).is_target() && game.lets_time_pass(location);
        let future = waits.then(|| game.after_delay(location, entry.zone.clone())).flatten().map(Domain::new);
        let future = future.filter(|future| !future.frame.fixes_a_clock()).map(|future| {
            let to_entry = entry.frame.pull_back(&Resets::NONE, &future.frame);
            (future, to_entry)
        });
        Node { location, no_passing: vec![entry.zone.clone()], entry, future, transitions: Vec::new() }
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.transitions.iter().map(|transition| transition.target)
    }

    /// The valuations at which edges may be taken.
    pub fn after_delay(&self) -> &Domain {
        self.future.as_ref().map_or(&self.entry, |(future, _)| future)
    }

    /// Lets `edge` be taken in `firing`, a part of [`Node::after_delay`] from which it leads into `target_zone`.
    pub fn add_transition(&mut self, game: &Game, edge: EdgeId, firing: &Zone, target: usize, target_zone: &Zone) {
        let (resets, frame) = (&game.edge(edge).resets, Frame::of(target_zone));
        let image = firing.clone().after_resets(resets);
        let landing =
            image.constraints().filter(|limit| !target_zone.implies(limit)).map(|limit| frame.halfspace(&limit));
        self.transitions.push(Transition {
            edge,
            target,
            firing: self.after_delay().part(firing).expect("a zone is not empty"),
            back: self.after_delay().frame.pull_back(resets, &frame),
            landing: landing.collect(),
        });
        if !self.no_passing.is_empty() {
            for owed in game.edge(edge).owed.parts_of(firing) {
                let may_pass = if self.future.is_some() { owed.past() } else { owed };
                self.no_passing = self.no_passing.iter().flat_map(|zone| zone.difference(&may_pass)).collect();
            }
        }
    }

    /// How a player waits here, as one who minimises. `None` if no time can pass.
    pub fn waiting(&self, game: &Game, player: Player) -> Option<Waiting<'_>> {
        let rate = &game.location(self.location).rate;
        let rate = if player == Player::Max { -rate } else { rate.clone() };
        self.future.as_ref().map(|(_, to_entry)| Waiting { entry: &self.entry, to_entry, rate })
    }

    /// The edge's weight plus `after`, at the moment when it is taken; negated if the edge is Max's. What is as bad
    /// for its owner as no move is left out.
    pub fn on_taking(&self, game: &Game, transition: &Transition, after: &Function) -> Vec<Piece> {
        let edge = game.edge(transition.edge);
        let useless = if edge.owner == Player::Max { Cost::NegativeInfinity } else { Cost::PositiveInfinity };
        let weighed = |Piece { cell, cost }| {
            let piece = Piece { cell, cost: cost.plus(&edge.weight) };
            if edge.owner == Player::Max { piece.negated() } else { piece }
        };
        let taken = |piece: &Piece| (piece.cost != useless).then(|| transition.before(piece))?.map(weighed);
        spread(after.pieces(), after.pieces().len() / 2, taken).into_iter().flatten().collect()
    }

    /// The value of one round, where `after` gives the function of each transition's target.
    pub fn apply<'f>(
        &self,
        game: &Game,
        after: impl Fn(usize) -> &'f Function + Sync,
        budget: &Budget,
    ) -> Result<Function, Interrupted> {
        if let Some(weight) = game.location(self.location).final_weight() {
            return final_function(weight, &self.entry, budget);
        }
        let round = Round { node: self, game, after: &after, budget };
        let edges = || self.transitions.iter().map(|transition| game.edge(transition.edge));
        let has_moves = |player| edges().any(|edge| edge.owner == player);
        match (has_moves(Player::Min), has_moves(Player::Max)) {
            (_, false) => round.best_move(Player::Min, Vec::new()),
            (false, true) => round.passing(),
            (true, true) if edges().all(|edge| edge.owed == Owed::Never) => round.proposing(),
            (true, true) => round.proposing()?.min(&round.passing()?, &self.entry, budget),
        }
    }
}

/// One application of the operator.
struct Round<'a, 'f> {
    node: &'a Node,
    game: &'a Game,
    after: &'a dyn Fn(usize) -> &'f Function,
    budget: &'a Budget,
}

impl Round<'_, '_> {
    /// [`Node::on_taking`] for each of the player's transitions.
    fn moves(&self, player: Player) -> impl Iterator<Item = Result<Vec<Piece>, Interrupted>> {
        let own = self.node.transitions.iter().filter(move |step| self.game.edge(step.edge).owner == player);
        own.map(|transition| {
            let taken = self.node.on_taking(self.game, transition, (self.after)(transition.target));
            self.budget.spend(10 + 20 * taken.len() as u64).map(|()| taken)
        })
    }

    /// The least of `candidates` and of the player's unopposed moves, negated for Max.
    fn best_move(&self, player: Player, mut candidates: Vec<Piece>) -> Result<Function, Interrupted> {
        let waiting = self.node.waiting(self.game, player);
        for taken in self.moves(player) {
            match &waiting {
                Some(waiting) => waiting.candidates(&taken?, &mut candidates),
                None => candidates.extend(taken?),
            }
        }
        Function::lower_envelope(&self.node.entry, candidates, self.budget)
    }

    fn passing(&self) -> Result<Function, Interrupted> {
        let barred = self.node.no_passing.iter().filter_map(|zone| self.node.entry.part(zone));
        let barred = barred.map(|cell| Piece { cell, cost: Cost::NegativeInfinity });
        Ok(self.best_move(Player::Max, barred.collect())?.negated())
    }

    fn proposing(&self) -> Result<Function, Interrupted> {
        let future = self.node.after_delay();
        let at_once = |player| {
            let pieces: Vec<Vec<Piece>> = self.moves(player).collect::<Result<_, _>>()?;
            Function::lower_envelope(future, pieces.into_iter().flatten().collect(), self.budget)
        };
        let (proposals, interruptions) = (at_once(Player::Min)?, at_once(Player::Max)?.negated());
        match self.node.waiting(self.game, Player::Min) {
            Some(waiting) => Race { waiting, future }.value(&proposals, &interruptions, self.budget),
            None => proposals.max(&interruptions, future, self.budget),
        }
    }
}

//! Puts the moves of a state together.

use smallvec::smallvec;

use super::effect::Effect;
use super::offers::Cases;
use super::{Moves, Obstacle, Owed, Party, Place, Semantics, Status, Transition};
use crate::geometry::{ClockConstraint, Zone};
use crate::model::fault::Evaluated;
use crate::model::ids::LocalLocationId;
use crate::model::network::{Player, Urgency};
use crate::model::state::State;

impl Semantics<'_> {
    /// Replaces `moves` by those of a state with this status: first the edges that move alone, then those that
    /// synchronise, each in the order of the network. Fails only at a limit or an interruption.
    pub fn moves(&mut self, state: &State, status: &Status, moves: &mut Moves) -> Evaluated<()> {
        moves.transitions.clear();
        moves.hazards.clear();
        moves.obstacles.clear();
        if status.target.is_some() || !status.hazards.is_empty() {
            return Ok(());
        }
        let (network, mut offers) = (self.network, Vec::new());
        self.evaluator.enter(state);
        let is_committed = |id: LocalLocationId| network.location(id).urgency == Urgency::Committed;
        let has_committed = state.locations.iter().any(|&id| is_committed(id));
        let mut ranks = Vec::new();
        let mut add = |this: &mut Self, party: Party, channel: Option<usize>, cases: Cases, moves: &mut Moves| {
            let is_held_back = has_committed
                && !party.iter().any(|&edge| is_committed(network.edge(edge).source) || this.is_observer(edge));
            if !is_held_back && !cases.is_empty() {
                let (rank, transitions, hazards) =
                    (this.rank(&party, channel), moves.transitions.len(), moves.hazards.len());
                this.add_move(state, status, party, cases, moves)?;
                ranks.extend(
                    rank.map(|rank| (rank, transitions..moves.transitions.len(), hazards..moves.hazards.len())),
                );
                return Evaluated::Ok(());
            }
            let obstacle = if is_held_back { Obstacle::Committed } else { Obstacle::Timing };
            moves.obstacles.extend(party.into_iter().map(|edge| (edge, obstacle)));
            Ok(())
        };
        for edge in state.locations.iter().flat_map(|&id| network.outgoing(id)) {
            self.evaluator.budget.spend(1)?;
            match self.offer(edge, moves)? {
                Some(offer) if offer.channel.is_some() => offers.push(offer),
                Some(offer) => add(self, smallvec![edge], None, offer.cases, moves)?,
                None => {}
            }
        }
        moves.obstacles.extend(offers.iter().map(|offer| (offer.edge, Obstacle::NoPartner)));
        for sender in &offers {
            for (party, cases) in self.parties(sender, &offers)? {
                self.evaluator.budget.spend(1)?;
                add(self, party, sender.channel.map(|(channel, _)| channel), cases, moves)?;
            }
        }
        if !ranks.is_empty() {
            self.obey_priorities(ranks, moves)?;
        }
        if network.observer.is_some() {
            self.obey_observer(moves)?;
        }
        self.mark_owed(state, status, &mut moves.transitions)
    }

    fn add_move(
        &mut self,
        state: &State,
        status: &Status,
        party: Party,
        guards: Cases,
        moves: &mut Moves,
    ) -> Evaluated<()> {
        let effect = self.effect(state, &party)?;
        if !effect.errors.is_empty() {
            return self.add_faulty_move(status, &party, &guards, effect, moves);
        }
        let is_his = party.iter().any(|&edge| self.network.edge(edge).owner == Player::Max);
        let (owner, Effect { target, resets, weight, .. }) = (if is_his { Player::Max } else { Player::Min }, effect);
        moves.transitions.push(Transition { party, guards, resets, weight, owner, owed: Owed::Never, target });
        Ok(())
    }

    /// A move with a fault is still ruled out by what is known of the next state's invariant.
    #[cold]
    fn add_faulty_move(
        &mut self,
        status: &Status,
        party: &Party,
        guards: &Cases,
        effect: Effect,
        moves: &mut Moves,
    ) -> Evaluated<()> {
        let mut invariant = self.known_invariant(&effect.target)?;
        invariant.retain(|constraint| !effect.has_unknown_reset || constraint.clocks().next().is_none());
        invariant
            .extend(self.network.bounds().filter(|_| !effect.has_unknown_reset && !effect.resets.are_all_to_zero()));
        let entry: Vec<_> = invariant.iter().map(|constraint| effect.resets.precondition(constraint)).collect();
        let bounds: Vec<_> = self.network.bounds().collect();
        let admits = |guard: &[ClockConstraint], entry: &[ClockConstraint]| {
            let all = status.invariant.iter().chain(&bounds).chain(guard).chain(entry);
            Zone::universe(self.network.clocks.len()).constrained_by(all).is_some()
        };
        let is_blocked = !guards.iter().any(|guard| admits(guard, &entry));
        let is_blocked_by_entry = is_blocked && guards.iter().any(|guard| admits(guard, &[]));
        let obstacle = if is_blocked_by_entry { Obstacle::NextInvariant } else { Obstacle::Timing };
        moves.obstacles.extend(party.iter().map(|&edge| (edge, obstacle)));
        for guard in guards.iter().filter(|_| !is_blocked) {
            for (edge, error) in &effect.errors {
                moves.hazards.push(self.hazard([&guard[..], &entry].concat(), Place::Edge(*edge), error.clone()));
            }
        }
        Ok(())
    }
}

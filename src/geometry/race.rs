//! The best delay when the opponent may cut the wait short: `x ↦ inf_d max(C(d), sup { E(d') : d' <= d })`, where `C`
//! and `E` are the totals of Min's proposal and of Max's interruption after a delay.
//!
//! The delays that keep one piece of `E` below a given weight form an initial interval. Those are nested, so the result
//! is the greatest of the results against each piece alone. Against one piece, Min moves before the ray enters it, or
//! inside it, or she concedes the most that it holds. That last way stands for every later delay, once the result is
//! raised to her best delay without an opponent.

use super::parallel::spread;
use super::{Cost, Domain, Function, Halfspace, Piece, Substitution, Waiting, Where};
use crate::budget::{Budget, Interrupted};

/// Min's waiting, with the domain in which it ends.
pub struct Race<'a> {
    pub waiting: Waiting<'a>,
    pub future: &'a Domain,
}

impl Race<'_> {
    /// Both functions are on the future. `proposals` is `+inf`, and `interruptions` is `-inf`, where there is no move.
    pub fn value(
        &self,
        proposals: &Function,
        interruptions: &Function,
        budget: &Budget,
    ) -> Result<Function, Interrupted> {
        let (Race { waiting, future }, same) = (self, Substitution::identity(self.future.frame.variables().len()));
        let on_future = Waiting { entry: future, to_entry: &same, rate: waiting.rate.clone() };
        let moves = proposals.pieces().iter().filter(|piece| piece.cost != Cost::PositiveInfinity);
        let moves: Vec<Piece> = moves.cloned().collect();
        let unopposed = on_future.best(&moves, Vec::new(), budget)?.negated();
        // An interruption that is no worse for Min than all her later proposals changes nothing.
        let threats = interruptions.clone().negated().pieces_below(&unopposed, future, budget)?;
        let against = |threat: &Piece| self.against(&threat.clone().negated(), &moves, &on_future, budget);
        let mut raised = Vec::new();
        for pieces in spread(&threats, threats.len() * moves.len(), against) {
            raised.extend(pieces?.into_iter().map(Piece::negated));
        }
        let unopposed = match waiting.to_entry.is_identity() && waiting.entry.zone == future.zone {
            true => unopposed,
            false => waiting.best(&moves, Vec::new(), budget)?.negated(),
        };
        Ok(unopposed.lowered_by(waiting.entry, raised, budget)?.negated())
    }

    /// The least of Min's three ways, on the valuations from which the ray meets the piece.
    fn against(
        &self,
        threat: &Piece,
        moves: &[Piece],
        on_future: &Waiting,
        budget: &Budget,
    ) -> Result<Vec<Piece>, Interrupted> {
        budget.spend(30 + 10 * moves.len() as u64)?;
        let (Some(exposed), Some(past)) = (self.waiting.any_delay(threat), on_future.any_delay(threat)) else {
            return Ok(Vec::new());
        };
        let mut conceded = Vec::new();
        self.waiting.opposite().candidates(&[threat.clone().negated()], &mut conceded);
        let conceded: Vec<Piece> = conceded.into_iter().map(Piece::negated).collect();
        let mut in_time = Vec::new();
        for piece in moves {
            let Some(cell) = Where::Everywhere.meeting(&piece.cell, &past.cell) else { continue };
            self.split_at(threat, Piece { cell, cost: piece.cost.clone() }, &mut in_time);
        }
        if in_time.is_empty() {
            return Ok(conceded);
        }
        let least = self.waiting.best(&in_time, conceded, budget)?;
        let inside =
            |piece: &Piece| Some(Piece { cell: piece.cell.intersection(&exposed.cell)?, cost: piece.cost.clone() });
        Ok(least.pieces().iter().filter_map(inside).collect())
    }

    /// Adds the parts of a proposal, which lies in the threat's past, that may beat conceding: those before the threat,
    /// and those inside a threat that grows with the delay, where Max takes the dearer of the two.
    fn split_at(&self, threat: &Piece, mut rest: Piece, parts: &mut Vec<Piece>) {
        for way_in in threat.cell.halfspaces().iter().filter(|border| border.form.slope().is_positive()) {
            parts.extend(rest.within(&way_in.complement()));
            let Some(inside) = rest.within(way_in) else { return };
            rest = inside;
        }
        if self.waiting.trend(&threat.cost).is_le() {
            return;
        }
        let interrupted = Piece { cell: rest.cell.clone(), cost: threat.cost.clone() };
        match threat.cost.above(&rest.cost) {
            Where::Positive(form) => {
                let dearer = Halfspace { form: form.reduced(), strict: true };
                parts.extend(interrupted.within(&dearer).into_iter().chain(rest.within(&dearer.complement())));
            }
            Where::Nowhere => parts.push(rest),
            _ => parts.push(interrupted),
        }
    }
}

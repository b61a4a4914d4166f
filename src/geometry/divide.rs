//! The lower envelope of many pieces: halve the space until few are left in each part, and insert those in a good order.
//!
//! Where the cuts fall depends on the pieces alone. The parts are independent, so they may run on different threads.

use super::envelope::Envelope;
use super::parallel::join;
use super::{Cost, Domain, Extent, Halfspace, Piece};
use crate::budget::{Budget, Interrupted};

/// Fewer pieces than this are inserted as they come.
const WORTH_ORDERING: usize = 24;
/// Fewer pieces than this are inserted without halving the space.
const WORTH_HALVING: usize = 160;

/// The minimum of `old`, a whole function, and the `new` pieces.
pub fn lowered(
    domain: &Domain,
    old: Vec<Piece>,
    mut new: Vec<Piece>,
    budget: &Budget,
) -> Result<Vec<Piece>, Interrupted> {
    new.retain(|piece| piece.cost != Cost::PositiveInfinity);
    fragments(domain, old, new, WORTH_HALVING, budget)?.finish(budget)
}

fn fragments<'a>(
    domain: &'a Domain,
    old: Vec<Piece>,
    new: Vec<Piece>,
    few: usize,
    budget: &Budget,
) -> Result<Envelope<'a>, Interrupted> {
    let extents: Vec<Extent> = new.iter().map(|piece| domain.extent(&piece.cell)).collect();
    if new.len() >= few
        && let Some(form) = domain.halving(&extents)
    {
        let half = |side: Halfspace| {
            let inside = |pieces: &[Piece]| pieces.iter().filter_map(|piece| piece.within(&side)).collect();
            // Each cut costs fragments, so the deeper ones must gain more.
            fragments(domain, inside(&old), inside(&new), few * 2, budget)
        };
        let (low, high) = join(|| half(Halfspace::closed(form.negated())), || half(Halfspace::closed(form.clone())));
        return Ok(low?.beside(high?));
    }
    let mut ranks = vec![(false, 0); new.len()];
    if new.len() >= WORTH_ORDERING {
        for (rank, piece) in ranks.iter_mut().zip(&new) {
            budget.spend(10 + new.len() as u64 / 8)?;
            *rank = (piece.cell.is_flat(), undercuts(piece, new.iter().zip(&extents), domain));
        }
    }
    let mut ranked: Vec<_> = ranks.into_iter().zip(new.into_iter().zip(extents)).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    let mut envelope = Envelope::new(domain, old);
    ranked.into_iter().try_for_each(|(_, (piece, extent))| envelope.lower_by(piece, extent, budget))?;
    Ok(envelope)
}

/// How many pieces are lower than this one at a point inside it. With the winners inserted first, most others find the
/// envelope below them already, and leave no fragments.
fn undercuts<'p>(piece: &Piece, others: impl Iterator<Item = (&'p Piece, &'p Extent)>, domain: &Domain) -> usize {
    let point = piece.cell.inner_point();
    let spot = domain.extent_of([&point].into_iter());
    let holding = others.filter(|(other, extent)| extent.meets(&spot) && other.cell.contains(&point));
    holding.filter(|(other, _)| piece.cost.above(&other.cost).holds(&point)).count()
}

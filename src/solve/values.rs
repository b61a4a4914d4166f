//! Value functions over whole zones, in terms of the clocks.

use super::horizon::{Rounds, Wanted};
use super::iterate::Arena;
use super::{Demand, Driver, Proof, Question, Statistics, Tracker};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{ClockPiece, Domain, Function, Piece, Rational, Resets, Zone};

/// The bounds on one zone. Each list covers the zone, and its pieces agree where they meet.
#[derive(Clone, Debug)]
pub struct ZoneValues {
    pub lower: Vec<ClockPiece>,
    pub upper: Vec<ClockPiece>,
    pub is_exact: bool,
}

#[derive(Clone, Debug)]
pub struct Values {
    /// In the order of the zones asked for.
    pub zones: Vec<ZoneValues>,
    pub proof: Proof,
    pub statistics: Statistics,
}

/// Bounds the value on zones that satisfy their locations' invariants. The first holds the start. `observer` gets the
/// result of each pass that is not yet the answer.
pub fn values(
    game: &Game,
    zones: &[(LocationId, Zone)],
    question: &Question,
    budget: &Budget,
    observer: &dyn Fn(Values),
) -> Result<Values, Interrupted> {
    let (tolerance, tracker) = (question.tolerance(), Tracker::new(question, &|_| {}));
    let (domains, mut answer): (Vec<_>, _) = (zones.iter().map(|(_, zone)| Domain::new(zone.clone())).collect(), None);
    if let Some(horizon) = question.horizon {
        let rounds = Rounds::new(game, zones, (horizon, Wanted::LastFunctions), &tracker, budget)?;
        let (zones, _) =
            on_domains(&rounds.arena, |node| [&**rounds.with(horizon, node); 2], &domains, &tolerance, budget)?;
        return Ok(Values { zones, proof: Proof::Horizon, statistics: rounds.statistics() });
    }
    let demand = Demand { zones, gap: tolerance.clone(), keeps_log: false };
    Driver { game, tracker: &tracker, budget }.functions(&demand, |solver| {
        let bounds = |node: usize| [&*solver.lower[node], &*solver.upper[node]];
        let (zones, is_answered) = on_domains(&solver.arena, bounds, &domains, &tolerance, budget)?;
        let found = Values { zones, proof: solver.proof(), statistics: solver.statistics() };
        if is_answered {
            answer = Some(found)
        } else {
            observer(found)
        }
        Ok(is_answered)
    })?;
    Ok(answer.expect("the driver goes on until there is one"))
}

/// The lower and upper `bounds` of the roots, and whether they are within the tolerance.
fn on_domains<'a>(
    arena: &Arena,
    bounds: impl Fn(usize) -> [&'a Function; 2],
    domains: &[Domain],
    tolerance: &Rational,
    budget: &Budget,
) -> Result<(Vec<ZoneValues>, bool), Interrupted> {
    let (mut zones, mut is_answered) = (Vec::new(), true);
    for (domain, &node) in domains.iter().zip(&arena.roots) {
        let [lower, upper] =
            bounds(node).map(|function| restricted(function, &arena.nodes[node].entry, domain, budget));
        let (lower, upper) = (lower?, upper?);
        let is_exact = !upper.exceeds(&lower, domain, budget)?;
        is_answered &= is_exact || !upper.exceeds(&lower.clone().plus(tolerance), domain, budget)?;
        let written =
            |function: &Function| function.pieces().iter().map(|piece| ClockPiece::new(piece, &domain.frame)).collect();
        let (lower, upper) = (written(if is_exact { &upper } else { &lower }), written(&upper));
        zones.push(ZoneValues { lower, upper, is_exact });
    }
    Ok((zones, is_answered))
}

/// The function on a part of its domain.
fn restricted(function: &Function, whole: &Domain, part: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
    let back = part.frame.pull_back(&Resets::NONE, &whole.frame);
    let pieces: Vec<Piece> =
        function.pieces().iter().filter_map(|piece| piece.pulled_back(&back, &part.cell)).collect();
    Function::lower_envelope(part, pieces, budget)
}

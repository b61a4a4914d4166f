//! Value functions over whole zones, in terms of the clocks.

use super::iterate::Solver;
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
    /// The bounds are within the tolerance at every valuation.
    pub is_answered: bool,
    pub proof: Proof,
    pub statistics: Statistics,
}

/// Bounds the value on zones that satisfy their locations' invariants. The first holds the start. `observer` gets the
/// result of each pass that is not yet the answer.
pub fn values(
    game: &Game,
    zones: &[(LocationId, Zone)],
    tolerance: &Rational,
    budget: &Budget,
    observer: &dyn Fn(Values),
) -> Result<Values, Interrupted> {
    let question = Question { precision: Some(tolerance.clone()), ..Question::default() };
    let driver = Driver { game, tracker: &Tracker::new(&question, &|_| {}), budget };
    let (domains, mut answer): (Vec<_>, _) = (zones.iter().map(|(_, zone)| Domain::new(zone.clone())).collect(), None);
    driver.functions(&Demand { zones, gap: tolerance.clone(), keeps_log: false }, |solver| {
        match on_domains(solver, &domains, tolerance, budget)? {
            found if found.is_answered => answer = Some(found),
            found => observer(found),
        }
        Ok(answer.is_some())
    })?;
    Ok(answer.expect("the driver goes on until there is one"))
}

fn on_domains(
    solver: &Solver,
    domains: &[Domain],
    tolerance: &Rational,
    budget: &Budget,
) -> Result<Values, Interrupted> {
    let mut found =
        Values { zones: Vec::new(), is_answered: true, proof: solver.proof(), statistics: solver.statistics() };
    for (domain, &node) in domains.iter().zip(&solver.arena.roots) {
        let on_zone = |function: &Function| restricted(function, &solver.arena.nodes[node].entry, domain, budget);
        let (lower, upper) = (on_zone(&solver.lower[node])?, on_zone(&solver.upper[node])?);
        let is_exact = !upper.exceeds(&lower, domain, budget)?;
        found.is_answered &= is_exact || !upper.exceeds(&lower.clone().plus(tolerance), domain, budget)?;
        let written =
            |function: &Function| function.pieces().iter().map(|piece| ClockPiece::new(piece, &domain.frame)).collect();
        let (lower, upper) = (written(if is_exact { &upper } else { &lower }), written(&upper));
        found.zones.push(ZoneValues { lower, upper, is_exact });
    }
    Ok(found)
}

/// The function on a part of its domain.
fn restricted(function: &Function, whole: &Domain, part: &Domain, budget: &Budget) -> Result<Function, Interrupted> {
    let back = part.frame.pull_back(&Resets::NONE, &whole.frame);
    let pieces: Vec<Piece> =
        function.pieces().iter().filter_map(|piece| piece.pulled_back(&back, &part.cell)).collect();
    Function::lower_envelope(part, pieces, budget)
}

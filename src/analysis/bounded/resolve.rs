//! Rewrites guards and final weights so that they no longer read the clocks that are above their ceilings.

use crate::game::{FinalWeight, Owed};
use crate::geometry::{ClockConstraint, ClockSet, Zone};

pub fn mentions(constraint: &ClockConstraint, clocks: ClockSet) -> bool {
    constraint.clocks().any(|clock| clocks.contains(clock))
}

/// A conjunction without the clocks that are above their ceilings.
pub struct Resolved {
    pub kept: Vec<ClockConstraint>,
    /// Where `kept` holds.
    pub zone: Zone,
    /// The clocks whose lost values it needs. If there are none, `kept` is equivalent to it, and otherwise weaker.
    pub lost: ClockSet,
}

/// `None` if the conjunction fails all over `known`.
pub fn conjunction(all: &[ClockConstraint], known: &Zone, above: ClockSet) -> Option<Resolved> {
    let (gone, kept): (Vec<_>, Vec<_>) = all.iter().cloned().partition(|constraint| mentions(constraint, above));
    let zone = known.clone().constrained_by(&kept)?;
    if !gone.is_empty() {
        zone.clone().constrained_by(&gone)?;
    }
    let open = gone.iter().filter(|constraint| !zone.implies(constraint));
    let lost = open.flat_map(ClockConstraint::clocks).filter(|&clock| above.contains(clock)).collect();
    Some(Resolved { kept, zone, lost })
}

/// Agrees with `owed` on `known`, unless it adds clocks to `lost`.
pub fn owed(owed: &Owed, known: &Zone, above: ClockSet, lost: &mut ClockSet) -> Owed {
    let Owed::Where(cases) = owed else { return owed.clone() };
    let cases: Vec<Resolved> = cases.iter().filter_map(|case| conjunction(case, known, above)).collect();
    *lost = cases.iter().fold(*lost, |lost, case| lost.union(case.lost));
    match cases.iter().any(|case| case.kept.is_empty()) {
        true => Owed::Always,
        false if cases.is_empty() => Owed::Never,
        false => Owed::Where(cases.into_iter().map(|case| case.kept).collect()),
    }
}

/// A final weight that agrees with `weight` on `known`, unless it adds clocks to `lost`.
pub fn final_weight(weight: &FinalWeight, known: &Zone, above: ClockSet, lost: &mut ClockSet) -> FinalWeight {
    let mut each = |terms: &[FinalWeight]| terms.iter().map(|term| final_weight(term, known, above, lost)).collect();
    match weight {
        FinalWeight::Constant(_) => weight.clone(),
        FinalWeight::Sum(terms) => FinalWeight::Sum(each(terms)),
        FinalWeight::Min(terms) => FinalWeight::Min(each(terms)),
        FinalWeight::Max(terms) => FinalWeight::Max(each(terms)),
        FinalWeight::Affine { .. } => {
            *lost = lost.union(weight.clocks().intersection(above));
            weight.clone()
        }
        FinalWeight::If { guard, then, otherwise } => {
            let cases: Vec<Resolved> = guard.iter().filter_map(|all| conjunction(all, known, above)).collect();
            if cases.is_empty() {
                return final_weight(otherwise, known, above, lost);
            }
            if cases.iter().any(|case| case.lost.is_empty() && case.zone == *known) {
                return final_weight(then, known, above, lost);
            }
            *lost = cases.iter().fold(*lost, |lost, case| lost.union(case.lost));
            FinalWeight::If {
                guard: cases.into_iter().map(|case| case.kept).collect(),
                then: Box::new(final_weight(then, known, above, lost)),
                otherwise: Box::new(final_weight(otherwise, known, above, lost)),
            }
        }
    }
}

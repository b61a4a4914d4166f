//! The canonical texts that digests are made of. Saved strategies hold their hashes, so they must never change.

use sha3::{Digest, Sha3_256};

use crate::geometry::{ClockConstraint, ClockId, Zone};
use crate::model::{Clock, FinalWeight};

pub fn sorted(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    items.sort_unstable();
    format!("({})", items.join(" "))
}

pub fn clock_name(clocks: &[Clock], clock: Option<ClockId>) -> &str {
    clock.map_or("0", |clock| &clocks[clock.index()].name)
}

pub fn zone_of(clocks: &[Clock], mut constraints: impl Iterator<Item = ClockConstraint>) -> Option<Zone> {
    constraints.try_fold(Zone::universe(clocks.len()), |zone, constraint| zone.constrained(&constraint))
}

/// A union of zones, without those that another one includes.
pub fn zones(clocks: &[Clock], zones: impl IntoIterator<Item = Zone>) -> String {
    let mut greatest: Vec<Zone> = Vec::new();
    for zone in zones {
        if !greatest.iter().any(|known| known.includes(&zone)) {
            greatest.retain(|known| !zone.includes(known));
            greatest.push(zone);
        }
    }
    let bound = |ClockConstraint { plus, minus, bound }| {
        let relation = if bound.strict { "<" } else { "<=" };
        format!("{}-{}{relation}{}", clock_name(clocks, plus), clock_name(clocks, minus), bound.limit)
    };
    sorted(greatest.iter().map(|zone| sorted(zone.constraints().map(bound))))
}

pub fn final_weight(clocks: &[Clock], weight: &FinalWeight) -> String {
    let all = |terms: &[FinalWeight]| sorted(terms.iter().map(|term| final_weight(clocks, term)));
    match weight {
        FinalWeight::Constant(value) => format!("{value}()"),
        FinalWeight::Affine { coefficients, constant } => {
            let terms = coefficients.iter().zip(clocks).filter(|(coefficient, _)| !coefficient.is_zero());
            format!("{constant}{}", sorted(terms.map(|(coefficient, clock)| format!("{coefficient}*{}", clock.name))))
        }
        FinalWeight::Sum(terms) => format!("sum{}", all(terms)),
        FinalWeight::Min(terms) => format!("min{}", all(terms)),
        FinalWeight::Max(terms) => format!("max{}", all(terms)),
        FinalWeight::If { guard, then, otherwise } => {
            let guard = zones(clocks, guard.iter().filter_map(|all| zone_of(clocks, all.iter().cloned())));
            format!("if({guard} {} {})", final_weight(clocks, then), final_weight(clocks, otherwise))
        }
    }
}

pub fn hash(mut facts: Vec<String>) -> String {
    facts.sort_unstable();
    let mut hasher = Sha3_256::new();
    facts.iter().for_each(|fact| hasher.update(fact));
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

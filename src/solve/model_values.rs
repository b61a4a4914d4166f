//! Value functions in the model's own locations and clocks, from those of its bounded game.

use std::collections::BTreeMap;

use super::{Interval, Proof, Question, Statistics, Values};
use crate::analysis::reach::{Next, explore};
use crate::analysis::{Bounded, Coverage};
use crate::budget::{Budget, Interrupted};
use crate::game::LocationId;
use crate::geometry::{ClockId, ClockPiece, ClockSet, LinearConstraint, Relation, Zone};

/// Bounds on the value of one location of the model. A clock without a bound may have none in a piece either.
#[derive(Clone, Debug)]
pub struct LocationValues {
    pub location: LocationId,
    pub lower: Vec<ClockPiece>,
    pub upper: Vec<ClockPiece>,
    pub is_exact: bool,
}

#[derive(Clone, Debug)]
pub struct ModelValues {
    /// In the order of the text, then by indices and by variables.
    pub locations: Vec<LocationValues>,
    pub coverage: Coverage,
    pub start: Interval,
    pub proof: Proof,
    pub statistics: Statistics,
}

/// Bounds the values of the model's locations that are `wanted`. `observer` gets those that are not yet close enough.
pub fn model_values(
    bounded: &Bounded,
    wanted: impl Fn(LocationId) -> bool,
    question: &Question,
    budget: &Budget,
    observer: &dyn Fn(ModelValues),
) -> Result<ModelValues, Interrupted> {
    let start = &bounded.game.start;
    let mut zones = vec![(start.location, Zone::point(&start.clocks))];
    zones.extend(covered_zones(bounded, wanted, budget)?);
    let translate = |values| in_model(bounded, &zones, values);
    super::values(&bounded.game, &zones, question, budget, &|values| observer(translate(values))).map(translate)
}

/// Disjoint zones of the bounded game, in which the dropped clocks are 0.
fn covered_zones(
    bounded: &Bounded,
    wanted: impl Fn(LocationId) -> bool,
    budget: &Budget,
) -> Result<Vec<(LocationId, Zone)>, Interrupted> {
    let locations = bounded.game.location_ids().filter(|&location| wanted(bounded.model_location(location)));
    if bounded.coverage == Coverage::Everywhere {
        let zone = |location| Some((location, bounded.model_zone(location)?.reset(bounded.dropped(location))));
        return Ok(locations.filter_map(zone).collect());
    }
    let reached = explore(&bounded.game, budget, |_| Next::Continue)?;
    let mut zones = Vec::new();
    for location in locations {
        let (first, Some(place)) = (zones.len(), bounded.model_zone(location)) else { continue };
        let dropped = bounded.dropped(location);
        for (zone, _) in reached.zones(location) {
            let mut parts = Vec::from_iter(zone.clone().reset(dropped).intersection(&place.clone().reset(dropped)));
            for (_, earlier) in &zones[first..] {
                budget.spend(10 * parts.len() as u64)?;
                parts = parts.iter().flat_map(|part| part.difference(earlier)).collect();
            }
            zones.extend(parts.into_iter().map(|part| (location, part)));
        }
    }
    Ok(zones)
}

/// The first zone is the start.
fn in_model(bounded: &Bounded, zones: &[(LocationId, Zone)], values: Values) -> ModelValues {
    let at_start = |pieces: &[ClockPiece]| pieces[0].at(&bounded.game.start.clocks);
    let start = Interval { lower: at_start(&values.zones[0].lower), upper: at_start(&values.zones[0].upper) };
    let mut found: BTreeMap<LocationId, ([Vec<ClockPiece>; 2], bool)> = BTreeMap::new();
    for (&(location, _), bounds) in zones.iter().zip(values.zones).skip(1) {
        let Some(place) = bounded.model_zone(location) else { continue };
        let (lists, is_exact) = found.entry(bounded.model_location(location)).or_insert((Default::default(), true));
        *is_exact &= bounds.is_exact;
        for (list, pieces) in lists.iter_mut().zip([bounds.lower, bounds.upper]) {
            merge_into(list, pieces.into_iter().map(|piece| drawn_out(piece, bounded.dropped(location), &place)));
        }
    }
    let locations = found.into_iter().map(|(location, (lists, is_exact))| {
        let [lower, upper] = lists.map(|mut pieces| {
            pieces.iter_mut().for_each(|piece| piece.vertices.sort());
            pieces.sort_by(|first, second| first.vertices.cmp(&second.vertices));
            pieces
        });
        LocationValues { location, lower, upper, is_exact }
    });
    let mut locations: Vec<LocationValues> = locations.collect();
    locations.sort_by_key(|entry| {
        let location = bounded.model.location(entry.location);
        let of_network = Some(&location.state.locations).filter(|locations| locations.len() > 1);
        (of_network, location.declaration, location.name.len(), &location.name, &location.state.variables)
    });
    let (proof, statistics) = (values.proof, values.statistics);
    ModelValues { locations, coverage: bounded.coverage, start, proof, statistics }
}

/// Adds the pieces of one zone. The solver has merged those among themselves, but not with other zones' pieces.
fn merge_into(list: &mut Vec<ClockPiece>, pieces: impl Iterator<Item = ClockPiece>) {
    let mut added = Vec::new();
    for mut piece in pieces {
        while let Some((index, both)) = list.iter().enumerate().find_map(|(i, other)| Some((i, union(&piece, other)?)))
        {
            list.swap_remove(index);
            piece = both;
        }
        added.push(piece);
    }
    list.append(&mut added);
}

/// Lets each dropped clock, which is 0 in `piece`, take all the values that it has in `place`.
fn drawn_out(mut piece: ClockPiece, dropped: ClockSet, place: &Zone) -> ClockPiece {
    for clock in dropped.iter() {
        let Some(floor) = place.bound(None, Some(clock)) else { continue };
        piece.constraints.retain(|constraint| constraint.coefficients[clock.index()].is_zero());
        let axis =
            |sign: i64| ClockId::all(place.clock_count()).map(move |other| (sign * i64::from(other == clock)).into());
        piece.directions.push(axis(1).collect());
        let relation = if floor.strict { Relation::Less } else { Relation::AtMost };
        let constant = floor.limit.clone();
        piece.constraints.push(LinearConstraint { coefficients: axis(-1).collect(), relation, constant });
        piece.vertices.iter_mut().for_each(|vertex| vertex[clock.index()] = -&floor.limit);
    }
    piece
}

/// It may say no where a strict constraint is tight at a vertex that the piece lacks.
fn satisfies(piece: &ClockPiece, constraint: &LinearConstraint) -> bool {
    piece.constraints.contains(constraint)
        || piece.directions.iter().all(|direction| constraint.is_kept_along(direction))
            && piece.vertices.iter().all(|vertex| constraint.holds(vertex))
}

/// If each has one constraint that the other breaks, and every point satisfies one of those two, then the remaining
/// constraints describe the union.
fn union(own: &ClockPiece, theirs: &ClockPiece) -> Option<ClockPiece> {
    if (&own.coefficients, &own.constant) != (&theirs.coefficients, &theirs.constant) {
        return None;
    }
    let (mut shared, left): (Vec<_>, Vec<_>) = own.constraints.iter().partition(|it| satisfies(theirs, it));
    let (more, right): (Vec<_>, Vec<_>) = theirs.constraints.iter().partition(|it| satisfies(own, it));
    let (&[left], &[right]) = (&left[..], &right[..]) else { return None };
    let are_opposite =
        left.constant == -&right.constant && left.coefficients.iter().zip(&right.coefficients).all(|(a, b)| *a == -b);
    let leave_no_gap = matches!(
        (left.relation, right.relation),
        (Relation::AtMost, Relation::AtMost | Relation::Less) | (Relation::Less, Relation::AtMost)
    );
    if !(are_opposite && leave_no_gap) {
        return None;
    }
    shared.extend(more);
    shared.sort();
    // Of parallel inequalities, the tightest is enough.
    shared.sort_by_key(|it| (&it.coefficients, it.relation == Relation::Equal, &it.constant));
    shared.dedup_by_key(|it| (&it.coefficients, it.relation == Relation::Equal));
    let vertices = [&own.vertices[..], &theirs.vertices].concat();
    let directions = [&own.directions[..], &theirs.directions].concat();
    Some(ClockPiece { constraints: shared.into_iter().cloned().collect(), vertices, directions, ..own.clone() })
}

//! From rules on the bounded game to tables on the model, which say no more than tells their rows apart.

use std::collections::BTreeMap;

use super::evidence::{Evidence, Source};
use super::explore::Visit;
use super::table::{Affine, Need, Row, Table, Tables, WeightBound};
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::game::{LocationId, Player};
use crate::geometry::cells::meeting;
use crate::geometry::{Cell, ClockPiece, Domain, LinearConstraint, Piece, Relation};

pub fn tables(
    bounded: &Bounded,
    evidence: &Evidence,
    visits: BTreeMap<LocationId, Visit>,
    budget: &Budget,
) -> Result<Tables, Interrupted> {
    let mut places: BTreeMap<LocationId, usize> = BTreeMap::new();
    visits.keys().for_each(|&location| *places.entry(bounded.model_location(location)).or_default() += 1);
    let mut rules = visits.values().flat_map(|visit| visit.rules.iter().flatten());
    let has_horizon = matches!(evidence.source, Source::Horizon(_));
    let has_memory = has_horizon || rules.any(|(rule, is_needed)| *is_needed && !rule.is_unconditional());
    let mut tables: BTreeMap<LocationId, Table> = BTreeMap::new();
    for (location, visit) in visits {
        let origin = bounded.model_location(location);
        let (table, is_over) = (tables.entry(origin).or_default(), bounded.game.location(location).is_target());
        let Some(domain) = evidence.domain(location).filter(|_| !is_over) else { continue };
        let ceilings = if places[&origin] > 1 { ceilings(bounded, location) } else { Vec::new() };
        let condition = |cell: &Cell| condition(cell, domain, &ceilings);
        for (rule, _) in visit.rules.into_iter().flatten().filter(|(_, is_needed)| *is_needed) {
            budget.spend(50)?;
            let needs = Affine::of(&rule.needs, &domain.frame).map(|allowance| Need { allowance, lap: rule.lap });
            let row = Row::new(condition(&rule.cell), rule.action);
            table.rows.push(match needs {
                Some(need) if has_horizon => {
                    Row { moves_left: need.allowance.constant.to_i64().unwrap_or_default() as u64, ..row }
                }
                needs => Row { needs, ..row },
            });
        }
        if has_memory {
            continue;
        }
        let reached: Vec<Cell> = visit.zones.iter().filter_map(|zone| domain.part(zone)).collect();
        let bound = evidence.bound(location, domain, budget)?;
        let bound = if evidence.player == Player::Max { bound.negated() } else { bound };
        let is_reached = |piece: &&Piece| reached.iter().any(|cell| meeting(cell, &piece.cell).is_some());
        for piece in bound.pieces().iter().filter(is_reached) {
            budget.spend(50)?;
            let ClockPiece { coefficients, constant, .. } = ClockPiece::new(piece, &domain.frame);
            table.bounds.push(WeightBound { condition: condition(&piece.cell), coefficients, constant });
        }
    }
    for (_, table) in tables.iter_mut().filter(|(location, _)| places[location] > 1) {
        join_across_ceilings(&mut table.rows, budget)?;
    }
    Ok(tables.into_iter().map(|(location, table)| (bounded.model.location(location).state.clone(), table)).collect())
}

/// What tells a location of the bounded game from the others that stand for the same location of the model.
fn ceilings(bounded: &Bounded, location: LocationId) -> Vec<LinearConstraint> {
    let invariant = bounded.model.invariant_zone(bounded.model_location(location));
    let Some((zone, invariant)) = bounded.model_zone(location).zip(invariant) else { return Vec::new() };
    let cuts = zone.constraints().filter(|limit| limit.clocks().count() == 1 && !invariant.implies(limit));
    cuts.map(|limit| LinearConstraint::of(&limit, zone.clock_count())).collect()
}

/// Leaves out what holds in all of the domain. That covers the dropped clocks, which are not 0 in the model.
fn condition(cell: &Cell, domain: &Domain, ceilings: &[LinearConstraint]) -> Vec<LinearConstraint> {
    let known = LinearConstraint::describing(&domain.cell, &domain.frame);
    let mut all = LinearConstraint::describing(cell, &domain.frame);
    all.retain(|constraint| !known.contains(constraint));
    all.extend_from_slice(ceilings);
    // Of two parallel inequalities, the tighter is enough.
    let key = |it: &LinearConstraint| (it.coefficients.clone(), it.relation == Relation::Equal);
    all.sort_by_cached_key(|constraint| (key(constraint), constraint.constant.clone(), constraint.relation));
    all.dedup_by(|later, earlier| later.relation != Relation::Equal && key(later) == key(earlier));
    all
}

/// Joins rows that differ only in the side of one border that they are on.
fn join_across_ceilings(rows: &mut Vec<Row>, budget: &Budget) -> Result<(), Interrupted> {
    if rows.iter().any(|row| row.needs.is_some() || row.moves_left > 0) {
        return Ok(());
    }
    let mut index = 0;
    while index < rows.len() {
        budget.spend(1 + index as u64)?;
        let alike = (0..index).filter(|&other| rows[other].action == rows[index].action);
        let mut joins =
            alike.filter_map(|other| Some((other, joined(&rows[other].condition, &rows[index].condition)?)));
        match joins.next() {
            Some((other, condition)) => {
                rows.remove(index);
                (rows[other].condition, index) = (condition, other);
            }
            None => index += 1,
        }
    }
    Ok(())
}

fn joined(first: &[LinearConstraint], second: &[LinearConstraint]) -> Option<Vec<LinearConstraint>> {
    let (common, own): (Vec<_>, Vec<_>) = first.iter().cloned().partition(|constraint| second.contains(constraint));
    let other: Vec<_> = second.iter().filter(|constraint| !first.contains(constraint)).collect();
    let ([own], [other]) = (&own[..], &other[..]) else { return None };
    let is_complement = matches!(
        (own.relation, other.relation),
        (Relation::Less, Relation::AtMost) | (Relation::AtMost, Relation::Less)
    ) && own.constant == -&other.constant
        && own.coefficients.iter().zip(&other.coefficients).all(|(own, other)| *own == -other);
    is_complement.then_some(common)
}

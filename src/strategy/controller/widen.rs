//! Drops the conditions on clocks that decide nothing, given that the first row that applies is followed.

use crate::geometry::{LinearConstraint, Rational, Relation};
use crate::strategy::table::Row;

/// Some row of a state applies wherever a play can be. If the rows ask about the clocks alone, at most one does.
pub fn widened(rows: &[Row]) -> Vec<Row> {
    let mut rows = rows.to_vec();
    if rows.iter().any(|row| row.needs.is_some() || row.moves_left > 0) {
        return rows;
    }
    // The last rows need no condition, so that place goes to leaving the move, or else to the commonest action.
    let counts = rows.iter().map(|row| (row, rows.iter().filter(|other| other.action == row.action).count()));
    let commonest = counts.max_by_key(|(row, count)| (row.action.is_none(), *count));
    let Some(last) = commonest.map(|(row, _)| row.action.clone()) else { return rows };
    rows.sort_by_key(|row| row.action == last);
    let mut widened: Vec<Row> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let rivals = rows[index + 1..].iter().filter(|later| later.action != row.action);
        let condition = telling(&row.condition, rivals);
        let is_hidden = widened.iter().any(|earlier| earlier.condition.iter().all(|it| row.condition.contains(it)));
        if !is_hidden {
            widened.push(Row::new(condition, row.action.clone()));
        }
    }
    widened
}

/// Enough of the constraints to rule out each rival.
fn telling<'a>(condition: &[LinearConstraint], rivals: impl Iterator<Item = &'a Row>) -> Vec<LinearConstraint> {
    let mut kept: Vec<LinearConstraint> = Vec::new();
    for rival in rivals {
        let rules_out = |own: &&LinearConstraint| rival.condition.iter().any(|other| contradict(own, other));
        if !kept.iter().any(|own| rules_out(&own)) {
            let Some(needed) = condition.iter().find(rules_out) else { return condition.to_vec() };
            kept.push(needed.clone());
        }
    }
    kept.sort();
    kept
}

/// Whether the two bound one sum from opposite sides, and leave nothing between.
fn contradict(first: &LinearConstraint, second: &LinearConstraint) -> bool {
    let pairs = || first.coefficients.iter().zip(&second.coefficients);
    let is_strict = first.relation == Relation::Less || second.relation == Relation::Less;
    let is_empty = |room: Rational| room.is_negative() || room.is_zero() && is_strict;
    let below = |low: &LinearConstraint, high: &LinearConstraint| {
        low.relation == Relation::Equal && is_empty(&high.constant - &low.constant)
    };
    pairs().all(|(own, other)| *own == -other) && is_empty(&first.constant + &second.constant)
        || pairs().all(|(own, other)| own == other) && (below(first, second) || below(second, first))
}

//! Sets of valuations as lists of convex cells.

use std::cmp::Ordering;

use super::{Cell, Cost, Domain, Halfspace, Where, is_covered};

pub fn meeting(first: &Cell, second: &Cell) -> Option<Cell> {
    Where::Everywhere.meeting(first, second)
}

/// Takes the points of `hole` out of `cells`, and returns them.
pub fn take(cells: &mut Vec<Cell>, hole: &Cell) -> Vec<Cell> {
    let mut taken = Vec::new();
    for cell in std::mem::take(cells) {
        match meeting(&cell, hole) {
            Some(both) => {
                cell.subtract(&both, cells);
                taken.push(both);
            }
            None => cells.push(cell),
        }
    }
    taken
}

/// The part of the cell where `cost <= limit`.
pub fn where_at_most(cell: Cell, cost: &Cost, limit: &Cost) -> Option<Cell> {
    match cost.above(limit) {
        Where::Nowhere => Some(cell),
        Where::Positive(excess) => cell.cut(&Halfspace::closed(excess.reduced().negated())),
        _ => None,
    }
}

/// The union of the cells, if it is convex and their own borders cut it out.
pub fn convex_union(cells: &[&Cell], domain: &Domain) -> Option<Cell> {
    let lies_beyond = |cell: &Cell, border: &Halfspace| {
        !cell.has_sign(&border.form, Ordering::Greater) && !cell.has_sign(&border.form, Ordering::Equal)
    };
    if let [first, second] = cells
        && first.halfspaces().iter().any(|border| lies_beyond(second, border))
    {
        return None;
    }
    let mut hull = domain.cell.clone();
    for border in cells.iter().flat_map(|cell| cell.halfspaces()) {
        let choices = [true, false].map(|strict| Halfspace { form: border.form.clone(), strict });
        if let Some(common) = choices.iter().find(|choice| cells.iter().all(|cell| cell.lies_in(choice))) {
            hull = hull.cut(common)?;
        }
    }
    is_covered(&hull, cells.iter().copied()).then_some(hull)
}

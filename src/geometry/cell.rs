//! Cells: convex sets cut out by strict and non-strict halfspaces.
//!
//! A cell keeps the vertices of its closure beside its halfspaces, each with the halfspaces that are tight at it
//! (the double description of Motzkin and others). Cutting is then a matter of sign tests. A cell is never empty:
//! it has a vertex, and no strict halfspace is tight at all of them, so it holds the closure's relative interior.
//!
//! Points are homogeneous, so a direction in which a cell has no end is a vertex like any other, with denominator 0.
//! The strict halfspace `1 > 0` keeps such vertices out of the cell itself, and no operation treats them apart.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Rational;
use super::incidence::Incidence;
use super::row::{CONSTANT, DIVISOR, FIRST_VARIABLE, Row, Substitution};

/// `form > 0`, or `form >= 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Halfspace {
    pub form: Row,
    pub strict: bool,
}

impl Halfspace {
    pub fn closed(form: Row) -> Halfspace {
        Halfspace { form, strict: false }
    }

    pub fn complement(&self) -> Halfspace {
        Halfspace { form: self.form.negated(), strict: !self.strict }
    }

    pub fn contains(&self, point: &Row) -> bool {
        let sign = self.form.sign_at(point);
        sign.is_gt() || sign.is_eq() && !self.strict
    }

    pub fn substituted(&self, substitution: &Substitution) -> Halfspace {
        Halfspace { form: self.form.substituted(substitution), strict: self.strict }
    }
}

#[derive(Clone, Debug)]
struct Vertex {
    point: Row,
    tight: Incidence,
}

#[derive(Clone, Debug)]
pub struct Cell {
    halfspaces: Vec<Halfspace>,
    vertices: Vec<Vertex>,
    /// The number of variables.
    dimension: u8,
    /// The cell lies in a hyperplane.
    is_flat: bool,
}

impl Cell {
    /// The points above `corner` whose distances from it sum to at most `size`, which is positive, or all of them.
    pub fn simplex(corner: &[Rational], size: Option<&Rational>) -> Cell {
        let dimension = corner.len();
        let mut cell = Cell { halfspaces: vec![], vertices: vec![], dimension: dimension as u8, is_flat: false };
        // Halfspace i is tight at every vertex but vertex i.
        for i in 0..=dimension {
            let zeros: SmallVec<[Rational; 8]> = smallvec::smallvec![Rational::ZERO; FIRST_VARIABLE + dimension];
            let (mut point, mut form) = (zeros.clone(), zeros);
            if size.is_some() || i == dimension {
                point[CONSTANT] = Rational::ONE;
                point[FIRST_VARIABLE..].clone_from_slice(corner);
            }
            if i < dimension {
                point[FIRST_VARIABLE + i] += size.unwrap_or(&Rational::ONE);
                (form[CONSTANT], form[FIRST_VARIABLE + i]) = (-&corner[i], Rational::ONE);
            } else if let Some(size) = size {
                form[CONSTANT] = corner.iter().cloned().sum::<Rational>() + size;
                form[FIRST_VARIABLE..].fill(-Rational::ONE);
            } else {
                form[CONSTANT] = Rational::ONE;
            }
            let (mut tight, strict) = (Incidence::EMPTY, size.is_none() && i == dimension);
            (0..=dimension).for_each(|j| tight.set(j, j != i));
            cell.vertices.push(Vertex { point: Row::from_rationals(&point), tight });
            cell.halfspaces.extend((dimension > 0).then(|| Halfspace { form: Row::from_rationals(&form), strict }));
        }
        cell
    }

    /// The points of the cell, which has no heights, with each height that a closed halfspace allows.
    pub fn prism(mut self, base: Halfspace) -> Cell {
        let (steepness, mut apex) = (base.form.steepness(), Incidence::EMPTY);
        let upwards = if steepness.is_positive() { Row::unit(DIVISOR) } else { Row::unit(DIVISOR).negated() };
        for Vertex { point, tight } in &mut self.vertices {
            *point = Row::combination(&steepness.abs(), point, &-base.form.dot(point), &upwards);
            tight.set(self.halfspaces.len(), true);
        }
        (0..self.halfspaces.len()).for_each(|side| apex.set(side, true));
        self.vertices.push(Vertex { point: upwards, tight: apex });
        self.halfspaces.push(base);
        Cell { dimension: self.dimension + 1, ..self }
    }

    pub fn halfspaces(&self) -> &[Halfspace] {
        &self.halfspaces
    }

    /// The vertices of the closure, with its [directions](Row::is_direction) if it has no end.
    pub fn vertices(&self) -> impl Iterator<Item = &Row> + Clone {
        self.vertices.iter().map(|vertex| &vertex.point)
    }

    /// The vertices at which a halfspace is tight.
    pub fn face(&self, halfspace: usize) -> impl Iterator<Item = &Row> + Clone {
        self.vertices.iter().filter(move |vertex| vertex.tight.contains(halfspace)).map(|vertex| &vertex.point)
    }

    /// Whether two of the halfspaces are tight at one vertex.
    pub fn are_touching(&self, first: usize, second: usize) -> bool {
        self.vertices.iter().any(|vertex| vertex.tight.contains(first) && vertex.tight.contains(second))
    }

    /// A point of the relative interior.
    pub fn inner_point(&self) -> Row {
        self.vertices().fold(Row::from_rationals(&[]), |sum, vertex| sum.plus(vertex))
    }

    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    pub fn is_closed(&self) -> bool {
        self.halfspaces.iter().all(|halfspace| !halfspace.strict)
    }

    pub fn contains(&self, point: &Row) -> bool {
        self.halfspaces.iter().all(|halfspace| halfspace.contains(point))
    }

    /// Whether the form has this sign at some vertex. For a sign other than 0, it then has it in the cell too.
    #[inline]
    pub fn has_sign(&self, form: &Row, sign: Ordering) -> bool {
        self.vertices.iter().any(|vertex| form.sign_at(&vertex.point) == sign)
    }

    pub fn lies_in(&self, halfspace: &Halfspace) -> bool {
        if self.has_sign(&halfspace.form, Ordering::Less) {
            return false;
        }
        // The cell misses a face of its closure exactly when one of its strict halfspaces is tight on all of it.
        let on_border = self.vertices.iter().filter(|vertex| halfspace.form.sign_at(&vertex.point).is_eq());
        !halfspace.strict || common_tight(on_border).is_none_or(|tight| tight.any(|i| self.halfspaces[i].strict))
    }

    pub fn includes(&self, other: &Cell) -> bool {
        self.halfspaces.iter().all(|halfspace| other.lies_in(halfspace))
    }

    /// Where the cell has no end, the result must be cut by strict halfspaces that keep its directions out again.
    pub fn closure(&self) -> Cell {
        let mut closure = self.clone();
        closure.halfspaces.iter_mut().for_each(|halfspace| halfspace.strict = false);
        closure.drop_redundant();
        closure
    }

    /// A copy with room to be cut without growing.
    pub fn roomy_copy(&self) -> Cell {
        let mut halfspaces = Vec::with_capacity(self.halfspaces.len() + 2);
        let mut vertices = Vec::with_capacity(self.vertices.len() * 3 / 2 + 2);
        halfspaces.extend_from_slice(&self.halfspaces);
        vertices.extend_from_slice(&self.vertices);
        Cell { halfspaces, vertices, ..*self }
    }

    /// The part inside the halfspace, if there is one.
    pub fn cut(mut self, halfspace: &Halfspace) -> Option<Cell> {
        let (mut few, mut many) = ([Ordering::Equal; 64], Vec::new());
        let signs = few.get_mut(..self.vertices.len()).unwrap_or_else(|| {
            many.resize(self.vertices.len(), Ordering::Equal);
            &mut many
        });
        let (bit, mut found) = (|sign: Ordering| 1_u8 << (sign as i8 + 1), 0);
        for (sign, vertex) in signs.iter_mut().zip(&self.vertices) {
            *sign = halfspace.form.sign_at(&vertex.point);
            found |= bit(*sign);
        }
        let has = |sign: Ordering| found & bit(sign) != 0;
        let (inside, outside) = (has(Ordering::Greater), has(Ordering::Less));
        if !inside && (halfspace.strict || !has(Ordering::Equal)) {
            return None;
        }
        if !(outside || halfspace.strict && has(Ordering::Equal)) {
            return Some(self);
        }
        if inside && outside {
            self.add_crossings(&halfspace.form, signs);
        }
        let new = self.halfspaces.len();
        self.halfspaces.push(halfspace.clone());
        for index in (0..self.vertices.len()).rev() {
            match signs.get(index) {
                Some(Ordering::Greater) => {}
                Some(Ordering::Less) => drop(self.vertices.swap_remove(index)),
                Some(Ordering::Equal) | None => self.vertices[index].tight.set(new, true),
            }
        }
        if !inside {
            self.is_flat = true;
            if common_tight(self.vertices.iter())?.any(|i| self.halfspaces[i].strict) {
                return None;
            }
        }
        self.drop_redundant();
        Some(self)
    }

    pub fn cut_by<'a>(self, halfspaces: impl IntoIterator<Item = &'a Halfspace>) -> Option<Cell> {
        halfspaces.into_iter().try_fold(self, Cell::cut)
    }

    pub fn intersection(&self, other: &Cell) -> Option<Cell> {
        self.roomy_copy().cut_by(&other.halfspaces)
    }

    /// Adds disjoint cells that hold the points outside `hole`, which must meet the cell.
    pub fn subtract(self, hole: &Cell, parts: &mut Vec<Cell>) {
        // A halfspace that leaves only a border inside comes first, so that the body stays whole.
        let mut borders: SmallVec<[(u8, &Halfspace); 16]> = SmallVec::new();
        for halfspace in hole.halfspaces.iter().filter(|halfspace| !self.lies_in(halfspace)) {
            let sides = [Ordering::Greater, Ordering::Less].map(|sign| self.has_sign(&halfspace.form, sign));
            borders.push((u8::from(sides[0]) + u8::from(!sides[1]), halfspace));
        }
        borders.sort_by_key(|(rank, _)| *rank);
        let Some((_, last)) = borders.pop() else { return };
        let mut rest = self;
        for (_, halfspace) in borders {
            parts.extend(rest.roomy_copy().cut(&halfspace.complement()));
            let Some(inside) = rest.cut(halfspace) else { return };
            rest = inside;
        }
        parts.extend(rest.cut(&last.complement()));
    }

    /// Adds the points where edges cross the form's zeros. Two vertices span an edge when no third one is tight at
    /// all the halfspaces that both are. That needs no test at a vertex with only as many as it must have.
    fn add_crossings(&mut self, form: &Row, signs: &[Ordering]) {
        let dimension = usize::from(self.dimension);
        for outside in (0..signs.len()).filter(|&index| signs[index].is_lt()) {
            let depth = -form.dot(&self.vertices[outside].point);
            let shared = self.vertices[outside].tight.clone();
            let is_simple = shared.count() == dimension;
            for (inside, sign) in signs.iter().enumerate() {
                let kept = &self.vertices[inside];
                let tight = kept.tight.intersection(&shared);
                if (tight.count() + 1 < dimension) | sign.is_le() {
                    continue;
                }
                let mut on_face = self.vertices[..signs.len()].iter().filter(|vertex| tight.is_subset(&vertex.tight));
                if is_simple || kept.tight.count() == dimension || on_face.nth(2).is_none() {
                    let lost = &self.vertices[outside].point;
                    let point = Row::combination(&depth, &kept.point, &form.dot(&kept.point), lost);
                    self.vertices.push(Vertex { point, tight });
                }
            }
        }
    }

    /// Drops each halfspace whose face lies in that of another one, at least as strict. Equations all stay.
    fn drop_redundant(&mut self) {
        let count = self.halfspaces.len();
        let mut covering: SmallVec<[Option<Incidence>; 24]> = smallvec::smallvec![None; count];
        for vertex in &self.vertices {
            vertex.tight.for_each(|i| match &mut covering[i] {
                Some(common) => common.intersect_with(&vertex.tight),
                none => *none = Some(vertex.tight.clone()),
            });
        }
        let equations = if self.is_flat { common_tight(self.vertices.iter()) } else { None };
        let is_equation = |i: usize| equations.as_ref().is_some_and(|equations| equations.contains(i));
        for i in (0..count).rev() {
            let replaces = |j: usize| {
                j != i
                    && covering[j].is_some()
                    && !is_equation(j)
                    && self.halfspaces[j].strict >= self.halfspaces[i].strict
            };
            if !is_equation(i) && covering[i].as_ref().is_some_and(|others| others.any(replaces)) {
                covering[i] = None;
            }
        }
        for i in (0..count).rev().filter(|&i| covering[i].is_none()) {
            self.halfspaces.swap_remove(i);
            let moved = self.halfspaces.len();
            for vertex in &mut self.vertices {
                vertex.tight.set(i, vertex.tight.contains(moved));
                vertex.tight.set(moved, false);
            }
        }
    }
}

/// The halfspaces tight at all of these vertices, if there is one.
fn common_tight<'a>(mut vertices: impl Iterator<Item = &'a Vertex>) -> Option<Incidence> {
    let first = vertices.next()?.tight.clone();
    Some(vertices.fold(first, |common, vertex| common.intersection(&vertex.tight)))
}

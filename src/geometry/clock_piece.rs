//! Pieces written out in the clocks, for those who read or execute them.

use super::row::{CONSTANT, FIRST_VARIABLE};
use super::{Cell, ClockConstraint, ClockId, Frame, Piece, Rational, Row, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
}

/// `coefficients · clocks ⋈ constant`, with one coefficient for each clock. The first that is not 0 is 1 or -1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinearConstraint {
    pub coefficients: Vec<Rational>,
    pub relation: Relation,
    pub constant: Rational,
}

/// Where all the constraints hold, the value is `coefficients · clocks + constant`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClockPiece {
    pub constraints: Vec<LinearConstraint>,
    /// The vertices of the closure, in no order.
    pub vertices: Vec<Vec<Rational>>,
    /// The closure is the hull of the vertices, drawn out without end along these.
    pub directions: Vec<Vec<Rational>>,
    /// All 0 if the constant is infinite.
    pub coefficients: Vec<Rational>,
    pub constant: Value,
}

fn dot(coefficients: &[Rational], valuation: &[Rational]) -> Rational {
    coefficients.iter().zip(valuation).map(|(a, x)| a * x).sum()
}

impl LinearConstraint {
    pub fn of(ClockConstraint { plus, minus, bound }: &ClockConstraint, clocks: usize) -> LinearConstraint {
        let sign = |clock| i64::from(*plus == Some(clock)) - i64::from(*minus == Some(clock));
        LinearConstraint {
            coefficients: ClockId::all(clocks).map(|clock| Rational::from(sign(clock))).collect(),
            relation: if bound.strict { Relation::Less } else { Relation::AtMost },
            constant: bound.limit.clone(),
        }
    }

    pub fn holds(&self, valuation: &[Rational]) -> bool {
        let order = dot(&self.coefficients, valuation).cmp(&self.constant);
        match self.relation {
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Equal => order.is_eq(),
        }
    }

    /// Whether no move along the direction can break it.
    pub fn is_kept_along(&self, direction: &[Rational]) -> bool {
        let speed = dot(&self.coefficients, direction);
        speed.is_zero() || speed.is_negative() && self.relation != Relation::Equal
    }

    /// The constraints on the clocks that describe a cell of a frame.
    pub fn describing(cell: &Cell, frame: &Frame) -> Vec<LinearConstraint> {
        let mut constraints = Vec::new();
        for (clock, base, offset) in frame.equations() {
            let mut coefficients = vec![Rational::ZERO; frame.clock_count()];
            coefficients[clock.index()] = Rational::ONE;
            base.into_iter().for_each(|base| coefficients[base.index()] = -Rational::ONE);
            constraints.push(
                LinearConstraint { coefficients, relation: Relation::Equal, constant: offset.clone() }.normalised(),
            );
        }
        for (index, border) in cell.halfspaces().iter().enumerate() {
            let is_equation = cell.face(index).count() == cell.vertices().count();
            let relation = if is_equation {
                Relation::Equal
            } else if border.strict {
                Relation::Less
            } else {
                Relation::AtMost
            };
            let coefficients = by_clock(&border.form.negated(), frame);
            constraints
                .push(LinearConstraint { coefficients, relation, constant: border.form.entry(CONSTANT) }.normalised());
        }
        constraints.retain(|constraint| !constraint.coefficients.iter().all(Rational::is_zero));
        constraints.sort();
        constraints.dedup();
        constraints
    }

    fn normalised(self) -> LinearConstraint {
        let first =
            self.coefficients.iter().find(|coefficient| !coefficient.is_zero()).cloned().unwrap_or(Rational::ONE);
        let scale = if self.relation == Relation::Equal { first } else { first.abs() };
        let coefficients = self.coefficients.iter().map(|coefficient| coefficient / &scale).collect();
        LinearConstraint { coefficients, relation: self.relation, constant: self.constant / scale }
    }
}

fn by_clock(row: &Row, frame: &Frame) -> Vec<Rational> {
    let mut coefficients = vec![Rational::ZERO; frame.clock_count()];
    for (variable, clock) in frame.variables().iter().enumerate() {
        coefficients[clock.index()] = row.entry(FIRST_VARIABLE + variable);
    }
    coefficients
}

impl ClockPiece {
    pub fn new(piece: &Piece, frame: &Frame) -> ClockPiece {
        let mut coefficients = vec![Rational::ZERO; frame.clock_count()];
        let terms = piece.cost.terms(frame.variables().len()).unwrap_or_default();
        for (clock, term) in frame.variables().iter().zip(terms.into_iter().skip(1)) {
            coefficients[clock.index()] = term;
        }
        let (directions, vertices): (Vec<_>, Vec<_>) = piece.cell.vertices().partition(|vertex| vertex.is_direction());
        ClockPiece {
            constraints: LinearConstraint::describing(&piece.cell, frame),
            vertices: vertices.into_iter().map(|vertex| frame.valuation(vertex)).collect(),
            directions: directions.into_iter().map(|direction| frame.speeds(direction)).collect(),
            coefficients,
            constant: piece.cost.at(&Row::point(&[])),
        }
    }

    pub fn contains(&self, valuation: &[Rational]) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds(valuation))
    }

    pub fn at(&self, valuation: &[Rational]) -> Value {
        self.constant.plus(&dot(&self.coefficients, valuation))
    }
}

//! Rows and functions as the file has them, both ways.

use super::format::{self, ByClock, Number, Operator, Side, Weight};
use crate::geometry::{ClockId, LinearConstraint, Rational, Relation};
use crate::model::{Clock, Party, Player};
use crate::strategy::{Action, Affine, Approach, Lap, Need, Row, WeightBound};

impl From<Player> for format::Player {
    fn from(player: Player) -> format::Player {
        if player == Player::Min { format::Player::Min } else { format::Player::Max }
    }
}

impl From<format::Player> for Player {
    fn from(player: format::Player) -> Player {
        if matches!(player, format::Player::Min) { Player::Min } else { Player::Max }
    }
}

pub struct Saver<'a>(pub &'a [Clock]);

impl Saver<'_> {
    pub fn by_clock(&self, coefficients: &[Rational]) -> ByClock {
        let terms = self.0.iter().zip(coefficients).filter(|(_, coefficient)| !coefficient.is_zero());
        terms.map(|(clock, coefficient)| (clock.name.clone(), Number(coefficient.clone()))).collect()
    }

    fn affine(&self, function: &Affine) -> format::Affine {
        format::Affine {
            coefficients: self.by_clock(&function.coefficients),
            constant: Number(function.constant.clone()),
        }
    }

    fn condition(&self, condition: &[LinearConstraint]) -> Vec<format::Constraint> {
        let constraint = |constraint: &LinearConstraint| format::Constraint {
            coefficients: self.by_clock(&constraint.coefficients),
            op: match constraint.relation {
                Relation::Less => Operator::Less,
                Relation::AtMost => Operator::AtMost,
                Relation::Equal => Operator::Equal,
            },
            constant: Number(constraint.constant.clone()),
        };
        condition.iter().map(constraint).collect()
    }

    pub fn piece(&self, WeightBound { condition, coefficients, constant }: &WeightBound) -> format::Piece {
        let (coefficients, constant) = (self.by_clock(coefficients), Weight(constant.clone()));
        format::Piece { r#where: self.condition(condition), coefficients, constant }
    }

    pub fn row(&self, row @ Row { condition, needs, moves_left, action }: &Row) -> format::Row {
        format::Row {
            r#where: self.condition(condition),
            needs: needs.as_ref().map(|need| self.affine(&need.allowance)),
            moves_left: Some(*moves_left).filter(|&moves| moves > 0),
            lap: row.lap().map(|lap| format::Lap {
                number: lap.number,
                gain: Number(lap.gain.clone()),
                bottomless: lap.is_bottomless,
            }),
            delay: action.as_ref().map(|action| self.affine(&action.delay)),
            approach: row.approach().map(|approach| format::Approach {
                side: if approach.is_later { Side::Later } else { Side::Earlier },
                limits: approach.limits.iter().map(|limit| self.affine(limit)).collect(),
                loss: Number(approach.loss.clone()),
            }),
        }
    }
}

pub fn all<T, U>(items: Vec<T>, convert: impl Fn(T) -> Result<U, String>) -> Result<Vec<U>, String> {
    items.into_iter().map(convert).collect()
}

pub fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// Its errors say what is wrong with the file.
pub struct Loader<'a>(pub &'a [Clock]);

impl Loader<'_> {
    pub fn clock(&self, name: &str) -> Result<ClockId, String> {
        let mut clocks = ClockId::all(self.0.len());
        clocks.find(|clock| self.0[clock.index()].name == name).ok_or(format!("there is no clock `{name}`"))
    }

    fn coefficients(&self, terms: ByClock) -> Result<Vec<Rational>, String> {
        let mut coefficients = vec![Rational::ZERO; self.0.len()];
        for (name, coefficient) in terms {
            coefficients[self.clock(&name)?.index()] = coefficient.0;
        }
        Ok(coefficients)
    }

    fn affine(&self, function: format::Affine) -> Result<Affine, String> {
        Ok(Affine { coefficients: self.coefficients(function.coefficients)?, constant: function.constant.0 })
    }

    fn condition(&self, constraints: Vec<format::Constraint>) -> Result<Vec<LinearConstraint>, String> {
        all(constraints, |format::Constraint { coefficients, op, constant }| {
            let relation = match op {
                Operator::Less => Relation::Less,
                Operator::AtMost => Relation::AtMost,
                Operator::Equal => Relation::Equal,
            };
            Ok(LinearConstraint { coefficients: self.coefficients(coefficients)?, relation, constant: constant.0 })
        })
    }

    pub fn bound(&self, piece: format::Piece) -> Result<WeightBound, String> {
        let (condition, coefficients) = (self.condition(piece.r#where)?, self.coefficients(piece.coefficients)?);
        Ok(WeightBound { condition, coefficients, constant: piece.constant.0 })
    }

    pub fn row(&self, row: format::Row, party: Option<Party>) -> Result<Row, String> {
        let lap = row.lap.map(|lap| Lap { number: lap.number, gain: lap.gain.0, is_bottomless: lap.bottomless });
        require(lap.as_ref().is_none_or(|lap| lap.gain.is_positive()), "the gain of a lap is not positive")?;
        require(lap.is_none() || row.needs.is_some(), "a row has `lap` without `needs`")?;
        let needs = row.needs.map(|needs| self.affine(needs)).transpose()?.map(|allowance| Need { allowance, lap });
        let approach = row.approach.map(|approach| self.approach(approach)).transpose()?;
        require(party.is_some() == row.delay.is_some(), "a row has only one of a move and a delay")?;
        let delay = row.delay.map(|delay| self.affine(delay)).transpose()?;
        let action = party.zip(delay).map(|(party, delay)| Action { party, delay, approach });
        Ok(Row { condition: self.condition(row.r#where)?, needs, moves_left: row.moves_left.unwrap_or(0), action })
    }

    fn approach(&self, format::Approach { side, limits, loss }: format::Approach) -> Result<Approach, String> {
        require(!limits.is_empty(), "an approach has no limit")?;
        require(!loss.0.is_negative(), "an approach has a negative loss")?;
        Ok(Approach { is_later: side == Side::Later, limits: all(limits, |limit| self.affine(limit))?, loss: loss.0 })
    }
}

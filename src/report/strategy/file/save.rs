//! From a strategy to its file.

use serde_json::Value as Json;

use super::digest::digest;
use super::format::{self, ByClock, Number, Operator, Side, Weight};
use super::{start, variables};
use crate::game::{EdgeId, Game, Player};
use crate::geometry::{LinearConstraint, Rational, Relation};
use crate::report::Document;
use crate::report::strategy::position;
use crate::strategy::{Affine, Row, Strategy, WeightBound};

pub fn to_json(document: &Document, game: &Game, strategy: &Strategy) -> Json {
    let saver = Saver { document, game };
    let tables = strategy.tables.iter().map(|(&location, table)| format::Table {
        location: game.location(location).name.to_string(),
        variables: variables(game, location),
        rows: table.rows.iter().map(|row| saver.row(row)).collect(),
        bounds: table.bounds.iter().map(|bound| saver.piece(bound)).collect(),
    });
    serde_json::json!(format::File {
        format: format::NAME.to_owned(),
        version: format::VERSION,
        game: format::Identity { digest: digest(game), start: start(game) },
        player: if strategy.player == Player::Min { format::Player::Min } else { format::Player::Max },
        aim: Weight(strategy.aim.clone()),
        margin: Number(strategy.margin.clone()),
        tables: tables.collect(),
    })
}

struct Saver<'a> {
    document: &'a Document,
    game: &'a Game,
}

impl Saver<'_> {
    fn by_clock(&self, coefficients: &[Rational]) -> ByClock {
        let terms = self.game.clocks.iter().zip(coefficients).filter(|(_, coefficient)| !coefficient.is_zero());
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

    fn piece(&self, WeightBound { condition, coefficients, constant }: &WeightBound) -> format::Piece {
        let (coefficients, constant) = (self.by_clock(coefficients), Weight(constant.clone()));
        format::Piece { r#where: self.condition(condition), coefficients, constant }
    }

    fn row(&self, Row { condition, needs, action }: &Row) -> format::Row {
        let lap = needs.as_ref().and_then(|need| need.lap.as_ref());
        format::Row {
            r#where: self.condition(condition),
            needs: needs.as_ref().map(|need| self.affine(&need.allowance)),
            lap: lap.map(|lap| format::Lap {
                number: lap.number,
                gain: Number(lap.gain.clone()),
                bottomless: lap.is_bottomless,
            }),
            delay: self.affine(&action.delay),
            approach: action.approach.as_ref().map(|approach| format::Approach {
                side: if approach.is_later { Side::Later } else { Side::Earlier },
                limits: approach.limits.iter().map(|limit| self.affine(limit)).collect(),
                loss: Number(approach.loss.clone()),
            }),
            edge: self.edge(action.edge),
        }
    }

    fn edge(&self, id: EdgeId) -> format::Edge {
        let (game, edge, position) = (self.game, self.game.edge(id), position(self.document, self.game, id));
        format::Edge {
            to: game.location(edge.target).name.to_string(),
            variables: variables(game, edge.target),
            resets: edge.resets.clocks().iter().map(|clock| game.clocks[clock.index()].name.clone()).collect(),
            weight: Number(edge.weight.clone()),
            label: game.label(id).map(str::to_owned),
            line: position.line,
            column: position.column,
            indices: game.loop_indices(id).map(|(name, index)| (name.to_owned(), index)).collect(),
        }
    }
}

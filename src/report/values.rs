//! Value functions as tables and as JSON.

use serde_json::{Map, Value as Json, json};

use super::{formula, json, names, plain};
use crate::analysis::Coverage;
use crate::game::{Game, LocationId};
use crate::geometry::{ClockPiece, LinearConstraint, Rational, Relation};
use crate::solve::{LocationValues, ModelValues};

/// Conditions up to this long are aligned at their colons.
const WIDEST_ALIGNED: usize = 60;

pub fn text(game: &Game, values: &ModelValues) -> String {
    let mut text = String::new();
    for entry in &values.locations {
        let name = plain(&names::location(game, entry.location));
        let domain = domain(game, entry.location);
        let is_news = |constraint: &&LinearConstraint| !is_trivial(constraint) && !domain.contains(constraint);
        let rows = |pieces: &[ClockPiece]| -> Vec<[String; 2]> {
            let row = |piece: &ClockPiece| {
                let condition = formula::conjunction(&game.clocks, piece.constraints.iter().filter(is_news));
                let condition = if condition.is_empty() { "everywhere".to_owned() } else { condition };
                [condition, formula::affine(&game.clocks, &piece.coefficients, &piece.constant)]
            };
            pieces.iter().map(row).collect()
        };
        if game.clocks.is_empty() && entry.is_exact {
            let gap = if text.is_empty() { "\n" } else { "" };
            text.extend(rows(&entry.upper).iter().map(|[_, value]| format!("{gap}{name}: {value}\n")));
            continue;
        }
        let limits = formula::conjunction(&game.clocks, domain.iter().filter(|constraint| !is_trivial(constraint)));
        text += &if limits.is_empty() { format!("\n{name}\n") } else { format!("\n{name}, where {limits}\n") };
        if entry.is_exact {
            text += &table(&rows(&entry.upper), 2);
        } else {
            text +=
                &format!("  at least\n{}  at most\n{}", table(&rows(&entry.lower), 4), table(&rows(&entry.upper), 4));
        }
    }
    text
}

fn table(rows: &[[String; 2]], indent: usize) -> String {
    let widest = rows.iter().map(|[condition, _]| condition.chars().count()).max();
    let width = widest.filter(|&widest| widest <= WIDEST_ALIGNED).unwrap_or(0);
    rows.iter().map(|[condition, value]| format!("{:indent$}{condition:>width$}: {value}\n", "")).collect()
}

/// Whether it only says that a clock is not negative.
fn is_trivial(constraint: &LinearConstraint) -> bool {
    constraint.relation == Relation::AtMost
        && constraint.constant.is_zero()
        && !constraint.coefficients.iter().any(Rational::is_positive)
}

/// The invariant and the clocks' bounds.
fn domain(game: &Game, location: LocationId) -> Vec<LinearConstraint> {
    game.invariant(location).map(|constraint| formula::linear(&constraint, game.clocks.len())).collect()
}

pub fn coverage_name(coverage: Coverage) -> &'static str {
    match coverage {
        Coverage::Everywhere => "everywhere",
        Coverage::Reachable => "reachable",
    }
}

pub fn to_json(game: &Game, values: &ModelValues) -> Json {
    let list = |pieces: &[ClockPiece]| pieces.iter().map(|piece| piece_json(game, piece)).collect::<Json>();
    let entry = |entry: &LocationValues| {
        json!({
            "name": &*game.location(entry.location).name,
            "variables": json::variables(game, entry.location),
            "exact": entry.is_exact,
            "lower": list(&entry.lower),
            "upper": list(&entry.upper),
        })
    };
    values.locations.iter().map(entry).collect()
}

fn piece_json(game: &Game, piece: &ClockPiece) -> Json {
    let by_clock = |coefficients: &[Rational]| -> Map<String, Json> {
        let terms = game.clocks.iter().zip(coefficients).filter(|(_, factor)| !factor.is_zero());
        terms.map(|(clock, factor)| (clock.name.clone(), factor.to_string().into())).collect()
    };
    let constraints = piece.constraints.iter().map(|constraint| {
        let operator = match constraint.relation {
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Equal => "==",
        };
        let (coefficients, constant) = (by_clock(&constraint.coefficients), constraint.constant.to_string());
        json!({ "coefficients": coefficients, "op": operator, "constant": constant })
    });
    json!({
        "where": constraints.collect::<Json>(),
        "coefficients": by_clock(&piece.coefficients),
        "constant": piece.constant.to_string(),
    })
}

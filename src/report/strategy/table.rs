//! A strategy as a table to read.

use super::{edge_text, promise};
use crate::game::{Game, Player};
use crate::geometry::Value;
use crate::report::{Document, formula, names, plain};
use crate::strategy::{Action, Affine, Need, Row, Strategy};

fn affine(game: &Game, function: &Affine) -> String {
    formula::affine(&game.clocks, &function.coefficients, &function.constant.clone().into())
}

/// One sentence on what the strategy achieves.
pub fn guarantee(strategy: &Strategy) -> String {
    let mut weight = promise(strategy.player, &strategy.aim);
    if strategy.margin.is_positive() && strategy.aim.finite().is_some() {
        weight += &format!(" {} {}", if strategy.player == Player::Min { '+' } else { '-' }, strategy.margin);
    }
    match (strategy.player, &strategy.aim) {
        (Player::Min, _) => format!("Min's strategy: every play ends in a target and weighs {weight}.\n"),
        (Player::Max, Value::PositiveInfinity) => "Max's strategy: no play ends with a finite weight.\n".to_owned(),
        (Player::Max, _) => format!("Max's strategy: every play weighs {weight}.\n"),
    }
}

/// The rows, and how to read them.
pub fn text(document: &Document, game: &Game, strategy: &Strategy) -> String {
    let mut text = String::new();
    for (&location, table) in &strategy.tables {
        let place = names::location(game, location);
        for (index, row) in table.rows.iter().enumerate() {
            let follows_a_need = table.rows[..index].iter().any(|earlier| earlier.needs.is_some());
            let (condition, action) = (condition(game, row, follows_a_need), action(document, game, &row.action));
            text += &(plain(&format!("in {place}{condition}: {action}")) + "\n");
        }
    }
    if text.is_empty() {
        text = format!("{} never has a move to make.\n", strategy.player.name());
    }
    let notes = notes(strategy);
    if notes.is_empty() { text } else { format!("{text}\n{notes}") }
}

fn condition(game: &Game, row: &Row, follows_a_need: bool) -> String {
    let clocks = Some(formula::conjunction(&game.clocks, &row.condition)).filter(|text| !text.is_empty());
    let clocks = clocks.map_or(String::new(), |text| format!(", while {text}"));
    match &row.needs {
        None if follows_a_need => format!(", otherwise{clocks}"),
        None => clocks,
        Some(Need { allowance, lap: None }) => format!("{clocks}, if allowance >= {}", affine(game, allowance)),
        Some(Need { allowance, lap: Some(lap) }) => {
            let (least, rank) = (affine(game, allowance), format!("on lap {} of gain {}", lap.number, lap.gain));
            match lap.is_bottomless {
                true => format!("{clocks}, {rank} with level {least}"),
                false => format!("{clocks}, if allowance >= {least}, {rank} with that level"),
            }
        }
    }
}

fn action(document: &Document, game: &Game, action: &Action) -> String {
    let (edge, delay) = (edge_text(document, game, action.edge), affine(game, &action.delay));
    match &action.approach {
        None if action.delay.is_zero() && game.lets_time_pass(game.edge(action.edge).source) => {
            format!("take {edge} at once")
        }
        None if action.delay.is_zero() => format!("take {edge}"),
        None => format!("wait {delay}, then take {edge}"),
        Some(approach) if approach.is_later => format!("wait just over {delay}, then take {edge}"),
        Some(_) => format!("wait just under {delay}, then take {edge}"),
    }
}

fn notes(strategy: &Strategy) -> String {
    let mut notes = String::new();
    if strategy.needs_allowance() {
        let aim = &strategy.aim;
        notes += &format!("The allowance is {aim} minus the weight so far. Follow the first row that applies.\n");
    }
    if strategy.rows().any(|row| row.needs.as_ref().is_some_and(|need| need.lap.is_some())) {
        notes +=
            "Among the rows of one lap, follow the first with the most whole gains from its level to the allowance.\n";
    }
    if strategy.loses_on_delays() {
        let (margin, refund) =
            (&strategy.margin, if strategy.needs_allowance() { "\nThat share is added to the allowance." } else { "" });
        notes += &format!(
            "\"Just over\" and \"just under\" mean so close that the n-th such move loses at most {margin} / (n (n + 1)).{refund}\n"
        );
    } else if strategy.rows().any(|row| row.action.approach.is_some()) {
        notes += "\"Just over\" and \"just under\" lose nothing here: any delay close enough will do.\n";
    }
    notes
}

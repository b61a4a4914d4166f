//! A play as CSV, with a row for each move.

use super::words::{Words, changes};
use crate::game::Referee;
use crate::report::{Document, number, plain};

const HEADINGS: [&str; 9] = ["move", "time", "delay", "player", "edges", "changes", "weight", "total", "exact"];

/// A spreadsheet takes `4/3` for a date, so the columns of numbers hold decimals, and the last spells them out exactly.
pub fn csv(document: &Document, referee: &Referee) -> Vec<u8> {
    let (network, mut writer) = (referee.network, csv::Writer::from_writer(Vec::new()));
    // Writing to memory cannot fail.
    let _ = writer.write_record(HEADINGS);
    for (index, round) in referee.rounds().iter().enumerate() {
        let (before, after) = (referee.after(index), referee.after(index + 1));
        let ending = referee.prospect().ending.as_ref().filter(|_| index + 1 == referee.rounds().len());
        let total = ending.map_or(after.weight.clone().into(), |(last, _)| last.plus(&after.weight));
        let weight = total.plus(&-&before.weight);
        let [weight_cell, total_cell] =
            [&weight, &total].map(|it| it.finite().map_or_else(|| as_text(&it.to_string()), number::for_spreadsheet));
        let _ = writer.write_record([
            (index + 1).to_string(),
            number::for_spreadsheet(&after.time),
            number::for_spreadsheet(&round.delay),
            round.transition.owner.name().to_owned(),
            as_text(&Words { document, network }.party(&round.transition.party).join(" ")),
            as_text(&changes(network, &before.at.state, round).join(", ")),
            weight_cell,
            total_cell,
            format!("time = {}, delay = {}, weight = {weight}, total = {total}", after.time, round.delay),
        ]);
    }
    let bytes = writer.into_inner().unwrap_or_default();
    // Without the byte order mark, some spreadsheets read UTF-8 in a local encoding.
    if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() }
}

/// An apostrophe keeps a spreadsheet from taking the cell for a formula.
fn as_text(text: &str) -> String {
    let text = plain(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_cell_opens_like_a_formula() {
        for (text, cell) in
            [("=1+1", "'=1+1"), (" @a", "' @a"), ("-inf", "'-inf"), ("\t=a", "␉=a"), ("a -> b", "a -> b")]
        {
            assert_eq!(super::as_text(text), cell);
        }
    }
}

//! Owners of edges, channels, automata and enums as other tools write them.

use super::slip::{Failure, Slip, symbols};
use crate::diagnostic::Code;
use crate::syntax::Token;

pub fn slips(failure: &Failure) -> Vec<Slip> {
    let guesses = [owner_first, owner_as_clause, dashed_arrow, channels, bare_channel, parameters, unclosed_enum];
    guesses.iter().filter_map(|guess| guess(failure)).collect()
}

const OWNER: &str = "an edge is given to a player with `by min` or `by max`";

/// The player that a word stands for.
fn player(word: &str) -> Option<&'static str> {
    match &*word.to_lowercase() {
        "min" | "controllable" => Some("min"),
        "max" | "uncontrollable" => Some("max"),
        _ => None,
    }
}

/// Whether a clause can end before this token.
fn ends_clause(failure: &Failure, index: usize) -> bool {
    failure.token(index).is_some_and(|next| next == Token::Semicolon || next.starts_clause())
}

/// `max a -> b`, `controllable go: a -> b`, and `controllable a` for a location.
fn owner_first(failure: &Failure) -> Option<Slip> {
    let (player, mut arrow) = (player(failure.written(0))?, failure.after_place(1)?);
    if failure.is(arrow, Token::Colon) {
        arrow = failure.after_place(arrow + 1)?;
    }
    if !failure.is(arrow, Token::Arrow) {
        let message = "a location is declared with its owner, `min` or `max`".to_owned();
        let is_foreign = failure.at == 1 && failure.written(0).len() > player.len();
        return is_foreign.then(|| failure.replace(0..1, player, Code::ForeignSpelling, message));
    }
    let end = failure.after_place(arrow + 1).filter(|_| failure.at <= arrow)?;
    Some(failure.keeping(0..end, ("", 1..end, &format!(" by {player}")), OWNER.to_owned()))
}

/// `a -> b max`, `a -> b uncontrollable` and `a -> b controllable = false`.
fn owner_as_clause(failure: &Failure) -> Option<Slip> {
    let at = failure.at;
    let mut player = player(failure.written(at)).filter(|_| failure.is_edge())?;
    let truth = at + 1 + usize::from(matches!(failure.token(at + 1), Some(Token::Assign | Token::Colon)));
    if failure.is(truth, Token::False) {
        player = if player == "min" { "max" } else { "min" };
    }
    let end = if matches!(failure.token(truth), Some(Token::True | Token::False)) { truth + 1 } else { at + 1 };
    let start = if failure.is(at - 1, Token::By) { at - 1 } else { at };
    ends_clause(failure, end)
        .then(|| failure.replace(start..end, &format!("by {player}"), Code::ForeignSpelling, OWNER.to_owned()))
}

/// `a -u-> b`, an uncontrollable edge of UPPAAL-Tiga.
fn dashed_arrow(failure: &Failure) -> Option<Slip> {
    let at = failure.at;
    (failure.is(at, Token::Minus) && failure.written(at + 1) == "u" && failure.is(at + 2, Token::Arrow))
        .then_some(())?;
    let end = failure.after_place(at + 3)?;
    Some(failure.keeping(at..end, ("", at + 2..end, " by max"), OWNER.to_owned()))
}

/// `urgent broadcast chan a, b[2]`, and any other order or list of these words.
fn channels(failure: &Failure) -> Option<Slip> {
    let is_kind = |index| matches!(failure.written(index), "urgent" | "broadcast");
    let is_keyword = |index| matches!(failure.written(index), "chan" | "channel" | "sync");
    let mut start = (0..3).take_while(|&index| is_kind(index) || is_keyword(index)).count();
    let keyword = (0..start).find(|&index| is_keyword(index))?;
    let kinds: String =
        (0..start).filter(|&index| is_kind(index)).map(|index| format!(" {}", failure.written(index))).collect();
    let (mut tokens, mut items) = (Vec::new(), Vec::new());
    let end = loop {
        let end = failure.after_place(start)?;
        let span = failure.span(start..end);
        tokens.extend(symbols(if items.is_empty() { "sync" } else { "; sync" }, span));
        tokens.extend(failure.tokens.range(start..end).copied().chain(symbols(&kinds, span)));
        items.push(format!("sync {}{kinds}", failure.slice(start..end)));
        if !failure.is(end, Token::Comma) {
            break end;
        }
        start = end + 1;
    };
    let message = match failure.written(keyword) {
        "sync" if !kinds.is_empty() => "`urgent` and `broadcast` follow the name of the channel".to_owned(),
        "sync" if items.len() > 1 => "each channel is an item of its own".to_owned(),
        "sync" => return None,
        other => format!("a channel is declared with `sync`, not `{other}`"),
    };
    Some(Slip { tokens, ..failure.replace(0..end, &items.join("; "), Code::ForeignSpelling, message) }.tentative())
}

/// `a -> b go!`
fn bare_channel(failure: &Failure) -> Option<Slip> {
    let (at, end) = (failure.at, failure.after_place(failure.at)?);
    (failure.is_edge()
        && matches!(failure.token(end), Some(Token::Not | Token::Question))
        && ends_clause(failure, end + 1))
    .then(|| {
        failure.keeping(at..end + 1, ("sync ", at..end + 1, ""), "an edge names its channel after `sync`".to_owned())
    })
}

/// `process P()` and `automaton P(i in 0..3)`.
fn parameters(failure: &Failure) -> Option<Slip> {
    let is_head = matches!(failure.written(0), "automaton" | "process" | "template") && failure.is(1, Token::Name);
    let end = (is_head && failure.is(2, Token::OpenParenthesis)).then(|| failure.after_brackets(2))??;
    let span = failure.span(0..end);
    let mut tokens = vec![(Token::Automaton, failure.tokens[0].1), failure.tokens[1]];
    let mut with = format!("automaton {}", failure.written(1));
    if end > 4 {
        tokens.extend(symbols("[", span).chain(failure.tokens.range(3..end - 1).copied()).chain(symbols("]", span)));
        with += &format!("[{}]", failure.slice(3..end - 1));
    }
    let message = "an automaton is written `automaton P`, or `automaton P[i in 0..3]` for several".to_owned();
    Some(Slip { tokens, ..failure.replace(0..end, &with, Code::ForeignSpelling, message) }.tentative())
}

/// `enum Stage { waiting, done;`
fn unclosed_enum(failure: &Failure) -> Option<Slip> {
    let at = failure.at;
    (failure.is(0, Token::Enum) && at > 3).then_some(())?;
    let is_semicolon = failure.is(at, Token::Semicolon);
    if is_semicolon && failure.is(at + 1, Token::CloseBrace) {
        return Some(failure.replace(at..at + 1, "", Code::UnexpectedToken, "an enum holds no `;`".to_owned()));
    }
    let is_member =
        |index| matches!(failure.token(index + 1), Some(Token::Comma | Token::Semicolon | Token::CloseBrace));
    let range = at..at + usize::from(is_semicolon);
    if failure.is(range.end, Token::Name) && is_member(range.end) {
        let message = "the members of an enum are separated by commas".to_owned();
        return Some(failure.replace(range, ",", Code::UnexpectedToken, message));
    }
    let is_end = is_semicolon || failure.token(at).is_none() || failure.starts_line(at) && !is_member(at);
    is_end.then(|| failure.replace(range, " }", Code::UnclosedDelimiter, "missing `}`".to_owned()).tentative())
}

//! Resets and assignments as other tools write them: `x := 0`, `n := n + 1`, `n++`.

use super::slip::{Failure, REACH, Slip};
use crate::diagnostic::Code;
use crate::syntax::{Token, lex};

pub fn slips(failure: &Failure) -> Vec<Slip> {
    // The parser may fail at the place, at a comma before it, or at the operator after it.
    let ends_here = |&start: &usize| failure.after_place(start) == Some(failure.at);
    let before = (failure.at.saturating_sub(REACH)..failure.at).rev().find(ends_here);
    let starts = [Some(failure.at), failure.is(failure.at, Token::Comma).then_some(failure.at + 1), before];
    let mut slips: Vec<_> = starts.into_iter().flatten().filter_map(|start| update(failure, start)).collect();
    if failure.written(failure.at) == ":=" {
        let message = "an assignment or a definition is written `=`, not `:=`".to_owned();
        slips.push(failure.replace(failure.at..failure.at + 1, "=", Code::ForeignSpelling, message));
    }
    slips
}

fn update(failure: &Failure, start: usize) -> Option<Slip> {
    let (operator, previous) = (failure.after_place(start)?, failure.token(start.checked_sub(1)?)?);
    let is_clock = failure.clocks.contains(failure.written(start));
    let (keyword, wanted) = if is_clock { ("reset ", Token::Reset) } else { ("set ", Token::Set) };
    let head = || (start.saturating_sub(REACH)..start).rev().filter_map(|index| failure.token(index));
    head().any(|token| token == Token::Arrow).then_some(())?;
    let is_in_list = head().find(|token| token.starts_clause()) == Some(wanted);
    let (first, lead) = match previous {
        _ if previous == wanted => (start - 1, keyword),
        Token::Comma if is_in_list => (start, ""),
        Token::Comma => (start - 1, if is_clock { " reset " } else { " set " }),
        Token::Reset | Token::Set => (start - 1, keyword),
        _ => (start, if is_in_list { ", " } else { keyword }),
    };
    let (place, written) = (start..operator, [failure.written(operator), failure.written(operator + 1)]);
    // `n -= a + b` is not `n = n - a + b`.
    let is_one_term = failure
        .token(operator + 3)
        .is_some_and(|next| matches!(next, Token::Semicolon | Token::Comma) || next.starts_clause());
    match written {
        [":=" | "=", "0"] if is_clock => {
            let message = format!("a clock is set to 0 with `reset {}`", failure.slice(place.clone()));
            Some(failure.keeping(first..operator + 2, (lead, place, ""), message))
        }
        [":=" | "=", _] if is_clock => {
            let message = format!("a clock is set with `reset {} = ...`", failure.slice(place.clone()));
            Some(failure.keeping(first..operator + 1, (lead, place, " ="), message))
        }
        [":=" | "=", _] => {
            let message = format!("a variable is changed with `set {} = ...`", failure.slice(place.clone()));
            Some(failure.keeping(first..operator + 1, (lead, place, " ="), message))
        }
        [sign @ ("+" | "-"), second] if !is_clock && (second == sign || second == "=" && is_one_term) => {
            let name = failure.slice(place.clone());
            let tail = format!(" = {name} {sign}{}", if second == sign { " 1" } else { "" });
            let message = format!("there is no `{sign}{second}`: the new value is written out");
            let mut slip = failure.keeping(first..operator + 2, (lead, place.clone(), &tail), message);
            // The tail has no text of its own, so the parser is given one of the same type.
            slip.tokens.truncate(lex(lead).count() + place.len());
            slip.tokens.push((Token::Assign, failure.span(operator..operator + 2)));
            slip.tokens.extend(failure.tokens.range(place).filter(|_| second == sign));
            Some(slip)
        }
        _ => None,
    }
}

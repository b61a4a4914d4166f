//! Semicolons, commas and brackets that are missing, or too many.

use super::slip::{Failure, REACH, Slip};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{KEYWORDS, Token};

pub fn stray(written: &str, span: Span) -> Diagnostic {
    let message = if written == ";" { "this `;` ends no item" } else { "this `}` closes no loop" };
    Diagnostic::error(Code::UnexpectedToken, message)
        .with_label(span, "not needed")
        .with_help(format!("remove `{written}`"))
        .with_fix(format!("remove `{written}`"), span, "")
}

pub fn slips(failure: &Failure) -> Vec<Slip> {
    let (at, written) = (failure.at, failure.written(failure.at));
    let change = |range, with, message: &str| {
        failure.replace(range, with, Code::UnexpectedToken, message.to_owned()).tentative()
    };
    let mut slips = Vec::new();
    if at > 0 && is_boundary(failure, at) {
        slips.push(missing_semicolon(failure, at));
    }
    // After a full stop, the parser takes the next name for a member.
    let stops = [failure.back(1), failure.back(2)]
        .into_iter()
        .filter(|&stop| failure.is(stop, Token::Dot) && !failure.touches(stop + 1));
    for end in
        stops.chain(matches!(written, "," | "." | ":").then_some(at)).filter(|&end| is_boundary(failure, end + 1))
    {
        let message = format!("an item ends with `;`, not `{}`", failure.written(end));
        slips.push(failure.replace(end..end + 1, ";", Code::MissingSemicolon, message).tentative());
    }
    match failure.token(at) {
        Some(Token::Comma)
            if matches!(failure.token(0), Some(Token::Min | Token::Max | Token::Target))
                && failure.is(at + 1, Token::Name)
                && failure.after_place(1) == Some(at) =>
        {
            let with = format!("; {}", failure.written(0));
            slips.push(
                failure
                    .replace(at..at + 1, &with, Code::UnexpectedToken, "each location is an item of its own".to_owned())
                    .tentative(),
            );
        }
        Some(Token::Comma) if failure.token(at + 1).is_some_and(Token::starts_clause) => {
            slips.push(change(at..at + 1, "", "clauses are not separated by commas").needing(3));
        }
        Some(Token::Comma) => slips.push(change(at..at + 1, " &&", "conditions are joined with `&&`, not with commas")),
        Some(Token::Colon | Token::Assign) if at > 0 && failure.token(at - 1).is_some_and(Token::starts_clause) => {
            slips.push(
                change(at..at + 1, " ", &format!("no `{written}` follows `{}`", failure.written(at - 1))).needing(2),
            );
        }
        Some(Token::CloseParenthesis | Token::CloseBracket) => {
            slips.push(change(at..at + 1, "", &format!("this `{written}` closes nothing")))
        }
        _ => {}
    }
    if failure.is(failure.back(1), Token::Comma) {
        slips.push(change(at - 1..at, "", "nothing follows this `,`"));
    }
    slips.extend([")", "]"].map(|bracket| {
        failure.replace(at..at, bracket, Code::UnclosedDelimiter, format!("missing `{bracket}`")).tentative()
    }));
    // A channel's declaration after a location is read as a clause, as far as its name.
    let declares = |&start: &usize| failure.is(start, Token::Sync) && failure.after_place(start + 1) == Some(at);
    if let Some(start) = (at.saturating_sub(REACH).max(1)..at)
        .rfind(declares)
        .filter(|&start| failure.starts_line(start) && !failure.is_edge())
    {
        slips.push(missing_semicolon(failure, start));
    }
    slips.extend(braced_array(failure));
    slips.extend(bracketed_range(failure));
    slips.extend(bracketed_loop(failure));
    slips
}

fn missing_semicolon(failure: &Failure, before: usize) -> Slip {
    let message = "missing `;` at the end of this item".to_owned();
    failure.replace(before..before, ";", Code::MissingSemicolon, message).tentative()
}

/// Whether an item or a block seems to end before this token.
fn is_boundary(failure: &Failure, index: usize) -> bool {
    let next_is_name = failure.is(index + 1, Token::Name);
    match failure.token(index) {
        None | Some(Token::CloseBrace) => true,
        Some(
            Token::Clock
            | Token::Const
            | Token::Var
            | Token::Let
            | Token::Min
            | Token::Max
            | Token::Target
            | Token::Initial
            | Token::For
            | Token::Automaton
            | Token::Enum
            | Token::Fn,
        ) => next_is_name || failure.starts_line(index) && !failure.is(index + 1, Token::OpenParenthesis),
        // These open clauses too.
        Some(Token::Sync | Token::Rate) => failure.starts_line(index),
        _ => {
            let after = failure.after_place(index).and_then(|end| failure.token(end));
            let is_keyword = || KEYWORDS.contains(&&*failure.written(index).to_lowercase());
            matches!(after, Some(Token::Arrow | Token::Colon))
                || next_is_name && failure.starts_line(index) && is_keyword()
        }
    }
}

/// `const A = {1, 2};`
fn braced_array(failure: &Failure) -> Option<Slip> {
    let range = failure.at..failure.is(failure.at, Token::OpenBrace).then(|| failure.after_brackets(failure.at))??;
    let with = failure.slice(range.clone()).replace('{', "[").replace('}', "]");
    let tokens = failure.tokens.range(range.clone()).map(|&(token, span)| match token {
        Token::OpenBrace => (Token::OpenBracket, span),
        Token::CloseBrace => (Token::CloseBracket, span),
        _ => (token, span),
    });
    let slip =
        failure.replace(range, &with, Code::ForeignSpelling, "an array is written in square brackets".to_owned());
    Some(Slip { tokens: tokens.collect(), ..slip }.tentative())
}

/// `for (i in 0..3)`
fn bracketed_loop(failure: &Failure) -> Option<Slip> {
    let is_opened = failure.at == 1 && failure.is(0, Token::For) && failure.is(1, Token::OpenParenthesis);
    let end = is_opened.then(|| failure.after_brackets(1))?.filter(|&end| end > 3)?;
    let lead = if failure.touches(1) { " " } else { "" };
    Some(
        failure
            .keeping(1..end, (lead, 2..end - 1, ""), "the head of a loop is written without brackets".to_owned())
            .tentative(),
    )
}

/// `var n: [0..3]`
fn bracketed_range(failure: &Failure) -> Option<Slip> {
    let opens = |&index: &usize| {
        failure.is(index, Token::OpenBracket) && matches!(failure.token(index - 1), Some(Token::Colon | Token::In))
    };
    let open = (1..failure.at).rev().take(20).find(opens).filter(|_| failure.is(failure.at, Token::Dots))?;
    let end = failure.after_brackets(open).filter(|&end| end > failure.at + 1)?;
    Some(failure.keeping(open..end, ("", open + 1..end - 1, ""), "a range is written without brackets".to_owned()))
}

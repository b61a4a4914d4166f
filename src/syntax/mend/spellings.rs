//! Operators and numbers as other languages spell them.

use super::slip::{Failure, REACH, Slip, nesting};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::source::Span;
use crate::syntax::Token;

/// What is written, what is meant, and its name. Spaces do not count, nor does case.
const OPERATORS: &[(&str, &str, &str)] = &[
    ("=<", "<=", "\"at most\""),
    ("<=", "<=", "\"at most\""),
    (">=", ">=", "\"at least\""),
    ("=", "==", "equality"),
    ("==", "==", "equality"),
    ("===", "==", "equality"),
    ("==", "=", "an assignment or a definition"),
    ("<>", "!=", "inequality"),
    ("/=", "!=", "inequality"),
    ("~=", "!=", "inequality"),
    ("=!", "!=", "inequality"),
    ("!==", "!=", "inequality"),
    ("&", "&&", "\"and\""),
    ("&&", "&&", "\"and\""),
    ("and", "&&", "\"and\""),
    ("/\\", "&&", "\"and\""),
    ("|", "||", "\"or\""),
    ("||", "||", "\"or\""),
    ("or", "||", "\"or\""),
    ("\\/", "||", "\"or\""),
    ("~", "!", "\"not\""),
    ("imply", "=>", "\"implies\""),
    ("implies", "=>", "\"implies\""),
    ("mod", "%", "a remainder"),
    ("-->", "->", "an edge"),
    ("->", "->", "an edge"),
    ("=>", "->", "an edge"),
    ("...", "..", "a range"),
    ("..=", "..", "a range"),
    ("…", "..", "a range"),
];

pub fn hash_comment(comment: Span) -> Diagnostic {
    let hash = Span { end: comment.start + 1, ..comment };
    Diagnostic::error(Code::ForeignSpelling, "a comment starts with `//`, not `#`")
        .with_label(hash, "write `//` here")
        .with_help("write `//`")
        .with_fix("write `//`", hash, "//")
}

pub fn slips(failure: &Failure) -> Vec<Slip> {
    let (at, before) = (failure.at, failure.back(1));
    let mut slips = Vec::new();
    for range in [before..at + 1, at..at + 2, at..at + 1] {
        if range.is_empty() || range.end > failure.tokens.len() {
            continue;
        }
        let joined: String = range.clone().map(|index| failure.written(index)).collect();
        for (_, meant, name) in OPERATORS
            .iter()
            .filter(|(written, meant, _)| joined.eq_ignore_ascii_case(written) && (range.len() > 1 || written != meant))
        {
            let message = format!("{name} is written `{meant}`, not `{}`", failure.slice(range.clone()));
            slips.push(failure.replace(range.clone(), meant, Code::ForeignSpelling, message));
        }
    }
    slips.extend(negation(failure));
    slips.extend([at, before].into_iter().filter_map(|index| decimal(failure, index)));
    slips.extend(product(failure));
    slips.extend(choice(failure));
    slips
}

/// `not` binds loosely where it comes from, so `not x <= 1` is `!(x <= 1)`.
fn negation(failure: &Failure) -> Option<Slip> {
    let (start, mut depth) = (failure.back(1), 0);
    failure.written(start).eq_ignore_ascii_case("not").then_some(())?;
    let is_end = |&index: &usize| {
        use Token::*;
        let Some(token) = failure.token(index) else { return true };
        let follows_operand = index > failure.at
            && matches!(failure.token(index - 1), Some(Name | Number | True | False | CloseParenthesis | CloseBracket));
        let is_word = token == Name || token.is_keyword();
        // `2x` and `0,5` are slips of their own, inside the operand.
        let is_loose = matches!(token, And | Or | Implies | Semicolon)
            || matches!(failure.written(index), "&" | "|")
            || token == Comma && decimal(failure, index).is_none()
            || follows_operand && is_word && !(failure.is(index - 1, Number) && failure.touches(index));
        depth += nesting(token);
        depth < 0 || depth == 0 && is_loose
    };
    let end = (failure.at..failure.at + REACH).find(is_end).filter(|&end| end > failure.at)?;
    let form = if failure.after_place(failure.at) == Some(end) {
        ("!", failure.at..end, "")
    } else {
        ("!(", failure.at..end, ")")
    };
    Some(failure.keeping(start..end, form, "\"not\" is written `!`".to_owned()).needing(0))
}

/// `0,5`, `.5` and `5.`, where `point` is the comma or the point.
fn decimal(failure: &Failure, point: usize) -> Option<Slip> {
    let is_digits =
        |index| failure.is(index, Token::Number) && failure.written(index).bytes().all(|byte| byte.is_ascii_digit());
    let has_whole = failure.touches(point) && is_digits(point - 1);
    let has_fraction = failure.touches(point + 1) && is_digits(point + 1);
    let (range, with, message) = match (failure.written(point), has_whole, has_fraction) {
        (",", true, true) => {
            let with = format!("{}.{}", failure.written(point - 1), failure.written(point + 1));
            (point - 1..point + 2, with, "a decimal is written with a point, not a comma")
        }
        (".", false, true) => {
            (point..point + 2, format!("0.{}", failure.written(point + 1)), "a decimal needs a digit before its point")
        }
        (".", true, false) => {
            (point - 1..point + 1, failure.written(point - 1).to_owned(), "a decimal needs a digit after its point")
        }
        _ => return None,
    };
    let mut slip = failure.replace(range.clone(), &with, Code::ForeignSpelling, message.to_owned());
    if failure.written(point) == "," && failure.written(point + 1).len() == 3 && failure.written(point - 1) != "0" {
        let whole = with.replace('.', "");
        slip.error = slip.error.with_help(format!("write `{with}`, or `{whole}` if the comma marks thousands"));
        slip.error = slip.error.with_fix(format!("write `{whole}`"), failure.span(range), whole);
    }
    Some(slip)
}

/// `2x` and `2(x + 1)`.
fn product(failure: &Failure) -> Option<Slip> {
    let (at, before) = (failure.at, failure.back(1));
    // A name that appears nowhere else is more likely a unit, as in `10ms`.
    let is_known = failure.mentions.get(failure.written(at)).is_some_and(|&count| count > 1);
    let is_factor = failure.is(at, Token::OpenParenthesis) || failure.is(at + 1, Token::OpenParenthesis) || is_known;
    let follows_factor =
        failure.is(before, Token::Number) || failure.is(before, Token::CloseParenthesis) && failure.touches(at);
    (is_factor && follows_factor && !failure.starts_line(at)).then(|| {
        let with = if failure.touches(at) { " * " } else { " *" };
        let mut slip =
            failure.replace(at..at, with, Code::ForeignSpelling, "a product needs `*`".to_owned()).needing(2);
        if failure.is(before, Token::Number) && failure.is(at, Token::Name) {
            slip.error = slip.error.with_help(format!("write `{} * {}`", failure.written(before), failure.written(at)));
        }
        slip
    })
}

/// `c ? a : b`. It binds as loosely as `if` does, so no brackets are needed.
fn choice(failure: &Failure) -> Option<Slip> {
    use Token::*;
    let (question, mut depth) = (failure.is(failure.at, Question).then_some(failure.at)?, 0);
    let precedes = |&index: &usize| {
        let token = failure.tokens[index].0;
        depth -= nesting(token);
        depth < 0
            || depth == 0
                && (token.starts_clause() || matches!(token, Assign | Comma | Colon | Dots | If | Then | Else | In))
    };
    let start = (question.saturating_sub(REACH)..question).rfind(precedes)? + 1;
    let (mut depth, mut open) = (0, 0);
    let answers = |&index: &usize| {
        depth += failure.token(index).map_or(0, nesting);
        if depth == 0 {
            open += isize::from(failure.is(index, Question)) - isize::from(failure.is(index, Colon));
        }
        open == 0
    };
    let colon = (question..question + REACH).take_while(|&index| !failure.is(index, Semicolon)).find(answers)?;
    let opening = Span { end: failure.tokens[start].1.start, ..failure.tokens[start].1 };
    let mut tokens: Vec<_> = [(If, opening)].into_iter().chain(failure.tokens.range(start..=colon).copied()).collect();
    let mut edits = vec![Edit { span: opening, replacement: "if ".to_owned() }];
    for (index, token, word) in [(question, Then, "then"), (colon, Else, "else")] {
        tokens[index - start + 1].0 = token;
        let space = |index| if failure.touches(index) { " " } else { "" };
        edits.push(Edit {
            span: failure.tokens[index].1,
            replacement: format!("{}{word}{}", space(index), space(index + 1)),
        });
    }
    let mut error = Diagnostic::error(Code::ForeignSpelling, "a choice is written with `if`, not with `?` and `:`")
        .with_label(failure.tokens[question].1, "write `then` here")
        .with_help("write `if c then a else b`");
    error.fixes.push(Fix { title: "write it with `if`".to_owned(), edits });
    Some(Slip { replaces: start..colon + 1, tokens, error, least_progress: 1 })
}

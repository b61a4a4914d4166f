//! The message for a syntax error that no known slip explains.

use lalrpop_util::ParseError;

use super::Token;
use crate::budget::Interrupted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub type SyntaxError = ParseError<u32, Token, Stop>;

/// Why the parser is told to end.
#[derive(Debug)]
pub enum Stop {
    /// The first syntax error of a run that does not recover, and its offset.
    Mistake(u32),
    Interrupted(Interrupted),
}

const ITEM_HELP: &str = "an item starts with `clock`, `const`, `var`, `let`, `fn`, `enum`, `sync`, `automaton`, `min`, `max`, `target`, `initial`, `rate` or `for`, or is an edge `a -> b;`";
const STOPWATCH_HELP: &str = "no clock can be stopped. For time that only costs, give the location a `rate`; for a task that is \
    interrupted, split it into steps and count those that are done in a variable";

pub fn unexpected(text: &str, error: &SyntaxError) -> Diagnostic {
    let (token, span, expected) = match error {
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            (*token, Span { start: *start, end: *end }, &expected[..])
        }
        ParseError::UnrecognizedEof { location, expected } => {
            (Token::Semicolon, Span { start: *location, end: *location }, &expected[..])
        }
        _ => (Token::Semicolon, Span::new(text.len(), text.len()), &[][..]),
    };
    let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let (wanted, help) = describe(&expected);
    let written = &text[span.range()];
    if token == Token::Unknown {
        return unknown(written, span, &wanted, &text[span.end as usize..]);
    }
    let found = match token {
        _ if written.is_empty() => "the end of the item".to_owned(),
        _ if token.is_keyword() => format!("the keyword `{written}`"),
        _ => format!("`{}`", abridged(written)),
    };
    let help = match token {
        Token::If if expected.contains(&"number") => "put brackets around an `if` inside a larger expression",
        _ if token.starts_clause() && expected.contains(&"clock") => {
            "a clause belongs inside its item: remove the `;` before it"
        }
        Token::Question if expected.contains(&"+") => "write a choice as `if c then a else b`",
        Token::Dot if expected.contains(&"->") || expected.contains(&"when") => {
            "an automaton names its own locations, and the channels, without a `.`"
        }
        Token::Name if matches!(written, "stop" | "stopwatch" | "pause" | "freeze") => STOPWATCH_HELP,
        Token::Reserved => "this word is reserved for a later version of the language",
        _ => help,
    };
    Diagnostic::error(Code::UnexpectedToken, format!("expected {wanted}, found {found}"))
        .with_label(span, format!("expected {wanted}"))
        .with_help(help)
}

fn unknown(written: &str, span: Span, wanted: &str, rest: &str) -> Diagnostic {
    let shown = match written.chars().next() {
        Some(character) if character.is_control() => format!("the control character U+{:04X}", u32::from(character)),
        Some(character) if !character.is_ascii() => format!("`{written}` (U+{:04X})", u32::from(character)),
        _ => format!("`{written}`"),
    };
    let help = match written {
        "'" | "’" | "′" if rest.trim_start().starts_with("==") => STOPWATCH_HELP,
        "^" => "there is no power operator: write the product out",
        "\"" | "'" | "“" | "”" | "‘" | "’" => "names take no quotes, and hold only letters, digits and `_`",
        _ => "remove it, or put it in a comment",
    };
    Diagnostic::error(Code::UnknownCharacter, format!("{shown} has no meaning in a model"))
        .with_label(span, format!("expected {wanted}"))
        .with_help(help)
}

/// The start of a text that may be of any length.
pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// What may come next, in a few words, and a reminder of the form.
fn describe(expected: &[&str]) -> (String, &'static str) {
    let has = |token| expected.contains(&token);
    if has("clock") {
        return ("an item".to_owned(), ITEM_HELP);
    }
    if has("number") {
        return match has("bool") {
            true => ("a range or `bool`".to_owned(), "a variable is declared as in `var n: 0..3 = 0;`"),
            false => ("an expression".to_owned(), "an expression starts with a number, a name, `(`, `-` or `!`"),
        };
    }
    if has("?") {
        return ("`!` or `?`".to_owned(), "an edge sends with `sync go!`, and receives with `sync go?`");
    }
    if has("max") {
        return ("`min` or `max`".to_owned(), "an edge is given to a player with `by min` or `by max`");
    }
    if has("urgent") && !has("when") {
        return (
            "`urgent`, `broadcast` or `;`".to_owned(),
            "a channel is declared as in `sync go;` or `sync go[2] broadcast;`",
        );
    }
    let mut wanted = Vec::new();
    for &token in expected {
        match token {
            "name" => wanted.push("a name".to_owned()),
            "+" => wanted.push("an operator".to_owned()),
            "when" => wanted.push("a clause".to_owned()),
            "<" | "<=" | "(" if has("+") => {}
            ";" | "," | ":" | ".." | "=" | "(" | ")" | "]" | "{" | "}" | "->" | "<" | "<=" | "then" | "else" | "in" => {
                wanted.push(format!("`{token}`"));
            }
            _ => {}
        }
    }
    let help = match () {
        () if has("->") => "an edge is written `a -> b;`, and any other item starts with its keyword",
        () if has("then") || has("else") => "a choice is written `if c then a else b`, with all three parts",
        () if has(")") || has("]") => "join the parts with an operator, or close the bracket",
        () if has("when") => {
            "a location takes `urgent`, `committed`, `rate`, `invariant` and `final`; an edge takes `by`, `when`, `sync`, `reset`, `set` and `weight`"
        }
        () if has("}") => "an enum is written `enum Stage { waiting, done }`",
        () if has("{") && !has("+") => {
            "write `automaton Gate { ... }`, `automaton Job[j in 0..3] { ... }` or `enum Stage { waiting, done }`"
        }
        () if has("..") || has("{") || has("in") => "a range is written `0..3`, and a loop `for i in 0..3 { ... }`",
        () if has("name") => "a name starts with a letter or `_`",
        () if has("(") && !has("+") => "`min` and `max` take their arguments in brackets: `min(a, b)`",
        () if has("=") && has("+") => "a variable needs its first value, as in `var n: 0..3 = 0;`",
        () if has("=") || has(":") => "write `const N = 3;`, `var n: 0..3 = 0;` or `set n = 1`",
        () => "end the item with `;`",
    };
    let last = wanted.pop().unwrap_or_else(|| "something else".to_owned());
    (if wanted.is_empty() { last } else { format!("{} or {last}", wanted.join(", ")) }, help)
}

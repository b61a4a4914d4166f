//! Recognises the files of other tools, which would otherwise give an error on every line.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Token, lex};

/// The words that open a PRISM or PRISM-games model.
const PRISM_TYPES: &[&str] = &["csg", "ctmc", "dtmc", "mdp", "pomdp", "popta", "pta", "smg", "tptg"];

const UPPAAL_HELP: &str =
    "write each location as `min` or `max`, by who controls it, and each transition as `a -> b when x <= 1 reset x;`";
const PRISM_HELP: &str =
    "write each state as a `min` or `max` location, and each command as `a -> b when n < 3 set n = n + 1;`";

pub fn recognise(text: &str) -> Option<Diagnostic> {
    let (mut window, is_markup) = ([(Token::Semicolon, "", Span::default()); 3], text.trim_start().starts_with('<'));
    // `process` alone is a slip for `automaton`.
    let mut process = None;
    let (tool, help, span) = lex(text).filter(|(token, _)| !token.is_comment()).find_map(|(token, span)| {
        window = [window[1], window[2], (token, &text[span.range()], span)];
        match window {
            [_, (_, "<" | "DOCTYPE", _), (_, "nta", span)] if is_markup => Some(("an UPPAAL", UPPAAL_HELP, span)),
            [(_, "process", span), (Token::Name, ..), (Token::OpenParenthesis | Token::OpenBrace, ..)] => {
                process.get_or_insert(span);
                None
            }
            [
                (Token::OpenBrace | Token::Semicolon | Token::CloseBrace, ..),
                (_, "state" | "system", _),
                (Token::Name, ..),
            ] => process.map(|span| ("an UPPAAL", UPPAAL_HELP, span)),
            [_, (Token::Semicolon, ..), (_, "endmodule", span)] => Some(("a PRISM", PRISM_HELP, span)),
            [(_, "", _), (_, word, span), (next, ..)]
                if PRISM_TYPES.contains(&word) && (next == Token::Name || next.is_keyword()) =>
            {
                Some(("a PRISM", PRISM_HELP, span))
            }
            _ => None,
        }
    })?;
    Some(
        Diagnostic::error(Code::ForeignFile, format!("this looks like {tool} model, which wtgc cannot read"))
            .with_label(span, format!("this is how {tool} model is written"))
            .with_help(help),
    )
}

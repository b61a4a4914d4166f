//! From text to tokens. Names outside ASCII are finished here: in logos they would need a far larger automaton.

use logos::Logos;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::Token;
use super::names::{is_space, normalized};
use crate::source::Span;

/// Every token of a text, comments included. It never fails: what is not a token is [`Token::Unknown`].
pub fn lex(text: &str) -> impl Iterator<Item = (Token, Span)> + '_ {
    let (mut previous, mut clause_may_start) = (Token::Semicolon, false);
    words(text).map(move |(mut token, span)| {
        if token == Token::Name && clause_may_start {
            token = clause_keyword(text, span).unwrap_or(token);
        }
        if token == Token::Dot && !matches!(previous, Token::Name | Token::CloseBracket) {
            token = Token::Unknown;
        }
        if !token.is_comment() {
            clause_may_start = match token {
                Token::Not => previous.ends_operand(),
                Token::Min | Token::Max => previous == Token::By,
                Token::Urgent | Token::Committed | Token::Broadcast | Token::Question => true,
                _ => token.ends_operand(),
            };
            previous = token;
        }
        (token, span)
    })
}

/// The keyword that a word is where a clause can start, unless it opens an edge after a missing `;`.
fn clause_keyword(text: &str, word: Span) -> Option<Token> {
    let keyword = Token::contextual(&normalized(&text[word.range()]))?;
    let next = words(&text[word.end as usize..]).map(|(token, _)| token).find(|token| !token.is_comment());
    (!matches!(next, Some(Token::Arrow | Token::Colon | Token::OpenBracket))).then_some(keyword)
}

/// The tokens, with every contextual keyword as a name.
fn words(text: &str) -> impl Iterator<Item = (Token, Span)> + '_ {
    let mut lexer = Token::lexer(text);
    std::iter::from_fn(move || {
        loop {
            let token = match lexer.next()? {
                Ok(token) if is_word(token, lexer.slice()) && !starts_with_ascii(lexer.remainder()) => {
                    finish_word(&mut lexer)
                }
                Ok(token) => token,
                Err(()) if lexer.slice().chars().all(is_space) => continue,
                Err(()) if lexer.slice().starts_with(is_xid_start) => finish_word(&mut lexer),
                Err(()) => Token::Unknown,
            };
            return Some((token, Span::new(lexer.span().start, lexer.span().end)));
        }
    })
}

fn starts_with_ascii(text: &str) -> bool {
    text.as_bytes().first().is_none_or(u8::is_ascii)
}

fn is_word(token: Token, text: &str) -> bool {
    token == Token::Name || token.is_keyword() && starts_with_ascii(text)
}

/// How many bytes at the start of a text can go on with a name.
fn letters(text: &str) -> usize {
    // Unicode lets a name hold `·`, but in a formula that is a product.
    text.find(|letter| !is_xid_continue(letter) || letter == '·' || is_space(letter)).unwrap_or(text.len())
}

/// With a ligature, `ﬁnal` is still the keyword.
fn keyword(word: &str) -> Option<Token> {
    const LONGEST: usize = 40;
    let word = (word.len() <= LONGEST).then(|| normalized(word)).filter(|word| word.is_ascii())?;
    Token::lexer(&word).next()?.ok().filter(|token| token.is_keyword())
}

/// An invisible character parts a keyword from its neighbour, and anywhere else in a word it counts for nothing.
/// Two names never stand side by side, so this changes no valid text.
fn finish_word(lexer: &mut logos::Lexer<Token>) -> Token {
    lexer.bump(letters(lexer.remainder()));
    loop {
        let rest = lexer.remainder();
        let visible = rest.trim_start_matches(|character| is_space(character) && !character.is_whitespace());
        let next = &visible[..letters(visible)];
        let length = rest.len() - visible.len() + next.len();
        let joined = &lexer.source()[lexer.span().start..lexer.span().end + length];
        if next.is_empty() || keyword(lexer.slice()).or(keyword(next)).is_some() && keyword(joined).is_none() {
            return keyword(lexer.slice()).unwrap_or(Token::Name);
        }
        lexer.bump(length);
    }
}

/// The text with the symbols, dashes and spaces of pasted text in their ASCII forms, and its names composed.
pub fn plain(text: &str) -> String {
    let (mut plain, mut end) = (String::new(), 0);
    for (token, span) in lex(text) {
        plain.extend(text[end..span.start as usize].chars().filter(|space| space.is_whitespace()).map(|_| ' '));
        match ascii_spelling(token) {
            Some(symbol) => plain.push_str(symbol),
            None => plain.push_str(&normalized(&text[span.range()])),
        }
        end = span.end as usize;
    }
    plain.trim().to_owned()
}

/// The usual spelling of a token that has several.
fn ascii_spelling(token: Token) -> Option<&'static str> {
    Some(match token {
        Token::Inf => "inf",
        Token::Arrow => "->",
        Token::Implies => "=>",
        Token::Or => "||",
        Token::And => "&&",
        Token::Not => "!",
        Token::AtMost => "<=",
        Token::Unequal => "!=",
        Token::AtLeast => ">=",
        Token::Minus => "-",
        Token::Times => "*",
        Token::Divide => "/",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> Vec<Token> {
        lex(text).map(|(token, _)| token).collect()
    }

    #[test]
    fn pasted_text_lexes_as_typed_text_does() {
        assert_eq!(
            tokens("\u{feff}é → miné\u{a0}ﬁnal\u{200b} −∞ ≤ ≥ ≠ ∧ ∨ ¬ a·b –> 時計"),
            tokens("e -> mine final -inf <= >= != && || ! a*b -> t")
        );
        assert_eq!(plain("\u{a0}−1∕2\u{200b}"), "-1/2");
    }

    #[test]
    fn an_invisible_character_parts_only_keywords_from_names() {
        assert_eq!(plain("in\u{ad}itial\u{200b} go\u{200b}al\u{200d};"), "initial goal;");
        assert_eq!(tokens("min\u{200b}a\u{200b}urgent"), [Token::Min, Token::Name, Token::Urgent]);
    }

    #[test]
    fn contextual_words_are_keywords_only_where_a_clause_can_start() {
        use Token::*;
        assert_eq!(tokens("min committed committed"), [Min, Name, Committed]);
        assert_eq!(tokens("sync by! by max by"), [Sync, Name, Not, By, Max, By]);
        assert_eq!(tokens("when !by by -> broadcast"), [When, Not, Name, Name, Arrow, Name]);
    }

    #[test]
    fn a_range_is_not_a_decimal() {
        assert_eq!(tokens("0..1.5 2e"), [Token::Number, Token::Dots, Token::Number, Token::Number, Token::Name]);
    }

    #[test]
    fn comments_end_where_they_should() {
        assert_eq!(
            tokens("// a\rb /* ; */ /*/"),
            [Token::LineComment, Token::Name, Token::BlockComment, Token::UnclosedComment]
        );
    }
}

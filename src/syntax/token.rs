//! The tokens, with the spellings that a PDF gives to symbols.

use logos::{Lexer, Logos};

/// A token has no payload: its text is read from its span.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
#[rustfmt::skip]
pub enum Token {
    /// The lexer extends it over letters outside ASCII.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")] Number,
    #[token("//", rest_of_line)] LineComment,
    #[token("/*", rest_of_block)] BlockComment,

    #[token("automaton")] Automaton,
    #[token("bool")] Bool,
    #[token("clock")] Clock,
    #[token("const")] Const,
    #[token("else")] Else,
    #[token("enum")] Enum,
    #[token("false")] False,
    #[token("final")] Final,
    #[token("fn")] Fn,
    #[token("for")] For,
    #[token("if")] If,
    #[token("in")] In,
    #[token("inf")] #[token("∞")] Inf,
    #[token("initial")] Initial,
    #[token("invariant")] Invariant,
    #[token("let")] Let,
    #[token("max")] Max,
    #[token("min")] Min,
    #[token("rate")] Rate,
    #[token("reset")] Reset,
    #[token("set")] Set,
    #[token("sync")] Sync,
    #[token("target")] Target,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("urgent")] Urgent,
    #[token("var")] Var,
    #[token("weight")] Weight,
    #[token("when")] When,
    #[token("import")] Reserved,

    // Names, but where a clause can start: see `CONTEXTUAL`.
    Broadcast,
    By,
    Committed,

    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token(":")] Colon,
    /// Only after what may be an automaton: anywhere else the lexer makes it `Unknown`.
    #[token(".")] Dot,
    #[token("?")] Question,
    #[token("..")] Dots,
    #[token("=")] Assign,
    #[token("(")] OpenParenthesis,
    #[token(")")] CloseParenthesis,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[regex("[-−‐‑‒–—]>|→|⟶")] Arrow,
    #[regex("=>|⇒|⟹")] Implies,
    #[regex(r"\|\||∨")] Or,
    #[regex("&&|∧")] And,
    #[regex("!|¬")] Not,
    #[token("<")] Less,
    #[regex("<=|≤|⩽|≦")] AtMost,
    #[token("==")] Equal,
    #[regex("!=|≠|=\u{338}")] Unequal,
    #[regex(">=|≥|⩾|≧")] AtLeast,
    #[token(">")] Greater,
    #[token("+")] Plus,
    #[regex("[-−‐‑‒–—]")] Minus,
    #[regex("[*×∗·⋅]")] Times,
    #[regex("[/∕⁄]")] Divide,
    #[token("%")] Remainder,

    /// A comment as other tools write it.
    #[token("#", rest_of_line)] HashComment,
    /// A `/*` that nothing closes, with the rest of the text.
    UnclosedComment,
    /// An operator of another language, or a character that means nothing here.
    #[regex(r":=|=<|<>|===|!==|-->|\.\.\.|\.\.=")] Unknown,
}

/// The keywords that have a meaning.
pub const KEYWORDS: &[&str] = &[
    "automaton",
    "bool",
    "clock",
    "const",
    "else",
    "enum",
    "false",
    "final",
    "fn",
    "for",
    "if",
    "in",
    "inf",
    "initial",
    "invariant",
    "let",
    "max",
    "min",
    "rate",
    "reset",
    "set",
    "sync",
    "target",
    "then",
    "true",
    "urgent",
    "var",
    "weight",
    "when",
];

/// The keywords that are kept for later additions.
pub const RESERVED: &[&str] = &["import"];

/// The words that are keywords where a clause can start, and names anywhere else.
pub const CONTEXTUAL: &[(&str, Token)] =
    &[("broadcast", Token::Broadcast), ("by", Token::By), ("committed", Token::Committed)];

fn rest_of_line(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()));
}

fn rest_of_block(lexer: &mut Lexer<Token>) -> Token {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    if end.is_some() { Token::BlockComment } else { Token::UnclosedComment }
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Token::LineComment | Token::BlockComment | Token::HashComment | Token::UnclosedComment)
    }

    pub fn starts_clause(self) -> bool {
        use Token::*;
        matches!(self, Urgent | Committed | Rate | Invariant | Final | By | When | Sync | Weight | Reset | Set)
    }

    pub fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | True | False | Inf | CloseParenthesis | CloseBracket)
    }

    /// What a word is where a clause can start, if it is one of [`CONTEXTUAL`].
    pub fn contextual(word: &str) -> Option<Token> {
        CONTEXTUAL.iter().find(|(keyword, _)| *keyword == word).map(|&(_, token)| token)
    }

    /// Reserved words count, and contextual ones do not.
    pub fn is_keyword(self) -> bool {
        (Token::Automaton as u8..=Token::Reserved as u8).contains(&(self as u8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lists_of_keywords_match_the_lexer() {
        let lexed = |word: &&str| Token::lexer(word).next().unwrap().unwrap() as u8;
        assert!(KEYWORDS.iter().map(lexed).eq(Token::Automaton as u8..Token::Reserved as u8));
        assert!(RESERVED.iter().map(lexed).all(|token| token == Token::Reserved as u8));
    }
}

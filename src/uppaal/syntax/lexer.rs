//! From text to the tokens that the parser reads.
//!
//! UPPAAL has reserved more words with each version, and older models use them as names. So a word is a keyword here
//! only where it can be one.

use std::ops::Range;

use logos::Logos;

use super::text::Text;
use super::token::{Flaw, Keyword, Token};
use super::tree::{Operator, Quantifier};
use crate::diagnostic::{Code, Diagnostic};
use crate::uppaal::limits::{MAX_NESTING, too_large, unsupported};

/// A token, and its place in the content of its text.
pub type Lexeme = (Token, Range<usize>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Current,
    /// That of UPPAAL 3.4: `const N 5;`, commas for "and", and parameters that are references.
    Old,
    Query,
}

/// The tokens up to the first flaw, with every word as a name.
pub fn words(text: &Text) -> (Vec<Lexeme>, Option<Diagnostic>) {
    let mut lexemes = Vec::new();
    for (token, range) in Token::lexer(&text.content).spanned() {
        let (code, message, label) = match token {
            Ok(token) => {
                lexemes.push((token, range));
                continue;
            }
            Err(Flaw::Character) => (Code::UnknownCharacter, "this character has no meaning in UPPAAL", "not expected"),
            Err(Flaw::OpenComment) => (Code::UnclosedDelimiter, "this comment never ends", "no `*/` follows"),
            Err(Flaw::LongNumber) => (Code::OutOfRange, "this number does not fit in 32 bits", "too large"),
        };
        let end = text.content.ceil_char_boundary(range.end);
        return (lexemes, Some(Diagnostic::error(code, message).with_label(text.span(range.start..end), label)));
    }
    (lexemes, None)
}

/// Tells the keywords, and takes out the blocks that say nothing about the model's behaviour. The contents of `query`
/// blocks go to `queries`.
pub fn classify(
    text: &Text,
    words: &[Lexeme],
    dialect: Dialect,
    queries: &mut Vec<Range<usize>>,
) -> Result<Vec<Lexeme>, Diagnostic> {
    let mut lexemes: Vec<Lexeme> = Vec::with_capacity(words.len());
    let (mut depth, mut is_in_process, mut at) = (0, false, 0);
    while let Some((token, range)) = words.get(at) {
        at += 1;
        let ahead = |distance: usize| words.get(at + distance).map(|(token, _)| token);
        let place =
            Place { previous: lexemes.last().map(|it| &it.0), next: [0, 1, 2].map(ahead), depth, is_in_process };
        let mut token = token.clone();
        if let Token::Name(word) = &token {
            let is_block = depth == 0 && ahead(0) == Some(&Token::Mark('{')) && place.starts_item();
            if let (true, "gantt" | "progress" | "query", Some(end)) =
                (is_block, &**word, is_block.then(|| closing(words, at)).flatten())
            {
                queries.extend((&**word == "query").then(|| words[at].1.end..words[end].1.start));
                at = end + 1;
                continue;
            }
            if let Some(feature) = place.foreign_feature(word) {
                return Err(unsupported(feature, text.span(range.clone())));
            }
            token = place.keyword(word, dialect).unwrap_or(token);
        }
        depth += token.nesting();
        if depth > MAX_NESTING {
            let message = format!("brackets are nested more than {MAX_NESTING} deep");
            return Err(too_large(message, text.span(range.clone())));
        }
        is_in_process |= matches!(token, Token::Keyword(Keyword::Process | Keyword::OldProcess));
        is_in_process &= depth > 0 || token != Token::Mark('}');
        lexemes.push((token, range.clone()));
    }
    Ok(lexemes)
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(lexemes: &[Lexeme], open: usize) -> Option<usize> {
    let mut depth = 0;
    let length = lexemes[open..].iter().position(|(token, _)| {
        depth += token.nesting();
        depth == 0
    });
    length.map(|length| open + length)
}

struct Place<'a> {
    previous: Option<&'a Token>,
    next: [Option<&'a Token>; 3],
    depth: i32,
    is_in_process: bool,
}

impl Place<'_> {
    fn starts_item(&self) -> bool {
        matches!(self.previous, None | Some(Token::Mark(';' | '{' | '}')))
    }

    fn foreign_feature(&self, word: &str) -> Option<&'static str> {
        match (word, self.next) {
            ("import", [Some(Token::Text), ..]) => Some("external functions"),
            ("dynamic" | "spawn", [Some(Token::Name(_)), Some(Token::Mark('(')), _]) => Some("dynamic templates"),
            ("IO", [Some(Token::Name(_)), Some(Token::Mark('{' | '(')), _]) => Some("input and output declarations"),
            _ => None,
        }
    }

    fn keyword(&self, word: &str, dialect: Dialect) -> Option<Token> {
        use Keyword::*;
        let (is_old, is_current) = (dialect == Dialect::Old, dialect == Dialect::Current);
        let follows = |mark| self.next[0] == Some(&Token::Mark(mark));
        let precedes_word = matches!(self.next[0], Some(Token::Name(_)));
        let binds = follows('(') && self.next[2] == Some(&Token::Mark(':'));
        let is_top = self.depth == 0 && self.starts_item() && dialect != Dialect::Query;
        let is_section = self.is_in_process && self.starts_item() && !follows('=');
        if self.previous == Some(&Token::Mark('.')) {
            return None;
        }
        Some(Token::Keyword(match word {
            "true" | "false" => return Some(Token::Boolean(word == "true")),
            "and" => return Some(Token::Word(Operator::And)),
            "or" => return Some(Token::Word(Operator::Or)),
            "imply" => return Some(Token::Word(Operator::Imply)),
            "xor" if self.previous.is_some_and(Token::ends_operand) => return Some(Token::Word(Operator::Xor)),
            "forall" if follows('(') => return Some(Token::Quantifier(Quantifier::Forall)),
            "exists" if binds => return Some(Token::Quantifier(Quantifier::Exists)),
            "sum" if binds => return Some(Token::Quantifier(Quantifier::Sum)),
            "not" => Not,
            "int" => Int,
            "scalar" if follows('[') && !is_old => Scalar,
            _ if dialect == Dialect::Query => return None,
            "bool" => Bool,
            "chan" => Chan,
            "clock" => Clock,
            "urgent" => Urgent,
            "broadcast" if precedes_word => Broadcast,
            "const" if is_old => OldConst,
            "const" => Const,
            "system" if is_top => System,
            "process" if is_top && precedes_word && is_old => OldProcess,
            "process" if is_top && precedes_word => Process,
            "state" if is_section => State,
            "branchpoint" if is_section => BranchPoint,
            "commit" if is_section => Commit,
            "init" if is_section && precedes_word => Init,
            "trans" if is_section => Trans,
            "guard" if is_section => Guard,
            "sync" if is_section => Sync,
            "assign" if is_section => Assign,
            "probability" if is_section => Probability,
            "priority" if self.previous == Some(&Token::Keyword(Chan)) && precedes_word => Priority,
            "meta" if precedes_word => Meta,
            _ if !is_current => return None,
            "select" if is_section => Select,
            "hybrid" if precedes_word => Hybrid,
            "before_update" if is_top && follows('{') => BeforeUpdate,
            "after_update" if is_top && follows('{') => AfterUpdate,
            "assert" if self.depth > 0 && (precedes_word || follows('!')) => Assert,
            "default" => Default,
            "do" => Do,
            "else" => Else,
            "for" => For,
            "if" => If,
            "return" => Return,
            "struct" => Struct,
            "typedef" => Typedef,
            "void" => Void,
            "while" => While,
            _ => return None,
        }))
    }
}

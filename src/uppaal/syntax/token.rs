//! The tokens of UPPAAL's languages.

use std::sync::Arc;

use logos::{FilterResult, Lexer, Logos};

use super::tree::{Operator, Quantifier};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flaw {
    #[default]
    Character,
    OpenComment,
    LongNumber,
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(error = Flaw)]
#[logos(skip r"[ \t\r\n\f\u{a0}\u{feff}]+|\\[ \t]*(\r\n?|\n)")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub enum Token {
    /// Every word starts as a name. Its place decides whether it is a keyword.
    #[regex(r"[A-Za-z_][A-Za-z0-9_$#]*", |lexer| Arc::from(lexer.slice()))]
    Name(Arc<str>),
    #[regex("[0-9]+", |lexer| lexer.slice().parse::<u32>().map(i64::from).map_err(|_| Flaw::LongNumber))]
    Integer(i64),
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)", |lexer| Arc::from(lexer.slice()))]
    Decimal(Arc<str>),
    #[regex(r#""[^"\n]*""#)]
    Text,
    /// Never yielded.
    #[token("/*", comment)]
    Comment,

    #[token("**", |_| Operator::Power)]
    #[token("*", |_| Operator::Multiply)]
    #[token("/", |_| Operator::Divide)]
    #[token("%", |_| Operator::Remainder)]
    #[token("<<", |_| Operator::ShiftLeft)]
    #[token(">>", |_| Operator::ShiftRight)]
    #[token("<?", |_| Operator::Least)]
    #[token(">?", |_| Operator::Greatest)]
    #[token("<=", |_| Operator::AtMost)]
    #[token("=<", |_| Operator::AtMost)]
    #[token(">=", |_| Operator::AtLeast)]
    #[token("=>", |_| Operator::AtLeast)]
    #[token(">", |_| Operator::Greater)]
    #[token("==", |_| Operator::Equal)]
    #[token("!=", |_| Operator::Unequal)]
    #[token("^", |_| Operator::BitXor)]
    #[token("|", |_| Operator::BitOr)]
    #[token("&&", |_| Operator::And)]
    #[token("||", |_| Operator::Or)]
    Operator(Operator),
    #[token("+", |_| Operator::Add)]
    #[token("-", |_| Operator::Subtract)]
    Sign(Operator),
    #[token("++", |_| Operator::Add)]
    #[token("--", |_| Operator::Subtract)]
    Step(Operator),
    #[token("+=", |_| Operator::Add)]
    #[token("-=", |_| Operator::Subtract)]
    #[token("*=", |_| Operator::Multiply)]
    #[token("/=", |_| Operator::Divide)]
    #[token("%=", |_| Operator::Remainder)]
    #[token("|=", |_| Operator::BitOr)]
    #[token("&=", |_| Operator::BitAnd)]
    #[token("^=", |_| Operator::BitXor)]
    #[token("<<=", |_| Operator::ShiftLeft)]
    #[token(">>=", |_| Operator::ShiftRight)]
    Compound(Operator),
    /// Whether the edge is controllable.
    #[token("->", |_| true)]
    #[token("-u->", |_| false)]
    Arrow(bool),
    #[token("=", |_| '=')]
    #[token(":=", |_| '=')]
    #[regex(r"[.,;:{}\[\]()?'!&<#]", |lexer| lexer.slice().chars().next())]
    Mark(char),

    Keyword(Keyword),
    /// `and`, `or`, `xor` or `imply`.
    Word(Operator),
    Boolean(bool),
    Quantifier(Quantifier),
    Start(Start),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    AfterUpdate,
    Assert,
    Assign,
    BeforeUpdate,
    Bool,
    BranchPoint,
    Broadcast,
    Chan,
    Clock,
    Commit,
    Const,
    Default,
    Do,
    Else,
    For,
    Guard,
    Hybrid,
    If,
    Init,
    Int,
    Meta,
    Not,
    /// `const` in the old syntax, where no type follows it.
    OldConst,
    OldProcess,
    Priority,
    Probability,
    Process,
    Return,
    Scalar,
    Select,
    State,
    Struct,
    Sync,
    System,
    Trans,
    Typedef,
    Urgent,
    Void,
    While,
}

/// The first token that the parser gets, which tells it what the rest is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Declarations,
    Parameters,
    OldParameters,
    Select,
    Expressions,
    Synchronisation,
}

impl Token {
    pub fn is_name(&self, name: &str) -> bool {
        matches!(self, Token::Name(text) if &**text == name)
    }

    pub fn ends_operand(&self) -> bool {
        use Token::*;
        matches!(self, Name(_) | Integer(_) | Decimal(_) | Boolean(_) | Mark(')' | ']'))
    }

    /// By how much it changes the number of open brackets.
    pub fn nesting(&self) -> i32 {
        match self {
            Token::Mark('(' | '[' | '{') => 1,
            Token::Mark(')' | ']' | '}') => -1,
            _ => 0,
        }
    }
}

fn comment(lexer: &mut Lexer<Token>) -> FilterResult<(), Flaw> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + 2);
            FilterResult::Skip
        }
        None => FilterResult::Error(Flaw::OpenComment),
    }
}

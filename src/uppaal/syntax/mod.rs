//! UPPAAL's formats: XML, `.xta`, its older form `.ta`, and queries. What names mean is not known here.

mod builder;
#[cfg(feature = "playground")]
pub mod colours;
mod lexer;
mod parser;
mod precedence;
pub mod query;
mod text;
mod token;
pub mod tree;
mod xml;

use logos::Logos;

use lexer::Dialect;
use parser::Parser;
pub use text::Text;
use token::{Start, Token};
use tree::{Declaration, Declarator, Expression, Fragment, Initialiser};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Document<'a> {
    /// Globals, templates and the `system` line, in the order in which they take effect.
    pub declarations: Vec<Declaration>,
    pub queries: Vec<Text<'a>>,
    /// Where to report what the file lacks.
    pub end: Span,
}

#[derive(Debug, Default)]
pub struct Reading<'a> {
    pub document: Document<'a>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

pub fn is_xml(file: &str) -> bool {
    file.trim_start().starts_with('<')
}

/// Whether a text is in one of UPPAAL's formats: XML, or with a `system` line or a `process` that has a `state`.
pub fn is_uppaal(file: &str) -> bool {
    // Most other texts are ruled out without lexing them.
    let stands_before_a_name =
        |word: &str| file.match_indices(word).any(|(at, _)| file[at + word.len()..].starts_with(char::is_whitespace));
    if is_xml(file) || !(stands_before_a_name("process") || stands_before_a_name("system")) {
        return is_xml(file);
    }
    let (mut last, mut has_process) = ([const { Token::Mark(';') }; 4], false);
    Token::lexer(file).flatten().any(|token| {
        last.rotate_left(1);
        last[3] = token;
        let [Token::Mark(';' | '{' | '}'), word, Token::Name(_), Token::Mark(mark)] = &last else { return false };
        // `process P {` alone is a slip for `automaton`.
        has_process |= word.is_name("process") && "({".contains(*mark);
        (word.is_name("system") && ",;<".contains(*mark)) || (has_process && word.is_name("state"))
    })
}

/// The text of a part of a label, as its author has typed it.
pub fn unescaped(file: &str, span: Span) -> String {
    let Some((before, raw)) = file.get(..span.start as usize).zip(file.get(span.range())) else { return String::new() };
    if !is_xml(file) {
        return raw.to_owned();
    }
    let is_in_section = before.rfind("<![CDATA[").is_some_and(|start| !before[start..].contains("]]>"));
    let raw = if is_in_section { format!("<![CDATA[{raw}") } else { raw.to_owned() };
    Text::of_xml(&raw, 0).content.into_owned()
}

/// Reads a model in the current syntax, or else in the old one.
pub fn read(file: &str) -> Reading<'_> {
    let xml = match is_xml(file).then(|| xml::Xml::parse(file)).transpose() {
        Ok(xml) => xml,
        Err(error) => return Reading { errors: vec![error], ..Reading::default() },
    };
    let attempt = |dialect| xml.as_ref().map_or_else(|| read_xta(file, dialect), |xml| xml.read(dialect));
    let current = attempt(Dialect::Current);
    if current.errors.is_empty() {
        return current;
    }
    // The syntax that gets further is the one that was meant.
    let old = attempt(Dialect::Old);
    let reach = |reading: &Reading| reading.errors.iter().map(|it| it.labels[0].span.start).min().unwrap_or(u32::MAX);
    if reach(&old) > reach(&current) && old.errors.len() <= current.errors.len() { old } else { current }
}

fn read_xta(file: &str, dialect: Dialect) -> Reading<'_> {
    let (mut parser, mut reading) = (Parser::new(dialect), Reading::default());
    match parser.parse(Start::Declarations, &Text::verbatim(file, 0)) {
        Ok(Fragment::Declarations(declarations)) => reading.document.declarations = declarations,
        Ok(_) => {}
        Err(error) => reading.errors.push(error),
    }
    reading.document.queries = parser.queries.iter().map(|it| Text::verbatim(&file[it.clone()], it.start)).collect();
    reading.document.end = Span::new(file.trim_end().len(), file.trim_end().len());
    Reading { warnings: parser.warnings, ..reading }
}

/// Reads a list of expressions that may name processes.
pub fn expressions(text: &Text) -> Result<Vec<Expression>, Diagnostic> {
    match Parser::new(Dialect::Query).parse(Start::Expressions, text)? {
        Fragment::Expressions(parts) => Ok(parts),
        _ => Ok(Vec::new()),
    }
}

/// Reads what may follow the `=` of a declaration. Its spans mean nothing.
pub fn initialiser(text: &str) -> Result<Initialiser, Diagnostic> {
    let declaration = format!("int _ = {text};");
    if let Fragment::Declarations(mut all) =
        Parser::new(Dialect::Current).parse(Start::Declarations, &Text::verbatim(&declaration, 0))?
        && let [Declaration::Variables(group)] = &mut all[..]
        && let [Declarator { initialiser, .. }] = &mut group.declarators[..]
        && let Some(initialiser) = initialiser.take()
    {
        return Ok(initialiser);
    }
    Err(Diagnostic::error(Code::UnexpectedToken, "expected one value"))
}

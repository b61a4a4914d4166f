//! What the word under the cursor means.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::capabilities::Client;
use super::document::Document;
use super::value;
use super::vocabulary::{
    self, CHANNEL_CLAUSES, EDGE_CLAUSES, FUNCTIONS, ITEMS, LOCATION_CLAUSES, Namespace, TARGET_CLAUSES,
};
use crate::compile::{Definition, Reference};
use crate::source::Span;
use crate::syntax::{Token, lex};

const MOST_LINES: usize = 40;
const MOST_COLUMNS: usize = 200;

pub fn at(document: &Document, position: Position, client: &Client) -> Option<Hover> {
    let (span, text) = match document.name_at(position) {
        Some((reference, definition)) => (reference.span, of_name(document, reference, definition)),
        None => of_word(document, document.text.offset(position) as u32)?,
    };
    let text = shortened(&text);
    let contents = if client.shows_markdown {
        // In a fence, `*` and `<` are not markup and tables keep their columns.
        MarkupContent { kind: MarkupKind::Markdown, value: format!("```text\n{text}\n```") }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: text }
    };
    Some(Hover { contents: HoverContents::Markup(contents), range: Some(document.text.range(span)) })
}

fn of_name(document: &Document, reference: Reference, definition: &Definition) -> String {
    let mut text = format!("{} ({})", definition.name, vocabulary::describe(definition));
    if vocabulary::namespace(definition.kind) == Namespace::Locations {
        let (analysis, symbols) = (&document.analysis, &document.checked().symbols);
        let is_named = |name: Span| symbols.at(name.start).is_some_and(|it| it.definition == reference.definition);
        let tables: Vec<&str> =
            analysis.functions.iter().filter(|(name, _)| is_named(*name)).map(|(_, table)| &**table).collect();
        if !tables.is_empty() {
            let scope =
                if analysis.functions_cover_reachable_only { ", at the valuations that plays reach" } else { "" };
            text += &format!("\n\nValue on entry{scope}:\n{}", tables.join("\n"));
        }
    }
    text
}

fn of_word(document: &Document, offset: u32) -> Option<(Span, String)> {
    let text = document.text.as_str();
    let (mut tokens, mut opening) = (lex(text).peekable(), None);
    while let Some((token, _)) = tokens.next_if(|(_, span)| span.end <= offset) {
        match token {
            Token::Semicolon | Token::OpenBrace | Token::CloseBrace => opening = None,
            _ if !token.is_comment() => opening = opening.or(Some(token)),
            _ => {}
        }
    }
    let (token, span) = tokens.next().filter(|(_, span)| span.start <= offset)?;
    let is_call = matches!(token, Token::Name | Token::Min | Token::Max)
        && tokens.next().is_some_and(|(next, _)| next == Token::OpenParenthesis);
    let glossaries: &[_] = match opening {
        _ if is_call => &[FUNCTIONS],
        None => &[ITEMS],
        Some(Token::Sync) => &[CHANNEL_CLAUSES],
        Some(Token::Target) => &[TARGET_CLAUSES],
        Some(_) => &[EDGE_CLAUSES, LOCATION_CLAUSES, TARGET_CLAUSES],
    };
    let (_, meaning) = glossaries.iter().copied().flatten().find(|(word, _)| *word == &text[span.range()])?;
    match value::summary(document).filter(|_| token == value::anchor(document)) {
        Some(summary) => Some((span, format!("{meaning}\n\n{summary}"))),
        None => Some((span, (*meaning).to_owned())),
    }
}

fn shortened(text: &str) -> String {
    let line = |line: &str| match line.char_indices().nth(MOST_COLUMNS) {
        Some((end, _)) => format!("{} ...", &line[..end]),
        None => line.to_owned(),
    };
    let mut lines: Vec<String> = text.lines().take(MOST_LINES).map(line).collect();
    lines.extend(text.lines().nth(MOST_LINES).map(|_| "... `wtgc values` prints the rest".to_owned()));
    lines.join("\n")
}

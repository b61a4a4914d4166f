//! The game's value and class, shown on the `initial` item, or on the first target of a network.

use lsp_types::{CodeLens, Command, InlayHint, Range};

use super::document::{Document, Stage};
use crate::diagnostic::Severity;
use crate::report::number;
use crate::syntax::{Token, lex};

/// `None` while the analysis runs, and for a model with errors.
pub fn summary(document: &Document) -> Option<String> {
    if document.stage != Stage::Done || document.diagnostics().iter().any(|it| it.severity == Severity::Error) {
        return None;
    }
    let value = match &document.analysis.value {
        Some(bounds) if bounds.is_exact() => number::exact(&bounds.upper),
        Some(bounds) => format!("in {}", number::rounded_interval(bounds)),
        None => "unknown (`wtgc` tries harder)".to_owned(),
    };
    let class = document.analysis.class.map_or("unknown (`wtgc check` tries harder)", |class| class.as_str());
    Some(format!("value: {value}, class: {class}"))
}

/// The keyword of the item that shows the value. A network has an `initial` in each automaton.
pub fn anchor(document: &Document) -> Token {
    let is_network = lex(document.text.as_str()).any(|(token, _)| token == Token::Automaton);
    if is_network { Token::Target } else { Token::Initial }
}

fn anchor_item(document: &Document) -> Option<Range> {
    let keyword = anchor(document);
    let mut tokens = lex(document.text.as_str());
    let (_, first) = tokens.find(|(token, _)| *token == keyword)?;
    let (_, last) = tokens.find(|(token, _)| *token == Token::Semicolon)?;
    Some(document.text.range(first.to(last)))
}

pub fn hint(document: &Document, visible: Range) -> Option<InlayHint> {
    let position =
        anchor_item(document).map(|item| item.end).filter(|end| (visible.start..=visible.end).contains(end))?;
    Some(InlayHint {
        position,
        label: summary(document)?.into(),
        padding_left: Some(true),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_right: None,
        data: None,
    })
}

pub fn lens(document: &Document) -> Option<CodeLens> {
    // A lens without a command's name is plain text.
    let command = Some(Command::new(summary(document)?, String::new(), None));
    Some(CodeLens { range: anchor_item(document)?, command, data: None })
}

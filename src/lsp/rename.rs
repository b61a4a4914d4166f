//! Renaming, which refuses a name that would break the model or change its meaning.

use lsp_types::{Position, PrepareRenameResponse, RenameParams, WorkspaceEdit};

use super::document::Document;
use super::fixes::workspace_edit;
use super::vocabulary::{FUNCTIONS, Namespace, namespace, noun};
use crate::compile::{Definition, SymbolKind};
use crate::diagnostic::Edit;
use crate::syntax::{Token, abridged, lex, normalized};

pub fn prepare(document: &Document, position: Position) -> Option<PrepareRenameResponse> {
    let (reference, _) = document.name_at(position)?;
    Some(PrepareRenameResponse::Range(document.text.range(reference.span)))
}

pub fn rename(document: &Document, parameters: &RenameParams) -> Result<WorkspaceEdit, String> {
    let position = parameters.text_document_position.position;
    let (reference, renamed) = document.name_at(position).ok_or("there is no declared name here")?;
    let name = parameters.new_name.trim();
    match lex(name).next().filter(|(_, span)| span.range() == (0..name.len())) {
        Some((Token::Name, _)) => {}
        Some((token, _)) if token.is_keyword() => return Err(format!("`{name}` is a keyword")),
        _ => {
            return Err(format!("`{}` is not a name: use letters, digits and `_`, and no digit first", abridged(name)));
        }
    }
    let spelling = normalized(name);
    if renamed.kind == SymbolKind::Function && FUNCTIONS.iter().any(|(function, _)| *function == spelling) {
        return Err(format!("`{name}` is a function of the language"));
    }
    let mut definitions = document.checked().symbols.definitions.iter();
    if let Some(other) = definitions.find(|other| other.name == spelling && would_clash(renamed, other)) {
        let line = document.text.range(other.span).start.line + 1;
        return Err(format!("`{name}` is already the {} on line {line}", noun(other.kind)));
    }
    let edits = document.mentions(reference).map(|span| Edit { span, replacement: name.to_owned() });
    Ok(workspace_edit(document, document.text_edits(edits)))
}

fn would_clash(renamed: &Definition, other: &Definition) -> bool {
    let are_apart =
        renamed.scope.zip(other.scope).is_some_and(|(one, other)| one.end <= other.start || other.end <= one.start);
    let namespaces = [renamed.kind, other.kind].map(namespace);
    // After a `.`, the locations and the values of an automaton share one namespace.
    let are_members =
        renamed.parent.is_some() && renamed.parent == other.parent && !namespaces.contains(&Namespace::Labels);
    renamed.span != other.span && (are_members || namespaces[0] == namespaces[1] && !are_apart)
}

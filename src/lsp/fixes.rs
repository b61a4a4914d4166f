//! Quick fixes: as code actions, or for a client without those, as commands that the server carries out.

use std::collections::{BTreeMap, HashMap};

use lsp_server::ErrorCode;
use lsp_types::{
    ApplyWorkspaceEditParams, CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command,
    ExecuteCommandParams, TextEdit, Url, WorkspaceEdit,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::capabilities::{APPLY_FIX, Client, FixForm};
use super::diagnostics::translated;
use super::document::Document;
use crate::diagnostic::{Diagnostic, Fix, Label, Severity};
use crate::report::plain;

/// The argument of [`APPLY_FIX`].
#[derive(Deserialize, Serialize)]
struct Offer {
    uri: Url,
    version: i32,
    edits: Vec<TextEdit>,
}

/// The fixes of each diagnostic that has a label in the range.
pub fn in_range(document: &Document, parameters: &CodeActionParams, client: &Client) -> Vec<CodeActionOrCommand> {
    let admits_fixes = |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    let is_wanted = parameters.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(admits_fixes));
    let Some(form) = client.fix_form.filter(|_| is_wanted) else { return Vec::new() };
    let asked = document.text.span(parameters.range);
    let is_asked = |label: &Label| label.span.start <= asked.end && asked.start <= label.span.end;
    let action = |diagnostic: &Diagnostic, fix: &Fix| -> CodeActionOrCommand {
        let edits = document.text_edits(fix.edits.iter().cloned());
        if form == FixForm::Command {
            let offer = Offer { uri: document.uri.clone(), version: document.version, edits };
            return Command::new(plain(&fix.title), APPLY_FIX.to_owned(), Some(vec![json!(offer)])).into();
        }
        // A repair of a cycle changes the game, which is the modeller's decision.
        let is_preferred = diagnostic.severity == Severity::Error && diagnostic.fixes.len() == 1;
        CodeActionOrCommand::CodeAction(CodeAction {
            title: plain(&fix.title),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translated(diagnostic, document, client)]),
            edit: Some(workspace_edit(document, edits)),
            is_preferred: client.prefers_fixes.then_some(is_preferred),
            ..Default::default()
        })
    };
    let diagnostics = document.diagnostics().iter().filter(|diagnostic| diagnostic.labels.iter().any(is_asked));
    diagnostics.flat_map(|diagnostic| diagnostic.fixes.iter().map(|fix| action(diagnostic, fix))).collect()
}

/// What to ask of the client to carry out a command, unless its text has changed since it was offered.
pub fn execute(
    parameters: &Json,
    documents: &BTreeMap<Url, Document>,
) -> Result<ApplyWorkspaceEditParams, (ErrorCode, &'static str)> {
    let asked = ExecuteCommandParams::deserialize(parameters).ok().filter(|asked| asked.command == APPLY_FIX);
    let offer = asked.and_then(|asked| Offer::deserialize(asked.arguments.first()?).ok());
    let offer = offer.ok_or((ErrorCode::InvalidParams, "this is no command that the server has offered"))?;
    let document = documents.get(&offer.uri).filter(|document| document.version == offer.version);
    let document = document.ok_or((ErrorCode::ContentModified, "the text has changed since the fix was offered"))?;
    Ok(ApplyWorkspaceEditParams { label: None, edit: workspace_edit(document, offer.edits) })
}

pub fn workspace_edit(document: &Document, edits: Vec<TextEdit>) -> WorkspaceEdit {
    WorkspaceEdit::new(HashMap::from([(document.uri.clone(), edits)]))
}

//! What the client can do, and what the server offers it.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeLensOptions, CompletionItemKind, CompletionOptions, ExecuteCommandOptions,
    InitializeResult, OneOf, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities,
    ServerInfo, SymbolKind, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value as Json, json};

use super::semantic_tokens;
use super::text::Unit;

/// The command behind a quick fix in the form [`FixForm::Command`].
pub const APPLY_FIX: &str = "wtgc.applyFix";

/// The kinds of symbols and of completions up to this are known to every client.
const LAST_BASIC_KIND: u64 = 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FixForm {
    CodeAction,
    Command,
}

#[derive(Default)]
pub struct Client {
    pub unit: Unit,
    pub shows_related_locations: bool,
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    /// `None` if the client has no way to take an edit.
    pub fix_form: Option<FixForm>,
    pub prefers_fixes: bool,
    shows_inlay_hints: bool,
    prepares_renaming: bool,
    /// A client that lists its kinds promises to cope with all others.
    lists_symbol_kinds: bool,
    lists_completion_kinds: bool,
}

impl Client {
    /// Reads single fields, so that an odd one elsewhere does not cost the connection.
    pub fn new(parameters: &Json) -> Client {
        let capabilities = &parameters["capabilities"];
        let encodings = serde_json::from_value::<Vec<_>>(capabilities["general"]["positionEncodings"].clone());
        let features = &capabilities["textDocument"];
        let mut hover_formats = features["hover"]["contentFormat"].as_array().into_iter().flatten();
        let hover_format = hover_formats.find(|&format| format == "markdown" || format == "plaintext");
        let fix_form = if features["codeAction"]["codeActionLiteralSupport"].is_object() {
            Some(FixForm::CodeAction)
        } else {
            (capabilities["workspace"]["applyEdit"] == true).then_some(FixForm::Command)
        };
        Client {
            unit: Unit::negotiate(&encodings.unwrap_or_default()),
            shows_related_locations: features["publishDiagnostics"]["relatedInformation"] == true,
            shows_markdown: hover_format.is_some_and(|format| format == "markdown"),
            nests_symbols: features["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            shows_inlay_hints: features["inlayHint"].is_object(),
            fix_form,
            prefers_fixes: features["codeAction"]["isPreferredSupport"] == true,
            prepares_renaming: features["rename"]["prepareSupport"] == true,
            lists_symbol_kinds: features["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            lists_completion_kinds: features["completion"]["completionItemKind"]["valueSet"].is_array(),
        }
    }

    /// The kind, or the nearest that the client knows.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        match kind {
            _ if self.lists_symbol_kinds || json!(kind).as_u64() <= Some(LAST_BASIC_KIND) => kind,
            SymbolKind::EVENT => SymbolKind::METHOD,
            _ => SymbolKind::CONSTANT,
        }
    }

    /// The kind, or the nearest that the client knows.
    pub fn completion_kind(&self, kind: CompletionItemKind) -> CompletionItemKind {
        let is_known = self.lists_completion_kinds || json!(kind).as_u64() <= Some(LAST_BASIC_KIND);
        if is_known { kind } else { CompletionItemKind::VALUE }
    }

    pub fn offer(&self) -> InitializeResult {
        let changes = Some(TextDocumentSyncKind::INCREMENTAL);
        let quick_fixes = Some(vec![CodeActionKind::QUICKFIX]);
        let tokens = SemanticTokensOptions {
            legend: semantic_tokens::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.unit.kind()),
            text_document_sync: Some(
                TextDocumentSyncOptions { open_close: Some(true), change: changes, ..Default::default() }.into(),
            ),
            code_action_provider: self.fix_form.map(|form| match form {
                FixForm::CodeAction => {
                    CodeActionOptions { code_action_kinds: quick_fixes, ..Default::default() }.into()
                }
                FixForm::Command => true.into(),
            }),
            execute_command_provider: (self.fix_form == Some(FixForm::Command))
                .then(|| ExecuteCommandOptions { commands: vec![APPLY_FIX.to_owned()], ..Default::default() }),
            completion_provider: Some(CompletionOptions::default()),
            definition_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_renaming { OneOf::Right(rename) } else { OneOf::Left(true) }),
            semantic_tokens_provider: Some(tokens.into()),
            // The game's value is shown once: as a hint where the client has those, and as a lens elsewhere.
            inlay_hint_provider: self.shows_inlay_hints.then_some(OneOf::Left(true)),
            code_lens_provider: (!self.shows_inlay_hints).then_some(CodeLensOptions { resolve_provider: None }),
            ..Default::default()
        };
        let server_info = Some(ServerInfo { name: "wtgc".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        InitializeResult { capabilities, server_info }
    }
}

//! Hands each request about a document to the feature that answers it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Request, Response};
use lsp_types::Url;
use lsp_types::request::{self as methods, Request as Method};
use serde_json::Value as Json;

use super::capabilities::Client;
use super::document::Document;
use super::{completion, fixes, formatting, hover, navigation, outline, rename, semantic_tokens, value};

type Refusal = (ErrorCode, String);

/// The document whose analysis must end before the request can be answered.
pub fn awaited_document(request: &Request) -> Option<Url> {
    let needs_value = [methods::InlayHintRequest::METHOD, methods::CodeLensRequest::METHOD].contains(&&*request.method);
    document_of(request).filter(|_| needs_value)
}

fn document_of(request: &Request) -> Option<Url> {
    request.params["textDocument"]["uri"].as_str()?.parse().ok()
}

pub fn answer(request: Request, documents: &BTreeMap<Url, Document>, client: &Client) -> Response {
    let document = document_of(&request).and_then(|uri| documents.get(&uri));
    let dispatch = Dispatch { request: &request, document, answer: None };
    let answer = catch_unwind(AssertUnwindSafe(|| dispatch.route(client)));
    match answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "wtgc has a bug; the server's log has more".into())))
    {
        Ok(result) => Response::new_ok(request.id, result),
        Err((code, message)) => Response::new_err(request.id, code as i32, message),
    }
}

struct Dispatch<'a> {
    request: &'a Request,
    document: Option<&'a Document>,
    answer: Option<Result<Json, Refusal>>,
}

impl Dispatch<'_> {
    fn route(self, client: &Client) -> Result<Json, Refusal> {
        use methods::*;
        let method = &self.request.method;
        self.on::<CodeActionRequest>(|document, asked| Some(fixes::in_range(document, &asked, client)))
            .on::<CodeLensRequest>(|document, _| Some(Vec::from_iter(value::lens(document))))
            .on::<Completion>(|document, asked| {
                let mut items = completion::at(document, asked.text_document_position.position);
                items.iter_mut().for_each(|item| item.kind = item.kind.map(|kind| client.completion_kind(kind)));
                Some(items.into())
            })
            .on::<DocumentHighlightRequest>(|document, asked| {
                navigation::highlights(document, asked.text_document_position_params.position)
            })
            .on::<DocumentSymbolRequest>(|document, _| Some(outline::symbols(document, client)))
            .on::<Formatting>(|document, _| Some(formatting::edits(&document.text)))
            .on::<GotoDefinition>(|document, asked| {
                navigation::definition(document, asked.text_document_position_params.position)
            })
            .on::<HoverRequest>(|document, asked| {
                hover::at(document, asked.text_document_position_params.position, client)
            })
            .on::<InlayHintRequest>(|document, asked| Some(Vec::from_iter(value::hint(document, asked.range))))
            .on::<PrepareRenameRequest>(|document, asked| rename::prepare(document, asked.position))
            .on::<References>(|document, asked| navigation::references(document, &asked))
            .on_fallible::<Rename>(|document, asked| rename::rename(document, &asked).map(Some))
            .on::<SemanticTokensFullRequest>(|document, _| Some(semantic_tokens::all(document).into()))
            .answer
            .unwrap_or_else(|| Err((ErrorCode::MethodNotFound, format!("unknown method `{method}`"))))
    }

    fn on<M: Method>(self, feature: impl FnOnce(&Document, M::Params) -> M::Result) -> Self {
        self.on_fallible::<M>(|document, parameters| Ok(feature(document, parameters)))
    }

    /// Nothing is known of a document that is not open, so the answer for one is null.
    fn on_fallible<M: Method>(
        mut self,
        feature: impl FnOnce(&Document, M::Params) -> Result<M::Result, String>,
    ) -> Self {
        if self.request.method == M::METHOD {
            self.answer = Some(match (serde_json::from_value(self.request.params.clone()), self.document) {
                (Err(error), _) => Err((ErrorCode::InvalidParams, error.to_string())),
                (Ok(_), None) => Ok(Json::Null),
                (Ok(parameters), Some(document)) => match feature(document, parameters) {
                    Ok(result) => Ok(serde_json::json!(result)),
                    Err(reason) => Err((ErrorCode::RequestFailed, reason)),
                },
            });
        }
        self
    }
}

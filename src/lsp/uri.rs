//! Keeps the client's URIs exactly as they are spelt.
//!
//! The protocol's types hold a `Url`, which rewrites some URIs and rejects others, while a client knows its documents
//! by their strings. So each URI is wrapped in a harmless `Url` on its way in, and unwrapped on its way out.

use lsp_server::Message;
use lsp_types::Url;
use serde_json::Value as Json;

pub fn wrap_all(message: &mut Message) {
    let wrap = |uri: &str| Some(Url::parse_with_params("wtgc:document", [("uri", uri)]).ok()?.into());
    content(message).into_iter().for_each(|content| replace(content, &wrap));
}

pub fn unwrap_all(message: &mut Message) {
    let unwrap = |uri: &str| Some(Url::parse(uri).ok()?.query_pairs().next()?.1.into_owned());
    content(message).into_iter().for_each(|content| replace(content, &unwrap));
}

fn content(message: &mut Message) -> Option<&mut Json> {
    match message {
        Message::Request(request) => Some(&mut request.params),
        Message::Notification(notification) => Some(&mut notification.params),
        Message::Response(response) => response.response_result.as_mut().ok(),
    }
}

/// A URI is the value of a field `uri`, or a key of a workspace edit's `changes`.
fn replace(value: &mut Json, convert: &dyn Fn(&str) -> Option<String>) {
    let converted = |uri: String| convert(&uri).unwrap_or(uri);
    match value {
        Json::Array(items) => items.iter_mut().for_each(|item| replace(item, convert)),
        Json::Object(fields) => fields.iter_mut().for_each(|(key, field)| match (key.as_str(), field) {
            ("uri", Json::String(uri)) => *uri = converted(std::mem::take(uri)),
            ("changes", Json::Object(changes)) => {
                *changes = std::mem::take(changes).into_iter().map(|(uri, edits)| (converted(uri), edits)).collect();
            }
            (_, field) => replace(field, convert),
        }),
        _ => {}
    }
}

//! The language server, spoken to as an editor would.

mod client;
mod conformance;
mod diagnostics;
mod features;
mod networks;
mod protocol;

use serde_json::{Value as Json, json};

use crate::support::model;

fn read_model(name: &str) -> String {
    std::fs::read_to_string(model(name)).unwrap()
}

/// In UTF-16 units.
fn position(text: &str, offset: usize) -> Json {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// The range of the part in `«»` of `marked`, which is looked for without them; without marks, of all of it.
#[track_caller]
fn range(text: &str, marked: &str) -> Json {
    let (before, rest) = marked.split_once('«').unwrap_or(("", marked));
    let (inside, after) = rest.split_once('»').unwrap_or((rest, ""));
    let start = text.find(&[before, inside, after].concat()).expect("the piece is in the text") + before.len();
    json!({ "start": position(text, start), "end": position(text, start + inside.len()) })
}

/// The parameters of a request at the start of that range.
#[track_caller]
fn at(text: &str, marked: &str) -> Json {
    json!({ "position": range(text, marked)["start"] })
}

/// One field of each object in a list.
#[track_caller]
fn fields(list: &Json, pointer: &str) -> Vec<Json> {
    list.as_array().expect("a list").iter().map(|entry| entry.pointer(pointer).cloned().unwrap_or_default()).collect()
}

fn edited(text: &str, edits: &Json) -> String {
    let offset = |wanted: &Json| {
        (0..=text.len()).find(|&it| text.is_char_boundary(it) && position(text, it) == *wanted).unwrap()
    };
    let mut edits = edits.as_array().expect("a list of edits").clone();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    let mut result = text.to_owned();
    for edit in edits.iter().rev() {
        result.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    result
}

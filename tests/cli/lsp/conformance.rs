//! What version 3.17 of the protocol asks of a server, for clients that differ from the usual.

use serde_json::{Value as Json, json};

use super::client::{Client, URI};
use super::{at, edited, fields, range, read_model};

const MODEL: &str = "const N = 1; min home; target goal; initial home;\nleave: home -> gaol weight N;";

fn opened(capabilities: Json) -> (Client, Json) {
    let mut client = Client::spawn();
    let offered = client.initialize(capabilities);
    client.open(MODEL);
    (client, offered)
}

fn fixes(client: &mut Client) -> Json {
    client.ask("codeAction", json!({ "range": range(MODEL, "gaol"), "context": { "diagnostics": [] } }))
}

/// The greatest kind of a symbol, and of a completion.
fn greatest_kinds(client: &mut Client) -> [u64; 2] {
    let lists = [client.ask("documentSymbol", json!({})), client.ask("completion", at(MODEL, "weight «N»"))];
    lists.map(|list| fields(&list, "/kind").iter().filter_map(Json::as_u64).max().unwrap())
}

#[test]
fn a_client_without_capabilities_gets_only_what_every_client_knows() {
    let (mut client, offered) = opened(json!({}));
    assert!(offered["renameProvider"] == true && offered.get("codeActionProvider").is_none(), "{offered}");
    assert_eq!(fixes(&mut client), json!([]));
    assert!(greatest_kinds(&mut client).iter().all(|&kind| kind <= 18));
    assert_eq!(client.diagnostics()[0].get("relatedInformation"), None);

    let (mut client, _) = opened(json!({ "textDocument": {
        "documentSymbol": { "symbolKind": { "valueSet": [1] } },
        "completion": { "completionItemKind": { "valueSet": [1] } },
    } }));
    assert_eq!(greatest_kinds(&mut client), [24, 21], "an event and a constant");
}

#[test]
fn without_code_action_literals_a_fix_is_a_command() {
    let (mut client, offered) = opened(json!({ "workspace": { "applyEdit": true } }));
    let command = fixes(&mut client)[0].clone();
    assert!(offered["codeActionProvider"] == true && command.get("edit").is_none(), "{command}");
    assert_eq!(offered["executeCommandProvider"]["commands"], json!([command["command"]]));

    let id = client.send_request("workspace/executeCommand", command.clone());
    let (request, response) = (client.response(), client.response());
    assert!(request["method"] == "workspace/applyEdit" && response["id"] == id, "{request} {response}");
    assert_eq!(edited(MODEL, &request["params"]["edit"]["changes"][URI]), MODEL.replace("gaol", "goal"));

    client.change(Json::Null, "");
    assert_eq!(client.request("workspace/executeCommand", command)["error"]["code"], -32801);
}

#[test]
fn hover_takes_the_format_that_the_client_names_first() {
    for (formats, kind) in [
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown", "plaintext"]), "markdown"),
        (Json::Null, "plaintext"),
    ] {
        let (mut client, _) = opened(json!({ "textDocument": { "hover": { "contentFormat": formats } } }));
        assert_eq!(client.ask("hover", at(MODEL, "weight «N»"))["contents"]["kind"], kind);
    }
}

#[test]
fn a_uri_comes_back_as_it_was_spelt() {
    let mut client = Client::with_text("");
    for uri in [
        "file://wsl%24/home/a.wtg",
        "file://my%20host/a.wtg",
        "file://localhost/a/../b.wtg",
        "FILE:///c%3A/é [1]+&=#.wtg",
        "untitled:Untitled-1",
    ] {
        let document = json!({ "uri": uri, "languageId": "wtg", "version": 1, "text": MODEL });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let mut asked = at(MODEL, "weight «N»");
        (asked["textDocument"], asked["newName"]) = (json!({ "uri": uri }), json!("M"));
        assert_eq!(client.request("textDocument/definition", asked.clone())["result"]["uri"], uri);
        assert!(client.request("textDocument/rename", asked)["result"]["changes"][uri].is_array(), "{uri}");
        assert!(client.published.iter().any(|published| published["uri"] == uri), "{uri}");
    }
}

#[test]
fn a_request_that_a_change_outdates_gets_content_modified() {
    let mut client = Client::with_text("");
    let frame = |body: Json| format!("Content-Length: {}\r\n\r\n{body}", body.to_string().len());
    let change = |version: i32, text: &str| {
        let changed =
            json!({ "textDocument": { "uri": URI, "version": version }, "contentChanges": [{ "text": text }] });
        frame(json!({ "method": "textDocument/didChange", "params": changed }))
    };
    let asked = json!({ "textDocument": { "uri": URI }, "range": range(MODEL, MODEL) });
    let request = frame(json!({ "id": 7, "method": "textDocument/inlayHint", "params": asked }));
    // In one piece, so that the second change is there before the analysis starts.
    client.write([change(2, &read_model("task_graph.wtg")), request, change(3, MODEL)].concat().as_bytes());
    assert_eq!(client.response()["error"]["code"], -32801);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_its_editor() {
    let mut editor = std::process::Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut told_at_start = Client::spawn_with(&["--stdio", &format!("--clientProcessId={}", editor.id())]);
    told_at_start.initialize(json!({}));
    let mut told_later = Client::spawn();
    told_later.request("initialize", json!({ "processId": editor.id(), "capabilities": {} }));
    // This closes its input.
    editor.wait().unwrap();
    assert_eq!([told_at_start, told_later].map(|client| client.exit_code(false)), [Some(1); 2]);
}

//! A minimal editor, which talks to the real `wtgc lsp`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value as Json, json};

pub const URI: &str = "file:///models/a%20model.wtg";
/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    messages: Receiver<Json>,
    last_id: i64,
    version: i64,
    /// The parameters of each `publishDiagnostics` so far.
    pub published: Vec<Json>,
}

fn read_message(output: &mut impl BufRead) -> Option<Json> {
    let header: Vec<String> = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = header.first()?.strip_prefix("Content-Length: ").expect("a header").parse().expect("a length");
    let mut body = vec![0; length];
    Read::read_exact(output, &mut body).ok()?;
    Some(serde_json::from_slice(&body).expect("JSON"))
}

impl Client {
    pub fn spawn() -> Client {
        Client::spawn_with(&[])
    }

    pub fn spawn_with(arguments: &[&str]) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wtgc"));
        let mut server =
            command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        Client { server, messages, last_id: 0, version: 0, published: Vec::new() }
    }

    /// Returns the server's capabilities.
    pub fn initialize(&mut self, capabilities: Json) -> Json {
        let response = self.request("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].clone()
    }

    pub fn with_text(text: &str) -> Client {
        let mut client = Client::spawn();
        client.initialize(json!({ "textDocument": {
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        } }));
        client.open(text);
        client
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn write_frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, parameters: Json) {
        self.write_frame(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string().as_bytes());
    }

    /// Returns the request's id.
    pub fn send_request(&mut self, method: &str, parameters: Json) -> i64 {
        self.last_id += 1;
        let request = json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters });
        self.write_frame(request.to_string().as_bytes());
        self.last_id
    }

    /// Returns the whole response.
    pub fn request(&mut self, method: &str, parameters: Json) -> Json {
        let id = self.send_request(method, parameters);
        let response = self.response();
        assert_eq!(response["id"], id, "{response}");
        response
    }

    fn receive(&mut self) -> Json {
        let message = self.messages.recv_timeout(PATIENCE).expect("a message from the server");
        if message["method"] == "textDocument/publishDiagnostics" {
            self.published.push(message["params"].clone());
        }
        message
    }

    pub fn response(&mut self) -> Json {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("id").is_some()).unwrap()
    }

    /// The result of a `textDocument/` request about the open text.
    pub fn ask(&mut self, feature: &str, mut parameters: Json) -> Json {
        parameters["textDocument"] = json!({ "uri": URI });
        let response = self.request(&format!("textDocument/{feature}"), parameters);
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    pub fn open(&mut self, text: &str) {
        self.version += 1;
        let document = json!({ "uri": URI, "languageId": "wtg", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// A null range stands for the whole text.
    pub fn change(&mut self, range: Json, text: &str) {
        self.version += 1;
        let (document, change) =
            (json!({ "uri": URI, "version": self.version }), json!({ "range": range, "text": text }));
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// The latest diagnostics of the present text, as soon as there are any.
    pub fn diagnostics(&mut self) -> Vec<Json> {
        while self.published.last().is_none_or(|last| last["version"] != self.version) {
            self.receive();
        }
        self.published.last().unwrap()["diagnostics"].as_array().unwrap().clone()
    }

    /// The diagnostics once the analysis has ended, which a request for lenses waits for.
    pub fn final_diagnostics(&mut self) -> Vec<Json> {
        self.ask("codeLens", json!({}));
        self.diagnostics()
    }

    /// Waits for the server to end. With `hang_up`, its input is closed first.
    pub fn exit_code(mut self, hang_up: bool) -> Option<i32> {
        let _input = self.server.stdin.take().filter(|_| !hang_up);
        while self.messages.recv_timeout(PATIENCE).is_ok() {}
        assert_eq!(self.messages.try_recv(), Err(mpsc::TryRecvError::Disconnected), "the server is still running");
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

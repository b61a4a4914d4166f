//! The language server. One thread owns the documents and answers the client; a second reads its messages; a third,
//! started for one text at a time, runs the slow stages of the pipeline.

mod analysis;
mod background;
mod capabilities;
mod completion;
mod diagnostics;
mod document;
mod fixes;
mod formatting;
mod hover;
mod navigation;
mod outline;
mod parent;
mod rename;
mod requests;
mod semantic_tokens;
mod server;
mod text;
mod transport;
mod uri;
mod value;
mod vocabulary;

use std::io::{self, BufWriter};
use std::sync::mpsc;
use std::thread;

use lsp_server::Message;

/// What the thread that owns the documents waits for.
enum Event {
    Message(Message),
    Malformed(transport::Malformed),
    InputEnded,
    /// A stage of the running analysis is done.
    Progress(Box<analysis::Analysis>),
    AnalysisEnded,
}

/// A client that writes faster than the server works is made to wait.
const MOST_WAITING_EVENTS: usize = 16;

const STACK_BYTES: usize = 64 << 20;

/// Serves one client on standard input and output, and tells whether it asked for `shutdown` before it left.
/// The server also ends when the process `parent` does.
pub fn serve(memory_in_use: fn() -> u64, parent: Option<u32>) -> io::Result<bool> {
    let (sender, events) = mpsc::sync_channel(MOST_WAITING_EVENTS);
    let background = background::Background::new(sender.clone(), memory_in_use);
    thread::Builder::new().name("input".into()).spawn(move || {
        while let Ok(frame) = transport::read(&mut io::stdin().lock()) {
            if sender.send(frame.map_or_else(Event::Malformed, Event::Message)).is_err() {
                return;
            }
        }
        let _ = sender.send(Event::InputEnded);
    })?;
    let server = with_deep_stack("server")
        .spawn(move || server::Server::new(BufWriter::new(io::stdout().lock()), background, parent).run(&events))?;
    server.join().unwrap_or(Ok(false))
}

fn with_deep_stack(name: &str) -> thread::Builder {
    thread::Builder::new().name(name.into()).stack_size(STACK_BYTES)
}

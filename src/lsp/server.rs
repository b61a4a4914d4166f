//! The life of a connection: its phases, the open documents, and when each is checked and analysed.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as Method,
    PublishDiagnostics,
};
use lsp_types::request::{ApplyWorkspaceEdit, ExecuteCommand, Initialize, Request as _, Shutdown};
use lsp_types::{NumberOrString, PublishDiagnosticsParams, Url};

use super::background::Background;
use super::capabilities::{Client, FixForm};
use super::document::{Document, Stage};
use super::text::Text;
use super::{Event, diagnostics, fixes, parent, requests, uri};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{DecodeError, MAX_BYTES};

/// How long typing must pause before the slow stages start.
const PAUSE: Duration = Duration::from_millis(150);
const TICK: Duration = Duration::from_millis(20);
const MOST_DEFERRED: usize = 32;
/// For all the open documents, each of which counts for its text and a fixed overhead.
const MOST_BYTES: usize = 2 * MAX_BYTES;
const OVERHEAD_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server<W> {
    output: W,
    phase: Phase,
    client: Client,
    documents: BTreeMap<Url, Document>,
    background: Background,
    last_change: Instant,
    /// Requests for the game's value, which wait until the analysis of their document ends.
    deferred: Vec<(Url, Request)>,
    /// The id of the editor's process.
    parent: Option<u32>,
    requests_sent: i32,
}

impl<W: Write> Server<W> {
    pub fn new(output: W, background: Background, parent: Option<u32>) -> Server<W> {
        let (client, documents, deferred, requests_sent) = Default::default();
        Server {
            output,
            phase: Phase::Starting,
            client,
            documents,
            background,
            last_change: Instant::now(),
            deferred,
            parent,
            requests_sent,
        }
    }

    /// Tells whether the client asked for `shutdown` before it left.
    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        loop {
            // Changes that are already waiting are applied first, so that a burst of them is checked once.
            let event = match events.try_recv() {
                Ok(event) => Ok(event),
                Err(_) => events.recv_timeout(self.catch_up()?),
            };
            self.background.enforce_limits();
            let flow = match event {
                Ok(event) => self.handle(event)?,
                Err(RecvTimeoutError::Timeout) if self.parent.is_some_and(parent::has_ended) => ControlFlow::Break(()),
                Err(RecvTimeoutError::Timeout) => ControlFlow::Continue(()),
                Err(RecvTimeoutError::Disconnected) => ControlFlow::Break(()),
            };
            if flow.is_break() {
                return Ok(self.phase == Phase::ShutDown);
            }
        }
    }

    /// Publishes the errors of changed texts and starts an analysis that is due. Returns how long the server may sleep.
    fn catch_up(&mut self) -> io::Result<Duration> {
        self.check_changed()?;
        if self.background.is_busy() {
            return Ok(TICK);
        }
        let Some(uri) = self.first_in(Stage::Waiting) else {
            return Ok(self.parent.map_or(Duration::MAX, |_| parent::INTERVAL));
        };
        if self.last_change.elapsed() >= PAUSE {
            let started = self.background.start(uri.clone(), self.documents[&uri].text.clone());
            self.enter(&uri, if started { Stage::Running } else { Stage::Done })?;
        }
        Ok(TICK)
    }

    fn check_changed(&mut self) -> io::Result<()> {
        while let Some(uri) = self.first_in(Stage::Changed) {
            self.publish(&uri)?;
            let has_errors = self.documents[&uri].checked().has_errors();
            self.enter(&uri, if has_errors { Stage::Done } else { Stage::Waiting })?;
        }
        Ok(())
    }

    fn first_in(&self, stage: Stage) -> Option<Url> {
        self.documents.iter().find(|(_, document)| document.stage == stage).map(|(uri, _)| uri.clone())
    }

    fn enter(&mut self, uri: &Url, stage: Stage) -> io::Result<()> {
        if let Some(document) = self.documents.get_mut(uri) {
            document.stage = stage;
        }
        if stage == Stage::Done { self.answer_deferred(uri) } else { Ok(()) }
    }

    fn handle(&mut self, mut event: Event) -> io::Result<ControlFlow<()>> {
        if let Event::Message(message) = &mut event {
            uri::wrap_all(message);
        }
        match event {
            Event::InputEnded => return Ok(ControlFlow::Break(())),
            Event::Message(Message::Notification(notification)) => match self.phase {
                _ if notification.method == Exit::METHOD => return Ok(ControlFlow::Break(())),
                Phase::Serving => self.notice(&notification)?,
                Phase::Starting | Phase::ShutDown => {}
            },
            Event::Message(Message::Request(request)) => self.request(request)?,
            Event::Message(Message::Response(_)) => {}
            Event::Malformed(frame) => frame.answer(&mut self.output)?,
            Event::Progress(analysis) => {
                if let Some(uri) = self.background.document().cloned()
                    && self.documents.get_mut(&uri).is_some_and(|document| document.learn(*analysis))
                {
                    self.publish(&uri)?;
                }
            }
            Event::AnalysisEnded => {
                if let Some(uri) = self.background.finish() {
                    self.enter(&uri, Stage::Done)?;
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        // A stream of requests must not hold the errors back.
        self.check_changed()?;
        let refuse = |code: ErrorCode, why: &str| Response::new_err(request.id.clone(), code as i32, why.to_owned());
        let response = match (self.phase, request.method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => {
                (self.phase, self.client) = (Phase::Serving, Client::new(&request.params));
                self.parent = self.parent.or(request.params["processId"].as_u64().and_then(|id| id.try_into().ok()));
                Response::new_ok(request.id, self.client.offer())
            }
            (Phase::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Phase::Serving, Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "the server is already initialized")
            }
            (Phase::Serving, Shutdown::METHOD) => {
                while let Some(uri) = self.documents.keys().next().cloned() {
                    self.answer_deferred(&uri)?;
                    self.retire(&uri)?;
                }
                self.phase = Phase::ShutDown;
                Response::new_ok(request.id, ())
            }
            (Phase::Serving, ExecuteCommand::METHOD) if self.client.fix_form == Some(FixForm::Command) => {
                match fixes::execute(&request.params, &self.documents) {
                    Ok(edit) => {
                        self.requests_sent += 1;
                        self.send(Request::new(
                            self.requests_sent.into(),
                            ApplyWorkspaceEdit::METHOD.to_owned(),
                            edit,
                        ))?;
                        Response::new_ok(request.id, ())
                    }
                    Err((code, why)) => refuse(code, why),
                }
            }
            (Phase::Serving, _) => {
                let is_unfinished = |uri: &Url| self.documents.get(uri).is_some_and(|it| it.stage != Stage::Done);
                match requests::awaited_document(&request).filter(is_unfinished) {
                    Some(uri) if self.deferred.len() < MOST_DEFERRED => {
                        self.deferred.push((uri, request));
                        return Ok(());
                    }
                    _ => requests::answer(request, &self.documents, &self.client),
                }
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
        };
        self.send(response)
    }

    /// Notifications that are unknown or malformed are dropped, since they cannot be answered.
    fn notice(&mut self, notification: &Notification) -> io::Result<()> {
        if let Some(opened) = parameters::<DidOpenTextDocument>(notification) {
            let item = opened.text_document;
            self.retire(&item.uri)?;
            self.admit(Document::new(item.uri, item.version, Text::new(item.text, self.client.unit)))?;
        } else if let Some(changed) = parameters::<DidChangeTextDocument>(notification) {
            if let Some(old) = self.retire(&changed.text_document.uri)? {
                self.admit(old.changed(changed.text_document.version, changed.content_changes))?;
                self.last_change = Instant::now();
            }
        } else if let Some(closed) = parameters::<DidCloseTextDocument>(notification) {
            self.retire(&closed.text_document.uri)?;
            self.send_diagnostics(PublishDiagnosticsParams::new(closed.text_document.uri, Vec::new(), None))?;
        } else if let Some(cancelled) = parameters::<Cancel>(notification) {
            let id: RequestId = match cancelled.id {
                NumberOrString::Number(id) => id.into(),
                NumberOrString::String(id) => id.into(),
            };
            if let Some(index) = self.deferred.iter().position(|(_, request)| request.id == id) {
                self.deferred.remove(index);
                self.send(Response::new_err(id, ErrorCode::RequestCanceled as i32, "cancelled".to_owned()))?;
            }
        }
        Ok(())
    }

    /// Keeps a document, or says that there is no room for it.
    fn admit(&mut self, document: Document) -> io::Result<()> {
        let size = |document: &Document| document.text.as_str().len() + document.uri.as_str().len() + OVERHEAD_BYTES;
        let error = if document.text.as_str().len() > MAX_BYTES {
            DecodeError::TooLarge.into()
        } else if self.documents.values().chain([&document]).map(size).sum::<usize>() > MOST_BYTES {
            Diagnostic::error(Code::TextTooLarge, "the open models are too large together").with_help("close some")
        } else {
            self.documents.insert(document.uri.clone(), document);
            return Ok(());
        };
        let error = diagnostics::unplaced(&error.with_note("this one is not checked until it is opened again"), None);
        self.send_diagnostics(PublishDiagnosticsParams::new(document.uri, vec![error], None))
    }

    /// Takes a document out, and ends all that was under way for its text.
    fn retire(&mut self, uri: &Url) -> io::Result<Option<Document>> {
        self.background.abandon(uri);
        for request in self.take_deferred(uri) {
            let why = "the text has changed since the request".to_owned();
            self.send(Response::new_err(request.id, ErrorCode::ContentModified as i32, why))?;
        }
        Ok(self.documents.remove(uri))
    }

    fn take_deferred(&mut self, uri: &Url) -> Vec<Request> {
        self.deferred.extract_if(.., |(awaited, _)| awaited == uri).map(|(_, request)| request).collect()
    }

    fn answer_deferred(&mut self, uri: &Url) -> io::Result<()> {
        let mut due = self.take_deferred(uri).into_iter();
        due.try_for_each(|request| self.send(requests::answer(request, &self.documents, &self.client)))
    }

    fn publish(&mut self, uri: &Url) -> io::Result<()> {
        let document = &self.documents[uri];
        let diagnostics = diagnostics::all(document, &self.client);
        self.send_diagnostics(PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(document.version)))
    }

    fn send_diagnostics(&mut self, parameters: PublishDiagnosticsParams) -> io::Result<()> {
        self.send(Notification::new(PublishDiagnostics::METHOD.to_owned(), parameters))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        let mut message = message.into();
        uri::unwrap_all(&mut message);
        message.write(&mut self.output)
    }
}

fn parameters<N: Method>(notification: &Notification) -> Option<N::Params> {
    (notification.method == N::METHOD).then(|| serde_json::from_value(notification.params.clone()).ok())?
}

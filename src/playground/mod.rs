//! What the page in editors/web asks of the library, as JSON both ways. editors/web/src/protocol.ts has the shapes.
//!
//! A worker has one thread and no clock. So progress is sent as it is made, and the page stops a request by ending
//! the worker.

mod controller;
mod drawing;
mod editing;
mod input;
mod keys;
mod play;
mod problems;
mod progress;
mod run;
mod solving;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::model::Player;
use controller::{Controller, Language};
use input::Input;
use solving::Functions;

/// The way back to the page.
#[derive(Clone, Copy, Debug)]
pub struct Host {
    /// Takes any number of `{"progress": …}` for a request, and then one `{"reply": …}` or `{"failure": […]}`.
    pub send: fn(&str),
    /// Asked before each report of new bounds, since a solver may find more of them than a page can show.
    pub wants_progress: fn() -> bool,
}

impl Host {
    fn tell(self, key: &str, message: Json) {
        (self.send)(&json!({ key: message }).to_string());
    }
}

/// The problems that left a request without a reply.
struct Failure(Json);

type Reply = Result<Json, Failure>;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Side {
    Min,
    Max,
}

impl Side {
    fn player(self) -> Player {
        if matches!(self, Side::Min) { Player::Min } else { Player::Max }
    }
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Request {
    Decode { name: String, bytes: Vec<u8> },
    Highlight { text: String },
    Format { model: Input },
    Explain { code: String },
    Check { model: Input },
    Draw { model: Input, automaton: Option<String> },
    Solve { model: Input },
    Values { model: Input },
    Plots { model: Input, states: Vec<usize> },
    Table { model: Input, side: Side },
    Export { model: Input, side: Side, language: Language },
    Play { model: Input, opponent: Option<Side>, replies: Vec<String>, width: u16 },
}

/// Answers requests, and keeps what the next one about the same model would compute again.
pub struct Playground {
    host: Host,
    functions: Option<(Input, Functions)>,
    controller: Option<((Input, Option<Player>), Controller)>,
}

impl Playground {
    /// With nothing computed yet.
    pub fn new(host: Host) -> Playground {
        Playground { host, functions: None, controller: None }
    }

    /// Sends the messages that answer a request.
    pub fn answer(&mut self, request: &[u8]) {
        let request = serde_json::from_slice(request).map_err(|error| problems::usage(error.to_string()));
        match request.and_then(|request| self.reply(request)) {
            Ok(reply) => self.host.tell("reply", reply),
            Err(Failure(problems)) => self.host.tell("failure", problems),
        }
    }

    fn reply(&mut self, request: Request) -> Reply {
        match request {
            Request::Decode { name, bytes } => editing::decode(&name, bytes),
            Request::Highlight { text } => Ok(editing::highlight(&text)),
            Request::Format { model } => editing::format(&model),
            Request::Explain { code } => editing::explain(&code),
            Request::Check { model } => editing::check(&model, self.host),
            Request::Draw { model, automaton } => drawing::draw(&model, automaton.as_deref()),
            Request::Solve { model } => solving::solve(&model, self.host),
            Request::Values { model } => Ok(self.functions(model)?.list()),
            Request::Plots { model, states } => Ok(self.functions(model)?.plots(&states)),
            Request::Table { model, side } => self.controller(model, Some(side))?.table(),
            Request::Export { model, side, language } => self.controller(model, Some(side))?.export(language),
            Request::Play { model, opponent, replies, width } => {
                play::replay(self.controller(model, opponent)?, &replies, width)
            }
        }
    }

    fn functions(&mut self, model: Input) -> Result<&Functions, Failure> {
        kept(&mut self.functions, model, |model| Functions::new(model, self.host))
    }

    fn controller(&mut self, model: Input, side: Option<Side>) -> Result<&Controller, Failure> {
        let key = (model, side.map(Side::player));
        kept(&mut self.controller, key, |(model, player)| Controller::new(model, *player, self.host))
    }
}

/// What the slot has for this key. Anything else is freed before `compute` needs the memory.
fn kept<K: PartialEq, V>(
    slot: &mut Option<(K, V)>,
    key: K,
    compute: impl FnOnce(&K) -> Result<V, Failure>,
) -> Result<&V, Failure> {
    let found = slot.take().filter(|(old, _)| *old == key);
    let value = found.map_or_else(|| compute(&key), |(_, value)| Ok(value))?;
    Ok(&slot.insert((key, value)).1)
}

//! The strategy file: JSON that another program can execute, and that names the game that it is for.

mod facts;
mod format;
mod rows;
#[cfg(test)]
mod tests;
mod v1;
mod v2;

use std::sync::Arc;

use serde_json::Value as Json;

use crate::diagnostic::{Code, Diagnostic};
use crate::game::Game;
use crate::model::{Network, Rules};
use crate::report::Document;
use crate::strategy::Strategy;

const REMAKE: &str = "make a new one with `wtgc strategy MODEL -o FILE`";

/// Version 1 if that can hold the strategy and the whole product is at hand, so that older readers can follow it.
pub fn to_json(document: &Document, network: &Network, product: Option<&Game>, strategy: &Strategy) -> Json {
    let product = product.filter(|_| network.rules == Rules::Core && strategy.horizon.is_none() && !strategy.lingers);
    product
        .and_then(|game| v1::to_json(document, game, strategy))
        .unwrap_or_else(|| v2::to_json(document, network, strategy))
}

pub fn to_text(json: &Json) -> String {
    if json["version"] == 1 { format!("{json:#}\n") } else { v2::to_text(json) }
}

/// Why a file does not fit a model. A pair tells where the file starts, and where the model does.
enum Misfit {
    Unusable(String),
    OtherGame(Option<[String; 2]>),
    OtherStart([String; 2]),
}

impl From<String> for Misfit {
    fn from(why: String) -> Misfit {
        Misfit::Unusable(why)
    }
}

/// Whether loading the file asks for the model's product.
pub fn needs_product(bytes: &[u8]) -> bool {
    version(without_mark(bytes)) == Ok(1)
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// `name` is the file's, for messages. Only a file of version 1 asks for `products`.
pub fn load(
    (bytes, name): (&[u8], &str),
    document: &Document,
    network: &Network,
    products: impl Iterator<Item = Arc<Game>>,
) -> Result<Strategy, Box<Diagnostic>> {
    let bytes = without_mark(bytes);
    let damaged = |error| Misfit::Unusable(format!("it is damaged: {error}"));
    let loaded = version(bytes).map_err(Misfit::Unusable).and_then(|version| match version {
        1 if network.rules != Rules::Core => Err(Misfit::OtherGame(None)),
        1 => v1::load(serde_json::from_slice(bytes).map_err(damaged)?, document, products),
        _ => v2::load(serde_json::from_slice(bytes).map_err(damaged)?, network),
    });
    let foreign = |why: &str| Diagnostic::error(Code::ForeignStrategy, format!("the strategy `{name}` is for {why}"));
    let note = |[its, ours]: [String; 2]| format!("it starts in {its}, and this game in {ours}");
    loaded.map_err(|misfit| {
        Box::new(match misfit {
            Misfit::Unusable(why) => {
                let message = format!("cannot load the strategy `{name}`: {why}");
                Diagnostic::error(Code::UnusableStrategy, message).with_help(REMAKE)
            }
            Misfit::OtherGame(starts) => {
                let error = foreign("another game")
                    .with_note("locations, edges, clocks or weights differ; comments and layout do not count")
                    .with_help(format!("give the model, `-D` and `--at` that it was made with, or {REMAKE}"));
                starts.map(note).into_iter().fold(error, Diagnostic::with_note)
            }
            Misfit::OtherStart(starts) => foreign("another start")
                .with_note(note(starts))
                .with_help(format!("give the `--at` that it was made with, or {REMAKE}")),
        })
    })
}

fn version(bytes: &[u8]) -> Result<u64, String> {
    let foreign = || "it is not a strategy file".to_owned();
    let header: format::Header = serde_json::from_slice(bytes).map_err(|error| match error.classify() {
        _ if !bytes.trim_ascii_start().starts_with(b"{") => foreign(),
        serde_json::error::Category::Eof => "it is cut short".to_owned(),
        _ => format!("it is damaged: {error}"),
    })?;
    if header.format.is_none_or(|format| format != format::NAME) {
        return Err(foreign());
    }
    match header.version.and_then(|version| version.as_u64()) {
        Some(version @ (1 | 2)) => Ok(version),
        Some(version @ 3..) => Err(format!("its version, {version}, needs a newer wtgc")),
        _ => Err("it has no valid version".to_owned()),
    }
}

//! A model's text, and positions in it.

mod encoding;
mod lines;
mod span;

use std::sync::OnceLock;

pub use encoding::{DecodeError, Encoding, MAX_BYTES};
pub use lines::{Lines, Position};
pub use span::Span;

/// A decoded text, without its byte-order mark and with its line ends as they were.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    encoding: Encoding,
    /// A run with nothing to report never needs these.
    lines: OnceLock<Lines>,
}

impl Source {
    pub fn new(text: impl Into<String>) -> Source {
        Source { text: text.into(), encoding: Encoding::Utf8 { mark: false }, lines: OnceLock::new() }
    }

    /// Reads a file as it was saved.
    pub fn decode(bytes: Vec<u8>) -> Result<Source, DecodeError> {
        let (text, encoding) = encoding::decode(bytes)?;
        Ok(Source { text, encoding, lines: OnceLock::new() })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::of(&self.text))
    }

    pub fn position(&self, offset: u32) -> Position {
        self.lines().position(&self.text, offset)
    }
}

//! What to say about the bytes of a file.

use super::{Code, Diagnostic, Severity};
use crate::source::{DecodeError, Encoding};

impl From<DecodeError> for Diagnostic {
    fn from(error: DecodeError) -> Diagnostic {
        let (code, help) = match error {
            DecodeError::TooLarge => (Code::TextTooLarge, "write repeated items once, in a `for` loop"),
            _ => (Code::NotText, "save the model as plain text, in UTF-8"),
        };
        Diagnostic::error(code, error.to_string()).with_help(help)
    }
}

/// The note for an encoding that is a guess.
pub fn guessed_encoding(encoding: Encoding) -> Option<Diagnostic> {
    (encoding == Encoding::Windows1252).then(|| {
        Diagnostic::new(Severity::Note, Code::GuessedEncoding, "the file is not UTF-8, so it was read as Windows-1252")
            .with_help("save it as UTF-8 if a name looks wrong")
    })
}

//! Results as text, JSON and pictures. How they were computed is not known here.

pub mod appendix;
pub mod explanation;
pub mod formula;
pub mod graph;
pub mod human;
pub mod json;
pub mod names;
pub mod number;
#[cfg(any(feature = "cli", feature = "playground"))]
pub mod plot;
pub mod strategy;
pub mod summary;
pub mod values;

mod excerpt;
mod plain;
mod selection;
mod wide_integers;

pub use plain::plain;
pub use selection::Selection;
pub use wide_integers::spell_wide_integers;

use crate::diagnostic::Diagnostic;
use crate::source::{Position, Source};

/// A model's text, with the name that messages give it.
#[derive(Debug)]
pub struct Document {
    pub name: String,
    pub source: Source,
}

impl Document {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Document {
        Document { name: name.into(), source: Source::new(text) }
    }

    pub fn position(&self, offset: u32) -> Position {
        self.source.position(offset)
    }
}

/// The help line, or else what the first fix does.
fn help(diagnostic: &Diagnostic) -> Option<&str> {
    diagnostic.help.as_deref().or(diagnostic.fixes.first().map(|fix| fix.title.as_str()))
}

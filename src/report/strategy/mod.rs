//! Strategies for people and for programs, and the plays that test them.

pub mod dialogue;
pub mod emit;
pub mod file;
pub mod refusal;
#[cfg(feature = "cli")]
pub mod spreadsheet;
pub mod table;
#[cfg(any(feature = "cli", feature = "playground"))]
pub mod timeline;
pub mod transcript;
mod words;

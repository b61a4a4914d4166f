//! Strategies for people and for programs, and the plays that test them.

pub mod dialogue;
pub mod emit;
pub mod file;
#[cfg(feature = "cli")]
pub mod spreadsheet;
pub mod table;
#[cfg(feature = "cli")]
pub mod timeline;
pub mod transcript;
mod words;

//! A compiler, checker and exact solver for weighted timed games.
//!
//! In such a game Min wants to reach a target cheaply, Max wants the opposite, and both waiting and moving have a
//! price. [`Model::compile`] reads one from the `.wtg` language, [`Model::check`] tells whether its value can always be
//! computed, and [`Model::solve`] proves bounds on that value, in exact arithmetic.
//!
//! ```
//! use wtgc::{Cancellation, Class, CompileOptions, Model, SolveOptions, Value};
//!
//! let text = "
//!     clock x <= 2;
//!     min home rate 3;
//!     max road rate 1;
//!     target work;
//!     initial home;
//!     home -> road when x >= 1/2;
//!     road -> work;
//! ";
//! let cancellation = Cancellation::default();
//! let model = Model::compile(text, &CompileOptions::default(), &cancellation)?;
//! assert!(model.warnings().is_empty());
//! assert_eq!(model.check(&cancellation).class, Some(Class::Divergent));
//!
//! let mut options = SolveOptions::default();
//! options.precision = Some("0.01".parse()?);
//! // Min leaves at time 1/2, and Max keeps her on the road until time 2.
//! assert_eq!(model.solve(&options, &cancellation).exact(), Some(&Value::Finite("3".parse()?)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` builds the command and its language server. With `default-features = false` the library
//! needs none of their crates and starts no thread; the feature `parallel` gives it back its threads.
#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "much serves only the command"))]

mod analysis;
mod budget;
#[cfg(feature = "cli")]
mod cli;
mod compile;
mod diagnostic;
mod digraph;
mod explore;
#[cfg(test)]
mod fuzz;
mod game;
mod geometry;
mod library;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod pipeline;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
mod report;
mod search;
mod solve;
mod source;
mod strategy;
mod syntax;
mod uppaal;

pub use analysis::Class;
pub use diagnostic::Severity;
pub use geometry::{ParseRationalError, Rational, Value};
pub use library::{
    Cancellation, Classification, CompileError, CompileOptions, Diagnostic, Model, Solution, SolveOptions,
};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;

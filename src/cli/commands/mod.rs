//! One file for each subcommand.

mod check;
mod completions;
mod explain;
mod fmt;
mod graph;
mod lsp;
mod play;
mod queries;
pub mod solve;
mod strategy;
mod values;

use clap::Subcommand;

use super::Exit;

#[derive(Subcommand)]
pub enum Command {
    /// Print the class of a game and the value of its start (the default)
    Solve(solve::Arguments),
    /// Report errors, warnings and the class, with the cycles that decide it
    Check(check::Arguments),
    /// Answer all the queries of a UPPAAL model, a line each
    Queries(queries::Arguments),
    /// Print or draw the value of every configuration
    Values(values::Arguments),
    /// Print or save a controller that achieves the value
    Strategy(strategy::Arguments),
    /// Play a strategy against the best reply, chance, or you
    Play(play::Arguments),
    /// Draw the automata, their product or a stage of its analysis, for Graphviz or LaTeX
    Graph(graph::Arguments),
    /// Rewrite models in the standard layout
    Fmt(fmt::Arguments),
    /// Run the language server, for an editor
    Lsp(lsp::Arguments),
    /// Explain a diagnostic's code, with a faulty and a mended model
    Explain(explain::Arguments),
    /// Print a script that completes wtgc's arguments in a shell
    Completions(completions::Arguments),
}

impl Command {
    /// `described` gives the whole command line, for the completions.
    pub fn run(self, described: fn() -> clap::Command) -> Exit {
        match self {
            Command::Solve(arguments) => solve::run(arguments),
            Command::Check(arguments) => check::run(arguments),
            Command::Queries(arguments) => queries::run(arguments),
            Command::Graph(arguments) => graph::run(arguments),
            Command::Values(arguments) => values::run(arguments),
            Command::Strategy(arguments) => strategy::run(arguments),
            Command::Play(arguments) => play::run(arguments),
            Command::Fmt(arguments) => fmt::run(arguments),
            Command::Lsp(arguments) => lsp::run(arguments),
            Command::Explain(arguments) => explain::run(arguments),
            Command::Completions(arguments) => completions::run(arguments, described()),
        }
    }
}

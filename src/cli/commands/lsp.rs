//! `wtgc lsp`: the language server.

use crate::cli::{Exit, memory};

#[derive(clap::Args)]
pub struct Arguments {
    /// Talk on standard input and output, as the server does anyway; some editors pass this
    #[arg(long)]
    stdio: bool,
    /// End when this process does
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process: Option<u32>,
}

/// The protocol asks for exit code 1 unless the client sent `shutdown`.
pub fn run(Arguments { stdio: _, client_process }: Arguments) -> Exit {
    match crate::lsp::serve(memory::in_use, client_process) {
        Ok(true) => Exit::Answered,
        Ok(false) | Err(_) => Exit::Failed,
    }
}

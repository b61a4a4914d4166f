//! Arguments, files, limits and progress. No mathematics is known here.

mod arguments;
mod cgroup;
mod commands;
mod console;
mod ending;
mod exit;
mod files;
mod memory;
mod options;
mod queries;
mod screen;
mod second_try;
mod session;
mod signals;
mod state_filter;
mod typed;
mod watch;

use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use exit::Exit;

/// The `wtgc` command. It is no part of the library's interface, and may end the process.
pub fn run_command_line(out_of_memory: &'static AtomicBool) -> ExitCode {
    memory::REFUSAL.get_or_init(|| out_of_memory);
    let exit = arguments::parse(std::env::args_os().collect())
        .map_or_else(|exit| exit, |command| command.run(arguments::described));
    ExitCode::from(exit as u8)
}

//! `wtgc completions`: a script that teaches a shell the commands and options.

use clap_complete::Shell;

use crate::cli::Exit;
use crate::cli::console::Console;
use crate::cli::options::OutputOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(Arguments { shell }: Arguments, mut described: clap::Command) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut described, "wtgc", &mut script);
    let mut console = Console::new(&OutputOptions::default());
    console.print(script);
    console.finish(Exit::Answered)
}

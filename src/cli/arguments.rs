//! The command line as a whole: `wtgc MODEL` for `wtgc solve MODEL`, the help, and wrong usage.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum};

use super::Exit;
use super::commands::{Command, solve};
use super::console::Console;
use super::options::OutputOptions;
use crate::diagnostic::{Code, Diagnostic};
use crate::pipeline::Outcome;
use crate::report::summary::Summary;
use crate::report::{Document, plain};

const EXAMPLES: &str = "\
Examples:
  wtgc model.wtg                          the class of the game, and its value
  wtgc model.wtg --approx 0.01            two proved bounds, at most 0.01 apart
  wtgc model.wtg --threshold 5 -D N=3     is the value at most 5, when N is 3?
  wtgc check model.wtg                    mistakes, and the cycles that decide the class
  wtgc values model.wtg --plot out.svg    the value from every configuration
  wtgc strategy model.wtg                 a controller that achieves the value";

const EXIT_CODES: &str = "\
Exit codes:
    0  answered
    1  the model has errors, or a file cannot be read or written
    2  wrong usage
    3  no answer within the limits; the bounds proved so far are printed
    4  --threshold, --require or fmt --check does not hold
  130  interrupted (143 by SIGTERM, 129 by SIGHUP); the bounds are printed too";

#[derive(Parser)]
#[command(name = "wtgc", bin_name = "wtgc", version, about, args_override_self = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

/// The command as the help and the completions show it, with the options of `solve` at the top level too.
pub fn described() -> clap::Command {
    solve::Arguments::augment_args(CommandLine::command())
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .override_usage("wtgc [OPTIONS] <MODEL>\n       wtgc <COMMAND> [OPTIONS] ...")
        .subcommand_required(false)
        .subcommand_negates_reqs(true)
        .args_conflicts_with_subcommands(true)
        .before_help(EXAMPLES)
        .after_help(EXIT_CODES)
}

/// `Err` means that the help, the version or an error has been printed.
pub fn parse(mut words: Vec<OsString>) -> Result<Command, Exit> {
    let mut command = CommandLine::command();
    if !put_subcommand_first(&command, &mut words) {
        command = described();
    }
    let matches = command.color(color_choice(&words)).try_get_matches_from(&words);
    let parsed = matches.and_then(|mut matches| CommandLine::from_arg_matches_mut(&mut matches));
    parsed.map(|line| line.command).map_err(|error| complain(&error, &words))
}

/// Options may stand before the subcommand, and without one it is `solve`. Returns whether one now leads.
fn put_subcommand_first(command: &clap::Command, words: &mut Vec<OsString>) -> bool {
    let takes_value = |word: &str| {
        let is_named = |option: &clap::Arg| match word.strip_prefix("--") {
            Some(long) => option.get_long() == Some(long),
            None => word.chars().skip(1).eq(option.get_short()),
        };
        let mut options = command.get_subcommands().flat_map(clap::Command::get_arguments);
        options.any(|option| is_named(option) && option.get_action().takes_values())
    };
    let mut index = 1;
    while let Some(word) = words.get(index).map(|word| word.to_string_lossy().into_owned()) {
        match word.as_str() {
            "help" if index + 1 == words.len() => return false,
            "-h" | "--help" | "-V" | "--version" => return false,
            "--" => break,
            option if option.starts_with('-') && option != "-" => index += if takes_value(option) { 2 } else { 1 },
            name if is_meant_as_subcommand(command, name) => {
                words[1..=index].rotate_right(1);
                return true;
            }
            _ => break,
        }
    }
    let has_words = words.len() > 1;
    if has_words {
        words.insert(1, "solve".into());
    }
    has_words
}

/// A misspelt subcommand counts, so that it is corrected rather than looked for as a file.
fn is_meant_as_subcommand(command: &clap::Command, word: &str) -> bool {
    let names = || command.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    let is_slip = |name: &str| strsim::osa_distance(name, word) <= name.len().div_ceil(4);
    names().any(|name| name == word) || !word.contains(['.', '/']) && names().any(is_slip) && !Path::new(word).exists()
}

/// `--color`, for the messages of a command line that cannot be parsed.
fn color_choice(words: &[OsString]) -> ColorChoice {
    let values = words.iter().enumerate().filter_map(|(index, word)| match word.to_str()? {
        "--color" => words.get(index + 1)?.to_str(),
        word => word.strip_prefix("--color="),
    });
    values.filter_map(|value| ValueEnum::from_str(value, false).ok()).next_back().unwrap_or_default()
}

fn complain(error: &clap::Error, words: &[OsString]) -> Exit {
    if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) {
        let mut console = Console::new(&OutputOptions { color: color_choice(words), ..Default::default() });
        console.print_with(|| error.print());
        return console.finish(Exit::Answered);
    }
    if !words.iter().any(|word| word == "--json") {
        let _ = error.print();
        return Exit::Usage;
    }
    let text = error.render().to_string();
    let mut paragraphs = text.split("\n\n").map(|part| plain(&part.split_whitespace().collect::<Vec<_>>().join(" ")));
    let message = paragraphs.next().unwrap_or_default();
    let tip = paragraphs.find_map(|paragraph| Some(paragraph.strip_prefix("tip: ")?.to_owned()));
    let error = Diagnostic::error(Code::WrongUsage, message.trim_start_matches("error: "))
        .with_help(tip.unwrap_or("`wtgc --help` lists the commands and options".into()));
    let mut console = Console::new(&OutputOptions { json: true, color: color_choice(words), ..Default::default() });
    Summary::default().add_fields(&Outcome::default(), console.fields());
    console.report(&Document::new("wtgc", ""), &error.into(), None);
    console.finish(Exit::Usage)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        CommandLine::command().debug_assert();
        described().debug_assert();
    }

    #[test]
    fn the_subcommand_is_found_among_options() {
        for (typed, meant) in [
            ("m.wtg --json", "solve m.wtg --json"),
            ("--json check -", "check --json -"),
            ("--at check -D a=1 m.wtg", "solve --at check -D a=1 m.wtg"),
            ("--threshold -1 - -q", "solve --threshold -1 - -q"),
            ("-- check", "solve -- check"),
            ("chekc m.wtg", "chekc m.wtg"),
        ] {
            let mut words: Vec<OsString> = ["wtgc"].into_iter().chain(typed.split(' ')).map(Into::into).collect();
            assert!(put_subcommand_first(&CommandLine::command(), &mut words));
            assert_eq!(words[1..], meant.split(' ').collect::<Vec<_>>());
        }
    }
}

//! Standard output and standard error. A closed pipe is no failure; a full disk is.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};

use clap::ColorChoice;
use serde_json::{Map, Value as Json};

use super::options::{MessageFormat, OutputOptions};
use super::{Exit, files};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::{Finding, Game};
use crate::report::{Document, Selection, appendix, human, json, spell_wide_integers};

pub struct Console {
    /// The queries beside a UPPAAL model, each with the offset of its spans.
    pub appendices: Vec<(u32, Document)>,
    options: OutputOptions,
    colored: bool,
    selection: Selection,
    /// What `--json` prints, but for its schema and diagnostics.
    fields: Map<String, Json>,
    diagnostics: Vec<Json>,
    /// After one, nothing more is written to standard output.
    write_error: Option<io::Error>,
}

impl Console {
    pub fn new(options: &OutputOptions) -> Console {
        let colored = match options.color {
            // The rule by which clap colours the help.
            ColorChoice::Auto => anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        let (appendices, selection, fields, diagnostics) = Default::default();
        Console { appendices, options: options.clone(), colored, selection, fields, diagnostics, write_error: None }
    }

    pub fn shows_progress(&self) -> bool {
        !self.options.quiet && is_rich_terminal()
    }

    /// Writes a result for people. With `--json` it does nothing.
    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        if !self.options.json {
            self.write(text.as_ref());
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        self.print_with(|| io::stdout().write_all(bytes));
    }

    /// Runs something that writes to standard output, and remembers its failure.
    pub fn print_with(&mut self, write: impl FnOnce() -> io::Result<()>) {
        if self.write_error.is_none() {
            self.write_error = write().and_then(|()| io::stdout().flush()).err();
        }
    }

    /// Writes to standard error, whose failures there is nowhere to report.
    pub fn tell(&self, text: &str) {
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// The fields of the object that `--json` prints.
    pub fn fields(&mut self) -> &mut Map<String, Json> {
        &mut self.fields
    }

    /// Shows a finding, or counts it once there have been many. Its plays are those of `game`.
    pub fn report(&mut self, document: &Document, finding: &Finding, game: Option<&Game>) {
        let is_error = finding.diagnostic.severity == Severity::Error;
        let is_drawn = is_error || !(self.options.quiet || self.options.json);
        if !(is_drawn || self.options.json) || !self.selection.admits(&finding.diagnostic) {
            return;
        }
        let moved = appendix::relocated(finding, &self.appendices);
        let (beside, finding) = moved.as_ref().map_or((None, finding), |(beside, finding)| (*beside, finding));
        let document = beside.unwrap_or(document);
        if self.options.json {
            let mut object = json::finding(document, finding, game);
            beside.inspect(|beside| object["file"] = beside.name.clone().into());
            self.diagnostics.push(object);
        }
        if is_drawn {
            self.tell(&match self.options.message_format {
                MessageFormat::Human => human::drawn(document, finding, game, self.colored),
                MessageFormat::Short => human::short(document, &finding.diagnostic),
            });
        }
    }

    /// Says how many findings were left out, and starts the count again.
    pub fn count_the_rest(&mut self) {
        let selection = std::mem::take(&mut self.selection);
        if !self.options.json {
            return self.tell(&selection.describe_omitted());
        }
        let omitted = selection.omitted().iter().map(|(_, count)| *count as u64).sum::<u64>();
        if omitted > 0 {
            let total = self.fields.entry("omitted_diagnostics").or_insert(0.into());
            *total = (total.as_u64().unwrap_or(0) + omitted).into();
        }
    }

    /// Prints the JSON, if that was asked for. Returns `exit`, unless the results could not be written.
    pub fn finish(&mut self, exit: Exit) -> Exit {
        self.count_the_rest();
        if self.options.json {
            let mut object = Map::from_iter([("schema".to_owned(), json::SCHEMA.into())]);
            object.append(&mut self.fields);
            object.insert("diagnostics".to_owned(), std::mem::take(&mut self.diagnostics).into());
            // A strategy is in the format of its file.
            object.iter_mut().filter(|(key, _)| *key != "strategy").for_each(|(_, value)| spell_wide_integers(value));
            self.write(json::to_text(&object.into()).as_bytes());
        }
        let Some(error) = self.write_error.take().filter(|error| error.kind() != ErrorKind::BrokenPipe) else {
            return exit;
        };
        let message = format!("cannot write to standard output: {}", files::cause(&error));
        self.report(&Document::new("wtgc", ""), &Diagnostic::error(Code::UnwritableFile, message).into(), None);
        Exit::Failed
    }
}

fn is_rich_terminal() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

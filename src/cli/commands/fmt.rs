//! `wtgc fmt`: rewrites models in the standard layout.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::console::Console;
use crate::cli::options::OutputOptions;
use crate::cli::{Exit, files};
use crate::diagnostic::{Code, Diagnostic};
use crate::report::{Document, plain};
use crate::source::MAX_BYTES;
use crate::syntax;

#[derive(clap::Args)]
pub struct Arguments {
    /// The models to rewrite; - filters standard input
    #[arg(value_name = "FILES", required = true, value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,
    /// Write nothing, and exit with 4 if a file would change
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unchanged,
    Changed,
    Failed,
}

pub fn run(Arguments { paths, check, output }: Arguments) -> Exit {
    let mut console = Console::new(&output);
    let statuses: Vec<Status> = paths.iter().map(|path| visit(path, check, &mut console)).collect();
    for (field, wanted) in [("changed", Status::Changed), ("failed", Status::Failed)] {
        let paths = paths.iter().zip(&statuses).filter(|&(_, &status)| status == wanted);
        console.fields().insert(field.into(), paths.map(|(path, _)| files::display_name(path)).collect());
    }
    console.finish(if statuses.contains(&Status::Failed) {
        Exit::Failed
    } else if check && statuses.contains(&Status::Changed) {
        Exit::DoesNotHold
    } else {
        Exit::Answered
    })
}

fn visit(path: &Path, check: bool, console: &mut Console) -> Status {
    let mut document = Document::new(files::display_name(path), "");
    format_file(path, check, &mut document, console).unwrap_or_else(|errors| {
        for error in errors {
            console.report(&document, &error.into(), None);
        }
        console.count_the_rest();
        Status::Failed
    })
}

fn format_file(
    path: &Path,
    check: bool,
    document: &mut Document,
    console: &mut Console,
) -> Result<Status, Vec<Diagnostic>> {
    let bytes = files::read(path, MAX_BYTES).map_err(|error| vec![*error])?;
    let is_filter = files::is_standard_stream(path) && !check;
    // An editor replaces its text with what a filter prints, so a failure must hand that text back.
    let formatted = formatted(bytes.clone(), document).inspect_err(|_| {
        if is_filter {
            console.print(&bytes);
        }
    })?;
    let (text, encoding) = (document.source.text(), document.source.encoding());
    if is_filter {
        console.print(encoding.encode(&formatted));
        console.fields().insert("text".into(), formatted.as_str().into());
    }
    if formatted == text {
        return Ok(Status::Unchanged);
    }
    if check {
        let same = text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
        let at = document.position(same as u32);
        console.print(format!("{}:{}:{}: not formatted\n", plain(&document.name), at.line, at.column));
    } else if !is_filter {
        files::write_atomically(path, &encoding.encode(&formatted)).map_err(|error| vec![*error])?;
    }
    Ok(Status::Changed)
}

/// Leaves the decoded text in `document`, for the errors to point at.
fn formatted(bytes: Vec<u8>, document: &mut Document) -> Result<String, Vec<Diagnostic>> {
    document.source = files::decode(bytes, &document.name).map_err(|error| vec![*error])?;
    if crate::uppaal::is_uppaal(document.source.text()) {
        let error =
            Diagnostic::error(Code::ForeignFile, "this is a UPPAAL model, and `wtgc fmt` lays out only `.wtg` files");
        return Err(vec![error.with_help("the other commands read it as it is")]);
    }
    let parsed = syntax::parse(document.source.text());
    if parsed.errors.is_empty() { Ok(syntax::format(document.source.text(), &parsed)) } else { Err(parsed.errors) }
}

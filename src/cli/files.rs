//! Reading and writing files, with errors that name the file and the cause.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Source;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name that messages give an input.
pub fn display_name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The system's reason, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// Reads a file, or standard input for `-`, and refuses one of more than `limit` bytes without reading the rest.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Box<Diagnostic>> {
    let mut bytes = Vec::new();
    let most = limit as u64 + 1;
    let result = if is_standard_stream(path) {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(most) as usize);
            file.take(most).read_to_end(&mut bytes)
        })
    };
    let unreadable =
        |why| Diagnostic::error(Code::UnreadableFile, format!("cannot read `{}`: {why}", display_name(path)));
    match result {
        Ok(length) if length <= limit => Ok(bytes),
        Ok(_) => Err(unreadable(format!("it is larger than the limit of {} MiB", limit >> 20)).into()),
        Err(error) => {
            let help = similar_file(path).filter(|_| error.kind() == io::ErrorKind::NotFound);
            Err(Diagnostic { help: help.map(|name| format!("did you mean `{name}`?")), ..unreadable(cause(&error)) }
                .into())
        }
    }
}

/// Decodes the bytes of the model that messages call `name`.
pub fn decode(bytes: Vec<u8>, name: &str) -> Result<Source, Box<Diagnostic>> {
    Source::decode(bytes).map_err(|error| {
        let error = Diagnostic::from(error);
        Diagnostic { message: format!("cannot read `{name}`: {}", error.message), ..error }.into()
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A neighbour whose name differs by a slip, or by its extension alone.
fn similar_file(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?;
    let names =
        fs::read_dir(folder_of(path)).ok()?.take(10_000).filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let distance =
        |name: &str| strsim::osa_distance(wanted, name).min(strsim::osa_distance(&format!("{wanted}.wtg"), name));
    let (distance, name) = names.map(|name| (distance(&name), name)).min()?;
    (distance <= 2.min(wanted.len() / 3) && name != wanted).then(|| path.with_file_name(name).display().to_string())
}

/// Replaces the file in one step, so that a failure leaves the old one whole. A link is followed, and permissions stay.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Box<Diagnostic>> {
    replace(path, bytes).map_err(|error| unwritable(path, &error))
}

/// Finds what would keep [`write_atomically`] from starting, and changes nothing.
pub fn check_writable(path: &Path) -> Result<(), Box<Diagnostic>> {
    replacement(path).map(drop).map_err(|error| unwritable(path, &error))
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    first.canonicalize().is_ok_and(|first| second.canonicalize().ok() == Some(first))
}

fn unwritable(path: &Path, error: &io::Error) -> Box<Diagnostic> {
    Diagnostic::error(Code::UnwritableFile, format!("cannot write `{}`: {}", path.display(), cause(error))).into()
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some((mut new, path)) = replacement(path)? else {
        return File::options().write(true).open(path)?.write_all(bytes);
    };
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// An empty file, and the place that it is to take. `None` for a device or a pipe, which must be written to.
fn replacement(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    if old.as_ref().is_some_and(Metadata::is_dir) || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Ok(None);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Created as any other file is, since a temporary one would be private to its owner.
    let new = tempfile::Builder::new().prefix(".wtgc").make_in(folder_of(&path), |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    Ok(Some((new, path)))
}

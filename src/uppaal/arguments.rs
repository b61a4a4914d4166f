//! The texts of `-D` and `--at`. They are in no file, so their errors quote them in place of a label.

use super::syntax::tree::{Expression, Initialiser};
use super::syntax::{self, Text};
use crate::diagnostic::{Code, Diagnostic};

pub struct Override {
    pub name: String,
    pub typed: String,
    pub value: Initialiser,
}

#[derive(Default)]
pub struct Arguments {
    pub overrides: Vec<Override>,
    /// As typed, and its locations and assignments.
    pub start: Option<(String, Vec<Expression>)>,
}

impl Arguments {
    pub fn read(overrides: &[(String, String)], start: Option<&str>) -> Result<Arguments, Diagnostic> {
        let overrides = overrides.iter().map(|(name, value)| {
            let typed = format!("{name}={value}");
            let value = syntax::initialiser(value).map_err(|error| about_override(&typed, error))?;
            Ok(Override { name: name.clone(), typed, value })
        });
        let start = start.map(|typed| {
            let list = typed.replacen(':', ",", 1);
            let parts = syntax::expressions(&Text::verbatim(list.trim_matches([',', ' ']), 0));
            parts.map(|parts| (typed.to_owned(), parts)).map_err(|error| about_start(typed, error))
        });
        Ok(Arguments { overrides: overrides.collect::<Result<_, Diagnostic>>()?, start: start.transpose()? })
    }
}

fn about(option: &str, typed: &str, code: Code, error: Diagnostic) -> Diagnostic {
    let message = format!("in `{option} {typed}`: {}", error.message);
    Diagnostic { code, message, labels: Vec::new(), fixes: Vec::new(), ..error }
}

pub fn about_override(typed: &str, error: Diagnostic) -> Diagnostic {
    about("-D", typed, Code::BadOverride, error)
}

pub fn about_start(typed: &str, error: Diagnostic) -> Diagnostic {
    about("--at", typed, Code::BadStart, error)
}

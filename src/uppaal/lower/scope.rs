//! What names mean. A name is visible from its declaration on, and a function or template sees what was visible there.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::value::{Type, Value};
use crate::diagnostic::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Evaluated, Fault};
use crate::source::Span;
use crate::uppaal::syntax::tree::{Instantiation, Name, Prefixes, Template};

#[derive(Clone, Debug)]
pub enum Meaning<'a> {
    Value(Value),
    Type(Type, Prefixes),
    /// An index into the functions.
    Function(usize),
    Template(&'a Template, View),
    Instantiation(&'a Instantiation, View),
    /// Its declaration has an error, which has been reported.
    Broken,
}

impl Meaning<'_> {
    pub fn misused(&self, name: &str, span: Span, expected: &str) -> Fault {
        let found = match self {
            Meaning::Value(value) => &value.of.to_string(),
            Meaning::Type(..) => "a type",
            Meaning::Function(_) => "a function",
            Meaning::Template(..) => "a template",
            Meaning::Instantiation(..) => "a process",
            Meaning::Broken => return Fault::Unknown,
        };
        Diagnostic::error(Code::TypeMismatch, format!("expected {expected}, but `{name}` is {found}"))
            .with_label(span, format!("this is {found}"))
            .into()
    }
}

/// The names of the whole model or of one process, each with its rank and its span.
pub type Table<'a> = FxHashMap<Arc<str>, (usize, Span, Meaning<'a>)>;

/// What is visible at one point.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub globals: usize,
    /// The process, and how many of its names.
    pub process: Option<(usize, usize)>,
    /// Where the parameters, local variables and bound names that are visible begin.
    pub floor: usize,
}

impl View {
    pub const GLOBAL: View = View { globals: usize::MAX, process: None, floor: 0 };
}

impl<'a> Lowering<'a> {
    /// The view that a function or template declared here keeps.
    pub fn here(&self) -> View {
        let process = self.view.process.map(|(index, _)| (index, self.processes[index].names.len()));
        View { globals: self.view.globals.min(self.globals.len()), process, floor: 0 }
    }

    /// Runs `lower` with nothing bound, and with what another place sees.
    pub fn seen_from<T>(&mut self, view: View, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.view, View { floor: self.bound.len(), ..view });
        let result = self.scoped(lower);
        self.view = before;
        result
    }

    /// Forgets afterwards what `lower` binds.
    pub fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.bound.len();
        let result = lower(self);
        self.bound.truncate(count);
        result
    }

    pub fn bind(&mut self, name: &Name, meaning: Meaning<'a>) {
        self.bound.push((name.clone(), meaning));
    }

    /// Declares a name in the block of the function, the process or the model that is being read.
    pub fn declare(&mut self, name: &Name, meaning: Meaning<'a>) -> Evaluated<()> {
        if let Some(frame) = &self.frame {
            self.size += (self.bound.len() - frame.block) / 64;
            if let Some((first, _)) = self.bound[frame.block..].iter().find(|(other, _)| other.text == name.text) {
                return Err(duplicate(name, first.span));
            }
            self.bind(name, meaning);
            return Ok(());
        }
        let table = match self.view.process {
            Some((index, _)) => &mut self.processes[index].names,
            None => &mut self.globals,
        };
        if let Some(&(_, first, _)) = table.get(&name.text) {
            return Err(duplicate(name, first));
        }
        table.insert(name.text.clone(), (table.len(), name.span, meaning));
        Ok(())
    }

    fn tables(&self) -> impl Iterator<Item = (&Table<'a>, usize)> {
        let own = self.view.process.map(|(index, count)| (&self.processes[index].names, count));
        own.into_iter().chain([(&self.globals, self.view.globals)])
    }

    pub fn find(&self, name: &str) -> Option<&Meaning<'a>> {
        let bound = self.bound[self.view.floor..].iter().rev().find(|(other, _)| *other.text == *name);
        let declared = || self.tables().find_map(|(table, count)| table.get(name).filter(|entry| entry.0 < count));
        bound.map(|(_, meaning)| meaning).or_else(|| declared().map(|entry| &entry.2))
    }

    pub fn meaning(&mut self, name: &str, span: Span) -> Evaluated<Meaning<'a>> {
        self.find(name).cloned().or_else(|| self.built_in(name, span)).ok_or_else(|| self.unknown(name, span))
    }

    #[cold]
    fn unknown(&self, name: &str, span: Span) -> Fault {
        let error = Diagnostic::error(Code::UnknownName, format!("`{name}` is not declared"));
        if let Some(&(_, later, _)) = self.tables().find_map(|(table, _)| table.get(name)) {
            let error = error.with_label(span, "not declared yet").with_label(later, "declared here");
            return error.with_help("declare a name before it is used; a function cannot call itself").into();
        }
        let bound = self.bound[self.view.floor..].iter().map(|(name, _)| &*name.text);
        let mut names: Vec<&str> =
            bound.chain(self.tables().flat_map(|(table, _)| table.keys().map(|it| &**it))).collect();
        names.sort_unstable();
        suggesting(error.with_label(span, "unknown"), name, span, names)
    }
}

/// Adds the name that may have been meant.
pub fn suggesting<'n>(error: Diagnostic, name: &str, span: Span, names: impl IntoIterator<Item = &'n str>) -> Fault {
    match nearest(name, names) {
        Some(meant) => {
            error.with_help(format!("did you mean `{meant}`?")).with_fix(format!("write `{meant}`"), span, meant).into()
        }
        None => error.into(),
    }
}

pub fn duplicate(name: &Name, first: Span) -> Fault {
    let error = Diagnostic::error(Code::DuplicateName, format!("`{}` is declared twice", name.text));
    error.with_label(name.span, "declared again here").with_label(first, "first declared here").into()
}

//! One version of an open model. A change makes a new document, so nothing that is known of one can go stale.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lsp_types::{Location, Position, TextDocumentContentChangeEvent, TextEdit, Url};

use super::analysis::{Analysis, Checked, check};
use super::text::Text;
use crate::compile::{Definition, Reference};
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::Span;

/// How far the work on a document has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Its errors are not yet published.
    Changed,
    Waiting,
    Running,
    Done,
}

pub struct Document {
    pub uri: Url,
    pub version: i32,
    pub text: Arc<Text>,
    pub stage: Stage,
    pub analysis: Analysis,
    checked: OnceCell<Checked>,
}

impl Document {
    pub fn new(uri: Url, version: i32, text: Text) -> Document {
        let (analysis, checked) = Default::default();
        Document { uri, version, text: Arc::new(text), stage: Stage::Changed, analysis, checked }
    }

    pub fn changed(self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Document {
        let changes = changes.into_iter().map(|change| (change.range, change.text));
        Document::new(self.uri, version, Arc::unwrap_or_clone(self.text).changed(changes))
    }

    pub fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| catch_unwind(AssertUnwindSafe(|| check(&self.text))).unwrap_or_default())
    }

    /// Those of the analysis include those of the check.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.analysis.diagnostics.as_ref().unwrap_or_else(|| &self.checked().diagnostics)
    }

    /// Tells whether the diagnostics have changed.
    pub fn learn(&mut self, analysis: Analysis) -> bool {
        let has_news = analysis.diagnostics.as_ref().is_some_and(|diagnostics| diagnostics != self.diagnostics());
        self.analysis = analysis;
        has_news
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub fn text_edits(&self, edits: impl Iterator<Item = Edit>) -> Vec<TextEdit> {
        edits.map(|edit| TextEdit::new(self.text.range(edit.span), edit.replacement)).collect()
    }

    pub fn name_at(&self, position: Position) -> Option<(Reference, &Definition)> {
        let symbols = &self.checked().symbols;
        let reference = symbols.at(self.text.offset(position) as u32)?;
        Some((reference, &symbols.definitions[reference.definition]))
    }

    /// All the mentions of the name that `reference` mentions.
    pub fn mentions(&self, reference: Reference) -> impl Iterator<Item = Span> {
        let all = self.checked().symbols.references.iter();
        all.filter(move |other| other.definition == reference.definition).map(|other| other.span)
    }
}

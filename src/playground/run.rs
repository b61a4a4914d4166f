//! One model on its way through the pipeline.

use crate::pipeline::{Options, Pipeline};
use crate::report::Document;

/// A pipeline, with all that its stages and their messages need.
pub struct Run {
    pub pipeline: Pipeline,
    pub document: Document,
    pub options: Options,
    /// Each with the offset of its spans.
    pub appendices: Vec<(u32, Document)>,
}

impl Run {
    pub fn text(&self) -> &str {
        self.document.source.text()
    }
}

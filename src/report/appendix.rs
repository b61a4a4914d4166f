//! Findings that point into a query beside the model. Its spans come after those of the model's text.

use super::Document;
use crate::game::Finding;
use crate::source::Span;

/// The finding with all its labels in one text, and that text unless it is the model. `None` if it is so already.
/// Each appendix comes with the offset of its spans.
pub fn relocated<'a>(finding: &Finding, appendices: &'a [(u32, Document)]) -> Option<(Option<&'a Document>, Finding)> {
    let home = |span: Span| appendices.iter().rposition(|&(origin, _)| origin <= span.start);
    let labels = &finding.diagnostic.labels;
    labels.iter().find_map(|label| home(label.span))?;
    // The lines of a play are those of the model.
    let shown = home(labels[0].span).filter(|_| finding.trace.is_none() && finding.witness.is_none());
    let (mut finding, origin) = (finding.clone(), shown.map_or(0, |index| appendices[index].0));
    let diagnostic = &mut finding.diagnostic;
    for label in labels.iter().filter(|label| home(label.span) != shown) {
        if let Some((origin, document)) = home(label.span).map(|index| &appendices[index]) {
            let at = document.position(label.span.start - origin);
            diagnostic.notes.push(format!("at {}:{}:{}: {}", document.name, at.line, at.column, label.message));
        }
    }
    diagnostic.labels.retain(|label| home(label.span) == shown);
    diagnostic.fixes.retain(|fix| fix.edits.iter().all(|edit| home(edit.span) == shown));
    let edits = diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.span);
    for span in diagnostic.labels.iter_mut().map(|label| &mut label.span).chain(edits) {
        *span = Span { start: span.start - origin, end: span.end - origin };
    }
    Some((shown.map(|index| &appendices[index].1), finding))
}

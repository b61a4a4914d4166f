//! The part of a model's text that one diagnostic shows.
//!
//! ariadne gets this and never the file, so a very long line is cut to windows around its labels, and no span can fall
//! inside a character or outside the text. The lines without a label are left empty, which keeps the others' numbers.

use std::collections::BTreeMap;
use std::ops::Range;

use super::plain::visible;
use crate::source::{Source, Span};

/// In bytes, as is the next one.
const LONGEST_WHOLE_LINE: usize = 200;
const WINDOW_MARGIN: usize = 40;

pub struct Excerpt {
    pub text: String,
    /// Where the spans are in `text`, in characters. None is empty.
    pub ranges: Vec<Range<usize>>,
}

impl Excerpt {
    /// The number of the last line that is shown of a span.
    pub fn last_line(file: &Source, span: Span) -> usize {
        file.lines().index_of(first_and_last_character(file.text(), span)[1] as u32) + 1
    }

    pub fn new(file: &Source, spans: impl Iterator<Item = Span>) -> Excerpt {
        let source = file.text();
        let ends: Vec<[usize; 2]> = spans.map(|span| first_and_last_character(source, span)).collect();
        let mut lines: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &offset in ends.iter().flatten() {
            lines.entry(file.lines().index_of(offset as u32) + 1).or_default().push(offset);
        }

        // `length` counts the characters of `whole`.
        let (mut whole, mut length, mut previous, mut moved) = (String::new(), 0, 0, BTreeMap::new());
        for (number, mut offsets) in lines {
            let skipped = number - 1 - std::mem::replace(&mut previous, number);
            whole += &"\n".repeat(skipped);
            length += skipped;
            let mut text = Vec::new();
            offsets.sort_unstable();
            let line = file.lines().get(number - 1).unwrap_or_default().range();
            let mut shown_up_to = line.start;
            for window in windows(source, &line, &offsets) {
                if window.start > shown_up_to {
                    text.push('…');
                }
                for (index, character) in source[window.clone()].char_indices() {
                    if offsets.binary_search(&(window.start + index)).is_ok() {
                        moved.insert(window.start + index, length + text.len());
                    }
                    text.push(if character == '\t' { '\t' } else { visible(character) });
                }
                shown_up_to = window.end;
            }
            if shown_up_to < line.end {
                text.push('…');
            }
            // What is left points at the end of the line, where a space gives it something to underline.
            for offset in offsets {
                moved.entry(offset).or_insert(length + text.len());
            }
            text.extend([' ', '\n']);
            length += text.len();
            whole.extend(text);
        }
        let ranges = ends.iter().map(|[first, last]| moved[first]..moved[last] + 1).collect();
        Excerpt { text: whole, ranges }
    }
}

fn first_and_last_character(source: &str, span: Span) -> [usize; 2] {
    let first = source.floor_char_boundary(span.start as usize);
    [first, source.floor_char_boundary((span.end as usize).saturating_sub(1)).max(first)]
}

/// Disjoint parts of the line, in order, that hold the sorted offsets.
fn windows(source: &str, line: &Range<usize>, offsets: &[usize]) -> Vec<Range<usize>> {
    let margin = if line.len() <= LONGEST_WHOLE_LINE { line.len() + 1 } else { WINDOW_MARGIN };
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &offset in offsets {
        let inside = |offset: usize| source.floor_char_boundary(offset.clamp(line.start, line.end));
        let window = inside(offset.saturating_sub(margin))..inside(offset + margin);
        match windows.last_mut() {
            Some(last) if last.end >= window.start => last.end = window.end,
            _ => windows.push(window),
        }
    }
    windows
}

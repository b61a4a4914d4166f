//! A piece of a file with its escapes undone, and the way from its offsets back to the file's.

use std::borrow::Cow;

use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Text<'a> {
    pub content: Cow<'a, str>,
    /// Where each stretch without escapes starts, in the content and in the file. The first starts the content.
    stretches: Vec<(usize, usize)>,
}

impl<'a> Text<'a> {
    pub fn verbatim(content: &'a str, origin: usize) -> Text<'a> {
        Text { content: Cow::Borrowed(content), stretches: vec![(0, origin)] }
    }

    /// The character data of well-formed XML without elements. The XML library decodes it too, but forgets the offsets.
    pub fn of_xml(raw: &'a str, origin: usize) -> Text<'a> {
        if !raw.contains(['&', '<']) {
            return Text::verbatim(raw, origin);
        }
        let (mut content, mut stretches, mut rest) = (String::with_capacity(raw.len()), vec![(0, origin)], raw);
        while let Some(at) = rest.find(['&', '<']) {
            content.push_str(&rest[..at]);
            rest = &rest[at..];
            let offset = |rest: &str| origin + raw.len() - rest.len();
            let past = |text: &'a str, end: &str| text.split_once(end).unwrap_or((text, ""));
            if let Some(data) = rest.strip_prefix("<![CDATA[") {
                stretches.push((content.len(), offset(data)));
                let (data, after) = past(data, "]]>");
                content.push_str(data);
                rest = after;
            } else if let Some(comment) = rest.strip_prefix("<!--") {
                rest = past(comment, "-->").1;
            } else if rest.starts_with('<') {
                rest = past(rest, "?>").1;
            } else {
                let (reference, after) = past(&rest[1..], ";");
                content.push(character(reference).unwrap_or(char::REPLACEMENT_CHARACTER));
                rest = after;
            }
            stretches.push((content.len(), offset(rest)));
        }
        content.push_str(rest);
        Text { content: Cow::Owned(content), stretches }
    }

    fn offset(&self, at: usize) -> usize {
        let before = self.stretches.partition_point(|&(start, _)| start <= at);
        self.stretches[..before].last().map_or(at, |&(start, origin)| origin + at - start)
    }

    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }
}

fn character(reference: &str) -> Option<char> {
    match reference {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match reference.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => reference.strip_prefix('#')?.parse().ok()?,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_point_past_escapes() {
        let raw = "x &lt;= 3<!-- c --> &#38;&#x26; <![CDATA[y<2]]> z";
        let text = Text::of_xml(raw, 0);
        assert_eq!(text.content, "x <= 3 && y<2 z");
        let written = |part: &str| {
            let at = text.content.find(part).unwrap();
            &raw[text.span(at..at + part.len()).range()]
        };
        assert_eq!(["<=", "&&", "y<", "z"].map(written), ["&lt;=", "&#38;&#x26;", "y<", "z"]);
    }
}

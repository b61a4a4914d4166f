//! `// allow(CODE, ...)`, which silences warnings and notes on one item.
//!
//! The comment stands above the item, inside it, or after it on the same line. On a loop it covers the whole body.
//! In a UPPAAL model it covers the whole file.

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::Finding;
use crate::source::Span;
use crate::syntax::{Token, abridged, lex};

/// The items on which each code is allowed: sorted, and none inside another of the same code.
#[derive(Debug, Default)]
pub struct Allowances(Vec<(Code, Span)>);

struct Item {
    span: Span,
    codes: Vec<Code>,
}

impl Allowances {
    /// Also returns a warning for each code that cannot be allowed.
    pub fn read(text: &str) -> (Allowances, Vec<Diagnostic>) {
        let (mut allowed, mut warnings) = (Vec::new(), Vec::new());
        if !text.contains("allow") {
            return (Allowances(allowed), warnings);
        }
        if crate::uppaal::is_uppaal(text) {
            let comments = ["//", "/*"].into_iter().flat_map(|mark| text.match_indices(mark));
            for (start, _) in
                comments.filter(|(start, _)| text[start + 2..].trim_start_matches(' ').starts_with("allow"))
            {
                let end = text[start..].find([')', '\n']).map_or(text.len(), |length| start + length + 1);
                let codes = codes_in(text, Span::new(start, end), &mut warnings);
                allowed.extend(codes.into_iter().map(|code| (code, Span { start: 0, end: u32::MAX })));
            }
            allowed.sort();
            return (Allowances(allowed), warnings);
        }
        // The loops around the current token, then its item unless `between_items`.
        let mut open: Vec<Item> = Vec::new();
        let (mut between_items, mut for_the_next) = (true, Vec::new());
        let (mut just_closed, mut end_of_code) = (None, None);
        for (token, span) in lex(text) {
            if matches!(token, Token::LineComment | Token::BlockComment) {
                let codes = codes_in(text, span, &mut warnings);
                let follows_code = |end: u32| !text[end as usize..span.start as usize].contains(['\n', '\r']);
                let is_trailing = !codes.is_empty() && end_of_code.is_some_and(follows_code);
                match (just_closed, open.last_mut()) {
                    (Some(item), _) if is_trailing => allowed.extend(codes.into_iter().map(|code| (code, item))),
                    (_, Some(item)) if is_trailing || !between_items => item.codes.extend(codes),
                    _ => for_the_next.extend(codes),
                }
                continue;
            }
            if between_items && token != Token::CloseBrace {
                open.push(Item { span, codes: std::mem::take(&mut for_the_next) });
            }
            between_items = matches!(token, Token::Semicolon | Token::OpenBrace | Token::CloseBrace);
            (just_closed, end_of_code) = (None, Some(span.end));
            if matches!(token, Token::Semicolon | Token::CloseBrace)
                && let Some(item) = open.pop()
            {
                just_closed = Some(item.span.to(span));
                allowed.extend(item.codes.into_iter().map(|code| (code, item.span.to(span))));
                for_the_next.clear();
            }
        }
        allowed.sort_by_key(|&(code, span)| (code, span.start));
        allowed.dedup_by(|later, earlier| later.0 == earlier.0 && later.1.end <= earlier.1.end);
        (Allowances(allowed), warnings)
    }

    /// A witness may be allowed on any item that it labels, and anything else on that of its primary label.
    pub fn silence(&self, finding: &Finding) -> bool {
        let Diagnostic { severity, code, labels, .. } = &finding.diagnostic;
        let is_allowed = |offset: u32| {
            let before = &self.0[..self.0.partition_point(|&(other, item)| (other, item.start) <= (*code, offset))];
            before.last().is_some_and(|(other, item)| other == code && offset < item.end)
        };
        let relevant = if finding.witness.is_some() { labels.len() } else { 1 };
        *severity != Severity::Error && labels.iter().take(relevant).any(|label| is_allowed(label.span.start))
    }
}

fn codes_in(text: &str, comment: Span, warnings: &mut Vec<Diagnostic>) -> Vec<Code> {
    let list = text[comment.range()].trim_start_matches(['/', '*']).trim_start().strip_prefix("allow");
    let list = list.and_then(|rest| rest.trim_start().strip_prefix('(')?.split_once(')'));
    let names = list.into_iter().flat_map(|(list, _)| list.split(',')).map(str::trim).filter(|name| !name.is_empty());
    let codes = names.filter_map(|name| {
        let code = Code::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(name));
        let (message, help) = match code {
            Some(code) if !code.as_str().starts_with('E') => return Some(code),
            Some(code) => (format!("the error {} cannot be allowed", code.as_str()), "only warnings and notes can be"),
            None => (format!("`{}` is not a code", abridged(name)), "a code stands in brackets in its message: W0201"),
        };
        let warning = Diagnostic::warning(Code::UselessAllow, message);
        warnings.push(warning.with_label(comment, "this silences nothing").with_help(help));
        None
    });
    codes.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The one-letter names at which a dead end would be silenced.
    fn silenced(text: &str) -> String {
        let (allowances, warnings) = Allowances::read(text);
        assert_eq!(warnings, []);
        let names = lex(text).filter(|&(token, _)| token == Token::Name).map(|(_, span)| span);
        let warning = |span| Finding::from(Diagnostic::warning(Code::DeadEnd, "").with_label(span, ""));
        names.filter(|&span| allowances.silence(&warning(span))).map(|span| &text[span.range()]).collect()
    }

    #[test]
    fn a_comment_belongs_to_one_item() {
        assert_eq!(silenced("min a;\n// allow(W0201): on purpose\n// More words.\nmin b;\nmin c;"), "b");
        assert_eq!(silenced("min a; min b; // allow(W0301, w0201)\nmin c;"), "b");
        assert_eq!(silenced("min a;\nmin b // allow(W0201)\n urgent;\nmin c;"), "b");
        assert_eq!(silenced("min a; // allow(W0301)\nmin b; // we allow(W0201)"), "");
    }

    #[test]
    fn a_loop_covers_its_body() {
        assert_eq!(silenced("for i in 0..1 { // allow(W0201)\n min a; // allow(W0201)\n min b; }\nmin c;"), "iab");
        assert_eq!(silenced("for i in 0..1 {\n // allow(W0201)\n min a;\n min b; }\nmin c;"), "a");
    }

    #[test]
    fn errors_and_unknown_codes_are_pointed_out() {
        assert_eq!(Allowances::read("// allow(E0101, dead_end)\nmin a;").1.len(), 2);
    }
}

//! Diagnostics for a terminal: drawn on the source, or one line each.

use std::fmt::Write;

use ariadne::{Color, Config, Fmt, Report, ReportKind};

use super::excerpt::Excerpt;
use super::plain::{brief, plain};
use super::{Document, names};
use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::game::{Finding, Game};

const MOST_LABELS: usize = 24;
/// ariadne spends some 30 bytes on each line above a label, so labels further down are listed and not drawn.
const LAST_DRAWN_LINE: usize = 2_000_000;

pub(super) fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn severity_color(severity: Severity) -> Color {
    match severity {
        Severity::Error => Color::Red,
        Severity::Warning => Color::Yellow,
        Severity::Note => Color::Cyan,
    }
}

/// `file:line:column`, or the file alone for a diagnostic about no part of it.
fn place(document: &Document, diagnostic: &Diagnostic) -> String {
    let name = plain(&document.name);
    match diagnostic.labels.first().map(|label| document.position(label.span.start)) {
        Some(position) => format!("{name}:{}:{}", position.line, position.column),
        None => name,
    }
}

/// `file:line:column: severity[code]: message`, as a line.
pub fn short(document: &Document, diagnostic: &Diagnostic) -> String {
    let (severity, code) = (severity_name(diagnostic.severity), diagnostic.code.as_str());
    format!("{}: {severity}[{code}]: {}\n", place(document, diagnostic), brief(&diagnostic.message))
}

/// The message, the labelled source, the notes, the play that leads there, and the help.
pub fn drawn(document: &Document, finding: &Finding, game: Option<&Game>, colored: bool) -> String {
    let diagnostic = &finding.diagnostic;
    let heading = format!("{}[{}]", severity_name(diagnostic.severity), diagnostic.code.as_str());
    let heading = heading.fg(colored.then_some(severity_color(diagnostic.severity)));
    let mut text = format!("{heading}: {}\n", brief(&diagnostic.message));

    let labels = &diagnostic.labels[..diagnostic.labels.len().min(MOST_LABELS)];
    let last_line = labels.iter().map(|label| Excerpt::last_line(&document.source, label.span)).max();
    let width = last_line.map_or(0, |last| last.to_string().len()) + 1;
    let margin = |text: String| text.fg(colored.then_some(Color::Fixed(246)));
    if let Some(last_line) = last_line {
        let _ = writeln!(text, "{} {}", margin(format!("{:width$} ╭─", "")), place(document, diagnostic));
        if last_line <= LAST_DRAWN_LINE {
            let excerpt = Excerpt::new(&document.source, labels.iter().map(|label| label.span));
            text += &labelled_rows(&excerpt, labels, diagnostic.severity, colored);
        } else {
            for label in labels {
                let at = document.position(label.span.start);
                let rule = margin(format!("{:>width$} │", at.line));
                let _ = writeln!(text, "{rule} column {}: {}", at.column, label_text(label));
            }
        }
    }

    let mut footer = |kind: &str, lines: &mut dyn Iterator<Item = &str>| {
        let first = brief(lines.next().unwrap_or_default());
        let _ = writeln!(text, "{} {kind}: {first}", margin(format!("{:width$} =", "")));
        for line in lines {
            let _ = writeln!(text, "{:indent$}{}", "", brief(line), indent = width + kind.len() + 5);
        }
    };
    if diagnostic.labels.len() > labels.len() {
        footer("note", &mut format!("{} more labels are not drawn", diagnostic.labels.len() - labels.len()).lines());
    }
    diagnostic.notes.iter().for_each(|note| footer("note", &mut note.lines()));
    if let Some((game, trace)) = game.zip(finding.trace.as_ref()).filter(|(_, trace)| !trace.moves.is_empty()) {
        let steps = names::play(game, trace, |offset| document.position(offset).line);
        footer("play", &mut steps.iter().map(String::as_str));
    }
    if let Some(help) = super::help(diagnostic) {
        footer("help", &mut help.lines());
    }
    text + "\n"
}

/// The source lines with their labels, as ariadne draws them.
fn labelled_rows(excerpt: &Excerpt, labels: &[Label], severity: Severity, colored: bool) -> String {
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&index| excerpt.ranges[index].end);
    let drawn = order.into_iter().map(|index| {
        ariadne::Label::new(excerpt.ranges[index].clone())
            .with_message(label_text(&labels[index]))
            .with_color(if index == 0 { severity_color(severity) } else { Color::Blue })
    });
    let report = Report::build(ReportKind::Error, 0..0).with_config(Config::new().with_color(colored));
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = report.with_labels(drawn).finish().write(ariadne::Source::from(&excerpt.text), &mut bytes);

    // ariadne cannot be told to leave out its frame: two lines above, and one below.
    let framed = String::from_utf8_lossy(&bytes);
    let mut rows = framed.lines();
    rows.next_back();
    rows.skip(2).flat_map(|row| [row.trim_end(), "\n"]).collect()
}

fn label_text(label: &Label) -> String {
    if label.message.is_empty() { "here".to_owned() } else { brief(&label.message) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Code;
    use crate::source::Span;

    fn draw(text: &str, spans: &[Span], colored: bool) -> String {
        let error = Diagnostic::error(Code::UnknownName, "message");
        let error = spans.iter().fold(error, |error, &span| error.with_label(span, "LABEL"));
        drawn(&Document::new("m.wtg", text), &error.into(), None, colored)
    }

    #[test]
    fn every_label_is_drawn_whatever_its_span() {
        let mut random = fastrand::Rng::with_seed(1);
        let long = "é".repeat(150);
        let pieces =
            ["a", " ", "\n", "\r", "\r\n", "\t", "é", "😀", "\u{1b}", "\u{2028}", "\u{200b}", "\x0c", "│", &long];
        for _ in 0..3000 {
            let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let count = random.usize(1..4);
            let mut offset = || random.u32(..text.len() as u32 + 3);
            let spans: Vec<Span> = (0..count).map(|_| Span { start: offset(), end: offset() }).collect();
            let shown = draw(&text, &spans, false);
            assert_eq!(shown.matches("LABEL").count(), count, "{text:?} {spans:?}\n{shown}");
            assert!(!shown.contains(|character: char| character.is_control() && character != '\n'), "{shown:?}");
        }
    }

    #[test]
    fn a_label_too_far_down_to_draw_is_listed() {
        let text = "\n".repeat(LAST_DRAWN_LINE) + "a b";
        let shown = draw(&text, &[Span::new(text.len() - 1, text.len())], false);
        assert!(shown.contains(" 2000001 │ column 3: LABEL"), "{shown}");
    }

    #[test]
    fn a_long_line_is_cut_to_a_window_and_keeps_its_position() {
        let text = format!("{}{}oops{}", "\n".repeat(1233), "a + ".repeat(50_000), " + b".repeat(50_000));
        let start = text.find("oops").unwrap();
        for colored in [false, true] {
            assert!(draw(&text, &[Span::new(start, start + 4)], colored).contains("1234 │"));
        }
        let shown = draw(&text, &[Span::new(start, start + 4)], false);
        assert!(shown.contains("m.wtg:1234:200001") && shown.contains("a + oops + b"), "{shown}");
        assert!(shown.lines().all(|line| line.chars().count() < 120), "{shown}");
    }
}

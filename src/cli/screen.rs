//! What a run has shown so far: its findings, its summary, and its line of progress.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::console::Console;
use super::options::OutputOptions;
use crate::pipeline::Outcome;
use crate::report::summary::Summary;
use crate::report::{Document, number};
use crate::solve::Interval;

pub struct Screen {
    pub console: Console,
    pub summary: Summary,
    pub closing_text: String,
    /// The results are shown although the run fails, since it failed only to save them.
    pub keeps_results: bool,
    findings_shown: usize,
    is_summary_shown: bool,
    progress: Option<ProgressBar>,
}

impl Screen {
    pub fn new(options: &OutputOptions) -> Screen {
        let (console, summary) = (Console::new(options), Summary::default());
        Screen {
            console,
            summary,
            closing_text: String::new(),
            keeps_results: false,
            findings_shown: 0,
            is_summary_shown: false,
            progress: None,
        }
    }

    /// Shows the findings that are new.
    pub fn show_findings(&mut self, document: &Document, outcome: &Outcome) {
        self.hide_progress();
        for finding in &outcome.findings[self.findings_shown..] {
            self.console.report(document, finding, outcome.game.as_deref());
        }
        self.console.count_the_rest();
        self.findings_shown = outcome.findings.len();
    }

    /// Shows the findings that are new, and the summary if this is the first time.
    pub fn show_summary(&mut self, document: &Document, outcome: &Outcome) {
        self.show_findings(document, outcome);
        if !std::mem::replace(&mut self.is_summary_shown, true) {
            self.console.print(self.summary.text(outcome));
        }
    }

    pub fn show_progress(&mut self, outcome: &Outcome, elapsed: Duration) {
        let progress = self.progress.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        let mut message = format!("{} s: {}", elapsed.as_secs(), outcome.phase);
        if outcome.interval != Interval::UNKNOWN {
            message += &format!("; the value is in {}", number::rounded_interval(&outcome.interval));
        }
        progress.set_message(message);
        progress.tick();
    }

    pub fn hide_progress(&mut self) {
        if let Some(progress) = self.progress.take() {
            progress.finish_and_clear();
        }
    }
}

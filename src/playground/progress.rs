//! How a question stands, sent whenever that changes. The last report is all that is left of a run that is stopped.

use std::sync::{Mutex, PoisonError};

use serde_json::{Value as Json, json};

use super::Host;
use crate::pipeline::{Outcome, Watcher};
use crate::report::summary::Summary;
use crate::report::{json, number};
use crate::solve::{Interval, Question};

#[derive(Debug)]
pub struct Reporter {
    host: Host,
    question: Question,
    /// The phase and the bounds that the page has.
    sent: Mutex<(&'static str, Interval)>,
}

impl Reporter {
    pub fn new(question: &Question, host: Host) -> Reporter {
        Reporter { host, question: question.clone(), sent: Mutex::new(("", Interval::UNKNOWN)) }
    }
}

impl Watcher for Reporter {
    fn notice(&self, outcome: &Outcome) {
        let mut sent = self.sent.lock().unwrap_or_else(PoisonError::into_inner);
        if (sent.0 != outcome.phase || sent.1 != outcome.interval) && (self.host.wants_progress)() {
            *sent = (outcome.phase, outcome.interval.clone());
            self.host.tell("progress", standing(outcome, &self.question));
        }
    }
}

/// `facts` are the lines that the command prints, but for the class.
pub fn standing(outcome: &Outcome, question: &Question) -> Json {
    let summary = Summary { shows_class: true, question: Some(question.clone()) }.text(outcome);
    let facts = summary.lines().filter_map(|line| line.split_once(": ")).filter(|(name, _)| *name != "class");
    json!({
        "phase": outcome.phase,
        "value": json::interval(&outcome.interval),
        "rounded": number::rounded_interval(&outcome.interval),
        "facts": facts.collect::<Vec<_>>(),
    })
}

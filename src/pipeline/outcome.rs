//! All that a run has found so far: enough to report on it at any moment.

use std::sync::Arc;

use crate::analysis::Class;
use crate::diagnostic::Severity;
use crate::game::{Finding, Game};
use crate::solve::{Interval, Obstacle, Proof, Statistics};
use crate::uppaal::Asked;

#[derive(Debug)]
pub struct Outcome {
    /// What is being done, such as "compiling".
    pub phase: &'static str,
    /// The game that the plays of the findings belong to.
    pub game: Option<Arc<Game>>,
    /// In the order in which they were found. What `// allow` silences is not among them.
    pub findings: Vec<Finding>,
    /// The query of a UPPAAL model.
    pub asked: Option<Asked>,
    pub class: Option<Class>,
    pub per_cycle_class: Option<Class>,
    pub interval: Interval,
    pub proof: Proof,
    pub obstacle: Option<Obstacle>,
    /// Whether a search has found a strategy that is worth handing over even if it is stopped.
    pub has_controller: bool,
    pub statistics: Statistics,
}

impl Default for Outcome {
    fn default() -> Outcome {
        Outcome {
            phase: "reading the model",
            game: None,
            findings: Vec::new(),
            asked: None,
            class: None,
            per_cycle_class: None,
            interval: Interval::UNKNOWN,
            proof: Proof::Nothing,
            obstacle: None,
            has_controller: false,
            statistics: Vec::new(),
        }
    }
}

impl Outcome {
    pub fn is_satisfied(&self) -> Option<bool> {
        self.asked.as_ref()?.is_satisfied(&self.interval.lower, &self.interval.upper)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.diagnostic.severity == severity).count()
    }
}

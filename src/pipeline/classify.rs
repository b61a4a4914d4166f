//! The stage that decides the classes, and records their witnesses.

use super::{Effort, Pipeline};
use crate::analysis::regions::{RegionError, Units};
use crate::analysis::{Bounded, Class, Classification, witness};
use crate::diagnostic::Severity;

/// A few milliseconds.
const BRIEF_WORK: u64 = 50_000;

impl Pipeline {
    /// Records the classes that could be decided, with their witnesses. Those are errors if `required` does not hold.
    pub fn classify(&self, bounded: &Bounded, effort: Effort, required: Option<Class>) {
        self.enter("classifying");
        let bounded = bounded.for_classes();
        let budget = if effort == Effort::Brief { self.budget.with_work(BRIEF_WORK) } else { self.budget.clone() };
        // Even the units take a pass over the game.
        if budget.spend(bounded.model.edges.len() as u64 / 8).is_err() {
            return;
        }
        let units = Units::of(&bounded.model);
        let found = Classification::of(&bounded.game, &units, |_| true, &budget);
        let mut outcome = self.outcome();
        (outcome.class, outcome.per_cycle_class) = (found.class, found.per_cycle_class);
        drop(outcome);

        let mut findings = self.remarks.get().filter(|_| effort == Effort::Full).cloned().unwrap_or_default();
        let mender = self.mender(bounded, &units, &found, effort);
        for (evidence, mut finding) in witness::findings(bounded, &found) {
            if let Some(required) = required.filter(|&required| evidence.flaw.classes().0 > required) {
                finding.diagnostic.severity = Severity::Error;
                finding.diagnostic.notes.push(format!("the game is required to be {}", required.as_str()));
            }
            // Who asks for the value need not be urged to mend what does no harm.
            if let Some(mender) = &mender
                && (effort == Effort::Full || finding.diagnostic.severity != Severity::Note)
            {
                mender.offer_repairs(evidence, &mut finding.diagnostic);
            }
            findings.push(finding);
        }
        if effort == Effort::Full && found.stopped == Some(RegionError::TooMany) {
            let purpose = if found.class.is_some() { "to decide its per-cycle class" } else { "to decide its class" };
            findings.push(witness::too_many_regions(bounded, &units, purpose));
        }
        // An error here does not stop the later stages.
        let _ = self.record(findings);
    }
}

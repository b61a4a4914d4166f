//! A longer try at the class during a slow run, so that a run that meets a limit can still show the cycle to blame.
//!
//! Its result is used only if there is no answer. What an answered run prints therefore never depends on timing.

use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::analysis::Bounded;
use crate::budget::Budget;
use crate::diagnostic::Severity;
use crate::pipeline::{Effort, Outcome, Pipeline};

/// About a second, and too little to fill the memory.
const WORK: u64 = 10_000_000;

#[derive(Default)]
pub struct SecondTry(OnceLock<Outcome>);

impl SecondTry {
    /// Runs `solve`. If `delay` goes by, the class is sought meanwhile, in the pipeline that `resume` makes.
    pub fn during<T>(
        &self,
        bounded: &Bounded,
        delay: Duration,
        resume: impl FnOnce(Budget) -> Pipeline + Send,
        solve: impl FnOnce() -> T,
    ) -> T {
        let budget = Budget::unlimited().with_work(WORK);
        let pipeline = || resume(budget.clone());
        thread::scope(|scope| {
            let (solving, end) = mpsc::channel::<()>();
            // If the system refuses the thread, the class stays unknown.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                if end.recv_timeout(delay) == Err(RecvTimeoutError::Timeout) {
                    let pipeline = pipeline();
                    pipeline.classify(bounded, Effort::Full, None);
                    self.0.get_or_init(|| std::mem::take(&mut pipeline.outcome()));
                }
            });
            let result = solve();
            budget.cancel();
            drop(solving);
            result
        })
    }

    /// Adds the class and its witnesses, if they were found.
    pub fn add_to(&self, outcome: &mut Outcome) {
        let Some(found) = self.0.get().filter(|found| found.class.is_some()) else { return };
        (outcome.class, outcome.per_cycle_class) = (found.class, found.per_cycle_class);
        if outcome.findings.iter().all(|finding| finding.witness.is_none()) {
            let witnesses = found.findings.iter().filter(|finding| finding.diagnostic.severity != Severity::Error);
            outcome.findings.extend(witnesses.cloned());
        }
    }
}

//! Lets a caller stop a long computation. No clock is read here: limits are flags and counts of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Why a computation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Interrupted {
    #[error("the computation was cancelled")]
    Cancelled,
    #[error("the computation used up its share of work")]
    OutOfWork,
}

/// Clones share one flag and one count.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    work_left: Option<Arc<AtomicU64>>,
    memory: Option<u64>,
}

impl Budget {
    pub fn unlimited() -> Budget {
        Budget::default()
    }

    /// A budget that is cancelled with this one, and has a count of work of its own.
    pub fn with_work(&self, work: u64) -> Budget {
        Budget { work_left: Some(Arc::new(AtomicU64::new(work))), ..self.clone() }
    }

    /// Tells those who can do with less memory how many bytes there are. It is not enforced here.
    pub fn with_memory(self, bytes: u64) -> Budget {
        Budget { memory: Some(bytes), ..self }
    }

    pub fn memory(&self) -> Option<u64> {
        self.memory
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Accounts for `work` small steps, each of the order of 100 ns.
    pub fn spend(&self, work: u64) -> Result<(), Interrupted> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Interrupted::Cancelled);
        }
        let Some(left) = &self.work_left else { return Ok(()) };
        let before = left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| Some(left.saturating_sub(work)));
        if before.is_ok_and(|left| left > work) { Ok(()) } else { Err(Interrupted::OutOfWork) }
    }
}

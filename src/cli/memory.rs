//! How much memory the process holds, and how much it may.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cgroup;

const ASSUMED_MEMORY: u64 = 8 << 30;

/// The flag that the binary's allocator raises when the system refuses it.
pub static REFUSAL: OnceLock<&AtomicBool> = OnceLock::new();

pub fn was_refused() -> bool {
    REFUSAL.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

pub fn in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// Half of the least of the machine's memory, its control groups', and the address space that the process is allowed.
pub fn default_limit() -> u64 {
    let group = cgroup::memory_limit(Path::new("/"));
    system_limits().into_iter().chain([group]).flatten().min().unwrap_or(ASSUMED_MEMORY) / 2
}

#[cfg(unix)]
fn system_limits() -> [Option<u64>; 2] {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: these calls only read settings, and `limit` outlives the one that fills it in.
    let (pages, page_size, status) = unsafe {
        (
            libc::sysconf(libc::_SC_PHYS_PAGES),
            libc::sysconf(libc::_SC_PAGESIZE),
            libc::getrlimit(libc::RLIMIT_AS, &mut limit),
        )
    };
    let physical = (pages > 0 && page_size > 0).then(|| pages as u64 * page_size as u64);
    let is_limited = status == 0 && limit.rlim_cur != libc::RLIM_INFINITY;
    #[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
    [physical, is_limited.then_some(limit.rlim_cur as u64)]
}

#[cfg(not(unix))]
fn system_limits() -> [Option<u64>; 2] {
    [None, None]
}

/// `512 MiB`, `1.5 GiB`.
pub fn describe(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let (shift, unit) = units.into_iter().find(|(shift, _)| bytes >> shift > 0).unwrap_or((0, "bytes"));
    let amount = format!("{:.1}", bytes as f64 / (1_u64 << shift) as f64);
    format!("{} {unit}", amount.trim_end_matches(".0"))
}

//! The editor's process. The server ends with it, even if something else keeps the pipe open.

use std::time::Duration;

/// Between two looks at the process: how long the server may outlive it, against waking while idle.
pub const INTERVAL: Duration = Duration::from_secs(1);

#[cfg(unix)]
pub fn has_ended(id: u32) -> bool {
    let Ok(id @ 1..) = libc::pid_t::try_from(id) else { return false };
    // SAFETY: the signal 0 is not sent; the call only tells whether there is such a process.
    unsafe { libc::kill(id, 0) != 0 && std::io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH) }
}

#[cfg(not(unix))]
pub fn has_ended(_: u32) -> bool {
    false
}

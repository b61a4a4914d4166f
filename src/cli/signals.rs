//! Ctrl-C, and the signals by which a batch system or a closed terminal ends a run.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::{consts, flag};

use super::Exit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    number: c_int,
    /// What a shell would report had the signal killed the process: 128 and its number.
    pub exit: Exit,
    pub message: &'static str,
}

const SIGNALS: &[Signal] = &[
    Signal { number: consts::SIGINT, exit: Exit::CtrlC, message: "interrupted" },
    Signal { number: consts::SIGTERM, exit: Exit::Terminated, message: "interrupted by SIGTERM" },
    #[cfg(unix)]
    Signal { number: consts::SIGHUP, exit: Exit::HungUp, message: "interrupted by SIGHUP" },
];

/// Holds the number of the last signal, or 0.
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    /// A signal that the parent had ignored, as `nohup` and a script's `&` do, stays ignored. One whose handler the
    /// system refuses still ends the process.
    pub fn catch() -> Signals {
        let last = Arc::new(AtomicUsize::new(0));
        for signal in SIGNALS.iter().filter(|signal| !is_ignored(signal.number)) {
            let _ = flag::register_usize(signal.number, last.clone(), signal.number as usize);
            // A second Ctrl-C ends the process at once. The others often come twice, to the process and to its group.
            if signal.exit == Exit::CtrlC {
                let was_pressed = Arc::new(AtomicBool::new(false));
                let _ = flag::register_conditional_shutdown(signal.number, signal.exit as c_int, was_pressed.clone());
                let _ = flag::register(signal.number, was_pressed);
            }
        }
        Signals(last)
    }

    pub fn received(&self) -> Option<Signal> {
        let last = self.0.load(Ordering::Relaxed);
        SIGNALS.iter().find(|signal| signal.number as usize == last).copied()
    }
}

#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

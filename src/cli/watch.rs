//! Runs a command's work on a thread of its own, and watches it from this one.
//!
//! The limits therefore hold in the middle of any operation: the watcher reports what the work has recorded and ends
//! the process, whether or not the work has noticed. Ending that way also saves freeing what a large run has built.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::ending::{Ending, Limit, insist};
use super::options::{ModelOptions, RunOptions};
use super::session::Session;
use super::signals::Signals;
use super::{Exit, memory};
use crate::diagnostic::{Code, Diagnostic};

/// The environment variable that makes the work fail, to try how a script copes.
const SIMULATED_FAULT: &str = "WTGC_SIMULATE_FAULT";

const STACK_BYTES: usize = 64 << 20;
const TICK: Duration = Duration::from_millis(10);
/// How long cancelled work may take to hand in its last bounds and figures.
const GRACE: Duration = Duration::from_millis(100);
/// How long it may take to hand over the best controller so far, at least and as a share of the time that has gone by.
const OVERTIME: Duration = Duration::from_secs(10);
const OVERTIME_SHARE: u32 = 4;
const QUIET_START: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
/// A tick that lasts longer means that the process was suspended or frozen, and counts as one of the usual length.
/// A lower figure would mistake a busy machine for that; a higher one would count short suspensions.
const LONGEST_TICK: Duration = Duration::from_millis(250);

/// Does `work`, reports on it, and ends the process. `Err` gives any exit code but that of an answer.
pub fn run(
    model: ModelOptions,
    options: RunOptions,
    work: impl FnOnce(&Session) -> Result<(), Exit> + Send + 'static,
) -> ! {
    let (began, signals) = (Instant::now(), Signals::catch());
    let session = Arc::new(Session::new(model, options));
    let (sender, receiver) = mpsc::channel();
    let shared = session.clone();
    let worker = thread::Builder::new().name("work".into()).stack_size(STACK_BYTES).spawn(move || {
        assert!(std::env::var_os(SIMULATED_FAULT).is_none(), "{SIMULATED_FAULT} is set");
        let pool = shared.options.limits.threads.map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build_global());
        let result = if matches!(pool, Some(Err(_))) { Err(no_threads(&shared)) } else { work(&shared) };
        let _ = sender.send(result.err().unwrap_or(Exit::Answered));
    });
    let (exit, limit) = match worker {
        Ok(_) => watch(&session, &receiver, &signals, began),
        Err(_) => (no_threads(&session), None),
    };
    Ending { exit, limit, elapsed: began.elapsed() }.conclude(&session)
}

fn no_threads(session: &Session) -> Exit {
    let error = Diagnostic::error(Code::MemoryLimit, "the system refused to start a thread");
    session.fail(error.with_help("lower `--threads`, or raise the system's limit on memory or processes"));
    Exit::NoAnswer
}

fn watch(session: &Session, work: &Receiver<Exit>, signals: &Signals, began: Instant) -> (Exit, Option<Limit>) {
    let limits = &session.options.limits;
    let limit = match wait(session, work, Some(signals), limits.timeout, limits.max_memory) {
        Ok(exit) => return (exit, None),
        Err(limit) => limit,
    };
    session.pipeline.budget().cancel();
    let has_controller =
        insist(Instant::now() + GRACE, || session.pipeline.try_outcome()).is_some_and(|it| it.has_controller);
    let exit = match limit {
        Limit::SystemMemory => None,
        // The search frees its memory as it ends, though the system may not see that at once.
        _ if has_controller => {
            let most = limits.max_memory.unwrap_or_else(memory::default_limit).max(memory::in_use());
            wait(session, work, None, OVERTIME.max(began.elapsed() / OVERTIME_SHARE), Some(most + most / 8)).ok()
        }
        Limit::Memory(_) => work.try_recv().ok(),
        Limit::Time(_) | Limit::Signal(_) => work.recv_timeout(GRACE).ok(),
    };
    (exit.unwrap_or(Exit::NoAnswer), Some(limit))
}

/// Until the work ends or meets a limit.
fn wait(
    session: &Session,
    work: &Receiver<Exit>,
    signals: Option<&Signals>,
    timeout: Duration,
    mut most_memory: Option<u64>,
) -> Result<Exit, Limit> {
    let (mut counted, mut last_tick, mut next_drawing, mut pause) = (Duration::ZERO, Instant::now(), QUIET_START, None);
    loop {
        match work.recv_timeout(TICK.min(timeout.saturating_sub(counted))) {
            Ok(exit) => return Ok(exit),
            Err(RecvTimeoutError::Disconnected) => return Ok(Exit::Bug),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let previous = std::mem::replace(&mut last_tick, Instant::now());
        if let Some(signal) = signals.and_then(Signals::received) {
            return Err(Limit::Signal(signal));
        }
        if memory::was_refused() {
            return Err(Limit::SystemMemory);
        }
        // Only a pause that lasts a whole tick counts as one, or a run that prints all the time would have no limit.
        let earlier_pause = std::mem::replace(&mut pause, session.pause());
        if pause.is_some() && pause == earlier_pause {
            next_drawing = counted + QUIET_START;
            continue;
        }
        counted += Some(last_tick - previous).filter(|&tick| tick <= LONGEST_TICK).unwrap_or(TICK);
        if counted >= timeout {
            return Err(Limit::Time(timeout));
        }
        let most = *most_memory.get_or_insert_with(memory::default_limit);
        if memory::in_use() > most {
            return Err(Limit::Memory(most));
        }
        if counted >= next_drawing {
            next_drawing = counted + REDRAW;
            draw_progress(session, counted);
        }
    }
}

/// Never waits for the work, which may be stuck.
fn draw_progress(session: &Session, elapsed: Duration) {
    if let (Ok(mut screen), Some(outcome)) = (session.screen.try_lock(), session.pipeline.try_outcome())
        && screen.console.shows_progress()
        && session.pause().is_none()
    {
        screen.show_progress(&outcome, elapsed);
    }
}

//! Spreads long lists over threads. Results keep their order, so they do not depend on the number of threads.

#[cfg(feature = "parallel")]
pub use rayon::join;
#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// Work on fewer pieces stays on this thread, so that a small game never starts the pool.
const PIECES_WORTH_A_THREAD: usize = 48;

/// From this many tasks on, their caller moves to the pool, from where work is handed on faster than from outside.
#[cfg(feature = "parallel")]
const TASKS_WORTH_THE_POOL: usize = 64;

/// Runs work that may spread so many `tasks`.
#[cfg_attr(not(feature = "parallel"), expect(unused_variables))]
pub fn on_pool<R: Send>(tasks: usize, work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "parallel")]
    if tasks >= TASKS_WORTH_THE_POOL {
        return rayon::scope(|_| work());
    }
    work()
}

/// Maps items that stand for work on so many `pieces` in all.
pub fn spread<T: Sync, R: Send>(items: &[T], pieces: usize, map: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if items.len() >= 2 && pieces >= PIECES_WORTH_A_THREAD {
        #[cfg(feature = "parallel")]
        return items.par_iter().map(map).collect();
    }
    items.iter().map(map).collect()
}

#[cfg(not(feature = "parallel"))]
pub fn join<A, B>(first: impl FnOnce() -> A, second: impl FnOnce() -> B) -> (A, B) {
    (first(), second())
}

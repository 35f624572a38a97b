//! Threads for analysis, which recurses as deep as the text nests.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;

/// Address space, not memory: only the pages that are used count.
pub const STACK_SIZE: usize = 64 << 20;

pub fn with_big_stack(name: &str) -> Builder {
    Builder::new().name(name.to_owned()).stack_size(STACK_SIZE)
}

/// Tells the scheduler that this thread, and a solver that it starts, may wait their turn when they wake. They get
/// as much time as before, but do not push aside the delivery of a keystroke's diagnostics.
pub fn work_in_background() {
    // SAFETY: the parameter outlives the call, and all zeroes is its valid value for this policy.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::sched_setscheduler(0, libc::SCHED_BATCH, &std::mem::zeroed());
    }
}

/// Panics are caught and reported where they happen, so a poisoned lock is no reason for another.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Threads for analysis, which recurses as deep as the text nests.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;

/// Address space, not memory: only the pages that are used count.
pub const STACK_SIZE: usize = 64 << 20;

pub fn with_big_stack(name: &str) -> Builder {
    Builder::new().name(name.to_owned()).stack_size(STACK_SIZE)
}

/// Panics are caught and reported where they happen, so a poisoned lock is no reason for another.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Locks that outlive a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// All that we keep behind a lock is sound at every step, so a thread that panicked with it has spoilt nothing.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

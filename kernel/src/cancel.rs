//! Stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::geometry::effort;

/// A flag that long work polls. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the work that holds a clone of this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work`, in which a cancel also cuts short every query of a model, such as its volume or its holes.
    ///
    /// Their answers are then wrong, so the result is `None` once there has been a cancel. The work must keep none of
    /// them by other means.
    pub fn interrupting<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        Some(effort::until(self, work)).filter(|_| !self.is_cancelled())
    }
}

//! Stopping whichever run is under way.

use std::sync::{Arc, Mutex};

use pushpull_kernel::Cancel;

use crate::lock::locked;

/// Clones share the flag of the latest run.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<Mutex<Cancel>>);

impl Interrupt {
    /// The flag for a run that is about to start.
    pub fn arm(&self) -> Cancel {
        let mut current = locked(&self.0);
        *current = Cancel::default();
        current.clone()
    }

    /// The same, and stops the run before it.
    pub fn replace(&self) -> Cancel {
        let fresh = Cancel::default();
        std::mem::replace(&mut *locked(&self.0), fresh.clone()).cancel();
        fresh
    }

    /// Stops the latest run. Says whether it had been told already.
    pub fn fire(&self) -> bool {
        let current = locked(&self.0);
        let again = current.is_cancelled();
        current.cancel();
        again
    }
}

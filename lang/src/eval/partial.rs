//! An edit that stops part of the way.

use std::fmt;
use std::sync::Arc;

use pushpull_kernel::Action;

/// The action that goes as far as each t.
#[derive(Clone)]
pub(crate) struct Stages(pub Arc<dyn Fn(f64) -> Action + Send + Sync>);

impl fmt::Debug for Stages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stages").field(&self.0(1.0)).finish()
    }
}

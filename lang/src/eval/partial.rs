//! An edit that stops part of the way.

use std::fmt;
use std::sync::Arc;

use pushpull_kernel::{Action, Edit};

use crate::EditReport;

/// The action that goes as far as each t.
#[derive(Clone)]
pub(crate) struct Stages(pub Arc<dyn Fn(f64) -> Action + Send + Sync>);

impl fmt::Debug for Stages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stages").field(&self.0(1.0)).finish()
    }
}

impl EditReport {
    /// The edit that goes only as far as `t`, under the scheme that the whole one used.
    ///
    /// `None` if it has no one measure to cut short, as with a removal, a copy, or the resizing of items that differ.
    pub fn partial(&self, t: f64) -> Option<Edit> {
        let mut edit = self.edit.clone();
        edit.action = self.stages.as_ref()?.0(t);
        (edit.scheme, edit.keep_topology) = (self.outcome.scheme.clone(), false);
        Some(edit)
    }
}

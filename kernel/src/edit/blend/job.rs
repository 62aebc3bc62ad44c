//! The terms on which blends are laid or peeled.

use crate::Cancel;
use crate::edit::Failure;
use crate::edit::path::{Refusal, refusal};

/// What holds for every step of an edit.
#[derive(Clone, Copy)]
pub(in crate::edit) struct Job<'a> {
    pub keep_topology: bool,
    pub cancel: &'a Cancel,
}

impl Job<'_> {
    pub(super) fn heed_cancel(self) -> Result<(), Refusal> {
        if self.cancel.is_cancelled() { Err(refusal(Failure::Cancelled, [], None, 0.0)) } else { Ok(()) }
    }
}

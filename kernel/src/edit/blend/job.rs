//! The terms on which blends are laid or peeled.

use crate::Cancel;

/// What holds for every step of an edit.
#[derive(Clone, Copy)]
pub(in crate::edit) struct Job<'a> {
    pub keep_topology: bool,
    pub cancel: &'a Cancel,
}

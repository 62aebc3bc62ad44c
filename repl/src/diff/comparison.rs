//! The result of comparing two models, as the report, the picture and the view take it.

use pushpull_kernel::{Difference, Model};

/// Like differences, and their line.
pub struct Change {
    pub description: String,
    /// Never empty, and all of one kind.
    pub differences: Vec<Difference>,
}

/// An old model, a new one, and what differs.
pub struct Comparison {
    pub models: [Model; 2],
    pub changes: Vec<Change>,
}

impl Comparison {
    pub fn differences(&self) -> impl Iterator<Item = &Difference> {
        self.changes.iter().flat_map(|change| &change.differences)
    }
}

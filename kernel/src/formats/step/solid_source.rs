//! Where in the file a solid came from.

use std::sync::{Arc, OnceLock};

use super::units::Units;
use crate::brep::Body;
use crate::geometry::Pose;
use crate::model::Part;

/// Where a part came from.
pub(super) struct SolidSource {
    pub entity: u64,
    pub units: Units,
    pub names: Vec<String>,
    /// The definitions of its product and of the assemblies above it.
    pub owners: Vec<u64>,
    /// As it was read.
    pub body: Arc<Body>,
    pub placements: Arc<[Pose]>,
    pub typical: OnceLock<Option<u64>>,
}

impl SolidSource {
    pub fn is_as_read(&self, part: &Part) -> bool {
        Arc::ptr_eq(&part.body, &self.body) && part.placements == self.placements
    }
}

//! An event: two things that come to meet, or part, at one instant.

use smallvec::SmallVec;

use crate::brep::{EdgeId, FaceId};
use crate::edit::state::State;
use crate::edit::{Change, EventKind};
use crate::geometry::Point;

/// An event whose equations hold. It is real if it also lies on its edges and in its faces.
#[derive(Clone, Debug)]
pub(in crate::edit) struct Event {
    pub t: f64,
    /// How far off `t` may be.
    pub doubt: f64,
    pub point: Point,
    pub kind: EventKind,
    pub change: Change,
    /// The two things that meet, each given by the faces that it lies on.
    pub entities: [SmallVec<[FaceId; 4]>; 2],
    pub edges: SmallVec<[EdgeId; 2]>,
    pub within: SmallVec<[FaceId; 2]>,
    /// How nearly its equations had to hold.
    pub gap: f64,
}

impl Event {
    /// The faces of both entities, and then those of its edges.
    pub fn faces(&self, state: &State) -> Vec<FaceId> {
        let edges = self.edges.iter().flat_map(|edge| state.body.edges[*edge].faces);
        self.entities.iter().flatten().copied().chain(edges).collect()
    }
}

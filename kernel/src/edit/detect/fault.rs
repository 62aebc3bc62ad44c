//! The ways in which regenerated geometry can disagree with its topology.

use smallvec::SmallVec;

use crate::brep::{Body, EdgeId, FaceId, Star, VertexId};
use crate::edit::state::State;
use crate::geometry::{Point, tolerance};

#[derive(Clone, Debug)]
pub(in crate::edit) struct Fault {
    pub kind: FaultKind,
    pub point: Point,
    /// Whether things have passed through each other, and do not merely touch.
    pub through: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::edit) enum FaultKind {
    /// The edges at a vertex no longer meet: a lost arc of a connection graph.
    Parted(VertexId),
    /// An edge has shrunk to nothing, or its surfaces no longer meet.
    Collapsed(EdgeId),
    /// Two edges of a face meet where they did not, or one has passed over the other: a new arc.
    Crossed { face: FaceId, edges: [EdgeId; 2] },
    /// An edge meets a face that it does not bound, or one of its ends has passed through that face.
    Pierced { edge: EdgeId, face: FaceId },
    /// Two faces meet away from their edges.
    Touched([FaceId; 2]),
}

impl Fault {
    pub fn edges(&self, state: &State) -> Star {
        match self.kind {
            FaultKind::Parted(vertex) => state.front.stars[&vertex].clone(),
            FaultKind::Collapsed(edge) | FaultKind::Pierced { edge, .. } => SmallVec::from_slice(&[edge]),
            FaultKind::Crossed { edges, .. } => SmallVec::from_slice(&edges),
            FaultKind::Touched(_) => SmallVec::new(),
        }
    }

    /// Whether this is an edge that is tangent to a face, and does not go into it.
    pub fn is_graze(&self, body: &Body) -> bool {
        let FaultKind::Pierced { edge, face } = self.kind else { return false };
        let (span, surface) = (&body.edges[edge].span, &body.faces[face].surface);
        let slope = span.tangent(span.nearest(self.point)).dot(&surface.normal(self.point));
        let hits = span.hits(surface, tolerance::TOUCH);
        !self.through && slope.abs() <= tolerance::TANGENT && hits.len() < 3 && hits.iter().all(|hit| !hit.through)
    }

    /// The faces at fault, in ascending order.
    pub fn faces(&self, state: &State) -> SmallVec<[FaceId; 8]> {
        let mut faces = state.body.faces_of(&self.edges(state));
        match self.kind {
            FaultKind::Pierced { face, .. } => faces.push(face),
            FaultKind::Touched(pair) => faces.extend(pair),
            _ => {}
        }
        faces.sort_unstable();
        faces.dedup();
        faces
    }
}

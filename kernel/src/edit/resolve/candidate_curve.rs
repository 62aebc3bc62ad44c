//! A curve that might become an edge.

use super::scene::Scene;
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::geometry::{Aabb, Span, tolerance};

/// A curve on two surfaces, any part of which may become an edge.
#[derive(Clone)]
pub(super) struct CandidateCurve {
    pub span: Span,
    /// Faces whose surfaces it lies on. For an edge, the first walks it forward.
    pub faces: [FaceId; 2],
    /// The edge that it is, if it is one.
    pub edge: Option<EdgeId>,
    /// The regenerated vertices at its ends, where it has any.
    pub ends: [Option<VertexId>; 2],
    /// How far it may be from where it should be.
    pub gap: f64,
    pub bounds: Aabb,
}

impl CandidateCurve {
    /// The gap of a candidate curve whose curve is known to be this far off.
    pub fn gap_of(error: f64) -> f64 {
        tolerance::TOUCH + 1.5 * error
    }

    pub fn is_fixed(&self, scene: &Scene) -> bool {
        self.faces.iter().all(|face| !scene.moves(*face))
    }

    pub fn new(span: Span, faces: [FaceId; 2], gap: f64) -> Self {
        Self { bounds: span.bounds().grown(2.0 * gap), span, faces, edge: None, ends: [None; 2], gap }
    }
}

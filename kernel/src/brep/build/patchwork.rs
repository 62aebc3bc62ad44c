//! Faces and edges as a file has them.

use crate::brep::{Coedge, Loop, Vertex, VertexId};
use crate::geometry::{Point, Span, Surface, Vector};

/// The boundary of one solid. Ids are indices into these lists.
#[derive(Debug, Default)]
pub(crate) struct Patchwork {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<PatchEdge>,
    pub patches: Vec<Patch>,
}

/// An edge, which may be a seam or have no length.
#[derive(Debug)]
pub(crate) struct PatchEdge {
    /// From `ends[0]` to `ends[1]`.
    pub span: Span,
    pub ends: [VertexId; 2],
    pub entity: Option<u64>,
}

/// A face of the file. A patch that disagrees with its neighbours about which side is out is turned round.
#[derive(Debug)]
pub(crate) struct Patch {
    pub surface: Surface,
    pub reversed: bool,
    pub loops: Vec<Loop>,
    pub entity: Option<u64>,
    pub surface_entity: Option<u64>,
}

/// Why patches make no solid.
#[derive(Debug)]
pub(crate) struct Unsound {
    /// Such as "the shell is open".
    pub fault: &'static str,
    /// The patch at fault.
    pub entity: Option<u64>,
    pub near: Point,
}

impl Unsound {
    /// The fault of an edge that has a face on one side only.
    pub const OPEN: &str = "the shell is open";
}

impl Patchwork {
    pub(super) fn edge(&self, coedge: Coedge) -> &PatchEdge {
        &self.edges[usize::from(coedge.edge)]
    }

    /// The vertices at which a coedge starts and ends.
    pub(super) fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let ends = self.edge(coedge).ends;
        if coedge.forward { ends } else { [ends[1], ends[0]] }
    }

    pub(super) fn unsound(&self, fault: &'static str, patch: usize, coedge: Coedge) -> Unsound {
        Unsound { fault, entity: self.patches[patch].entity, near: self.edge(coedge).span.point(0.5) }
    }
}

impl Patch {
    pub(super) fn normal(&self, point: Point) -> Vector {
        self.surface.normal(point) * if self.reversed { -1.0 } else { 1.0 }
    }
}

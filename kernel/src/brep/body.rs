//! The topology of one solid of a file.
//!
//! Faces are whole: neighbouring patches on one surface are one face, and there are no seams, no degenerate edges and
//! no vertex loops. So every edge parts two different faces. The vertices at which seams ended remain, each joining
//! two edges, because untouched faces still name them in the file.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::{FacetCache, Measures, Store};
use crate::geometry::{Aabb, Point, Span, Surface, Vector};

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> Self {
                id.0 as Self
            }
        }
    )*};
}
ids!(FaceId, EdgeId, VertexId);

/// One solid as read. An edit may break it into several, which stay in the one body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub faces: Store<FaceId, Face>,
    pub edges: Store<EdgeId, Edge>,
    pub vertices: Store<VertexId, Vertex>,
    pub shells: Vec<Shell>,
    /// The body before its first edit. Edits are held to its gaps, so that those cannot creep.
    pub as_read: Option<Arc<Body>>,
}

/// A connected part of the boundary. Its faces' normals point out of the material, a void's too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shell {
    /// For a void, the index of the shell around it.
    pub inside: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: Surface,
    /// Whether the normal out of the material is opposite to the surface's own.
    pub reversed: bool,
    /// Seen from outside the material, the face is on the left of each. In no order; a whole sphere has none.
    pub loops: Arc<[Loop]>,
    /// An index into [`Body::shells`].
    pub shell: usize,
    /// The file's faces that this one was read from, or descends from. The pieces of a split face all name them.
    pub entities: SmallVec<[u64; 2]>,
    /// The file's surface, as long as it has not moved.
    pub surface_entity: Option<u64>,
    /// Whether an edit changed the surface or any edge, so that the file's text no longer holds.
    pub edited: bool,
    pub cache: FaceCache,
}

/// What is worked out once for a face. Whoever changes the face or one of its edges calls [`Face::touch`].
#[derive(Clone, Debug, Default)]
pub(crate) struct FaceCache {
    pub bounds: OnceLock<Aabb>,
    pub measures: OnceLock<Arc<Measures>>,
    pub facets: FacetCache,
}

/// A closed walk: each coedge starts where the one before it ends.
pub(crate) type Loop = SmallVec<[Coedge; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coedge {
    pub edge: EdgeId,
    pub forward: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    /// From `ends[0]` to `ends[1]`, which are one vertex if the edge is closed.
    pub span: Span,
    pub ends: [VertexId; 2],
    /// The face that walks the edge forward, then the one that walks it backward.
    pub faces: [FaceId; 2],
    /// The file's edge, as long as it is unchanged.
    pub entity: Option<u64>,
    pub cache: EdgeCache,
}

/// What is worked out once for an edge.
#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeCache {
    bounds: OnceLock<Aabb>,
    pub(super) gap: OnceLock<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    pub point: Point,
    /// The file's vertex, as long as it has not moved.
    pub entity: Option<u64>,
}

impl Coedge {
    pub fn reversed(self) -> Self {
        Self { forward: !self.forward, ..self }
    }
}

impl Face {
    /// Marks the face as edited and forgets what was worked out for it.
    pub fn touch(&mut self) {
        self.edited = true;
        self.cache = FaceCache::default();
    }

    pub fn coedges(&self) -> impl Iterator<Item = Coedge> {
        self.loops.iter().flatten().copied()
    }

    /// Roughly how many flat faces take as long to measure as this one.
    pub fn intricacy(&self) -> usize {
        match self.surface {
            Surface::Plane(_) | Surface::Unknown => 1,
            Surface::Freeform(_) => 1000,
            _ => 6,
        }
    }

    /// The unit normal out of the material, at or near `point`.
    pub fn normal(&self, point: Point) -> Vector {
        let normal = self.surface.normal(point);
        if self.reversed { -normal } else { normal }
    }

    /// The direction into the face, at a fraction of the way along one of its coedges' spans.
    pub fn inward(&self, span: &Span, fraction: f64) -> Vector {
        self.normal(span.point(fraction)).cross(&span.heading(fraction))
    }
}

impl Edge {
    /// An edge that no file has.
    pub fn new(span: Span, ends: [VertexId; 2], faces: [FaceId; 2]) -> Self {
        Self { span, ends, faces, entity: None, cache: EdgeCache::default() }
    }

    /// Gives the edge a new curve or new ends, so that the file's text no longer holds.
    pub fn reshape(&mut self, span: Span) {
        (self.span, self.entity, self.cache) = (span, None, EdgeCache::default());
    }

    pub fn bounds(&self) -> Aabb {
        *self.cache.bounds.get_or_init(|| self.span.bounds())
    }

    /// The face on the other side from `face`.
    pub fn across(&self, face: FaceId) -> FaceId {
        self.faces[usize::from(self.faces[0] == face)]
    }
}

impl Body {
    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let [start, end] = self.edges[coedge.edge].ends;
        if coedge.forward { [start, end] } else { [end, start] }
    }

    /// A coedge's curve in the direction of the walk.
    pub fn span(&self, coedge: Coedge) -> Span {
        let span = &self.edges[coedge.edge].span;
        if coedge.forward { span.clone() } else { span.reversed() }
    }

    /// The faces across the edges of `face`, once for each edge.
    pub fn neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> {
        self.faces[face].coedges().map(move |coedge| self.edges[coedge.edge].across(face))
    }

    /// The distinct faces of some edges, in ascending order.
    pub fn faces_of(&self, edges: &[EdgeId]) -> SmallVec<[FaceId; 8]> {
        let mut faces: SmallVec<[FaceId; 8]> = edges.iter().flat_map(|&edge| self.edges[edge].faces).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// Points along a face's edges, between which they turn only a little.
    pub fn outline(&self, face: FaceId) -> impl Iterator<Item = Point> {
        self.faces[face].coedges().flat_map(|coedge| self.edges[coedge.edge].span.sample_points())
    }

    pub fn solid_count(&self) -> usize {
        self.shells.iter().filter(|shell| shell.inside.is_none()).count()
    }
}

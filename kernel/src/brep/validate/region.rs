//! The part of a body that is to be checked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::brep::{Body, Edge, EdgeId, Face, FaceId, VertexId};
use crate::geometry::{Aabb, Curve, Span, Surface};

#[derive(Default)]
pub(super) struct Region {
    /// Each face, with whether all of it is in doubt. Otherwise it has its old surface, and only its border has
    /// changed.
    pub faces: BTreeMap<FaceId, bool>,
    pub edges: BTreeSet<EdgeId>,
    /// For each face that keeps its surface, a box round where its changed edges were.
    pub vacated: BTreeMap<FaceId, Aabb>,
    /// Whether the rest of the body is known to be as it was when it was last found valid.
    pub is_a_change: bool,
    /// Whether any face, loop or edge has come or gone.
    pub is_rewired: bool,
    /// Faces that have changed, though they or their edges still stand for the file's text.
    pub unmarked: BTreeSet<FaceId>,
}

impl Region {
    /// Some whole faces, and their edges.
    pub fn of(body: &Body, faces: impl IntoIterator<Item = FaceId>) -> Self {
        let faces: BTreeMap<FaceId, bool> = faces.into_iter().map(|face| (face, true)).collect();
        let edges = faces.keys().flat_map(|face| body.faces[*face].coedges()).map(|coedge| coedge.edge).collect();
        Self { faces, edges, is_rewired: true, ..Self::default() }
    }

    /// Whatever differs between two bodies.
    pub fn between(old: &Body, new: &Body) -> Self {
        let mut region = Self { is_a_change: true, is_rewired: old.shells != new.shells, ..Self::default() };
        region.compare_faces(old, new);
        region.compare_edges(old, new);
        region.compare_vertices(old, new);
        for &id in &region.edges {
            let (was, is) = (old.edges.get(id), new.edges.get(id));
            for face in was.into_iter().chain(is).flat_map(|edge| edge.faces).filter(|it| new.faces.get(*it).is_some())
            {
                region.faces.entry(face).or_insert(false);
                let vacated = region.vacated.entry(face).or_insert(Aabb::EMPTY);
                *vacated = was.map_or(*vacated, |edge| vacated.union(edge.bounds()));
            }
        }
        region.edges.retain(|edge| new.edges.get(*edge).is_some());
        region
    }

    fn compare_faces(&mut self, old: &Body, new: &Body) {
        let edges = |face: &Face| face.coedges().map(|it| (it.edge, it.forward)).collect::<BTreeSet<_>>();
        for (id, face) in new.faces.changed_since(&old.faces) {
            let was = old.faces.get(id);
            let has_moved = was.is_none_or(|was| !is_same_surface(&was.surface, &face.surface));
            let is_whole = has_moved || was.is_some_and(|was| was.reversed != face.reversed);
            let is_rewired = was.is_none_or(|was| !Arc::ptr_eq(&was.loops, &face.loops) && was.loops != face.loops);
            self.is_rewired |= is_rewired || was.is_some_and(|was| was.shell != face.shell);
            if is_whole {
                self.edges.extend(face.coedges().map(|coedge| coedge.edge));
            }
            if is_rewired {
                let (now, then) = (edges(face), was.map(edges).unwrap_or_default());
                self.edges.extend(now.symmetric_difference(&then).map(|(edge, _)| edge));
            }
            if is_whole || is_rewired {
                self.faces.insert(id, is_whole);
            }
            if is_whole && !face.edited || has_moved && was.is_some() && face.surface_entity.is_some() {
                self.unmarked.insert(id);
            }
        }
        for (_, gone) in old.faces.changed_since(&new.faces).filter(|(id, _)| new.faces.get(*id).is_none()) {
            self.is_rewired = true;
            self.edges.extend(gone.coedges().map(|coedge| coedge.edge));
        }
    }

    fn compare_edges(&mut self, old: &Body, new: &Body) {
        for (id, edge) in new.edges.changed_since(&old.edges) {
            let was = old.edges.get(id);
            let is_reshaped = was.is_none_or(|was| !is_same_span(&was.span, &edge.span));
            let is_rewired = was.is_none_or(|was| (was.ends, was.faces) != (edge.ends, edge.faces));
            self.is_rewired |= is_rewired;
            if is_reshaped || is_rewired {
                self.edges.insert(id);
            }
            let is_stale = |face: &FaceId| new.faces.get(*face).is_some_and(|it| !it.edited || edge.entity.is_some());
            self.unmarked.extend(edge.faces.into_iter().filter(|face| is_reshaped && is_stale(face)));
        }
        let gone = old.edges.changed_since(&new.edges).filter(|(id, _)| new.edges.get(*id).is_none());
        self.edges.extend(gone.map(|(id, _)| id));
    }

    /// Takes in the edges at each vertex that has moved or gone.
    fn compare_vertices(&mut self, old: &Body, new: &Body) {
        let rows = old.vertices.changed_since(&new.vertices);
        let moved = rows.filter(|(id, was)| new.vertices.get(*id).is_none_or(|vertex| vertex.point != was.point));
        let moved: BTreeSet<VertexId> = moved.map(|(id, _)| id).collect();
        if moved.is_empty() {
            return;
        }
        // Scanning every edge costs less than the search for each vertex's edges would on a face with many loops.
        let is_at_one = |(_, edge): &(EdgeId, &Edge)| edge.ends.iter().any(|end| moved.contains(end));
        self.edges.extend(new.edges.iter().filter(is_at_one).map(|(id, _)| id));
    }

    pub fn forget_caches(&self, body: &mut Body) {
        for &face in self.faces.keys() {
            body.faces[face].cache = Default::default();
        }
        for &edge in &self.edges {
            if body.edges.get(edge).is_some() {
                body.edges[edge].cache = Default::default();
            }
        }
    }
}

fn is_same_surface(a: &Surface, b: &Surface) -> bool {
    let sizes = |surface: &Surface| match *surface {
        Surface::Cone { radius, half_angle, .. } => [radius, half_angle],
        Surface::Torus { major, minor, .. } => [major, minor],
        _ => [surface.radius().unwrap_or(0.0), 0.0],
    };
    match (a, b) {
        (Surface::Freeform(a), Surface::Freeform(b)) => a.is(b),
        _ => std::mem::discriminant(a) == std::mem::discriminant(b) && (a.frame(), sizes(a)) == (b.frame(), sizes(b)),
    }
}

fn is_same_span(a: &Span, b: &Span) -> bool {
    (a.start, a.end) == (b.start, b.end)
        && match (&a.curve, &b.curve) {
            (Curve::Spline(a), Curve::Spline(b)) => Arc::ptr_eq(a, b),
            // Five points fix a line or a conic.
            _ => [0.0, 0.2, 0.45, 0.7, 0.9].into_iter().all(|at| a.point(at) == b.point(at)),
        }
}

//! How far faces reach.

use super::{Body, Face, FaceId, Loop, Side};
use crate::geometry::{Aabb, Point, Surface, Vector, effort, tolerance};

impl Body {
    /// A box that holds the face.
    pub fn face_bounds(&self, id: FaceId) -> Aabb {
        let face = &self.faces[id];
        *effort::cached(&face.cache.bounds, || {
            let bounds = face.loops.iter().map(|walk| self.loop_bounds(walk)).fold(Aabb::EMPTY, Aabb::union);
            let summits = self.summits(id, &[Vector::x(), Vector::y(), Vector::z()]).into_iter();
            self.within(face, summits.filter(|point| !bounds.contains(*point))).into_iter().fold(bounds, Aabb::with)
        })
    }

    pub fn loop_bounds(&self, walk: &Loop) -> Aabb {
        walk.iter().map(|coedge| self.edges[coedge.edge].bounds()).fold(Aabb::EMPTY, Aabb::union)
    }

    /// For a flat face, the index of the loop that goes round the others.
    pub fn outer_loop(&self, id: FaceId) -> Option<usize> {
        let face = Some(&self.faces[id]).filter(|face| matches!(face.surface, Surface::Plane(_)))?;
        let sizes = face.loops.iter().map(|walk| self.loop_bounds(walk).diagonal()).enumerate();
        sizes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    pub fn bounds(&self) -> Aabb {
        self.bounds_of(self.faces.ids())
    }

    pub fn bounds_of(&self, faces: impl IntoIterator<Item = FaceId>) -> Aabb {
        faces.into_iter().map(|id| self.face_bounds(id)).fold(Aabb::EMPTY, Aabb::union)
    }

    /// Points of the face among which are its farthest along `direction` and against it.
    pub fn extremes(&self, id: FaceId, direction: Vector) -> Vec<Point> {
        let face = &self.faces[id];
        let mut points = self.within(face, self.summits(id, &[direction]).into_iter());
        for coedge in face.coedges() {
            let span = &self.edges[coedge.edge].span;
            points.extend(span.extremes(direction).into_iter().map(|t| span.curve.at(t)));
        }
        points
    }

    fn summits(&self, id: FaceId, directions: &[Vector]) -> Vec<Point> {
        let face = &self.faces[id];
        let Surface::Freeform(surface) = &face.surface else {
            return directions.iter().flat_map(|direction| summits(&face.surface, *direction)).collect();
        };
        surface.summits(&self.outline(id).collect::<Vec<_>>(), directions)
    }

    fn within(&self, face: &Face, points: impl Iterator<Item = Point>) -> Vec<Point> {
        let border = std::cell::LazyCell::new(|| self.border(face.coedges()));
        points.filter(|point| border.side(*point, tolerance::LENGTH, |at| face.normal(at)) != Side::Outside).collect()
    }
}

/// The points at which a surface may reach farthest along the unit `direction`, or against it, away from any edge.
fn summits(surface: &Surface, direction: Vector) -> Vec<Point> {
    match surface {
        Surface::Cone { .. } => surface.apex().into_iter().collect(),
        Surface::Sphere { frame, radius } => {
            vec![frame.origin + direction * *radius, frame.origin - direction * *radius]
        }
        Surface::Torus { frame, major, minor } => {
            let out = frame.cylindrical(frame.origin + direction).2;
            let tips = (minor * minor - major * major).sqrt();
            let points = [1.0, -1.0].into_iter().flat_map(|sign| {
                [frame.origin + (out * *major + direction * *minor) * sign, frame.origin + frame.z * (tips * sign)]
            });
            points.filter(|point| surface.distance(*point).0.abs() <= tolerance::LENGTH).collect()
        }
        Surface::Plane(_) | Surface::Cylinder { .. } | Surface::Freeform(_) | Surface::Unknown => Vec::new(),
    }
}

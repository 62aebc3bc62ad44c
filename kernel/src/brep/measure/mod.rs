//! Areas, volumes and centroids.

mod gauss;
mod integral;
mod measures;
#[cfg(test)]
mod tests;

use self::integral::Integral;
pub(crate) use self::measures::Measures;
use super::{Body, Face, FaceId};
use crate::geometry::{Frame, Point, Surface, Vector, effort, tolerance};
use crate::parallel;

impl Measures {
    fn of(body: &Body, face: &Face) -> Self {
        if matches!(face.surface, Surface::Unknown) {
            return Self::spanning(body, face);
        }
        let Integral { origin, sums, outline, .. } = Integral::over(body, face);
        let shift = if sums.area == 0.0 { Vector::zeros() } else { sums.moment / sums.area };
        let first = sums.flux - shift.component_mul(&sums.normal);
        let second = sums.second - shift.component_mul(&(sums.flux + first));
        // Taking the normal from the edges fills a sloppy file's gaps, whose error would grow with the origin's
        // distance.
        Self::new(sums.area, origin + shift, outline, [first, second])
    }

    /// A face whose surface is not known counts as flat.
    fn spanning(body: &Body, face: &Face) -> Self {
        let flat = Face { surface: Surface::Plane(Frame::along(Point::origin(), Vector::z())), ..face.clone() };
        let normal = Integral::over(body, &flat).outline;
        let edges = face.coedges().map(|coedge| body.edges[coedge.edge].span.bounds());
        let center = edges.reduce(|a, b| a.union(b)).map_or(Point::origin(), |bounds| bounds.center());
        Self::new(normal.norm().max(tolerance::EXACT), center, normal, [Vector::zeros(); 2])
    }
}

impl Body {
    pub fn face_measures(&self, id: FaceId) -> Measures {
        let face = &self.faces[id];
        **effort::cached(&face.cache.measures, || Measures::of(self, face).into())
    }

    fn measures(&self) -> impl Iterator<Item = Measures> {
        let unknown = self.faces.iter().filter(|(_, face)| face.cache.measures.get().is_none());
        let unknown: Vec<FaceId> = unknown.map(|(id, _)| id).collect();
        parallel::map(&unknown, unknown.iter().map(|id| self.faces[*id].intricacy()).sum(), |id| {
            _ = self.face_measures(*id)
        });
        self.faces.ids().map(|id| self.face_measures(id))
    }

    fn anchor(&self) -> Point {
        self.faces.ids().next().map_or(Point::origin(), |id| self.face_measures(id).centroid)
    }

    pub fn area(&self) -> f64 {
        self.measures().map(|measures| measures.area).sum()
    }

    pub fn volume(&self) -> f64 {
        let anchor = self.anchor();
        self.measures().map(|measures| measures.volume_from(anchor)).sum()
    }

    /// The centre of the material.
    pub fn centroid(&self) -> Point {
        let anchor = self.anchor();
        anchor + self.measures().map(|measures| measures.moment_from(anchor)).sum::<Vector>() / self.volume()
    }

    /// A point of the face that is well clear of its edges: the one nearest to its centroid, if that will do.
    pub fn inner_point(&self, id: FaceId) -> Point {
        /// How many of the longest edges, and how many ever shorter steps inward from each, are tried.
        const TRIES: (usize, i32) = (6, 12);
        let (face, measures) = (&self.faces[id], self.face_measures(id));
        let mut spans: Vec<_> = face.coedges().map(|c| self.span(c)).map(|span| (span.length(), span)).collect();
        spans.sort_by(|a, b| b.0.total_cmp(&a.0));
        if matches!(face.surface, Surface::Unknown) {
            return measures.centroid;
        }
        // Half the width of a strip, and half the radius of a disc.
        let breadth = measures.area.abs() / spans.iter().map(|span| span.0).sum::<f64>();
        let inward = (0..TRIES.1).flat_map(|halvings| {
            spans
                .iter()
                .take(TRIES.0)
                .map(move |(_, span)| span.point(0.5) + face.inward(span, 0.5) * (breadth / 2f64.powi(halvings)))
        });
        let border = self.border(face.coedges());
        let mut best = (f64::NEG_INFINITY, measures.centroid);
        for (tried, near) in [measures.centroid].into_iter().chain(inward).enumerate() {
            let point = face.surface.project(near);
            // Near the axis of a cone or a spindle, the way to the surface may lead past its tip.
            if face.surface.distance(point).0.abs() > tolerance::LENGTH {
                continue;
            }
            let Some((_, inside, distance)) = border.facing(point, |at| face.normal(at)) else { return point };
            let clearance = if inside { distance } else { -distance };
            if clearance > best.0 {
                best = (clearance, point);
            }
            if best.0 >= breadth / 2f64.powi(1 + (tried / TRIES.0) as i32) {
                break;
            }
        }
        best.1
    }
}

//! Areas, volumes and centroids.

mod gauss;
mod integral;
#[cfg(test)]
mod tests;

use self::integral::Integral;
use super::{Body, Face, FaceId};
use crate::geometry::{Frame, Point, Surface, Vector, tolerance};
use crate::parallel;

/// What one face measures, and what it adds to its solid's measures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    /// Not positive if the loops run the wrong way, unless the surface is closed: then they bound the rest of it.
    pub area: f64,
    /// The signed volume of the cone from the origin to the face. Over a shell these add up to its volume.
    pub volume: f64,
    pub centroid: Point,
    /// The integral of the outward normal. Over a shell these add up to nothing.
    pub normal: Vector,
    /// The integrals of yᵢ nᵢ and yᵢ² nᵢ, with y measured from the centroid.
    fluxes: [Vector; 2],
}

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

    fn new(area: f64, centroid: Point, normal: Vector, fluxes: [Vector; 2]) -> Self {
        let mut measures = Self { area, volume: 0.0, centroid, normal, fluxes };
        measures.volume = measures.volume_from(Point::origin());
        measures
    }

    /// The signed volume of the cone from `apex` to the face. An apex near the solid loses least to rounding.
    pub fn volume_from(&self, apex: Point) -> f64 {
        (self.fluxes[0].sum() + (self.centroid - apex).dot(&self.normal)) / 3.0
    }

    /// The face's share of the integral over its solid of the position from `origin`.
    pub fn moment_from(&self, origin: Point) -> Vector {
        let arm = self.centroid - origin;
        (self.fluxes[1] + arm.component_mul(&(self.fluxes[0] * 2.0 + arm.component_mul(&self.normal)))) / 2.0
    }
}

impl Body {
    pub fn face_measures(&self, id: FaceId) -> Measures {
        let face = &self.faces[id];
        **face.cache.measures.get_or_init(|| Measures::of(self, face).into())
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

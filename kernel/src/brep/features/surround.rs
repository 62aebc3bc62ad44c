//! The faces that go with a feature's walls: its blends and its floor.

use std::collections::BTreeSet;

use crate::brep::{Body, Coedge, FaceId, Loop};
use crate::geometry::{Point, Surface, Vector};

/// Some faces of a body.
pub(super) type Region = BTreeSet<FaceId>;

/// A blend belongs to a feature along this share of its outline. One that only ends at the feature has less.
const BLEND_SHARE: f64 = 0.25;
/// A floor is walled in along this share of its outline. Other features may break through the rest.
const FLOOR_SHARE: f64 = 0.6;

impl Body {
    /// The faces, and the fillets and chamfers that run along them, in ascending order.
    pub fn with_blends(&self, faces: &[FaceId]) -> Vec<FaceId> {
        let mut region = faces.iter().copied().collect();
        self.add_blends(&mut region);
        region.into_iter().collect()
    }

    pub fn is_blend(&self, face: FaceId) -> bool {
        self.fillet(face).is_some() || self.chamfer(face).is_some()
    }

    pub(super) fn add_blends(&self, region: &mut Region) {
        // The patches at the corners touch the feature mostly through the strips beside them, so they come second.
        for _ in 0..2 {
            let runs_along = |face: &FaceId| {
                let is_pierced = self.faces[*face].loops.len() > if self.flat_normal(*face).is_some() { 1 } else { 2 };
                let shared = |coedge: Coedge| region.contains(&self.edges[coedge.edge].across(*face));
                !is_pierced && self.share(self.faces[*face].coedges(), shared) >= BLEND_SHARE && self.is_blend(*face)
            };
            let blends = Vec::from_iter(self.beside(region).into_iter().filter(runs_along));
            region.extend(blends);
        }
    }

    /// The faces beside a region that it walls in.
    pub(super) fn floors(&self, region: &Region) -> Vec<FaceId> {
        self.beside(region).into_iter().filter(|face| self.is_walled_in(*face, region)).collect()
    }

    /// Whether a face meets those of a region at inside corners along most of its outline.
    pub(super) fn is_walled_in(&self, face: FaceId, region: &Region) -> bool {
        let walled = |coedge: Coedge| {
            let other = self.edges[coedge.edge].across(face);
            region.contains(&other) && !self.is_convex(coedge.edge) && self.bulges(other) != Some(true)
        };
        self.share(self.outer_loops(face).flatten().copied(), walled) >= FLOOR_SHARE
    }

    /// The faces outside a region that share an edge with it.
    fn beside(&self, region: &Region) -> Region {
        region.iter().flat_map(|face| self.neighbours(*face)).filter(|face| !region.contains(face)).collect()
    }

    /// The share of the length of some coedges that passes a test.
    fn share(&self, coedges: impl Iterator<Item = Coedge>, test: impl Fn(Coedge) -> bool) -> f64 {
        let lengths = coedges.map(|coedge| (self.edges[coedge.edge].span.length(), test(coedge)));
        let (part, whole) = lengths.fold((0.0, 0.0), |(part, whole), (length, passes)| {
            (if passes { part + length } else { part }, whole + length)
        });
        part / whole
    }

    fn outer_loops(&self, id: FaceId) -> impl Iterator<Item = &Loop> {
        self.faces[id].loops.iter().filter(move |walk| !self.is_inner_loop(id, walk))
    }

    /// Whether a loop goes round a gap in its face, and not round the face or its axis.
    pub(super) fn is_inner_loop(&self, id: FaceId, walk: &Loop) -> bool {
        /// Round a gap, the face's normals agree with the loop's own at least this well on average.
        const AGREEMENT: f64 = 0.3;
        let face = &self.faces[id];
        if face.loops.len() == 1 || matches!(face.surface, Surface::Unknown) {
            return false;
        }
        let along = |coedge: &Coedge| {
            let span = self.span(*coedge);
            let mut points = Vec::from_iter(span.sample_points());
            // Samples come in the order of the curve, which the walk may run against.
            if span.lerp(0.0) > span.lerp(1.0) {
                points.reverse();
            }
            points
        };
        let points: Vec<Point> = walk.iter().flat_map(along).collect();
        let steps = || crate::geometry::cyclic::pairs(&points);
        if let (Surface::Cone { frame, .. } | Surface::Torus { frame, .. }, true) = (&face.surface, points.len() > 2) {
            let radial = |point: &Point| frame.cylindrical(*point).2;
            let turn =
                |(a, b): (&Point, &Point)| radial(a).cross(&radial(b)).dot(&frame.z).atan2(radial(a).dot(&radial(b)));
            if steps().map(turn).sum::<f64>().abs() > std::f64::consts::PI {
                return false;
            }
        }
        let area: Vector = steps().map(|(a, b)| (a - points[0]).cross(&(b - points[0]))).sum();
        let normals: Vector = match self.flat_normal(id) {
            Some(normal) => normal,
            None => {
                let weighed = steps().map(|(a, b)| face.normal(*a) * (b - a).norm());
                weighed.sum::<Vector>() / steps().map(|(a, b)| (b - a).norm()).sum::<f64>()
            }
        };
        area.dot(&normals) < -AGREEMENT * area.norm()
    }
}

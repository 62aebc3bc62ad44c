//! A face where it stands in the world, and the questions that compare two of them.

use std::cell::OnceCell;
use std::mem::discriminant;

use nalgebra::Matrix3;

use crate::FaceRef;
use crate::brep::{Body, Border, Face, Side};
use crate::geometry::{Aabb, Point, Pose, Surface, Vector, tolerance};

/// Exporters that write few digits round a coordinate by up to this share of its size.
const ROUNDING: f64 = 1e-6;
/// Another system may fit a free-form surface again, to about this distance.
const REFITTED: f64 = 1e-3;
/// So many points of a face's outline fix any analytic surface, with plenty to spare.
const OUTLINE_PROBES: usize = 16;
/// Points inside a face are taken beside up to this many of its edges, at these shares of the way along each.
const INNER_PROBES: (usize, [f64; 3]) = (12, [0.1, 0.5, 0.9]);

/// A rigid motion or a reflection, with a change of scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Similarity {
    /// Orthogonal.
    pub turn: Matrix3<f64>,
    pub scale: f64,
    pub shift: Vector,
}

impl Similarity {
    pub fn translation(shift: Vector) -> Self {
        Self { turn: Matrix3::identity(), scale: 1.0, shift }
    }

    pub fn rigid(pose: &Pose) -> Self {
        Self { turn: pose.rotation.to_rotation_matrix().into_inner(), scale: 1.0, shift: pose.translation.vector }
    }

    /// The one that takes `from` to `to`.
    pub fn between(from: Point, to: Point, turn: Matrix3<f64>, scale: f64) -> Self {
        Self { turn, scale, shift: to.coords - turn * from.coords * scale }
    }

    pub fn apply(&self, point: Point) -> Point {
        (self.turn * point.coords * self.scale + self.shift).into()
    }
}

/// A point of a face, and the normal out of the material there.
type Probe = (Point, Vector);

/// One face at one placement. All that it answers is in world coordinates.
pub(super) struct Placed<'a> {
    pub reference: FaceRef,
    pub body: &'a Body,
    pub pose: Pose,
    /// An index into its model's placed solids.
    pub solid: usize,
    pub area: f64,
    pub centroid: Point,
    /// The mean of its normals: a unit vector for a plane, and nothing for a bore.
    pub normal: Vector,
    outline_probes: OnceCell<Vec<Probe>>,
    inner_probes: OnceCell<Vec<Probe>>,
    border: OnceCell<Border>,
}

impl<'a> Placed<'a> {
    pub fn new(reference: FaceRef, body: &'a Body, pose: Pose, solid: usize) -> Self {
        let measures = body.face_measures(reference.face);
        let area = measures.area.abs().max(tolerance::EXACT);
        let (centroid, normal) = (pose * measures.centroid, pose * measures.normal / area);
        let (outline_probes, inner_probes, border) = Default::default();
        Self { reference, body, pose, solid, area, centroid, normal, outline_probes, inner_probes, border }
    }

    pub fn face(&self) -> &'a Face {
        &self.body.faces[self.reference.face]
    }

    pub fn is_analytic(&self) -> bool {
        self.face().surface.frame().is_some()
    }

    pub fn radius(&self) -> Option<f64> {
        self.face().surface.radius()
    }

    /// Whether both have one kind of surface, with the material on the same side if it is round.
    pub fn is_like(&self, other: &Self) -> bool {
        let (a, b) = (self.face(), other.face());
        let is_round = self.is_analytic() && !matches!(a.surface, Surface::Plane(_));
        discriminant(&a.surface) == discriminant(&b.surface) && (!is_round || a.reversed == b.reversed)
    }

    /// How far from this face's surface a point of the same surface may be in another file.
    pub fn tolerance(&self) -> f64 {
        let least = if self.is_analytic() { tolerance::SAME_SURFACE } else { REFITTED };
        least + ROUNDING * self.centroid.coords.amax()
    }

    /// The same for its outline, which is no better than its file's edges.
    pub fn outline_tolerance(&self) -> f64 {
        self.tolerance() + self.body.widest_gap(self.face().coedges().map(|coedge| coedge.edge))
    }

    pub fn perimeter(&self) -> f64 {
        self.face().coedges().map(|coedge| self.body.edges[coedge.edge].span.length()).sum()
    }

    pub fn bounds(&self) -> Aabb {
        let corners = self.body.face_bounds(self.reference.face).corners();
        Aabb::of(corners.map(|corner| self.pose * corner)).grown(self.tolerance())
    }

    pub fn size(&self) -> f64 {
        self.body.face_bounds(self.reference.face).diagonal()
    }

    fn probe(&self, near: Point) -> Probe {
        let point = self.face().surface.project(near);
        (self.pose * point, self.pose * self.face().normal(point))
    }

    /// Points of its surface, spread along its edges.
    fn outline_probes(&self) -> &[Probe] {
        self.outline_probes.get_or_init(|| {
            let coedges: Vec<_> = self.face().coedges().collect();
            if coedges.is_empty() {
                return self.inner_probes().to_vec();
            }
            let place = |index: usize| (index as f64 + 0.5) * coedges.len() as f64 / OUTLINE_PROBES as f64;
            let point = |place: f64| self.body.edges[coedges[place as usize].edge].span.point(place.fract());
            (0..OUTLINE_PROBES).map(|index| self.probe(point(place(index)))).collect()
        })
    }

    /// Points inside it: one near the middle, and others beside its edges.
    pub fn inner_probes(&self) -> &[Probe] {
        self.inner_probes.get_or_init(|| {
            let (face, (most, stations)) = (self.face(), INNER_PROBES);
            // A quarter of a strip's width.
            let step = self.area / self.perimeter() / 2.0;
            let spans = face.coedges().step_by(face.coedges().count() / most + 1).map(|coedge| self.body.span(coedge));
            let beside = spans.flat_map(|span| stations.map(|at| span.point(at) + face.inward(&span, at) * step));
            let beside = beside.map(|point| self.probe(point)).filter(|(point, _)| self.encloses(*point));
            [self.probe(self.body.inner_point(self.reference.face))].into_iter().chain(beside).collect()
        })
    }

    /// The signed distance of a point from its surface, positive out of the material, and the normal there.
    pub fn distance(&self, point: Point) -> (f64, Vector) {
        let (distance, normal) = self.face().surface.distance(self.pose.inverse_transform_point(&point));
        let sign = if self.face().reversed { -1.0 } else { 1.0 };
        (distance * sign, self.pose * normal * sign)
    }

    /// Whether a point of its surface is inside its edges.
    pub fn encloses(&self, point: Point) -> bool {
        let border = self.border.get_or_init(|| self.body.border(self.face().coedges()));
        let local = self.pose.inverse_transform_point(&point);
        border.side(local, self.tolerance(), |at| self.face().normal(at)) == Side::Inside
    }

    /// Whether `motion` lays this face on the surface of `other`, with the material on the same side.
    pub fn lies_on(&self, other: &Self, motion: &Similarity) -> bool {
        let tolerance = self.tolerance().max(other.tolerance());
        let mut agreement = 0.0;
        let is_on = self.outline_probes().iter().all(|(point, normal)| {
            let (distance, facing) = other.distance(motion.apply(*point));
            agreement += facing.dot(&(motion.turn * normal));
            distance.abs() <= tolerance
        });
        is_on && agreement > 0.0
    }

    /// Whether `motion` makes this face into `other`, outline and all.
    pub fn becomes(&self, other: &Self, motion: &Similarity) -> bool {
        let tolerance = self.tolerance().max(other.tolerance());
        let is_unknown = |placed: &Self| matches!(placed.face().surface, Surface::Unknown);
        // No outline is shorter than a circle's, so this errs on the strict side.
        let least_perimeter = (4.0 * std::f64::consts::PI * other.area).sqrt();
        (motion.apply(self.centroid) - other.centroid).norm() <= tolerance
            && (self.area * motion.scale.powi(2) - other.area).abs() <= tolerance * least_perimeter
            && (is_unknown(self) && is_unknown(other) || self.lies_on(other, motion))
    }

    /// The translation that makes this face into `other`, if there is one.
    pub fn shift_to(&self, other: &Self) -> Option<Vector> {
        let shift = other.centroid - self.centroid;
        self.becomes(other, &Similarity::translation(shift)).then_some(shift)
    }

    /// How far out of the material the surface of `other` is, if that is the same all round this face.
    pub fn offset_to(&self, other: &Self) -> Option<f64> {
        let mut offsets = self.outline_probes().iter().map(|(point, _)| -other.distance(*point).0);
        offsets.next().filter(|first| offsets.all(|offset| (offset - first).abs() <= self.tolerance()))
    }

    /// Whether both lie on one analytic surface, and face the same way.
    pub fn shares_surface(&self, other: &Self) -> bool {
        let still = Similarity::translation(Vector::zeros());
        // The smaller face has the less certain surface, so it is the one to be laid on the other.
        let (small, large) = if self.area <= other.area { (self, other) } else { (other, self) };
        let is_near = |(point, _): &Probe| large.distance(*point).0.abs() <= large.tolerance();
        self.is_analytic() && self.is_like(other) && small.lies_on(large, &still) && is_near(&small.inner_probes()[0])
    }

    /// The number of this face's inner probes that are also inside `other`, up to `enough`.
    pub fn probes_inside(&self, other: &Self, enough: usize) -> usize {
        let (tolerance, room) = (self.tolerance().max(other.tolerance()), other.bounds());
        let is_inside = |(point, normal): &&Probe| {
            room.contains(*point) && {
                let (distance, facing) = other.distance(*point);
                distance.abs() <= tolerance && facing.dot(normal) > 0.0 && other.encloses(*point)
            }
        };
        self.inner_probes().iter().filter(is_inside).take(enough).count()
    }
}

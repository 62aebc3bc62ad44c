//! One face, where it stands in the world.

use crate::brep::{Body, Face, Side};
use crate::geometry::{Point, Pose, Surface, Vector, tolerance};
use crate::{FaceRef, Model};

/// A face of a model, to ask about.
#[derive(Clone, Copy, Debug)]
pub struct FaceView<'a> {
    model: &'a Model,
    reference: FaceRef,
    pub(super) pose: Pose,
}

/// The shape of a face's surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// Flat.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus.
    Torus,
    /// A B-spline or swept surface.
    Freeform,
    /// A surface that the reader could not understand.
    Unknown,
}

/// A line about which a face is round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// A point of the line.
    pub point: [f64; 3],
    /// A unit vector along it.
    pub direction: [f64; 3],
}

impl Axis {
    /// The axis whose direction has its largest component positive, so that it does not depend on the exporter.
    pub fn new(point: [f64; 3], direction: [f64; 3]) -> Self {
        let direction = Vector::from(direction).normalize();
        let largest = direction.iter().find(|part| part.abs() >= direction.amax() - tolerance::PARALLEL);
        Self { point, direction: (direction * largest.map_or(1.0, |part| part.signum())).into() }
    }
}

impl<'a> FaceView<'a> {
    pub(super) fn new(model: &'a Model, reference: FaceRef, pose: Pose) -> Self {
        Self { model, reference, pose }
    }

    pub(super) fn body(&self) -> &'a Body {
        &self.model.parts[self.reference.part as usize].body
    }

    pub(super) fn face(&self) -> &'a Face {
        &self.body().faces[self.reference.face]
    }

    fn world(&self, point: Point) -> [f64; 3] {
        (self.pose * point).into()
    }

    /// The reference by which edits know the face.
    pub fn reference(&self) -> FaceRef {
        self.reference
    }

    /// The same face, as if it had been moved without being trimmed again.
    pub fn translated(mut self, by: [f64; 3]) -> Self {
        self.pose.translation.vector += Vector::from(by);
        self
    }

    /// The shape of its surface.
    pub fn kind(&self) -> SurfaceKind {
        match self.face().surface {
            Surface::Plane(_) => SurfaceKind::Plane,
            Surface::Cylinder { .. } => SurfaceKind::Cylinder,
            Surface::Cone { .. } => SurfaceKind::Cone,
            Surface::Sphere { .. } => SurfaceKind::Sphere,
            Surface::Torus { .. } => SurfaceKind::Torus,
            Surface::Freeform(_) => SurfaceKind::Freeform,
            Surface::Unknown => SurfaceKind::Unknown,
        }
    }

    /// The numbers of the file's faces that it was read from, or descends from.
    pub fn entities(&self) -> &'a [u64] {
        &self.face().entities
    }

    /// The names that the file gives it.
    pub fn names(&self) -> Vec<String> {
        self.model.source.face_names(self.face())
    }

    /// For a plane, one of its points and its unit normal out of the material.
    pub fn plane(&self) -> Option<([f64; 3], [f64; 3])> {
        let Surface::Plane(frame) = &self.face().surface else { return None };
        let point = self.face().surface.project(self.corner().unwrap_or(frame.origin));
        Some((self.world(point), (self.pose * self.face().normal(point)).into()))
    }

    /// For a plane, its unit normal out of the material.
    pub fn normal(&self) -> Option<[f64; 3]> {
        self.plane().map(|(_, normal)| normal)
    }

    /// The axis of a cylinder, cone or torus, through a point near the face.
    pub fn axis(&self) -> Option<Axis> {
        let (frame, height) = match &self.face().surface {
            Surface::Cylinder { frame, .. } | Surface::Cone { frame, .. } => {
                (frame, self.corner().map_or(0.0, |corner| frame.local(corner).z))
            }
            Surface::Torus { frame, .. } => (frame, 0.0),
            _ => return None,
        };
        Some(Axis::new(self.world(frame.origin + frame.z * height), (self.pose * frame.z).into()))
    }

    /// The radius of a cylinder or sphere, or of a torus's tube.
    pub fn radius(&self) -> Option<f64> {
        self.face().surface.radius()
    }

    /// The centre of a sphere.
    pub fn sphere_center(&self) -> Option<[f64; 3]> {
        let Surface::Sphere { frame, .. } = &self.face().surface else { return None };
        Some(self.world(frame.origin))
    }

    /// The angle between a cone and its axis.
    pub fn half_angle(&self) -> Option<f64> {
        let Surface::Cone { half_angle, .. } = self.face().surface else { return None };
        Some(half_angle)
    }

    /// Whether a round face has the material outside it, as a hole has.
    pub fn is_concave(&self) -> bool {
        self.face().reversed
            && !matches!(self.kind(), SurfaceKind::Plane | SurfaceKind::Freeform | SurfaceKind::Unknown)
    }

    /// Whether a round face or a fillet bulges. Any other face neither does nor is hollow.
    pub fn is_convex(&self) -> Option<bool> {
        self.body().bulges(self.reference.face)
    }

    /// Whether it is a cone that has its tip.
    pub fn is_pointed(&self) -> bool {
        let holds = |apex| self.body().locate(self.reference.face, apex, tolerance::LENGTH) != Side::Outside;
        self.face().surface.apex().is_some_and(holds)
    }

    /// Whether it goes all round its axis, or lacks no more than a slit.
    pub fn goes_round(&self) -> bool {
        self.axis().is_some() && self.body().goes_round(self.reference.face)
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.body().face_measures(self.reference.face).area
    }

    /// The centre of its area, which need not lie on it.
    pub fn centroid(&self) -> [f64; 3] {
        self.world(self.body().face_measures(self.reference.face).centroid)
    }

    /// A point of the face that is well clear of its edges.
    pub fn inner_point(&self) -> [f64; 3] {
        self.world(self.body().inner_point(self.reference.face))
    }

    /// The point of its surface that is nearest to `point`. It may be beyond the face's edges.
    pub fn project(&self, point: [f64; 3]) -> [f64; 3] {
        match &self.face().surface {
            Surface::Unknown => self.centroid(),
            surface => self.world(surface.project(self.pose.inverse_transform_point(&point.into()))),
        }
    }

    /// The unit normal out of the material, at the point of its surface that is nearest to `point`.
    pub fn normal_at(&self, point: [f64; 3]) -> [f64; 3] {
        (self.pose * self.face().normal(self.pose.inverse_transform_point(&point.into()))).into()
    }

    /// Any vertex, in the body's coordinates.
    pub(super) fn corner(&self) -> Option<Point> {
        let body = self.body();
        self.face().coedges().next().map(|coedge| body.vertices[body.ends(coedge)[0]].point)
    }
}

//! Maps that keep shapes: rigid motions, mirrorings and scalings.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::{Curve, Definition, Frame, Freeform, Point, Pose, Span, Spline, Surface, Vector};

/// `point ↦ scale · turn · point + shift`, where `turn` is orthogonal and may mirror.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Similarity {
    turn: Matrix3<f64>,
    scale: f64,
    shift: Vector,
}

impl Similarity {
    pub fn rigid(pose: &Pose) -> Self {
        Self { turn: pose.rotation.to_rotation_matrix().into(), scale: 1.0, shift: pose.translation.vector }
    }

    /// `normal` must not be zero.
    pub fn mirroring(through: Point, normal: Vector) -> Self {
        let normal = normal.normalize();
        let turn = Matrix3::identity() - normal * normal.transpose() * 2.0;
        Self { turn, scale: 1.0, shift: normal * (2.0 * through.coords.dot(&normal)) }
    }

    /// `factor` must be above zero.
    pub fn scaling(about: Point, factor: f64) -> Self {
        Self { turn: Matrix3::identity(), scale: factor, shift: about.coords * (1.0 - factor) }
    }

    /// This map after `first`.
    pub fn after(&self, first: &Self) -> Self {
        let shift = self.point(first.shift.into()).coords;
        Self { turn: self.turn * first.turn, scale: self.scale * first.scale, shift }
    }

    pub fn inverse(&self) -> Self {
        let (turn, scale) = (self.turn.transpose(), self.scale.recip());
        Self { turn, scale, shift: turn * self.shift * -scale }
    }

    /// The same map, if it neither mirrors nor scales.
    pub fn pose(&self) -> Pose {
        Frame::new(self.shift.into(), self.direction(Vector::z()), self.direction(Vector::x())).pose()
    }

    pub fn mirrors(&self) -> bool {
        self.turn.determinant() < 0.0
    }

    pub fn point(&self, point: Point) -> Point {
        Point::from(self.turn * point.coords * self.scale + self.shift)
    }

    pub fn direction(&self, direction: Vector) -> Vector {
        self.turn * direction
    }

    /// The image of an axis, about which the images of points turn as the points did.
    fn axis(&self, axis: Vector) -> Vector {
        self.direction(if self.mirrors() { -axis } else { axis })
    }

    /// `None` if its numbers overflow. All but a line keep their parameters.
    fn curve(&self, curve: &Curve) -> Option<Curve> {
        let flat = |frame: &Frame| Frame::new(self.point(frame.origin), self.axis(frame.z), self.direction(frame.x));
        Some(match curve {
            Curve::Line { origin, direction } => {
                Curve::Line { origin: self.point(*origin), direction: self.direction(*direction) }
            }
            Curve::Circle { frame, radius } => Curve::Circle { frame: flat(frame), radius: radius * self.scale },
            Curve::Ellipse { frame, major, minor } => {
                Curve::Ellipse { frame: flat(frame), major: major * self.scale, minor: minor * self.scale }
            }
            Curve::Spline(spline) => {
                let points = spline.points().into_iter().map(|point| self.point(point)).collect();
                Curve::Spline(Arc::new(Spline::new(spline.degree(), spline.knots().into(), points, spline.weights())?))
            }
        })
    }

    /// `None` if its numbers overflow.
    pub fn span(&self, span: &Span) -> Option<Span> {
        let stretch = if matches!(span.curve, Curve::Line { .. }) { self.scale } else { 1.0 };
        Some(Span::new(self.curve(&span.curve)?, span.start * stretch, span.end * stretch))
    }

    /// The image, and whether its own normal is opposite to the image of the surface's. `None` for an unknown surface.
    pub fn surface(&self, surface: &Surface) -> Option<(Surface, bool)> {
        let placed =
            |frame: &Frame| Frame::new(self.point(frame.origin), self.direction(frame.z), self.direction(frame.x));
        let scale = self.scale;
        let image = match surface {
            Surface::Plane(frame) => Surface::Plane(placed(frame)),
            Surface::Cylinder { frame, radius } => Surface::Cylinder { frame: placed(frame), radius: radius * scale },
            Surface::Cone { frame, radius, half_angle } => {
                Surface::Cone { frame: placed(frame), radius: radius * scale, half_angle: *half_angle }
            }
            Surface::Sphere { frame, radius } => Surface::Sphere { frame: placed(frame), radius: radius * scale },
            Surface::Torus { frame, major, minor } => {
                Surface::Torus { frame: placed(frame), major: major * scale, minor: minor * scale }
            }
            Surface::Freeform(surface) => return Some((Surface::Freeform(self.freeform(surface)?), self.mirrors())),
            Surface::Unknown => return None,
        };
        Some((image, false))
    }

    fn freeform(&self, surface: &Freeform) -> Option<Freeform> {
        match surface.definition() {
            Definition::Spline { degrees, knots, mut points, weights } => {
                points.iter_mut().flatten().for_each(|point| *point = self.point(*point));
                Freeform::spline(degrees, knots, points, weights)
            }
            Definition::Extrusion { profile, direction } => {
                Freeform::extrusion(self.curve(&profile)?, self.direction(direction) * self.scale)
            }
            Definition::Revolution { profile, origin, axis } => {
                Freeform::revolution(self.curve(&profile)?, self.point(origin), self.axis(axis))
            }
        }
    }
}

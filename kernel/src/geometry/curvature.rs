//! How surfaces bend.

use nalgebra::Matrix3;

use super::{Curve, Frame, Point, Seat, Surface, Vector, tolerance};

/// The step of the differences that stand in for a free-form surface's second derivatives.
const PROBE: f64 = 1e-4;

impl Surface {
    /// The derivative of [`normal`](Self::normal) at `point`.
    pub fn bending(&self, point: Point) -> Matrix3<f64> {
        if let Self::Freeform(surface) = self
            && let Some(bending) = surface.bending(point)
        {
            return bending;
        }
        let normal = self.normal(point);
        let bend = |along: Vector, curvature: f64| along * along.transpose() * curvature;
        let about = |frame: &Frame| {
            let (radius, _, out) = frame.cylindrical(point);
            let round = frame.z.cross(&out);
            (bend(round, normal.dot(&out) / radius.max(tolerance::LENGTH)), round, out)
        };
        match self {
            Self::Plane(_) | Self::Unknown => Matrix3::zeros(),
            Self::Cylinder { frame, .. } | Self::Cone { frame, .. } => about(frame).0,
            Self::Sphere { frame, .. } => {
                (Matrix3::identity() - bend(normal, 1.0)) / (point - frame.origin).norm().max(tolerance::LENGTH)
            }
            Self::Torus { frame, major, .. } => {
                let (parallel, round, out) = about(frame);
                let tube = (point - (frame.origin + out * *major)).norm();
                parallel + bend(round.cross(&normal), 1.0 / tube.max(tolerance::LENGTH))
            }
            Self::Freeform(_) => {
                let Frame { x, y, .. } = Frame::along(point, normal);
                let change = |along: Vector| (self.normal(point + along * PROBE) - normal) / PROBE * along.transpose();
                let sum = change(x) + change(y);
                (sum + sum.transpose()) / 2.0
            }
        }
    }

    /// How fast the `normal` at `point` turns towards a unit vector `along` the surface, on the way along that.
    pub fn curvature_along(&self, point: Point, normal: Vector, along: Vector) -> f64 {
        match self {
            Self::Plane(_) | Self::Unknown => 0.0,
            Self::Cylinder { frame, .. } | Self::Cone { frame, .. } => {
                let (radius, _, out) = frame.cylindrical(point);
                frame.z.cross(&out).dot(&along).powi(2) * normal.dot(&out) / radius.max(tolerance::LENGTH)
            }
            _ => along.dot(&(self.bending(point) * along)),
        }
    }

    /// Whether the surface is the track of a rolling ball, with its exact distance.
    pub fn is_tube(&self) -> bool {
        matches!(self, Self::Freeform(surface) if surface.is_tube())
    }

    /// For a tube or torus, the ball that touches it at `point`, and its radius. A torus names no supports, so its
    /// ball's arms point outwards and along the axis.
    pub fn ball_at(&self, point: Point) -> Option<(Seat, f64)> {
        match self {
            Self::Freeform(surface) => surface.ball_at(point),
            Self::Torus { frame, major, minor } if *major > tolerance::SAME_SURFACE => {
                let (out, _, direction) = frame.cylindrical(point);
                let seat = Seat { centre: frame.origin + direction * *major, arms: [direction, frame.z] };
                (out > tolerance::SAME_SURFACE).then_some((seat, *minor))
            }
            _ => None,
        }
    }

    /// The lines of curvature through a point of a cylinder, cone or torus. Analytic surfaces touch along these.
    pub fn curvature_lines(&self, point: Point) -> Vec<Curve> {
        if let Self::Freeform(surface) = self {
            return surface.cross_section(point).into_iter().collect();
        }
        let (Self::Cylinder { frame, .. } | Self::Cone { frame, .. } | Self::Torus { frame, .. }) = self else {
            return Vec::new();
        };
        let point = self.project(point);
        let (radius, height, out) = frame.cylindrical(point);
        let round = frame.z.cross(&out);
        let parallel = Curve::Circle { frame: Frame::new(frame.origin + frame.z * height, frame.z, out), radius };
        let meridian = match self {
            Self::Torus { major, minor, .. } => {
                Curve::Circle { frame: Frame::new(frame.origin + out * *major, round, out), radius: *minor }
            }
            _ => Curve::Line { origin: point, direction: self.normal(point).cross(&round).normalize() },
        };
        vec![meridian, parallel]
    }
}

//! Surfaces, as parametrisations and as signed distances.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{Frame, Freeform, Point, Pose, Vector, effort, tolerance};

/// A surface's own normal is `du × dv`, which for the round ones points away from the axis or centre.
/// Parameters are those of STEP: `u` is the angle about the frame's z axis.
#[derive(Clone, Debug)]
pub(crate) enum Surface {
    Plane(Frame),
    Cylinder {
        frame: Frame,
        radius: f64,
    },
    /// One nappe. It has `radius` at the origin and widens along +z; `v` is the height. `half_angle` is in (0, π/2).
    Cone {
        frame: Frame,
        radius: f64,
        half_angle: f64,
    },
    Sphere {
        frame: Frame,
        radius: f64,
    },
    /// With `major < minor` this is the outer, apple-shaped part; a negative `major` gives the inner, lemon-shaped one.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Freeform(Freeform),
    /// A surface that the file's reader could not understand. It blocks the edits that touch it.
    Unknown,
}

impl Surface {
    /// The point at `(u, v)` and the two derivatives there.
    pub fn eval(&self, u: f64, v: f64) -> (Point, Vector, Vector) {
        let revolve = |frame: &Frame, radius: f64, height: f64, d_radius: f64, d_height: f64| {
            let (out, round) = frame.radial(u);
            (frame.origin + out * radius + frame.z * height, round * radius, out * d_radius + frame.z * d_height)
        };
        let tube = |frame: &Frame, major: f64, minor: f64| {
            let (sin, cos) = v.sin_cos();
            revolve(frame, major + minor * cos, minor * sin, -minor * sin, minor * cos)
        };
        match self {
            Self::Plane(frame) => (frame.origin + frame.x * u + frame.y * v, frame.x, frame.y),
            Self::Cylinder { frame, radius } => revolve(frame, *radius, v, 0.0, 1.0),
            Self::Cone { frame, radius, half_angle } => {
                let slope = half_angle.tan();
                revolve(frame, radius + slope * v, v, slope, 1.0)
            }
            Self::Sphere { frame, radius } => tube(frame, 0.0, *radius),
            Self::Torus { frame, major, minor } => tube(frame, *major, *minor),
            Self::Freeform(surface) => surface.eval(u, v),
            Self::Unknown => (Point::origin(), Vector::x(), Vector::y()),
        }
    }

    /// The parameters of the point nearest to `point`. Angles are in (−π, π].
    pub fn parameters(&self, point: Point) -> (f64, f64) {
        let polar = |frame: &Frame| {
            let p = frame.local(point);
            (p.y.atan2(p.x), p.xy().norm(), p.z)
        };
        match self {
            Self::Plane(frame) => {
                let p = frame.local(point);
                (p.x, p.y)
            }
            Self::Cylinder { frame, .. } => {
                let (angle, _, height) = polar(frame);
                (angle, height)
            }
            Self::Cone { frame, radius, half_angle } => {
                let (angle, out, height) = polar(frame);
                let (sin, cos) = half_angle.sin_cos();
                (angle, ((out - radius) * sin + height * cos) * cos)
            }
            Self::Sphere { frame, .. } => {
                let (angle, out, height) = polar(frame);
                (angle, height.atan2(out))
            }
            Self::Torus { frame, major, .. } => {
                let (angle, out, height) = polar(frame);
                (angle, height.atan2(out - major))
            }
            Self::Freeform(surface) => surface.parameters(point),
            Self::Unknown => (0.0, 0.0),
        }
    }

    /// The signed distance from the surface, positive on the side of its normal, and its unit gradient.
    pub fn distance(&self, point: Point) -> (f64, Vector) {
        effort::spend(1);
        let ball = |center: Point, radius: f64, fallback: Vector| {
            let d = point - center;
            let length = d.norm();
            (length - radius, if length > tolerance::EXACT { d / length } else { fallback })
        };
        match self {
            Self::Plane(frame) => ((point - frame.origin).dot(&frame.z), frame.z),
            Self::Cylinder { frame, radius } => {
                let (out, _, direction) = frame.cylindrical(point);
                (out - radius, direction)
            }
            Self::Cone { frame, radius, half_angle } => {
                let (out, height, direction) = frame.cylindrical(point);
                let (sin, cos) = half_angle.sin_cos();
                ((out - radius) * cos - height * sin, direction * cos - frame.z * sin)
            }
            Self::Sphere { frame, radius } => ball(frame.origin, *radius, frame.z),
            Self::Torus { frame, major, minor } => {
                let (_, _, direction) = frame.cylindrical(point);
                ball(frame.origin + direction * *major, *minor, frame.z)
            }
            Self::Freeform(surface) => surface.distance(point),
            Self::Unknown => (f64::INFINITY, Vector::z()),
        }
    }

    pub fn normal(&self, point: Point) -> Vector {
        self.distance(point).1
    }

    /// The point of the surface nearest to `point`.
    pub fn project(&self, point: Point) -> Point {
        let (distance, normal) = self.distance(point);
        point - normal * distance
    }

    /// The period in `u` and in `v`, where the surface closes on itself.
    pub fn periods(&self) -> [Option<f64>; 2] {
        match self {
            Self::Plane(_) | Self::Unknown => [None, None],
            Self::Torus { major, minor, .. } if major > minor => [Some(TAU), Some(TAU)],
            Self::Freeform(surface) => surface.periods(),
            _ => [Some(TAU), None],
        }
    }

    /// For `u` and for `v`, the ends of its range at which the surface shrinks to a point.
    pub fn tips(&self) -> [[Option<f64>; 2]; 2] {
        let along = match self {
            Self::Cone { radius, half_angle, .. } => [Some(-radius / half_angle.tan()), None],
            Self::Sphere { .. } => [Some(-FRAC_PI_2), Some(FRAC_PI_2)],
            Self::Torus { major, minor, .. } if major <= minor => {
                let tip = (-major / minor).clamp(-1.0, 1.0).acos();
                [Some(-tip), Some(tip)]
            }
            Self::Freeform(surface) => return surface.poles(),
            _ => [None; 2],
        };
        [[None; 2], along]
    }

    /// The frame of an analytic surface.
    pub fn frame(&self) -> Option<&Frame> {
        match self {
            Self::Plane(frame)
            | Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => Some(frame),
            Self::Freeform(_) | Self::Unknown => None,
        }
    }

    /// Whether this is a torus with a hole.
    pub fn is_ring(&self) -> bool {
        matches!(self, Self::Torus { major, minor, .. } if *major > minor + tolerance::KNIT)
    }

    pub fn apex(&self) -> Option<Point> {
        let Self::Cone { frame, radius, half_angle } = self else { return None };
        Some(frame.origin - frame.z * (radius / half_angle.tan()))
    }

    /// The radius of a cylinder or sphere, or of a torus's tube.
    pub fn radius(&self) -> Option<f64> {
        match self {
            Self::Cylinder { radius, .. } | Self::Sphere { radius, .. } | Self::Torus { minor: radius, .. } => {
                Some(*radius)
            }
            _ => None,
        }
    }

    /// The surface at `distance` along this one's own normal. Its radius may come out negative.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let mut offset = self.clone();
        match &mut offset {
            Self::Plane(frame) => frame.origin += frame.z * distance,
            Self::Cylinder { radius, .. } | Self::Sphere { radius, .. } | Self::Torus { minor: radius, .. } => {
                *radius += distance;
            }
            Self::Cone { radius, half_angle, .. } => *radius += distance / half_angle.cos(),
            Self::Freeform(surface) => *surface = surface.offset(distance)?,
            Self::Unknown => return None,
        }
        Some(offset)
    }

    /// The same surface as its simplest kind: a torus whose ring has closed up is a sphere.
    pub fn simplified(self) -> Self {
        match self {
            Self::Torus { frame, major, minor } if major.abs() <= tolerance::TOUCH => {
                Self::Sphere { frame, radius: minor }
            }
            other => other,
        }
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Plane(frame)
            | Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => *frame = frame.moved(pose),
            Self::Freeform(surface) => *surface = surface.moved(pose),
            Self::Unknown => {}
        }
        moved
    }

    /// Whether a motion is a translation within a plane or along a cylinder, as the walls of most edits have.
    pub fn slides_in_itself(&self, pose: &Pose) -> bool {
        let way = pose.translation.vector;
        pose.rotation.imag() == Vector::zeros()
            && match self {
                Self::Plane(frame) => way.dot(&frame.z).abs() <= tolerance::EXACT,
                Self::Cylinder { frame, .. } => way.cross(&frame.z).norm() <= tolerance::EXACT,
                _ => false,
            }
    }

    /// Whether both are one set of points, within `gap` as far as `near`. Their normals may be opposite.
    pub fn coincides(&self, other: &Self, near: Point, gap: f64) -> bool {
        let small = |length: f64| length.abs() <= gap;
        let parallel = |a: &Frame, b: &Frame| a.z.cross(&b.z).norm() <= tolerance::PARALLEL;
        let coaxial = |a: &Frame, b: &Frame| parallel(a, b) && small(b.cylindrical(a.origin + a.z * a.local(near).z).0);
        match (self, other) {
            (Self::Plane(a), Self::Plane(b)) => parallel(a, b) && small(other.distance(self.project(near)).0),
            (Self::Cylinder { frame: a, radius: r }, Self::Cylinder { frame: b, radius: s }) => {
                small(r - s) && coaxial(a, b)
            }
            (Self::Cone { frame: a, half_angle: r, .. }, Self::Cone { frame: b, half_angle: s, .. }) => {
                (r - s).abs() <= tolerance::PARALLEL
                    && a.z.dot(&b.z) > 0.0
                    && coaxial(a, b)
                    && small(other.distance(self.project(near)).0)
            }
            (Self::Sphere { frame: a, radius: r }, Self::Sphere { frame: b, radius: s }) => {
                small(r - s) && small((a.origin - b.origin).norm())
            }
            (Self::Torus { frame: a, major: r, minor: p }, Self::Torus { frame: b, major: s, minor: q }) => {
                small(r - s) && small(p - q) && parallel(a, b) && small((a.origin - b.origin).norm())
            }
            (Self::Freeform(a), Self::Freeform(b)) => a.is(b),
            _ => false,
        }
    }
}

//! Faces, edges and vertices as what a dimension is taken from, and the sizes and distances that they give.

use crate::brep::Face;
use crate::geometry::{Curve, Point, Span, Surface, Vector, tolerance};

#[derive(Clone, Copy)]
pub(super) struct Gauge {
    form: Form,
    point: Point,
    radius: Option<f64>,
}

/// Each has a unit vector: a plane's normal, or the direction of an axis.
#[derive(Clone, Copy)]
enum Form {
    Plane(Vector),
    Axis(Vector),
    Point,
}

/// The ways to read a dimension. Which of them its author meant shows in the value that the file states.
pub(super) type Readings = [Option<f64>; 4];

impl Gauge {
    pub fn of_face(face: &Face) -> Option<Self> {
        let frame = face.surface.frame()?;
        let form = match face.surface {
            Surface::Plane(_) => Form::Plane(frame.z),
            Surface::Sphere { .. } => Form::Point,
            _ => Form::Axis(frame.z),
        };
        Some(Self { form, point: frame.origin, radius: face.surface.radius() })
    }

    pub fn of_edge(span: &Span) -> Option<Self> {
        match span.curve {
            Curve::Line { origin, direction } => {
                Some(Self { form: Form::Axis(direction), point: origin, radius: None })
            }
            Curve::Circle { frame, radius } => {
                Some(Self { form: Form::Point, point: frame.origin, radius: Some(radius) })
            }
            _ => None,
        }
    }

    pub fn of_vertex(point: Point) -> Self {
        Self { form: Form::Point, point, radius: None }
    }

    fn direction(&self) -> Option<Vector> {
        if let Form::Plane(direction) | Form::Axis(direction) = self.form { Some(direction) } else { None }
    }

    /// Whether both point the same way, or neither points any way.
    pub fn is_parallel(&self, other: &Self) -> bool {
        self.direction().zip(other.direction()).is_none_or(|(a, b)| a.cross(&b).norm() <= tolerance::PARALLEL)
    }

    /// The shortest way to another, if it is the same all along both.
    fn gap(&self, other: &Self) -> Option<Vector> {
        let way = other.point - self.point;
        match (self.form, other.form) {
            (Form::Plane(normal), Form::Axis(axis)) | (Form::Axis(axis), Form::Plane(normal)) => {
                (normal.dot(&axis).abs() <= tolerance::PARALLEL).then(|| normal * way.dot(&normal))
            }
            _ if !self.is_parallel(other) => None,
            (Form::Plane(normal), _) | (_, Form::Plane(normal)) => Some(normal * way.dot(&normal)),
            (Form::Axis(axis), _) | (_, Form::Axis(axis)) => Some(way - axis * way.dot(&axis)),
            (Form::Point, Form::Point) => Some(way),
        }
    }
}

/// The gauges that are not at the place of an earlier one.
fn distinct(gauges: &[Gauge]) -> Vec<Gauge> {
    let mut kept: Vec<Gauge> = Vec::new();
    for gauge in gauges {
        if !kept.iter().any(|known| known.gap(gauge).is_some_and(|gap| gap.norm() <= tolerance::SAME_SURFACE)) {
            kept.push(*gauge);
        }
    }
    kept
}

/// As a diameter, as a radius, and as the width between two sides.
pub(super) fn sizes(gauges: &[Gauge]) -> Readings {
    let is_shared = |radius: &f64| {
        gauges.iter().all(|gauge| gauge.radius.is_some_and(|own| (own - radius).abs() <= tolerance::SAME_SURFACE))
    };
    let radius = gauges.first().and_then(|gauge| gauge.radius).filter(is_shared);
    let width = match distinct(gauges)[..] {
        [a, b] if radius.is_none() => a.gap(&b).map(|gap| gap.norm()),
        _ => None,
    };
    [radius.map(|radius| 2.0 * radius), radius, width, None]
}

/// The shortest distance, and its shares along x, y and z. Two sides stand for their middle.
pub(super) fn distances(from: &[Gauge], to: &[Gauge]) -> Readings {
    let middle = |gauges: &[Gauge]| match distinct(gauges)[..] {
        [only] => Some(only),
        [a, b] => Some(Gauge { point: a.point + a.gap(&b)? / 2.0, ..a }),
        _ => None,
    };
    let gap = middle(from).zip(middle(to)).and_then(|(from, to)| from.gap(&to));
    gap.map_or([None; 4], |gap| [gap.norm(), gap.x.abs(), gap.y.abs(), gap.z.abs()].map(Some))
}

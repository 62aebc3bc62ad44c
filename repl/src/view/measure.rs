//! The distance and the angle between two picks.

use std::f64::consts::{FRAC_PI_2, PI};

use pushpull_kernel::{EdgeView, FaceView};
use pushpull_lang::Dimension;

use crate::numbers::{Vector, decimal};

/// Directions that differ by less than this many radians are parallel, or square: less than what is printed.
const SAME_ANGLE: f64 = 1e-6;

pub enum Measured<'a> {
    Face(&'a FaceView<'a>),
    Edge(&'a EdgeView<'a>),
}

/// A plane or a line, by one of its points and its normal or direction.
struct Datum {
    is_plane: bool,
    /// Whether it is the axis of something round, and not the thing itself.
    is_axis: bool,
    point: Vector,
    direction: Vector,
}

impl Measured<'_> {
    fn datum(&self) -> Option<Datum> {
        let (plane, line, is_round) = match self {
            Self::Face(face) => (face.plane(), face.axis(), face.axis().is_some()),
            Self::Edge(edge) => (None, edge.axis(), edge.radius().is_some()),
        };
        let (point, direction) = plane.or(line.map(|line| (line.point, line.direction)))?;
        Some(Datum { is_plane: plane.is_some(), is_axis: is_round, point: point.into(), direction: direction.into() })
    }

    fn nearest(&self, point: Vector) -> Vector {
        match self {
            Self::Face(face) => face.nearest_within(point.into(), f64::INFINITY).map_or(point, Into::into),
            Self::Edge(edge) => edge.nearest(point.into()).into(),
        }
    }
}

/// Rows for the card.
pub fn between(a: &Measured, b: &Measured) -> Vec<(&'static str, Option<String>)> {
    let length = |length: f64| Some(Dimension::LENGTH.show(length));
    let Some((p, q)) = a.datum().zip(b.datum()) else { return vec![("distance", length(shortest(a, b)))] };
    let spread = p.direction.cross(&q.direction).norm().atan2(p.direction.dot(&q.direction).abs());
    let angle = if p.is_plane == q.is_plane { spread } else { FRAC_PI_2 - spread };
    let degrees = |angle: f64| format!("{}°", decimal(angle.to_degrees(), 4));
    let is_oblique = angle > SAME_ANGLE && angle < FRAC_PI_2 - SAME_ANGLE;
    let both_ways = if is_oblique { format!("{} or {}", degrees(angle), degrees(PI - angle)) } else { degrees(angle) };
    let step = q.point - p.point;
    let apart = [&p, &q]
        .into_iter()
        .find(|it| it.is_plane)
        .map_or(step.cross(&p.direction).norm(), |plane| step.dot(&plane.direction).abs());
    let is_parallel = angle <= SAME_ANGLE;
    vec![
        // As `distance` in a script has it.
        ("distance", length(if is_parallel && p.is_plane && q.is_plane { apart } else { shortest(a, b) })),
        (
            if p.is_axis && q.is_axis { "between axes" } else { "to the axis" },
            length(apart).filter(|_| is_parallel && (p.is_axis || q.is_axis)),
        ),
        ("angle", Some(both_ways)),
    ]
}

fn shortest(a: &Measured, b: &Measured) -> f64 {
    /// Alternating projection converges in this many steps unless the two are nearly parallel, and then any point is nearly right.
    const MOST_STEPS: usize = 200;
    let (edge, other) = match (a, b) {
        (Measured::Face(a), Measured::Face(b)) => return a.distance_within(b, f64::INFINITY).unwrap_or(f64::NAN),
        (Measured::Edge(edge), other) | (other, Measured::Edge(edge)) => (edge, other),
    };
    let descend = |seed: [f64; 3]| {
        let (mut point, mut least) = (Vector::from(edge.nearest(seed)), f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let foot = other.nearest(point);
            if (foot - point).norm() >= least {
                break;
            }
            (least, point) = ((foot - point).norm(), edge.nearest(foot.into()).into());
        }
        least
    };
    let bounds = edge.bounds();
    let corners =
        (0..8).map(|i| [0, 1, 2].map(|axis| if i >> axis & 1 == 0 { bounds.min[axis] } else { bounds.max[axis] }));
    corners.chain([edge.inner_point()]).map(descend).fold(f64::INFINITY, f64::min)
}

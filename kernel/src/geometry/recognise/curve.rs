//! Lines, circles and ellipses that were saved as splines.

use nalgebra::{Matrix2, SMatrix, SVector, Vector2};

use super::fit::tidy;
use crate::geometry::{Aabb, Curve, Frame, Point, Vector, cyclic, tolerance};

/// How far a spline may stray from the curve that it is taken for. Tighter than for surfaces, since an edge that is
/// not recognised costs little, and a short piece of any smooth curve is nearly a conic.
const SAME_CURVE: f64 = 1e-5;

/// A conic this many times wider than the piece of it at hand is told from its neighbours by noise alone.
const FLATTEST: f64 = 1e3;

/// The line, circle or ellipse through `points`, running the way they do.
pub(super) fn through(points: &[Point]) -> Option<Curve> {
    let on = |curve: &Curve| points.iter().all(|p| (curve.at(parameter(curve, *p)) - p).norm() <= SAME_CURVE);
    if let Some(line) = line(points).filter(on) {
        return Some(line);
    }
    let plane = plane(points)?;
    let size = Aabb::of(points.iter().copied()).diagonal();
    let flat = |point: &Point| Some(plane.local(*point)).filter(|p| p.z.abs() <= SAME_CURVE).map(|p| p.xy() / size);
    let flat: Vec<_> = points.iter().map(flat).collect::<Option<_>>()?;
    circle(&flat, &plane, size).filter(on).or_else(|| ellipse(&flat, &plane, size).filter(on))
}

/// The parameter of a point that is close to the curve.
pub(super) fn parameter(curve: &Curve, point: Point) -> f64 {
    match curve {
        Curve::Ellipse { frame, major, minor } => {
            let p = frame.local(point);
            (p.y / minor).atan2(p.x / major)
        }
        _ => curve.parameter(point),
    }
}

fn line(points: &[Point]) -> Option<Curve> {
    let origin = *points.first()?;
    let direction = tidy((points.last()? - origin).try_normalize(SAME_CURVE)?);
    // A short arc is within any gap of its chord, but does not run along it.
    let along = |step: Vector| step.dot(&direction) >= 0.0 && step.cross(&direction).norm() <= slack(step);
    points.windows(2).all(|p| along(p[1] - p[0])).then_some(Curve::Line { origin, direction })
}

fn slack(step: Vector) -> f64 {
    step.norm() * tolerance::TANGENT + tolerance::LENGTH
}

/// A frame at the middle of the points, about whose z axis they run anticlockwise.
fn plane(points: &[Point]) -> Option<Frame> {
    let center = Point::from(points.iter().map(|p| p.coords).sum::<Vector>() / points.len() as f64);
    let area: Vector = cyclic::pairs(points).map(|(a, b)| (a - center).cross(&(b - center))).sum();
    Some(Frame::along(center, tidy(area.try_normalize(tolerance::EXACT)?)))
}

fn circle(points: &[Vector2<f64>], plane: &Frame, size: f64) -> Option<Curve> {
    let solved = least_squares(points.iter().map(|p| ([2.0 * p.x, 2.0 * p.y, 1.0], p.norm_squared())))?;
    let radius = (solved.z + solved.xy().norm_squared()).sqrt();
    let origin = plane.origin + (plane.x * solved.x + plane.y * solved.y) * size;
    (radius < FLATTEST).then(|| {
        let start = plane.x * (points[0].x - solved.x) + plane.y * (points[0].y - solved.y);
        Curve::Circle { frame: Frame::new(origin, plane.z, tidy(start.normalize())), radius: radius * size }
    })
}

fn ellipse(points: &[Vector2<f64>], plane: &Frame, size: f64) -> Option<Curve> {
    // The origin is inside the ellipse, so its equation can be scaled to pᵀ A p + b·p = 1.
    let c = least_squares(points.iter().map(|p| ([p.x * p.x, 2.0 * p.x * p.y, p.y * p.y, p.x, p.y], 1.0)))?;
    let form = Matrix2::new(c[0], c[1], c[1], c[2]);
    let center = form.try_inverse()? * Vector2::new(c[3], c[4]) / -2.0;
    let level = 1.0 + center.dot(&(form * center));
    let (mean, spread) = ((c[0] + c[2]) / 2.0, ((c[0] - c[2]) / 2.0).hypot(c[1]));
    let [major, minor] = [mean - spread, mean + spread].map(|value| (level / value).sqrt());
    let x = plane.radial((-2.0 * c[1]).atan2(c[2] - c[0]) / 2.0).0;
    let origin = plane.origin + (plane.x * center.x + plane.y * center.y) * size;
    let frame = Frame::new(origin, plane.z, x);
    (major < FLATTEST && minor > 0.0).then_some(Curve::Ellipse { frame, major: major * size, minor: minor * size })
}

fn least_squares<const N: usize>(rows: impl Iterator<Item = ([f64; N], f64)>) -> Option<SVector<f64, N>> {
    let (mut matrix, mut right) = (SMatrix::<f64, N, N>::zeros(), SVector::<f64, N>::zeros());
    for (row, value) in rows {
        let row = SVector::from(row);
        matrix += row * row.transpose();
        right += row * value;
    }
    Some(matrix.cholesky()?.solve(&right))
}

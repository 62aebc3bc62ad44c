//! Points that satisfy several conditions at once, by Gauss-Newton.

use nalgebra::{Matrix4, Vector2, Vector4};

use super::{Curve, Frame, Meeting, Point, Surface, Vector, effort, tolerance};

const MOST_STEPS: usize = 30;
/// Directions in which the equations change less than this are left alone, so a point free to slide stays put.
const DAMPING: f64 = 1e-13;
/// Where distances fix a point, a sloppy file's normals must not pull it off the surfaces.
const NORMAL_WEIGHT: f64 = 0.03;
/// The step of the differences for equations whose gradient is not known in closed form.
const PROBE: f64 = 1e-5;
/// Surfaces that bend alike to within this say nothing about where they touch.
const LEAST_PARTING: f64 = 1e-6;

/// Equations for a point: each a residual, in millimetres, and its gradient.
#[derive(Default)]
pub(crate) struct Equations {
    pub rows: Vec<(f64, Vector)>,
}

impl Equations {
    /// The point lies on the surface (Eq. 3 and 5).
    pub fn on(&mut self, surface: &Surface, point: Point) {
        self.rows.push(surface.distance(point));
    }

    /// The point lies on the curve, near the parameter `t`, which is moved to its foot.
    pub fn along(&mut self, curve: &Curve, t: &mut f64, point: Point) {
        *t = curve.parameter_near(point, *t);
        let (foot, derivative) = curve.eval(*t);
        let Frame { x, y, .. } = Frame::along(foot, derivative);
        self.rows.extend([x, y].map(|axis| ((point - foot).dot(&axis), axis)));
    }

    /// The same curve runs along a surface there (Eq. 4).
    pub fn skims(&mut self, curve: &Curve, t: &mut f64, surface: &Surface, point: Point) {
        *t = curve.parameter_near(point, *t);
        let slope = |t: f64| {
            let (at, derivative) = curve.eval(t);
            (derivative.normalize().dot(&surface.normal(at)), derivative)
        };
        let (value, derivative) = slope(*t);
        let change = (slope(*t + PROBE / derivative.norm()).0 - value) / PROBE;
        self.rows.push((value, derivative.normalize() * change));
    }

    /// The point is `target`.
    pub fn at(&mut self, target: Point, point: Point) {
        self.rows.extend((0..3).map(|i| (point[i] - target[i], Vector::ith(i, 1.0))));
    }

    /// The surfaces have one normal at the point.
    pub fn tangent(&mut self, a: &Surface, b: &Surface, point: Point) {
        let (na, nb) = (a.normal(point), b.normal(point));
        let side = na.dot(&nb).signum();
        let parting = a.bending(point) - b.bending(point) * side;
        let size = parting.norm();
        let weight = if size > LEAST_PARTING { NORMAL_WEIGHT / size } else { 0.0 };
        let difference = na - nb * side;
        self.rows.extend((0..3).map(|i| (difference[i] * weight, parting.row(i).transpose() * weight)));
        self.rows.extend(junction(a, b, point).or_else(|| junction(b, a, point)));
    }

    /// A curve runs along a surface at the point, without crossing it (Eq. 4).
    pub fn grazes(&mut self, curve: Meeting, normal: impl Fn(Point) -> Vector, point: Point) {
        let reference = curve.direction(point).unwrap_or_default();
        let slope = |at: Point| {
            curve
                .direction(at)
                .map_or(f64::NAN, |direction| direction.dot(&normal(at)) * direction.dot(&reference).signum())
        };
        // The direction of a tangent join has no sign of its own, so give the row one that is the same for nearby t.
        let sign = reference[reference.iamax()].signum();
        let value = slope(point);
        let gradient = Vector::from_fn(|i, _| (slope(point + Vector::ith(i, PROBE)) - value) / PROBE);
        self.rows.push((value * sign, gradient * sign));
    }
}

/// How far `point` is along a tube or torus from the circle at which it runs into `next`, if it does.
///
/// Where the two share a support they part only to third order, so the ball's other contact has to tell.
fn junction(tube: &Surface, next: &Surface, point: Point) -> Option<(f64, Vector)> {
    /// A surface that holds the same ball is nearer than this to it, as a share of its radius.
    const SAME_BALL: f64 = 0.02;
    let kinks = |point: Point| {
        let (seat, radius) = tube.ball_at(point)?;
        let touches = seat.arms.map(|arm| next.distance(seat.centre + arm * radius));
        let normals = touches.map(|(_, normal)| normal);
        let apart = (seat.arms[0] - seat.arms[1]).norm();
        let side = normals[0].dot(&seat.arms[0]).signum();
        let holds_the_ball = (0..2).all(|i| {
            touches[i].0.abs() < SAME_BALL * radius && (normals[i] * side - seat.arms[i]).norm() < apart / 3.0
        });
        holds_the_ball.then(|| (Vector2::from(normals.map(|normal| normal.dot(&seat.heading()))), seat.heading()))
    };
    let (kink, heading) = kinks(point)?;
    let rate = (kinks(point + heading * PROBE)?.0 - kink) / PROBE;
    (rate.norm() > LEAST_PARTING)
        .then(|| (kink.dot(&rate) / rate.norm_squared() * NORMAL_WEIGHT, heading * NORMAL_WEIGHT))
}

/// The least-squares step of least length for rows of residual and gradient.
pub(crate) fn step(rows: impl Iterator<Item = (f64, Vector4<f64>)>) -> Option<Vector4<f64>> {
    let (mut normal, mut right) = (Matrix4::identity() * DAMPING, Vector4::zeros());
    for (residual, gradient) in rows {
        normal += gradient * gradient.transpose();
        right -= gradient * residual;
    }
    let factors = normal.cholesky()?;
    // Filtering a second time removes what rounding error would add along the directions that are free.
    let step = factors.solve(&right);
    let step = step - factors.solve(&step) * DAMPING;
    step.iter().all(|x| x.is_finite()).then_some(step)
}

/// The point near `point` that best satisfies the equations that `state` writes down, if the search comes to rest.
pub(crate) fn point(mut point: Point, mut state: impl FnMut(&mut Equations, Point)) -> Option<Point> {
    let mut equations = Equations::default();
    let mut length = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        effort::go_on()?;
        equations.rows.clear();
        state(&mut equations, point);
        if equations.rows.iter().all(|row| row.0.abs() <= tolerance::EXACT / 100.0) {
            return Some(point);
        }
        let step = step(equations.rows.iter().map(|(residual, gradient)| (*residual, gradient.push(0.0))))?.xyz();
        point += step;
        length = step.norm();
        if length <= tolerance::EXACT * 10.0 {
            return Some(point);
        }
    }
    (length <= tolerance::TOUCH).then_some(point)
}

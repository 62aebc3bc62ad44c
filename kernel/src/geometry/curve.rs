//! Curves, and the spans of them that edges use.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::{Aabb, Frame, Point, Pose, Spline, Vector, effort, nearest, roots, tolerance};

#[derive(Clone, Debug)]
pub(crate) enum Curve {
    /// `direction` is a unit vector.
    Line {
        origin: Point,
        direction: Vector,
    },
    Circle {
        frame: Frame,
        radius: f64,
    },
    /// The semi-axes lie along the frame's x and y.
    Ellipse {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    /// Any other curve. Parabolas and hyperbolas are exact as rational splines.
    Spline(Arc<Spline>),
}

const FOOT_STEPS: usize = 30;

impl Curve {
    /// The point at `t` and the derivative there.
    pub fn eval(&self, t: f64) -> (Point, Vector) {
        effort::spend(1);
        let conic = |frame: &Frame, a: f64, b: f64| {
            let (sin, cos) = t.sin_cos();
            (frame.origin + frame.x * (a * cos) + frame.y * (b * sin), frame.y * (b * cos) - frame.x * (a * sin))
        };
        match self {
            Self::Line { origin, direction } => (origin + direction * t, *direction),
            Self::Circle { frame, radius } => conic(frame, *radius, *radius),
            Self::Ellipse { frame, major, minor } => conic(frame, *major, *minor),
            Self::Spline(spline) => spline.eval(t),
        }
    }

    pub fn at(&self, t: f64) -> Point {
        self.eval(t).0
    }

    /// The period of a closed curve, which may be evaluated at any parameter.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Line { .. } => None,
            Self::Circle { .. } | Self::Ellipse { .. } => Some(TAU),
            Self::Spline(spline) => spline.period(),
        }
    }

    /// The parameter of the curve's point nearest to `point`.
    pub fn parameter(&self, point: Point) -> f64 {
        match self {
            Self::Line { origin, direction } => (point - origin).dot(direction),
            Self::Circle { frame, .. } => {
                let p = frame.local(point);
                p.y.atan2(p.x)
            }
            Self::Ellipse { frame, major, minor } => nearest::on_ellipse(*major, *minor, frame.local(point).xy()),
            Self::Spline(spline) => {
                let (start, end) = spline.domain();
                Span::new(self.clone(), start, end).nearest(point)
            }
        }
    }

    /// The parameter of the foot of `point` that is next to `t`. It may be beyond an open spline's ends.
    pub fn parameter_near(&self, point: Point, mut t: f64) -> f64 {
        match self {
            Self::Line { .. } => self.parameter(point),
            Self::Circle { .. } => t + (self.parameter(point) - t + PI).rem_euclid(TAU) - PI,
            Self::Ellipse { .. } | Self::Spline(_) => {
                let mut gap = (self.at(t) - point).norm();
                for _ in 0..FOOT_STEPS {
                    let (at, derivative) = self.eval(t);
                    let step = (point - at).dot(&derivative) / derivative.norm_squared();
                    let nearer = |step: &f64| (self.at(t + step) - point).norm() <= gap + tolerance::EXACT;
                    let Some(step) = [1.0, 0.3, 0.1, 0.01].into_iter().map(|share| step * share).find(nearer) else {
                        break;
                    };
                    t += step;
                    gap = (self.at(t) - point).norm();
                    if (step * derivative.norm()).abs() <= tolerance::EXACT {
                        break;
                    }
                }
                t
            }
        }
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        match self {
            Self::Line { origin, direction } => Self::Line { origin: pose * origin, direction: pose * direction },
            Self::Circle { frame, radius } => Self::Circle { frame: frame.moved(pose), radius: *radius },
            Self::Ellipse { frame, major, minor } => {
                Self::Ellipse { frame: frame.moved(pose), major: *major, minor: *minor }
            }
            Self::Spline(spline) => Self::Spline(Arc::new(spline.moved(pose))),
        }
    }
}

/// A stretch of a curve, walked from `start` to `end`. `end < start` walks against the curve.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub curve: Curve,
    pub start: f64,
    pub end: f64,
}

/// The angle that a conic turns through between samples.
const SAMPLE_ANGLE: f64 = PI / 12.0;

impl Span {
    pub fn new(curve: Curve, start: f64, end: f64) -> Self {
        Self { curve, start, end }
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.curve.clone(), self.end, self.start)
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        Self::new(self.curve.moved(pose), self.start, self.end)
    }

    /// The parameters of the ends, in ascending order.
    pub fn range(&self) -> (f64, f64) {
        (self.start.min(self.end), self.start.max(self.end))
    }

    /// The parameter at `fraction` of the way.
    pub fn lerp(&self, fraction: f64) -> f64 {
        self.start + (self.end - self.start) * fraction
    }

    pub fn point(&self, fraction: f64) -> Point {
        self.curve.at(self.lerp(fraction))
    }

    /// The unit direction of travel at the parameter `t`.
    pub fn tangent(&self, t: f64) -> Vector {
        let derivative = self.curve.eval(t).1.try_normalize(tolerance::EXACT).unwrap_or_else(|| {
            let (low, high) = self.range();
            let step = (high - low) * tolerance::TANGENT;
            (self.curve.at((t + step).min(high)) - self.curve.at((t - step).max(low))).normalize()
        });
        if self.end < self.start { -derivative } else { derivative }
    }

    /// The unit direction of travel at `fraction` of the way.
    pub fn heading(&self, fraction: f64) -> Vector {
        self.tangent(self.lerp(fraction))
    }

    /// The points at the [`samples`](Self::samples).
    pub fn sample_points(&self) -> impl Iterator<Item = Point> {
        self.samples().into_iter().map(|t| self.curve.at(t))
    }

    /// Ascending parameters, both ends included, between which the curve turns only a little.
    pub fn samples(&self) -> Vec<f64> {
        let (low, high) = self.range();
        let even = |count: usize| (0..=count).map(|i| low + (high - low) * i as f64 / count as f64).collect();
        match &self.curve {
            Curve::Line { .. } => vec![low, high],
            Curve::Circle { .. } | Curve::Ellipse { .. } => {
                even((((high - low) / SAMPLE_ANGLE).ceil() as usize).max(2))
            }
            Curve::Spline(spline) => spline.samples(low, high),
        }
    }

    /// The length of a polygon through the samples: within 0.3% of the true length.
    pub fn length(&self) -> f64 {
        match &self.curve {
            Curve::Line { .. } => (self.end - self.start).abs(),
            Curve::Circle { radius, .. } => (self.end - self.start).abs() * radius,
            curve => self.samples().windows(2).map(|t| (curve.at(t[1]) - curve.at(t[0])).norm()).sum(),
        }
    }

    /// The parameter within the span at which it is nearest to `point`.
    pub fn nearest(&self, point: Point) -> f64 {
        let (low, high) = self.range();
        let gap = |t: f64| (self.curve.at(t) - point).norm_squared();
        match self.curve {
            Curve::Line { .. } => self.curve.parameter(point).clamp(low, high),
            Curve::Circle { .. } => match low + (self.curve.parameter(point) - low).rem_euclid(TAU) {
                t if t <= high => t,
                _ if gap(low) <= gap(high) => low,
                _ => high,
            },
            Curve::Ellipse { .. } => {
                let whole = low + (self.curve.parameter(point) - low).rem_euclid(TAU);
                if whole <= high {
                    return whole;
                }
                // Short of the nearest point of the whole ellipse, an arc may still have a valley on the far side.
                let samples = self.samples();
                let inner = samples[1..samples.len() - 1].iter().map(|&t| (t, self.curve.eval(t)));
                nearest::along(point, (low, high), inner, |t| self.curve.eval(t))
            }
            Curve::Spline(ref spline) => spline.nearest(point, low, high),
        }
    }

    pub fn distance(&self, point: Point) -> f64 {
        (self.curve.at(self.nearest(point)) - point).norm()
    }

    /// The parameters at which the span may reach farthest along `direction` or against it: ends and turning points.
    pub fn extremes(&self, direction: Vector) -> Vec<f64> {
        let (low, high) = self.range();
        let mut found = vec![low, high];
        let mut conic = |frame: &Frame, a: f64, b: f64| {
            let first = low + ((b * frame.y.dot(&direction)).atan2(a * frame.x.dot(&direction)) - low).rem_euclid(PI);
            found.extend([first, first + PI].into_iter().filter(|t| *t < high));
        };
        match &self.curve {
            Curve::Line { .. } => {}
            Curve::Circle { frame, radius } => conic(frame, *radius, *radius),
            Curve::Ellipse { frame, major, minor } => conic(frame, *major, *minor),
            curve => found.extend(roots::sign_changes(|t| curve.eval(t).1.dot(&direction), &self.samples())),
        }
        found
    }

    /// Points whose convex hull holds the span, and little more: its samples, and points on their tangents.
    pub fn cage(&self) -> Vec<Point> {
        let samples: Vec<_> = self.samples().into_iter().map(|t| (t, self.curve.eval(t))).collect();
        let handles = samples.windows(2).flat_map(|pair| {
            let ((t0, (p0, d0)), (t1, (p1, d1))) = (pair[0], pair[1]);
            let reach = (t1 - t0) / 2.0;
            [p0, p0 + d0 * reach, p1 - d1 * reach, p1]
        });
        handles.collect()
    }

    /// A box that holds the span: tight for lines and conics, a little wide for splines.
    pub fn bounds(&self) -> Aabb {
        match &self.curve {
            Curve::Line { .. } => Aabb::of([self.point(0.0), self.point(1.0)]),
            Curve::Spline(_) => Aabb::of(self.cage()),
            Curve::Circle { frame, radius } => self.conic_bounds(frame, *radius, *radius),
            Curve::Ellipse { frame, major, minor } => self.conic_bounds(frame, *major, *minor),
        }
    }

    fn conic_bounds(&self, frame: &Frame, a: f64, b: f64) -> Aabb {
        let (low, high) = self.range();
        let (x, y) = (frame.x * a, frame.y * b);
        let reach = x.zip_map(&y, |x, y| (x * x + y * y).sqrt());
        let whole = Aabb { min: frame.origin - reach, max: frame.origin + reach };
        if high - low >= TAU - tolerance::EXACT {
            return whole;
        }
        let mut bounds = Aabb::of([self.point(0.0), self.point(1.0)]);
        let passes = |angle: f64| low + (angle - low).rem_euclid(TAU) < high;
        for axis in (0..3).filter(|&axis| reach[axis] > 0.0) {
            let farthest = y[axis].atan2(x[axis]);
            if passes(farthest) {
                bounds.max[axis] = whole.max[axis];
            }
            if passes(farthest + PI) {
                bounds.min[axis] = whole.min[axis];
            }
        }
        bounds
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::spline::tests::circle;

    #[test]
    fn the_box_of_an_arc_is_tight() {
        let frame = Frame::new(Point::new(1.0, 2.0, 3.0), Vector::new(1.0, 2.0, 2.0), Vector::x());
        for (start, end) in [(0.0, TAU), (0.3, 0.4), (5.0, 1.0), (-7.0, -3.5), (6.0, 9.0)] {
            let arc = Span::new(Curve::Ellipse { frame, major: 5.0, minor: 2.0 }, start, end);
            let sampled = Aabb::of((0..=10_000).map(|i| arc.point(f64::from(i) / 10_000.0)));
            assert!((arc.bounds().min - sampled.min).norm() + (arc.bounds().max - sampled.max).norm() < 1e-6);
        }
    }

    #[test]
    fn the_nearest_point_of_a_moved_spline_may_be_past_its_join_or_at_an_end() {
        let ring = Curve::Spline(Arc::new(circle())).moved(&Pose::translation(10.0, 0.0, 0.0));
        let arc = Span::new(ring, 5.0, 3.0);
        for (point, nearest) in [([14.0, 3.0], [10.8, 0.6]), ([14.0, -3.0], [10.8, -0.6]), ([7.0, 1.0], [10.0, 1.0])] {
            let t = arc.nearest(Point::new(point[0], point[1], 2.0));
            assert!(
                (3.0..=5.0).contains(&t) && (arc.curve.at(t) - Point::new(nearest[0], nearest[1], 0.0)).norm() < 1e-9
            );
        }
    }
}

//! B-spline curves, rational or not.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use super::knots::{Knots, Weighted, between, inner_marks, rate, unweighted, weighted, wrapped};
use super::{Aabb, Point, Pose, Vector, effort, nearest, tolerance};

/// The angle that a curve may turn through between samples.
const SAMPLE_ANGLE: f64 = PI / 12.0;

/// Always clamped, whatever it was made from. Copies that differ by a rigid motion share their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Spline {
    shape: Arc<Shape>,
    pose: Option<Pose>,
}

#[derive(Debug)]
struct Shape {
    knots: Knots,
    controls: Vec<Weighted>,
    closed: bool,
    samples: OnceLock<Samples>,
    cubics: OnceLock<Option<Cubics>>,
}

#[derive(Debug)]
struct Samples {
    parameters: Vec<f64>,
    /// The point and the derivative at each.
    jets: Vec<(Point, Vector)>,
}

/// A polynomial spline of degree three at most, in powers of the way into each piece: several times quicker to
/// evaluate, and it is what traced sections and most files have.
#[derive(Debug)]
struct Cubics {
    starts: Vec<f64>,
    coefficients: Vec<[Vector; 4]>,
}

impl Cubics {
    fn eval(&self, t: f64) -> (Point, Vector) {
        let piece = self.starts.partition_point(|start| *start <= t).saturating_sub(1);
        let (s, [a, b, c, d]) = (t - self.starts[piece], &self.coefficients[piece]);
        (Point::from(a + (b + (c + d * s) * s) * s), b + (c * 2.0 + d * (3.0 * s)) * s)
    }
}

impl Spline {
    /// `knots` are written out with their multiplicities. `None` if the numbers do not make a curve.
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Point>, weights: Option<Vec<f64>>) -> Option<Self> {
        let mut knots = Knots::new(degree, knots, points.len())?;
        let mut controls: Vec<_> = match weights {
            Some(weights) if weights.len() != points.len() => None,
            Some(weights) => points.into_iter().zip(weights).map(|(point, weight)| weighted(point, weight)).collect(),
            None => points.into_iter().map(|point| weighted(point, 1.0)).collect(),
        }?;
        if !knots.is_clamped() {
            let (low, high) = knots.domain();
            (knots, controls) = knots.trimmed(&controls, low, high);
        }
        Some(Self::of(knots, controls))
    }

    fn of(knots: Knots, controls: Vec<Weighted>) -> Self {
        let gap = (unweighted(&controls[0]) - unweighted(&controls[controls.len() - 1])).norm();
        let closed = closes(gap, || Aabb::of(controls.iter().map(unweighted)).diagonal());
        Self {
            shape: Arc::new(Shape { knots, controls, closed, samples: OnceLock::new(), cubics: OnceLock::new() }),
            pose: None,
        }
    }

    /// The C¹ cubic through `(parameter, point, derivative)` nodes, of which there are two or more, in ascending order.
    pub fn hermite(nodes: &[(f64, Point, Vector)]) -> Option<Self> {
        let [first, .., last] = nodes else { return None };
        if !nodes.is_sorted_by(|a, b| a.0 < b.0) {
            return None;
        }
        let handles = nodes.windows(2).flat_map(|pair| {
            let third = (pair[1].0 - pair[0].0) / 3.0;
            [pair[0].1 + pair[0].2 * third, pair[1].1 - pair[1].2 * third]
        });
        let knots = [first].into_iter().chain(nodes).chain([last]).flat_map(|node| [node.0; 2]);
        Self::new(3, knots.collect(), [first.1].into_iter().chain(handles).chain([last.1]).collect(), None)
    }

    /// The point at `t` and the derivative. A closed curve wraps round; an open one goes on along its end tangents.
    pub fn eval(&self, t: f64) -> (Point, Vector) {
        let (point, derivative) = self.shape.eval(t);
        self.pose.as_ref().map_or((point, derivative), |pose| (pose * point, pose * derivative))
    }

    pub fn domain(&self) -> (f64, f64) {
        self.shape.knots.domain()
    }

    /// The length of the domain, if the curve ends where it starts.
    pub fn period(&self) -> Option<f64> {
        let (low, high) = self.domain();
        self.shape.closed.then_some(high - low)
    }

    /// Ascending parameters from `low` to `high`, between which the curve turns by at most about 15 degrees.
    pub fn samples(&self, low: f64, high: f64) -> Vec<f64> {
        between(&self.shape.samples().parameters, self.period(), low, high)
    }

    /// The parameter from `low` to `high` at which the curve is nearest to `point`.
    pub fn nearest(&self, point: Point, low: f64, high: f64) -> f64 {
        let point = self.pose.map_or(point, |pose| pose.inverse_transform_point(&point));
        let Samples { parameters, jets } = self.shape.samples();
        let inner = inner_marks(parameters, self.period(), low, high).map(|(index, t)| (t, jets[index]));
        nearest::along(point, (low, high), inner, |t| {
            effort::spend(1);
            self.shape.eval(t)
        })
    }

    /// Ascending parameters from `low` to `high`, between which the curve is one polynomial.
    pub fn breaks(&self, low: f64, high: f64) -> Vec<f64> {
        between(&self.shape.knots.breaks(), self.period(), low, high)
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        Self { shape: self.shape.clone(), pose: Some(self.pose.map_or(*pose, |own| pose * own)) }
    }

    pub fn degree(&self) -> usize {
        self.shape.knots.degree
    }

    /// Written out with their multiplicities.
    pub fn knots(&self) -> &[f64] {
        &self.shape.knots.values
    }

    pub fn points(&self) -> Vec<Point> {
        let pose = self.pose.unwrap_or_default();
        self.shape.controls.iter().map(|control| pose * unweighted(control)).collect()
    }

    /// `None` if the curve is not rational.
    pub fn weights(&self) -> Option<Vec<f64>> {
        self.is_rational().then(|| self.shape.controls.iter().map(|control| control.w).collect())
    }

    pub fn is_rational(&self) -> bool {
        self.shape.controls.iter().any(|control| control.w != 1.0)
    }

    /// A spline that equals this one from `low` to `high`, where that goes past an end, or is a part of a closed curve
    /// that meets its join. `None` if this one's own domain will do. A file knows nothing of what lies past an end, nor
    /// on which side of a join a vertex is, so it needs this curve.
    pub fn covering(&self, low: f64, high: f64) -> Option<Self> {
        let Shape { knots, controls, closed, .. } = &*self.shape;
        let (start, end) = self.domain();
        let speed = |t: f64| self.eval(t).1.norm();
        let beyond = |t: f64, limit: f64| speed(t).max(speed(limit)) * (t - limit).abs() > tolerance::LENGTH;
        let mut pieces = Vec::new();
        if *closed {
            let shift = low - wrapped(low, (start, end));
            let (from, to) = (low - shift, (high - shift - (end - start)).min(low - shift));
            let is_over = to > start && beyond(to, start);
            let is_clear = beyond(from, start) && beyond(from, end) && !is_over && beyond(high - shift, end);
            if is_clear || !(beyond(to, from) || is_over && beyond(from, end)) {
                return None;
            }
            let until = end.min(high - shift);
            let before = beyond(from, until).then_some((from, until, shift));
            for (from, to, shift) in before.into_iter().chain(is_over.then_some((start, to, shift + end - start))) {
                let (mut knots, controls) = knots.trimmed(controls, from, to);
                knots.values.iter_mut().for_each(|knot| *knot += shift);
                pieces.push((knots, controls));
            }
        } else {
            pieces.extend((low < start && beyond(low, start)).then(|| self.shape.straight(low, start)));
            pieces.push((knots.clone(), controls.clone()));
            pieces.extend((high > end && beyond(high, end)).then(|| self.shape.straight(end, high)));
            if pieces.len() == 1 {
                return None;
            }
        }
        let (knots, controls) = pieces.into_iter().reduce(joined)?;
        Some(Self { pose: self.pose, ..Self::of(knots, controls) })
    }
}

/// Whether ends that are `gap` apart were meant to meet, on a curve or surface of this size.
pub(super) fn closes(gap: f64, size: impl FnOnce() -> f64) -> bool {
    /// Keeps a tiny open curve from passing for a closed one.
    const SHARE: f64 = 1e-3;
    gap <= tolerance::SAME_SURFACE && gap < size() * SHARE
}

/// One clamped spline after another of the same degree.
pub(super) fn joined(mut first: (Knots, Vec<Weighted>), second: (Knots, Vec<Weighted>)) -> (Knots, Vec<Weighted>) {
    let scale = first.1[first.1.len() - 1].w / second.1[0].w;
    first.0.values.pop();
    first.0.values.extend(&second.0.values[second.0.degree + 1..]);
    first.1.extend(second.1[1..].iter().map(|control| control * scale));
    first
}

impl Shape {
    fn eval(&self, t: f64) -> (Point, Vector) {
        let (low, high) = self.knots.domain();
        let within = if self.closed { wrapped(t, (low, high)) } else { t.clamp(low, high) };
        let (point, derivative) = match self.cubics.get_or_init(|| self.to_cubics()) {
            Some(cubics) => cubics.eval(within),
            None => self.de_boor(within),
        };
        if self.closed { (point, derivative) } else { (point + derivative * (t - within), derivative) }
    }

    fn de_boor(&self, t: f64) -> (Point, Vector) {
        let [value, derivative] = self.knots.eval(&self.controls, t);
        (unweighted(&value), rate(&value, &derivative))
    }

    fn to_cubics(&self) -> Option<Cubics> {
        if self.knots.degree > 3 || self.controls.iter().any(|control| control.w != 1.0) {
            return None;
        }
        let mut starts = self.knots.breaks();
        let cubic = |ends: &[f64]| {
            let ((from, out), (to, into)) = (self.de_boor(ends[0]), self.de_boor(ends[1].next_down().max(ends[0])));
            let (width, slope) = (ends[1] - ends[0], (to - from) / (ends[1] - ends[0]));
            [from.coords, out, (slope * 3.0 - out * 2.0 - into) / width, (out + into - slope * 2.0) / (width * width)]
        };
        let coefficients = starts.windows(2).map(cubic).collect();
        starts.pop();
        Some(Cubics { starts, coefficients })
    }

    /// A stretch of an end tangent, as a spline of this one's degree.
    fn straight(&self, low: f64, high: f64) -> (Knots, Vec<Weighted>) {
        let degree = self.knots.degree;
        let point = |i: usize| self.eval(low + (high - low) * i as f64 / degree as f64).0.coords.push(1.0);
        let values = [vec![low; degree + 1], vec![high; degree + 1]].concat();
        (Knots { degree, values }, (0..=degree).map(point).collect())
    }

    fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| {
            let parameters = self.sample();
            Samples { jets: parameters.iter().map(|&t| self.eval(t)).collect(), parameters }
        })
    }

    /// Fine steps through each knot interval, of which runs that bend gently one way at a steady speed are joined.
    fn sample(&self) -> Vec<f64> {
        /// The most steps that one sample stands for, and the most that their speeds may differ by.
        const RUN: (usize, f64) = (8, 1.5);
        let steps = self.steps();
        let mut samples = vec![steps[0].0];
        let (mut start, mut turned, mut bend) = (0, 0.0, Vector::zeros());
        for (i, pair) in steps.windows(2).enumerate() {
            let (turn, axis) = (angle(&pair[0].1, &pair[1].1), pair[0].1.cross(&pair[1].1));
            let speed = pair[1].1.norm() / steps[start].1.norm();
            let inflects = turn > tolerance::PARALLEL && axis.dot(&bend) < 0.0;
            let steady = (1.0 / RUN.1..=RUN.1).contains(&speed);
            if i > start && (turned + turn > SAMPLE_ANGLE || inflects || !steady || i - start >= RUN.0) {
                samples.push(pair[0].0);
                (start, turned) = (i, 0.0);
            }
            (turned, bend) = (turned + turn, axis);
        }
        samples.push(self.knots.domain().1);
        samples.dedup();
        samples
    }

    /// Parameters and derivatives. A corner is there twice, with the derivative on each side.
    fn steps(&self) -> Vec<(f64, Vector)> {
        /// A cusp turns sharply however short the step.
        const MOST_HALVINGS: u32 = 8;
        let parts = self.knots.degree.div_ceil(2);
        let mut steps: Vec<(f64, Vector)> = Vec::new();
        let mut pending = Vec::new();
        for ends in self.knots.breaks().windows(2) {
            let step = |t: f64| (t, self.eval(t.min(ends[1].next_down())).1);
            let mut last = step(ends[0]);
            if steps.last().is_none_or(|before| angle(&before.1, &last.1) > tolerance::TANGENT) {
                steps.push(last);
            }
            let width = (ends[1] - ends[0]) / parts as f64;
            pending.extend((0..parts).map(|i| (step(ends[1] - width * i as f64), 0)));
            while let Some((next, depth)) = pending.pop() {
                if depth < MOST_HALVINGS && angle(&last.1, &next.1) > SAMPLE_ANGLE {
                    pending.extend([(next, depth + 1), (step(last.0.midpoint(next.0)), depth + 1)]);
                } else {
                    steps.push(next);
                    last = next;
                }
            }
        }
        steps
    }
}

/// About the angle between two directions, for small angles; zero if either is no direction.
pub(super) fn angle(a: &Vector, b: &Vector) -> f64 {
    let lengths = (a.norm_squared() * b.norm_squared()).sqrt();
    if lengths > 0.0 { (2.0 - 2.0 * a.dot(b) / lengths).max(0.0).sqrt() } else { 0.0 }
}

#[cfg(test)]
pub(super) mod tests {
    use std::f64::consts::FRAC_1_SQRT_2;

    use super::*;

    /// The unit circle about z, in four rational arcs.
    pub fn circle() -> Spline {
        let square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
        let points = square.map(|(x, y)| Point::new(x.into(), y.into(), 0.0));
        let weights = (0..9).map(|i| if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
        let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from);
        Spline::new(2, knots.into(), points.into(), Some(weights)).unwrap()
    }

    #[test]
    fn a_closed_curve_wraps_round() {
        let circle = circle();
        assert_eq!(circle.period(), Some(4.0));
        let samples = circle.samples(-1.5, 2.5);
        assert!((25..=50).contains(&samples.len()));
        for pair in samples.windows(2) {
            let ((point, derivative), next) = (circle.eval(pair[0]), circle.eval(pair[1]));
            assert!((point.coords.norm() - 1.0).abs() < 1e-14 && point.coords.dot(&derivative).abs() < 1e-14);
            assert!(pair[0] < pair[1] && derivative.angle(&next.1) < 0.27);
        }
    }

    #[test]
    fn an_unclamped_curve_keeps_its_shape() {
        let points = [0.0, 1.0, 4.0, 9.0, 16.0].map(|y: f64| Point::new(y.sqrt(), y, 0.0));
        let parabola = Spline::new(3, (0..9).map(f64::from).collect(), points.into(), None).unwrap();
        assert_eq!(parabola.domain(), (3.0, 5.0));
        for x in [1.0, 1.7, 3.0] {
            assert!((parabola.eval(x + 2.0).0 - Point::new(x, x * x + 1.0 / 3.0, 0.0)).norm() < 1e-13);
        }
    }

    #[test]
    fn a_covering_equals_the_curve_beyond_its_domain() {
        let cubic = |t: f64| (t, Point::new(t, t * t, t * t * t), Vector::new(1.0, 2.0 * t, 3.0 * t * t));
        let open = Spline::hermite(&[0.0, 0.3, 1.0].map(cubic)).unwrap();
        assert!((open.eval(0.6).0 - cubic(0.6).1).norm() < 1e-14);
        assert!(open.covering(0.1, 1.0).is_none());
        assert!(circle().covering(0.5, 3.5).is_none() && circle().covering(0.0, 4.0).is_none());
        let at_the_join = [(2.5, 5.25), (-1.0, 3.0), (0.0, 1.5), (4.0, 5.5), (2.5, 4.0)];
        for (spline, low, high) in
            at_the_join.map(|(low, high)| (circle(), low, high)).into_iter().chain([(open, -1.0, 2.0)])
        {
            let covering = spline.covering(low, high).unwrap();
            assert_eq!(covering.domain(), (low, high));
            for t in (0..=20).map(|i| low + (high - low) * f64::from(i) / 20.0) {
                assert!((covering.eval(t).0 - spline.eval(t).0).norm() < 1e-13);
            }
        }
    }

    #[test]
    fn bad_numbers_make_no_curve() {
        let line = |knots: [f64; 4], x: f64, weight: f64| {
            Spline::new(1, knots.into(), vec![Point::origin(), Point::new(x, 0.0, 0.0)], Some(vec![1.0, weight]))
        };
        assert!(line([0.0, 0.0, 1.0, 1.0], 1.0, 1.0).is_some());
        assert!(line([0.0, 0.0, 0.0, 0.0], 1.0, 1.0).is_none());
        assert!(line([0.0, 2.0, 1.0, 1.0], 1.0, 1.0).is_none());
        assert!(line([0.0, 0.0, 1.0, 1.0], f64::NAN, 1.0).is_none());
        assert!(line([0.0, 0.0, 1.0, 1.0], 1.0, 0.0).is_none());
    }
}

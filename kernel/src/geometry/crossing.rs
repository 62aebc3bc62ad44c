//! Where a span meets a surface, or another span.

use super::{Aabb, Curve, Meeting, Point, Span, Surface, Vector, overlaps, roots, section, tolerance};

/// The samples along a line within the reach of a surface that bends more than one way.
const LINE_SAMPLES: usize = 12;
/// A surface that crosses another at less than this sine marks the place too poorly to be used as a fence.
pub(crate) const STEEP: f64 = 0.03;
/// How far a curve may stray from the chord between two of its samples, as a share of that chord.
const BULGE: f64 = 0.1;
/// How closely a turning point is placed between its samples. Its value is right to the square of that.
const TURN_PRECISION: f64 = 1e-7;
const POLISH_STEPS: usize = 12;

/// A place where a span is at a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub t: f64,
    /// Whether it passes from clearly one side to clearly the other, and does not just touch or end there.
    pub through: bool,
}

impl Span {
    /// The span's ends and the places between where `field` stops rising or falling along it, with the values there.
    /// A turn is sought only if it `matters`, given the values on either side and how much further it could go.
    pub fn turning_points(
        &self,
        samples: &[f64],
        field: impl Fn(Point) -> (f64, Vector),
        matters: impl Fn([f64; 2], f64) -> bool,
    ) -> Vec<(f64, f64)> {
        let probe = |t: f64| {
            let (point, derivative) = self.curve.eval(t);
            let (value, gradient) = field(point);
            (t, value, gradient.dot(&derivative), derivative.norm())
        };
        let probes: Vec<_> = samples.iter().map(|&t| probe(t)).collect();
        let mut found = Vec::with_capacity(probes.len() + 2);
        for pair in probes.windows(2) {
            let ((t0, value, slope0, speed), (t1, next, slope1, _)) = (pair[0], pair[1]);
            found.push((t0, value));
            let level = slope0.abs().max(slope1.abs()) <= tolerance::EXACT * speed;
            if (slope0 < 0.0) != (slope1 < 0.0)
                && !level
                && matters([value, next], slope0.abs().max(slope1.abs()) * (t1 - t0))
            {
                let t = roots::within(|t| probe(t).2, (t0, slope0), (t1, slope1), TURN_PRECISION);
                found.push((t, probe(t).1));
            }
        }
        found.extend(probes.last().map(|&(t, value, ..)| (t, value)));
        found
    }

    /// Samples close enough to follow the distance from `surface`.
    pub fn samples_against(&self, surface: &Surface) -> Vec<f64> {
        let (low, high) = self.range();
        let window = match (&self.curve, surface) {
            (Curve::Line { .. }, Surface::Torus { frame, major, minor }) => {
                let (middle, reach) = (self.curve.parameter(frame.origin), major.abs() + minor);
                Some(((middle - reach).max(low), (middle + reach).min(high)))
            }
            (Curve::Line { .. }, Surface::Freeform(_)) => Some((low, high)),
            _ => None,
        };
        let Some((from, to)) = window.filter(|(from, to)| from < to) else { return self.samples() };
        let inner = (1..LINE_SAMPLES).map(|i| from + (to - from) * i as f64 / LINE_SAMPLES as f64);
        std::iter::once(low).chain(inner).chain([high]).collect()
    }

    /// Where the span passes through the surface or comes within `gap` of it. A stretch that stays that near gives its
    /// ends, or its nearest point if it is within the span.
    pub fn hits(&self, surface: &Surface, gap: f64) -> Vec<Hit> {
        self.zeros(&self.samples_against(surface), |point| surface.distance(point), gap)
    }

    /// The samples, and for each piece between two of them a box that holds it with `gap` to spare.
    fn pieces(&self, gap: f64) -> (Vec<f64>, Vec<Aabb>) {
        let samples = self.samples();
        let points: Vec<Point> = samples.iter().map(|&t| self.curve.at(t)).collect();
        let bulge = if matches!(self.curve, Curve::Line { .. }) { 0.0 } else { BULGE };
        let boxes = points
            .windows(2)
            .map(|ends| Aabb::of(ends.iter().copied()).grown((ends[1] - ends[0]).norm() * bulge + gap));
        (samples, boxes.collect())
    }

    /// The part of the span from where it first may be in a box to where it last may.
    pub fn within(&self, bounds: Aabb) -> Option<Self> {
        let (low, high) = self.range();
        let (from, to) = if let Curve::Line { .. } = self.curve {
            section::clipped(self.curve.clone(), bounds, None)?.range()
        } else {
            let (samples, boxes) = self.pieces(0.0);
            let meets = |piece: &Aabb| piece.meets(&bounds);
            (samples[boxes.iter().position(meets)?], samples[boxes.iter().rposition(meets)? + 1])
        };
        (from.max(low) < to.min(high)).then(|| Self::new(self.curve.clone(), from.max(low), to.min(high)))
    }

    fn zeros(&self, samples: &[f64], field: impl Fn(Point) -> (f64, Vector), gap: f64) -> Vec<Hit> {
        let matters = |[a, b]: [f64; 2], reach: f64| {
            reach > gap / 8.0 && ((a < 0.0) != (b < 0.0) || a.abs().min(b.abs()) <= reach + gap)
        };
        let values = self.turning_points(samples, &field, matters);
        let root = |a: (f64, f64), b: (f64, f64)| roots::bracketed(|t| field(self.curve.at(t)).0, a, b);
        let mut hits = Vec::new();
        let mut clear: Option<usize> = None;
        for (i, &(_, value)) in values.iter().enumerate().filter(|(_, value)| value.1.abs() > gap) {
            match clear {
                None if i > 0 => hits.push(Hit { t: values[0].0, through: false }),
                Some(j) if (values[j].1 < 0.0) != (value < 0.0) => {
                    hits.push(Hit { t: root(values[j], values[i]), through: true })
                }
                Some(j) => {
                    let nearest = values[j + 1..i].iter().min_by(|a, b| (a.1 * value).total_cmp(&(b.1 * value)));
                    hits.extend(nearest.map(|&(t, _)| Hit { t, through: false }));
                }
                None => {}
            }
            clear = Some(i);
        }
        let (low, high) = self.range();
        match clear {
            None => hits.extend([low, (low + high) / 2.0, high].map(|t| Hit { t, through: false })),
            Some(i) if i + 1 < values.len() => hits.push(Hit { t: high, through: false }),
            Some(_) => {}
        }
        hits
    }
}

/// A span on a surface, with the other surface that it lies on unless that one is tangent to the first.
#[derive(Clone, Copy)]
pub(crate) struct Cut<'a> {
    pub span: &'a Span,
    pub by: Option<&'a Surface>,
}

impl<'a> Cut<'a> {
    pub fn new(span: &'a Span, on: &Surface, other: &'a Surface) -> Self {
        let steep = [0.1, 0.5, 0.9].iter().all(|&at| Meeting::crossing(on, other).sine(span.point(at)) >= STEEP);
        Self { span, by: steep.then_some(other) }
    }
}

/// A point that two spans share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Junction {
    pub point: Point,
    /// The sine of the angle between them.
    pub sine: f64,
    /// Whether one passes from side to side of the other.
    pub through: bool,
}

/// Where two spans on the surface `on` cross or touch, within `gap`.
pub(crate) fn junctions(on: &Surface, a: Cut, b: Cut, gap: f64) -> Vec<Junction> {
    let cost = |cut: Cut| match cut.by {
        Some(Surface::Plane(_)) => 0,
        Some(Surface::Freeform(_) | Surface::Unknown) => 2,
        Some(_) => 1,
        None => 3,
    };
    let (walker, fence) = if cost(b) <= cost(a) { (a.span, b) } else { (b.span, a) };
    let hits = match fence.by {
        Some(surface) if cost(fence) < 2 => walker.hits(surface, gap / 4.0),
        _ => stretches_near(walker, fence.span, gap)
            .into_iter()
            .flat_map(|[stretch, fence]| {
                let beside = |point: Point| {
                    let t = fence.nearest(point);
                    let left = on.normal(point).cross(&fence.tangent(t));
                    ((point - fence.curve.at(t)).dot(&left), left)
                };
                let mut samples = stretch.samples();
                samples.extend(fence.sample_points().map(|point| stretch.nearest(point)));
                samples.sort_by(f64::total_cmp);
                samples.dedup();
                stretch.zeros(&samples, beside, gap / 4.0)
            })
            .collect(),
    };
    let bounds = std::cell::LazyCell::new(|| fence.span.bounds().grown(100.0 * gap));
    let near = hits.into_iter().filter(|hit| bounds.contains(walker.curve.at(hit.t)));
    near.filter_map(|hit| polish(walker, fence.span, hit, gap)).collect()
}

/// The stretches of `a` that come near `b`, each with the part of `b` that it is near.
fn stretches_near(a: &Span, b: &Span, gap: f64) -> Vec<[Span; 2]> {
    let ((s, first), (t, second)) = (a.pieces(gap), b.pieces(gap));
    let pairs = overlaps(&first, &second);
    let run = |pairs: &[(usize, usize)]| {
        let (low, high) = pairs.iter().fold((usize::MAX, 0), |(low, high), pair| (low.min(pair.1), high.max(pair.1)));
        [
            Span::new(a.curve.clone(), s[pairs[0].0], s[pairs[pairs.len() - 1].0 + 1]),
            Span::new(b.curve.clone(), t[low], t[high + 1]),
        ]
    };
    pairs.chunk_by(|x, y| y.0 <= x.0 + 1).map(run).collect()
}

/// Moves a hit to where the spans themselves come nearest, since a sloppy edge is not quite on its surfaces.
fn polish(a: &Span, b: &Span, hit: Hit, gap: f64) -> Option<Junction> {
    let (mut s, mut t) = (hit.t, b.nearest(a.curve.at(hit.t)));
    let apart = |s: f64, t: f64| (a.curve.at(s) - b.curve.at(t)).norm();
    for _ in 0..POLISH_STEPS {
        let ((p, dp), (q, dq)) = (a.curve.eval(s), b.curve.eval(t));
        let normal = dp.cross(&dq);
        if !hit.through || (p - q).norm() <= tolerance::LENGTH {
            break;
        }
        let (low, high) = a.range();
        let next = (s + (q - p).cross(&dq).dot(&normal) / normal.norm_squared()).clamp(low, high);
        let foot = if next.is_finite() { b.nearest(a.curve.at(next)) } else { break };
        if apart(next, foot) >= 0.9 * (p - q).norm() {
            break;
        }
        (s, t) = (next, foot);
    }
    let point = nalgebra::center(&a.curve.at(s), &b.curve.at(t));
    (apart(s, t) <= gap).then(|| Junction {
        point,
        sine: a.tangent(s).cross(&b.tangent(t)).norm(),
        through: hit.through,
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::geometry::Frame;

    fn ring() -> Span {
        // No sample of it falls where it is farthest along x.
        let frame = Frame::new(Point::origin(), Vector::z(), Vector::new(1.0, 0.13, 0.0));
        Span::new(Curve::Circle { frame, radius: 5.0 }, 0.0, TAU)
    }

    #[test]
    fn two_crossings_between_neighbouring_samples_are_both_found() {
        let wall = |x: f64| Surface::Plane(Frame::along(Point::new(x, 0.0, 0.0), Vector::x()));
        let through =
            |x: f64| ring().hits(&wall(x), tolerance::TOUCH).iter().map(|hit| hit.through).collect::<Vec<_>>();
        assert_eq!(through(4.999), [true, true]);
        assert_eq!(through(5.0), [false]);
        assert!(through(5.001).is_empty());
    }

    #[test]
    fn a_tangent_join_is_crossed_without_the_help_of_its_other_surface() {
        let floor = Surface::Plane(Frame::along(Point::origin(), Vector::z()));
        let line = Span::new(Curve::Line { origin: Point::new(3.0, 0.0, 0.0), direction: Vector::y() }, 0.0, 9.0);
        let found = junctions(&floor, Cut { span: &ring(), by: None }, Cut { span: &line, by: None }, tolerance::KNIT);
        assert_eq!(found.len(), 1);
        assert!((found[0].point - Point::new(3.0, 4.0, 0.0)).norm() < 1e-9);
    }
}

//! Whether a point of a surface is in a face.
//!
//! On a plane, cylinder, cone, sphere or torus, the distance from one of its points has no other local minimum. So the
//! way to the nearest point of a face's border crosses no other, and the side on which it arrives is the answer. That
//! needs no parameter space, and so has no trouble with seams or poles.

use std::f64::consts::TAU;

use super::{Body, Coedge, FaceId};
use crate::geometry::{Aabb, Curve, Frame, Point, Span, Vector, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Inside,
    On,
    Outside,
}

/// Directed curves on one surface that close up into loops, with the inside on their left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Border {
    spans: Vec<(Span, Aabb)>,
}

impl Border {
    pub fn new(spans: impl IntoIterator<Item = Span>) -> Self {
        Self {
            spans: spans.into_iter().map(|span| (span.bounds(), span)).map(|(bounds, span)| (span, bounds)).collect(),
        }
    }

    /// The index of the span nearest to `point`, the parameter on it, and the distance.
    pub fn nearest(&self, point: Point) -> Option<(usize, f64, f64)> {
        let reach = |i: usize| self.spans[i].1.distance(point);
        let measure = |i: usize| {
            let span = &self.spans[i].0;
            let t = span.nearest(point);
            (i, t, (span.curve.at(t) - point).norm())
        };
        let first = (0..self.spans.len()).min_by(|&a, &b| reach(a).total_cmp(&reach(b)))?;
        Some((0..self.spans.len()).filter(|&i| i != first).fold(measure(first), |best, i| {
            if reach(i) < best.2 { std::cmp::min_by(best, measure(i), |a, b| a.2.total_cmp(&b.2)) } else { best }
        }))
    }

    /// Where `point` lies; within `gap` of the border is on it. `normal` gives the direction from which left is seen.
    pub fn side(&self, point: Point, gap: f64, normal: impl Fn(Point) -> Vector) -> Side {
        match self.facing(point, normal) {
            Some((_, _, distance)) if distance <= gap => Side::On,
            Some((_, false, _)) => Side::Outside,
            _ => Side::Inside,
        }
    }

    /// A span that `point` can reach without crossing another, whether it arrives on the left, and how far it is.
    pub fn facing(&self, point: Point, normal: impl Fn(Point) -> Vector) -> Option<(usize, bool, f64)> {
        let (index, t, distance) = self.nearest(point)?;
        let span = &self.spans[index].0;
        let foot = span.curve.at(t);
        let up = normal(foot);
        // Where tangent spans meet, rounding decides which of them is nearest, and how far along.
        let near = (distance / 100.0).clamp(tolerance::LENGTH, tolerance::KNIT);
        let at_end = [0.0, 1.0].into_iter().any(|end| (span.point(end) - foot).norm() <= near);
        let way = way_from(foot, point, up, normal);
        let (index, left) = at_end
            .then(|| self.round_corner(foot, way, up))
            .flatten()
            .unwrap_or_else(|| (index, span.tangent(t).cross(&way).dot(&up) > 0.0));
        Some((index, left, distance))
    }

    /// At a corner, the first span clockwise from `direction`, and whether it leaves the corner.
    fn round_corner(&self, corner: Point, direction: Vector, up: Vector) -> Option<(usize, bool)> {
        let ends = self.spans.iter().enumerate().flat_map(|(i, (span, _))| {
            [(true, 0.0), (false, 1.0)].map(|(leaves, end)| (i, leaves, (span.point(end) - corner).norm()))
        });
        let mut ends: Vec<_> = ends.collect();
        // In a sloppy file the spans of one corner end apart; the second nearest end tells by how much.
        let second = ends.select_nth_unstable_by(1, |a, b| a.2.total_cmp(&b.2)).1.2;
        ends.retain(|end| end.2 <= (2.0 * second).max(2.0 * tolerance::KNIT));
        let leaving = |&(i, leaves, _): &(usize, bool, f64)| {
            if leaves { self.spans[i].0.clone() } else { self.spans[i].0.reversed() }
        };
        let frame = Frame::new(corner, up, direction);
        let rays = departures(&ends.iter().map(leaving).collect::<Vec<_>>());
        let turns = rays.into_iter().map(|ray| (-ray.dot(&frame.y)).atan2(ray.dot(&frame.x)).rem_euclid(TAU));
        turns.zip(ends).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, (i, leaves, _))| (i, leaves))
    }
}

/// A direction in which the surface leads from `foot`, where its normal is `up`, nearer to `point`.
fn way_from(foot: Point, point: Point, up: Vector, normal: impl Fn(Point) -> Vector) -> Vector {
    /// A point within this angle of the normal is right across a tube, and the chord to it shows no way.
    const ACROSS: f64 = 1e-3;
    /// The step over which the normal's turning is measured, as a share of the chord.
    const PROBE: f64 = 1e-3;
    let chord = point - foot;
    if chord.cross(&up).norm() >= ACROSS * chord.norm() || chord.norm() <= tolerance::KNIT / PROBE {
        return chord;
    }
    // The way is then that in which the surface bends most towards the point.
    let Frame { x, y, .. } = Frame::along(foot, up);
    let turn = |along: Vector| (up - normal(foot + along * (PROBE * chord.norm()))) * chord.dot(&up);
    let angle = (2.0 * turn(x).dot(&y)).atan2(turn(x).dot(&x) - turn(y).dot(&y)) / 2.0;
    let way = x * angle.cos() + y * angle.sin();
    way * way.dot(&chord).signum()
}

/// For spans that start at one point, directions that have the spans' own order round it, even where two are tangent.
pub(crate) fn departures(spans: &[Span]) -> Vec<Vector> {
    /// Spans that leave within this angle of each other are ordered by where they go next.
    const ALONGSIDE: f64 = 0.01;
    /// The share of the shortest such span that is looked along.
    const REACH: f64 = 0.3;
    /// A spline may have a corner where the span starts, as a section does where its surfaces touch. This share of the
    /// span is enough to be past it.
    const PAST_A_CORNER: f64 = 2e-4;
    let tangent = |span: &Span| span.heading(if matches!(span.curve, Curve::Spline(_)) { PAST_A_CORNER } else { 0.0 });
    let tangents: Vec<Vector> = spans.iter().map(tangent).collect();
    let departure = |i: usize| {
        let bundle = || (0..spans.len()).filter(|&j| (tangents[j] - tangents[i]).norm() <= ALONGSIDE);
        if bundle().count() < 2 {
            return tangents[i];
        }
        let reach = bundle().map(|j| spans[j].length()).fold(f64::INFINITY, f64::min) * REACH;
        let chord = |fraction: f64| spans[i].point(fraction) - spans[i].point(0.0);
        let fraction = (0..3).fold(reach / spans[i].length(), |f, _| (f * reach / chord(f).norm()).min(0.5));
        bundle().map(|j| tangents[j]).sum::<Vector>().normalize() + chord(fraction).normalize() * ALONGSIDE
    };
    (0..spans.len()).map(departure).collect()
}

impl Body {
    pub fn border(&self, coedges: impl IntoIterator<Item = Coedge>) -> Border {
        Border {
            spans: coedges.into_iter().map(|coedge| (self.span(coedge), self.edges[coedge.edge].bounds())).collect(),
        }
    }

    /// Where a point of the face's surface lies. To ask about many points, keep the face's [`Border`].
    pub fn locate(&self, face: FaceId, point: Point, gap: f64) -> Side {
        let face = &self.faces[face];
        self.border(face.coedges()).side(point, gap, |at| face.normal(at))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::geometry::{Spline, Surface};

    #[test]
    fn the_way_to_a_point_right_across_a_tube_is_round_the_tube() {
        let torus = Surface::Torus { frame: Frame::along(Point::origin(), Vector::z()), major: 5.0, minor: 1.0 };
        let (foot, across) = (Point::new(2.4, 3.2, 0.0), Point::new(3.6, 4.8, 0.0));
        let way = way_from(foot, across, torus.normal(foot), |at| torus.normal(at));
        assert!((way.z.abs() - 1.0).abs() < 1e-4, "{way:?}");
    }

    #[test]
    fn a_span_that_starts_at_a_corner_of_its_curve_departs_along_its_own_side() {
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)].map(|(x, y)| Point::new(x, y, 0.0));
        let triangle = Spline::new(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], corners.into(), None).unwrap();
        let curve = Curve::Spline(Arc::new(triangle));
        let spans = [(3.0, 4.0), (0.0, -1.0)].map(|(start, end)| Span::new(curve.clone(), start, end));
        let rays = departures(&spans);
        assert!((rays[0] - Vector::x()).norm() + (rays[1] - Vector::y()).norm() < 1e-9, "{rays:?}");
    }
}

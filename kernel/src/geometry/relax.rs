//! A curve along two surfaces, found by easing a nearby curve on to them.
//!
//! A section can be traced only where it is sharply defined. Where the surfaces all but touch it wanders, or breaks off,
//! and yet any curve that stays close to both of them will do for an edge.

use std::sync::Arc;

use nalgebra::{Matrix2, Vector2};

use super::{Curve, Frame, Meeting, Point, Span, Spline, Vector, effort, recognise, tolerance};

/// The pieces that a curve has at first, and the most that it is cut into.
const FIRST_PIECES: usize = 6;
const MOST_PIECES: usize = 400;
/// How often the pieces that stray are halved.
const HALVINGS: usize = 7;
const MOST_STEPS: usize = 16;
/// Surfaces that cross at less than this sine pull a point sideways only weakly.
const DAMPING: f64 = 3e-4;
/// Surfaces that cross at more than this sine give the curve its direction.
const STEEP: f64 = 0.05;
/// A curve that turns from its guide by more than this, as a cosine, has left for another branch.
const ALONGSIDE: f64 = 0.6;
/// The share of the gap that the curve may use up, which leaves some for the steps that follow.
const SHARE: f64 = 0.6;

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    /// The direction of the guide there.
    heading: Vector,
    /// How far it is from the farther surface.
    gap: f64,
}

/// A curve between two `ends` that is within `gap` of both surfaces, and is like an `old` one if there was one.
/// `None` if the ends have passed each other on that.
pub(crate) fn between(meeting: Meeting, ends: [Point; 2], old: Option<&Span>, gap: f64) -> Option<Span> {
    let guide = guide(ends, old)?;
    let allowed = (SHARE * gap).max(meeting.gap(ends[0]).max(meeting.gap(ends[1])) + tolerance::FIT);
    let aim = if gap > tolerance::KNIT { gap / 4.0 } else { tolerance::FIT };
    let ease = |point: Point, heading: Vector, reach: f64| {
        effort::go_on()?;
        Some(eased(meeting, point, heading, aim / 2.0))
            .filter(|it| it.gap <= allowed && (it.point - point).norm() <= reach)
    };
    let (last, reach) = (guide.len() - 1, guide.windows(2).map(|it| (it[1].0 - it[0].0).norm()).sum::<f64>() / 4.0);
    let node = |(index, (point, heading)): (usize, (Point, Vector))| match index {
        index if index == 0 || index == last => Some(Node { point, heading, gap: meeting.gap(point) }),
        _ => ease(point, heading, reach),
    };
    let mut nodes: Vec<Node> = guide.into_iter().enumerate().map(node).collect::<Option<_>>()?;
    for round in 0..=HALVINGS {
        let (spline, knots) = fit(meeting, &nodes)?;
        let (mut finer, mut widest) = (vec![nodes[0]], 0.0_f64);
        for (pair, knots) in nodes.windows(2).zip(knots.windows(2)) {
            effort::go_on()?;
            let at = |share: f64| spline.eval(knots[0] + (knots[1] - knots[0]) * share);
            let stray = meeting.gap(at(0.3).0).max(meeting.gap(at(0.7).0));
            widest = widest.max(stray);
            if stray > (aim + 1.2 * pair[0].gap.max(pair[1].gap)).min(allowed) {
                let heading = (pair[0].heading + pair[1].heading).try_normalize(tolerance::EXACT)?;
                finer.push(ease(at(0.5).0, heading, knots[1] - knots[0])?);
            }
            finer.push(pair[1]);
        }
        if finer.len() == nodes.len() || finer.len() > MOST_PIECES || round == HALVINGS {
            let (start, end) = spline.domain();
            let span = Span::new(Curve::Spline(Arc::new(spline)), start, end);
            return (widest <= allowed).then(|| recognise::span(&span).unwrap_or(span));
        }
        nodes = finer;
    }
    None
}

/// How near to both surfaces a point can come in the plane across `heading`, or any distance below `enough`.
pub(crate) fn least_gap(meeting: Meeting, point: Point, heading: Vector, enough: f64) -> f64 {
    eased(Meeting { tangent: true, ..meeting }, point, heading, enough).gap
}

/// Points from one end to the other, with the direction of travel at each.
fn guide(ends: [Point; 2], old: Option<&Span>) -> Option<Vec<(Point, Vector)>> {
    let shares = |count: usize| (0..=count).map(move |i| i as f64 / count as f64);
    let Some(old) = old else {
        let heading = (ends[1] - ends[0]).try_normalize(tolerance::LENGTH)?;
        return Some(shares(FIRST_PIECES).map(|share| (ends[0].lerp(&ends[1], share), heading)).collect());
    };
    let [start, end] = if ends[0] == ends[1] { [old.start, old.end] } else { ends.map(|end| old.nearest(end)) };
    if (end - start) * (old.end - old.start) <= 0.0 {
        return None;
    }
    let kept = Span::new(old.curve.clone(), start, end);
    let moves = [ends[0] - kept.point(0.0), ends[1] - kept.point(1.0)];
    let count = kept.samples().len().clamp(FIRST_PIECES, MOST_PIECES / 8);
    let mut guide: Vec<_> =
        shares(count).map(|share| (kept.point(share) + moves[0].lerp(&moves[1], share), kept.heading(share))).collect();
    (guide[0].0, guide[count].0) = (ends[0], ends[1]);
    Some(guide)
}

/// The point across from `point` that is nearest to both surfaces, or within `aim` of them.
fn eased(meeting: Meeting, mut point: Point, heading: Vector, aim: f64) -> Node {
    if let Some(settled) = meeting.tangent.then(|| meeting.settle(point)).flatten() {
        point = std::cmp::min_by(settled, point, |a, b| meeting.gap(*a).max(aim).total_cmp(&meeting.gap(*b).max(aim)));
    }
    let Frame { x, y, .. } = Frame::along(point, heading);
    let mut best = Node { point, heading, gap: f64::INFINITY };
    for _ in 0..MOST_STEPS {
        let rows = meeting.surfaces.map(|surface| surface.distance(point));
        let gap = rows[0].0.abs().max(rows[1].0.abs());
        if gap < best.gap {
            best = Node { point, heading, gap };
        }
        let [a, b] = rows.map(|(_, normal)| Vector2::new(normal.dot(&x), normal.dot(&y)));
        let normal = a * a.transpose() + b * b.transpose() + Matrix2::identity() * (DAMPING * DAMPING);
        let Some(inverse) = normal.try_inverse().filter(|_| gap > aim) else { break };
        let step = inverse * (a * rows[0].0 + b * rows[1].0);
        point -= x * step.x + y * step.y;
    }
    best
}

/// The spline through some nodes, and its parameter at each.
fn fit(meeting: Meeting, nodes: &[Node]) -> Option<(Spline, Vec<f64>)> {
    let chord = |from: usize| nodes[from + 1].point - nodes[from].point;
    // The direction at the middle one of three nodes, or at an end, is that of the parabola through them.
    let direction = |index: usize| {
        let Node { point, heading, .. } = nodes[index];
        let across = meeting.surfaces[0].normal(point).cross(&meeting.surfaces[1].normal(point));
        let first = index.saturating_sub(1).min(nodes.len() - 3);
        let [a, b] = [first, first + 1].map(chord);
        let (mean, bend) = (a.norm() / (a.norm() + b.norm()), b.normalize() - a.normalize());
        let estimate = a.normalize() + bend * [-mean, mean, 2.0 - mean][index - first];
        let exact = across.try_normalize(STEEP).map(|across| across * across.dot(&heading).signum());
        exact.or_else(|| estimate.try_normalize(tolerance::EXACT)).filter(|it| it.dot(&heading) >= ALONGSIDE)
    };
    let directions: Vec<Vector> = (0..nodes.len()).map(direction).collect::<Option<_>>()?;
    let mut knots = vec![0.0];
    for (index, pair) in directions.windows(2).enumerate() {
        let is_onward = chord(index).dot(&(pair[0] + pair[1])) > 0.0;
        let length = chord(index).norm() * (1.0 + (pair[1] - pair[0]).norm_squared() / 24.0);
        knots.push(is_onward.then_some(knots[index] + length)?);
    }
    let all: Vec<_> = (0..nodes.len()).map(|index| (knots[index], nodes[index].point, directions[index])).collect();
    Some((Spline::hermite(&all)?, knots))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Surface;

    fn rod_on_a_floor(clearance: f64) -> Option<Span> {
        let floor = Surface::Plane(Frame::along(Point::origin(), Vector::z()));
        let frame = Frame::along(Point::new(0.0, 0.0, 2.0 + clearance), Vector::x());
        let rod = Surface::Cylinder { frame, radius: 2.0 };
        between(Meeting::crossing(&floor, &rod), [Point::origin(), Point::new(5.0, 0.0, 0.0)], None, tolerance::KNIT)
    }

    #[test]
    fn surfaces_that_miss_each_other_by_less_than_the_gap_still_have_an_edge() {
        let edge = rod_on_a_floor(1e-5).unwrap();
        assert!((edge.point(0.5) - Point::new(2.5, 0.0, 0.0)).norm() < 1e-5);
    }

    #[test]
    fn an_old_edge_is_eased_on_to_the_section_unless_its_ends_have_passed_each_other() {
        let ball = Surface::Sphere { frame: Frame::along(Point::origin(), Vector::z()), radius: 5.0 };
        let plane = Surface::Plane(Frame::along(Point::new(0.0, 0.0, 3.0), Vector::z()));
        let circle =
            Curve::Circle { frame: Frame::new(Point::new(0.0, 0.0, 2.9), Vector::z(), Vector::x()), radius: 4.1 };
        let (old, ends) = (Span::new(circle, 0.0, 2.0), [Point::new(4.0, 0.0, 3.0), Point::new(0.0, 4.0, 3.0)]);
        let edge = |ends| between(Meeting::crossing(&ball, &plane), ends, Some(&old), tolerance::KNIT);
        assert!((edge(ends).unwrap().point(0.5) - Point::new(8f64.sqrt(), 8f64.sqrt(), 3.0)).norm() < 1e-5);
        assert!(edge([ends[1], ends[0]]).is_none());
    }
}

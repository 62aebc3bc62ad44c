//! The curve of an edge after equal offsets of its faces.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::equal::{SAME_BRANCH, SLACK, freeform_offset};
use crate::brep::{Edge, EdgeId};
use crate::edit::state::Stage;
use crate::geometry::{Curve, Point, Span, Spline, Vector, tolerance};

/// The curve goes on past its ends by this many times the offset, since its vertices may move outward along it.
const OVERRUN: f64 = 4.0;
/// A piece is halved at most this often. What is left then is a kink, where a face's curvature jumps.
const MOST_HALVINGS: u32 = 9;
const MOST_STEPS: usize = 8;
/// The step of the difference that gives the curve's derivative, in millimetres.
const PROBE: f64 = 1e-5;
/// Faces that fold back on each other by more than this, as a cosine, meet too far away to be followed.
const KNIFE_EDGE: f64 = -0.98;

type Node = (f64, Point, Vector);

struct Follower<'a> {
    stage: &'a Stage<'a>,
    edge: &'a Edge,
    by: f64,
    /// How firmly a point is held from sliding across the edge.
    hold: f64,
    /// Whether the edge is off its faces. It then stays as far off.
    is_sloppy: bool,
}

/// An edge on a free-form face, as long as it was and with the same parameters, if its faces are offset equally. The
/// curve goes on to the new `ends`, and a little past them.
pub(in crate::edit::regenerate) fn rail(stage: &Stage, id: EdgeId, ends: [Option<Point>; 2]) -> Option<Span> {
    let (body, edge) = (&stage.state.body, &stage.state.body.edges[id]);
    let by = freeform_offset(stage, &edge.faces, edge.span.point(0.5))?;
    let hold = if body.is_tangent(id) { 1.0 } else { SLACK };
    let follower = Follower { stage, edge, by, hold, is_sloppy: body.edge_gap(id) > tolerance::TOUCH };
    let (old, (low, high)) = (&edge.span, edge.span.range());
    let marks = match &old.curve {
        Curve::Spline(spline) => spline.breaks(low, high),
        _ => old.samples(),
    };
    let mut nodes = follower.fit(&marks)?;
    let room = old.curve.period().map_or(f64::INFINITY, |period| (period - (high - low)) / 3.0);
    for (t, end) in [old.start, old.end].into_iter().zip(ends).filter(|_| edge.ends[0] != edge.ends[1]) {
        let (way, speed) = (if t == low { -1.0 } else { 1.0 }, old.curve.eval(t).1.norm());
        let needed = end.map_or(0.0, |end| ((old.curve.parameter_near(end, t) - t) * way).max(0.0));
        let overruns = [needed + OVERRUN * by.abs() / speed, needed + tolerance::KNIT / speed].into_iter();
        let marks = overruns.map(|more| t + way * more.min(room)).map(|far| [t.min(far), t.max(far)]);
        let more = marks.filter(|marks| marks[0] < marks[1]).find_map(|marks| follower.fit(&marks));
        nodes.extend(more.into_iter().flatten().filter(|node| node.0 != t));
    }
    nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(Span::new(Curve::Spline(Arc::new(Spline::hermite(&nodes)?)), old.start, old.end))
}

impl Follower<'_> {
    /// Nodes at the ascending `marks`, and between them wherever a cubic would stray.
    fn fit(&self, marks: &[f64]) -> Option<Vec<Node>> {
        let inward = |t: f64| if t < marks[marks.len() - 1] { 1.0 } else { -1.0 };
        let node = |t: f64, point: Point| {
            let step = inward(t) * PROBE / self.edge.span.curve.eval(t).1.norm().max(tolerance::LENGTH);
            // The old curve's own derivative is known exactly, so only that of the displacement is estimated.
            let ((from, derivative), to) = (self.edge.span.curve.eval(t), self.edge.span.curve.at(t + step));
            Some((t, point, derivative + ((self.at(t + step)? - to) - (point - from)) / step))
        };
        let mut ahead: Vec<_> = marks.iter().rev().map(|&t| Some((node(t, self.at(t)?)?, 0))).collect::<Option<_>>()?;
        let mut nodes = vec![ahead.pop()?.0];
        while let Some((next, depth)) = ahead.pop() {
            let last = nodes[nodes.len() - 1];
            let t = last.0.midpoint(next.0);
            let (middle, width) = (self.at(t)?, next.0 - last.0);
            let error = nalgebra::center(&last.1, &next.1) + (last.2 - next.2) * (width / 8.0) - middle;
            // The error at the middle misses an S-shaped one, which shows as handles that lean to one side.
            let chord = (next.1 - last.1).try_normalize(0.0).unwrap_or_default();
            let lean = (last.2 + next.2).cross(&chord).norm() * width / 20.0;
            let quarter = || {
                let fitted = last.1 + (next.1 - last.1) * (5.0 / 32.0) + (last.2 * 9.0 - next.2 * 3.0) * (width / 64.0);
                self.at(last.0 + width / 4.0)
                    .map_or(f64::INFINITY, |at| (fitted - at).cross(&last.2.normalize()).norm())
            };
            let stray = error.cross(&chord).norm().max(if lean > tolerance::FIT { quarter() } else { 0.0 });
            if stray <= tolerance::FIT || depth == MOST_HALVINGS && stray <= tolerance::TOUCH {
                nodes.push(next);
            } else if depth < MOST_HALVINGS {
                ahead.extend([(next, depth + 1), (node(t, middle)?, depth + 1)]);
            } else {
                return None;
            }
        }
        Some(nodes)
    }

    /// Where the old curve's point at `t` goes, square to that curve.
    fn at(&self, t: f64) -> Option<Point> {
        let (old, faces) = (&self.edge.span, self.edge.faces.map(|face| &self.stage.state.body.faces[face]));
        let (from, along, (low, high)) = (old.curve.at(t), old.tangent(t), old.range());
        let before = faces.map(|face| face.surface.distance(from));
        let gaps = [0, 1].map(|i| match self.is_sloppy {
            true if (low..=high).contains(&t) => before[i].0,
            true => faces[i].surface.distance(old.curve.at(t.clamp(low, high))).0,
            false => 0.0,
        });
        let [a, b] = [0, 1].map(|i| if faces[i].reversed { -before[i].1 } else { before[i].1 });
        let cosine = Some(a.dot(&b)).filter(|cosine| *cosine > KNIFE_EDGE)?;
        let (guess, across) = (from + (a + b) * (self.by / (1.0 + cosine)), (a + b).cross(&along).normalize());

        let mut point = guess;
        for _ in 0..MOST_STEPS {
            let now = self.edge.faces.map(|face| self.stage.surface(face).distance(point));
            let misses = [0, 1].map(|i| (now[i].0 - gaps[i], now[i].1));
            let held =
                [((point - from).dot(&along), along), ((point - guess).dot(&across) * self.hold, across * self.hold)];
            let rows = || misses.iter().chain(&held);
            let normal: Matrix3<f64> = rows().map(|(_, row)| row * row.transpose()).sum();
            let step = normal.try_inverse()? * rows().map(|(miss, row)| row * *miss).sum::<Vector>();
            point -= step;
            if step.norm() <= tolerance::LENGTH {
                let is_on =
                    |i: usize| misses[i].0.abs() <= tolerance::KNIT && misses[i].1.dot(&before[i].1) >= SAME_BRANCH;
                return (is_on(0) && is_on(1)).then_some(point);
            }
        }
        None
    }
}

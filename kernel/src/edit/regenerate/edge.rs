//! An edge keeps its curve if a rigid motion carries it, and is otherwise the new section of its surfaces.

use super::vertex::within_domain;
use super::{Placed, candidate_poses, drift};
use crate::brep::{EdgeId, FaceId};
use crate::edit::state::Stage;
use crate::geometry::section::{self, Likeness};
use crate::geometry::{Curve, Meeting, Pose, Span, recognise, relax, tolerance};

/// Where along an edge a motion is tried. They are uneven, so that no symmetry can pass for a slide.
const STATIONS: [f64; 5] = [0.0, 0.31, 0.57, 0.83, 1.0];

/// A rigid motion under which each of the edge's faces rides along or slides in itself, to within `allowed`.
pub(super) fn carrier(stage: &Stage, id: EdgeId, allowed: f64) -> Option<Pose> {
    let edge = &stage.state.body.edges[id];
    candidate_poses(stage, &[id]).into_iter().find(|pose| {
        let slides = |face: FaceId| {
            !stage.state.front.moves(face) && stage.surface(face).slides_in_itself(pose)
                || STATIONS.iter().all(|&at| drift(stage, face, pose, edge.span.point(at)) <= allowed)
        };
        edge.faces.into_iter().all(|face| stage.pose(face) == Some(*pose) || slides(face))
    })
}

/// The edge's curve between its new ends, or `None` if it has collapsed or its surfaces no longer join them.
pub(super) fn stretch(
    stage: &Stage,
    id: EdgeId,
    pose: Option<Pose>,
    rail: Option<&Span>,
    ends: [Placed; 2],
) -> Option<Span> {
    let was_exact = !matches!(stage.state.body.edges[id].span.curve, Curve::Spline(_));
    let simplest = |span: Span| was_exact.then(|| recognise::span(&span)).flatten().unwrap_or(span);
    let followed = || Some(along(stage, id, rail?.curve.clone(), None, ends)?.map(simplest));
    let span = match pose.and_then(|pose| carried(stage, id, &pose, ends)).or_else(followed) {
        Some(span) => span,
        None => match resection(stage, id, ends) {
            Some(span) => Some(span),
            // Free-form surfaces that are tangent or nearly ruled may be too rough to follow, yet slide well enough.
            None => match carrier(stage, id, tolerance::KNIT).and_then(|pose| carried(stage, id, &pose, ends)) {
                Some(span) => span,
                None => eased(stage, id, ends),
            },
        },
    }?;
    let was_short = || stage.state.body.edges[id].span.length() <= span.length() + tolerance::EXACT;
    let long = (span.point(0.5) - span.point(0.0)).norm() > tolerance::TOUCH / 2.0;
    (long || was_short()).then_some(span)
}

/// `None` if the carried curve does not reach the ends; `Some(None)` if they have passed each other on it.
fn carried(stage: &Stage, id: EdgeId, pose: &Pose, ends: [Placed; 2]) -> Option<Option<Span>> {
    let old = &stage.state.body.edges[id].span.curve;
    along(stage, id, if *pose == Pose::identity() { old.clone() } else { old.moved(pose) }, Some(*pose), ends)
}

/// The same for any curve that has the old one's parameters. An end that `pose` carries keeps its parameter.
fn along(stage: &Stage, id: EdgeId, curve: Curve, pose: Option<Pose>, ends: [Placed; 2]) -> Option<Option<Span>> {
    let edge = &stage.state.body.edges[id];
    let old = &edge.span;
    let parameter = |end: Placed, t: f64| {
        if pose.is_some() && end.carrier == pose {
            return Some(t);
        }
        let t = within_domain(&curve, curve.parameter_near(end.point, t));
        ((curve.at(t) - end.point).norm() <= ends[0].gap.max(ends[1].gap)).then_some(t)
    };
    let start = parameter(ends[0], old.start)?;
    let end = if edge.ends[0] == edge.ends[1] && curve.period().is_some() {
        start + old.end - old.start
    } else {
        parameter(ends[1], old.end)?
    };
    let sweep = (end - start) * (old.end - old.start).signum();
    let laps = edge.ends[0] != edge.ends[1] && curve.period().is_some_and(|period| sweep >= period);
    Some((sweep > 0.0 && !laps).then(|| Span::new(curve, start, end)))
}

fn resection(stage: &Stage, id: EdgeId, ends: [Placed; 2]) -> Option<Span> {
    let body = &stage.state.body;
    let edge = &body.edges[id];
    let (old, middle) = (&edge.span, edge.span.point(0.5));
    let [a, b] = edge.faces.map(|face| &body.faces[face].surface);
    let tangent = [0.23, 0.5, 0.77].iter().all(|&at| Meeting::at(a, b, old.point(at)).tangent);
    let meeting = Meeting { surfaces: edge.faces.map(|face| stage.surface(face)), tangent };

    let sense =
        [0.23, 0.5, 0.77].map(|at| a.normal(old.point(at)).cross(&b.normal(old.point(at))).dot(&old.heading(at)));
    let moves = [0, 1].map(|i| ends[i].point - body.vertices[edge.ends[i]].point);
    let middle = middle + (moves[0] + moves[1]) / 2.0;
    let (bounds, length) = (edge.bounds(), old.length());
    let travel = moves[0].norm().max(moves[1].norm()).max(meeting.gap(middle));
    let like = Likeness {
        middle,
        heading: old.tangent(old.start),
        sense: sense.iter().sum::<f64>().signum(),
        length,
        within: bounds.grown(2.0 * travel + bounds.diagonal() / 4.0),
    };
    let gap = ends[0].gap.max(ends[1].gap);
    section::between(meeting, ends.map(|end| end.point), &like, gap)
}

/// The old curve eased on to the surfaces, where their section is too faint to trace. A join must still be tangent, and
/// a sharp edge must be as convex or concave as it was.
fn eased(stage: &Stage, id: EdgeId, ends: [Placed; 2]) -> Option<Span> {
    let (body, edge) = (&stage.state.body, &stage.state.body.edges[id]);
    let [a, b] = edge.faces.map(|face| stage.surface(face));
    let meeting = Meeting { surfaces: [a, b], tangent: body.is_tangent(id) };
    // The section of analytic surfaces can always be traced, so if it does not join the ends it has changed.
    if a.frame().is_some() && b.frame().is_some() {
        return None;
    }
    let span = relax::between(meeting, ends.map(|end| end.point), Some(&edge.span), ends[0].gap.max(ends[1].gap))?;
    let limit = Meeting::tangent_limit(a, b);
    let is_alike = |share: f64| {
        let (now, then) = (span.point(share), edge.span.nearest(span.point(share)));
        let [old_a, old_b] = edge.faces.map(|face| body.faces[face].surface.normal(edge.span.curve.at(then)));
        let was = old_a.cross(&old_b).dot(&edge.span.tangent(then));
        let is = a.normal(now).cross(&b.normal(now)).dot(&span.heading(share));
        is.abs() <= limit || !meeting.tangent && (was * is > 0.0 || was.abs() <= limit && is.abs() <= 2.0 * limit)
    };
    [0.1, 0.3, 0.5, 0.7, 0.9].into_iter().all(is_alike).then_some(span)
}

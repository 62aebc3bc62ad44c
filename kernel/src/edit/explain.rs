//! Why a critical point could not be passed.

use super::Failure;
use super::detect::{Crossing, Fault, FaultKind, StepControl};
use super::path::{Refusal, refusal};
use super::resolve::{self, Scene, Stuck};
use super::state::{Stage, State};
use super::timeline::Timeline;
use crate::brep::{EdgeId, FaceId};
use crate::geometry::{Meeting, Point, Surface, relax, solve, tolerance};

/// Surfaces that no longer meet are the cause if there are any. Otherwise it is the search that was `stuck`.
pub(super) fn explain(
    state: &State,
    timeline: &Timeline,
    control: &StepControl,
    &Crossing { t, ref trial, .. }: &Crossing,
    stuck: &Stuck,
) -> Result<Refusal, Refusal> {
    let stage = Stage::new(state, timeline, trial.regenerated.t)?;
    let scene = Scene::new(&stage, timeline, &trial.regenerated, control.speed * (stage.t - state.t))?;
    let origins = |faces: &[FaceId]| faces.iter().map(|face| state.front.origin(*face)).collect::<Vec<_>>();
    if let Some(face) = stuck.faces.iter().find(|face| matches!(stage.surface(**face), Surface::Unknown)) {
        let failure = Failure::Unsupported("the edit reaches a face whose surface could not be read".into());
        return Ok(refusal(failure, origins(&[*face]), None, t));
    }
    for &edge in &trial.regenerated.lost_edges {
        if let Some(point) = parted(&stage, edge) {
            return Ok(refusal(Failure::FacesSeparate, origins(&state.body.edges[edge].faces), Some(point), t));
        }
    }
    let corners = trial.faults.iter().flat_map(|fault| fault.edges(state)).flat_map(|edge| state.body.edges[edge].ends);
    let mut corners = corners.filter_map(|vertex| Some(state.body.faces_of(state.front.stars.get(&vertex)?)));
    if let Some(faces) = corners.find(|faces| has_run_off(&stage, faces)) {
        return Ok(refusal(Failure::FacesSeparate, origins(&faces), None, t));
    }
    if let Some(fault) = trial.faults.iter().find(|fault| is_corner_gone(&scene, fault)) {
        return Ok(refusal(Failure::FacesSeparate, origins(&fault.faces(state)), Some(fault.point), t));
    }
    if let Some((faces, point)) = trial.faults.iter().find_map(|fault| Some((only_touch(&stage, fault)?, fault.point)))
    {
        return Ok(refusal(Failure::FacesSeparate, origins(&faces), Some(point), t));
    }
    let fault = &trial.faults[0];
    let failure = Failure::Unresolved(stuck.reason.into());
    Ok(refusal(failure, origins(&fault.faces(state)), Some(fault.point), t))
}

/// Whether a fault is a corner of three faces whose surfaces no longer have a point in common there, as when an edge
/// has slid off the side of a cylinder.
fn is_corner_gone(scene: &Scene, fault: &Fault) -> bool {
    let (stage, FaultKind::Parted(vertex)) = (scene.stage, fault.kind) else { return false };
    let faces = fault.faces(stage.state);
    let surfaces = || faces.iter().map(|face| stage.surface(*face));
    let corner = || solve::point(fault.point, |equations, point| surfaces().for_each(|it| equations.on(it, point)));
    let is_on_all = |point: Point| surfaces().all(|surface| surface.distance(point).0.abs() <= tolerance::KNIT);
    // Tangent surfaces give the solver nothing to go by, so its failure would say nothing.
    let is_sharp = fault.edges(stage.state).iter().all(|edge| !stage.state.body.is_tangent(*edge));
    if is_sharp { faces.len() == 3 && !corner().is_some_and(is_on_all) } else { resolve::join_misses(scene, vertex) }
}

/// Whether some faces are three planes whose corner has gone off to infinity, as when one turns parallel to another.
fn has_run_off(stage: &Stage, faces: &[FaceId]) -> bool {
    let &[a, b, c] = faces else { return false };
    let hand = |surfaces: [&Surface; 3]| {
        let [a, b, c] = surfaces.map(|surface| surface.normal(Point::origin()));
        surfaces.iter().all(|surface| matches!(surface, Surface::Plane(_))).then(|| a.cross(&b).dot(&c))
    };
    let then = hand([a, b, c].map(|face| &stage.state.body.faces[face].surface));
    then.zip(hand([a, b, c].map(|face| stage.surface(face)))).is_some_and(|(then, now)| then * now <= 0.0)
}

/// Two faces whose tangent joins with a third have crossed, if they bend away to opposite sides of it. They would have
/// to meet from there on, and share only that point.
fn only_touch(stage: &Stage, fault: &Fault) -> Option<[FaceId; 2]> {
    let (body, FaultKind::Crossed { face, edges }) = (&stage.state.body, fault.kind) else { return None };
    let faces = edges.map(|edge| body.edges[edge].across(face));
    let (support, point) = (stage.surface(face), fault.point);
    let bend = |other: FaceId| {
        let side = stage.surface(other).normal(point).dot(&support.normal(point)).signum();
        (stage.surface(other).bending(point) * side - support.bending(point)).trace()
    };
    (edges.iter().all(|edge| body.is_tangent(*edge)) && bend(faces[0]) * bend(faces[1]) < 0.0).then_some(faces)
}

/// A point of an edge near which its two surfaces have no point in common any more.
fn parted(stage: &Stage, id: EdgeId) -> Option<Point> {
    /// The places along the edge at which the angle between its faces is compared.
    const PLACES: u32 = 64;
    let (body, edge) = (&stage.state.body, &stage.state.body.edges[id]);
    let (span, meeting) = (&edge.span, Meeting::crossing(stage.surface(edge.faces[0]), stage.surface(edge.faces[1])));
    let sine = |at: &f64| body.meeting(edge.faces, span.point(*at)).sine(span.point(*at)).to_bits();
    // Surfaces part where they have come to touch.
    let flattest = (0..PLACES).map(|place| (f64::from(place) + 0.5) / f64::from(PLACES)).min_by_key(sine);
    let (gap, reach) = (tolerance::KNIT + 2.0 * body.edge_gap(id), span.length() / 10.0);
    let is_apart = |at: &f64| {
        let (point, along) = (span.point(*at), span.heading(*at));
        let across = body.faces[edge.faces[0]].normal(point).cross(&along) * (reach / 10.0);
        let meets = |guess: Point| {
            let is_near = |found: Point| (found - point).dot(&along).abs() <= reach;
            meeting.settle(guess).is_some_and(is_near) || relax::least_gap(meeting, guess, along, gap) <= gap
        };
        ![point, point + across, point - across].into_iter().any(meets)
    };
    let apart = [0.5].into_iter().chain(flattest).find(is_apart).map(|at| span.point(at));
    apart.or_else(|| torn(stage, id, span.point(flattest?)))
}

/// The point near a sharp edge at which its surfaces have passed through a touch. Their section is torn there, and its
/// halves go off along other branches, as when a cross hole comes out at the side of a bore.
fn torn(stage: &Stage, id: EdgeId, near: Point) -> Option<Point> {
    /// The touch is no farther from the edge than this share of its length.
    const BESIDE: f64 = 0.25;
    let (body, edge) = (&stage.state.body, &stage.state.body.edges[id]);
    let touch = |[a, b]: [&Surface; 2]| {
        let point = solve::point(near, |equations, point| {
            equations.on(a, point);
            equations.tangent(a, b, point);
        })?;
        let is_near = edge.span.distance(point) <= BESIDE * edge.span.length();
        (is_near && Meeting::at(a, b, point).tangent).then(|| (point, b.distance(point).0))
    };
    let (_, then) = touch(edge.faces.map(|face| &body.faces[face].surface))?;
    let (point, now) = touch(edge.faces.map(|face| stage.surface(face)))?;
    (!body.is_tangent(id) && then * now < 0.0).then_some(point)
}

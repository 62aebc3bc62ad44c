//! The two ends of an edit: from a body to a state, and from a state to a checked result.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use super::path::{Edited, Moved, Refusal, refusal};
use super::regenerate::{fuse, split_corners};
use super::state::{Front, Stage, State};
use super::timeline::Timeline;
use super::{CriticalPoint, Failure};
use crate::brep::{Body, Defect, FaceId, Flaw};
use crate::geometry::{Point, Pose, Surface, effort, tolerance};

/// The instants at which a surface must lie as it did for it to count as only sliding in itself.
const SLIDING_CHECKS: [f64; 2] = [0.37, 1.0];

pub(super) fn start(body: &Body, timeline: &Timeline) -> Result<State, Refusal> {
    let mut front = Front { movers: movers(body, timeline)?, ..Front::default() };
    let movers = || front.movers.keys().copied();
    let mut stars = body.stars(movers());
    let edges: Vec<_> = stars.values().flatten().copied().collect();
    let faces = body.faces_of(&edges);
    refuse_unknown(body, faces.iter().chain(front.movers.keys()))?;
    let ends = edges.iter().flat_map(|&edge| body.edges[edge].ends).collect();
    let mut body = body.clone();
    if fuse(&mut body, &faces, &ends) {
        stars = body.stars(movers());
    }
    front.set_stars(&body, stars);
    Ok(State { body, t: 0.0, front: Rc::new(front) })
}

/// The state with the corners split that an offset parts at once.
pub(super) fn with_split_corners(state: State, timeline: &Timeline) -> Result<State, Refusal> {
    let Some(body) = split_corners(&Stage::new(&state, timeline, 1.0)?) else { return Ok(state) };
    let mut front = Front::clone(&state.front);
    front.set_stars(&body, body.stars(front.movers.keys().copied()));
    Ok(State { body, front: Rc::new(front), ..state })
}

/// The faces of a path whose surfaces do more than slide in themselves, each with its place in the path's list.
fn movers(body: &Body, timeline: &Timeline) -> Result<BTreeMap<FaceId, usize>, Refusal> {
    let stays = |moved: &Moved| {
        let surface = &body.faces[moved.face].surface;
        let is_level =
            |at: Point| (moved.surface.distance(at).0 - surface.distance(at).0).abs() <= tolerance::LENGTH / 100.0;
        let corners = body.face_bounds(moved.face).grown(tolerance::KNIT).corners();
        surface.frame().is_some() && corners.into_iter().all(is_level) || moved.pose == Some(Pose::identity())
    };
    let (midway, end) = (timeline.at(SLIDING_CHECKS[0])?, timeline.at(SLIDING_CHECKS[1])?);
    let moving = (0..end.len()).filter(|&index| !(stays(&midway[index]) && stays(&end[index])));
    Ok(moving.map(|index| (end[index].face, index)).collect())
}

pub(super) fn refuse_unknown<'a>(body: &Body, mut faces: impl Iterator<Item = &'a FaceId>) -> Result<(), Refusal> {
    match faces.find(|face| matches!(body.faces[**face].surface, Surface::Unknown)) {
        Some(face) => Err(refusal(
            Failure::Unsupported("the edit touches a face that could not be read".into()),
            [*face],
            None,
            0.0,
        )),
        None => Ok(()),
    }
}

/// Checks every face that the edit changed, and works out what became of the faces.
pub(super) fn finish(
    original: &Body,
    state: State,
    critical_points: Vec<CriticalPoint<FaceId>>,
) -> Result<Edited, Refusal> {
    let State { mut body, front, .. } = state;
    let reach = critical_points.last().map_or(0.0, |point| point.t);
    let changed: Vec<FaceId> =
        body.faces.changed_since(&original.faces).filter(|(_, face)| face.edited).map(|(id, _)| id).collect();
    body.knit(&changed, original);
    body.as_read = Some(original.as_read.clone().unwrap_or_else(|| Arc::new(original.clone())));
    if body.faces.len() == 0 || !critical_points.is_empty() && body.volume() <= 0.0 {
        let faces = critical_points.last().and_then(|point| point.events.first()).map(|event| event.faces.clone());
        return Err(refusal(Failure::SolidVanishes, faces.unwrap_or_default(), None, reach));
    }
    if let Some(face) = effort::until_cancelled(&changed).find(|face| !is_fitted(&body, **face)) {
        let failure = Failure::Unsupported("no surface could be fitted to the rolling ball of a fillet".into());
        return Err(refusal(failure, [front.origin(*face)], None, 0.0));
    }
    check(original, &mut body, &front, reach)?;

    let successors = successors(original, &body, &front);
    Ok(Edited { body, critical_points, successors })
}

/// Whether the surface that would be saved for a face is the one that was edited. A tube goes all round its ball, but
/// its B-spline only from one support to the other.
fn is_fitted(body: &Body, id: FaceId) -> bool {
    let face = &body.faces[id];
    let mut outline = face.coedges().flat_map(|it| [0.0, 0.25, 0.5, 0.75].map(|share| body.span(it).point(share)));
    !face.surface.is_tube()
        || outline.all(|point| {
            let (u, v) = face.surface.parameters(point);
            (face.surface.eval(u, v).0 - face.surface.project(point)).norm() <= tolerance::SAME_SURFACE
        })
}

/// A refusal says that the edit can go as far as `reach`.
fn check(original: &Body, body: &mut Body, front: &Front, reach: f64) -> Result<(), Refusal> {
    // Real parts have faces that cross a little, and may keep them. But no edit can be trusted on a broken face.
    let matters = |defect: &Defect| {
        !defect.is_inherited || matches!(defect.flaw, Flaw::OpenLoop | Flaw::UnpairedEdge | Flaw::InsideOut)
    };
    let Some(defect) = body.validate_since(original).into_iter().find(matters) else { return Ok(()) };
    tracing::debug!(?defect, "the result is not valid");
    let failure =
        if defect.is_inherited { Failure::FaultyInput(defect.flaw.to_string()) } else { (&defect.flaw).into() };
    let faces = defect.faces.iter().map(|face| front.origin(*face)).filter(|face| original.faces.get(*face).is_some());
    Err(refusal(failure, faces, defect.point, reach))
}

/// The failure of an edit whose result has a flaw.
impl From<&Flaw> for Failure {
    fn from(flaw: &Flaw) -> Self {
        Self::Unresolved(flaw.to_string())
    }
}

/// Each face that split, merged or vanished, with the faces that stand for it now.
fn successors(original: &Body, body: &Body, front: &Front) -> Vec<(FaceId, Vec<FaceId>)> {
    let gone = original.faces.changed_since(&body.faces).map(|(id, _)| id).filter(|id| body.faces.get(*id).is_none());
    let mut successors: BTreeMap<FaceId, BTreeSet<FaceId>> = gone.map(|id| (id, BTreeSet::new())).collect();
    for (&face, origins) in &front.origins {
        for &origin in origins {
            let kept = Some(origin).filter(|origin| body.faces.get(*origin).is_some());
            successors.entry(origin).or_default().extend(kept.into_iter().chain([face]));
        }
    }
    successors.retain(|face, now| !now.iter().eq([face]));
    successors.into_iter().map(|(face, now)| (face, now.into_iter().collect())).collect()
}

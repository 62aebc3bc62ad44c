//! Getting from just before a critical point to just after it.

use super::describe::describe;
use super::detect::{self, Crossing, StepControl, Trial};
use super::path::{Refusal, refusal};
use super::resolve::{self, Scene, Stuck};
use super::state::{Stage, State};
use super::timeline::Timeline;
use super::{CriticalPoint, Failure};
use crate::brep::{Body, Edge, Face, FaceId};
use crate::geometry::effort::Budget;
use crate::geometry::{Meeting, Point, Surface, Vector, cyclic, tolerance};

/// The windows that are tried in turn, as multiples of the first, when it ends where the faces are too degenerate.
const OTHER_WINDOWS: [f64; 4] = [0.23, 3.1, 9.7, 31.0];
/// How far beyond the end of an edit its topology is looked for, in windows and at most in millimetres: the less, the
/// less else can happen there.
const OVERSHOOTS: [f64; 3] = [0.1, 0.3, 1.0];
const LONGEST_OVERSHOOT: f64 = 0.03;
/// The evaluations that one critical point may take, so that a hopeless one leaves some for another scheme.
const CROSSING_EFFORT: i64 = 6_000_000;
const EFFORT_PER_FAULT: i64 = 50_000;
const EFFORT_PER_FREEFORM: i64 = 10_000_000;

type Points = Vec<CriticalPoint<FaceId>>;

/// Moves a state past a critical point, and returns the critical points in the window round it.
pub(super) fn cross(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    first: &Crossing,
) -> Result<Points, Refusal> {
    let more = EFFORT_PER_FAULT * first.trial.faults.len() as i64 + state.freeform_effort(EFFORT_PER_FREEFORM);
    let _budget = Budget::new(CROSSING_EFFORT + more);
    let stuck = match attempt(state, timeline, control, &first.trial)? {
        Ok(points) => return Ok(points),
        Err(stuck) => stuck,
    };
    let mut tried = vec![first.trial.regenerated.t];
    for scale in OTHER_WINDOWS {
        let other = Crossing::new(state, timeline, first.t, first.window * scale)?.trial;
        // A narrower window may end before anything has happened.
        let useful = !tried.contains(&other.regenerated.t) && (scale > 1.0 || !other.faults.is_empty());
        tried.push(other.regenerated.t);
        if useful && let Ok(points) = attempt(state, timeline, control, &other)? {
            tracing::debug!(target: "pushpull::attempt", scale, stuck.reason, "another window");
            return Ok(points);
        }
    }
    if let Some((end, points)) = on_the_brink(state, timeline, control, first)? {
        tracing::debug!(target: "pushpull::attempt", "on the brink");
        *state = end;
        return Ok(points);
    }
    Err(explain(state, timeline, first.t, &stuck, &first.trial)?)
}

/// The end of an edit that stops so near a critical point that what is born there is as small as the tolerances.
///
/// Just short of it, the old topology still holds. Just past it, the topology is that of a little farther on.
fn on_the_brink(
    state: &State,
    timeline: &Timeline,
    control: &StepControl,
    crossing: &Crossing,
) -> Result<Option<(State, Points)>, Refusal> {
    let window = crossing.window.min(LONGEST_OVERSHOOT / control.speed);
    if 1.0 - crossing.t > window {
        return Ok(None);
    }
    let only_touches = |trial: &Trial| trial.faults.iter().all(|fault| !fault.through);
    if crossing.t > 1.0 && only_touches(&crossing.trial) {
        return Ok(Some((crossing.trial.regenerated.clone().into_state(state), Vec::new())));
    }
    for scale in OVERSHOOTS {
        let mut beyond = state.clone();
        // The path may end with the edit, as when a radius shrinks to nothing.
        let Ok(trial) = detect::examine(state, timeline, 1.0 + window * scale) else { break };
        let Ok(points) = attempt(&mut beyond, timeline, control, &trial)? else { continue };
        let back = detect::examine(&beyond, timeline, 1.0)?;
        if points.iter().all(|point| point.t <= 1.0) && only_touches(&back) {
            tracing::debug!(target: "pushpull::attempt", scale, "overshoot");
            return Ok(Some((back.regenerated.into_state(&beyond), points)));
        }
    }
    Ok(None)
}

fn attempt(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    trial: &Trial,
) -> Result<Result<Points, Stuck>, Refusal> {
    let beyond = trial.regenerated.t;
    if trial.faults.is_empty() {
        *state = trial.regenerated.clone().into_state(state);
        return Ok(Ok(Vec::new()));
    }
    let stage = Stage::new(state, timeline, beyond)?;
    let scene = Scene::new(&stage, timeline, &trial.regenerated, control.speed * (beyond - state.t))?;
    let next = resolve::resolve(&scene, &trial.faults);
    timeline.may_go_on(state)?;
    let next = match next {
        Ok(next) => next,
        Err(stuck) => return Ok(Err(stuck)),
    };
    let points =
        if same_topology(&state.body, &next.body) { Vec::new() } else { describe(&scene, timeline, control, trial)? };
    *state = next;
    Ok(Ok(points))
}

/// Whether the faces, and the corners between their neighbours, are as they were. Seams' leftovers make no difference.
fn same_topology(before: &Body, after: &Body) -> bool {
    let is_same = |(id, face): (FaceId, &Face)| {
        before.faces.get(id).is_some_and(|old| {
            !(old.edited || face.edited)
                || old.reversed == face.reversed && surroundings(before, id) == surroundings(after, id)
        })
    };
    before.faces.len() == after.faces.len() && after.faces.changed_since(&before.faces).all(is_same)
}

/// The neighbours between which a face has its corners, and one neighbour twice over for each of its loops, in order.
fn surroundings(body: &Body, face: FaceId) -> Vec<[FaceId; 2]> {
    let mut all = Vec::new();
    for walk in body.faces[face].loops.iter() {
        let beyond: Vec<FaceId> = walk.iter().map(|coedge| body.edges[coedge.edge].across(face)).collect();
        all.extend(cyclic::pairs(&beyond).filter(|(a, b)| a != b).map(|(a, b)| [*a, *b]));
        all.extend(beyond.iter().min().map(|least| [*least; 2]));
    }
    all.sort_unstable();
    all
}

/// Why a critical point could not be passed.
fn explain(state: &State, timeline: &Timeline, t: f64, stuck: &Stuck, trial: &Trial) -> Result<Refusal, Refusal> {
    let stage = Stage::new(state, timeline, trial.regenerated.t)?;
    let origins = |faces: &[FaceId]| faces.iter().map(|face| state.front.origin(*face)).collect::<Vec<_>>();
    if let Some(face) = stuck.faces.iter().find(|face| matches!(stage.surface(**face), Surface::Unknown)) {
        let failure = Failure::Unsupported("the edit reaches a face whose surface could not be read".into());
        return Ok(refusal(failure, origins(&[*face]), None, t));
    }
    for edge in trial.regenerated.lost_edges.iter().map(|edge| &state.body.edges[*edge]) {
        if let Some(point) = [0.5, 0.0, 1.0].into_iter().find_map(|at| parted(&stage, edge, at)) {
            return Ok(refusal(Failure::FacesSeparate, origins(&edge.faces), Some(point), t));
        }
    }
    let fault = &trial.faults[0];
    let failure = Failure::Unresolved(stuck.reason.into());
    Ok(refusal(failure, origins(&fault.faces(state)), stuck.point.or(Some(fault.point)), t))
}

/// The point at a share of an edge, if its two surfaces no longer meet anywhere across from there.
fn parted(stage: &Stage, edge: &Edge, at: f64) -> Option<Point> {
    let meeting = Meeting::crossing(stage.surface(edge.faces[0]), stage.surface(edge.faces[1]));
    let (point, along) = (edge.span.point(at), edge.span.heading(at));
    let reach = edge.span.length() / 100.0;
    let across = stage.state.body.faces[edge.faces[0]].normal(point).cross(&along) * reach;
    let touches =
        Meeting { tangent: true, ..meeting }.settle(point).is_some_and(|at| meeting.gap(at) <= tolerance::KNIT);
    let crosses = |side: Vector| {
        meeting.settle(point + side).is_some_and(|found| (found - point).dot(&along).abs() <= 10.0 * reach)
    };
    (!touches && !crosses(across) && !crosses(-across)).then_some(point)
}

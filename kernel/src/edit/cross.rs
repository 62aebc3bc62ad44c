//! Getting from just before a critical point to just after it.

use super::attempts::{ATTEMPTS, Attempt, EVERY_FREEDOM, OVERSHOOTS};
use super::describe::describe;
use super::detect::{self, Crossing, Fault, FaultKind, StepControl, Trial};
use super::path::{Refusal, refusal};
use super::resolve::{self, Freedom, Scene, Stuck};
use super::state::{Stage, State};
use super::timeline::Timeline;
use super::{CriticalPoint, Failure};
use crate::brep::{Body, EdgeId, Face, FaceId};
use crate::geometry::effort::{self, Budget};
use crate::geometry::{Meeting, Point, Surface, cyclic, relax, solve, tolerance};

/// The farthest beyond the end of an edit that its topology is looked for, in millimetres.
const LONGEST_OVERSHOOT: f64 = 0.03;
/// The evaluations that one critical point may take, so that a hopeless one leaves some for another scheme.
const CROSSING_EFFORT: i64 = 12_000_000;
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
    let allowance = CROSSING_EFFORT + more;
    let budget = Budget::new(allowance);
    tracing::debug!(first.t, first.window, control.speed, faults = %listed(state, &first.trial.faults), "crossing");
    let stuck = match search(state, timeline, control, first, allowance / 2) {
        Ok(Ok(points)) => return Ok(points),
        Ok(Err(stuck)) => stuck,
        Err(refusal) if refusal.failure == Failure::Cancelled => return Err(refusal),
        Err(refusal) => effort::check().err().ok_or(refusal)?.into(),
    };
    drop(budget);
    // Saying why takes little, and is worth more than the budget.
    Err(effort::uncounted(|| explain(state, timeline, control, first, &stuck))?)
}

/// Makes the attempts in turn, each with at most a `share` of evaluations. Says why the first failed if all do.
fn search(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    first: &Crossing,
    share: i64,
) -> Result<Result<Points, Stuck>, Refusal> {
    let (mut tried, mut first_stuck) = (Vec::new(), None);
    for Attempt { name, scale, freedoms } in ATTEMPTS {
        let only_rewires = freedoms == [Freedom::Rewire];
        // Edges that cross are a matter for rewiring only where a corner is at fault as well.
        if only_rewires && first.trial.regenerated.lost_edges.is_empty() {
            continue;
        }
        // Where the edit ends on the critical point, new edges have no length and faces come flush. Cells tell what
        // is left there and corners may not, so the cells go first.
        if only_rewires && first_stuck.is_none() && 1.0 - first.t <= control.instant() {
            continue;
        }
        let other =
            (scale != 1.0).then(|| Crossing::new(state, timeline, first.t, first.window * scale)).transpose()?;
        let trial = &other.as_ref().unwrap_or(first).trial;
        // Several windows may end with the edit, and a narrow one before anything has happened.
        let key = (trial.regenerated.t, only_rewires);
        if tried.contains(&key) || scale < 1.0 && trial.faults.is_empty() {
            continue;
        }
        tried.push(key);
        match attempt(state, timeline, control, trial, freedoms, share)? {
            Ok(points) => {
                tracing::debug!(target: "pushpull::attempt", "through {name}");
                return Ok(Ok(points));
            }
            Err(_) if only_rewires => {}
            Err(stuck) => first_stuck = first_stuck.or(Some(stuck)),
        }
    }
    let stuck = first_stuck.expect("the usual window is always tried");
    let Some((end, points)) = on_the_brink(state, timeline, control, first)? else { return Ok(Err(stuck)) };
    tracing::debug!(target: "pushpull::attempt", "on the brink");
    *state = end;
    Ok(Ok(points))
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
        let Ok(points) = attempt(&mut beyond, timeline, control, &trial, &EVERY_FREEDOM, i64::MAX)? else { continue };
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
    freedoms: &[Freedom],
    mut share: i64,
) -> Result<Result<Points, Stuck>, Refusal> {
    let beyond = trial.regenerated.t;
    if trial.faults.is_empty() {
        *state = trial.regenerated.clone().into_state(state);
        return Ok(Ok(Vec::new()));
    }
    let stage = Stage::new(state, timeline, beyond)?;
    let scene = Scene::new(&stage, timeline, &trial.regenerated, control.speed * (beyond - state.t))?;
    let next = effort::out_of(&mut share, || resolve::resolve_with(&scene, &trial.faults, freedoms));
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
fn explain(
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
    if let Some(fault) = trial.faults.iter().find(|fault| is_corner_gone(&scene, fault)) {
        return Ok(refusal(Failure::FacesSeparate, origins(&fault.faces(state)), Some(fault.point), t));
    }
    let fault = &trial.faults[0];
    let failure = Failure::Unresolved(stuck.reason.into());
    Ok(refusal(failure, origins(&fault.faces(state)), stuck.point.or(Some(fault.point)), t))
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
    [0.5].into_iter().chain(flattest).find(is_apart).map(|at| span.point(at))
}

/// A line for each fault, for the log.
fn listed(state: &State, faults: &[Fault]) -> String {
    let line = |fault: &Fault| {
        let faces = fault
            .faces(state)
            .into_iter()
            .map(|face| format!("{}{}", if state.front.moves(face) { "moving " } else { "" }, state.body.label(face)));
        let (faces, gap) =
            (faces.collect::<Vec<_>>().join(", "), state.body.widest_gap(fault.edges(state).into_iter()));
        let touch = if fault.through { "" } else { " (a touch)" };
        format!("\n    {:?}{touch} at {:.5?}, gap {gap:.0e}: {faces}", fault.kind, fault.point.coords.as_slice())
    };
    faults.iter().map(line).collect()
}

//! Getting from just before a critical point to just after it.

use super::attempts::{ATTEMPTS, Attempt, EVERY_FREEDOM, OVERSHOOTS};
use super::describe::describe;
use super::detect::{self, Crossing, Fault, StepControl, Trial};
use super::explain::explain;
use super::path::Refusal;
use super::resolve::{self, Freedom, Scene, Stuck};
use super::state::{Stage, State};
use super::timeline::Timeline;
use super::{CriticalPoint, Failure};
use crate::brep::{Body, Face, FaceId};
use crate::geometry::cyclic;
use crate::geometry::effort::{self, Budget};

/// The farthest beyond the end of an edit that its topology is looked for, in millimetres.
const LONGEST_OVERSHOOT: f64 = 0.03;
/// The evaluations that one critical point may take, so that a hopeless one leaves some for another scheme.
const CROSSING_EFFORT: i64 = 20_000_000;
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
    let stuck = match search(&ATTEMPTS, state, timeline, control, first, allowance / 2) {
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
    attempts: &[Attempt],
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    first: &Crossing,
    share: i64,
) -> Result<Result<Points, Stuck>, Refusal> {
    let (mut tried, mut first_stuck) = (Vec::new(), None);
    for &Attempt { name, scale, freedoms } in attempts {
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
        tracing::debug!(target: "pushpull::attempt", "trying {name}");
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
    let allowed = share;
    let next = effort::out_of(&mut share, || resolve::resolve_with(&scene, &trial.faults, freedoms));
    tracing::debug!(target: "pushpull::attempt", evaluations = allowed - share, stuck = next.as_ref().err().map(|it| it.reason));
    state.may_go_on(timeline)?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cancel;
    use crate::edit::ends;
    use crate::edit::slide::Slide;

    #[test]
    fn each_attempt_by_itself_takes_a_top_past_a_chamfer() {
        let block = include_bytes!("../../../examples/parts/chamfered-block.step");
        let path = Slide::new(block, [10.0, 15.0, 20.0], [0.0, 0.0, -7.0]);
        let (body, cancel) = (&path.body, Cancel::default());
        let timeline = Timeline::new(&path, &cancel);
        for attempt in ATTEMPTS {
            let name = attempt.name;
            let mut state = ends::start(body, &timeline).unwrap();
            let control = StepControl::new(&state, &timeline).unwrap();
            let next = |state: &mut State| detect::next_critical_point(state, &timeline, &control, 1.0).unwrap();
            let first = next(&mut state).unwrap();
            let points = search(&[attempt], &mut state, &timeline, &control, &first, i64::MAX).unwrap().expect(name);
            assert!(points.len() == 1 && (points[0].t - first.t).abs() < 1e-9, "{name}: {points:?}");
            assert!(next(&mut state).is_none(), "{name}");
            let after = ends::finish(body, state, points).unwrap().body;
            assert!(after.faces.len() == 6 && (after.volume() - 40.0 * 30.0 * 13.0).abs() < 1e-6, "{name}");
        }
    }
}

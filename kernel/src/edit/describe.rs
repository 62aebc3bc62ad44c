//! Saying what happened at a critical point.

use std::collections::BTreeSet;

use super::detect::{self, Event, Fault, FaultKind, StepControl, Trial};
use super::path::Refusal;
use super::resolve::{self, Scene};
use super::state::State;
use super::timeline::Timeline;
use super::{Change, CriticalEvent, CriticalPoint, EventKind};
use crate::brep::FaceId;
use crate::geometry::{Point, tolerance};

/// Events nearer than this, in millimetres, are one.
const SAME_PLACE: f64 = 100.0 * tolerance::KNIT;
/// The halvings that place a critical point which no equation explains.
const HALVINGS: usize = 12;

/// The critical points between the two ends of a scene, in ascending order.
pub(super) fn describe(
    scene: &Scene,
    timeline: &Timeline,
    control: &StepControl,
    trial: &Trial,
) -> Result<Vec<CriticalPoint<FaceId>>, Refusal> {
    let state = scene.stage.state;
    let mut events = detect::events(state, timeline, trial, control, false)?;
    // A vertex of too many faces starts to split at once, though it may take a while to show.
    let overfull = |fault: &Fault| matches!(fault.kind, FaultKind::Parted(_)) && fault.faces(state).len() > 3;
    // So does a tangent join that is not kept.
    let sharpens = |fault: &Fault| state.t == 0.0 && fault.edges(state).iter().any(|edge| state.body.is_tangent(*edge));
    if events.is_empty() && !trial.faults.iter().any(|fault| overfull(fault) || sharpens(fault)) {
        events.push(bisect(state, timeline, trial)?);
    }
    let faces: BTreeSet<FaceId> = trial
        .faults
        .iter()
        .flat_map(|fault| fault.faces(state))
        .chain(events.iter().flat_map(|event| event.entities.concat()))
        .collect();
    let flush = resolve::flush_pairs(scene, faces.iter().copied());
    let simultaneous = |a: &Event, b: &Event| {
        // Near a tangency an equation has a double root, and gives its instant far less well than its place.
        let same_place = (a.point - b.point).norm() <= SAME_PLACE;
        let slack =
            control.instant() + (a.gap.max(b.gap) - tolerance::KNIT) / control.speed + 4.0 * (a.doubt + b.doubt);
        b.t - a.t <= slack || same_place && b.t - a.t <= SAME_PLACE / control.speed
    };
    let points = events.chunk_by(simultaneous).map(|group| {
        let mut events: Vec<CriticalEvent<FaceId>> = Vec::new();
        // Corners say more than the faces that lie flush, and less than a tangency at the same place.
        let mut group: Vec<&Event> = group.iter().collect();
        let t = group.iter().min_by(|a, b| a.doubt.total_cmp(&b.doubt)).map_or(0.0, |event| event.t);
        group.sort_by_key(|event| (event.change == Change::NewConnection, event.kind));
        for event in group.into_iter().map(|event| name(state, event, &flush)) {
            let near = |other: &CriticalEvent<FaceId>| {
                (Point::from(other.point) - Point::from(event.point)).norm() <= SAME_PLACE
            };
            if !events.iter().any(|other| near(other) || other.faces[..2] == event.faces[..2]) {
                events.push(event);
            }
        }
        let at_the_end = (1.0 - t.min(trial.regenerated.t)).abs() <= control.instant();
        CriticalPoint { t: if at_the_end { 1.0 } else { t }, events }
    });
    Ok(points.collect())
}

/// An event with the faces of the part as it was loaded: a moving one, what it meets, and then the rest.
fn name(state: &State, event: &Event, flush: &[[FaceId; 2]]) -> CriticalEvent<FaceId> {
    let all = event.faces(state);
    let flush = flush.iter().find(|pair| pair.iter().all(|face| all.contains(face)));
    let only =
        |side: usize| event.entities[side].iter().copied().filter(move |face| !event.entities[1 - side].contains(face));
    let mut faces: Vec<FaceId> = match flush {
        Some(pair) => pair.to_vec(),
        None => {
            let side = usize::from(!only(0).any(|face| state.front.moves(face)));
            let mover = only(side).find(|face| state.front.moves(*face));
            mover.into_iter().chain(only(1 - side)).chain(all.iter().copied()).collect()
        }
    };
    if let Some(mover) = faces.iter().position(|face| state.front.moves(*face)) {
        faces[..=mover].rotate_right(1);
    }
    let mut seen = BTreeSet::new();
    let mut faces: Vec<FaceId> =
        faces.into_iter().filter(|face| seen.insert(*face)).map(|face| state.front.origin(face)).collect();
    faces.resize(faces.len().max(2), faces[0]);
    let kind = if flush.is_some() { EventKind::FaceContact } else { event.kind };
    CriticalEvent { kind, change: event.change, faces, point: event.point.into() }
}

/// The safeguard for a change of topology that no equation explains: the instant at which the first fault appears.
fn bisect(state: &State, timeline: &Timeline, trial: &Trial) -> Result<Event, Refusal> {
    let (mut valid, mut faulty, mut fault) = (state.t, trial.regenerated.t, trial.faults[0].clone());
    for _ in 0..HALVINGS {
        let t = (valid + faulty) / 2.0;
        match detect::examine(state, timeline, t)?.faults.into_iter().next() {
            Some(found) => (faulty, fault) = (t, found),
            None => valid = t,
        }
    }
    let (kind, change) = match fault.kind {
        FaultKind::Parted(_) => (EventKind::EndTangency, Change::LostConnection),
        FaultKind::Collapsed(_) => (EventKind::EndIncidence, Change::LostConnection),
        FaultKind::Crossed { .. } | FaultKind::Pierced { .. } => (EventKind::EndIncidence, Change::NewConnection),
        FaultKind::Touched(_) => (EventKind::FaceContact, Change::NewConnection),
    };
    let entities = [fault.faces(state).into_iter().collect(), Default::default()];
    let (edges, within) = Default::default();
    Ok(Event {
        doubt: faulty - valid,
        t: if valid == state.t { valid } else { faulty },
        point: fault.point,
        kind,
        change,
        entities,
        edges,
        within,
        gap: tolerance::KNIT,
    })
}

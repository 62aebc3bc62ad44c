//! A feature that was used up in a void arrives whole, if the void was all that lay in its way.

use std::collections::BTreeSet;

use super::detect::{self, StepControl};
use super::follow::follow;
use super::path::{Backwards, Path, Refusal};
use super::regenerate::regenerate;
use super::resolve::{self, Scene, TRAVELS_IN_REACH};
use super::state::{Stage, State};
use super::timeline::Timeline;
use super::{Change, CriticalPoint};
use crate::Cancel;
use crate::brep::FaceId;

/// The fewest strides in which the old topology is carried to the end, to see that it loses no edge on the way.
const STRIDES: f64 = 8.0;

pub(super) struct Revival {
    pub state: State,
    /// The critical points from the one at which the faces come back.
    pub returns: Vec<CriticalPoint<FaceId>>,
}

/// The end of the edit reached in one go, if that has moved faces which `stepwise` has lost.
pub(super) fn revive(
    start: &State,
    stepwise: &State,
    path: &dyn Path,
    control: &StepControl,
    cancel: &Cancel,
) -> Result<Option<Revival>, Refusal> {
    if alive(stepwise) == alive(start) || stepwise.body.faces.len() == 0 {
        return Ok(None);
    }
    let timeline = Timeline::new(path, cancel);
    if !survives(start, &timeline, control)? {
        return Ok(None);
    }
    let trial = detect::examine(start, &timeline, 1.0)?;
    let stage = Stage::new(start, &timeline, 1.0)?;
    let scene = Scene::new(&stage, &timeline, &trial.regenerated, control.speed / TRAVELS_IN_REACH)?;
    let arrived = match (trial.regenerated.lost_edges.is_empty(), trial.faults.is_empty()) {
        (false, _) => None,
        (true, true) => Some(trial.regenerated.clone().into_state(start)),
        (true, false) => resolve::resolve(&scene, &trial.faults).ok(),
    };
    stepwise.may_go_on(&timeline)?;
    let Some(arrived) = arrived.filter(|arrived| alive(arrived) > alive(stepwise)) else { return Ok(None) };

    // Going back from the end, the faces are used up where, going forward, they come back.
    let backwards = Backwards(path);
    let timeline = Timeline::new(&backwards, cancel);
    let mut returning = State { t: 0.0, ..arrived.clone() };
    let mut points = Vec::new();
    follow(&mut returning, &timeline, control, &BTreeSet::new(), &mut points, |state, _| {
        alive(state) <= alive(stepwise)
    })?;
    if alive(&returning) > alive(stepwise) {
        return Ok(None);
    }
    points.reverse();
    for point in &mut points {
        point.t = 1.0 - point.t;
        for event in &mut point.events {
            event.change =
                if event.change == Change::NewConnection { Change::LostConnection } else { Change::NewConnection };
        }
    }
    Ok(Some(Revival { state: arrived, returns: points }))
}

/// How many of the path's faces a state still has, whole or in pieces.
fn alive(state: &State) -> usize {
    state.front.movers.values().collect::<BTreeSet<_>>().len()
}

/// Whether the old topology keeps all its edges from start to end, if it may pass through other faces meanwhile.
fn survives(start: &State, timeline: &Timeline, control: &StepControl) -> Result<bool, Refusal> {
    let mut ghost = start.clone();
    let strides = STRIDES.max((1.0 / control.stride).round());
    for stride in 1..=strides as usize {
        let regenerated = regenerate(&Stage::new(&ghost, timeline, stride as f64 / strides)?);
        if !regenerated.lost_edges.is_empty() {
            return Ok(false);
        }
        ghost = regenerated.into_state(&ghost);
    }
    Ok(true)
}

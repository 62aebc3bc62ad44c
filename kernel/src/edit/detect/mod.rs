//! Algorithm 1: finding the next critical point by looking back from beyond it.

mod confirm;
mod contact;
mod entity;
mod equations;
mod event;
mod fault;
mod glance;
mod graph;
mod infer;
mod loops;
mod step;
mod survey;
#[cfg(test)]
mod tests;
mod trial;

pub(super) use self::confirm::events;
pub(super) use self::event::Event;
pub(super) use self::fault::{Fault, FaultKind};
pub(super) use self::step::StepControl;
use self::trial::look_ahead;
pub(super) use self::trial::{Trial, examine, inspect};
use super::path::Refusal;
use super::state::State;
use super::timeline::Timeline;

/// A window is widened for the edges that turn out to be at fault, if they need this many times its width.
const TOO_NARROW: f64 = 1.5;

/// A critical point that lies just ahead of a state, or just behind it.
pub(super) struct Crossing {
    pub t: f64,
    /// How far beyond `t` it is to be resolved.
    pub window: f64,
    /// The state regenerated there.
    pub trial: Trial,
}

impl Crossing {
    pub fn new(state: &State, timeline: &Timeline, t: f64, window: f64) -> Result<Self, Refusal> {
        let beyond = if t + 2.0 * window >= 1.0 { 1.0 } else { t + window };
        Ok(Self { t, window, trial: examine(state, timeline, beyond)? })
    }
}

/// Advances a state to just before its next critical point, or to the end of the edit. The first look is `stride`
/// ahead.
pub(super) fn next_critical_point(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    mut stride: f64,
) -> Result<Option<Crossing>, Refusal> {
    // Each time that the equations mislead, the next look is by halves, so that the search always closes in.
    let mut trusted = true;
    while state.t < 1.0 {
        stride = stride.min(control.stride);
        let t = if state.t + 1.01 * stride >= 1.0 { 1.0 } else { state.t + stride };
        let trial = look_ahead(state, timeline, t)?;
        let t = trial.regenerated.t;
        tracing::trace!(from = state.t, to = t, faults = ?trial.faults, "a look ahead");
        let Some(fault) = trial.faults.first() else {
            stride *= 2.0;
            *state = trial.regenerated.into_state(state);
            continue;
        };
        let event = if trusted { events(state, timeline, &trial, control, true)?.into_iter().next() } else { None };
        let Some(event) = event else {
            let window =
                control.window(state, timeline, &fault.faces(state), fault.point)?.width(trial.clearance(state));
            if t - state.t <= window {
                let beyond = Crossing::new(state, timeline, t, window)?;
                return Ok(Some(if beyond.trial.faults.is_empty() { Crossing { trial, ..beyond } } else { beyond }));
            }
            (stride, trusted) = ((t - state.t) / 2.0, true);
            continue;
        };
        tracing::trace!(?event, "an event");
        match approach(state, timeline, control, &event)? {
            Approach::Reached(crossing) => return Ok(Some(*crossing)),
            Approach::Forestalled(nearer) => (stride, trusted) = (nearer, nearer < 0.9 * (t - state.t)),
            Approach::Passed(window) => (stride, trusted) = ((t - state.t).max(window), false),
        }
    }
    Ok(None)
}

/// What comes of going up to an event.
enum Approach {
    Reached(Box<Crossing>),
    /// An earlier event left no trace in the first trial. It shows this far ahead of the state.
    Forestalled(f64),
    /// The event leaves no fault, and the state has gone a window of this width beyond it.
    Passed(f64),
}

/// Advances a state to a window before an event, and looks a window beyond it.
fn approach(state: &mut State, timeline: &Timeline, control: &StepControl, event: &Event) -> Result<Approach, Refusal> {
    let scale = control.window(state, timeline, &event.faces(state), event.point)?;
    let mut window = scale.width(step::clearance(&state.body, event.edges.iter().copied()));
    while event.t - window > state.t + window {
        let before = look_ahead(state, timeline, event.t - window)?;
        let needed = scale.width(before.clearance(state));
        if before.faults.is_empty() {
            *state = before.regenerated.into_state(state);
        } else if needed > TOO_NARROW * window {
            // Sloppy edges touch well before their surfaces do.
            window = needed;
        } else {
            return Ok(Approach::Forestalled(before.regenerated.t - state.t));
        }
    }
    let mut crossing = Crossing::new(state, timeline, event.t.max(state.t), window)?;
    let needed = scale.width(crossing.trial.clearance(state));
    if needed > TOO_NARROW * window {
        crossing = Crossing::new(state, timeline, crossing.t, needed)?;
    }
    if !crossing.trial.faults.is_empty() {
        return Ok(Approach::Reached(Box::new(crossing)));
    }
    *state = crossing.trial.regenerated.into_state(state);
    Ok(Approach::Passed(window))
}

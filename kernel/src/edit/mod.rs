//! Push-pull edits: Algorithm 2.

mod apply;
mod cross;
mod describe;
mod detect;
mod drive;
mod ends;
mod error;
mod path;
mod regenerate;
mod remove;
mod report;
mod request;
mod resolve;
mod revive;
mod scheme;
mod shape;
mod state;
mod timeline;

pub use error::{EditError, Failure};
pub use report::{Change, CriticalEvent, CriticalPoint, EventKind, Outcome};
pub use request::{Action, CopyStep, Driven, Edit, Plane, Scheme};

use self::detect::StepControl;
use self::path::{Edited, Path, Refusal, refusal};
use self::remove::remove;
use self::revive::Revival;
use self::state::State;
use self::timeline::Timeline;
use crate::Cancel;
use crate::brep::{Body, FaceId};
use crate::geometry::effort;

/// An edit may meet this many critical points for each face of the body, before it is taken to go on for ever.
const CROSSINGS_PER_FACE: usize = 16;

/// The evaluations that each critical point earns, so that an edit is not cut short merely for having many.
const EFFORT_PER_POINT: i64 = 250_000;

fn push_pull(body: &Body, path: &dyn Path, keep_topology: bool, cancel: &Cancel) -> Result<Edited, Refusal> {
    let timeline = Timeline::new(path, cancel);
    let start = ends::start(body, &timeline)?;
    if start.front.movers.is_empty() {
        return ends::finish(body, start, Vec::new());
    }
    let control = StepControl::new(&start, &timeline)?;
    let (mut state, mut points) = (start.clone(), Vec::new());
    follow(&mut state, &timeline, &control, &mut points, |_, points| keep_topology && !points.is_empty())?;
    if let Some(CriticalPoint { t, events }) = points.first().filter(|_| keep_topology) {
        return Err(refusal(Failure::TopologyChanges, events[0].faces.clone(), Some(events[0].point.into()), *t));
    }
    if let Some(Revival { state: arrived, returns }) = revive::revive(&start, &state, path, &control, cancel)? {
        points.retain(|point| returns.first().is_none_or(|first| point.t < first.t - control.instant()));
        points.extend(returns);
        state = arrived;
    }
    ends::finish(body, state, points)
}

/// Detects and resolves critical points in turn, to the end of the edit or until `enough` says so.
fn follow(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    points: &mut Vec<CriticalPoint<FaceId>>,
    enough: impl Fn(&State, &[CriticalPoint<FaceId>]) -> bool,
) -> Result<(), Refusal> {
    let mut stride = control.stride;
    for _ in 0..CROSSINGS_PER_FACE * (state.body.faces.len() + 1) {
        if state.front.movers.is_empty() || enough(state, points) {
            return Ok(());
        }
        let from = state.t;
        let Some(crossing) = detect::next_critical_point(state, timeline, control, stride)? else { return Ok(()) };
        // Where critical points crowd, a long look would find many faults and use one.
        stride = (2.0 * (crossing.t - from)).max(stride / 3.0).max(8.0 * crossing.window);
        for point in cross::cross(state, timeline, control, &crossing)? {
            // What happens at the very start, as when a vertex of four faces splits, is part of setting out.
            if point.t > points.last().map_or(0.0, |last| last.t) + control.instant() {
                effort::refund(EFFORT_PER_POINT);
                points.push(point);
            }
        }
    }
    Err(state.refusal(Failure::Unresolved("the critical points do not come to an end".into())))
}

//! Push-pull edits: Algorithm 2.

mod apply;
mod attempts;
mod audit;
mod blend;
mod cross;
mod describe;
mod detect;
mod drive;
mod edited;
mod ends;
mod error;
mod explain;
mod hand_over;
mod input_faults;
mod path;
mod regenerate;
mod remove;
mod report;
mod request;
mod resolve;
mod revive;
mod scaffold;
mod scheme;
mod shape;
mod state;
mod timeline;
mod untangle;

use std::collections::BTreeSet;

pub use error::{EditError, Failure};
pub use report::{Change, CriticalEvent, CriticalPoint, EventKind, Outcome};
pub use request::{Action, CopyStep, Driven, Edit, Plane, Scheme, SelectedAs};

use self::detect::StepControl;
use self::path::{Edited, Path, Refusal, Shortened, refusal};
use self::remove::remove;
use self::revive::Revival;
use self::state::State;
use self::timeline::Timeline;
use crate::Cancel;
use crate::brep::{Body, FaceId};
use crate::geometry::{Surface, effort};

/// An edit may meet this many critical points for each face of the body, before it is taken to go on for ever.
const CROSSINGS_PER_FACE: usize = 16;

/// The evaluations that each critical point earns, so that an edit is not cut short merely for having many.
const EFFORT_PER_POINT: i64 = 250_000;

/// The evaluations that each free-form face earns in an offset, where every edge of it is fitted anew at each step.
const EFFORT_PER_OFFSET: i64 = 24_000_000;

/// Takes a body along a path.
fn push_pull(body: &Body, path: &dyn Path, keep_topology: bool, cancel: &Cancel) -> Result<Edited, Refusal> {
    Ok(advance(body, path, &BTreeSet::new(), keep_topology, cancel)?.0)
}

/// Takes a body along a path, to its end or to where one of the driven `fillets` is handed over to another face.
/// Returns how far that is, and the edit up to there.
fn advance(
    body: &Body,
    path: &dyn Path,
    fillets: &BTreeSet<FaceId>,
    keep_topology: bool,
    cancel: &Cancel,
) -> Result<(Edited, f64), Refusal> {
    let timeline = Timeline::new(path, cancel);
    let start = ends::with_split_corners(ends::start(body, &timeline)?, &timeline)?;
    if start.front.movers.is_empty() {
        return Ok((ends::finish(body, start, Vec::new())?, 1.0));
    }
    if timeline.at(1.0)?.iter().any(|moved| matches!(&moved.surface, Surface::Freeform(it) if it.is_offset())) {
        effort::refund(start.freeform_effort(EFFORT_PER_OFFSET));
    }
    let control = StepControl::new(&start, &timeline)?;
    let (mut state, mut points) = (start.clone(), Vec::new());
    let enough = |_: &State, points: &[_]| keep_topology && !points.is_empty();
    let handed_over = follow(&mut state, &timeline, &control, fillets, &mut points, enough)?;
    if let Some(reached) = handed_over {
        let scaled = |refusal: Refusal| Refusal { reach: refusal.reach * reached, ..refusal };
        return Ok((push_pull(body, &Shortened(path, reached), keep_topology, cancel).map_err(scaled)?, reached));
    }
    if let Some(CriticalPoint { t, events }) = points.first().filter(|_| keep_topology) {
        return Err(refusal(Failure::TopologyChanges, events[0].faces.clone(), Some(events[0].point.into()), *t));
    }
    if let Some(Revival { state: arrived, returns }) = revive::revive(&start, &state, path, &control, cancel)? {
        tracing::debug!(target: "pushpull::attempt", "revived");
        points.retain(|point| returns.first().is_none_or(|first| point.t < first.t - control.instant()));
        points.extend(returns);
        state = arrived;
    }
    Ok((ends::finish(body, state, points)?, 1.0))
}

/// Detects and resolves critical points in turn, to the end of the edit or until `enough` says so. If it stops
/// because one of the `fillets` is handed over, it says when that is.
fn follow(
    state: &mut State,
    timeline: &Timeline,
    control: &StepControl,
    fillets: &BTreeSet<FaceId>,
    points: &mut Vec<CriticalPoint<FaceId>>,
    enough: impl Fn(&State, &[CriticalPoint<FaceId>]) -> bool,
) -> Result<Option<f64>, Refusal> {
    let mut stride = control.stride;
    for _ in 0..CROSSINGS_PER_FACE * (state.body.faces.len() + 1) {
        if state.front.movers.is_empty() || enough(state, points) {
            return Ok(None);
        }
        let from = state.t;
        let Some(crossing) = detect::next_critical_point(state, timeline, control, stride)? else { return Ok(None) };
        tracing::debug!(crossing.t, crossing.window, faults = ?crossing.trial.faults, "a critical point");
        let is_on_the_way = from < crossing.t && crossing.t < 1.0 - control.instant();
        if is_on_the_way && hand_over::happens(state, timeline, &crossing, fillets)? {
            return Ok(Some(crossing.t));
        }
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
    Err(state.refusal(Failure::Unresolved("the topology keeps changing".into())))
}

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
mod follow;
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
#[cfg(test)]
mod slide;
mod state;
mod timeline;
mod untangle;

use std::collections::BTreeSet;

pub use error::{EditError, Failure};
pub use report::{Change, CriticalEvent, CriticalPoint, EventKind, Outcome};
pub use request::{Action, CopyStep, Driven, Edit, Plane, Scheme, SelectedAs};

use self::detect::StepControl;
use self::follow::follow;
use self::path::{Edited, Path, Refusal, Shortened, refusal};
use self::remove::remove;
use self::revive::Revival;
use self::state::State;
use self::timeline::Timeline;
use crate::Cancel;
use crate::brep::{Body, FaceId};
use crate::geometry::{Surface, effort};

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

//! The loop of Algorithm 2: find the next critical point, and cross it.

use std::collections::BTreeSet;

use super::detect::StepControl;
use super::error::Failure;
use super::path::Refusal;
use super::report::CriticalPoint;
use super::state::State;
use super::timeline::Timeline;
use super::{cross, detect, hand_over};
use crate::brep::FaceId;
use crate::geometry::effort;

/// An edit may meet this many critical points for each face of the body, before it is taken to go on for ever.
const CROSSINGS_PER_FACE: usize = 16;

/// The evaluations that each critical point earns, so that an edit is not cut short merely for having many.
const EFFORT_PER_POINT: i64 = 5_000_000;

/// Detects and resolves critical points in turn, to the end of the edit or until `enough` says so. If it stops
/// because one of the `fillets` is handed over, it says when that is.
pub(super) fn follow(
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

//! Which of the events that are inferred really happen.

use super::event::Event;
use super::infer;
use super::step::StepControl;
use super::trial::Trial;
use crate::brep::Side;
use crate::edit::path::Refusal;
use crate::edit::regenerate::{Regenerated, regenerate_only};
use crate::edit::state::{Stage, State};
use crate::edit::timeline::Timeline;

/// How many of its gaps an event may be from an edge, since a shallow angle magnifies them.
const GAPS_OFF: f64 = 20.0;

/// The real events among those that may have caused a trial's faults, in ascending order.
/// With `first_only`, the search ends at the earliest instant that has any.
pub(in crate::edit) fn events(
    state: &State,
    timeline: &Timeline,
    trial: &Trial,
    control: &StepControl,
    first_only: bool,
) -> Result<Vec<Event>, Refusal> {
    let mut candidates = infer::candidates(state, timeline, &trial.regenerated, &trial.faults);
    candidates.retain(|event| {
        let slack = event.gap / control.speed;
        (state.t - slack..=trial.regenerated.t + slack).contains(&event.t)
    });
    let mut real = Vec::new();
    for group in candidates.chunk_by(|a, b| b.t - a.t <= control.instant()) {
        let borders = group.iter().flat_map(|event| &event.within).flat_map(|face| state.body.faces[*face].coedges());
        let edges = group.iter().flat_map(|event| &event.edges).copied().chain(borders.map(|coedge| coedge.edge));
        let then = regenerate_only(&Stage::new(state, timeline, group[0].t.max(state.t))?, edges);
        real.extend(group.iter().filter(|event| is_real(event, &then)).cloned());
        if first_only && !real.is_empty() {
            break;
        }
    }
    Ok(real)
}

/// Whether an event lies on its edges and in its faces, not only on their curves and surfaces.
fn is_real(event: &Event, then: &Regenerated) -> bool {
    let (body, reach) = (&then.body, GAPS_OFF * event.gap);
    let on_edge = |edge| then.lost_edges.contains(edge) || body.edges[*edge].span.distance(event.point) <= reach;
    let in_face = |face: &_| {
        let broken = body.faces[*face].coedges().any(|coedge| then.lost_edges.contains(&coedge.edge));
        broken || body.locate(*face, event.point, reach) != Side::Outside
    };
    event.edges.iter().all(on_edge) && event.within.iter().all(in_face)
}

//! The instant at which a fillet has used up the face that it rolls on, and is tangent to the next.

use std::collections::BTreeSet;

use super::detect::Crossing;
use super::path::Refusal;
use super::state::{Stage, State};
use super::timeline::Timeline;
use crate::brep::{EdgeId, FaceId};
use crate::geometry::{Meeting, Span, tolerance};

/// Where along the far edge of the face it is asked whether the fillet has reached it.
const STATIONS: [f64; 3] = [0.1, 0.5, 0.9];

/// Whether one of the `fillets` is handed over to a fixed face at a critical point. They are named as they were before
/// the edit.
pub(super) fn happens(
    state: &State,
    timeline: &Timeline,
    crossing: &Crossing,
    fillets: &BTreeSet<FaceId>,
) -> Result<bool, Refusal> {
    if fillets.is_empty() {
        return Ok(false);
    }
    let (body, front) = (&state.body, &state.front);
    let stage = Stage::new(state, timeline, crossing.t)?;
    let at_fault: BTreeSet<FaceId> = crossing.trial.faults.iter().flat_map(|fault| fault.faces(state)).collect();
    let is_reached = |fillet: FaceId, far: EdgeId, next: FaceId| {
        let (meeting, span) = (Meeting::crossing(stage.surface(fillet), stage.surface(next)), &body.edges[far].span);
        let (gap, limit) = (
            tolerance::KNIT + 2.0 * body.edge_gap(far),
            Meeting::tangent_limit(meeting.surfaces[0], meeting.surfaces[1]),
        );
        STATIONS.iter().all(|&at| meeting.gap(span.point(at)) <= gap && meeting.sine(span.point(at)) <= limit)
            && ball_fits(&stage, [fillet, next], span)
    };
    let joins = |face: FaceId, is_wanted: &dyn Fn(FaceId) -> bool| {
        let edges = body.faces[face].coedges().map(|it| (it.edge, body.edges[it.edge].across(face)));
        let fixed = edges.filter(|&(edge, other)| !front.moves(other) && is_wanted(other) && body.is_tangent(edge));
        fixed.collect::<Vec<_>>()
    };
    let mut rolling = front.movers.keys().copied().filter(|face| fillets.contains(&front.origin(*face)));
    Ok(rolling.any(|fillet| {
        let supports = joins(fillet, &|support| at_fault.contains(&support)).into_iter();
        supports.flat_map(|(_, support)| joins(support, &|_| true)).any(|(far, next)| is_reached(fillet, far, next))
    }))
}

/// Whether a fillet's ball can roll on the next face. It cannot if that curves round it as tightly as it does itself.
fn ball_fits(stage: &Stage, faces: [FaceId; 2], join: &Span) -> bool {
    /// Curvatures within this share of each other are those of one ball.
    const SAME_BALL: f64 = 2e-2;
    let point = join.point(0.5);
    let [own, next] = faces.map(|face| {
        let surface = stage.surface(face);
        let across = surface.normal(point).cross(&join.heading(0.5));
        let curvature = across.dot(&(surface.bending(point) * across));
        if stage.state.body.faces[face].reversed { -curvature } else { curvature }
    });
    next / own < 1.0 - SAME_BALL
}

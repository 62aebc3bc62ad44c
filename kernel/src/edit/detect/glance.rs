//! A round hole or boss that only glances off something is clear of it at both ends of a stride.

use super::survey::Survey;
use crate::brep::EdgeId;
use crate::geometry::{Curve, Point, tolerance};

/// The share of a stride at which two edges of a face, of which one is a whole circle, may have overlapped in passing.
pub(super) fn share(survey: &Survey, [a, b]: [EdgeId; 2]) -> Option<f64> {
    of_circle(survey, a, b).or_else(|| of_circle(survey, b, a))
}

fn of_circle(survey: &Survey, ring: EdgeId, other: EdgeId) -> Option<f64> {
    let (edge, span) = (&survey.body.edges[ring], &survey.body.edges[other].span);
    let (Curve::Circle { frame, radius }, true) = (&edge.span.curve, edge.ends[0] == edge.ends[1]) else { return None };
    // Where the centre was, as seen from the other edge.
    let from = survey.edge_carrier(other)? * survey.edge_carrier(ring)?.inverse_transform_point(&frame.origin);
    let way = frame.origin - from;
    let overlap = |point: Point| {
        let share = Some((point - from).dot(&way) / way.norm_squared()).filter(|share| 0.0 < *share && *share < 1.0)?;
        (span.distance(from + way * share) < radius - tolerance::TOUCH).then_some(share)
    };
    // The centre comes nearest to a line or an arc as it passes one of its ends, or its centre.
    let centre = if let Curve::Circle { frame, .. } = span.curve { Some(frame.origin) } else { None };
    centre.into_iter().chain([span.point(0.0), span.point(1.0)]).find_map(overlap)
}

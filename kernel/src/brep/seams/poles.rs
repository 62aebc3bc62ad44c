//! Where to put a sphere's poles.

use crate::brep::{Body, Face};
use crate::geometry::{Curve, Frame, Vector, tolerance};

/// An angle between pole and edge beyond which more does not help.
const CLEAR: f64 = 0.3;

/// A frame whose poles are clear of the face's edges, and outside the face if they can be. `None` if `frame` will do.
pub(super) fn better_axis(body: &Body, face: &Face, frame: &Frame, radius: f64) -> Option<Frame> {
    /// What a pole within the face costs, as an angle of clearance. It needs a seam.
    const INSIDE: f64 = 0.1;
    const SPREAD: u32 = 32;
    const MOST_CIRCLES: usize = 8;
    let circle_axes = face.coedges().map(|coedge| match &body.edges[coedge.edge].span.curve {
        Curve::Circle { frame, .. } => Some(frame.z),
        _ => None,
    });
    let circle_axes: Vec<Option<Vector>> = circle_axes.collect();
    let all_round =
        |axis: &Vector| circle_axes.iter().all(|it| it.is_some_and(|it| it.cross(axis).norm() < tolerance::PARALLEL));
    let best = if let Some(axis) = [Some(frame.z), *circle_axes.first()?].into_iter().flatten().find(all_round) {
        axis
    } else {
        let border = body.border(face.coedges());
        let merit = |axis: &Vector| {
            let poles = [1.0, -1.0].map(|sign| frame.origin + axis * (sign * radius));
            let facing = poles.into_iter().filter_map(|pole| border.facing(pole, |at| face.normal(at)));
            let (inside, clearance) = facing.fold((0.0, CLEAR), |(count, clearance), (_, is_inside, distance)| {
                (count + f64::from(is_inside), clearance.min(distance / radius))
            });
            clearance - INSIDE * inside
        };
        let mut best = (merit(&frame.z), frame.z);
        for axis in circle_axes.iter().flatten().copied().take(MOST_CIRCLES).chain(frame.spiral(SPREAD)) {
            if best.0 >= CLEAR {
                break;
            }
            best = std::cmp::max_by((merit(&axis), axis), best, |a, b| a.0.total_cmp(&b.0));
        }
        best.1
    };
    (best != frame.z).then(|| Frame::new(frame.origin, best, frame.x))
}

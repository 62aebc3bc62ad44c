//! The face that two fillets have used up between them, so that they join each other.

use std::collections::BTreeSet;

use super::graph::Graph;
use crate::brep::{EdgeId, FaceId};
use crate::geometry::{Curve, Frame, Surface, tolerance};

pub(super) enum Support {
    /// Some of it is left, farther along one of the fillets.
    Elsewhere(FaceId),
    /// None is left. This is the surface that touches both fillets, and whether the face looks against it.
    Lost(Surface, bool),
}

/// The support between two blends that are to be `gone`, at the edge where they join. `None` if the two stand in for
/// one edge together.
pub(super) fn used_up(graph: &Graph, gone: &BTreeSet<FaceId>, join: EdgeId) -> Option<Support> {
    let (body, edge) = (graph.body, &graph.body.edges[join]);
    let [first, second] = edge.faces.map(|face| body.blend(face).map(|blend| blend.radius));
    if first? * second? > 0.0 {
        return None;
    }
    let remnant = |face: FaceId| {
        let band = graph.band(face)?;
        let side = band.sides[band.side_of(join)?].iter();
        side.map(|coedge| graph.across(face, coedge)).find(|other| !gone.contains(other))
    };
    if let Some(face) = edge.faces.into_iter().find_map(remnant) {
        return Some(Support::Elsewhere(face));
    }
    let point = edge.span.point(0.5);
    let normal = body.faces[edge.faces[0]].normal(point);
    let surface = match &edge.span.curve {
        Curve::Line { direction, .. } => {
            Surface::Plane(Frame::new(point, direction.cross(&normal).cross(direction), *direction))
        }
        Curve::Circle { frame, radius } => {
            let (outward, along) = (normal.dot(&frame.cylindrical(point).2), normal.dot(&frame.z));
            let frame = Frame::new(frame.origin, frame.z * -(outward * along).signum(), frame.x);
            match (outward.abs() <= tolerance::PARALLEL, along.abs() <= tolerance::PARALLEL) {
                (true, _) => Surface::Plane(frame),
                (_, true) => Surface::Cylinder { frame, radius: *radius },
                _ => Surface::Cone { frame, radius: *radius, half_angle: (along / outward).abs().atan() },
            }
        }
        _ => return None,
    };
    let reversed = surface.normal(point).dot(&normal) < 0.0;
    Some(Support::Lost(surface, reversed))
}

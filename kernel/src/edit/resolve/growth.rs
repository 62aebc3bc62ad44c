//! Which fixed faces gain ground as their moving neighbours go on.

use std::collections::BTreeSet;

use super::scene::{Scene, Scope};
use crate::brep::{Coedge, EdgeId, FaceId};
use crate::geometry::{Meeting, tolerance};

/// The fixed faces of a scope that may come to reach beyond their old borders.
pub(super) fn growing(scene: &Scene, scope: &Scope) -> BTreeSet<FaceId> {
    let grows = |face: FaceId| scene.before().faces[face].coedges().any(|coedge| moves_outward(scene, face, coedge));
    let fixed = scope.faces.iter().copied().filter(|face| !scene.moves(*face));
    fixed.filter(|&face| scope.free.contains(&face) && !sharpens(scene, face) || grows(face)).collect()
}

fn moves_outward(scene: &Scene, face: FaceId, coedge: Coedge) -> bool {
    let before = scene.before();
    let other = before.edges[coedge.edge].across(face);
    if !scene.moves(other) {
        return scene.policy.discarded.contains(&other);
    }
    if before.is_tangent(coedge.edge) {
        return stays_tangent(scene, coedge.edge);
    }
    let span = before.span(coedge);
    [0.0, 0.5, 1.0].into_iter().any(|at| {
        let (distance, normal) = scene.stage.surface(other).distance(span.point(at));
        distance * normal.dot(&before.faces[face].inward(&span, at)) > 0.0
    })
}

/// Whether a moving face cuts into a fixed one that it was tangent to. Their section has a branch on each side of the
/// join, and only the one in the fixed face is meant.
fn sharpens(scene: &Scene, face: FaceId) -> bool {
    let before = scene.before();
    let mut edges = before.faces[face].coedges().map(|coedge| coedge.edge);
    edges.any(|edge| {
        scene.moves(before.edges[edge].across(face)) && before.is_tangent(edge) && !stays_tangent(scene, edge)
    })
}

/// Whether the surfaces of a tangent join still touch, and have not cut into each other.
pub(super) fn stays_tangent(scene: &Scene, id: EdgeId) -> bool {
    let edge = &scene.trial.body.edges[id];
    let contact = Meeting { surfaces: edge.faces.map(|face| scene.stage.surface(face)), tangent: true };
    let gap = tolerance::KNIT / 2.0 + scene.before().edge_gap(id);
    contact.settle(edge.span.point(0.5)).is_some_and(|point| contact.gap(point) <= gap)
}

//! Whether a moved face takes in what it reaches, or passes it and leaves its walls inside out.

use std::collections::BTreeSet;

use super::scene::{Scene, Scope};
use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::detect::{Fault, FaultKind};
use crate::geometry::{Hull, Point, Surface, tolerance};

/// The pairs of a moving face and a fixed one that lay on one surface at some instant of the scene.
pub(in crate::edit) fn flush_pairs(scene: &Scene, faces: impl Iterator<Item = FaceId> + Clone) -> Vec<[FaceId; 2]> {
    let before = scene.before();
    let is_flush = |mover: FaceId, fixed: FaceId| {
        let (moving, still) = (scene.stage.surface(mover), &before.faces[fixed].surface);
        let level = |point: Point| {
            let parallel = moving.normal(point).cross(&still.normal(point)).norm() <= tolerance::TANGENT;
            parallel && scene.sweeps(mover, point, tolerance::KNIT)
        };
        std::mem::discriminant(moving) == std::mem::discriminant(still) && before.outline(fixed).all(level)
    };
    let movers = faces.clone().filter(|face| scene.moves(*face));
    let pairs =
        movers.flat_map(|mover| faces.clone().filter(|face| !scene.moves(*face)).map(move |fixed| [mover, fixed]));
    pairs.filter(|[mover, fixed]| is_flush(*mover, *fixed)).collect()
}

/// The faces that may reappear on the other side: the walls between a moved face and a face outside its convex
/// outline, which it has come flush with or run in under.
pub(super) fn walls(scene: &Scene, scope: &Scope, faults: &[Fault]) -> BTreeSet<FaceId> {
    &flush_walls(scene, scope) | &overhung_walls(scene, faults)
}

fn flush_walls(scene: &Scene, scope: &Scope) -> BTreeSet<FaceId> {
    let before = scene.before();
    let mut walls = BTreeSet::new();
    for [mover, fixed] in flush_pairs(scene, scope.faces.iter().copied()) {
        let look_alike = |point| before.faces[mover].normal(point).dot(&before.faces[fixed].normal(point)) > 0.0;
        if before.outline(fixed).next().is_none_or(look_alike) && !is_within_outline(scene, mover, fixed) {
            let beside: BTreeSet<FaceId> = before.neighbours(mover).collect();
            walls.extend(before.neighbours(fixed).filter(|wall| beside.contains(wall) && !scene.moves(*wall)));
        }
    }
    walls
}

fn overhung_walls(scene: &Scene, faults: &[Fault]) -> BTreeSet<FaceId> {
    let before = scene.before();
    let (mut walls, mut seen) = (BTreeSet::new(), BTreeSet::new());
    for fault in faults {
        let FaultKind::Crossed { face, mut edges } = fault.kind else { continue };
        edges.sort_by_key(|edge| !scene.moves(before.edges[*edge].across(face)));
        let [mover, fixed] = edges.map(|edge| before.edges[edge].across(face));
        let wall = &before.faces[face];
        let shrinks = wall.coedges().any(|coedge| scene.trial.lost_edges.contains(&coedge.edge));
        let pinches = shrinks || wall.loops.len() == 2 && !matches!(wall.surface, Surface::Plane(_));
        if scene.moves(mover)
            && !scene.moves(fixed)
            && !pinches
            && stands_out(before, edges, fault.point)
            && seen.insert([face, mover, fixed])
            && !is_within_outline(scene, mover, fixed)
        {
            walls.insert(face);
        }
    }
    walls
}

/// The faces that may go on inside out if nothing else closes, as the sides of a swept volume would: the walls along
/// which the moving faces slide, and those at a vertex that splits. The support of a fillet never does.
pub(super) fn swept_walls(scene: &Scene, scope: &Scope, faults: &[Fault]) -> BTreeSet<FaceId> {
    let (before, state) = (scene.before(), scene.stage.state);
    let at_fault: BTreeSet<FaceId> = faults.iter().flat_map(|fault| fault.faces(state)).collect();
    let is_wall = |face: &&FaceId| {
        let edges = before.faces[**face].coedges().map(|coedge| coedge.edge);
        let moving: Vec<EdgeId> = edges.filter(|edge| scene.moves(before.edges[*edge].across(**face))).collect();
        !scene.moves(**face) && !moving.is_empty() && moving.iter().all(|edge| !before.is_tangent(*edge))
    };
    let mut walls: BTreeSet<FaceId> = at_fault.intersection(&scope.faces).filter(is_wall).copied().collect();
    // At a saddle two faces pass each other as the vertex opens, and the step between them flips.
    let corners = scene.trial.lost_vertices.iter().map(|vertex| before.faces_of(&state.front.stars[vertex]));
    for faces in corners.filter(|faces| faces.len() > 3) {
        let all_move = faces.iter().all(|face| scene.moves(*face));
        walls.extend(faces.into_iter().filter(|face| all_move || !scene.moves(*face)));
    }
    walls
}

/// The faces whose own edges cross.
pub(super) fn tangled_faces(faults: &[Fault]) -> BTreeSet<FaceId> {
    faults
        .iter()
        .filter_map(|it| if let FaultKind::Crossed { face, .. } = it.kind { Some(face) } else { None })
        .collect()
}

/// Whether the face beyond an edge that is being passed stands out from the wall, as a boss does. If the wall turns
/// away there as it does at the moving edge, or goes on smoothly, the moved face just follows it round.
fn stands_out(body: &Body, [moving, passed]: [EdgeId; 2], near: Point) -> bool {
    let convexity = |id: EdgeId| {
        let edge = &body.edges[id];
        let t = edge.span.nearest(near);
        let [a, b] = edge.faces.map(|face| body.faces[face].normal(edge.span.curve.at(t)));
        (!body.is_tangent(id)).then(|| a.cross(&b).dot(&edge.span.tangent(t)) > 0.0)
    };
    convexity(passed).is_some() && convexity(passed) != convexity(moving)
}

/// Whether a fixed face lies within the convex outline of the moved faces, seen along a flat one's normal.
fn is_within_outline(scene: &Scene, mover: FaceId, fixed: FaceId) -> bool {
    let Surface::Plane(frame) = scene.stage.surface(mover) else { return false };
    let before = scene.before();
    let flat = |point: Point| frame.local(point).xy();
    let rim = |&face: &FaceId| {
        let loops = &before.faces[face].loops;
        before.outer_loop(face).map_or(&loops[..], |outer| &loops[outer..=outer])
    };
    let coedges = scene.stage.state.front.movers.keys().flat_map(rim).flatten();
    let moved = coedges.flat_map(|coedge| before.edges[coedge.edge].span.cage());
    let hull = Hull::of(moved.map(flat).collect());
    before.outline(fixed).all(|point| hull.holds(flat(point), scene.travel))
}

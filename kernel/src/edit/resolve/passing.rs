//! Whether a moved face takes in what it reaches, or passes it and leaves its walls inside out.

use std::collections::BTreeSet;

use super::scene::{Scene, Scope};
use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::detect::{Fault, FaultKind};
use crate::geometry::{Hull, Point, Span, Surface, tolerance};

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

/// The walls between a moved face and a fixed one that reaches back behind it. Taking that one in would remove it all
/// at once, so if the two cannot simply meet, the moved face goes on underneath.
pub(super) fn undercut_walls(scene: &Scene, scope: &Scope) -> BTreeSet<FaceId> {
    let before = scene.before();
    let mut walls = BTreeSet::new();
    for &mover in scope.faces.iter().filter(|face| scene.moves(**face)) {
        let behind = |point: Point| {
            let (then, now) = scene.stage.distances(mover, point);
            then * now > 0.0 && now.abs() > then.abs() && then.abs() > scene.travel
        };
        let passed = |span: &Span| {
            [0.0, 0.5, 1.0].iter().any(|&at| scene.sweeps(mover, span.point(at), 0.0))
                || span.hits(scene.stage.surface(mover), 0.0).iter().any(|hit| hit.through)
        };
        for wall in before
            .neighbours(mover)
            .filter(|wall| scope.faces.contains(wall) && !scene.moves(*wall))
            .collect::<BTreeSet<_>>()
        {
            let undercuts = before.faces[wall].coedges().map(|coedge| &before.edges[coedge.edge]).any(|edge| {
                let beyond = edge.across(wall);
                scope.faces.contains(&beyond)
                    && !scene.moves(beyond)
                    && passed(&edge.span)
                    && before.outline(beyond).any(behind)
            });
            walls.extend(undercuts.then_some(wall));
        }
    }
    // Where all the faces at a corner move, two of its edges may pass each other, and the step between them flips.
    let corners =
        scene.trial.lost_vertices.iter().map(|vertex| before.faces_of(&scene.stage.state.front.stars[vertex]));
    walls.extend(corners.filter(|faces| faces.len() > 3 && faces.iter().all(|face| scene.moves(*face))).flatten());
    walls
}

/// The fixed faces at the vertices that are splitting. At a saddle, two of the faces pass each other as the vertex
/// opens, and the wall between them goes on inside out.
pub(super) fn saddle_walls(scene: &Scene, faults: &[Fault]) -> BTreeSet<FaceId> {
    let splitting = faults.iter().filter(|fault| matches!(fault.kind, FaultKind::Parted(_)));
    let faces = splitting.map(|fault| fault.faces(scene.stage.state)).filter(|faces| faces.len() > 3);
    faces.flatten().filter(|face| !scene.moves(*face)).collect()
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

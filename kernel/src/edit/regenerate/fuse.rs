//! Joining the pieces that seams cut an edge into, so that no vertex has to pass another on one curve.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::brep::{Body, EdgeId, FaceId, VertexId};
use crate::geometry::{Curve, Span, Spline, cyclic, tolerance};

/// Joins the edges of some faces that lie on one curve and meet at one of `ends`, with no third edge there.
/// Says whether there were any.
pub(in crate::edit) fn fuse(body: &mut Body, faces: &[FaceId], ends: &BTreeSet<VertexId>) -> bool {
    let mut joints: BTreeMap<VertexId, SmallVec<[EdgeId; 2]>> = BTreeMap::new();
    for &face in faces {
        for walk in body.faces[face].loops.iter().filter(|walk| walk.len() > 1) {
            for (before, after) in cyclic::pairs(walk) {
                let vertex = body.ends(*after)[0];
                if ends.contains(&vertex) && body.edges[before.edge].across(face) == body.edges[after.edge].across(face)
                {
                    let edges = joints.entry(vertex).or_default();
                    edges.extend([before.edge, after.edge]);
                }
            }
        }
    }
    // A joint is seen once from each of its two faces, between the same two edges.
    joints.retain(|_, edges| edges.len() == 4 && edges[0] == edges[3] && edges[1] == edges[2]);

    let mut absorbed: BTreeMap<EdgeId, EdgeId> = BTreeMap::new();
    let mut spare = BTreeSet::new();
    for (vertex, edges) in joints {
        let current = |edge: EdgeId| std::iter::successors(Some(edge), |edge| absorbed.get(edge).copied()).last();
        let (Some(kept), Some(gone)) = (current(edges[0]), current(edges[1])) else { continue };
        if kept != gone && absorb(body, vertex, kept, gone) {
            absorbed.insert(gone, kept);
            spare.insert(vertex);
        }
    }
    if spare.is_empty() {
        return false;
    }
    for vertex in spare {
        body.vertices.remove(vertex);
    }
    let faces =
        body.faces_of(&absorbed.values().copied().filter(|edge| !absorbed.contains_key(edge)).collect::<Vec<_>>());
    for face in faces {
        let face = &mut body.faces[face];
        for walk in Arc::make_mut(&mut face.loops) {
            walk.retain(|coedge| !absorbed.contains_key(&coedge.edge));
        }
        face.touch();
    }
    true
}

/// Lengthens `kept` over `gone`, if they are on one curve.
fn absorb(body: &mut Body, vertex: VertexId, kept: EdgeId, gone: EdgeId) -> bool {
    let (first, second) = (&body.edges[kept], &body.edges[gone]);
    let side = usize::from(first.ends[1] == vertex);
    let curve = &first.span.curve;
    let onward = if second.ends[0] == vertex { second.span.clone() } else { second.span.reversed() };
    let joint = [first.span.start, first.span.end][side];
    let mut t = joint;
    let on_curve = (1..=8).all(|i| {
        let point = onward.point(f64::from(i) / 8.0);
        t = curve.parameter_near(point, t);
        (curve.at(t) - point).norm() <= tolerance::LENGTH
    });
    let outward = (t - joint) * (first.span.end - first.span.start) * if side == 1 { 1.0 } else { -1.0 } > 0.0;
    if !on_curve || !outward || matches!(curve, Curve::Spline(spline) if !is_same(spline, &onward.curve)) {
        return false;
    }
    let far = second.ends[usize::from(second.ends[0] == vertex)];
    let mut range = [first.span.start, first.span.end];
    range[side] = t;
    let span = Span::new(curve.clone(), range[0], range[1]);
    let edge = &mut body.edges[kept];
    edge.ends[side] = far;
    edge.reshape(span);
    body.edges.remove(gone);
    true
}

fn is_same(spline: &Arc<Spline>, other: &Curve) -> bool {
    matches!(other, Curve::Spline(other) if Arc::ptr_eq(spline, other))
}

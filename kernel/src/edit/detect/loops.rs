//! Faults within one face: edges that part or cross, and loops that have passed over each other.

use std::collections::BTreeSet;

use super::fault::{Fault, FaultKind};
use super::graph::ConnectionGraph;
use super::survey::Survey;
use crate::brep::{Body, EdgeId, FaceId, Loop, Side};
use crate::geometry::crossing::{Junction, junctions};
use crate::geometry::{Aabb, Curve, overlaps, tolerance};

/// Edges that leave a vertex at a smaller angle than this are taken to part no faster than at this one.
const SHALLOW: f64 = 1e-3;

pub(super) fn faults(survey: &Survey, face: FaceId) -> Vec<Fault> {
    let body = survey.body;
    let loops = &body.faces[face].loops;
    let edges =
        loops.iter().enumerate().flat_map(|(walk, coedges)| coedges.iter().map(move |coedge| (walk, coedge.edge)));
    let edges: Vec<(usize, EdgeId)> = edges.filter(|(_, edge)| !survey.is_lost(*edge)).collect();
    let sweeps: Vec<Aabb> = edges.iter().map(|(_, edge)| survey.edge_sweep(*edge)).collect();
    let changed: Vec<usize> = (0..edges.len()).filter(|&i| survey.changes.changed.contains_key(&edges[i].1)).collect();

    let mut crossings = Vec::new();
    for (i, j) in overlaps(&changed.iter().map(|&i| sweeps[i]).collect::<Vec<_>>(), &sweeps) {
        let pair = [edges[changed[i]].1, edges[j].1];
        let once = changed[i] < j || !survey.changes.changed.contains_key(&pair[1]);
        let [first, second] = pair.map(|edge| survey.edge_carrier(edge));
        if once && (first.is_none() || first != second) {
            crossings.extend(crossing(survey, face, pair).into_iter().map(|junction| (pair, junction)));
        }
    }

    let mut faults = Vec::new();
    if !crossings.is_empty() || survey.broken.contains(&face) {
        // The other loops have the same arcs in both graphs.
        let troubled = |walk: &&Loop| walk.iter().any(|coedge| survey.is_lost(coedge.edge));
        let reference = ConnectionGraph::of_loops(body, loops.iter().filter(troubled), |_| true);
        let mut regenerated = ConnectionGraph::of_loops(body, loops.iter().filter(troubled), |vertex| {
            !survey.changes.lost_vertices.contains(&vertex)
        });
        crossings.into_iter().for_each(|(pair, junction)| regenerated.connect(pair, junction));
        faults = regenerated.difference(&reference, body, face);
    }

    if let Some(before) = survey.before.filter(|_| loops.len() > 1) {
        let mut bounds = vec![Aabb::EMPTY; loops.len()];
        edges.iter().zip(&sweeps).for_each(|((walk, _), sweep)| bounds[*walk] = bounds[*walk].union(*sweep));
        // A loop can be passed only by an edge that sweeps over it.
        let passed = overlaps(&changed.iter().map(|&i| sweeps[i]).collect::<Vec<_>>(), &bounds).into_iter();
        let pairs: BTreeSet<[usize; 2]> =
            passed.map(|(i, j)| [edges[changed[i]].0.min(j), edges[changed[i]].0.max(j)]).collect();
        let whole = |walk: &Loop| walk.iter().all(|coedge| !survey.is_lost(coedge.edge));
        let carrier = |walk: &Loop| {
            walk.iter().map(|coedge| survey.edge_carrier(coedge.edge)).reduce(|a, b| a.filter(|_| a == b))?
        };
        for [a, b] in pairs.into_iter().filter(|[a, b]| a != b).map(|pair| pair.map(|walk| &loops[walk])) {
            if whole(a) && whole(b) && (carrier(a).is_none() || carrier(a) != carrier(b)) {
                faults.extend(
                    [(a, b), (b, a)].into_iter().find_map(|(a, b)| stray(body, &before.state.body, face, a, b)),
                );
            }
        }
    }
    faults
}

/// Where two edges of a face meet, other than at a vertex that they share.
pub(super) fn crossing(survey: &Survey, face: FaceId, pair: [EdgeId; 2]) -> Vec<Junction> {
    let body = survey.body;
    let [a, b] = pair.map(|edge| &body.edges[edge]);
    let shared: Vec<_> =
        a.ends.iter().filter(|end| b.ends.contains(end)).map(|&end| body.vertices[end].point).collect();
    let straight = [a, b].iter().all(|edge| matches!(edge.span.curve, Curve::Line { .. }));
    if straight && !shared.is_empty() {
        return Vec::new();
    }
    let gap = survey.gap(pair[0]) + survey.gap(pair[1]);
    let mut found = junctions(&body.faces[face].surface, survey.cut(pair[0], face), survey.cut(pair[1], face), gap);
    found.retain(|junction| {
        shared.iter().all(|corner| (junction.point - corner).norm() > 2.0 * gap / junction.sine.max(SHALLOW))
    });
    found
}

/// The fault of a loop that was on the face's side of another, and no longer is.
fn stray(body: &Body, before: &Body, face: FaceId, walk: &Loop, other: &Loop) -> Option<Fault> {
    let place = |body: &Body| {
        let point = body.edges[walk[0].edge].span.point(0.5);
        let border = body.border(other.iter().copied());
        let side = border.side(point, tolerance::LENGTH, |at| body.faces[face].normal(at));
        (point, side, border)
    };
    let (point, side, border) = place(body);
    if side != Side::Outside || place(before).1 != Side::Inside {
        return None;
    }
    let edges = [walk[0].edge, other[border.nearest(point)?.0].edge];
    Some(Fault { kind: FaultKind::Crossed { face, edges }, point, through: true })
}

//! Faults within one face: edges that part or cross, and loops that have passed over each other.

use std::collections::BTreeSet;

use super::fault::{Fault, FaultKind};
use super::graph::ConnectionGraph;
use super::survey::{Survey, as_one};
use crate::brep::{Body, EdgeId, FaceId, Loop, Side};
use crate::geometry::crossing::{Junction, junctions};
use crate::geometry::{Aabb, Curve, Surface, overlaps, tolerance};

/// Edges that leave a vertex at a smaller angle than this are taken to part no faster than at this one.
const SHALLOW: f64 = 1e-3;

/// Edges of a flat face have flat boxes, which a sloppy file may set this many millimetres apart.
const SLOPPIEST: f64 = 0.01;

/// The edges of one face that are not lost.
pub(super) struct Outline<'a> {
    survey: &'a Survey<'a>,
    face: FaceId,
    /// Each edge, after the index of its loop.
    edges: Vec<(usize, EdgeId)>,
    sweeps: Vec<Aabb>,
    /// The indices of those that changed.
    changed: Vec<usize>,
    /// The pairs that may have met.
    pub near: Vec<[EdgeId; 2]>,
}

impl<'a> Outline<'a> {
    pub fn new(survey: &'a Survey<'a>, face: FaceId) -> Self {
        let loops = survey.body.faces[face].loops.iter().enumerate();
        let edges = loops.flat_map(|(walk, coedges)| coedges.iter().map(move |coedge| (walk, coedge.edge)));
        let edges: Vec<(usize, EdgeId)> = edges.filter(|(_, edge)| !survey.is_lost(*edge)).collect();
        let sweeps = edges.iter().map(|(_, edge)| survey.edge_sweep(*edge)).collect();
        let has_changed = |edge: EdgeId| survey.changes.changed.contains_key(&edge);
        let changed = (0..edges.len()).filter(|&i| has_changed(edges[i].1)).collect();
        let mut outline = Self { survey, face, edges, sweeps, changed, near: Vec::new() };
        let pairs = outline.swept(&outline.sweeps).filter(|&(i, j)| i < j || !has_changed(outline.edges[j].1));
        let pairs = pairs.map(|(i, j)| [outline.edges[i].1, outline.edges[j].1]);
        outline.near = pairs.filter(|pair| !as_one(pair.map(|edge| survey.edge_carrier(edge)))).collect();
        outline
    }

    /// The index of each changed edge, with that of each box that it sweeps over.
    fn swept(&self, boxes: &[Aabb]) -> impl Iterator<Item = (usize, usize)> {
        let sweeps: Vec<Aabb> = self.changed.iter().map(|&i| self.sweeps[i].grown(SLOPPIEST)).collect();
        overlaps(&sweeps, boxes).into_iter().map(|(i, j)| (self.changed[i], j))
    }

    pub fn faults(&self) -> Vec<Fault> {
        [self.connections(), self.strays()].concat()
    }

    /// Eq. 1: the connections that the face has lost or gained.
    fn connections(&self) -> Vec<Fault> {
        let Self { survey, face, .. } = *self;
        let meetings = |&pair: &[EdgeId; 2]| crossing(survey, face, pair).into_iter().map(move |it| (pair, it));
        let crossings: Vec<_> = self.near.iter().flat_map(meetings).collect();
        if crossings.is_empty() && !survey.broken.contains(&face) {
            return Vec::new();
        }
        // The other loops have the same arcs in both graphs.
        let troubled = || survey.body.faces[face].loops.iter().filter(|walk| !self.is_whole(walk));
        let reference = ConnectionGraph::of_loops(survey.body, troubled(), |_| true);
        let mut regenerated = ConnectionGraph::of_loops(survey.body, troubled(), |vertex| {
            !survey.changes.lost_vertices.contains(&vertex)
        });
        crossings.into_iter().for_each(|(pair, junction)| regenerated.connect(pair, junction));
        regenerated.difference(&reference, survey.body, face)
    }

    /// The loops that have passed right over another.
    fn strays(&self) -> Vec<Fault> {
        let Self { survey, face, .. } = *self;
        let loops = &survey.body.faces[face].loops;
        let Some(before) = survey.before.filter(|_| loops.len() > 1) else { return Vec::new() };
        let mut bounds = vec![Aabb::EMPTY; loops.len()];
        self.edges.iter().zip(&self.sweeps).for_each(|((walk, _), sweep)| bounds[*walk] = bounds[*walk].union(*sweep));
        // A loop can be passed only by an edge that sweeps over it.
        let passed = self.swept(&bounds).map(|(edge, walk)| (self.edges[edge].0, walk)).filter(|(a, b)| a != b);
        let pairs: BTreeSet<[usize; 2]> = passed.map(|(a, b)| [a.min(b), a.max(b)]).collect();
        let carrier = |walk: &Loop| {
            walk.iter().map(|coedge| survey.edge_carrier(coedge.edge)).reduce(|a, b| a.filter(|_| a == b))?
        };
        let pairs = pairs.into_iter().map(|pair| pair.map(|walk| &loops[walk]));
        let suspects = pairs.filter(|pair| pair.iter().all(|walk| self.is_whole(walk)) && !as_one(pair.map(carrier)));
        let stray = |walk, other| stray(survey.body, &before.state.body, face, walk, other);
        suspects.filter_map(|[a, b]| stray(a, b).or_else(|| stray(b, a))).collect()
    }

    fn is_whole(&self, walk: &Loop) -> bool {
        walk.iter().all(|coedge| !self.survey.is_lost(coedge.edge))
    }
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
    let (nearest, _, distance) = border.nearest(point)?;
    // The two sides of a loop round a ring meet again on the far side of the ring.
    if matches!(body.faces[face].surface, Surface::Torus { minor, .. } if distance > minor) && body.girds_a_ring(other)
    {
        return None;
    }
    let edges = [walk[0].edge, other[nearest].edge];
    Some(Fault { kind: FaultKind::Crossed { face, edges }, point, through: true })
}

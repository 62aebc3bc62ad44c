//! Every curve that might become an edge: the edges that there are, their continuations, and new sections.

use std::collections::{BTreeMap, BTreeSet};

use super::candidate_curve::CandidateCurve;
use super::groups::SurfaceGroups;
use super::growth;
use super::scene::{Scene, Scope};
use super::untouched::UntouchedLoops;
use crate::brep::{EdgeId, FaceId};
use crate::geometry::effort::Spent;
use crate::geometry::{Aabb, Pose, Surface, section};

/// However small a face is, it may grow by this many travels of the scene.
const LEAST_TRAVELS: f64 = 3.0;

/// The edges between a face that takes part and one that does not.
pub(super) fn frontier(scene: &Scene, scope: &Scope, untouched: &UntouchedLoops) -> Vec<CandidateCurve> {
    let before = scene.before();
    let edges =
        scope.faces.iter().flat_map(|&face| before.faces[face].coedges().map(move |coedge| (face, coedge.edge)));
    let outward = |&(face, edge): &(FaceId, EdgeId)| {
        let other = before.edges[edge].across(face);
        !scope.faces.contains(&other) && !scene.policy.discarded.contains(&other) && !untouched.has(edge)
    };
    edges.filter(outward).filter_map(|(_, edge)| existing(scene, edge)).collect()
}

/// The search for the candidate curves between faces that take part.
pub(super) struct Gathering<'a> {
    pub scene: &'a Scene<'a>,
    pub scope: &'a Scope,
    pub groups: &'a SurfaceGroups,
    pub growing: BTreeSet<FaceId>,
    /// For each face, a box round all that it may come to cover.
    pub reach: BTreeMap<FaceId, Aabb>,
}

impl<'a> Gathering<'a> {
    pub fn new(scene: &'a Scene<'a>, scope: &'a Scope, groups: &'a SurfaceGroups) -> Self {
        let reach = |&face: &FaceId| {
            let bounds = scene.bounds(face);
            // Farther out than it is wide, the continuation of a free-form patch means nothing, and is slow to ask.
            let is_free = matches!(scene.stage.surface(face), Surface::Freeform(_));
            let limit = if is_free { bounds.diagonal().max(LEAST_TRAVELS * scene.travel) } else { f64::INFINITY };
            (face, bounds.grown(scene.reach().min(limit) + scene.policy.extension * bounds.diagonal()))
        };
        let reach = scope.faces.iter().map(reach).collect();
        Self { scene, scope, groups, growing: growth::growing(scene, scope), reach }
    }

    pub fn candidates(&self) -> Result<Vec<CandidateCurve>, Spent> {
        let (before, faces) = (self.scene.before(), &self.scope.faces);
        let edges = faces.iter().flat_map(|&face| before.faces[face].coedges()).map(|coedge| coedge.edge);
        let edges: BTreeSet<EdgeId> =
            edges.filter(|&edge| before.edges[edge].faces.iter().all(|face| faces.contains(face))).collect();
        let mut candidates = Vec::new();
        for candidate in edges.iter().filter_map(|&edge| existing(self.scene, edge)) {
            candidates.extend(self.continuation(&candidate));
            candidates.push(candidate);
        }
        candidates.extend(self.sections(&edges)?);
        self.clipped(candidates)
    }

    /// Where two faces may both come to be.
    pub fn shared_reach(&self, [a, b]: [FaceId; 2]) -> Aabb {
        self.reach[&a].intersection(self.reach[&b])
    }

    /// More of the curve of an edge that may get longer.
    fn continuation(&self, candidate: &CandidateCurve) -> Option<CandidateCurve> {
        let (scene, id) = (self.scene, candidate.edge?);
        let edge = &scene.before().edges[id];
        let is_loose = edge.ends[0] != edge.ends[1] && edge.ends.iter().any(|end| scene.is_loose(*end));
        let may_lengthen = match candidate.is_fixed(scene) {
            true => edge.faces.iter().any(|face| self.growing.contains(face)),
            false => scene.trial.carriers.contains_key(&id) || scene.trial.rails.contains_key(&id),
        };
        let curve = (is_loose && may_lengthen).then(|| candidate.span.curve.clone())?;
        Some(CandidateCurve::new(
            section::clipped(curve, self.shared_reach(edge.faces), None)?,
            edge.faces,
            candidate.gap,
        ))
    }
}

/// An edge as regenerated or, if it is lost but keeps its curve, as long as it was.
pub(super) fn existing(scene: &Scene, id: EdgeId) -> Option<CandidateCurve> {
    let (old, body) = (&scene.before().edges[id], &scene.trial.body);
    let gap = scene.before().edge_gap(id);
    let is_lost = scene.trial.lost_edges.contains(&id);
    let (span, gap) = if let Some(rail) = scene.trial.rails.get(&id).filter(|_| is_lost) {
        (rail.clone(), gap)
    } else if is_lost {
        let pose = scene.trial.carriers.get(&id)?;
        (if *pose == Pose::identity() { old.span.clone() } else { old.span.moved(pose) }, gap)
    } else if scene.trial.changed.contains_key(&id) {
        (body.edges[id].span.clone(), gap.max(body.edge_gap(id)))
    } else {
        (old.span.clone(), gap)
    };
    let gap = CandidateCurve::gap_of(gap);
    let ends = [(old.ends[0], 0.0), (old.ends[1], 1.0)].map(|(vertex, at)| {
        let there = (body.vertices[vertex].point - span.point(at)).norm() <= gap;
        (there && !scene.trial.lost_vertices.contains(&vertex)).then_some(vertex)
    });
    Some(CandidateCurve { edge: Some(id), ends, ..CandidateCurve::new(span, old.faces, gap) })
}

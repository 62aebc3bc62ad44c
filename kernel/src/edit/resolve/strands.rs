//! Every curve that might become an edge: the edges that there are, their continuations, and new sections.

use std::collections::{BTreeMap, BTreeSet};

use super::bystanders::Bystanders;
use super::growth;
use super::scene::{Scene, Scope};
use super::sheets::Sheets;
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::geometry::{Aabb, Pose, Span, section, tolerance};

/// The share of its own size by which a face may be extended at one critical point, and to heal a removal.
const EXTENSION: f64 = 0.1;
const EXTENSION_TO_HEAL: f64 = 1.0;

pub(super) struct Strand {
    pub span: Span,
    /// Faces whose surfaces it lies on. For an edge, the first walks it forward.
    pub faces: [FaceId; 2],
    /// The edge that it is, if it is one.
    pub edge: Option<EdgeId>,
    /// The regenerated vertices at its ends, where it has any.
    pub ends: [Option<VertexId>; 2],
    /// How far it may be from where it should be.
    pub gap: f64,
    pub bounds: Aabb,
}

impl Strand {
    /// The gap of a strand whose curve is known to be this far off.
    pub fn gap_of(error: f64) -> f64 {
        tolerance::TOUCH + 1.5 * error
    }

    pub fn is_fixed(&self, scene: &Scene) -> bool {
        self.faces.iter().all(|face| !scene.moves(*face))
    }

    pub fn new(span: Span, faces: [FaceId; 2], gap: f64) -> Self {
        Self { bounds: span.bounds().grown(2.0 * gap), span, faces, edge: None, ends: [None; 2], gap }
    }
}

/// The edges between a face that takes part and one that does not.
pub(super) fn frontier(scene: &Scene, scope: &Scope, bystanders: &Bystanders) -> Vec<Strand> {
    let before = scene.before();
    let edges =
        scope.faces.iter().flat_map(|&face| before.faces[face].coedges().map(move |coedge| (face, coedge.edge)));
    let outward = |&(face, edge): &(FaceId, EdgeId)| {
        let other = before.edges[edge].across(face);
        !scope.faces.contains(&other) && !scene.removed.contains(&other) && !bystanders.has(edge)
    };
    edges.filter(outward).filter_map(|(_, edge)| existing(scene, edge)).collect()
}

/// The search for the strands between faces that take part.
pub(super) struct Gathering<'a> {
    pub scene: &'a Scene<'a>,
    pub scope: &'a Scope,
    pub sheets: &'a Sheets,
    pub growing: BTreeSet<FaceId>,
    /// For each face, a box round all that it may come to cover.
    pub reach: BTreeMap<FaceId, Aabb>,
}

impl<'a> Gathering<'a> {
    pub fn new(scene: &'a Scene<'a>, scope: &'a Scope, sheets: &'a Sheets) -> Self {
        let share = if scene.removed.is_empty() { EXTENSION } else { EXTENSION_TO_HEAL };
        let reach = |&face: &FaceId| {
            let bounds = scene.bounds(face);
            (face, bounds.grown(scene.reach() + share * bounds.diagonal()))
        };
        let reach = scope.faces.iter().map(reach).collect();
        Self { scene, scope, sheets, growing: growth::growing(scene, scope), reach }
    }

    pub fn strands(&self) -> Vec<Strand> {
        let (before, faces) = (self.scene.before(), &self.scope.faces);
        let edges = faces.iter().flat_map(|&face| before.faces[face].coedges()).map(|coedge| coedge.edge);
        let edges: BTreeSet<EdgeId> =
            edges.filter(|&edge| before.edges[edge].faces.iter().all(|face| faces.contains(face))).collect();
        let mut strands = Vec::new();
        for strand in edges.iter().filter_map(|&edge| existing(self.scene, edge)) {
            strands.extend(self.continuation(&strand));
            strands.push(strand);
        }
        strands.extend(self.sections(&edges));
        self.clipped(strands)
    }

    /// Where two faces may both come to be.
    pub fn shared_reach(&self, [a, b]: [FaceId; 2]) -> Aabb {
        self.reach[&a].intersection(self.reach[&b])
    }

    /// More of the curve of an edge that may get longer.
    fn continuation(&self, strand: &Strand) -> Option<Strand> {
        let (scene, id) = (self.scene, strand.edge?);
        let edge = &scene.before().edges[id];
        let is_loose = edge.ends[0] != edge.ends[1] && edge.ends.iter().any(|end| scene.is_loose(*end));
        let may_lengthen = match strand.is_fixed(scene) {
            true => edge.faces.iter().any(|face| self.growing.contains(face)),
            false => scene.trial.carriers.contains_key(&id),
        };
        let curve = (is_loose && may_lengthen).then(|| strand.span.curve.clone())?;
        Some(Strand::new(section::clipped(curve, self.shared_reach(edge.faces), None)?, edge.faces, strand.gap))
    }
}

/// An edge as regenerated or, if it is lost but keeps its curve, as long as it was.
fn existing(scene: &Scene, id: EdgeId) -> Option<Strand> {
    let (old, body) = (&scene.before().edges[id], &scene.trial.body);
    let gap = scene.before().edge_gap(id);
    let (span, gap) = if scene.trial.lost_edges.contains(&id) {
        let pose = scene.trial.carriers.get(&id)?;
        (if *pose == Pose::identity() { old.span.clone() } else { old.span.moved(pose) }, gap)
    } else if scene.trial.changed.contains_key(&id) {
        (body.edges[id].span.clone(), gap.max(body.edge_gap(id)))
    } else {
        (old.span.clone(), gap)
    };
    let gap = Strand::gap_of(gap);
    let ends = [(old.ends[0], 0.0), (old.ends[1], 1.0)].map(|(vertex, at)| {
        let there = (body.vertices[vertex].point - span.point(at)).norm() <= gap;
        (there && !scene.trial.lost_vertices.contains(&vertex)).then_some(vertex)
    });
    Some(Strand { edge: Some(id), ends, ..Strand::new(span, old.faces, gap) })
}

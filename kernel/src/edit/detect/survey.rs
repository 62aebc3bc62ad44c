//! What the search for faults needs to know of a body, worked out once and only where it is asked for.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::brep::{Body, Border, EdgeId, FaceId, Side, VertexId};
use crate::edit::regenerate::Regenerated;
use crate::edit::state::Stage;
use crate::geometry::crossing::Cut;
use crate::geometry::{Aabb, Point, Pose, cyclic, tolerance};

pub(super) struct Survey<'a> {
    pub body: &'a Body,
    pub changes: &'a Regenerated,
    /// The same topology before it moved, if there is such a thing.
    pub before: Option<&'a Stage<'a>>,
    /// The faces that moved or that have a changed edge, with the motion that carried each whole, if one did.
    pub edited: Vec<(FaceId, Option<Pose>)>,
    /// Faces with a lost edge, whose inside is not defined.
    pub broken: BTreeSet<FaceId>,
    pub movers: Vec<FaceId>,

    charts: RefCell<FxHashMap<FaceId, Rc<Chart>>>,
}

struct Chart {
    border: Border,
    edges: Vec<EdgeId>,
    /// Each vertex, with the edges that arrive at it and leave it.
    vertices: FxHashMap<VertexId, [EdgeId; 2]>,
}

impl<'a> Survey<'a> {
    pub fn new(changes: &'a Regenerated, movers: Vec<FaceId>, before: Option<&'a Stage<'a>>) -> Self {
        let body = &changes.body;
        let broken: BTreeSet<FaceId> = changes.lost_edges.iter().flat_map(|&edge| body.edges[edge].faces).collect();
        let edited = changes.changed.keys().flat_map(|&edge| body.edges[edge].faces);
        let edited: BTreeSet<FaceId> = edited.chain(movers.iter().chain(&broken).copied()).collect();

        let mut survey = Self { body, changes, before, edited: Vec::new(), broken, movers, charts: RefCell::default() };
        let carrier = |face: FaceId| {
            let pose = before?.pose(face)?;
            body.faces[face].coedges().all(|coedge| survey.edge_carrier(coedge.edge) == Some(pose)).then_some(pose)
        };
        survey.edited = edited.into_iter().map(|face| (face, carrier(face))).collect();
        survey
    }

    pub fn is_lost(&self, edge: EdgeId) -> bool {
        self.changes.lost_edges.contains(&edge)
    }

    /// The rigid motion of a whole edge. What moves as one cannot come to cross itself.
    pub fn edge_carrier(&self, edge: EdgeId) -> Option<Pose> {
        self.changes.changed.get(&edge).copied().unwrap_or_else(|| (!self.is_lost(edge)).then(Pose::identity))
    }

    pub fn face_carrier(&self, face: FaceId) -> Option<Pose> {
        match self.edited.binary_search_by_key(&face, |entry| entry.0) {
            Ok(index) => self.edited[index].1,
            Err(_) => Some(Pose::identity()),
        }
    }

    /// How near anything must come to an edge to touch it.
    pub fn gap(&self, edge: EdgeId) -> f64 {
        tolerance::TOUCH + 2.0 * self.body.edge_gap(edge)
    }

    /// A box round where an edge is and where it was.
    pub fn edge_sweep(&self, edge: EdgeId) -> Aabb {
        let now = self.body.edges[edge].bounds();
        let before = self.before.filter(|_| self.changes.changed.contains_key(&edge));
        before.map_or(now, |stage| now.union(stage.state.body.edges[edge].bounds())).grown(tolerance::KNIT)
    }

    pub fn face_sweep(&self, face: FaceId) -> Aabb {
        let now = self.body.face_bounds(face);
        self.before.map_or(now, |stage| now.union(stage.state.body.face_bounds(face))).grown(tolerance::KNIT)
    }

    /// An edge as a curve on one of its faces.
    pub fn cut(&self, edge: EdgeId, face: FaceId) -> Cut<'a> {
        let edge = &self.body.edges[edge];
        Cut::new(&edge.span, &self.body.faces[face].surface, &self.body.faces[edge.across(face)].surface)
    }

    /// The gap of a face's corner, if the vertex is one of its corners.
    pub fn corner_gap(&self, face: FaceId, vertex: VertexId) -> Option<f64> {
        self.chart(face).vertices.get(&vertex).map(|edges| self.gap(edges[0]).max(self.gap(edges[1])))
    }

    pub fn locate(&self, face: FaceId, point: Point, gap: f64) -> Side {
        if self.body.face_bounds(face).distance(point) > gap + tolerance::KNIT {
            return Side::Outside;
        }
        let chart = self.chart(face);
        match chart.border.facing(point, |at| self.body.faces[face].normal(at)) {
            Some((edge, _, distance)) if distance <= gap.max(self.gap(chart.edges[edge])) => Side::On,
            Some((_, false, _)) => Side::Outside,
            _ => Side::Inside,
        }
    }

    fn chart(&self, face: FaceId) -> Rc<Chart> {
        let chart = || {
            let coedges = || self.body.faces[face].coedges();
            let corners = self.body.faces[face].loops.iter().flat_map(|walk| cyclic::pairs(walk));
            let vertices =
                corners.map(|(before, after)| (self.body.ends(*after)[0], [before.edge, after.edge])).collect();
            Rc::new(Chart {
                border: self.body.border(coedges()),
                edges: coedges().map(|coedge| coedge.edge).collect(),
                vertices,
            })
        };
        self.charts.borrow_mut().entry(face).or_insert_with(chart).clone()
    }
}

/// Whether one rigid motion carries two things, given the carrier of each.
pub(super) fn as_one([a, b]: [Option<Pose>; 2]) -> bool {
    a.is_some() && a == b
}

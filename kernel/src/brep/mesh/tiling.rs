//! The constrained Delaunay triangulation of a laid-out face, and which of its triangles are in the face.

use rustc_hash::FxHashMap;
use spade::handles::{FixedVertexHandle, VertexHandle};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::facets::Facets;
use super::layout::{Layout, Node, Segment};
use crate::brep::FaceId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub node: Node,
    /// For a point of the border, the faces across the segments that start and end there.
    pub across: [Option<FaceId>; 2],
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.node.place.into()
    }
}

pub(super) struct Tiling {
    pub triangulation: ConstrainedDelaunayTriangulation<Corner>,
    /// How often the border runs from one corner to another, less how often it runs back.
    runs: FxHashMap<[FixedVertexHandle; 2], i32>,
    /// By the index of a triangle, whether it is in the face.
    pub inside: Vec<bool>,
}

impl Tiling {
    /// `None` if the border has no area in the chart.
    pub fn new(layout: &Layout, segments: Vec<Segment>) -> Option<Self> {
        let mut corners: Vec<Corner> = Vec::with_capacity(segments.len());
        let mut known = FxHashMap::default();
        let mut corner = |node: Node, across: Option<(usize, FaceId)>| {
            let index = *known.entry(node.place.map(f64::to_bits)).or_insert_with(|| {
                corners.push(Corner { node, across: [None; 2] });
                corners.len() - 1
            });
            across.into_iter().for_each(|(end, face)| corners[index].across[end] = Some(face));
            FixedVertexHandle::from_index(index)
        };
        let pairs: Vec<_> =
            segments.iter().map(|s| [0, 1].map(|end| corner(s.ends[end], Some((end, s.across))))).collect();
        for end in (0..2).filter(|&end| layout.poles[end].is_some() || layout.wraps(1)) {
            let across = if layout.wraps(1) { &[0.0, layout.size[0]] } else { &layout.lines[0][..] };
            for &place in across {
                corner(layout.node([place, layout.size[1] * end as f64]), None);
            }
        }
        let triangulation = ConstrainedDelaunayTriangulation::bulk_load_cdt(corners, Vec::new()).ok()?;
        if triangulation.num_inner_faces() == 0 {
            return None;
        }
        let mut tiling = Self { triangulation, runs: FxHashMap::default(), inside: Vec::new() };
        pairs.into_iter().for_each(|pair| tiling.constrain(pair, 0));
        tiling.classify();
        Some(tiling)
    }

    /// Chords of edges that touch, or nearly so, may cross. The later one then goes round by an end of the earlier.
    fn constrain(&mut self, [from, to]: [FixedVertexHandle; 2], detours: usize) {
        const MOST_DETOURS: usize = 8;
        if from == to {
            return;
        }
        let edges = self.triangulation.try_add_constraint(from, to);
        for &edge in &edges {
            let [a, b] = self.triangulation.directed_edge(edge).vertices().map(|vertex| vertex.fix());
            *self.runs.entry([a.min(b), a.max(b)]).or_default() += if a < b { 1 } else { -1 };
        }
        if edges.is_empty() && detours < MOST_DETOURS {
            let ends = [from, to].map(|end| self.triangulation.vertex(end).position());
            let length = |via: &VertexHandle<Corner, (), CdtEdge<()>, ()>| {
                ends.iter().map(|end| end.distance_2(via.position()).sqrt()).sum::<f64>()
            };
            let crossed = self.triangulation.get_conflicting_edges_between_vertices(from, to).next();
            let via =
                crossed.and_then(|edge| edge.vertices().into_iter().min_by(|a, b| length(a).total_cmp(&length(b))));
            if let Some(via) = via.map(|vertex| vertex.fix()) {
                self.constrain([from, via], detours + 1);
                self.constrain([via, to], detours + 1);
            }
        }
    }

    /// Finds winding numbers by walking from triangle to triangle. On a closed surface nothing is outside for sure, so
    /// the level that counts as inside is the one that most of the border has on its left.
    pub fn classify(&mut self) {
        let mut levels = vec![None; self.triangulation.num_all_faces()];
        let mut votes = std::collections::BTreeMap::<i32, f64>::new();
        let mut pending: Vec<_> = self.triangulation.inner_faces().take(1).map(|face| (face, 0)).collect();
        while let Some((face, level)) = pending.pop() {
            if levels[face.index()].is_some() {
                continue;
            }
            levels[face.index()] = Some(level);
            for edge in face.adjacent_edges() {
                let mut runs = 0;
                if edge.is_constraint_edge() {
                    let [a, b] = edge.vertices().map(|vertex| vertex.fix());
                    runs = self.runs.get(&[a.min(b), a.max(b)]).map_or(0, |&runs| if a < b { runs } else { -runs });
                }
                if runs != 0 {
                    *votes.entry(level.max(level - runs)).or_default() += edge.length_2().sqrt();
                }
                let beyond = edge.rev().face().as_inner().filter(|beyond| levels[beyond.index()].is_none());
                pending.extend(beyond.map(|beyond| (beyond, level - runs)));
            }
        }
        let inside = votes.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |vote| vote.0);
        self.inside = levels.into_iter().map(|level| level.is_some_and(|level| level >= inside)).collect();
    }

    pub fn facets(&self, layout: &Layout) -> Facets {
        let mut facets = Facets::default();
        let mut indices = vec![None; self.triangulation.num_vertices()];
        for face in self.triangulation.inner_faces().filter(|face| self.inside[face.index()]) {
            let [a, b, c] = face.vertices().map(|vertex| vertex.data().node.point);
            if a == b || b == c || c == a {
                continue;
            }
            let mut triangle = face.vertices().map(|vertex| {
                *indices[vertex.index()].get_or_insert_with(|| {
                    facets.points.push(vertex.data().node.point);
                    facets.normals.push(layout.normal(vertex.data().node.place));
                    facets.points.len() as u32 - 1
                })
            });
            if layout.chart.sense < 0.0 {
                triangle.reverse();
            }
            facets.triangles.push(triangle);
        }
        facets
    }
}

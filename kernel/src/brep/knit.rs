//! Placing vertices where sloppy edges end apart.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Body, EdgeId, FaceId, VertexId};
use crate::geometry::{Aabb, Point, tolerance};

impl Body {
    /// Moves each new vertex to the middle of its edges' ends, which halves its widest gap. Only the vertices among
    /// `faces`, which are in ascending order, may move, and only those whose edges have changed since `earlier`.
    pub fn knit(&mut self, faces: &[FaceId], earlier: &Self) {
        let mut ends: BTreeMap<VertexId, SmallVec<[(EdgeId, Point); 4]>> = BTreeMap::new();
        let changed = self.edges.changed_since(&earlier.edges);
        for (id, edge) in changed.filter(|(_, edge)| edge.faces.iter().all(|face| faces.binary_search(face).is_ok())) {
            for (vertex, at) in
                edge.ends.into_iter().zip([0.0, 1.0]).filter(|(end, _)| self.vertices[*end].entity.is_none())
            {
                ends.entry(vertex).or_default().push((id, edge.span.point(at)));
            }
        }
        for (vertex, ends) in ends {
            let widest = |at: Point| ends.iter().map(|(_, end)| (end - at).norm()).fold(0.0, f64::max);
            let (now, middle) = (widest(self.vertices[vertex].point), Aabb::of(ends.iter().map(|end| end.1)).center());
            let all_seen = || self.star(vertex, ends[0].0).len() == ends.len();
            if now > tolerance::KNIT && widest(middle) < now && all_seen() {
                self.vertices[vertex].point = middle;
                ends.iter().for_each(|(edge, _)| self.edges[*edge].cache = Default::default());
            }
        }
    }
}

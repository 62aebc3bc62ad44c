//! How far edges are from their faces. The editor widens its tolerances by this.

use super::{Body, EdgeId, VertexId};
use crate::geometry::{Curve, Point, Surface};

/// Where along an edge its distance from its surfaces is measured. The first three do for a line or a conic.
const STATIONS: [f64; 8] = [0.19, 0.5, 0.83, 0.06, 0.31, 0.41, 0.68, 0.95];

impl Body {
    /// How far an edge is from its two surfaces, and its ends from its vertices.
    pub fn edge_gap(&self, id: EdgeId) -> f64 {
        *self.edges[id].cache.gap.get_or_init(|| self.measure_gap(id))
    }

    /// The widest gap of some edges.
    pub fn widest_gap(&self, edges: impl Iterator<Item = EdgeId>) -> f64 {
        edges.map(|edge| self.edge_gap(edge)).fold(0.0, f64::max)
    }

    fn measure_gap(&self, id: EdgeId) -> f64 {
        let edge = &self.edges[id];
        let surfaces = edge.faces.map(|face| &self.faces[face].surface);
        let off = |point: Point| {
            let known = surfaces.iter().filter(|surface| !matches!(surface, Surface::Unknown));
            known.map(|surface| surface.distance(point).0.abs()).fold(0.0, f64::max)
        };
        let end = |vertex: VertexId, fraction: f64| (self.vertices[vertex].point - edge.span.point(fraction)).norm();
        let count = if matches!(edge.span.curve, Curve::Spline(_)) { STATIONS.len() } else { 3 };
        let gaps = STATIONS[..count].iter().map(|&fraction| off(edge.span.point(fraction)));
        gaps.chain([end(edge.ends[0], 0.0), end(edge.ends[1], 1.0)]).fold(0.0, f64::max)
    }
}

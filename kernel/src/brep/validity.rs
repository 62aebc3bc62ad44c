//! The rules that every face of a solid obeys. Faces that cross each other are found by `edit::detect`.

use super::{Body, EdgeId, FaceId, VertexId};
use crate::geometry::{Curve, Point, Surface, cyclic};

/// Where along an edge its distance from its surfaces is measured. The first three do for a line or a conic.
const STATIONS: [f64; 8] = [0.19, 0.5, 0.83, 0.06, 0.31, 0.41, 0.68, 0.95];

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Defect {
    #[error("a loop does not close")]
    OpenLoop,
    #[error("an edge is not used once from each side")]
    UnpairedEdge,
    #[error("an edge is {width:.2e} mm off its faces")]
    Gap { width: f64, point: Point },
    #[error("a face is inside out")]
    InsideOut,
}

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

    /// Checks that a face's loops close, and that it and its edges name each other.
    pub fn check_links(&self, id: FaceId) -> Result<(), Defect> {
        for walk in self.faces[id].loops.iter() {
            for coedge in walk {
                let edge = self.edges.get(coedge.edge).ok_or(Defect::UnpairedEdge)?;
                let known = edge.faces.iter().all(|face| self.faces.get(*face).is_some());
                if !known || edge.faces[usize::from(!coedge.forward)] != id || edge.faces[0] == edge.faces[1] {
                    return Err(Defect::UnpairedEdge);
                }
            }
            for (before, after) in cyclic::pairs(walk) {
                let corner = self.ends(*before)[1];
                if corner != self.ends(*after)[0] || self.vertices.get(corner).is_none() {
                    return Err(Defect::OpenLoop);
                }
            }
        }
        Ok(())
    }

    /// Checks an edited face. Its new edges may have gaps up to `gap`.
    pub fn check_face(&self, id: FaceId, gap: f64) -> Result<(), Defect> {
        self.check_links(id)?;
        let face = &self.faces[id];
        for coedge in face.coedges().filter(|coedge| coedge.forward && self.edges[coedge.edge].entity.is_none()) {
            let width = self.edge_gap(coedge.edge);
            if width > gap || width.is_nan() {
                return Err(Defect::Gap { width, point: self.edges[coedge.edge].span.point(0.5) });
            }
        }
        let positive = matches!(face.surface, Surface::Unknown) || self.face_measures(id).area > 0.0;
        if positive { Ok(()) } else { Err(Defect::InsideOut) }
    }
}

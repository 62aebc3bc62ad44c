//! Which faces join smoothly.

use super::{Body, EdgeId, FaceId, Fan};
use crate::geometry::{Meeting, Point, Surface};

/// Where along an edge its faces are compared. The ends are left out, since a face may have a pole there.
const STATIONS: [f64; 3] = [0.47, 0.13, 0.89];

impl Body {
    /// Whether an edge is a G¹ join: its two faces have one outward normal all along it.
    pub fn is_tangent(&self, edge: EdgeId) -> bool {
        let edge = &self.edges[edge];
        STATIONS.iter().all(|&fraction| self.tangent_at(edge.faces, edge.span.point(fraction)))
    }

    /// Two faces' surfaces, as they meet at a point.
    pub fn meeting(&self, [a, b]: [FaceId; 2], point: Point) -> Meeting<'_> {
        Meeting::at(&self.faces[a].surface, &self.faces[b].surface, point)
    }

    /// Whether two faces have one outward normal at a point that they share.
    pub fn tangent_at(&self, faces: [FaceId; 2], point: Point) -> bool {
        let [a, b] = faces.map(|face| &self.faces[face]);
        let limit = match (&a.surface, &b.surface) {
            (Surface::Unknown, _) | (_, Surface::Unknown) => return false,
            (a, b) => Meeting::tangent_limit(a, b),
        };
        (a.normal(point) - b.normal(point)).norm() <= limit
    }

    /// Whether the first face of a fan has a tangent join with another at its vertex. Faces that cross each other, as
    /// two equal bores do, may be tangent at a point without being joined there. But where their edge ends on one other
    /// face, that face's outline runs smoothly through the corner, which could not outlast the join.
    pub fn is_joined_at(&self, fan: &Fan, other: FaceId) -> bool {
        let faces = [fan.blades[0].0, other];
        let is_between = |edge: EdgeId| self.edges[edge].faces.iter().all(|face| faces.contains(face));
        let edges = || fan.blades.iter().map(|blade| blade.1);
        self.tangent_at(faces, fan.point)
            && match edges().any(|edge| self.is_tangent(edge)) {
                true => edges().all(|edge| !is_between(edge) || self.is_tangent(edge)),
                false => fan.blades.len() == 3,
            }
    }

    /// The faces that are tangent to `face` along an edge or at a vertex, in ascending order.
    pub fn tangent_faces(&self, face: FaceId) -> Vec<FaceId> {
        let joins = self.faces[face].coedges().filter(|coedge| self.is_tangent(coedge.edge));
        let mut found: Vec<_> = joins.map(|coedge| self.edges[coedge.edge].across(face)).collect();
        for fan in self.fans(face) {
            for &(other, _) in &fan.blades {
                if other != face && !found.contains(&other) && self.is_joined_at(&fan, other) {
                    found.push(other);
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

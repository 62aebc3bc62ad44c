//! A body moved, mirrored or scaled as a whole.

use std::sync::Arc;

use super::turn_round;
use crate::brep::{Body, FaceId};
use crate::geometry::Similarity;

impl Body {
    /// The body's image, with the same ids. The error is a face that has none, as when its surface is unknown.
    pub fn image(&self, map: &Similarity) -> Result<Self, FaceId> {
        let mut body = self.clone();
        for (id, vertex) in self.vertices.iter() {
            (body.vertices[id].point, body.vertices[id].entity) = (map.point(vertex.point), None);
        }
        for (id, edge) in self.edges.iter() {
            body.edges[id].reshape(map.span(&edge.span).ok_or(edge.faces[0])?);
            if map.mirrors() {
                body.edges[id].faces.reverse();
            }
        }
        for (id, old) in self.faces.iter() {
            let (face, (surface, flipped)) = (&mut body.faces[id], map.surface(&old.surface).ok_or(id)?);
            (face.surface, face.surface_entity, face.reversed) = (surface, None, old.reversed != flipped);
            if map.mirrors() {
                let mut loops = old.loops.to_vec();
                loops.iter_mut().for_each(turn_round);
                face.loops = loops.into();
            }
            face.touch();
        }
        // Scaling changes the file's gaps too.
        body.as_read = self.as_read.as_ref().map(|file| file.image(map).map(Arc::new)).transpose()?;
        Ok(body)
    }
}

//! What a resolution may take for granted, which depends on how the body came to be faulty.

use crate::brep::FaceId;
use crate::geometry::Aabb;

#[derive(Clone, Copy)]
pub(in crate::edit) struct Policy<'a> {
    /// Faces that are left out of the result, and whose neighbours may grow into their place.
    pub discarded: &'a [FaceId],
    /// The space in which anything may change sides, though no moving surface has passed there.
    pub open_space: Aabb,
    /// The share of its own size by which a face may be extended.
    pub extension: f64,
    /// Whether the change is one small step of a motion. Then each fault concerns only the faces at it, and a face
    /// stays wherever nothing has swept over it.
    pub is_gradual: bool,
    /// Whether the edges at fault were guessed. Then each may be on the wrong stretch of its section, and a face whose
    /// edges cross may have a piece that looks the other way.
    pub doubts_edges: bool,
    /// Whether a wall that a moving face has used up may reappear on its other side.
    pub flips_walls: bool,
}

impl Policy<'_> {
    /// For the step across a critical point.
    pub const MOTION: Self = Self {
        discarded: &[],
        open_space: Aabb::EMPTY,
        extension: 0.1,
        is_gradual: true,
        doubts_edges: false,
        flips_walls: true,
    };
}

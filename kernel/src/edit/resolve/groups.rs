//! The surfaces that take part, each with all the faces that lie on it.

use std::collections::BTreeMap;

use super::scene::{Scene, Scope};
use crate::brep::FaceId;
use crate::geometry::{Point, Surface, Vector, tolerance};

/// A surface, and the faces that lie on it.
pub(super) struct SurfaceGroup {
    pub surface: Surface,
    /// Each face, with 1 if it looks the way of the surface's own normal and −1 if the other way. Fixed faces come
    /// first.
    pub faces: Vec<(FaceId, i8)>,
}

impl SurfaceGroup {
    pub fn is_fixed(&self, scene: &Scene) -> bool {
        self.faces.iter().all(|(face, _)| !scene.moves(*face))
    }

    pub fn is_moving(&self, scene: &Scene) -> bool {
        self.faces.iter().all(|(face, _)| scene.moves(*face))
    }

    /// The direction from which left and right are seen. At a cone's apex, all its rulings can be seen down its axis.
    pub fn up(&self, point: Point) -> Vector {
        match (self.surface.apex(), self.surface.frame()) {
            (Some(apex), Some(frame)) if (apex - point).norm() <= tolerance::KNIT => -frame.z,
            _ => self.surface.normal(point),
        }
    }
}

pub(super) struct SurfaceGroups {
    pub all: Vec<SurfaceGroup>,
    index: BTreeMap<FaceId, usize>,
}

impl SurfaceGroups {
    pub fn new(scene: &Scene, scope: &Scope) -> Self {
        let mut groups = Self { all: Vec::new(), index: BTreeMap::new() };
        let (moving, fixed): (Vec<FaceId>, Vec<FaceId>) = scope.faces.iter().partition(|face| scene.moves(**face));
        for id in fixed.into_iter().chain(moving) {
            let face = &scene.trial.body.faces[id];
            let first = face.coedges().next().map(|coedge| scene.trial.body.edges[coedge.edge].span.point(0.5));
            let near = first.unwrap_or_else(|| face.surface.eval(0.0, 0.0).0);
            let found =
                groups.all.iter().position(|group| face.surface.coincides(&group.surface, near, tolerance::KNIT));
            let index = found.unwrap_or_else(|| {
                groups.all.push(SurfaceGroup { surface: face.surface.clone(), faces: Vec::new() });
                groups.all.len() - 1
            });
            let group = &mut groups.all[index];
            group.faces.push((id, if face.normal(near).dot(&group.surface.normal(near)) > 0.0 { 1 } else { -1 }));
            groups.index.insert(id, index);
        }
        groups
    }

    pub fn faces(&self) -> impl Iterator<Item = FaceId> + Clone {
        self.all.iter().flat_map(|group| &group.faces).map(|(face, _)| *face)
    }

    /// The surface groups on the two sides of an edge or a candidate curve.
    pub fn beside(&self, faces: [FaceId; 2]) -> [Option<usize>; 2] {
        faces.map(|face| self.of(face))
    }

    /// One face that stands for all on the same surface.
    pub fn leader(&self, face: FaceId) -> FaceId {
        self.of(face).map_or(face, |group| self.all[group].faces[0].0)
    }

    /// `None` for a face that does not take part.
    pub fn of(&self, face: FaceId) -> Option<usize> {
        self.index.get(&face).copied()
    }
}

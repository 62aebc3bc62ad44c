//! Whether some faces are all offset by one distance.

use crate::brep::FaceId;
use crate::edit::state::Stage;
use crate::geometry::{Point, Surface, tolerance};

/// The weight that holds a point from sliding across a join which is tangent there but sharp elsewhere. It gives way
/// once the faces meet at a wider angle than this.
pub(super) const SLACK: f64 = tolerance::TANGENT;

/// A normal that turns further than this in one step, as a cosine, may have jumped to another branch.
pub(super) const SAME_BRANCH: f64 = 0.7;

/// How far the faces all move out of the material at a point, if each is offset there by the same distance.
pub(super) fn common_offset(stage: &Stage, faces: &[FaceId], point: Point) -> Option<f64> {
    let offset = |&id: &FaceId| {
        let face = &stage.state.body.faces[id];
        let (then, now) = (face.surface.distance(point), stage.surface(id).distance(point));
        let by = if face.reversed { now.0 - then.0 } else { then.0 - now.0 };
        (stage.state.front.moves(id) && (now.1 - then.1).norm() <= tolerance::PARALLEL).then_some(by)
    };
    let first = offset(faces.first()?).filter(|by| by.abs() > tolerance::EXACT)?;
    let agrees = |face| offset(face).is_some_and(|by| (by - first).abs() <= tolerance::LENGTH / 100.0);
    faces[1..].iter().all(agrees).then_some(first)
}

/// As [`common_offset`], if one of the faces is free-form. Analytic faces have exact sections.
pub(super) fn freeform_offset(stage: &Stage, faces: &[FaceId], point: Point) -> Option<f64> {
    let is_offset = |face: &FaceId| matches!(stage.surface(*face), Surface::Freeform(surface) if surface.is_offset());
    faces.iter().any(is_offset).then(|| common_offset(stage, faces, point))?
}

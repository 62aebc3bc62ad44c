//! The simplest path, for the engine's tests.

use super::path::{Moved, Path, Refusal};
use crate::Model;
use crate::brep::{Body, FaceId};
use crate::geometry::{Pose, Vector};

/// One face of a body that is translated, with nothing following it.
pub(super) struct Slide {
    pub body: Body,
    face: FaceId,
    by: Vector,
}

impl Slide {
    /// Of the face that is nearest to `at`, in a STEP file of one solid.
    pub fn new(file: &[u8], at: [f64; 3], by: [f64; 3]) -> Self {
        let model = Model::read(file.into()).unwrap();
        let face = model.nearest_face(at).unwrap().0.reference().face;
        Self { body: Body::clone(&model.parts[0].body), face, by: by.into() }
    }
}

impl Path for Slide {
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        let pose = Pose::from(self.by * t);
        Ok(vec![Moved { face: self.face, surface: self.body.faces[self.face].surface.moved(&pose), pose: Some(pose) }])
    }
}

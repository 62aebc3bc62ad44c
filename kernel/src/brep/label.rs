//! Faces in the engine's log.

use super::{Body, FaceId};
use crate::geometry::Surface;

impl Body {
    /// A face's number and surface.
    pub fn label(&self, id: FaceId) -> String {
        let face = &self.faces[id];
        let kind = match &face.surface {
            Surface::Plane(frame) => format!("plane {:.3?}", face.normal(frame.origin).as_slice()),
            Surface::Cone { half_angle, .. } => format!("cone {:.1}", half_angle.to_degrees()),
            Surface::Cylinder { radius, .. } => format!("cylinder {radius:.3}"),
            Surface::Sphere { radius, .. } => format!("sphere {radius:.3}"),
            Surface::Torus { major, minor, .. } => format!("torus {major:.3} {minor:.3}"),
            surface if surface.is_tube() => "tube".into(),
            Surface::Freeform(_) | Surface::Unknown => "free-form".into(),
        };
        format!("{} {kind}", id.0)
    }
}

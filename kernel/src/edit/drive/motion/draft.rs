//! Draft: walls pivot where they meet a neutral plane, until they lean from its normal by a given angle.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Unit;

use super::Taper;
use super::lead::{Lead, Ride, bad_request};
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::geometry::{Point, Surface, Vector, tolerance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Draft {
    /// A point of the neutral plane.
    pub through: Point,
    /// Its unit normal.
    pub normal: Vector,
    /// Positive if the material recedes with distance from the plane.
    pub angle: f64,
}

impl Draft {
    /// The way of one wall.
    pub(super) fn lead(self, body: &Body, id: FaceId) -> Result<Lead, Failure> {
        if !(0.0..FRAC_PI_2 - tolerance::TANGENT).contains(&self.angle.abs()) {
            return Err(bad_request("a draft must be less than 90°"));
        }
        let (face, middle) = (&body.faces[id], body.face_measures(id).centroid);
        let height = (middle - self.through).dot(&self.normal);
        // The direction in which a mould would leave this wall.
        let pull = if height < -tolerance::SAME_SURFACE { -self.normal } else { self.normal };
        if let Surface::Plane(_) = face.surface {
            let outward = face.normal(middle);
            let axis = Unit::try_new(outward.cross(&pull), tolerance::TANGENT)
                .ok_or_else(|| bad_request("a face that is parallel to the neutral plane cannot be drafted"))?;
            let (uphill, on_wall) = (axis.cross(&outward), face.surface.project(middle));
            let through = on_wall - uphill * ((on_wall - self.through).dot(&pull) / uphill.dot(&pull));
            return Ok(Lead::riding(Ride::Rotation { axis, through, angle: self.angle - outward.dot(&pull).asin() }));
        }
        let (frame, radius, half_angle) = Taper::profile(&face.surface)
            .ok_or_else(|| Failure::Unsupported("only planes, cylinders and cones can be drafted".into()))?;
        if frame.z.cross(&pull).norm() > tolerance::TANGENT {
            return Err(bad_request("a round wall can be drafted only if its axis is square to the neutral plane"));
        }
        let height = (self.through - frame.origin).dot(&pull) / frame.z.dot(&pull);
        let radius = radius + half_angle.tan() * height;
        if radius <= tolerance::LENGTH {
            return Err(bad_request("the cone ends before it reaches the neutral plane"));
        }
        let half_angle = self.angle * frame.z.dot(&pull).signum() * if face.reversed { 1.0 } else { -1.0 };
        Ok(Lead { taper: Some(Taper { height, radius, half_angle }), ..Lead::FIXED })
    }
}

//! A cylinder or cone that changes its slope.

use crate::geometry::{Frame, Surface, tolerance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::edit::drive) struct Taper {
    /// Where on its axis it pivots.
    pub height: f64,
    /// The radius there at t = 1.
    pub radius: f64,
    /// The half angle at t = 1, which is negative if the surface then narrows along its z axis.
    pub half_angle: f64,
}

impl Taper {
    /// The surface at `t`. It keeps its frame, and so its parameters, even where that is not its
    /// [normal form](in_normal_form).
    pub fn at(self, surface: &Surface, t: f64) -> Surface {
        let Some((frame, radius, half_angle)) = Self::profile(surface).filter(|_| t != 0.0) else {
            return surface.clone();
        };
        let pivot = (radius + half_angle.tan() * self.height) * (1.0 - t) + self.radius * t;
        let half_angle = half_angle * (1.0 - t) + self.half_angle * t;
        Surface::Cone { frame, radius: pivot - half_angle.tan() * self.height, half_angle }
    }

    /// The frame, the radius at its origin and the half angle of a cylinder or cone.
    pub fn profile(surface: &Surface) -> Option<(Frame, f64, f64)> {
        match *surface {
            Surface::Cylinder { frame, radius } => Some((frame, radius, 0.0)),
            Surface::Cone { frame, radius, half_angle } => Some((frame, radius, half_angle)),
            _ => None,
        }
    }
}

/// The same surface, but a cone has a positive half angle, and a radius that is not negative.
pub(in crate::edit::drive) fn in_normal_form(surface: Surface) -> Surface {
    let Surface::Cone { mut frame, mut radius, half_angle } = surface else { return surface };
    if half_angle.abs() <= tolerance::EXACT {
        return Surface::Cylinder { frame, radius };
    }
    if radius < 0.0 {
        (frame.origin, radius) = (frame.origin - frame.z * (radius / half_angle.tan()), 0.0);
    }
    if half_angle < 0.0 {
        (frame.y, frame.z) = (-frame.y, -frame.z);
    }
    Surface::Cone { frame, radius, half_angle: half_angle.abs() }
}

//! One face's prescribed way: a rigid motion, an offset and a taper.

use nalgebra::{Translation3, Unit, UnitQuaternion};

use super::taper::Taper;
use crate::Failure;
use crate::geometry::{Point, Pose, Vector};

/// A rigid motion at a steady rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ride {
    Translation(Vector),
    Rotation {
        axis: Unit<Vector>,
        through: Point,
        angle: f64,
    },
    /// A turn by a scaled axis about a point, which itself moves straight.
    Carry {
        turn: Vector,
        about: Point,
        shift: Vector,
    },
}

impl Ride {
    pub const STILL: Self = Self::Translation(Vector::new(0.0, 0.0, 0.0));

    pub fn at(&self, t: f64) -> Pose {
        match *self {
            Self::Translation(by) => Translation3::from(by * t).into(),
            Self::Rotation { axis, through, angle } => {
                Pose::rotation_wrt_point(UnitQuaternion::from_axis_angle(&axis, angle * t), through)
            }
            Self::Carry { turn, about, shift } => {
                Translation3::from(shift * t) * Pose::rotation_wrt_point(UnitQuaternion::new(turn * t), about)
            }
        }
    }
}

/// One face's prescribed way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::edit::drive) struct Lead {
    pub ride: Ride,
    /// The offset along the surface's own normal at t = 1.
    pub growth: f64,
    pub taper: Option<Taper>,
}

impl Lead {
    pub const FIXED: Self = Self::riding(Ride::STILL);

    pub const fn riding(ride: Ride) -> Self {
        Self { ride, growth: 0.0, taper: None }
    }
}

pub(super) fn bad_request(message: &str) -> Failure {
    Failure::BadRequest(message.into())
}

//! The point of a surface that is nearest to another.

use crate::geometry::{Point, Vector};

/// The place on a surface that is nearest to some point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub at: [f64; 2],
    pub point: Point,
    /// A unit vector.
    pub normal: Vector,
}

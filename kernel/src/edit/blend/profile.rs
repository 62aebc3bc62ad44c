//! The cross-section of a blend.

use crate::geometry::tolerance;

/// The shape of a blend across its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::edit) enum Profile {
    /// The radius of the ball.
    Fillet(f64),
    /// How far from the edge it leaves the face on the left, and the one on the right.
    Chamfer([f64; 2]),
}

impl Profile {
    /// The radius, or the longer leg.
    pub fn size(self) -> f64 {
        match self {
            Self::Fillet(radius) => radius,
            Self::Chamfer([left, right]) => left.max(right),
        }
    }

    pub fn scaled(self, by: f64) -> Self {
        match self {
            Self::Fillet(radius) => Self::Fillet(radius * by),
            Self::Chamfer(legs) => Self::Chamfer(legs.map(|leg| leg * by)),
        }
    }

    /// The same blend, seen from the other end of its edge if `turned`.
    pub fn turned_if(self, turned: bool) -> Self {
        match self {
            Self::Chamfer([left, right]) if turned => Self::Chamfer([right, left]),
            _ => self,
        }
    }

    pub fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Fillet(a), Self::Fillet(b)) => (a - b).abs() <= tolerance::LENGTH,
            (Self::Chamfer(a), Self::Chamfer(b)) => (0..2).all(|side| (a[side] - b[side]).abs() <= tolerance::LENGTH),
            _ => false,
        }
    }
}

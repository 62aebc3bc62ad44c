//! The part of its surface to which a new blend keeps.

use super::link::Link;
use crate::brep::FaceId;
use crate::geometry::Point;

/// The room, as a share of a band's half-width, for springs whose nearest points are not quite across from each other.
const SLACK: f64 = 0.15;

/// The two springs of a fillet or a chamfer.
#[derive(Clone)]
pub(in crate::edit) struct Band(pub [Link; 2]);

impl Band {
    /// Whether a point of the blend's surface is between its springs, and not round the back. An arc of less than half
    /// a turn lies in the ball that has its chord for a diameter.
    pub fn holds(&self, point: Point) -> bool {
        let [a, b] = self.across(point);
        (point - nalgebra::center(&a, &b)).norm() <= (b - a).norm() / 2.0 * (1.0 + SLACK) + self.gap()
    }

    /// Whether a point of one of the blend's supports is on the part of it that the blend takes away.
    pub fn covers(&self, support: FaceId, point: Point) -> bool {
        let Some(side) = self.0.iter().position(|spring| spring.faces.contains(&support)) else { return false };
        let ends = self.across(point);
        let chord = ends[1 - side] - ends[side];
        (point - ends[side]).dot(&chord) > self.gap() * chord.norm()
    }

    /// The point of each spring that is nearest to another.
    fn across(&self, point: Point) -> [Point; 2] {
        self.0.each_ref().map(|spring| match &spring.curve {
            Some(curve) => curve.at(curve.parameter_near(point, curve.parameter(point))),
            None => spring.tips[0].point,
        })
    }

    fn gap(&self) -> f64 {
        self.0[0].gap + self.0[1].gap
    }
}

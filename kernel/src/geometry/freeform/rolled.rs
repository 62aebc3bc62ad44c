//! What only a rolled surface can be asked.

use std::sync::{Arc, OnceLock};

use nalgebra::Matrix3;

use super::tube::{Ball, Seat, Tube, Vertebra};
use super::{Freeform, Source};
use crate::geometry::{Curve, Frame, Point, Surface, Vector, tolerance};

impl Freeform {
    /// What a ball leaves as it rolls past `seeds`, of which there is at least one. Its normal points away from the
    /// ball's centre if `outward`.
    pub fn tube(ball: Ball, outward: bool, seeds: Vec<Point>) -> Self {
        let tube = Tube { ball, sense: if outward { 1.0 } else { -1.0 }, seeds, fitted: OnceLock::new() };
        Self { source: Arc::new(Source::Rolled(Box::new(tube))), pose: None, offset: 0.0 }
    }

    pub fn is_tube(&self) -> bool {
        self.rolled().is_some()
    }

    /// Whether this is a tube between two analytic surfaces, of which `support` is one.
    pub fn rests_on_analytic(&self, support: &Surface, near: Point) -> bool {
        self.rolled().filter(|_| self.pose.is_none()).is_some_and(|Tube { ball, .. }| {
            ball.supports.iter().all(|own| own.frame().is_some())
                && ball
                    .supports
                    .iter()
                    .any(|own| own.frame() == support.frame() && own.coincides(support, near, tolerance::EXACT))
        })
    }

    /// For a tube, the circle along which its ball touches it at `point`.
    pub fn cross_section(&self, point: Point) -> Option<Curve> {
        let (tube, point) = (self.rolled()?, self.local(point));
        let Vertebra { centre, heading, .. } = tube.beside(point)?;
        let frame = Frame::new(centre, heading, point - centre).moved(&self.pose.unwrap_or_default());
        Some(Curve::Circle { frame, radius: tube.ball.radius() })
    }

    /// For a tube, the ball that touches it at `point`, and its radius.
    pub fn ball_at(&self, point: Point) -> Option<(Seat, f64)> {
        let (tube, pose) = (self.rolled()?, self.pose.unwrap_or_default());
        let Seat { centre, arms } = tube.ball.seat(tube.beside(self.local(point))?.centre)?;
        Some((Seat { centre: pose * centre, arms: arms.map(|arm| pose * arm) }, tube.ball.radius()))
    }

    /// For a tube, the derivative of its normal.
    pub(super) fn tube_bending(&self, point: Point) -> Option<Matrix3<f64>> {
        let (tube, point) = (self.rolled()?, self.local(point));
        let Vertebra { centre, heading, curvature } = tube.beside(point)?;
        let arm = point - centre;
        let (across, inward) = (heading.cross(&arm).try_normalize(tolerance::EXACT)?, curvature.dot(&arm));
        let bend = |along: Vector, curvature: f64| {
            let along = self.pose.map_or(along, |pose| pose * along);
            along * along.transpose() * (curvature * tube.sense / arm.norm())
        };
        Some(bend(across, 1.0) + bend(heading, -inward / (1.0 - inward).max(tolerance::PARALLEL)))
    }
}

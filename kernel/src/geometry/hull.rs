//! The convex outline of curves in a plane.

use nalgebra::Vector2;

use super::{cyclic, tolerance};

/// Between two samples, a round outline bulges by up to this share of their distance, and this share of its own size.
const BULGE: (f64, f64) = (1.0 / 25.0, 1.0 / 200.0);

/// Its corners, counter-clockwise.
pub(crate) struct Hull(Vec<Vector2<f64>>);

impl Hull {
    /// The hull of samples of the curves, by Andrew's monotone chain.
    pub fn of(mut points: Vec<Vector2<f64>>) -> Self {
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let half = |points: &mut dyn Iterator<Item = &Vector2<f64>>| {
            let mut chain: Vec<Vector2<f64>> = Vec::new();
            for &point in points {
                while matches!(chain[..], [.., a, b] if (b - a).perp(&(point - a)) <= tolerance::LENGTH * (point - a).norm())
                {
                    chain.pop();
                }
                chain.push(point);
            }
            chain.pop();
            chain
        };
        Self([half(&mut points.iter()), half(&mut points.iter().rev())].concat())
    }

    /// Whether a point is inside, or no more than `margin` outside. A hull with no area holds nothing.
    pub fn holds(&self, point: Vector2<f64>, margin: f64) -> bool {
        let corners = &self.0;
        corners.len() > 2
            && cyclic::pairs(corners).all(|(from, to)| {
                let (side, size) = (to - from, (corners[0] - corners[corners.len() / 2]).norm());
                let bulge = (side.norm() * BULGE.0).min(size * BULGE.1);
                side.perp(&(point - from)) >= -side.norm() * (bulge + margin)
            })
    }
}

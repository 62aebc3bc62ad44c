//! The convex outline of points in a plane.

use nalgebra::Vector2;

use super::{cyclic, tolerance};

/// Its corners, counter-clockwise.
pub(crate) struct Hull(Vec<Vector2<f64>>);

impl Hull {
    /// By Andrew's monotone chain.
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

    pub fn area(&self) -> f64 {
        cyclic::pairs(&self.0).map(|(from, to)| from.perp(to)).sum::<f64>() / 2.0
    }

    /// Whether a point is inside, or no more than `margin` outside. A hull with no area holds nothing.
    pub fn holds(&self, point: Vector2<f64>, margin: f64) -> bool {
        let is_left = |(from, to): (&Vector2<f64>, &Vector2<f64>)| {
            (to - from).perp(&(point - from)) >= -(to - from).norm() * margin
        };
        self.0.len() > 2 && cyclic::pairs(&self.0).all(is_left)
    }
}

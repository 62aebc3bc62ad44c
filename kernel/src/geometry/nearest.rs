//! The point of a curve that is nearest to another, where there is no closed form.

use nalgebra::Vector2;
use smallvec::SmallVec;

use super::{Point, Vector, effort, roots};

/// So many samples that are known already take as long to look at as one takes to evaluate.
const KNOWN_SAMPLES_TO_AN_EVALUATION: i64 = 4;

/// What one place of the curve is like, seen from the point.
#[derive(Clone, Copy)]
struct Place {
    t: f64,
    distance_squared: f64,
    /// Half the derivative of that.
    slope: f64,
    speed_squared: f64,
}

/// The parameter within a range at which a curve is nearest to `point`.
///
/// `eval` gives a point of the curve and the derivative there. `inner` has those for ascending parameters within the
/// range, between which the curve turns only a little.
pub(super) fn along(
    point: Point,
    (low, high): (f64, f64),
    inner: impl Iterator<Item = (f64, (Point, Vector))>,
    eval: impl Fn(f64) -> (Point, Vector),
) -> f64 {
    let place = |t: f64, (at, derivative): (Point, Vector)| Place {
        t,
        distance_squared: (at - point).norm_squared(),
        slope: (at - point).dot(&derivative),
        speed_squared: derivative.norm_squared(),
    };
    let mut last = place(low, eval(low));
    let (mut best, mut count) = (last, 0);
    let mut valleys: SmallVec<[[Place; 2]; 4]> = SmallVec::new();
    inner.chain([(high, eval(high))]).for_each(|(t, jet)| {
        let next = place(t, jet);
        if last.slope < 0.0 && next.slope > 0.0 {
            valleys.push([last, next]);
        }
        best = if next.distance_squared < best.distance_squared { next } else { best };
        (last, count) = (next, count + 1);
    });
    effort::spend(count / KNOWN_SAMPLES_TO_AN_EVALUATION);
    for [from, to] in valleys {
        // A piece may be faster inside than at its ends, so this is a generous bound on its length.
        let length = 2.0 * from.speed_squared.max(to.speed_squared).sqrt() * (to.t - from.t);
        if from.distance_squared.min(to.distance_squared).sqrt() - length <= best.distance_squared.sqrt() {
            let t = roots::bracketed(|t| place(t, eval(t)).slope, (from.t, from.slope), (to.t, to.slope));
            let floor = place(t, eval(t));
            best = if floor.distance_squared < best.distance_squared { floor } else { best };
        }
    }
    best.t
}

/// The angle in (−π, π] at which an ellipse about the origin, with these semi-axes along x and y, is nearest to
/// `point`.
///
/// The cosine and the sine are `a x / (a² + λ)` and `b y / (b² + λ)` for Lagrange's multiplier λ. The reciprocal of
/// their norm is concave in λ, so Newton's method rises to it without overshooting.
pub(super) fn on_ellipse(a: f64, b: f64, point: Vector2<f64>) -> f64 {
    const MOST_STEPS: usize = 40;
    /// Keeps a point off the axes, where the formula would divide by zero.
    const OFF_AXIS: f64 = 1e-18;
    let axes = Vector2::new(a, b);
    let pull = axes.zip_map(&point, |axis, at| axis * at.abs().max(axis * OFF_AXIS));
    let excess = axes.map(|axis| axis * axis - axes.min() * axes.min());
    // This is λ plus the square of the shorter axis, which keeps its digits when it is nearly zero.
    let mut shift = (pull - excess).max();
    let direction = |shift: f64| pull.component_div(&excess.add_scalar(shift));
    for _ in 0..MOST_STEPS {
        effort::spend(1);
        let (found, norm) = (direction(shift), direction(shift).norm());
        if norm <= 1.0 + 4.0 * f64::EPSILON {
            break;
        }
        shift += (norm - 1.0) * norm * norm / found.dot(&found.component_div(&excess.add_scalar(shift)));
    }
    direction(shift).y.copysign(point.y).atan2(direction(shift).x.copysign(point.x))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_point_of_an_ellipse_is_nearer_than_the_one_found() {
        let places = [-7.0, -4.2, -1.0, 0.0, 1e-9, 2.0, 4.2, 5.0];
        for (a, b) in [(5.0, 2.0), (2.0, 5.0), (3.0, 3.0), (600.0, 2.0)] {
            for point in places.iter().flat_map(|&x| places.map(|y| Vector2::new(x, y))) {
                let distance = |angle: f64| (Vector2::new(a * angle.cos(), b * angle.sin()) - point).norm();
                let least = (0..6284).map(|i| distance(f64::from(i) / 1000.0)).fold(f64::INFINITY, f64::min);
                assert!(distance(on_ellipse(a, b, point)) <= least + 1e-12, "{a} by {b} from {point}");
            }
        }
    }
}

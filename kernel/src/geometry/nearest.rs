//! The point of a curve that is nearest to another, where there is no closed form.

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

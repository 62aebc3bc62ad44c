//! Fitting the offset of a B-spline surface, or of a swept surface's profile.
//!
//! A B-spline's offset is interpolated with the source's own knots and weights, and more knots where it needs them. So
//! the source is reproduced exactly and only its normal is approximated, which for circular arcs is exact too.

use std::sync::Arc;

use super::net::Net;
use super::patch::Patch;
use super::shape::Shape;
use super::swept::Swept;
use crate::geometry::knots::{Knots, Weighted, combine};
use crate::geometry::{Curve, Point, Spline, Vector, tolerance};

/// How far a fitted surface may be from the true offset: a tenth of the gap at which surfaces count as two.
pub(super) const STRAY: f64 = 1e-5;
/// The fit is compared with the offset half-way between the points that it passes through, to this share of that.
const SAMPLED: f64 = 0.5;
/// Each round halves the spans that are too far off. What these cannot mend is a crease.
const MOST_ROUNDS: usize = 14;
const MOST_CONTROLS: usize = 200_000;
const LEAST_DEGREE: usize = 3;
/// A span shorter than this share of the range would only make the interpolation singular.
const SLIVER: f64 = 1e-7;

/// The offset of a patch within `ranges`, or a point at which no fit is near enough.
pub(super) fn net(
    patch: &Patch,
    offset: f64,
    ranges: [(f64, f64); 2],
    used: &dyn Fn(Point) -> bool,
) -> Result<Net, Point> {
    let exact = |at: [f64; 2]| {
        let (point, du, dv) = patch.net.eval(at);
        let normal = patch.normal(at, du, dv);
        (point + normal * offset, normal)
    };
    let mut knots = [0, 1].map(|axis| first_knots(&patch.net.knots[axis], ranges[axis]));
    let mut worst = exact(ranges.map(|range| range.0)).0;
    for _ in 0..MOST_ROUNDS {
        let sites = knots.each_ref().map(greville);
        let counts = sites.each_ref().map(Vec::len);
        if counts[0] * counts[1] > MOST_CONTROLS {
            break;
        }
        let places = sites[0].iter().flat_map(|&u| sites[1].iter().map(move |&v| [u, v]));
        let values = places.map(|at| exact(at).0.coords.push(1.0) * patch.net.weight(at)).collect();
        let through = Net::new(knots.each_ref().map(|it| it.degree), knots.clone().map(|it| it.values), counts, values);
        let net = (0..2).fold(through.ok_or(worst)?, |net, axis| {
            net.mapped(axis, |knots, line| (knots.clone(), interpolated(knots, &sites[axis], line)))
        });
        let net = if patch.net.is_rational() { net } else { net.without_weights() };

        // An error between the sites of one axis, on a site of the other, is for want of knots along the first.
        let mut coarse = [Vec::new(), Vec::new()];
        let between =
            sites.each_ref().map(|sites| sites.windows(2).map(|it| it[0].midpoint(it[1])).collect::<Vec<_>>());
        for axis in 0..2 {
            for &along in &between[axis] {
                let strays = sites[1 - axis].iter().find_map(|&across| {
                    let at = if axis == 0 { [along, across] } else { [across, along] };
                    let (point, normal) = exact(at);
                    (!is_near(net.eval(at).0, point, normal) && used(point)).then_some(point)
                });
                if let Some(point) = strays {
                    coarse[axis].push(along);
                    worst = point;
                }
            }
        }
        if coarse.iter().all(Vec::is_empty) {
            return net.rows().flatten().all(|control| control.w > 0.0).then(|| net.clone()).ok_or(worst);
        }
        knots = [0, 1].map(|axis| halved(&knots[axis], &coarse[axis]));
    }
    Err(worst)
}

/// Whether a fitted point is near enough to the offset, which has this point and normal at the same parameters.
fn is_near(fitted: Point, point: Point, normal: Vector) -> bool {
    /// A slip along the surface leaves it only to second order: by under 1e-6 mm where the radius is over 0.005 mm.
    const SLIP: f64 = 10.0 * STRAY;
    (fitted - point).dot(&normal).abs() <= STRAY * SAMPLED / 2.0 && (fitted - point).norm() <= SLIP
}

/// Knots within a range whose splines include those of `source`.
fn first_knots(source: &Knots, (low, high): (f64, f64)) -> Knots {
    let (degree, margin) = (source.degree.max(LEAST_DEGREE), (high - low) * SLIVER);
    let mut values = vec![low; degree + 1];
    let runs = source.values.chunk_by(|a, b| b - a <= margin);
    for same in runs.filter(|same| low + margin < same[0] && same[0] < high - margin) {
        // An offset has one continuous derivative fewer than its source, which matters if that leaves it none.
        let smoothness = source.degree.saturating_sub(same.len());
        values.extend(vec![same[0]; if smoothness > 1 { degree - smoothness } else { degree }]);
    }
    values.extend(vec![high; degree + 1]);
    Knots { degree, values }
}

/// The knots, and the middle of each span that holds one of the ascending `places`.
fn halved(knots: &Knots, places: &[f64]) -> Knots {
    let holds = |ends: &&[f64]| places.get(places.partition_point(|it| *it < ends[0])).is_some_and(|it| *it <= ends[1]);
    let mut values = knots.values.clone();
    values.extend(knots.breaks().windows(2).filter(holds).map(|ends| ends[0].midpoint(ends[1])));
    values.sort_by(f64::total_cmp);
    Knots { degree: knots.degree, values }
}

/// The Greville abscissae, at which interpolation is always well posed.
fn greville(knots: &Knots) -> Vec<f64> {
    let mean = |run: &[f64]| (run.iter().sum::<f64>() / run.len() as f64).clamp(run[0], run[run.len() - 1]);
    knots.values[1..knots.values.len() - 1].windows(knots.degree).map(mean).collect()
}

/// The controls of the spline that has `values` at `sites`. The matrix is banded and totally positive, so elimination
/// needs no pivoting.
fn interpolated(knots: &Knots, sites: &[f64], values: &[Weighted]) -> Vec<Weighted> {
    let row = |site: &f64| knots.basis::<1, _>(*site, |first, basis| (first, basis.to_vec()));
    let (mut rows, mut controls): (Vec<_>, _) = (sites.iter().map(row).collect(), values.to_vec());
    for i in 0..rows.len() {
        let (above, [(first, row), ..]) = rows.split_at_mut(i) else { break };
        for j in *first..i {
            let (pivots, row) = (&above[j].1[j - above[j].0..], &mut row[j - *first..]);
            let (factor, earlier) = (row[0][0] / pivots[0][0], controls[j]);
            row.iter_mut().zip(pivots).for_each(|(entry, pivot)| entry[0] -= factor * pivot[0]);
            controls[i] -= earlier * factor;
        }
    }
    for (i, (first, row)) in rows.iter().enumerate().rev() {
        let [known] = combine(&row[i - first + 1..], &controls[i + 1..]);
        controls[i] = (controls[i] - known) / row[i - first][0];
    }
    controls
}

/// The offset of a swept surface, which is the same sweep of its profile's offset.
pub(super) fn swept(shape: &Shape, swept: &Swept, offset: f64, ranges: [(f64, f64); 2]) -> Result<Swept, Point> {
    /// The step over which the offset profile's direction is taken, as a share of its range.
    const STEP: f64 = 1e-7;
    let ([(low, high), _], [axis, _]) = (swept.ordered(ranges), swept.ordered([0, 1]));
    let at = |t: f64| {
        let (point, _, normal) = shape.facing(swept.ordered([t, 0.0]));
        (point + normal * offset, normal)
    };
    if !(high - low).is_finite() {
        return Err(at(0.0).0);
    }
    let node = |t: f64| {
        let [behind, ahead] = [-STEP, STEP].map(|by| at((t + by * (high - low)).clamp(low, high)).0);
        (t, at(t).0, (ahead - behind).normalize())
    };
    let mut ahead: Vec<_> = swept.breaks(axis, low, high).into_iter().rev().map(node).collect();
    let mut last = ahead.pop().ok_or(at(low).0)?;
    let mut nodes = vec![(0.0, last.1, last.2)];
    while let Some(&next) = ahead.last() {
        let length = (next.1 - last.1).norm() * (1.0 + (next.2 - last.2).norm_squared() / 24.0);
        let piece = Spline::hermite(&[(0.0, last.1, last.2), (length, next.1, next.2)]);
        let is_near = |piece: &Spline, share: f64| {
            let (point, normal) = at(last.0 + (next.0 - last.0) * share);
            (piece.eval(piece.nearest(point, 0.0, length)).0 - point).dot(&normal).abs() <= tolerance::FIT * SAMPLED
        };
        if piece.is_some_and(|piece| [0.25, 0.5, 0.75].into_iter().all(|share| is_near(&piece, share))) {
            nodes.push((nodes[nodes.len() - 1].0 + length, next.1, next.2));
            last = next;
            ahead.pop();
        } else if next.0 - last.0 > (high - low) * STEP * 10.0 && nodes.len() < MOST_CONTROLS {
            ahead.push(node(last.0.midpoint(next.0)));
        } else {
            return Err(next.1);
        }
    }
    let profile = Spline::hermite(&nodes).ok_or(last.1)?;
    Swept::new(Curve::Spline(Arc::new(profile)), swept.frame, swept.motion).ok_or(last.1)
}

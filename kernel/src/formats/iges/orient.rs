//! Which way to walk the loops of a loose face. The standard leaves that open for type 144, and exporters differ.

use super::surfaces::Carrier;
use crate::formats::sew::SEWING_GAP;
use crate::geometry::{Aabb, Point, Span, Surface, Vector, tolerance};

/// One closed boundary of a face.
#[derive(Default)]
pub(super) struct Boundary {
    pub model: Vec<Span>,
    /// The same in the plane of the file's parameters, if the file gives it.
    pub plan: Vec<Span>,
}

/// The loops, each with the face on its left as seen from the side of the surface's own normal.
pub(super) fn orient(carrier: &Carrier, boundaries: Vec<Boundary>) -> Vec<Vec<Span>> {
    let plans: Vec<_> = boundaries.iter().map(|boundary| area(&polygon(&boundary.plan))).collect();
    let outlines = std::cell::LazyCell::new(|| {
        boundaries.iter().map(|boundary| Outline::new(&carrier.surface, &boundary.model)).collect::<Vec<_>>()
    });
    let outer = largest(plans.iter().copied()).filter(|_| plans.iter().all(|area| *area != 0.0));
    let on_left = |index: usize| {
        let by_plan =
            outer.and_then(|outer| by_plan(carrier, &boundaries[index], (plans[index] > 0.0) == (index == outer)));
        by_plan.unwrap_or_else(|| by_outline(&carrier.surface, &outlines, index))
    };
    let walk = |(index, boundary): (usize, &Boundary)| match on_left(index) {
        true => boundary.model.clone(),
        false => boundary.model.iter().rev().map(Span::reversed).collect(),
    };
    boundaries.iter().enumerate().map(walk).collect()
}

/// Whether the face wraps round its surface, so that its border may meet itself with room inside.
pub(super) fn is_round(carrier: &Carrier, boundaries: &[Boundary]) -> bool {
    let can_close = !matches!(carrier.surface, Surface::Plane(_) | Surface::Cylinder { .. } | Surface::Cone { .. });
    let Some(Boundary { model, plan }) = boundaries.first().filter(|it| can_close && !it.plan.is_empty()) else {
        return can_close;
    };
    let outline = polygon(plan);
    let bounds = Aabb::of(outline.iter().copied());
    let (size, middle) = (bounds.max - bounds.min, (carrier.chart)(bounds.center().x, bounds.center().y));
    let fills_half_its_box = area(&outline).abs() >= size.x * size.y;
    fills_half_its_box && model.iter().all(|span| span.distance(middle) > SEWING_GAP.0)
}

/// Whether the face is left of the model curves, given whether it is left of the plan. On a sphere or torus only the
/// plan can tell, since a loop has a face on either side. `None` if the plan does not lie on the model curves.
fn by_plan(carrier: &Carrier, boundary: &Boundary, left_of_plan: bool) -> Option<bool> {
    /// A step into the face, as a share of the plan's span.
    const STEP: f64 = 1e-4;
    /// How far the plan may be from the model curve, as a share of that curve's length.
    const NEAR: f64 = 1e-2;
    /// Off the middle, where two curves of a symmetric face would lie on each other.
    const SHARE: f64 = 0.43;
    const MOST_TRIES: usize = 16;
    boundary.plan.iter().take(MOST_TRIES).find_map(|plan| {
        let left = Vector::z().cross(&plan.heading(SHARE)) * (plan.length() * STEP);
        let [on, beside] = [plan.point(SHARE), plan.point(SHARE) + left].map(|place| (carrier.chart)(place.x, place.y));
        let mut near = boundary.model.iter().filter(|span| span.distance(on) <= span.length() * NEAR);
        // A seam is walked both ways, and tells nothing.
        let span = near.next().filter(|_| near.next().is_none())?;
        let inward = (beside - on).try_normalize(0.0)?;
        let side = carrier.surface.normal(on).cross(&span.tangent(span.nearest(on))).dot(&inward);
        (side.abs() > NEAR).then_some((side > 0.0) == left_of_plan)
    })
}

/// A loop in the surface's own parameters, with no jumps.
struct Outline {
    points: Vec<Point>,
    /// How far it goes round the surface in `u` and in `v`: zero for a loop that closes in the plane.
    round: [f64; 2],
}

impl Outline {
    fn new(surface: &Surface, spans: &[Span]) -> Self {
        let periods = surface.periods();
        let step = |from: Point, to: Point| {
            let short = |axis: usize| {
                let step = to[axis] - from[axis];
                periods[axis].map_or(step, |period| step - period * (step / period).round())
            };
            Vector::new(short(0), short(1), 0.0)
        };
        let (mut points, mut pole): (Vec<Point>, _) = (Vec::new(), None);
        for point in polygon(spans) {
            let (u, v) = surface.parameters(point);
            let (_, du, dv) = surface.eval(u, v);
            if du.norm() <= dv.norm() * tolerance::SAME_SURFACE {
                pole = pole.or(Some(points.len()));
            } else {
                let place = Point::new(u, v, 0.0);
                points.push(points.last().map_or(place, |last| last + step(*last, place)));
            }
        }
        let whole = points.first().zip(points.last()).map_or(Vector::zeros(), |(a, b)| b + step(*b, *a) - a);
        let mut round = [0, 1]
            .map(|axis| if periods[axis].is_some_and(|p| whole[axis].abs() > p / 2.0) { whole[axis] } else { 0.0 });
        // At a pole `u` may jump by any number of turns, so the loop closes.
        if let Some(pole) = pole {
            points[pole..].iter_mut().for_each(|point| point.x -= round[0]);
            round[0] = 0.0;
        }
        Self { points, round }
    }

    fn level(&self, axis: usize) -> f64 {
        self.points.iter().map(|point| point[axis]).sum::<f64>() / self.points.len() as f64
    }
}

/// Whether the face is left of a loop, going by the shape of all its loops. Where two faces would fit, it is the
/// smaller.
fn by_outline(surface: &Surface, outlines: &[Outline], index: usize) -> bool {
    let (outline, goes_round) = (&outlines[index], |outline: &Outline| outline.round != [0.0; 2]);
    let Some(axis) = outline.round.iter().position(|round| *round != 0.0) else {
        let outer = largest(outlines.iter().map(|outline| area(&outline.points)));
        return (area(&outline.points) > 0.0) == (outer == Some(index) && !outlines.iter().any(goes_round));
    };
    // A band lies between two loops that go round, and a cap between one and a pole.
    let level = outline.level(1 - axis);
    let other = outlines.iter().enumerate().find(|(i, other)| *i != index && goes_round(other));
    let rise = match (other.map(|(_, other)| other.level(1 - axis) - level), surface.periods()[1 - axis], surface) {
        (Some(rise), Some(period), _) => rise - period * (rise / period).round(),
        (Some(rise), None, _) => rise,
        (None, _, Surface::Cone { .. }) => -1.0,
        (None, _, Surface::Freeform(freeform)) => {
            let (low, high) = freeform.domain()[1 - axis];
            let girth = |end: f64| if axis == 0 { freeform.eval(0.0, end).1 } else { freeform.eval(end, 0.0).2 }.norm();
            girth(low) - girth(high)
        }
        (None, ..) => level,
    };
    (rise * outline.round[axis] > 0.0) == (axis == 0)
}

/// Points along the spans, close enough that none is half-way round a surface from the last.
fn polygon(spans: &[Span]) -> Vec<Point> {
    let mut points = Vec::new();
    for span in spans {
        let mut ts = span.samples();
        if span.end < span.start {
            ts.reverse();
        }
        points.extend(
            ts.windows(2).flat_map(|t| [t[0], t[0].midpoint(t[1])]).chain([span.end]).map(|t| span.curve.at(t)),
        );
    }
    points
}

/// Twice the area in the xy plane; positive if anticlockwise.
fn area(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| (pair[0] - points[0]).cross(&(pair[1] - points[0])).z).sum()
}

fn largest(areas: impl Iterator<Item = f64>) -> Option<usize> {
    areas.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(index, _)| index)
}

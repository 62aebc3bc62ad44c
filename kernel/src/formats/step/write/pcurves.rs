//! Edges in the parameters of their faces' surfaces.
//!
//! A reader can work these out, but some do it so coarsely that an exact edge seems to be a hundredth of a millimetre
//! off.

use std::f64::consts::TAU;

use nalgebra::{Matrix3x2, Vector2};

use super::draft::{Id, List, Real, add};
use super::geometry::{Encoder, distinct};
use crate::geometry::{Curve, Point, Span, Spline, Surface, Vector, cyclic, tolerance};

/// The most that a p-curve may stray from its edge, however coarse its file: a hundredth of the gap that CAD systems
/// begin to mind.
const STRAY: f64 = 1e-5;

/// A reader prefers its own p-curve to one that strays beyond the file's stated accuracy, which can be this fine. Near
/// a pole its own is poor, so exact edges on surfaces with poles get the closer fit.
const STRAY_NEAR_POLES: f64 = 1e-7;

/// A parameter of the edge, the surface's parameters there, and their derivatives.
type Node = (f64, Point, Vector);

impl Encoder<'_> {
    /// A p-curve for a span that ascends, on a surface that is parametrised as its entity is. `None` where none is
    /// needed.
    pub fn pcurve(&mut self, span: &Span, entity: Id, surface: &Surface) -> Option<Id> {
        let (length, angle) = (self.units.length, self.units.angle);
        let units = match surface {
            Surface::Cylinder { .. } | Surface::Cone { .. } => [angle, length],
            Surface::Sphere { .. } => [angle, angle],
            Surface::Torus { major, .. } if *major > 0.0 => [angle, angle],
            // Readers disagree about the units of a swept surface's parameters.
            Surface::Freeform(surface) if !surface.is_swept() => [1.0, 1.0],
            _ => return None,
        };
        // A reader that trusts the p-curve of a line or a conic that is off the surface spoils the faces beside it. A
        // spline keeps its own, because the reader's would be farther off still.
        let is_off = |point: Point| surface.distance(point).0.abs() > tolerance::KNIT;
        if !matches!(span.curve, Curve::Spline(_)) && span.sample_points().any(is_off) {
            return None;
        }
        // Readers expect the parameter that they give the edge itself: in radians within the first turn, or
        // millimetres.
        let turns = match span.curve {
            Curve::Circle { .. } | Curve::Ellipse { .. } => ((span.start + tolerance::EXACT) / TAU).floor() * TAU,
            _ => 0.0,
        };
        let fitted =
            fit(&Span::new(span.curve.clone(), span.start - turns, span.end - turns), surface, self.units.accuracy)?;
        let mut point =
            |at: Point| add!(self.draft, "CARTESIAN_POINT('',({},{}))", Real(at.x / units[0]), Real(at.y / units[1]));
        let points: Vec<Id> = fitted.points().into_iter().map(&mut point).collect();
        let (repeats, knots) = distinct(fitted.knots());
        let (points, repeats, knots) = (List(&points), List(&repeats), List(&knots));
        let curve = add!(
            self.draft,
            "B_SPLINE_CURVE_WITH_KNOTS('',3,{points},.UNSPECIFIED.,.F.,.F.,\n{repeats},\n{knots},.UNSPECIFIED.)"
        );
        let context = *self.flat_context.get_or_insert_with(|| {
            self.draft.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('','2D'))")
        });
        let definition = add!(self.draft, "DEFINITIONAL_REPRESENTATION('',({curve}),{context})");
        Some(add!(self.draft, "PCURVE('',{entity},{definition})"))
    }
}

/// The span as a spline of points `(u, v, 0)`. `None` if a reader needs no help with it, or if it passes a pole.
fn fit(span: &Span, surface: &Surface, accuracy: f64) -> Option<Spline> {
    /// Enough to close in on a few kinks.
    const MOST_NODES: usize = 4000;
    let has_poles = matches!(surface, Surface::Sphere { .. } | Surface::Cone { .. });
    // Half of the file's accuracy is left for the edge's own distance from the surface.
    let stray = match span.curve {
        Curve::Spline(_) => (accuracy / 2.0).clamp(tolerance::FIT / 2.0, STRAY),
        _ if has_poles => STRAY_NEAR_POLES,
        _ => (accuracy / 2.0).clamp(STRAY_NEAR_POLES, STRAY),
    };
    let mut ahead = span.samples();
    let mut nodes = vec![node(span, surface, ahead[0], None)?];
    let rates = [0.3, 0.6, 1.0].map(|share| node(span, surface, span.lerp(share), None).map(|node| node.2));
    let (_, du, dv) = surface.eval(nodes[0].1.x, nodes[0].1.y);
    let is_constant = |axis: usize, speed: f64| {
        let drift = |rate: &Vector| (rate[axis] * speed * (span.end - span.start)).abs();
        rates.iter().flatten().chain([&nodes[0].2]).all(|rate| drift(rate) < tolerance::LENGTH)
    };
    // A reader takes such an edge for a straight line at a steady pace, and on a B-spline the pace may not be steady.
    if surface.frame().is_some() && (is_constant(0, du.norm()) || is_constant(1, dv.norm())) {
        return None;
    }
    ahead.reverse();
    ahead.pop();
    while let Some(&t) = ahead.last() {
        let last = nodes[nodes.len() - 1];
        let middle = node(span, surface, (last.0 + t) / 2.0, Some(&last))?;
        let next = node(span, surface, t, Some(&middle))?;
        let guess = nalgebra::center(&last.1, &next.1) + (last.2 - next.2) * (t - last.0) / 8.0;
        // The error at the middle misses an S-shaped one, which shows in the slope.
        let slope = (next.1 - last.1) * 1.5 - (last.2 + next.2) * (t - last.0) / 4.0 - middle.2 * (t - last.0);
        let (_, du, dv) = surface.eval(middle.1.x, middle.1.y);
        let size = |error: Vector| (du * error.x + dv * error.y).norm();
        if size(guess - middle.1).max(size(slope) / 8.0) <= stray {
            nodes.push(next);
            ahead.pop();
        } else if nodes.len() + ahead.len() < MOST_NODES && middle.0 > last.0 {
            ahead.push(middle.0);
        } else {
            return None;
        }
    }
    let middle = nodes[nodes.len() / 2].1.coords.lerp(&nodes[(nodes.len() - 1) / 2].1.coords, 0.5);
    for (axis, period) in surface.periods().into_iter().enumerate() {
        let start = if let Surface::Freeform(surface) = surface { surface.domain()[axis].0 } else { 0.0 };
        let turns = period.map_or(0.0, |period| ((middle[axis] - start) / period).floor() * period);
        nodes.iter_mut().for_each(|node| node.1[axis] -= turns);
    }
    Spline::hermite(&nodes)
}

fn node(span: &Span, surface: &Surface, t: f64, near: Option<&Node>) -> Option<Node> {
    let (point, velocity) = span.curve.eval(t);
    let (u, v) = match (surface, near) {
        (Surface::Freeform(surface), Some(near)) => surface.parameters_near(point, (near.1.x, near.1.y)),
        _ => surface.parameters(point),
    };
    let (_, du, dv) = surface.eval(u, v);
    if du.cross(&dv).norm() < tolerance::PARALLEL * (du.norm_squared() + dv.norm_squared()) {
        return None;
    }
    let basis = Matrix3x2::from_columns(&[du, dv]);
    let rate: Vector2<f64> = basis.tr_mul(&basis).try_inverse()? * basis.tr_mul(&velocity);
    let mut at = Point::new(u, v, 0.0);
    for (axis, period) in surface.periods().into_iter().enumerate() {
        at[axis] = near.map_or(at[axis], |near| near.1[axis] + cyclic::shortest(at[axis] - near.1[axis], period));
    }
    Some((t, at, rate.push(0.0)))
}

//! How the surface of one face differs from that of another.

use super::placed::{Placed, Similarity};
use super::{Difference, DifferenceKind, Subject};
use crate::geometry::{Point, Surface, Vector};

/// The least change that takes the surface of `old` to that of `new`. It has no faces yet.
pub(super) fn compare(old: &Placed, new: &Placed) -> Difference {
    let mut difference = Difference::new(DifferenceKind::Reshaped, Subject::Face, Default::default());
    if !old.is_like(new) {
        return difference;
    }
    let tolerance = old.tolerance().max(new.tolerance());
    difference.radius = old.radius().zip(new.radius()).filter(|(r, s)| (r - s).abs() > tolerance).map(Into::into);
    let mut is_rigid = true;
    let (shift, turn) = match (axis(old, old.centroid), axis(new, old.centroid)) {
        (Some((from, a)), Some((to, b))) => {
            let has_sense = matches!(old.face().surface, Surface::Plane(_) | Surface::Cone { .. });
            let b = if has_sense || a.dot(&b) >= 0.0 { b } else { -b };
            let angle = a.cross(&b).norm().atan2(a.dot(&b));
            let turn = a.cross(&b).try_normalize(0.0).filter(|_| angle * old.size() > tolerance);
            is_rigid = match (&old.face().surface, &new.face().surface) {
                (Surface::Cone { half_angle: p, .. }, Surface::Cone { half_angle: q, .. }) => {
                    (p - q).abs() * old.size() <= tolerance
                }
                (Surface::Torus { major: p, .. }, Surface::Torus { major: q, .. }) => (p - q).abs() <= tolerance,
                _ => true,
            };
            // Where a tilted face was hinged cannot be told from the two surfaces.
            (turn.is_none().then(|| to - from), turn.map(|about| (about.into(), angle)))
        }
        _ => (old.shift_to(new).or_else(|| slide(old, new)), None),
    };
    if is_rigid {
        (difference.shift, difference.turn) = (shift.filter(|it| it.norm() > tolerance).map(Into::into), turn);
    }
    if difference.radius.is_some() {
        difference.kind = DifferenceKind::Resized;
    } else if difference.shift.is_some() || difference.turn.is_some() {
        difference.kind = DifferenceKind::Moved;
    }
    difference
}

/// The point nearest to `near` of those that fix an analytic surface, and the surface's normal or axis.
fn axis(placed: &Placed, near: Point) -> Option<(Point, Vector)> {
    let surface = &placed.face().surface;
    let frame = surface.frame()?.moved(&placed.pose);
    Some(match surface {
        Surface::Plane(_) => {
            let (distance, normal) = placed.distance(near);
            (near - normal * distance, normal)
        }
        Surface::Cylinder { .. } => (frame.origin + frame.z * frame.local(near).z, frame.z),
        Surface::Sphere { .. } => (frame.origin, Vector::z()),
        _ => (surface.apex().map_or(frame.origin, |apex| placed.pose * apex), frame.z),
    })
}

/// The translation that lays one free-form face on the other's surface, where their outlines differ.
fn slide(old: &Placed, new: &Placed) -> Option<Vector> {
    /// Gauss–Newton from the centroids settles in a few steps, or not at all.
    const STEPS: usize = 8;
    /// Keeps the step short in a direction along which the surface slides in itself.
    const DAMPING: f64 = 1e-9;
    let (mut shift, probes) = (new.centroid - old.centroid, old.inner_probes());
    for _ in 0..STEPS {
        let (mut normal, mut right) = (nalgebra::Matrix3::identity() * DAMPING, Vector::zeros());
        for (distance, gradient) in probes.iter().map(|(point, _)| new.distance(point + shift)) {
            normal += gradient * gradient.transpose();
            right -= gradient * distance;
        }
        shift += normal.try_inverse()? * right;
        if !shift.norm_squared().is_finite() {
            return None;
        }
    }
    old.lies_on(new, &Similarity::translation(shift)).then_some(shift)
}

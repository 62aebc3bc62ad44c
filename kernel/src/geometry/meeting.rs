//! The curve along which two surfaces meet, known only by their equations.

use super::{Point, Surface, Vector, tolerance};

const MOST_STEPS: usize = 24;
/// Newton's method at least halves the gap in far fewer steps than these, if it is going to converge.
const MOST_IDLE_STEPS: usize = 6;
/// Below this sine, surfaces that were taken to cross give no direction to follow.
const SINGULAR: f64 = 1e-7;
/// Below this difference of curvature, tangent surfaces give no direction to follow.
const SAME_CURVATURE: f64 = 1e-7;
/// Exporters fit free-form blends to their neighbours only to about a degree.
const FREEFORM_TANGENT: f64 = 2e-2;
/// Two planes meet at one angle everywhere, so rounding excuses little: more than this is a shallow ridge.
const FLUSH: f64 = 1e-5;

#[derive(Clone, Copy)]
pub(crate) struct Meeting<'a> {
    pub surfaces: [&'a Surface; 2],
    /// Whether they are tangent along the curve, which is then where their normals agree.
    pub tangent: bool,
}

impl<'a> Meeting<'a> {
    pub fn crossing(a: &'a Surface, b: &'a Surface) -> Self {
        Self { surfaces: [a, b], tangent: false }
    }

    /// Two surfaces, as they meet at `point`.
    pub fn at(a: &'a Surface, b: &'a Surface, point: Point) -> Self {
        Self { surfaces: [a, b], tangent: Self::crossing(a, b).sine(point) <= Self::tangent_limit(a, b) }
    }

    /// The widest angle at which two surfaces were still meant to be tangent.
    pub fn tangent_limit(a: &Surface, b: &Surface) -> f64 {
        match (a, b) {
            (Surface::Freeform(_), _) | (_, Surface::Freeform(_)) => FREEFORM_TANGENT,
            (Surface::Plane(_), Surface::Plane(_)) => FLUSH,
            _ => tolerance::TANGENT,
        }
    }

    /// The sine of the angle between the surfaces.
    pub fn sine(&self, point: Point) -> f64 {
        self.surfaces[0].normal(point).cross(&self.surfaces[1].normal(point)).norm()
    }

    /// How far `point` is from the farther surface.
    pub fn gap(&self, point: Point) -> f64 {
        self.surfaces[0].distance(point).0.abs().max(self.surfaces[1].distance(point).0.abs())
    }

    /// The unit direction of the curve near `point`. Where the surfaces cross it is the cross product of their normals.
    pub fn direction(&self, point: Point) -> Option<Vector> {
        let [a, b] = self.surfaces.map(|surface| surface.normal(point));
        if self.tangent {
            a.cross(&self.across(point, a.dot(&b).signum())?.0).try_normalize(SINGULAR)
        } else {
            a.cross(&b).try_normalize(SINGULAR)
        }
    }

    /// The point of the curve near `point`. Tangent surfaces may be apart there: see [`gap`](Self::gap).
    pub fn settle(&self, mut point: Point) -> Option<Point> {
        let (mut least, mut idle) = (f64::INFINITY, 0);
        for _ in 0..MOST_STEPS {
            let ((da, na), (db, nb)) = (self.surfaces[0].distance(point), self.surfaces[1].distance(point));
            let cosine = na.dot(&nb);
            if self.tangent {
                let side = cosine.signum();
                let (across, curvature) = self.across(point, side)?;
                let (slide, lift) = (across.dot(&(na - nb * side)) / curvature, (da + side * db) / 2.0);
                point -= across * slide + na * lift;
                // Sliding leaves the surfaces only to second order, so it need not converge as far.
                if slide.abs() <= tolerance::LENGTH && lift.abs() <= tolerance::LENGTH {
                    return Some(point);
                }
            } else {
                if da.abs().max(db.abs()) <= tolerance::EXACT {
                    return Some(point);
                }
                let gap = da.abs().max(db.abs());
                (least, idle) = if gap < least / 2.0 { (gap, 0) } else { (least, idle + 1) };
                if idle == MOST_IDLE_STEPS {
                    break;
                }
                let determinant = na.cross(&nb).norm_squared();
                if determinant < SINGULAR * SINGULAR || !determinant.is_finite() {
                    return None;
                }
                point -= (na * (da - cosine * db) + nb * (db - cosine * da)) / determinant;
            }
        }
        (!self.tangent && self.gap(point) <= tolerance::FIT / 4.0).then_some(point)
    }

    /// The direction in which tangent surfaces part fastest, and how fast.
    fn across(&self, point: Point, side: f64) -> Option<(Vector, f64)> {
        let parting = self.surfaces[0].bending(point) - self.surfaces[1].bending(point) * side;
        let squared = parting * parting;
        let column = squared.column(squared.diagonal().imax()).try_normalize(SAME_CURVATURE * SAME_CURVATURE)?;
        let across = (squared * column).normalize();
        Some((across, across.dot(&(parting * across))))
    }
}

//! Offsets of free-form surfaces.
//!
//! An offset's distance is its source's less a constant, so it is exact and costs nothing to set up. An edit works with
//! that, and a surface that a file can hold is fitted once, at the end.

use nalgebra::{Matrix2, Matrix3x2};

use super::patch::Patch;
use super::shape::Shape;
use super::{Ball, Freeform, offset_fit};
use crate::geometry::{Point, Vector, tolerance};

/// The step of the differences that give a normal's derivatives, in millimetres.
const PROBE: f64 = 1e-6;
/// An offset that shrinks the surface to less than this share across some direction has as good as folded.
const LEAST_STRETCH: f64 = 1e-3;
/// A fit goes on past its face by this share of the face's range, for edges that bulge between their samples.
const MARGIN: f64 = 0.05;

/// Why an offset has no surface that a file can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Misfit {
    /// The source bends more tightly than the offset is deep. It can be offset by `share` of the distance.
    Fold { point: Point, share: f64 },
    /// The source has a crease or a tip, at which its offset would tear.
    Crease { point: Point },
}

impl Shape {
    /// A point with its derivatives, and the unit normal there.
    pub(super) fn facing(&self, at: [f64; 2]) -> (Point, [Vector; 2], Vector) {
        /// A step in parameter that leaves a pole, and changes the normal by less than any tolerance.
        const BESIDE: f64 = 1e-7;
        let (point, du, dv) = self.eval(at);
        let normal = match self {
            Self::Patch(patch) => patch.normal(at, du, dv),
            Self::Swept(swept) => {
                let (low, high) = swept.domain()[1];
                let on_axis = swept.poles()[1].contains(&true) && du.norm() <= tolerance::SAME_SURFACE;
                let aside = || swept.eval([at[0], at[1] + (low.midpoint(high) - at[1]) * BESIDE.sqrt()]).1;
                if on_axis { aside() } else { du }.cross(&dv).try_normalize(0.0).unwrap_or(swept.frame.z)
            }
        };
        (point, [du, dv], normal)
    }

    /// The derivatives of the `normal` at a place where the surface has these `rates`.
    fn turning(&self, at: [f64; 2], rates: [Vector; 2], normal: Vector) -> [Vector; 2] {
        [0, 1].map(|axis| {
            if rates[axis].norm() <= tolerance::LENGTH {
                return Vector::zeros();
            }
            let (mut ahead, step) = (at, PROBE / rates[axis].norm());
            ahead[axis] += step;
            (self.facing(ahead).2 - normal) / step
        })
    }
}

impl Freeform {
    /// The surface at `distance` along this one's normal. `None` for a tube that has no radius left.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let Some(tube) = self.rolled() else { return Some(Self { offset: self.offset + distance, ..self.clone() }) };
        // The spine stays, and the supports go with the tube.
        let radius = Some(tube.ball.radius() + distance * tube.sense).filter(|radius| *radius > tolerance::LENGTH)?;
        let offsets = tube.ball.offsets.map(|old| radius.copysign(old));
        let [a, b] = [0, 1].map(|i| tube.ball.supports[i].offset(tube.ball.offsets[i] - offsets[i]));
        let ball = Ball { supports: [a?, b?], offsets };
        Some(Self { pose: self.pose, ..Self::tube(ball, tube.sense > 0.0, tube.seeds.clone()) })
    }

    pub fn is_offset(&self) -> bool {
        self.offset != 0.0
    }

    pub(super) fn eval_offset(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        let (point, rates, normal) = self.shape().facing(at);
        let turning = self.shape().turning(at, rates, normal);
        (point + normal * self.offset, rates[0] + turning[0] * self.offset, rates[1] + turning[1] * self.offset)
    }

    /// Where the offset folds soonest, on the part of it that is within a `border` and is `used`.
    pub fn fold(&self, border: &[Point], used: &dyn Fn(Point) -> bool) -> Option<Misfit> {
        /// Where it is asked between two lines. A spline often bends most at its knots.
        const SHARES: [f64; 3] = [0.03, 0.5, 0.97];
        let between = |ends: &[f64]| SHARES.map(|share| ends[0] + (ends[1] - ends[0]) * share);
        let [us, vs] = self.lines_within(border).map(|line| line.windows(2).flat_map(between).collect::<Vec<_>>());
        let stretch = |at: [f64; 2]| {
            let (point, rates, normal) = self.shape().facing(at);
            let basis = Matrix3x2::from_columns(&rates);
            let turning = Matrix3x2::from_columns(&self.shape().turning(at, rates, normal));
            let change: Matrix2<f64> = basis.tr_mul(&basis).try_inverse()? * basis.tr_mul(&turning) * self.offset;
            let mean = change.trace() / 2.0;
            let least = mean - (mean * mean - change.determinant()).max(0.0).sqrt();
            let point = self.pose.unwrap_or_default() * (point + normal * self.offset);
            (1.0 + least < LEAST_STRETCH && used(point)).then_some((point, (LEAST_STRETCH - 1.0) / least))
        };
        let folds = us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v])).filter_map(stretch);
        folds.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, share)| Misfit::Fold { point, share })
    }

    /// An offset as a surface that a file can hold: a swept surface stays one, and any other is a B-spline. It is
    /// within [`offset_fit::STRAY`] of the offset wherever that is `used`, within a `border`; with none, in the whole
    /// domain.
    pub fn fitted(&self, border: &[Point], used: &dyn Fn(Point) -> bool) -> Result<Self, Misfit> {
        if self.offset.abs() <= tolerance::EXACT {
            return Ok(Self { offset: 0.0, ..self.clone() });
        }
        let whole = self.covering(border.iter().copied()).unwrap_or_else(|| self.clone());
        let pose = self.pose.unwrap_or_default();
        let (domain, periods) = (whole.domain(), whole.periods());
        let mut ranges = domain;
        if !border.is_empty() {
            self.fold(border, used).map_or(Ok(()), Err)?;
            for (axis, line) in whole.lines_within(border).iter().enumerate().filter(|it| periods[it.0].is_none()) {
                let (low, high) = (line[0], line[line.len() - 1]);
                let margin = (high - low) * MARGIN;
                ranges[axis] = ((low - margin).max(domain[axis].0), (high + margin).min(domain[axis].1));
            }
        }
        let used = |point: Point| used(pose * point);
        let shape = match whole.shape() {
            Shape::Patch(patch) => offset_fit::net(patch, self.offset, ranges, &used).map(Patch::new).map(Shape::Patch),
            Shape::Swept(swept) => offset_fit::swept(whole.shape(), swept, self.offset, ranges).map(Shape::Swept),
        };
        let shape = shape.map_err(|point| Misfit::Crease { point: pose * point })?;
        Ok(Self { pose: self.pose, ..Self::of(shape) })
    }
}

//! B-spline and swept surfaces.
//!
//! Each goes on smoothly beyond the edges of its domain, because an edit may need more of a neighbour than the file
//! has.

mod cells;
mod cut;
mod extend;
mod foot;
mod nearest;
mod net;
mod offset;
mod offset_fit;
mod patch;
mod rolled;
mod shape;
mod summit;
mod swept;
#[cfg(test)]
mod tests;
mod tube;
mod tube_fit;

use std::sync::Arc;

use nalgebra::Matrix3;

use self::foot::Foot;
use self::net::Net;
pub(crate) use self::offset::Misfit;
use self::patch::Patch;
use self::shape::Shape;
use self::swept::{Motion, Swept};
use self::tube::Tube;
pub(crate) use self::tube::{Ball, Seat};
use super::knots::{unweighted, weighted};
use super::{Curve, Frame, Point, Pose, Vector, tolerance};

/// Copies that differ by a rigid motion share their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Freeform {
    source: Arc<Source>,
    pose: Option<Pose>,
    /// How far the surface is from its source, along the normal. It keeps the source's parameters. No file can hold
    /// such a surface, so whoever makes one replaces it with its [`fitted`](Self::fitted) form.
    offset: f64,
}

#[derive(Debug)]
enum Source {
    Given(Box<Shape>),
    Rolled(Box<Tube>),
}

/// What a file needs to know of a surface: the arguments that would make it, where it now is.
#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// The knots are clamped.
    Spline {
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        points: Vec<Vec<Point>>,
        weights: Option<Vec<Vec<f64>>>,
    },
    Extrusion {
        profile: Curve,
        direction: Vector,
    },
    Revolution {
        profile: Curve,
        origin: Point,
        axis: Vector,
    },
}

impl Freeform {
    /// `points[i][j]` has `i` along u. Knots are written out with their multiplicities.
    pub fn spline(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        points: Vec<Vec<Point>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Option<Self> {
        let counts = [points.len(), points.first()?.len()];
        let weights = weights.unwrap_or_else(|| vec![vec![1.0; counts[1]]; counts[0]]);
        if weights.len() != counts[0] || points.iter().zip(&weights).any(|(p, w)| [p.len(), w.len()] != [counts[1]; 2])
        {
            return None;
        }
        let controls = points.iter().flatten().zip(weights.iter().flatten()).map(|(p, w)| weighted(*p, *w));
        let net = Net::new(degrees, knots, counts, controls.collect::<Option<_>>()?)?;
        Some(Self::of(Shape::Patch(Patch::new(net))))
    }

    /// `profile(u) + v · direction`.
    pub fn extrusion(profile: Curve, direction: Vector) -> Option<Self> {
        let frame = Frame::along(Point::origin(), direction.try_normalize(tolerance::EXACT)?);
        Some(Self::of(Shape::Swept(Swept::new(profile, frame, Motion::Slide(direction.norm()))?)))
    }

    /// `profile(v)` turned by the angle `u` about an axis.
    pub fn revolution(profile: Curve, origin: Point, axis: Vector) -> Option<Self> {
        let frame = Frame::along(origin, axis.try_normalize(tolerance::EXACT)?);
        Some(Self::of(Shape::Swept(Swept::new(profile, frame, Motion::Turn)?)))
    }

    fn of(shape: Shape) -> Self {
        Self { source: Arc::new(Source::Given(Box::new(shape))), pose: None, offset: 0.0 }
    }

    fn shape(&self) -> &Shape {
        match &*self.source {
            Source::Given(shape) => shape,
            Source::Rolled(tube) => tube.fitted.get_or_init(|| Shape::Patch(Patch::new(tube.net()))),
        }
    }

    fn rolled(&self) -> Option<&Tube> {
        if let Source::Rolled(tube) = &*self.source { Some(tube) } else { None }
    }

    pub fn eval(&self, u: f64, v: f64) -> (Point, Vector, Vector) {
        let (point, du, dv) = if self.is_offset() { self.eval_offset([u, v]) } else { self.shape().eval([u, v]) };
        self.pose.as_ref().map_or((point, du, dv), |pose| (pose * point, pose * du, pose * dv))
    }

    pub fn parameters(&self, point: Point) -> (f64, f64) {
        self.foot(self.local(point)).at.into()
    }

    /// As [`parameters`](Self::parameters), but faster, for a point of the surface that is not far from `near`.
    pub fn parameters_near(&self, point: Point, near: (f64, f64)) -> (f64, f64) {
        match self.shape() {
            Shape::Patch(patch) => patch.foot_near(self.local(point), near.into()).at.into(),
            Shape::Swept(_) => self.parameters(point),
        }
    }

    pub fn distance(&self, point: Point) -> (f64, Vector) {
        let point = self.local(point);
        if let Some((distance, gradient)) = self.rolled().and_then(|tube| tube.distance(point)) {
            return (distance, self.pose.map_or(gradient, |pose| pose * gradient));
        }
        let foot = self.foot(point);
        let (gap, normal) = (point - foot.point, foot.normal);
        let (height, length) = (gap.dot(&normal), gap.norm());
        // At a crease, a tip or the end of the extension, the way to the surface is not along its normal.
        let (distance, gradient) = if length - height.abs() > tolerance::LENGTH {
            (length.copysign(height), gap / length.copysign(height))
        } else {
            (height, normal)
        };
        (distance - self.offset, self.pose.map_or(gradient, |pose| pose * gradient))
    }

    /// The derivative of the normal at a point, where that has a closed form.
    pub fn bending(&self, point: Point) -> Option<Matrix3<f64>> {
        if self.is_tube() {
            return self.tube_bending(point);
        }
        let Shape::Patch(patch) = self.shape() else { return None };
        let bending = patch.bending(self.local(point))?;
        let turn = |pose: Pose| *pose.rotation.to_rotation_matrix().matrix();
        Some(self.pose.map(turn).map_or(bending, |turn| turn * bending * turn.transpose()))
    }

    fn local(&self, point: Point) -> Point {
        self.pose.map_or(point, |pose| pose.inverse_transform_point(&point))
    }

    fn foot(&self, local: Point) -> Foot {
        match self.shape() {
            Shape::Patch(patch) => patch.foot(local),
            Shape::Swept(swept) => swept.foot(local),
        }
    }

    pub fn periods(&self) -> [Option<f64>; 2] {
        match self.shape() {
            Shape::Patch(patch) => patch.periods,
            Shape::Swept(swept) => swept.periods(),
        }
    }

    /// The range of `u` and of `v` without the extension; infinite along a straight sweep or profile.
    pub fn domain(&self) -> [(f64, f64); 2] {
        match self.shape() {
            Shape::Patch(patch) => patch.domain,
            Shape::Swept(swept) => swept.domain(),
        }
    }

    /// For each axis, the ends of its range at which the surface shrinks to a point.
    pub fn poles(&self) -> [[Option<f64>; 2]; 2] {
        let (poles, domain) = match self.shape() {
            Shape::Patch(patch) => (patch.poles, patch.domain),
            Shape::Swept(swept) => (swept.poles(), swept.domain()),
        };
        [0, 1].map(|axis| [poles[axis][0].then_some(domain[axis].0), poles[axis][1].then_some(domain[axis].1)])
    }

    /// Ascending values of `u` (axis 0) or `v` from `low` to `high`, between which the surface is smooth and turns
    /// little.
    pub fn breaks(&self, axis: usize, low: f64, high: f64) -> Vec<f64> {
        match self.shape() {
            Shape::Patch(patch) => patch.breaks(axis, low, high),
            Shape::Swept(swept) => swept.breaks(axis, low, high),
        }
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        Self { pose: Some(self.pose.map_or(*pose, |own| pose * own)), ..self.clone() }
    }

    /// Whether both are the same surface of the file, in the same place.
    pub fn is(&self, other: &Self) -> bool {
        let same_shape = Arc::ptr_eq(&self.source, &other.source)
            || self.rolled().or(other.rolled()).is_none()
                && matches!((self.shape(), other.shape()), (Shape::Patch(a), Shape::Patch(b)) if a.net == b.net);
        same_shape && (self.offset - other.offset).abs() <= tolerance::LENGTH && {
            let (a, b) = (self.pose.unwrap_or_default(), other.pose.unwrap_or_default());
            let [u, v] = self.domain().map(|(low, _)| if low.is_finite() { low } else { 0.0 });
            let corner = self.local(self.eval(u, v).0);
            a.rotation.angle_to(&b.rotation) <= tolerance::PARALLEL
                && (a * corner - b * corner).norm() <= tolerance::LENGTH
        }
    }

    /// A surface that equals this one, extension and all, and has all of `points` in its domain. `None` if this one
    /// has.
    pub fn covering(&self, points: impl IntoIterator<Item = Point>) -> Option<Self> {
        /// Room, as a share of what is added, for an edge that bulges between two of the points.
        const MARGIN: f64 = 0.25;
        let (domain, periods) = (self.domain(), self.periods());
        let mut needed = domain;
        for point in points {
            let at = self.foot(self.local(point)).at;
            let (_, du, dv) = self.eval(at[0], at[1]);
            for axis in (0..2).filter(|&axis| periods[axis].is_none()) {
                let beyond = at[axis] - at[axis].clamp(domain[axis].0, domain[axis].1);
                if beyond.abs() * [du, dv][axis].norm() > tolerance::LENGTH {
                    let reach = at[axis] + beyond * MARGIN;
                    needed[axis] = (needed[axis].0.min(reach), needed[axis].1.max(reach));
                }
            }
        }
        let shape = match self.shape() {
            _ if needed == domain => return None,
            Shape::Patch(patch) => Shape::Patch(Patch::new(patch.extension().trimmed(needed))),
            Shape::Swept(swept) => Shape::Swept(swept.covering(needed)?),
        };
        Some(Self { pose: self.pose, offset: self.offset, ..Self::of(shape) })
    }

    pub fn definition(&self) -> Definition {
        let pose = self.pose.unwrap_or_default();
        match self.shape() {
            Shape::Patch(Patch { net, .. }) => Definition::Spline {
                degrees: net.knots.each_ref().map(|knots| knots.degree),
                knots: net.knots.each_ref().map(|knots| knots.values.clone()),
                points: net.rows().map(|row| row.iter().map(|control| pose * unweighted(control)).collect()).collect(),
                weights: net
                    .is_rational()
                    .then(|| net.rows().map(|row| row.iter().map(|control| control.w).collect()).collect()),
            },
            Shape::Swept(swept) => {
                let (profile, frame) = (swept.profile.moved(&pose), swept.frame.moved(&pose));
                match swept.motion {
                    Motion::Slide(speed) => Definition::Extrusion { profile, direction: frame.z * speed },
                    Motion::Turn => Definition::Revolution { profile, origin: frame.origin, axis: frame.z },
                }
            }
        }
    }
}

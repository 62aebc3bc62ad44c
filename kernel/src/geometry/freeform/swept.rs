//! A curve slid along an axis or turned about it. Seen across the sweep, the nearest point is a problem in the plane.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use nalgebra::Vector2;

use super::foot::Foot;
use crate::geometry::knots::between;
use crate::geometry::{Curve, Frame, Point, Span, Vector, roots, tolerance};

#[derive(Clone, Copy, Debug)]
pub(super) enum Motion {
    /// Along the frame's z axis, by this much for each unit of `v`.
    Slide(f64),
    /// About the frame's z axis.
    Turn,
}

#[derive(Debug)]
pub(super) struct Swept {
    pub profile: Curve,
    pub frame: Frame,
    pub motion: Motion,
    /// Parameters of the profile, with their points as seen across the sweep.
    outline: Vec<(f64, Vector2<f64>)>,
}

impl Swept {
    /// `None` if the profile only runs along the sweep.
    pub fn new(profile: Curve, frame: Frame, motion: Motion) -> Option<Self> {
        let mut swept = Self { profile, frame, motion, outline: Vec::new() };
        let samples = match swept.range() {
            (low, high) if low.is_finite() => Span::new(swept.profile.clone(), low, high).samples(),
            _ => (-12..=12).map(|i| f64::from(i).sinh()).collect(),
        };
        swept.outline = samples.into_iter().map(|t| (t, swept.section(t).0)).collect();
        swept.outline.windows(2).any(|pair| (pair[1].1 - pair[0].1).norm() > tolerance::EXACT).then_some(swept)
    }

    fn range(&self) -> (f64, f64) {
        match &self.profile {
            Curve::Line { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Curve::Circle { .. } | Curve::Ellipse { .. } => (-PI, PI),
            Curve::Spline(spline) => spline.domain(),
        }
    }

    /// Turns what holds for the profile and the sweep into what holds for `u` and `v`, or back.
    pub fn ordered<T>(&self, [profile, sweep]: [T; 2]) -> [T; 2] {
        match self.motion {
            Motion::Slide(_) => [profile, sweep],
            Motion::Turn => [sweep, profile],
        }
    }

    pub fn periods(&self) -> [Option<f64>; 2] {
        self.ordered([self.profile.period(), matches!(self.motion, Motion::Turn).then_some(TAU)])
    }

    pub fn domain(&self) -> [(f64, f64); 2] {
        let reach = if matches!(self.motion, Motion::Turn) { PI } else { f64::INFINITY };
        self.ordered([self.range(), (-reach, reach)])
    }

    pub fn poles(&self) -> [[bool; 2]; 2] {
        let turns = matches!(self.motion, Motion::Turn) && self.profile.period().is_none();
        let on_axis = |end: usize| turns && self.outline[end].1.x <= tolerance::SAME_SURFACE;
        [[false; 2], [on_axis(0), on_axis(self.outline.len() - 1)]]
    }

    pub fn breaks(&self, axis: usize, low: f64, high: f64) -> Vec<f64> {
        match (self.ordered([true, false])[axis], &self.profile, self.motion) {
            (true, Curve::Spline(spline), _) => {
                let mut breaks = [spline.breaks(low, high), spline.samples(low, high)].concat();
                breaks.sort_by(f64::total_cmp);
                breaks.dedup();
                between(&breaks, None, low, high)
            }
            (true, Curve::Line { .. }, _) | (false, _, Motion::Slide(_)) => vec![low, high],
            _ => between(&std::array::from_fn::<_, 17, _>(|i| TAU * i as f64 / 16.0), Some(TAU), low, high),
        }
    }

    pub fn covering(&self, needed: [(f64, f64); 2]) -> Option<Self> {
        let (Curve::Spline(spline), [(low, high), _]) = (&self.profile, self.ordered(needed)) else { return None };
        Self::new(Curve::Spline(Arc::new(spline.covering(low, high)?)), self.frame, self.motion)
    }

    pub fn eval(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        let [t, amount] = self.ordered(at);
        let ((point, derivative), axis) = (self.profile.eval(t), self.frame.z);
        if let Motion::Slide(speed) = self.motion {
            return (point + axis * (speed * amount), derivative, axis * speed);
        }
        let (sin, cos) = amount.sin_cos();
        let turned = |d: Vector| d * cos + axis.cross(&d) * sin + axis * (axis.dot(&d) * (1.0 - cos));
        let arm = turned(point - self.frame.origin);
        (self.frame.origin + arm, axis.cross(&arm), turned(derivative))
    }

    /// What the sweep leaves unchanged of a point.
    fn across(&self, point: Point) -> Vector2<f64> {
        let local = self.frame.local(point);
        match self.motion {
            Motion::Slide(_) => local.xy(),
            Motion::Turn => Vector2::new(local.xy().norm(), local.z),
        }
    }

    /// The profile as seen across the sweep, and its derivative.
    fn section(&self, t: f64) -> (Vector2<f64>, Vector2<f64>) {
        let ((point, d), frame) = (self.profile.eval(t), &self.frame);
        let derivative = match self.motion {
            Motion::Slide(_) => Vector2::new(d.dot(&frame.x), d.dot(&frame.y)),
            Motion::Turn => Vector2::new(d.dot(&frame.cylindrical(point).2), d.dot(&frame.z)),
        };
        (self.across(point), derivative)
    }

    /// The parameter of the profile's point that passes nearest to `point`.
    fn nearest(&self, point: Point) -> f64 {
        /// How often the search for a change of slope doubles its stride.
        const MOST_STRIDES: usize = 40;
        let target = self.across(point);
        let chords = self.outline.windows(2).map(|pair| {
            let ((t0, p0), (t1, p1)) = (pair[0], pair[1]);
            let share =
                ((target - p0).dot(&(p1 - p0)) / (p1 - p0).norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            ((p0.lerp(&p1, share) - target).norm_squared(), t0 + (t1 - t0) * share, t1 - t0)
        });
        let Some((_, seed, width)) = chords.min_by(|a, b| a.0.total_cmp(&b.0)) else { return 0.0 };
        let slope = |t: f64| {
            let (at, derivative) = self.section(t);
            (at - target).dot(&derivative)
        };
        let (low, high) = self.range();
        let poles = self.poles()[1];
        // Beyond a pole the profile would sweep the same surface again, inside out.
        let margin = width * tolerance::PARALLEL;
        let limit = |t: f64| match t {
            _ if t < low + margin && poles[0] => low + margin,
            _ if t > high - margin && poles[1] => high - margin,
            _ => t,
        };
        let mut last = (limit(seed), slope(limit(seed)));
        let mut stride = -(width / 8.0).copysign(last.1);
        for _ in 0..MOST_STRIDES {
            let t = limit(last.0 + stride);
            if last.1 == 0.0 || t == last.0 {
                return last.0;
            }
            let next = (t, slope(t));
            if (next.1 < 0.0) != (last.1 < 0.0) {
                return roots::bracketed(slope, last, next);
            }
            (last, stride) = (next, stride * 2.0);
        }
        seed
    }

    pub fn foot(&self, point: Point) -> Foot {
        let t = self.nearest(point);
        let (from, to) = (self.frame.local(self.profile.at(t)), self.frame.local(point));
        let amount = match self.motion {
            Motion::Slide(speed) => (to.z - from.z) / speed,
            Motion::Turn => from.xy().perp(&to.xy()).atan2(from.xy().dot(&to.xy())),
        };
        let at = self.ordered([t, amount]);
        let (point, du, dv) = self.eval(at);
        Foot { at, point, normal: du.cross(&dv).try_normalize(0.0).unwrap_or(self.frame.z) }
    }
}

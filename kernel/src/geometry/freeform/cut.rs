//! Cutting a closed surface open, as a file's seam does.

use std::sync::Arc;

use super::Freeform;
use super::patch::Patch;
use super::shape::Shape;
use super::swept::{Motion, Swept};
use crate::geometry::knots::{unweighted, wrapped};
use crate::geometry::spline::joined;
use crate::geometry::{Curve, Frame, Pose, Span, Spline};

impl Freeform {
    pub fn is_swept(&self) -> bool {
        matches!(self.shape(), Shape::Swept(_))
    }

    /// The curve on which parameter `axis` is `at`, from one value of the other parameter to another.
    pub fn isoline(&self, axis: usize, at: f64, [from, to]: [f64; 2]) -> Option<Span> {
        let span = match self.shape() {
            Shape::Patch(Patch { net, domain, .. }) => {
                let at = wrapped(at, domain[axis]);
                let controls: Vec<_> = net.lines(axis).map(|line| net.knots[axis].eval::<1>(&line, at)[0]).collect();
                let (points, weights) = controls.iter().map(|control| (unweighted(control), control.w)).unzip();
                let knots = &net.knots[1 - axis];
                let spline = Spline::new(knots.degree, knots.values.clone(), points, Some(weights))?;
                Span::new(Curve::Spline(Arc::new(spline)), from, to)
            }
            Shape::Swept(Swept { profile, frame, motion, .. }) => match (*motion, axis) {
                (Motion::Slide(speed), 0) => {
                    Span::new(Curve::Line { origin: profile.at(at), direction: frame.z }, from * speed, to * speed)
                }
                (Motion::Slide(_), _) => return None,
                (Motion::Turn, 0) => {
                    let turn = nalgebra::UnitQuaternion::new(frame.z * at);
                    Span::new(profile.moved(&Pose::rotation_wrt_point(turn, frame.origin)), from, to)
                }
                (Motion::Turn, _) => {
                    let (radius, height, out) = frame.cylindrical(profile.at(at));
                    let frame = Frame::new(frame.origin + frame.z * height, frame.z, out);
                    Span::new(Curve::Circle { frame, radius }, from, to)
                }
            },
        };
        Some(span.moved(&self.pose.unwrap_or_default()))
    }

    /// The same closed surface with the ends of its domain along `axis` at `at`. `None` if it needs no such change.
    pub fn rejoined(&self, axis: usize, at: f64) -> Option<Self> {
        /// A share of the period within which `at` is the present join.
        const AT_THE_JOIN: f64 = 1e-7;
        let (period, (start, end)) = (self.periods()[axis]?, self.domain()[axis]);
        let at = Some(wrapped(at, (start, end))).filter(|at| (at - start).min(end - at) > period * AT_THE_JOIN)?;
        let shape = match self.shape() {
            Shape::Patch(Patch { net, .. }) => Shape::Patch(Patch::new(net.mapped(axis, |knots, line| {
                let mut second = knots.trimmed(line, start, at);
                second.0.values.iter_mut().for_each(|knot| *knot += period);
                joined(knots.trimmed(line, at, end), second)
            }))),
            Shape::Swept(Swept { motion: Motion::Turn, .. }) if axis == 0 => return None,
            Shape::Swept(swept) => Shape::Swept(swept.covering([(at, at + period); 2])?),
        };
        Some(Self { pose: self.pose, ..Self::of(shape) })
    }
}

//! Nearest points, and distances between faces.

use super::FaceView;
use crate::Model;
use crate::brep::Border;
use crate::geometry::{Point, Surface, Vector, tolerance};

/// A face that is ready for many questions of nearness.
struct Target<'a> {
    view: FaceView<'a>,
    border: Border,
}

impl<'a> Target<'a> {
    fn new(view: FaceView<'a>) -> Self {
        Self { view, border: view.body().border(view.face().coedges()) }
    }

    fn nearest(&self, point: Point) -> Point {
        let (face, point) = (self.view.face(), self.view.pose.inverse_transform_point(&point));
        let foot = match &face.surface {
            Surface::Unknown => None,
            Surface::Freeform(_) => Some(face.surface.parameters(point)).map(|(u, v)| face.surface.eval(u, v).0),
            // Behind a cone's tip, the foot is on the other nappe.
            surface => Some(surface.project(point))
                .filter(|foot| surface.distance(*foot).0.abs() <= tolerance::LENGTH)
                .or_else(|| surface.apex()),
        };
        let is_inside = |foot: &Point| self.border.facing(*foot, |at| face.normal(at)).is_none_or(|(_, left, _)| left);
        let on_edge = || {
            let (index, t, _) = self.border.nearest(point)?;
            Some(self.view.body().edges[face.coedges().nth(index)?.edge].span.curve.at(t))
        };
        self.view.pose * foot.filter(is_inside).or_else(on_edge).unwrap_or(point)
    }

    /// Points of this face from which to look for the nearest approach to `other`.
    fn seeds(&self, other: &Self) -> Vec<Point> {
        /// Enough along the edges to find the right valley, and few enough for faces with thousands of edges.
        const MOST: usize = 256;
        let reach = other.view.rough_bounds();
        let mut seeds: Vec<Point> =
            self.view.body().outline(self.view.reference().face).map(|point| self.view.pose * point).collect();
        if seeds.len() > MOST {
            seeds.select_nth_unstable_by(MOST, |a, b| reach.distance(*a).total_cmp(&reach.distance(*b)));
            seeds.truncate(MOST);
        }
        seeds.extend([self.view.inner_point().into(), self.nearest(reach.center())]);
        seeds
    }

    /// The least distance to `other` near `from`, by projecting to and fro and striding along the way that goes.
    fn descend(&self, other: &Self, mut from: Point) -> f64 {
        const MOST_STEPS: usize = 100;
        let gap = |point: Point| (other.nearest(point) - point).norm();
        let mut least = gap(from);
        for _ in 0..MOST_STEPS {
            let (start, before) = (from, least);
            let mut stride: Vector = self.nearest(other.nearest(start)) - start;
            loop {
                let next = self.nearest(start + stride);
                match gap(next) {
                    nearer if nearer < least => (from, least, stride) = (next, nearer, stride * 2.0),
                    _ => break,
                }
            }
            if before - least <= tolerance::EXACT * tolerance::TANGENT {
                break;
            }
        }
        least
    }
}

impl FaceView<'_> {
    /// No point of the face is nearer to `point` than this, which costs no more than one evaluation of its surface.
    fn surface_gap(&self, point: Point) -> f64 {
        match &self.face().surface {
            Surface::Freeform(_) | Surface::Unknown => 0.0,
            surface => surface.distance(self.pose.inverse_transform_point(&point)).0.abs(),
        }
    }

    fn box_gap(&self, point: Point) -> f64 {
        self.body().face_bounds(self.reference().face).distance(self.pose.inverse_transform_point(&point))
    }

    /// The point of the face that is nearest to `point`, unless it is farther than `reach`.
    pub fn nearest_within(&self, point: [f64; 3], reach: f64) -> Option<[f64; 3]> {
        let point = Point::from(point);
        // In a sloppy file, edges stand a little off their surfaces and surfaces outside their boxes.
        if self.surface_gap(point) > reach + tolerance::SAME_SURFACE
            || self.box_gap(point) > reach + tolerance::SAME_SURFACE
        {
            return None;
        }
        let foot = Target::new(*self).nearest(point);
        ((foot - point).norm() <= reach).then(|| foot.into())
    }

    /// The shortest distance between two faces, unless their boxes show that it is over `reach`.
    pub fn distance_within(&self, other: &FaceView, reach: f64) -> Option<f64> {
        /// Two faces may come near each other in more than one place.
        const VALLEYS: usize = 3;
        let (a, b) = (self.rough_bounds(), other.rough_bounds());
        if (a.min - b.max).sup(&(b.min - a.max)).sup(&Vector::zeros()).norm() > reach {
            return None;
        }
        let (a, b) = (Target::new(*self), Target::new(*other));
        let from = |near: &Target, far: &Target| {
            let gaps = near.seeds(far).into_iter().map(|seed| ((far.nearest(seed) - seed).norm(), seed));
            let mut gaps: Vec<(f64, Point)> = gaps.collect();
            gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
            gaps.iter().take(VALLEYS).map(|(_, seed)| near.descend(far, *seed)).fold(f64::INFINITY, f64::min)
        };
        Some(from(&a, &b).min(from(&b, &a)))
    }
}

impl Model {
    /// The face that is nearest to `point`, and its nearest point.
    ///
    /// Faces are tried in the order of their surfaces' distance, so a point on a face costs little on any model.
    pub fn nearest_face(&self, point: [f64; 3]) -> Option<(FaceView<'_>, [f64; 3])> {
        /// A search that has needed so many faces' boxes will need most, and they are quicker to find together.
        const MANY_BOXES: usize = 4000;
        let from = Point::from(point);
        // Free-form faces have no cheap bound, so they wait until the analytic ones near the point have been tried.
        let rank = |face: &FaceView| match face.face().surface {
            Surface::Freeform(_) | Surface::Unknown => tolerance::SAME_SURFACE,
            _ => face.surface_gap(from),
        };
        // The bits of numbers that are not negative have the numbers' order.
        let mut queue: std::collections::BinaryHeap<_> =
            self.faces().map(|face| std::cmp::Reverse((rank(&face).to_bits(), false, face.reference()))).collect();
        let (mut best, mut least, mut boxes) = (None, f64::INFINITY, 0);
        while let Some(std::cmp::Reverse((bits, is_boxed, reference))) = queue.pop() {
            let (face, bound) = (self.face(reference)?, f64::from_bits(bits));
            if bound >= least {
                break;
            }
            if !is_boxed {
                boxes += 1;
                if boxes == MANY_BOXES {
                    self.find_boxes();
                }
                queue.push(std::cmp::Reverse((bound.max(face.box_gap(from)).to_bits(), true, reference)));
            } else if let Some(foot) = face.nearest_within(point, least) {
                let gap = (Point::from(foot) - from).norm();
                if gap < least {
                    (best, least) = (Some((face, foot)), gap);
                }
            }
        }
        best
    }
}

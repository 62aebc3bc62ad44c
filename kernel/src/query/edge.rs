//! Sharp edges, where they stand in the world.
//!
//! A file may cut one edge into pieces, as where a seam ends on it. Here the pieces are one edge.

use smallvec::SmallVec;

use super::{Axis, Bounds, FaceView};
use crate::brep::{Body, Coedge, EdgeId, FaceId, Loop};
use crate::geometry::{Aabb, Curve, Point, Pose, Span, Vector, tolerance};
use crate::{FaceRef, Model};

/// A whole edge at one placement of its solid. An edit that changes the edge may give it another reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeRef {
    pub(crate) part: u32,
    pub(crate) placement: u32,
    /// The least of its pieces.
    pub(crate) edge: EdgeId,
}

/// An edge of a model, to ask about.
#[derive(Clone, Debug)]
pub struct EdgeView<'a> {
    body: &'a Body,
    reference: EdgeRef,
    pose: Pose,
    pieces: Pieces,
}

type Pieces = SmallVec<[EdgeId; 2]>;

impl Body {
    /// The pieces of the whole edge that `edge` is part of, in order along it.
    pub(crate) fn whole_edge(&self, edge: EdgeId) -> Pieces {
        let [a, b] = self.edges[edge].faces;
        let face = if self.faces[a].loops.len() <= self.faces[b].loops.len() { a } else { b };
        let walk = self.faces[face].loops.iter().filter(|walk| walk.iter().any(|coedge| coedge.edge == edge));
        let mut runs = walk.flat_map(|walk| self.whole_edges(face, walk));
        runs.find(|pieces| pieces.contains(&edge)).unwrap_or_else(|| [edge].into_iter().collect())
    }

    /// A loop as runs of coedges that have one face across them and join without a corner.
    fn whole_edges(&self, face: FaceId, walk: &Loop) -> Vec<Pieces> {
        let goes_on = |a: &Coedge, b: &Coedge| {
            self.edges[a.edge].across(face) == self.edges[b.edge].across(face)
                && (self.span(*a).heading(1.0) - self.span(*b).heading(0.0)).norm() <= tolerance::TANGENT
        };
        let mut runs: Vec<Pieces> = walk.chunk_by(goes_on).map(|run| run.iter().map(|it| it.edge).collect()).collect();
        if runs.len() > 1 && goes_on(&walk[walk.len() - 1], &walk[0]) {
            let first = runs.swap_remove(0);
            runs[0].extend(first);
        }
        runs
    }
}

impl Model {
    /// The edge, unless an edit has replaced it.
    pub fn edge(&self, reference: EdgeRef) -> Option<EdgeView<'_>> {
        let part = self.parts.get(reference.part as usize)?;
        part.body.edges.get(reference.edge)?;
        let pose = *part.placements.get(reference.placement as usize)?;
        Some(EdgeView { body: &part.body, reference, pose, pieces: part.body.whole_edge(reference.edge) })
    }
}

impl<'a> FaceView<'a> {
    /// The edges along which it meets another face at an angle.
    pub fn sharp_edges(&self) -> Vec<EdgeView<'a>> {
        let (body, FaceRef { part, placement, face }) = (self.body(), self.reference());
        let runs = self.face().loops.iter().flat_map(|walk| body.whole_edges(face, walk));
        let view = |pieces: Pieces| {
            let reference = EdgeRef { part, placement, edge: *pieces.iter().min()? };
            Some(EdgeView { body, reference, pose: self.pose, pieces })
        };
        runs.filter(|pieces| !pieces.iter().all(|piece| body.is_tangent(*piece))).filter_map(view).collect()
    }
}

impl EdgeView<'_> {
    fn spans(&self) -> impl Iterator<Item = &Span> {
        self.pieces.iter().map(|piece| &self.body.edges[*piece].span)
    }

    fn first(&self) -> &Span {
        &self.body.edges[self.reference.edge].span
    }

    /// The reference by which edits know the edge.
    pub fn reference(&self) -> EdgeRef {
        self.reference
    }

    /// The two faces that meet in it, in ascending order.
    pub fn faces(&self) -> [FaceRef; 2] {
        let EdgeRef { part, placement, edge } = self.reference;
        let [a, b] = self.body.edges[edge].faces;
        [a.min(b), a.max(b)].map(|face| FaceRef { part, placement, face })
    }

    /// Its length.
    pub fn length(&self) -> f64 {
        self.moments().0
    }

    /// Whether it is an outside corner, from which a fillet takes material away.
    pub fn is_convex(&self) -> bool {
        self.pieces.iter().map(|piece| self.body.turn(*piece)).sum::<f64>() > 0.0
    }

    /// The line of a straight edge, or the axis of a circular one through its centre.
    pub fn axis(&self) -> Option<Axis> {
        let (point, direction) = match &self.first().curve {
            Curve::Line { .. } => (self.first().point(0.0), self.first().heading(0.5)),
            Curve::Circle { frame, .. } => (frame.origin, frame.z),
            _ => return None,
        };
        Some(Axis::new((self.pose * point).into(), (self.pose * direction).into()))
    }

    /// The radius of a circular edge.
    pub fn radius(&self) -> Option<f64> {
        let Curve::Circle { radius, .. } = self.first().curve else { return None };
        Some(radius)
    }

    /// A point of it that is well clear of its ends.
    pub fn inner_point(&self) -> [f64; 3] {
        let longest = self.spans().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(self.first());
        (self.pose * longest.point(0.5)).into()
    }

    /// The centre of its length, which need not lie on it.
    pub fn centroid(&self) -> [f64; 3] {
        let (length, moment) = self.moments();
        (self.pose * Point::from(moment / length)).into()
    }

    /// The integrals of 1 and of the position along it, by Simpson's rule.
    fn moments(&self) -> (f64, Vector) {
        /// Between two samples a curve turns only a little, so that this many steps leave no error that shows.
        const STEPS: u32 = 8;
        let (mut length, mut moment) = (0.0, Vector::zeros());
        for span in self.spans() {
            for pair in span.samples().windows(2) {
                let stride = (pair[1] - pair[0]) / f64::from(STEPS);
                for step in 0..=STEPS {
                    let (point, velocity) = span.curve.eval(pair[0] + stride * f64::from(step));
                    let share = if step % STEPS == 0 { 1.0 } else { f64::from(2 + 2 * (step % 2)) };
                    let weight = share * velocity.norm() * stride / 3.0;
                    (length, moment) = (length + weight, moment + point.coords * weight);
                }
            }
        }
        (length, moment)
    }

    /// Its point that is nearest to `point`.
    pub fn nearest(&self, point: [f64; 3]) -> [f64; 3] {
        let point = self.pose.inverse_transform_point(&point.into());
        let feet = self.spans().map(|span| span.curve.at(span.nearest(point)));
        (self.pose * feet.min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm())).unwrap_or(point)).into()
    }

    /// The least box that holds it.
    pub fn bounds(&self) -> Bounds {
        let directions = [0, 1, 2].map(|axis| self.pose.inverse_transform_vector(&Vector::ith(axis, 1.0)));
        let extremes = self.spans().flat_map(|span| {
            directions.into_iter().flat_map(|direction| span.extremes(direction)).map(|t| self.pose * span.curve.at(t))
        });
        Bounds::of(Aabb::of(extremes))
    }
}

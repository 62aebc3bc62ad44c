//! Chamfers: narrow flat or conical strips that stand in for an edge.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::Item;
use crate::brep::{Body, Coedge, FaceId};
use crate::geometry::{Curve, Point, Surface, Vector, tolerance};

const DEGREE: f64 = PI / 180.0;
/// How far the boundary turns at each side of a chamfer, and at both together.
const EACH_TURN: RangeInclusive<f64> = 10.0 * DEGREE..=80.0 * DEGREE;
const BOTH_TURNS: RangeInclusive<f64> = 55.0 * DEGREE..=125.0 * DEGREE;
/// One of the faces beside a chamfer is this many times as wide. So the sides of an octagonal bar are no chamfers.
const WIDER: f64 = 1.2;
/// A face with more edges than this is no strip.
const MOST_EDGES: usize = 24;

/// An edge that may be a side of a chamfer, seen at its middle.
struct Flank {
    coedge: Coedge,
    point: Point,
    /// The direction into the chamfer.
    inward: Vector,
    turn: f64,
}

impl Body {
    pub(super) fn chamfer(&self, id: FaceId) -> Option<Item> {
        let face = &self.faces[id];
        let axis = match &face.surface {
            Surface::Plane(_) => None,
            Surface::Cone { frame, .. } => Some(frame),
            _ => return None,
        };
        if face.coedges().nth(MOST_EDGES).is_some() {
            return None;
        }
        let flank = |coedge: Coedge| {
            let span = self.span(coedge);
            let regular = matches!((&span.curve, axis), (Curve::Line { .. }, None) | (Curve::Circle { .. }, Some(_)));
            let (point, turn) = (span.point(0.5), self.turn(coedge.edge));
            let inward = face.inward(&span, 0.5);
            (regular && EACH_TURN.contains(&turn.abs())).then_some(Flank { coedge, point, inward, turn })
        };
        let flanks: Vec<_> = face.coedges().filter_map(flank).collect();
        let size = |a: &Flank, b: &Flank| {
            let width = match axis {
                Some(frame) => (frame.local(b.point).z - frame.local(a.point).z) / a.inward.dot(&frame.z),
                None if (a.inward + b.inward).norm() <= tolerance::TANGENT => (b.point - a.point).dot(&a.inward),
                None => return None,
            };
            let turns = (a.turn + b.turn).abs();
            let bevels = width > tolerance::SAME_SURFACE && a.turn * b.turn > 0.0 && BOTH_TURNS.contains(&turns);
            (bevels && [a, b].iter().any(|flank| self.reaches(id, flank, width * WIDER)))
                .then(|| width * a.turn.abs().max(b.turn.abs()).sin() / turns.sin())
        };
        let sizes = flanks.iter().enumerate().flat_map(|(i, a)| flanks[i + 1..].iter().filter_map(move |b| size(a, b)));
        let depth = sizes.reduce(f64::min)?;
        Some(Item { depth: Some(depth), axis: axis.map(|frame| (frame.origin, frame.z)), ..Item::of(id) })
    }

    /// Whether the face across a flank goes on for `width`.
    fn reaches(&self, id: FaceId, flank: &Flank, width: f64) -> bool {
        let span = self.span(flank.coedge);
        let beside = &self.faces[self.edges[flank.coedge.edge].across(id)];
        let away = span.heading(0.5).cross(&beside.normal(flank.point));
        beside.coedges().any(|coedge| {
            let span = &self.edges[coedge.edge].span;
            span.extremes(away).into_iter().any(|t| (span.curve.at(t) - flank.point).dot(&away) >= width)
        })
    }
}

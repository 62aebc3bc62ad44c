//! Chamfers: narrow flat, conical or ruled strips that stand in for an edge.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::Item;
use crate::brep::{Body, Coedge, FaceId};
use crate::geometry::{Curve, Point, Span, Surface, Vector, tolerance};

const DEGREE: f64 = PI / 180.0;
/// How far the boundary turns at each side of a chamfer, and at both together.
const EACH_TURN: RangeInclusive<f64> = 10.0 * DEGREE..=80.0 * DEGREE;
const BOTH_TURNS: RangeInclusive<f64> = 55.0 * DEGREE..=125.0 * DEGREE;
/// One of the faces beside a chamfer is this many times as wide. So the sides of an octagonal bar are no chamfers.
const WIDER: f64 = 1.2;
/// Where its ends spill over, a chamfer reaches at most this many widths from its middle.
const SPILL: f64 = 2.5;
/// A face with more edges than this is no strip.
const MOST_EDGES: usize = 64;
/// A free-form chamfer is crossed at no less than this cosine, and its width varies by at most this share.
const SQUARE: f64 = 0.98;
const STEADY: f64 = 0.15;
/// Widths that differ by less than this share are equal, and so are turns that differ by less than it in radians.
const REGULAR: f64 = 1e-2;

/// A strip between two faces that would meet in an edge without it.
#[derive(Clone, Debug)]
pub(crate) struct Bevel {
    /// Its coedges along each of those faces.
    pub sides: [Vec<Coedge>; 2],
    /// How far each side is from the edge.
    pub legs: [f64; 2],
    /// How far the edge is from the strip: positive if it is convex.
    pub height: f64,
}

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
        let Bevel { legs, .. } = self.bevel(id)?;
        let axis = self.faces[id].surface.frame().filter(|_| self.faces[id].surface.apex().is_some());
        Some(Item { depth: Some(legs[0].max(legs[1])), axis: axis.map(|it| (it.origin, it.z)), ..Item::of(id) })
    }

    /// The face as a chamfer, if it is one.
    pub fn bevel(&self, id: FaceId) -> Option<Bevel> {
        self.strip(id, true).filter(|bevel| !self.is_lettering(id, bevel))
    }

    /// The face as a strip across an edge. It is a chamfer only if it `stands_out` from the faces beside it.
    pub fn strip(&self, id: FaceId, stands_out: bool) -> Option<Bevel> {
        let flanks = self.flanks(id);
        let measured = |a: &'_ Flank, b: &'_ Flank| {
            let (width, turns) = (self.width(id, a, b)?, (a.turn + b.turn).abs());
            let bevels = width > tolerance::SAME_SURFACE && a.turn * b.turn > 0.0 && BOTH_TURNS.contains(&turns);
            let is_narrow = || {
                [a, b].iter().any(|flank| self.reaches(id, flank, width * WIDER))
                    && !self.is_side_of_a_hexagon(id, [a, b], width)
                    && self.keeps_to(id, a, width)
            };
            (bevels && (!stands_out || is_narrow())).then(|| [b, a].map(|it| width * it.turn.abs().sin() / turns.sin()))
        };
        let pairs = flanks.iter().enumerate().flat_map(|(i, a)| flanks[i + 1..].iter().map(move |b| [a, b]));
        let strips = pairs.filter_map(|pair| Some((pair, measured(pair[0], pair[1])?)));
        let ([a, b], legs) = strips.min_by(|x, y| x.1[0].max(x.1[1]).total_cmp(&y.1[0].max(y.1[1])))?;
        let width = self.width(id, a, b)?;
        let side = |own: &Flank, other: &Flank| {
            let is_level = |flank: &&Flank| {
                (flank.turn - own.turn).abs() <= REGULAR
                    && self.width(id, flank, other).is_some_and(|it| (it - width).abs() <= REGULAR * width)
            };
            let level = flanks.iter().filter(|flank| flank.coedge == own.coedge || is_level(flank));
            level.map(|flank| flank.coedge).collect()
        };
        Some(Bevel { sides: [side(a, b), side(b, a)], legs, height: legs[0] * a.turn.sin() })
    }

    fn flanks(&self, id: FaceId) -> Vec<Flank> {
        let face = &self.faces[id];
        let flank = |coedge: Coedge| {
            let span = self.span(coedge);
            let is_regular = matches!(
                (&face.surface, &span.curve),
                (Surface::Plane(_), Curve::Line { .. })
                    | (Surface::Cone { .. }, Curve::Circle { .. })
                    | (Surface::Freeform(_), _)
            );
            is_regular.then_some((coedge, span))
        };
        let seen = |(coedge, span): (Coedge, Span)| {
            let turn = Some(self.turn(coedge.edge)).filter(|turn| EACH_TURN.contains(&turn.abs()))?;
            Some(Flank { coedge, point: span.point(0.5), inward: face.inward(&span, 0.5), turn })
        };
        let is_a_strip = face.coedges().nth(MOST_EDGES).is_none();
        face.coedges().filter(|_| is_a_strip).filter_map(flank).filter_map(seen).collect()
    }

    /// How far one flank is from another that runs beside it, straight across the face.
    fn width(&self, id: FaceId, a: &Flank, b: &Flank) -> Option<f64> {
        match &self.faces[id].surface {
            Surface::Cone { frame, .. } => Some((b.point - a.point).dot(&frame.z) / a.inward.dot(&frame.z)),
            Surface::Plane(_) => {
                ((a.inward + b.inward).norm() <= tolerance::TANGENT).then(|| (b.point - a.point).dot(&a.inward))
            }
            surface => {
                let (near, far) = (self.span(a.coedge), self.span(b.coedge));
                let across = |share: f64| {
                    let (from, inward) = (near.point(share), self.faces[id].inward(&near, share));
                    let chord = far.curve.at(far.nearest(from)) - from;
                    let sag = surface.distance(from + chord / 2.0).0.abs();
                    (sag <= REGULAR * chord.norm() && chord.dot(&inward) >= SQUARE * chord.norm()).then(|| chord.norm())
                };
                let width = across(0.5)?;
                let is_steady = |share| across(share).is_some_and(|other| (other - width).abs() <= STEADY * width);
                [0.25, 0.75].into_iter().all(is_steady).then_some(width)
            }
        }
    }

    /// Whether a flat face is little wider than the strip that starts at a flank. A wall with a step in its outline is
    /// far wider than the step.
    fn keeps_to(&self, id: FaceId, flank: &Flank, width: f64) -> bool {
        let is_near = |point: Point| ((point - flank.point).dot(&flank.inward) - width / 2.0).abs() <= SPILL * width;
        !matches!(self.faces[id].surface, Surface::Plane(_)) || self.outline(id).all(is_near)
    }

    /// Whether a strip turns by 60° at each side, and a face beside it is just like it, as the walls of a nut trap are.
    fn is_side_of_a_hexagon(&self, id: FaceId, flanks: [&Flank; 2], width: f64) -> bool {
        let is_its_like = |flank: &&Flank| {
            let beside = self.edges[flank.coedge.edge].across(id);
            let theirs = self.flanks(beside);
            let shared = theirs.iter().find(|it| it.coedge.edge == flank.coedge.edge);
            theirs.iter().filter(|far| (far.turn - flank.turn).abs() <= REGULAR).any(|far| {
                let other = shared.and_then(|shared| self.width(beside, shared, far));
                other.is_some_and(|other| (other - width).abs() <= REGULAR * width)
            })
        };
        flanks.iter().all(|flank| (flank.turn.abs() - PI / 3.0).abs() <= REGULAR) && flanks.iter().any(is_its_like)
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

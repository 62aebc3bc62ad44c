//! How far to look ahead.

use std::collections::BTreeSet;

use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::path::Refusal;
use crate::edit::state::{Stage, State};
use crate::edit::timeline::Timeline;
use crate::geometry::{Aabb, Point, Surface, tolerance};

/// The most that a face turns in one stride, in radians, so that vertices stay on their branches.
const MOST_TURN: f64 = 0.35;
/// The most strides that are spent on looking for events that would leave no trace.
const MOST_STRIDES: f64 = 256.0;
/// How far a critical point is passed before it is resolved, in millimetres. It is wide enough for what is born there
/// to be far larger than any tolerance, and narrow enough for little else to happen meanwhile.
const WINDOW: f64 = 200.0 * tolerance::KNIT;
/// A window is never more than this share of the edit, even where the faces hardly move.
const WIDEST_WINDOW: f64 = 0.02;
/// A window is never narrower than this many of the gaps that the edges in it have.
const GAPS_IN_A_WINDOW: f64 = 12.0;
/// Beyond this radius, a window wide enough to part a face from its tangent would hide too much else.
const FLATTEST: f64 = 20.0;
/// The step in t over which a face's speed is measured.
const PROBE: f64 = 1e-4;

pub(in crate::edit) struct StepControl {
    /// How far the fastest surface moves in the whole edit.
    pub speed: f64,
    /// The longest step in t in which nothing can pass right through something else.
    pub stride: f64,
}

impl StepControl {
    pub fn new(state: &State, timeline: &Timeline) -> Result<Self, Refusal> {
        let (body, front) = (&state.body, &state.front);
        let (first, last) = (Stage::new(state, timeline, state.t + PROBE)?, Stage::new(state, timeline, 1.0)?);
        let (mut speed, mut turn, mut width, mut extent) = (tolerance::LENGTH, 0.0_f64, f64::INFINITY, Aabb::EMPTY);
        let mut sweeps = Vec::new();
        for &id in front.movers.keys() {
            let (face, bounds) = (&body.faces[id], body.face_bounds(id));
            let pose = first.pose(id);
            let travel = |point: Point| {
                let (then, now) = first.distances(id, point);
                pose.map_or(0.0, |pose| (pose * point - point).norm()).max((now - then).abs()) / PROBE
            };
            // A tube agrees with the surface that it replaces only on the face, and only as well as that was fitted.
            let rolled = |coedge| {
                let (then, now) = last.distances(id, body.span(coedge).point(0.5));
                (now - then).abs()
            };
            let fastest = match pose.is_none() && first.surface(id).is_tube() {
                true => face.coedges().map(rolled).fold(0.0, f64::max),
                false => bounds.corners().into_iter().map(travel).fold(0.0, f64::max),
            };
            let frames = first.surface(id).frame().zip(face.surface.frame());
            let tilt = frames.map_or(0.0, |(now, then)| (now.z - then.z).norm());
            turn = turn.max(pose.map_or(tilt, |pose| pose.rotation.angle()) / PROBE);
            speed = speed.max(fastest);
            extent = extent.union(bounds);
            sweeps.push(match last.pose(id).filter(|pose| pose.rotation.angle() <= MOST_TURN) {
                Some(pose) => bounds.corners().into_iter().fold(bounds, |sweep, corner| sweep.with(pose * corner)),
                None => bounds.grown(fastest),
            });
            if let (Surface::Cylinder { radius, .. }, 2..) = (&face.surface, face.loops.len()) {
                width = width.min(*radius);
            }
        }
        // A face can be jumped only by something whose way it is in. The neighbours' edges count, for a hole that
        // crosses a plate.
        let zone = sweeps.into_iter().fold(Aabb::EMPTY, Aabb::union);
        let involved: BTreeSet<FaceId> =
            front.stars.values().flatten().flat_map(|&edge| body.edges[edge].faces).collect();
        let in_the_way = body
            .faces
            .ids()
            .any(|face| !involved.contains(&face) && !front.moves(face) && body.face_bounds(face).meets(&zone));
        let hops = if in_the_way { speed / width.min(extent.diagonal() / 4.0) } else { 0.0 };
        Ok(Self { speed, stride: 1.0 / hops.max(turn / MOST_TURN).clamp(1.0, MOST_STRIDES).ceil() })
    }

    /// Events nearer than this in t are simultaneous.
    pub fn instant(&self) -> f64 {
        tolerance::KNIT / self.speed.max(1.0)
    }

    /// The window for some faces at a point, by the speed of the fastest there.
    pub fn window(
        &self,
        state: &State,
        timeline: &Timeline,
        faces: &[FaceId],
        point: Point,
    ) -> Result<Window, Refusal> {
        let stage = Stage::new(state, timeline, state.t + PROBE)?;
        let speeds =
            faces.iter().map(|&face| stage.distances(face, point)).map(|(then, now)| (now - then).abs() / PROBE);
        Ok(Window { speed: speeds.fold(self.speed / 10.0, f64::max) })
    }
}

pub(in crate::edit) struct Window {
    speed: f64,
}

impl Window {
    /// Its width in t, where the faces must go at least `clearance` beyond the critical point.
    pub fn width(&self, clearance: f64) -> f64 {
        (WINDOW / self.speed).min(WIDEST_WINDOW).max(clearance.max(GAPS_IN_A_WINDOW * tolerance::KNIT) / self.speed)
    }
}

/// How far a critical point on some edges must be passed: well beyond their gaps, and so far beyond a tangent join
/// that its two faces have clearly parted.
pub(super) fn clearance(body: &Body, edges: impl Iterator<Item = EdgeId>) -> f64 {
    let clearance = |edge: EdgeId| {
        let radius =
            |surface: &Surface| surface.radius().or_else(|| Some(surface.ball_at(body.edges[edge].span.point(0.5))?.1));
        let radii = body.edges[edge].faces.into_iter().filter_map(|face| radius(&body.faces[face].surface));
        let parted = (2.0 * radii.fold(0.0, f64::max).min(FLATTEST) * 3.0 * tolerance::KNIT).sqrt();
        parted.max(GAPS_IN_A_WINDOW * body.edge_gap(edge))
    };
    edges.map(clearance).fold(0.0, f64::max)
}

//! Holes and bosses: runs of coaxial faces that all face their axis, or all face away from it.

use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashSet;

use super::{ALIGNED, FeatureKind, Item};
use crate::brep::{Body, Edge, FaceId, Loop};
use crate::geometry::{Curve, Frame, Surface, tolerance};

/// A wall is a bore if it goes this far round. A clamp's slit leaves more; a relief at a square corner, less.
const ROUND: f64 = TAU * 5.0 / 6.0;
/// The half angle up to which a cone is a drafted bore rather than a countersink.
const DRAFT: f64 = 6.0 * PI / 180.0;

/// A hole or boss that is being gathered.
struct Run<'a> {
    body: &'a Body,
    axis: Frame,
    /// 1 if the faces look away from the axis, and -1 if towards it.
    outward: f64,
    faces: Vec<FaceId>,
    /// The floor, drill point or top, if it has one.
    ends: Vec<FaceId>,
}

impl Body {
    /// The holes or bosses that have a bore among `seeds`.
    pub(super) fn round_features(&self, seeds: impl Iterator<Item = FaceId>, kind: FeatureKind) -> Vec<Item> {
        let mut taken = FxHashSet::default();
        let mut items = Vec::new();
        for seed in seeds.filter(|&face| self.faces[face].reversed == (kind == FeatureKind::Hole)) {
            if taken.contains(&seed) {
                continue;
            }
            let Some(run) = Run::from_bore(self, seed) else { continue };
            taken.extend(run.faces.iter().copied());
            if kind == FeatureKind::Hole || run.stands_on_something() {
                items.push(run.item());
            }
        }
        items
    }

    /// The faces of a selection that take a new radius: of a whole hole or boss, only its narrowest bore.
    pub fn sized_faces(&self, selected: &[FaceId]) -> Vec<FaceId> {
        let mut sized: std::collections::BTreeSet<_> = selected.iter().copied().collect();
        let kinds = [FeatureKind::Hole, FeatureKind::Boss];
        let mut items: Vec<_> =
            kinds.iter().flat_map(|&kind| self.round_features(selected.iter().copied(), kind)).collect();
        items.retain(|item| item.faces.iter().all(|face| sized.contains(face)));
        for item in items {
            let narrowest = item.radius.unwrap_or(0.0) + tolerance::SAME_SURFACE;
            let has_cylinder = item.faces.iter().any(|&face| self.is_cylinder(face));
            for face in item.faces {
                if self.is_cylinder(face) != has_cylinder || self.bore_radius(face).is_none_or(|r| r > narrowest) {
                    sized.remove(&face);
                }
            }
        }
        sized.into_iter().collect()
    }

    /// The radius of a cylinder, or the least radius of a cone with no more than a draft.
    pub fn bore_radius(&self, id: FaceId) -> Option<f64> {
        let face = &self.faces[id];
        match &face.surface {
            Surface::Cylinder { radius, .. } => Some(*radius),
            Surface::Cone { frame, half_angle, .. } if *half_angle <= DRAFT => {
                let radii = self.extremes(id, frame.z).into_iter().map(|point| frame.cylindrical(point).0);
                radii.reduce(f64::min).filter(|radius| *radius > tolerance::SAME_SURFACE)
            }
            _ => None,
        }
    }

    fn is_cylinder(&self, face: FaceId) -> bool {
        matches!(self.faces[face].surface, Surface::Cylinder { .. })
    }

    /// Whether a face goes round its surface's axis as far as a bore does.
    pub fn goes_round(&self, face: FaceId) -> bool {
        self.faces[face].surface.frame().is_some_and(|frame| self.sweep(face, frame) >= ROUND)
    }

    /// The angle round the frame's z axis that a face's edges cover.
    pub(super) fn sweep(&self, face: FaceId, frame: &Frame) -> f64 {
        // Most bores end in a whole circle, which needs no sampling.
        let rings = |edge: &Edge| match &edge.span.curve {
            Curve::Circle { frame: circle, .. } if edge.ends[0] == edge.ends[1] => {
                circle.z.cross(&frame.z).norm() <= ALIGNED && frame.cylindrical(circle.origin).0 <= ALIGNED
            }
            _ => false,
        };
        if self.faces[face].coedges().any(|coedge| rings(&self.edges[coedge.edge])) {
            return TAU;
        }
        let mut arcs = Vec::new();
        for coedge in self.faces[face].coedges() {
            let span = &self.edges[coedge.edge].span;
            let local = span.sample_points().map(|point| frame.local(point));
            let angles: Vec<_> = local.map(|point| point.y.atan2(point.x)).collect();
            for pair in angles.windows(2) {
                let (low, high) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
                match high - low <= PI {
                    true => arcs.push((low, high)),
                    false => arcs.extend([(-PI, low), (high, PI)]),
                }
            }
        }
        arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cover =
            |(total, end): (f64, f64), (low, high): (f64, f64)| (total + (high - low.max(end)).max(0.0), high.max(end));
        arcs.into_iter().fold((0.0, -PI), cover).0
    }
}

impl<'a> Run<'a> {
    fn from_bore(body: &'a Body, bore: FaceId) -> Option<Self> {
        let face = &body.faces[bore];
        body.bore_radius(bore)?;
        let axis = *face.surface.frame().filter(|frame| body.sweep(bore, frame) >= ROUND)?;
        let outward = if face.reversed { -1.0 } else { 1.0 };
        let mut run = Self { body, axis, outward, faces: vec![bore], ends: Vec::new() };
        let mut open = vec![bore];
        while let Some(face) = open.pop() {
            for next in body.neighbours(face) {
                if run.faces.contains(&next) || !(run.is_wall(next) || run.is_end(next)) {
                    continue;
                }
                let loops = body.faces[next].loops.len();
                let is_step = run.outward < 0.0 && loops == 2;
                let is_wall = run.is_wall(next);
                run.faces.push(next);
                let closes = if is_wall { run.closes_on_the_axis(next) } else { !is_step };
                run.ends.extend(closes.then_some(next));
                if is_wall || is_step {
                    open.push(next);
                }
            }
        }
        Some(run)
    }

    /// Whether a face is a surface of revolution about the axis, and looks the way that the bore does.
    fn is_wall(&self, id: FaceId) -> bool {
        let face = &self.body.faces[id];
        let Some(frame) = face.surface.frame() else { return false };
        let parallel = frame.z.cross(&self.axis.z).norm() <= ALIGNED;
        let Some(first) = face.coedges().next() else { return false };
        let beside = frame.origin + frame.z * frame.local(self.body.span(first).point(0.0)).z;
        let on_axis = |point| self.axis.cylindrical(point).0 <= ALIGNED;
        let same_way = face.reversed == (self.outward < 0.0);
        let fits = match face.surface {
            Surface::Sphere { .. } => same_way && on_axis(frame.origin),
            // Each step of a shaft is a boss of its own, while a counterbore belongs to its hole.
            Surface::Cylinder { .. } => same_way && parallel && on_axis(beside) && self.outward < 0.0,
            Surface::Cone { .. } => same_way && parallel && on_axis(beside),
            Surface::Torus { .. } => {
                let looks = |coedge| {
                    let point = self.body.span(coedge).point(0.5);
                    face.normal(point).dot(&self.axis.cylindrical(point).2) * self.outward
                };
                parallel && on_axis(frame.origin) && face.coedges().all(|coedge| looks(coedge) >= -tolerance::TANGENT)
            }
            _ => false,
        };
        fits && self.body.sweep(id, &self.axis) > PI + tolerance::TANGENT
    }

    /// Whether a face is a floor, a step or a top: square to the axis, and walled in by the run.
    fn is_end(&self, id: FaceId) -> bool {
        /// A floor with more loops than this is the floor of a housing, and not worth the search.
        const MOST_LOOPS: usize = 64;
        let face = &self.body.faces[id];
        let Surface::Plane(frame) = &face.surface else { return false };
        let walled_in = |walk: &Loop| {
            let (mut inside, mut outside) = (0.0, 0.0);
            for coedge in walk {
                let span = self.body.span(*coedge);
                let point = span.point(0.5);
                let left = face.inward(&span, 0.5);
                let walled = left.dot(&self.axis.cylindrical(point).2) < 0.0
                    && self.is_rim(self.body.edges[coedge.edge].across(id));
                *if walled { &mut inside } else { &mut outside } += span.length();
            }
            inside > outside
        };
        frame.z.cross(&self.axis.z).norm() <= ALIGNED
            && face.loops.len() <= MOST_LOOPS
            && face.loops.iter().any(walled_in)
    }

    fn is_rim(&self, face: FaceId) -> bool {
        self.faces.contains(&face) || (self.outward < 0.0 && self.is_wall(face))
    }

    /// Whether a wall ends in a drill point or a dome.
    fn closes_on_the_axis(&self, id: FaceId) -> bool {
        let face = &self.body.faces[id];
        let tips = match face.surface {
            Surface::Cone { .. } | Surface::Sphere { .. } => self.body.extremes(id, self.axis.z),
            _ => Vec::new(),
        };
        tips.into_iter().any(|point| self.axis.cylindrical(point).0 <= ALIGNED)
    }

    /// Whether the run rises from another face, at a concave edge or out of a fillet. A plain bar does not.
    fn stands_on_something(&self) -> bool {
        let body = self.body;
        let walls = self.faces.iter().filter(|&&face| !matches!(body.faces[face].surface, Surface::Plane(_)));
        walls.into_iter().any(|&id| {
            let face = &body.faces[id];
            let is_root_fillet = matches!(face.surface, Surface::Torus { .. }) && face.reversed;
            let mut outer = face.coedges().filter(|coedge| !self.faces.contains(&body.edges[coedge.edge].across(id)));
            outer.any(|coedge| is_root_fillet || body.turn(coedge.edge) < -tolerance::TANGENT)
        })
    }

    fn item(mut self) -> Item {
        let (body, axis) = (self.body, self.axis);
        self.faces.sort_unstable();
        let bores = |cylinders: bool| {
            let faces = self.faces.iter().filter(move |&&face| body.is_cylinder(face) == cylinders);
            faces.filter_map(|&face| body.bore_radius(face)).reduce(f64::min)
        };
        let radius = bores(true).or_else(|| bores(false));
        // A drawing gives a hole's depth without the drill point, so only edges count.
        let [low, high] = body.heights(&self.faces, axis.z).map(|height| height - axis.origin.coords.dot(&axis.z));
        Item {
            radius,
            depth: Some(high - low),
            axis: Some((axis.origin + axis.z * ((low + high) / 2.0), axis.z)),
            through: self.outward < 0.0 && self.ends.is_empty(),
            ends: self.ends,
            faces: self.faces.clone(),
            ..Item::of(self.faces[0])
        }
    }
}

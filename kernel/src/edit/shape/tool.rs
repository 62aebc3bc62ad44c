//! A tool: the solid that a feature adds to a body, or takes from it.

use rustc_hash::FxHashMap;

use super::jump::Jump;
use crate::Cancel;
use crate::brep::{Body, Coedge, Edge, EdgeId, Face, FaceId, Loop, Vertex};
use crate::edit::path::{Moved, Refusal};
use crate::geometry::{Aabb, Frame, Point, Pose, Surface, Vector, tolerance};

#[derive(Clone)]
pub(super) struct Tool {
    /// Closed, and the right way out.
    pub body: Body,
    /// The faces that only close it: a hole's mouths, or the footprint of a boss.
    pub caps: Vec<FaceId>,
    pub subtracts: bool,
}

/// A box round a tool, square to it.
pub(super) struct Cage {
    corners: [Point; 8],
}

impl Cage {
    pub fn moved(&self, pose: &Pose) -> Self {
        Self { corners: self.corners.map(|corner| pose * corner) }
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::of(self.corners)
    }

    /// Whether a side of one box has all of the other beyond it.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let beyond = |own: &Self, other: &Self| {
            [(0, 1), (0, 2), (0, 4), (1, 0), (2, 0), (4, 0)].into_iter().any(|(from, to)| {
                let (side, outward) = (own.corners[to], own.corners[to] - own.corners[from]);
                other.corners.iter().all(|corner| (corner - side).dot(&outward) > 0.0)
            })
        };
        beyond(self, other) || beyond(other, self)
    }

    /// Whether the surface surely keeps out of the box.
    pub fn is_clear_of(&self, surface: &Surface) -> bool {
        let centre = nalgebra::center(&self.corners[0], &self.corners[7]);
        let radius = (self.corners[0] - centre).norm();
        match surface {
            Surface::Freeform(_) | Surface::Unknown => false,
            Surface::Torus { .. } => surface.distance(centre).0.abs() > radius,
            // The distance from these is convex: it stays above its tangent, and is greatest at a corner.
            _ => {
                let (distance, slope) = surface.distance(centre);
                self.corners.iter().all(|corner| distance + slope.dot(&(corner - centre)) > 0.0)
                    || self.corners.iter().all(|corner| surface.distance(*corner).0 < 0.0)
            }
        }
    }
}

impl Tool {
    pub fn cage(&self) -> Cage {
        /// Room for a sloppy file's gaps.
        const MARGIN: f64 = 100.0 * tolerance::KNIT;
        let mut axes = self.caps.iter().map(|cap| self.outward(*cap));
        let normals = self.body.faces.iter().filter_map(|(_, face)| Some(face.surface.frame()?.z));
        let z = axes.next().unwrap_or(Vector::z());
        let x = normals.into_iter().find(|x| x.cross(&z).norm() > tolerance::TANGENT).unwrap_or(Vector::x());
        let frame = Frame::new(Point::origin(), z, x);
        let extremes = |axis: Vector| self.body.faces.ids().flat_map(move |face| self.body.extremes(face, axis));
        let points = [frame.x, frame.y, frame.z].into_iter().flat_map(extremes);
        let bounds = Aabb::of(points.map(|point| frame.local(point).into())).grown(MARGIN);
        Cage { corners: bounds.corners().map(|corner| frame.pose() * corner) }
    }

    /// The direction in which a cap moves to lengthen the tool: along a round wall if it has one, or else straight out.
    pub fn outward(&self, cap: FaceId) -> Vector {
        let (face, body) = (&self.body.faces[cap], &self.body);
        let normal = face.normal(body.inner_point(cap));
        let axis = |wall: FaceId| match body.faces[wall].surface {
            Surface::Cylinder { frame, .. } | Surface::Cone { frame, .. } if !self.caps.contains(&wall) => {
                Some(frame.z)
            }
            _ => None,
        };
        /// An axis that leans further than this from the normal, as a cosine, is that of a fillet along the rim.
        const STEEP: f64 = 0.2;
        let along = body.neighbours(cap).filter_map(axis).find(|axis| axis.dot(&normal).abs() > STEEP);
        along.map_or(normal, |axis| axis * axis.dot(&normal).signum())
    }

    /// The plane, as a point and a normal, beyond which the tool has nothing until it is lengthened at a cap.
    pub fn limit(&self, cap: FaceId) -> Option<(Point, Vector)> {
        let outward = self.outward(cap);
        let height = |point: &Point| point.coords.dot(&outward);
        let top = self.body.extremes(cap, outward).into_iter().max_by(|a, b| height(a).total_cmp(&height(b)))?;
        Some((top, outward))
    }

    /// The faces that run out tangent to a cap, as the fillet at the foot of a boss does.
    pub fn feathered(&self, cap: FaceId) -> Vec<FaceId> {
        let edges = self.body.faces[cap].coedges().map(|coedge| &self.body.edges[coedge.edge]);
        let tangent = edges.filter(|edge| self.body.meeting(edge.faces, edge.span.point(0.5)).tangent);
        let mut faces: Vec<_> = tangent.map(|edge| edge.across(cap)).filter(|face| !self.caps.contains(face)).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// The tool with a cap moved outward by `length`, and with it the fillets along its rim. The walls grow to meet
    /// them.
    pub fn lengthened(&self, cap: FaceId, length: f64, cancel: &Cancel) -> Result<Self, Refusal> {
        let pose = Pose::from(self.outward(cap) * length);
        let moved =
            |face: FaceId| Moved { face, surface: self.body.faces[face].surface.moved(&pose), pose: Some(pose) };
        let jump = Jump::new(&self.body, self.feathered(cap).into_iter().chain([cap]).map(moved).collect());
        Ok(Self { body: jump.land(&self.body, cancel)?.body, caps: self.caps.clone(), subtracts: self.subtracts })
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        let mut body = Body { shells: self.body.shells.clone(), ..Body::default() };
        let ids = append(&mut body, &self.body, pose, false, |_| None).faces;
        Self { body, caps: self.caps.iter().map(|cap| ids[cap]).collect(), subtracts: self.subtracts }
    }
}

/// What the faces and edges of one body are called in another.
pub(super) struct Ids {
    pub faces: FxHashMap<FaceId, FaceId>,
    pub edges: FxHashMap<EdgeId, EdgeId>,
}

impl Ids {
    /// A loop in its new body, which is walked the other way if that has it `inside_out`.
    pub fn walk(&self, walk: &Loop, inside_out: bool) -> Loop {
        let coedges = walk.iter().map(|it| Coedge { edge: self.edges[&it.edge], forward: it.forward != inside_out });
        if inside_out { coedges.rev().collect() } else { coedges.collect() }
    }
}

/// Adds a copy of `source` to `body`. A face that has a `stand_in` is left out, and its edges name that face instead.
pub(super) fn append(
    body: &mut Body,
    source: &Body,
    pose: &Pose,
    inside_out: bool,
    stand_in: impl Fn(FaceId) -> Option<FaceId>,
) -> Ids {
    let mut next = body.faces.next_id().0..;
    let name = |face: FaceId| Some((face, stand_in(face).or_else(|| next.next().map(FaceId))?));
    let faces: FxHashMap<FaceId, FaceId> = source.faces.ids().filter_map(name).collect();
    let vertex = |(id, old): (_, &Vertex)| (id, body.vertices.push(Vertex { point: pose * old.point, entity: None }));
    let vertices: FxHashMap<_, _> = source.vertices.iter().map(vertex).collect();
    let edge = |(id, old): (EdgeId, &Edge)| {
        let sides = [0, 1].map(|side| faces[&old.faces[side ^ usize::from(inside_out)]]);
        (id, body.edges.push(Edge::new(old.span.moved(pose), old.ends.map(|end| vertices[&end]), sides)))
    };
    let ids = Ids { edges: source.edges.iter().map(edge).collect(), faces };
    for (_, face) in source.faces.iter().filter(|(id, _)| stand_in(*id).is_none()) {
        let loops = face.loops.iter().map(|walk| ids.walk(walk, inside_out)).collect();
        let copy = new_face(face.surface.moved(pose), face.reversed != inside_out, loops);
        body.faces.push(Face { entities: face.entities.clone(), ..copy });
    }
    ids
}

/// A face that no file has.
pub(super) fn new_face(surface: Surface, reversed: bool, loops: Vec<Loop>) -> Face {
    let (entities, cache) = Default::default();
    Face { surface, reversed, loops: loops.into(), shell: 0, entities, surface_entity: None, edited: true, cache }
}

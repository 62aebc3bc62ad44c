//! Drilling a hole.

use std::f64::consts::TAU;

use smallvec::smallvec;

use super::stamp::Workpiece;
use super::tool::{Tool, new_face};
use crate::Cancel;
use crate::brep::{Body, Coedge, Edge, FaceId, Shell, Vertex};
use crate::edit::path::{Edited, Refusal, bad_request};
use crate::geometry::{Curve, Frame, Point, Span, Surface, Vector, tolerance};

/// A point may be off its face by this share of the hole's radius, as one that was read off a drawing is.
const OFF_THE_FACE: f64 = 0.02;

pub(in crate::edit) struct Drill {
    /// A point of a face, or of the mouth of a narrower hole.
    pub at: Point,
    /// The direction of the axis, either way round.
    pub along: Vector,
    pub radius: f64,
    /// From the point to a flat floor. With none, the hole goes through the whole solid.
    pub depth: Option<f64>,
}

impl Drill {
    pub fn run(&self, body: &Body, cancel: &Cancel) -> Result<Edited, Refusal> {
        let (face, start) = self.entry(body)?;
        let outward = body.faces[face].normal(start);
        let along = self.along.normalize();
        let along = along * -along.dot(&outward).signum();
        let through = body.bounds().diagonal() + 2.0 * self.radius;
        // The drill starts clear of a face that is square to it.
        let frame = Frame::along(start - along * self.radius, along);
        let tool = rod(frame, self.radius, self.radius + self.depth.map_or(through, |depth| depth.min(through)));
        let mut workpiece = Workpiece::new(body, cancel);
        if !workpiece.stamp(tool, &[(start, -along)]).map_err(|refusal| refusal_at(refusal, face))? {
            return Err(bad_request("the drill meets no material", [face], Some(self.at)));
        }
        workpiece.finish().map_err(|refusal| refusal_at(refusal, face))
    }

    /// The face that the drill goes into, and where its axis meets that face's surface.
    fn entry(&self, body: &Body) -> Result<(FaceId, Point), Refusal> {
        let (reach, along) = (tolerance::SAME_SURFACE + OFF_THE_FACE * self.radius, self.along.normalize());
        let entry = |id: FaceId| {
            let face = &body.faces[id];
            let (distance, normal) = face.surface.distance(self.at);
            let slope = Some(normal.dot(&along)).filter(|slope| slope.abs() > tolerance::TANGENT)?;
            let start = Some(self.at - along * (distance / slope)).filter(|_| distance.abs() <= reach)?;
            let beside = body.border(face.coedges()).facing(start, |at| face.normal(at)).filter(|found| !found.1);
            let gap = beside.map_or(0.0, |found| found.2);
            (gap < self.radius).then_some((gap + distance.abs(), id, start))
        };
        let near = body.faces.ids().filter(|face| body.face_bounds(*face).distance(self.at) <= self.radius + reach);
        let best = near.filter_map(entry).min_by(|a, b| a.0.total_cmp(&b.0));
        let missed = || bad_request("there is no face to drill into at this point", [], Some(self.at));
        best.map(|(_, face, start)| (face, start)).ok_or_else(missed)
    }
}

fn refusal_at(refusal: Refusal, face: FaceId) -> Refusal {
    if refusal.faces.is_empty() { Refusal { faces: vec![face], ..refusal } } else { refusal }
}

/// A cylinder that stands on a frame, to be subtracted. Its cap is the end there.
fn rod(frame: Frame, radius: f64, length: f64) -> Tool {
    let mut body = Body { shells: vec![Shell { inside: None }], ..Body::default() };
    let [wall, cap, floor] = [0, 1, 2].map(FaceId);
    let ends = [frame, Frame { origin: frame.origin + frame.z * length, ..frame }];
    let [near, far] = [(ends[0], [wall, cap]), (ends[1], [floor, wall])].map(|(frame, faces)| {
        let rim = Span::new(Curve::Circle { frame, radius }, 0.0, TAU);
        let vertex = body.vertices.push(Vertex { point: rim.point(0.0), entity: None });
        Coedge { edge: body.edges.push(Edge::new(rim, [vertex; 2], faces)), forward: true }
    });
    let rims = vec![smallvec![near], smallvec![far.reversed()]];
    body.faces.push(new_face(Surface::Cylinder { frame, radius }, false, rims));
    body.faces.push(new_face(Surface::Plane(ends[0]), true, vec![smallvec![near.reversed()]]));
    body.faces.push(new_face(Surface::Plane(ends[1]), false, vec![smallvec![far]]));
    Tool { body, caps: vec![cap], subtracts: true }
}

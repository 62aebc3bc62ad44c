//! The loops of a face bound one area: they cross neither themselves nor each other, and each has the rest on its left.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::inspection::{Inspection, meeting};
use super::{Defect, Flaw};
use crate::brep::{Body, EdgeId, FaceId, Side};
use crate::geometry::crossing::{Cut, junctions};
use crate::geometry::{Aabb, Point, Surface, tolerance};

/// Edges that leave a vertex at a smaller sine than this are taken to part no faster than at this one.
const SHALLOW: f64 = 1e-3;

pub(super) fn find(inspection: &Inspection) -> Vec<Defect> {
    let defect = |(face, zone): (FaceId, Aabb)| {
        let crossing = crossing(inspection, face).map(|point| Flaw::LoopsCross.at([face], point));
        let area = || inspection.body.face_measures(face).area;
        let inside_out = || (area() <= 0.0 || area().is_nan()).then(|| Flaw::InsideOut.at([face], None));
        let no_width = || has_no_width(inspection.body, face).then(|| Flaw::NoWidth.at([face], None));
        let unbounded = || is_unbounded(inspection.body, face).then(|| Flaw::Unbounded.at([face], None));
        crossing.or_else(|| stray_loop(inspection, face, zone)).or_else(inside_out).or_else(unbounded).or_else(no_width)
    };
    inspection.zones().into_iter().filter_map(defect).collect()
}

fn crossing(inspection: &Inspection, id: FaceId) -> Option<Point> {
    let (body, region) = (inspection.body, inspection.region);
    let face = &body.faces[id];
    let boxed = |edge: EdgeId| (edge, body.edges[edge].bounds().grown(tolerance::TOUCH));
    let all: Vec<_> = face.coedges().map(|coedge| boxed(coedge.edge)).collect();
    let changed: Vec<_> = all.iter().copied().filter(|(edge, _)| region.edges.contains(edge)).collect();
    meeting(&changed, &all).filter(|(a, b, _)| a < b || !region.edges.contains(b)).find_map(|(a, b, _)| {
        let gap = inspection.gap(a) + inspection.gap(b);
        // In one order, so that a doubtful crossing is judged alike whichever edge has changed.
        let edges = [a.min(b), a.max(b)].map(|edge| &body.edges[edge]);
        let [first, second] = edges.map(|it| Cut::new(&it.span, &face.surface, &body.faces[it.across(id)].surface));
        let corners = || edges[0].ends.into_iter().filter(|end| edges[1].ends.contains(end));
        junctions(&face.surface, first, second, gap).into_iter().filter(|it| it.through).find_map(|it| {
            let is_clear = |end| (body.vertices[end].point - it.point).norm() > 2.0 * gap / it.sine.max(SHALLOW);
            corners().all(is_clear).then_some(it.point)
        })
    })
}

/// Whether the loops of a face lie on each other. They then cross nowhere, and rounding may leave some area.
fn has_no_width(body: &Body, id: FaceId) -> bool {
    let border: f64 = body.faces[id].coedges().map(|it| body.edges[it.edge].bounds().diagonal()).sum();
    body.face_measures(id).area <= border * tolerance::LENGTH / 10.0
}

/// One loop round a ring does not divide it, so another must come back the other way.
pub(super) fn is_unbounded(body: &Body, id: FaceId) -> bool {
    let face = &body.faces[id];
    let add = |sum: [i32; 2], laps: [i32; 2]| [sum[0] + laps[0], sum[1] + laps[1]];
    let laps = || face.loops.iter().map(|walk| body.course_with(walk, [Some(TAU); 2]).laps).fold([0, 0], add);
    match face.surface {
        _ if face.surface.is_ring() => laps() != [0, 0],
        // A loop round the axis of a horn torus bounds its tip, but one round its tube still bounds nothing.
        Surface::Torus { major, minor, .. } if major >= minor - tolerance::KNIT => laps()[1] != 0,
        _ => false,
    }
}

/// A loop that is on the wrong side of another.
fn stray_loop(inspection: &Inspection, id: FaceId, zone: Aabb) -> Option<Defect> {
    let (body, face) = (inspection.body, &inspection.body.faces[id]);
    if face.loops.len() < 2 {
        return None;
    }
    let boxes: Vec<(usize, Aabb)> = face.loops.iter().map(|walk| body.loop_bounds(walk)).enumerate().collect();
    let suspects: Vec<(usize, Aabb)> = boxes.iter().copied().filter(|(_, bounds)| bounds.meets(&zone)).collect();
    let strays = |index: usize, others: &mut dyn Iterator<Item = usize>| {
        let edge = face.loops[index][0].edge;
        let point = body.edges[edge].span.point(0.43);
        let border = body.border(others.flat_map(|other| face.loops[other].iter().copied()));
        (border.side(point, inspection.gap(edge), |at| face.normal(at)) == Side::Outside).then_some(point)
    };
    let (Surface::Plane(_), Some(outer)) = (&face.surface, body.outer_loop(id)) else {
        let mut enclosing = suspects.iter().filter(|(index, _)| !body.girds_a_ring(&face.loops[*index]));
        let point = enclosing.find_map(|&(index, _)| strays(index, &mut (0..boxes.len()).filter(|it| *it != index)));
        return Some(Flaw::LoopsCross.at([id], point?));
    };
    // In a plane each loop separates on its own, so only the outer one and those nearby have a say.
    let around = suspects.iter().flat_map(|&(index, _)| [(index, outer), (outer, index)]);
    let pairs: BTreeSet<_> = meeting(&suspects, &boxes).map(|(a, b, _)| (a, b)).chain(around).collect();
    let pairs = pairs.into_iter().filter(|(a, b)| a != b);
    let found: Vec<_> =
        pairs.filter_map(|(index, other)| Some((other, strays(index, &mut [other].into_iter())?))).collect();
    // A hole within a hole has the face on the wrong side of it.
    let is_nested =
        found.iter().any(|&(other, point)| other != outer && boxes[other].1.grown(tolerance::KNIT).contains(point));
    if is_nested { Some(Flaw::InsideOut.at([id], None)) } else { Some(Flaw::LoopsCross.at([id], found.first()?.1)) }
}

//! Faces do not pass through each other.
//!
//! Where two faces cross, either an edge of one goes through the other, or they meet in a closed curve. To find such a
//! curve, lines are drawn across one face where it would have to be.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{FaceId, Side};
use crate::geometry::poles::poles;
use crate::geometry::{Aabb, Curve, Frame, Point, Span, Surface, effort, roots, section, tolerance};

/// The lines each way across a free-form face.
const GRID: usize = 7;

pub(super) fn find(inspection: &Inspection) -> Vec<Defect> {
    let (body, nearby) = (inspection.body, inspection.nearby());
    let mut found = Vec::new();
    for &(id, face) in effort::until_cancelled(&nearby.edges) {
        let edge = &body.edges[id];
        if let Some(point) = piercing(inspection, &edge.span, inspection.gap(id), face, |_| true) {
            found.extend(edge.faces.map(|own| Flaw::FacesCross.at([own, face], point)));
        }
    }
    for &([a, b], within) in effort::until_cancelled(&nearby.faces) {
        let is_flat = |face: FaceId| matches!(body.faces[face].surface, Surface::Plane(_));
        if !(is_flat(a) && is_flat(b) || inspection.are_neighbours([a, b])) {
            let point = across(inspection, [a, b], within).or_else(|| across(inspection, [b, a], within));
            found.extend(point.map(|point| Flaw::FacesCross.at([a, b], point)));
        }
    }
    found
}

/// A point that `counts`, at which a span goes through a face.
fn piercing(
    inspection: &Inspection,
    span: &Span,
    gap: f64,
    face: FaceId,
    counts: impl Fn(Point) -> bool,
) -> Option<Point> {
    let within = |gap: f64| {
        let points = inspection.hits(span, face, gap).into_iter().filter(|hit| hit.through);
        let is_on = |point: &Point| inspection.body.faces[face].surface.distance(*point).0.abs() <= gap;
        let is_in = |point: &Point| inspection.locate(face, *point, gap) == Side::Inside;
        points.map(|hit| span.curve.at(hit.t)).find(|point| is_in(point) && is_on(point) && counts(*point))
    };
    // It has to go deeper than the face is sloppy, which is worth working out only now.
    within(gap).and_then(|_| within(gap + inspection.face_gap(face)))
}

/// A point at which a line across the first face goes through the second.
fn across(inspection: &Inspection, [a, b]: [FaceId; 2], within: Aabb) -> Option<Point> {
    let body = inspection.body;
    let (own, other) = (&body.faces[a].surface, &body.faces[b].surface);
    let is_in = |point: Point| {
        own.distance(point).0.abs() <= tolerance::KNIT && inspection.locate(a, point, tolerance::KNIT) == Side::Inside
    };
    let lines = |point: Point| match own {
        Surface::Sphere { frame, radius } => {
            let frame = Frame::along(frame.origin, own.normal(point));
            vec![Curve::Circle { frame: Frame::new(frame.origin, frame.x, frame.y), radius: *radius }]
        }
        _ => own.curvature_lines(point),
    };
    match own {
        Surface::Plane(_) | Surface::Unknown => None,
        Surface::Freeform(_) => across_freeform(inspection, [a, b], within),
        _ => {
            // A closed curve either goes round the face, or round the point that has gone deepest.
            let deepest = if other.frame().is_some() { poles(own, other, within) } else { Vec::new() };
            let seeds = deepest.into_iter().chain([own.eval(0.3, own.parameters(within.center()).1).0]);
            let spans = seeds.flat_map(lines).filter_map(|line| section::clipped(line, within.grown(CLEAR), None));
            spans.into_iter().find_map(|span| piercing(inspection, &span, tolerance::KNIT, b, is_in))
        }
    }
}

/// How far a line runs on beyond the box in which faces may meet, so that it is seen to pass through.
const CLEAR: f64 = 0.1;

fn across_freeform(inspection: &Inspection, [a, b]: [FaceId; 2], within: Aabb) -> Option<Point> {
    let body = inspection.body;
    let (own, other) = (&body.faces[a].surface, &body.faces[b].surface);
    let Surface::Freeform(surface) = own else { return None };
    let ranges = [0, 1].map(|axis| match surface.domain()[axis] {
        (low, high) if (high - low).is_finite() => (low, high),
        _ => {
            let corners = body.face_bounds(a).corners().map(|corner| <[f64; 2]>::from(own.parameters(corner))[axis]);
            corners.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (at.min(low), at.max(high)))
        }
    });
    let at = |place: [f64; 2]| {
        let [u, v] = [0, 1].map(|i| ranges[i].0 + (ranges[i].1 - ranges[i].0) * (place[i] + 0.5) / GRID as f64);
        own.eval(u, v).0
    };
    let place = |index: usize| [(index / GRID) as f64, (index % GRID) as f64];
    let points: Vec<Point> = (0..GRID * GRID).map(|index| at(place(index))).collect();
    let depths = vec![std::cell::OnceCell::new(); points.len()];
    let depth = |index: usize| *depths[index].get_or_init(|| other.distance(points[index]).0);
    let links =
        (0..points.len()).flat_map(|i| [(i, i + GRID), (i, if (i + 1) % GRID == 0 { usize::MAX } else { i + 1 })]);
    links.filter(|&(i, j)| j < points.len() && Aabb::of([points[i], points[j]]).meets(&within)).find_map(|(i, j)| {
        if depth(i) * depth(j) >= 0.0 {
            return None;
        }
        let along = |share: f64| at([0, 1].map(|axis| place(i)[axis] + (place(j)[axis] - place(i)[axis]) * share));
        let point = along(roots::bracketed(|share| other.distance(along(share)).0, (0.0, depth(i)), (1.0, depth(j))));
        let gap = inspection.face_gap(a) + inspection.face_gap(b);
        let is_in = |face: FaceId| inspection.locate(face, point, gap) == Side::Inside;
        let is_through = depth(i).abs().min(depth(j).abs()) > gap && other.distance(point).0.abs() <= gap;
        (is_through && is_in(b) && is_in(a)).then_some(point)
    })
}

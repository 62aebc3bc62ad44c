//! The curves along which the tool's surfaces cross the body's.

use std::collections::BTreeMap;

use crate::brep::{Body, FaceId};
use crate::edit::resolve::candidate_curve::CandidateCurve;
use crate::edit::resolve::groups::SurfaceGroups;
use crate::edit::resolve::scene::{Scene, Scope};
use crate::geometry::effort::{self, Spent};
use crate::geometry::poles::poles;
use crate::geometry::{Aabb, Meeting, Point, Span, Surface, section, tolerance};

/// A section goes on past the faces' boxes by this share of their size, so that it is seen to cross their edges.
const OVERSHOOT: f64 = 0.05;
/// The most points of a face's outline through which curves are drawn across it, in search of sections.
const MOST_PROBES: usize = 48;

/// The sections of each face of the tool with each face of the body. `edges` are those between the scope's faces.
pub(super) fn all(
    scene: &Scene,
    scope: &Scope,
    groups: &SurfaceGroups,
    edges: &[CandidateCurve],
) -> Result<Vec<CandidateCurve>, Spent> {
    let body = scene.before();
    let key = |faces: [FaceId; 2]| {
        let [a, b] = groups.beside(faces);
        [a.min(b), a.max(b)]
    };
    let (tool, near): (Vec<FaceId>, Vec<FaceId>) = scope.faces.iter().partition(|face| scene.moves(**face));
    let mut wanted = BTreeMap::<_, (Aabb, Vec<[FaceId; 2]>)>::new();
    for faces in tool.iter().flat_map(|&a| near.iter().map(move |&b| [a, b])) {
        let [a, b] = faces.map(|face| body.face_bounds(face));
        let margin = OVERSHOOT * a.diagonal().min(b.diagonal()) + tolerance::SAME_SURFACE;
        let within = a.grown(margin).intersection(b.grown(margin));
        if !within.is_empty() && key(faces)[0] != key(faces)[1] {
            let entry = wanted.entry(key(faces)).or_insert((within, Vec::new()));
            entry.0 = entry.0.union(within);
            entry.1.push(faces);
        }
    }
    // Surfaces that are tangent along an edge have that for their section.
    let is_join = |edge: &&CandidateCurve| {
        [0.13, 0.47, 0.89].into_iter().all(|at| body.meeting(edge.faces, edge.span.point(at)).tangent)
    };
    for edge in edges.iter().filter(|edge| wanted.contains_key(&key(edge.faces))).filter(is_join).collect::<Vec<_>>() {
        wanted.remove(&key(edge.faces));
    }

    let mut sections = Vec::new();
    for (within, pairs) in wanted.into_values() {
        effort::check()?;
        let meeting = Meeting::crossing(&body.faces[pairs[0][0]].surface, &body.faces[pairs[0][1]].surface);
        let seeds =
            || pairs.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).flat_map(|it| seeds(body, it, within)).collect();
        sections.extend(section::branches(meeting, within, seeds, &|_| true, tolerance::KNIT).into_iter().map(
            |span| {
                let error = [0.0, 0.5, 1.0].map(|at| meeting.gap(span.point(at))).into_iter().fold(0.0, f64::max);
                CandidateCurve::new(span, pairs[0], CandidateCurve::gap_of(error))
            },
        ));
    }
    Ok(sections)
}

/// Where curves on one face pass through the surface of another. A section that meets no edge is found on the curves
/// across the face, and one that is too small for those on the curves through its summit.
fn seeds(body: &Body, [id, other]: [FaceId; 2], within: Aabb) -> Vec<Point> {
    let (face, other) = (&body.faces[id], &body.faces[other].surface);
    let outline: Vec<Point> = body.outline(id).collect();
    let probes = outline.iter().copied().step_by(outline.len().div_ceil(MOST_PROBES).max(1));
    let probes = probes.chain(poles(&face.surface, other, within));
    let across = probes.flat_map(|point| curves_through(&face.surface, point, within));
    let edges = face.coedges().map(|coedge| body.span(coedge));
    let mut seeds = Vec::new();
    for span in edges.chain(across).filter_map(|span| span.within(within)) {
        let hits = span.hits(other, tolerance::LENGTH).into_iter().filter(|hit| hit.through);
        seeds.extend(hits.map(|hit| span.curve.at(hit.t)));
    }
    // A ball or a tip that dips into the other surface has its section round it.
    let beside = |pole: Point| outline.first().map_or(pole, |rim| face.surface.project(pole.lerp(rim, OVERSHOOT)));
    seeds.extend(poles(&face.surface, other, within).into_iter().map(beside));
    seeds
}

/// The curves of constant parameter through a point of a curved surface.
fn curves_through(surface: &Surface, point: Point, within: Aabb) -> Vec<Span> {
    let Surface::Freeform(freeform) = surface else {
        let curves = surface.curvature_lines(point).into_iter();
        return curves.filter_map(|curve| section::clipped(curve, within, None)).collect();
    };
    let at: [f64; 2] = freeform.parameters(point).into();
    let isoline = |axis: usize| {
        let ((low, high), reach) = (freeform.domain()[1 - axis], within.distance(point) + within.diagonal());
        let range = if low.is_finite() { [low, high] } else { [at[1 - axis] - reach, at[1 - axis] + reach] };
        freeform.isoline(axis, at[axis], range)
    };
    (0..2).filter_map(isoline).collect()
}

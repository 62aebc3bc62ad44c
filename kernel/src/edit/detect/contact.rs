//! Faults between faces, which no connection graph shows: an edge through a face, or two faces that meet inside.

use std::collections::{BTreeMap, BTreeSet};

use super::fault::{Fault, FaultKind};
use super::survey::{Survey, as_one};
use crate::brep::{Body, EdgeId, FaceId, Side};
use crate::geometry::effort::{self, Spent};
use crate::geometry::poles::poles;
use crate::geometry::{Aabb, Point, Surface, overlaps, tolerance};

/// How many points across a face stand in for the poles that free-form surfaces and pairs of cones do not give.
const GRID: usize = 5;
/// A tangency this many millimetres from the border of a face is its smooth join with a neighbour, not a new contact.
const BESIDE_A_JOIN: f64 = 0.1;

/// Edges or faces, each with a box round where it has been.
type Swept<T> = Vec<(T, Aabb)>;

pub(super) fn faults(survey: &Survey) -> Result<Vec<Fault>, Spent> {
    let body = survey.body;
    let changed: Swept<EdgeId> = survey.changes.changed.keys().map(|&edge| (edge, survey.edge_sweep(edge))).collect();
    let movers: Swept<FaceId> = survey.movers.iter().map(|&face| (face, survey.face_sweep(face))).collect();
    let new_ground = [&movers[..], &gains(survey, &changed)].concat();

    let zone = boxes(&new_ground).into_iter().chain(boxes(&changed)).fold(Aabb::EMPTY, Aabb::union);
    let near = body.faces.ids().map(|face| (face, survey.face_sweep(face))).filter(|(_, bounds)| bounds.meets(&zone));
    let near: Swept<FaceId> = near.collect();
    let edges = near.iter().flat_map(|(face, _)| body.faces[*face].coedges()).filter(|it| it.forward).map(|it| it.edge);
    let still = edges.filter(|edge| !survey.changes.changed.contains_key(edge) && !survey.is_lost(*edge));
    let still: Swept<EdgeId> =
        still.map(|edge| (edge, survey.edge_sweep(edge))).filter(|(_, bounds)| bounds.meets(&zone)).collect();

    let mut faults = edges_through(survey, &changed, &near)?;
    faults.extend(edges_through(survey, &still, &new_ground)?);
    faults.extend(faces_against(survey, &movers, &near)?);
    Ok(faults)
}

/// What each fixed face may have gained next to the edges that changed.
fn gains(survey: &Survey, changed: &Swept<EdgeId>) -> Swept<FaceId> {
    let mut gains: BTreeMap<FaceId, Aabb> = BTreeMap::new();
    for (edge, sweep) in changed {
        let faces = survey.body.edges[*edge].faces;
        let is_fixed = |face: &FaceId| survey.movers.binary_search(face).is_err();
        // An edge between fixed faces that only got longer follows a moving edge, unless the topology is new.
        if survey.before.is_none() || !faces.iter().all(is_fixed) {
            for face in faces.into_iter().filter(is_fixed) {
                gains.entry(face).and_modify(|gain| *gain = gain.union(*sweep)).or_insert(*sweep);
            }
        }
    }
    gains.into_iter().collect()
}

fn edges_through(survey: &Survey, edges: &Swept<EdgeId>, faces: &Swept<FaceId>) -> Result<Vec<Fault>, Spent> {
    let fault = |(i, j): (usize, usize)| {
        let (edge, face) = (edges[i].0, faces[j].0);
        let may_meet = !as_one([survey.edge_carrier(edge), survey.face_carrier(face)])
            && !survey.body.edges[edge].faces.contains(&face)
            && !survey.broken.contains(&face);
        may_meet.then(|| pierced(survey, edge, face).or_else(|| overrun(survey, edge, face)))?
    };
    among_pairs(edges, faces, fault)
}

fn faces_against(survey: &Survey, movers: &Swept<FaceId>, others: &Swept<FaceId>) -> Result<Vec<Fault>, Spent> {
    let mut seen = BTreeSet::new();
    let fault = |(i, j): (usize, usize)| {
        let ((a, first), (b, second)) = (movers[i], others[j]);
        let may_meet = a != b
            && !as_one([a, b].map(|face| survey.face_carrier(face)))
            && !survey.broken.contains(&a)
            && !survey.broken.contains(&b);
        let touch = |pair| touched(survey, pair, first.intersection(second));
        (may_meet && seen.insert((a.min(b), a.max(b)))).then(|| touch([a, b]).or_else(|| touch([b, a])))?
    };
    among_pairs(movers, others, fault)
}

/// The faults of the pairs whose boxes meet.
fn among_pairs<A, B>(
    a: &Swept<A>,
    b: &Swept<B>,
    mut fault: impl FnMut((usize, usize)) -> Option<Fault>,
) -> Result<Vec<Fault>, Spent> {
    let pairs = overlaps(&boxes(a), &boxes(b)).into_iter();
    pairs.filter_map(|pair| effort::check().map(|()| fault(pair)).transpose()).collect()
}

fn boxes<T>(entries: &[(T, Aabb)]) -> Vec<Aabb> {
    entries.iter().map(|entry| entry.1).collect()
}

pub(super) fn pierced(survey: &Survey, id: EdgeId, face: FaceId) -> Option<Fault> {
    let (edge, surface) = (&survey.body.edges[id], &survey.body.faces[face].surface);
    let gap = survey.gap(id);
    // Far from its face, a free-form surface is slow to ask and means nothing.
    let near = match surface {
        Surface::Freeform(_) => edge.span.within(survey.body.face_bounds(face).grown(100.0 * gap))?,
        _ => edge.span.clone(),
    };
    near.hits(surface, gap).into_iter().find_map(|hit| {
        let point = edge.span.curve.at(hit.t);
        if survey.body.face_bounds(face).distance(point) > gap + tolerance::KNIT {
            return None;
        }
        // An edge that ends on the face stays within the gap of it for some way, the more so the flatter it leaves.
        let slope = surface.normal(point).dot(&edge.span.tangent(hit.t)).abs().max(tolerance::TANGENT);
        let corner = |&end: &_| {
            survey
                .corner_gap(face, end)
                .is_some_and(|corner| (survey.body.vertices[end].point - point).norm() <= 2.0 * (gap + corner) / slope)
        };
        let side = if edge.ends.iter().any(corner) { Side::Outside } else { survey.locate(face, point, gap) };
        let through = hit.through && side == Side::Inside;
        (side != Side::Outside).then_some(Fault { kind: FaultKind::Pierced { edge: id, face }, point, through })
    })
}

/// An end of the edge that has gone right through the face, taking the edge along.
fn overrun(survey: &Survey, id: EdgeId, face: FaceId) -> Option<Fault> {
    let before = &survey.before?.state.body;
    let point = survey.body.edges[id].ends.into_iter().find_map(|end| {
        let path = [before.vertices[end].point, survey.body.vertices[end].point];
        passage(survey, before, face, path, survey.gap(id)).filter(|_| survey.corner_gap(face, end).is_none())
    })?;
    Some(Fault { kind: FaultKind::Pierced { edge: id, face }, point, through: true })
}

/// Where a point that was clear of a face has reached it or passed through it.
fn passage(survey: &Survey, before: &Body, face: FaceId, [from, to]: [Point; 2], gap: f64) -> Option<Point> {
    let surface = &survey.body.faces[face].surface;
    let (then, now) = (before.faces[face].surface.distance(from).0, surface.distance(to).0);
    if then.abs() <= gap || now * then.signum() > gap || !then.is_finite() {
        return None;
    }
    let point = surface.project(from + (to - from) * (then / (then - now)).min(1.0));
    (survey.locate(face, point, gap) == Side::Inside).then_some(point)
}

/// A summit of the first face that has reached the second.
fn touched(survey: &Survey, [a, b]: [FaceId; 2], within: Aabb) -> Option<Fault> {
    let (body, before) = (survey.body, &survey.before?.state.body);
    // Free-form neighbours meet anew only across their edges, and asking them is slow.
    let is_free = [a, b].iter().any(|face| body.faces[*face].surface.frame().is_none());
    if is_free && body.neighbours(a).any(|face| face == b) {
        return None;
    }
    let summits = |body: &Body| poles(&body.faces[a].surface, &body.faces[b].surface, within);
    let now = summits(body);
    let then = if now.is_empty() { Vec::new() } else { summits(before) };
    let earlier = |i: usize| match then.len() == now.len() {
        true => Some(then[i]),
        false => then.iter().copied().min_by(|x, y| (x - now[i]).norm().total_cmp(&(y - now[i]).norm())),
    };
    let exact = (0..now.len()).filter_map(|i| Some([earlier(i)?, now[i]]));
    let point = exact.chain(grid(body, before, [a, b], within)).find_map(|path| {
        let point = passage(survey, before, b, path, tolerance::KNIT)?;
        let smooth_join = || {
            body.meeting([a, b], point).tangent
                && body.neighbours(a).any(|face| face == b)
                && survey.locate(a, path[1], BESIDE_A_JOIN) == Side::On
        };
        (survey.locate(a, path[1], tolerance::KNIT) == Side::Inside && !smooth_join()).then_some(point)
    })?;
    Some(Fault { kind: FaultKind::Touched([a, b]), point, through: true })
}

/// Points spread over a face, where they were and where they are.
fn grid(body: &Body, before: &Body, [a, b]: [FaceId; 2], within: Aabb) -> Vec<[Point; 2]> {
    let (now, then) = (&body.faces[a].surface, &before.faces[a].surface);
    let ranges = match (now, &body.faces[b].surface) {
        (Surface::Freeform(surface), _) => surface.domain(),
        (Surface::Cone { frame, .. }, Surface::Cone { .. }) => {
            let heights = within.corners().map(|corner| frame.local(corner).z);
            let (low, high) = (
                heights.into_iter().fold(f64::INFINITY, f64::min),
                heights.into_iter().fold(f64::NEG_INFINITY, f64::max),
            );
            let toward = now.parameters(within.center()).0;
            [(toward - 1.0, toward + 1.0), (low, high)]
        }
        _ => return Vec::new(),
    };
    if body.neighbours(a).any(|face| face == b) {
        return Vec::new();
    }
    let at =
        |axis: usize, i: usize| ranges[axis].0 + (ranges[axis].1 - ranges[axis].0) * (i as f64 + 0.5) / GRID as f64;
    let parameters = (0..GRID * GRID).map(|i| (at(0, i / GRID), at(1, i % GRID)));
    parameters
        .map(|(u, v)| (then.eval(u, v).0, now.eval(u, v).0))
        // A tube's parameters are made afresh for each t.
        .map(|(from, to)| [if now.is_tube() { then.project(to) } else { from }, to])
        .filter(|[from, to]| Aabb::of([*from, *to]).meets(&within))
        .collect()
}
